"""A change that loses answers says how many and waits for a yes. One that loses nothing asks nothing."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from core.project.file import load, save
from core.project.project import Project
from core.survey.fieldwork import Fieldwork, Question
from core.survey.survey import Origin, Survey
from core.survey.variable import Variable

LONG = ["12345678901234567", "12345678901234568"]


def verified_survey():
    variables = (
        Variable.of_numbers("serial", [1, 2, 3, 4]),
        Variable.of_numbers("visit", [17980, 17981, np.nan, 17983], "date"),
        Variable.of_texts("card", ["007", *LONG, "8"]),
        Variable.of_numbers("away", [1, 2, 1, 3], value_labels={"1": "Yes", "2": "No", "3": "Once"}),
        Variable.of_numbers("size", [4, 5, 98, 6], value_labels={"98": "Don't know"}, missing="99"),
    )
    questions = {
        "serial": Question(type="whole", identifies=True),
        "visit": Question(type="date", least="2019-01-15"),
        "away": Question(type="category"),
        "size": Question(type="whole", least="1", most="60", only_if="serial > 0", skipped="0"),
    }
    survey = Survey("Keyed", variables, fieldwork=Fieldwork(questions))
    marks = survey.marks.copy()
    marks["sitting"], marks["verified"] = 1, True
    return survey.with_marks(marks)


class Desk:
    def __init__(self, user, survey, path):
        save(Project(surveys=(survey,)), path)
        user.window.open(path)
        self.user, self.tab = user, user.tab

    @property
    def survey(self):
        return self.tab.document.survey

    @property
    def log(self):
        return [line[1:5] for line in self.survey.fieldwork.corrections]

    @property
    def verified(self):
        return self.survey.marks["verified"].tolist()

    def column(self, name):
        return [self.survey[name].text(row) for row in range(self.survey.size)]

    def go_to(self, name, field):
        self.user.press("F7", *["Down"] * self.survey.names.index(name), "Return")
        for _ in range(12):
            if QApplication.focusWidget().accessibleName() == field:
                self.user.press("Ctrl+A")
                return QApplication.focusWidget()
            self.user.press("Tab")
        raise AssertionError(field)

    def asked(self, act, reply):
        """The question's text. `reply` is a button, or Return for the default."""
        texts = []

        def answer(dialog):
            texts.append(dialog.text())
            self.user.press(reply) if reply == "Return" else self.user.click_button(reply, dialog)

        self.user.answering(act, answer)
        return texts[0]


@pytest.fixture
def desk(user, tmp_path):
    return Desk(user, verified_survey(), tmp_path / "a.popdesk")


def test_a_survey_that_has_lost_its_last_variable_can_be_built_again_and_saved(user, tmp_path):
    imported = Survey("List", (Variable.of_numbers("n", [4, 5]),), Origin(source="a.csv"), np.array([2, 3]))
    desk = Desk(user, imported, tmp_path / "a.popdesk")
    assert "2 records, with 2 answers" in desk.asked(lambda: user.press("F7", "Del"), "Delete")
    user.press("Ctrl+Shift+A", "Ctrl+T")
    user.type("7\n")
    user.press("Ctrl+S")
    (saved,) = load(tmp_path / "a.popdesk").surveys
    assert (saved.size, saved["q1"].text(0), saved.row_number(0)) == (1, "7", 1)
    user.press("Shift+F7", "Ctrl+Z", "Ctrl+Z", "Ctrl+Z")
    assert (desk.column("n"), desk.survey.file_rows.tolist(), desk.log) == (["4", "5"], [2, 3], [])
    assert desk.survey.record_keys.tolist() == imported.record_keys.tolist()


@pytest.mark.parametrize("name", ["serial", "visit", "card", "away", "size"])
def test_the_arrow_keys_pass_through_every_type_and_change_no_answer(user, desk, name):
    before, box = desk.survey, desk.go_to(name, "Type")
    answers, start = desk.column(name), box.currentText()
    user.press(*["Down"] * 6, *["Up"] * 6)
    user.choose(box, start)
    assert (desk.column(name), desk.log, desk.verified) == (answers, [], [True] * 4)
    assert replace(desk.survey.question(name), type="") == replace(before.question(name), type="")
    assert (desk.survey[name].value_labels, desk.survey[name].missing) == (
        before[name].value_labels,
        before[name].missing,
    )


def test_a_type_that_shortens_dates_waits_for_a_yes_and_is_logged(user, desk):
    box = desk.go_to("visit", "Type")
    user.press("Down", "Tab")
    assert (box.currentText(), user.window.isWindowModified()) == ("Date", False)
    text = desk.asked(lambda: user.press("Shift+Tab", "Down", "Return"), "Return")
    assert all(part in text for part in ("3 answers", "“2019-03-25”", "“2019-03”", "3 records would no longer"))
    assert (box.currentText(), user.window.isWindowModified()) == ("Date", False)
    box.setFocus()
    desk.asked(lambda: user.press("Down", "Return"), "Change")
    assert (desk.log[0], len(desk.log)) == (("1", "visit", "2019-03-25", "2019-03"), 3)
    assert (desk.verified, desk.survey.question("visit").least) == ([False, False, True, False], "2019-01")
    user.press("Ctrl+Z")
    assert (desk.column("visit")[0], desk.log, desk.verified) == ("2019-03-25", [], [True] * 4)


def test_a_type_from_the_open_list_asks_about_zeros_and_long_numbers(user, desk):
    box = desk.go_to("card", "Type")
    user.press("Space")
    user.wait_until(box.view().isVisible)
    text = desk.asked(lambda: user.press("Home", "Return"), "Change")
    assert "3 answers" in text
    assert ([line[2] for line in desk.log], desk.verified) == (["007", *LONG], [False, False, False, True])


def test_a_type_says_which_rules_it_removes_and_keeps_the_rest(user, desk):
    user.choose(desk.go_to("size", "Type"), "Text")
    assert desk.asked(lambda: user.press("Return"), "Change") == "The range, from 1 to 60, would be removed."
    size, rules = desk.survey["size"], desk.survey.question("size")
    assert (size.kind, size.missing, size.value_labels, rules.skipped) == ("text", "99", {"98": "Don't know"}, "0")
    assert (desk.log, desk.verified) == ([], [True] * 4)


def test_codes_that_give_answers_another_meaning_wait_for_a_yes(user, desk):
    field = desk.go_to("away", "Codes")
    text = desk.asked(lambda: user.type("No, Yes, Once\n"), "Return")
    assert all(part in text for part in ("3 answers", "“1 = Yes”", "“1 = No”"))
    assert (field.text(), user.window.isWindowModified()) == ("1 = Yes, 2 = No, 3 = Once", False)
    user.click(field)
    user.press("Ctrl+A")
    desk.asked(lambda: user.type("No, Yes, Once\t"), "Change")
    assert (desk.log[0], desk.verified) == (("1", "away", "1 = Yes", "1 = No"), [False, False, False, True])


def test_a_new_code_asks_nothing_and_new_wording_leaves_records_verified(user, desk):
    desk.go_to("away", "Codes")
    user.type("Yes, No, Once, Twice\n")
    user.click_cell(0, 1, view=desk.tab.variables.codes.view)
    assert "2 answers" in desk.asked(lambda: user.type("Oui\n"), "Only Fix")
    assert list(desk.survey["away"].value_labels.values()) == ["Oui", "No", "Once", "Twice"]
    assert (desk.log, desk.verified) == ([], [True] * 4)


def test_letter_codes_on_a_whole_number_give_a_form_that_works(user, desk):
    desk.go_to("size", "Codes")
    assert "from 1 to 60" in desk.asked(lambda: user.type("98 = Don't know, R = Refused\n"), "Change")
    user.press("Ctrl+T")
    user.type("5\n\n\n1\nr\n")
    assert desk.column("size") == ["4", "5", "98", "6", "R"]
    user.press("Ctrl+K")
    assert desk.tab.page.summary.text().startswith("Every record meets the rules.")


def test_an_older_file_with_letter_codes_on_a_whole_number_can_be_keyed(user, tmp_path):
    sex = Variable.of_texts("sex", ["F"], value_labels={"F": "Female", "M": "Male"})
    desk = Desk(
        user, Survey("Old", (sex,), fieldwork=Fieldwork({"sex": Question(type="whole")})), tmp_path / "a.popdesk"
    )
    user.press("Ctrl+T")
    user.type("m\n")
    assert desk.column("sex") == ["F", "M"]


def test_deleting_a_variable_asks_and_is_logged_without_its_answers(user, desk):
    assert "4 answers" in desk.asked(lambda: user.press("F7", "Down", "Down", "Del"), "Return")
    assert "card" in desk.survey.names
    desk.asked(lambda: user.press("Del"), "Delete")
    assert (desk.log, desk.verified) == ([("4 records", "card", "…", "")], [True] * 4)


def test_merging_keyed_codes_asks_and_is_logged(user, desk):
    desk.go_to("away", "Codes")
    user.click_cell(0, 0, view=desk.tab.variables.codes.view)
    user.press("Shift+Down")
    user.answering(lambda: user.press("Ctrl+J"), "OK", lambda _: user.press("Return"))
    assert not user.window.isWindowModified()
    user.answering(lambda: user.press("Ctrl+J"), "OK", "Merge")
    assert (desk.column("away"), desk.verified) == (["1", "1", "1", "3"], [False, False, False, True])
    assert desk.log[1] == ("2", "away", "2 = No", "1 = Yes or No")


@pytest.mark.parametrize(
    ("key", "count", "go", "left"),
    [
        ("Ctrl+-", "2 records, with 10 answers", "Remove", ["3", "4"]),
        ("Del", "2 answers", "Change", ["", "", "3", "4"]),
        ("Ctrl+X", "2 answers", "Change", ["", "", "3", "4"]),
        ("Ctrl+V", "2 answers", "Change", ["9", "9", "3", "4"]),
    ],
)
def test_the_sheet_asks_before_it_loses_several_keyed_answers(user, desk, key, count, go, left):
    QApplication.clipboard().setText("9")
    assert count in desk.asked(lambda: user.press("Shift+Down", key), "Return")
    assert not user.window.isWindowModified()
    desk.asked(lambda: user.press(key), go)
    assert (desk.column("serial"), len(desk.log)) == (left, 2)
