"""Keying by someone who looks at the paper, or types through an input method, while the survey changes."""

import pytest
from PySide6.QtCore import QEvent, QObject
from PySide6.QtGui import QGuiApplication, QInputMethodEvent
from PySide6.QtWidgets import QApplication

from core.entry.answers import answers_in
from core.entry.form import with_new_variable
from core.project.file import load, save
from core.project.project import Project
from core.survey.editing import appended
from core.survey.survey import Survey
from core.survey.variable import Variable
from tests import flat_forms


def rows(user):
    survey = user.tab.document.survey
    return [" ".join(answers_in(survey, row).values()) for row in range(survey.size)]


def boxes(user):
    return [line.box.text() for line in user.tab.page.questionnaire.lines]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "a.popdesk"


@pytest.fixture
def typist(user, path):
    form = flat_forms.households()
    records = [dict(zip(form.names, f"3 {serial} 5 1 2 0".split(), strict=True)) for serial in (1, 2, 3)]
    save(Project(surveys=(appended(form, records),)), path)
    user.window.open(path)
    user.press("Ctrl+T")
    return user


@pytest.mark.parametrize("answer", ["77", "25"], ids=["refused", "unusual"])
@pytest.mark.parametrize("ending", ["Esc", "click"])
def test_after_a_stop_typing_changes_nothing_and_beeps(typist, monkeypatch, answer, ending):
    beeps, page = [], typist.tab.page
    monkeypatch.setattr(QApplication, "beep", lambda: beeps.append(1))
    typist.type(f"\n4\n{answer}\n" + "1\n2\n\b\t ")
    typist.press("Up", "Down", "Del", "PgUp", "Ctrl+Return", "Ctrl+X", "Ctrl+Z")
    assert (boxes(typist), page.keying.name, len(beeps)) == (["3", "4", answer, "", "", ""], "size", 15)
    assert page.sign.isVisible()
    assert "Household size" in page.sign.reason.text()
    assert ("F8" in page.sign.advice.text()) == (answer == "25")
    typist.press("Esc") if ending == "Esc" else typist.click(page.questionnaire.box)
    assert not page.sign.isVisible()
    typist.type("7\n1\n2\n")
    assert rows(typist)[3:] == ["3 4 7 1 2 0"]


def test_f8_does_not_keep_a_refused_answer(typist):
    typist.type("\n4\n77\n")
    typist.press("F8")
    assert (typist.tab.page.sign.isVisible(), typist.tab.page.keying.name) == (True, "size")


def test_tab_at_the_last_question_does_not_let_the_next_paper_overwrite_it(typist):
    typist.type("\t4\t6\t1\t2\t" + "3\t5\t")
    typist.press("Esc", "Return")
    assert rows(typist)[3:] == ["3 4 6 1 2 0"]


def test_the_up_arrow_goes_back_over_a_skipped_question(user, path):
    form, _ = with_new_variable(flat_forms.households())
    save(Project(surveys=(form,)), path)
    user.window.open(path)
    user.press("Ctrl+T")
    user.type("1\n1\n4\n1\n2\n")
    user.press("Up")
    assert user.tab.page.keying.name == "any_away"


def test_a_second_esc_asks_and_typing_cannot_answer(typist):
    def keep_typing(dialog):
        typist.type("d\n\t \tD\n")
        assert dialog.isVisible()
        typist.press("Esc")

    typist.type("\n4\n77\n")
    typist.answering(lambda: typist.press("Esc", "Esc"), keep_typing)
    assert boxes(typist)[:3] == ["3", "4", "77"]
    typist.answering(lambda: typist.press("Esc"), lambda _: typist.press("Alt+D"))
    assert boxes(typist)[:3] == ["3", "", ""]


def test_a_half_typed_answer_follows_its_question_through_a_new_name_and_undo(typist):
    typist.type("\n4\n6\n2")
    typist.press("Shift+F7", "Down", "Down", "Down", "F2")
    typist.type("group\n")
    typist.press("Ctrl+Shift+Up", "Ctrl+T")
    assert boxes(typist)[:4] == ["3", "4", "2", "6"]
    typist.press("Shift+F7", "Ctrl+Z", "Ctrl+Z", "Ctrl+T")
    assert boxes(typist)[:4] == ["3", "4", "6", "2"]


def test_deleting_a_question_names_its_half_typed_answer_and_a_new_question_does_not_take_it(typist):
    def agree(dialog):
        assert "would lose its answer “2”" in dialog.text()
        typist.click_button("Delete", dialog)

    typist.type("\n4\n6\n2")
    typist.answering(lambda: typist.press("Shift+F7", "Down", "Down", "Down", "Del"), agree)
    typist.press("Ctrl+Shift+A", "Ctrl+T")
    assert boxes(typist) == ["3", "4", "6", "", "", ""]
    assert "“2” for “caste”" in typist.tab.page.status.text()


@pytest.mark.parametrize("typed", ["", "\n\n9"])
def test_a_correction_stays_with_its_record_when_the_rows_move(typist, typed):
    typist.press("PgUp", "PgUp")
    typist.type(typed)
    typist.answering(lambda: typist.press("Shift+F7", "Shift+F7", "Ctrl+-"), "Remove")
    typist.press("Right", "Right", "Right")
    typist.type("4\n")
    typist.press("Ins", "F7", "F7")
    assert typist.tab.page.heading.text() == "Correcting 3-2 (not verified)"
    assert boxes(typist)[:4] == ["3", "2", typed[-1:] or "5", "4"]


def test_a_correction_whose_record_has_gone_is_reported_and_lands_nowhere(typist):
    typist.press("PgUp")
    typist.type("\n\n9")
    typist.answering(lambda: typist.press("Shift+F7", "Shift+F7", "Down", "Down", "Ctrl+-"), "Remove")
    typist.press("Ins", "F7", "F7")
    assert typist.tab.page.heading.text() == "New questionnaire"
    assert "You had typed “9” for “size”." in typist.tab.page.status.text()


class InputMethod(QObject):
    """Stands in for IBus, which commits to the widget with the focus when Qt or the program tells it to.

    Qt tells it just before a text box loses the focus, and not when the box's page is taken away.
    """

    pending = ""

    def compose(self, text):
        QApplication.sendEvent(QApplication.focusWidget(), QInputMethodEvent(text, []))
        self.pending = text

    def commit(self):
        text, self.pending = self.pending, ""
        if text:
            event = QInputMethodEvent()
            event.setCommitString(text)
            QApplication.sendEvent(QApplication.focusWidget(), event)

    def reset(self):
        self.pending = ""

    def eventFilter(self, watched, event):
        if event.type() == QEvent.Type.FocusAboutToChange and watched.inherits("QLineEdit"):
            self.commit()
        return False


@pytest.fixture
def hindi(user, path, qapp, monkeypatch):
    names = (Variable.of_texts(name, ["x"]) for name in ("head", "wife", "son"))
    save(Project(surveys=(Survey("Names", tuple(names)),)), path)
    user.window.open(path)
    method = InputMethod()
    monkeypatch.setattr(QGuiApplication, "inputMethod", lambda: method)
    qapp.installEventFilter(method)
    yield method
    qapp.removeEventFilter(method)


@pytest.mark.parametrize("leaving", ["click on", "click back", "Tab", "Return", "F7", "Ctrl+1", "Ctrl+G", "PgUp"])
def test_pending_text_goes_to_the_box_in_which_it_was_typed(user, hindi, leaving):
    user.press("Ctrl+T", "Return")
    page = user.tab.page
    hindi.compose("सीता")
    if leaving.startswith("click"):
        user.click(page.questionnaire.lines[2 if leaving == "click on" else 0].box)
    else:
        user.press(leaving)
    assert page.keying.typed == {"head": "", "wife": "सीता", "son": ""}


def test_pending_text_is_saved_and_finishes_its_record(user, hindi, path):
    user.press("Ctrl+T")
    hindi.compose("राम")
    user.press("Ctrl+S")
    assert "राम" in "".join(load(path).open_record.values())
    user.press("Return", "Return")
    hindi.compose("लव")
    user.press("Return")
    assert (rows(user)[1:], boxes(user)) == (["राम  लव"], ["", "", ""])


def test_an_input_method_cannot_type_past_a_stop(typist):
    typist.type("\n4\n77\n")
    method = InputMethod()
    method.compose("१")
    method.commit()
    assert (boxes(typist)[2], typist.tab.page.sign.isVisible()) == ("77", True)


@pytest.mark.parametrize("opening", [(), ("F2",)])
@pytest.mark.parametrize("leaving", ["Return", "Tab", "Ctrl+S", "F7", "click"])
def test_pending_text_stays_in_its_cell_of_the_sheet(user, hindi, opening, leaving):
    user.press(*opening)
    hindi.compose("राम")
    if leaving == "click":
        user.click_cell(0, 2, view=user.tab.sheet.grid)
    else:
        user.press(leaving)
    assert rows(user) == ["राम x x"]


@pytest.mark.parametrize("leaving", ["Tab", "Ctrl+S", "F7", "Ctrl+Shift+A"])
def test_pending_text_stays_in_its_variables_field(user, hindi, leaving):
    user.press("F7", "Return", "Return")
    hindi.compose("मुखिया")
    user.press(leaving)
    assert [each.label for each in user.tab.document.survey.variables if each.label] == ["मुखिया"]
    assert user.tab.document.survey["head"].label == "मुखिया"
