"""Opening an XLSForm in the window."""

from PySide6.QtWidgets import QComboBox, QPlainTextEdit

from tests.core.xlsform.forms import CHOICES, HOUSEHOLD, workbook


def start(user, command, *answers):
    user.press("Ctrl+5")
    user.answering(lambda: user.menu("Data", "New Survey", command), *answers)
    return user.window.session.survey_document


def test_a_form_is_opened_in_a_language_and_what_was_left_out_can_be_seen_again(user, tmp_path):
    rows = "type | name | label::English | label::Français | constraint\ntext | t | Name | Nom | regex(., 'a')"
    lists = []

    def in_french(dialog):
        user.choose(dialog.findChild(QComboBox), "Français")
        user.press("Return")

    def read_list(dialog):
        lists.append(dialog.findChild(QPlainTextEdit).toPlainText())
        user.press("Return")

    form = workbook(tmp_path / "f.xlsx", survey=rows)
    document = start(user, "From an XLSForm…", user.naming(form), in_french, read_list)
    assert document.survey["t"].label == "Nom"
    user.answering(lambda: user.menu("Data", "What the XLSForm"), read_list)
    assert lists == ["Row 2, t, constraint: “regex(., 'a')”. Popdesk has no function like regex()."] * 2


def test_an_export_comes_with_its_repeat_as_one_step_and_a_wrong_one_changes_nothing(user, tmp_path):
    form = user.naming(workbook(tmp_path / "f.xlsx", survey=HOUSEHOLD, choices=CHOICES))
    (tmp_path / "wrong.csv").write_text("a,b\n1,2\n")
    (tmp_path / "odk.csv").write_text("place,size,KEY\n2,1,a\n")
    (tmp_path / "odk-members.csv").write_text("age,PARENT_KEY\n30,a\n")
    assert not start(user, "From an XLSForm and", form, user.naming(tmp_path / "wrong.csv"), "OK").surveys
    document = start(user, "From an XLSForm and", form, user.naming(tmp_path / "odk.csv"), "OK")
    assert [each.size for each in document.surveys] == [1, 1]
    user.press("Ctrl+Z")
    assert not document.surveys
