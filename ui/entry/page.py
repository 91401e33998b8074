"""The page on which questionnaires are entered, corrected and keyed again."""

from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QFrame, QLineEdit

from core.entry.form import answers_in_words
from core.entry.identity import needs_id, rows_called
from core.entry.keying import Form, Keying, Objection, Task, answers_in, new_sitting
from core.entry.pairing import Pairing
from core.entry.reconciling import verified
from core.formats import COUNT
from core.problems import InputError, quoted
from core.survey.survey import Survey
from ui.entry.questionnaire import Questionnaire
from ui.entry.settling import settle_keyings
from ui.kit.messages import confirm, tooltip
from ui.kit.widgets import STRETCH, action, column, flat_button, label, lay_out, restyle, row, styled
from ui.project.session import SurveyDocument
from ui.survey.page import SurveyPage

HELP_TOPIC = "Entering questionnaires"

_Key = Qt.Key
_KEYS = "Enter: on, or finish\nCtrl+Enter: finish now\n↑: back\nPage Up, Page Down: other records\nEsc: start afresh"


class EntryPage(SurveyPage):
    wanted = Signal()  # in view
    help_topic = HELP_TOPIC

    def __init__(self, document: SurveyDocument) -> None:
        super().__init__(document)
        self._survey = Survey("", ())  # that `keying` was made for
        self.keying: Keying | None = None  # None while the form cannot be used
        self.questionnaire: Questionnaire | None = None
        self._objection: Objection | None = None
        self._sitting, self._kept = 0, ""
        self._confirm = action(self, "Keep it", self._keep_answer, "F8", "The paper does say this")
        self.addAction(self._confirm)
        self._enter = action(self, "&Enter Questionnaires", partial(self._start, "enter"), "Ctrl+T", "Enter a new one")
        self._verify = action(
            self, "&Verify by Keying Again", partial(self._start, "verify"), "Ctrl+D", "Key records again, blind"
        )
        self.commands = [self._enter, self._verify, action(self, "&Go to a Record", self._ask_for_id, "Ctrl+G")]
        self._build()

    def show_survey(self, survey: Survey) -> None:
        saved = self.document.open_record.get(survey.id, "")
        if survey is self._survey and saved == self._kept:
            return
        if self.keying and survey.id == self._survey.id and not (saved or self._kept):
            task, row = self.keying.task, self.keying.row if survey.size == self._survey.size else None
        else:
            task, row = "enter", None
        self._survey, self._kept, self._sitting = survey, saved, new_sitting()
        self._tell("")
        if form := self._usable_form():
            self.keying = Keying.resumed(form, survey, saved) or self._fresh(form, task, row)
        else:
            self.keying = None
        self._show(focus=self.isAncestorOf(QApplication.focusWidget() or self.window()))

    def come_back(self) -> None:
        """Into view, if the survey has come with a questionnaire that was left open."""
        survey = self.document.survey
        if survey and self.document.open_record.get(survey.id, "") not in ("", self._kept):
            self.wanted.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, entering = event.key(), event.key() in (_Key.Key_Return, _Key.Key_Enter)
        if self.keying is None:
            super().keyPressEvent(event)
        elif self.search.hasFocus() and entering:
            self._go_to_id()
        elif self.search.hasFocus() and key == _Key.Key_Escape:
            self._show()
        elif entering:
            to_the_end = event.modifiers() & Qt.KeyboardModifier.ControlModifier
            self._go(len(self.keying.form.names) if to_the_end else self.keying.at + 1, finishing=True)
        elif key == _Key.Key_Escape:
            self._start_afresh(self.keying)
        elif key in (_Key.Key_PageUp, _Key.Key_PageDown):
            self._turn(self.keying, -1 if key == _Key.Key_PageUp else 1)
        else:
            super().keyPressEvent(event)

    def _build(self) -> None:
        self.heading, self.count, self.status = label("", "heading"), label("", "heading"), label(wrap=True)
        self.search = QLineEdit(placeholderText="Go to an ID (Ctrl+G)")
        self.search.setAccessibleName("Go to an ID")
        self.search.setToolTip(tooltip("The parts of a record's ID, such as 3-17. Enter opens it for correction."))
        self.guide, keys = label(wrap=True), label(_KEYS, "muted", wrap=True)
        side, digit = styled(QFrame(), "strip"), self.fontMetrics().horizontalAdvance("0")
        self.search.setFixedWidth(22 * digit)
        side.setFixedWidth(34 * digit)
        lay_out(side, column(label("Answers", "heading"), self.guide, STRETCH, keys), 10)
        self._body = row(side, spacing=14)
        buttons = row(flat_button("Enter new", self._enter), flat_button("Verify", self._verify), self.search)
        top = row(self.heading, STRETCH, self.count, buttons, spacing=18)
        layout = column(top, self.status, self._body)
        layout.setStretch(2, 1)
        lay_out(self, layout, 4, 4)
        self.setFocusProxy(self.search)

    def _usable_form(self) -> Form | None:
        """The form's boxes are made anew if it has changed."""
        if self.keying and self.keying.form.suits(self._survey):
            return self.keying.form
        if self.questionnaire:
            self.setFocusProxy(self.search)
            if self.questionnaire.box.hasFocus():
                self.search.setFocus()
            self.questionnaire.hide()
            self.questionnaire.deleteLater()
            self.questionnaire = None
        try:
            form = Form(self._survey)
        except InputError as error:
            self._tell(str(error), "error")
            return None
        self.questionnaire = Questionnaire(form, self._confirm)
        self.questionnaire.typed.connect(self._type)
        self.questionnaire.chosen.connect(self._go)
        self.questionnaire.stepped.connect(self._step)
        self._body.insertWidget(0, self.questionnaire, 1)
        self.questionnaire.show()
        return form

    def _fresh(self, form: Form, task: Task, row: int | None = None) -> Keying:
        survey = self._survey
        if row is not None:
            return Keying(form, "correct", answers_in(survey, row), row)
        if task == "verify":
            return Keying(form, task, {})
        return Keying.after(form, "enter", answers_in(survey, survey.size - 1) if survey.size else {})

    def _show(self, objection: Objection | None = None, *, focus: bool = True) -> None:
        survey, keying, self._objection = self._survey, self.keying, objection
        self.count.setText(f"{COUNT(survey.size)} entered, {COUNT(int(survey.marks['verified'].sum()))} verified")
        self.heading.setText(_heading(survey, keying) if keying else "")
        self.guide.setText(answers_in_words(keying.form.blank, keying.name) if keying else "")
        self._confirm.setEnabled(objection is not None and not objection.blocks)
        if keying and self.questionnaire:
            self.questionnaire.show_keying(keying, objection)
            self.setFocusProxy(self.questionnaire.box)
            if focus:
                self.questionnaire.take_focus()
            self._keep_open(keying)

    def _keep_open(self, keying: Keying) -> None:
        self._kept = keying.saved(self._survey) if keying.begun else ""
        records = {**self.document.open_record, self._survey.id: self._kept}
        self.document.keep_open({each.id: records[each.id] for each in self.document.surveys if records.get(each.id)})

    def _tell(self, text: str, look: str = "accent") -> None:
        restyle(self.status, "look", look)
        self.status.setText(text)

    def _type(self, text: str) -> None:
        if self.keying:
            self.keying.typed[self.keying.name] = text
            self._show(focus=False)

    def _step(self, step: int) -> None:
        if self.keying:
            self._go(self.keying.at + step)

    def _go(self, place: int, *, finishing: bool = False) -> None:
        if (keying := self.keying) is None:
            return
        objection = keying.go_to(self._survey, place)
        if objection:
            QApplication.beep()  # the typist's eyes are on the paper
        if keying.complete and not (finishing and self._finish(keying)):
            keying.go_to(self._survey, keying.at - 1)
        self._show(objection)

    def _keep_answer(self) -> None:
        if self.keying and self._objection:
            self.keying.confirm(self._objection)
            self._go(self.keying.at + 1, finishing=True)

    def _finish(self, keying: Keying) -> bool:
        """Whether the record was taken. It is on disk before the page says so."""
        before, name = self._survey, keying.record.record_name(0) if self._survey.identifiers else "the record"
        if keying.task == "correct":
            after = keying.corrected(before)
            undo, said = "Correct", f"Corrected {name}." if after is not before else f"Left {name} as it was."
        elif not keying.begun:
            return False
        elif keying.task == "enter":
            after, undo, said = keying.entered(before, self._sitting), "Enter", f"Entered {name}."
        else:
            pairing = Pairing(before, keying.record)
            if (settled := settle_keyings(self, self.document, pairing) if pairing.differences else {}) is None:
                return False
            after, undo = verified(pairing, settled), "Verify"
            said = f"Verified {name}. Answers that differed: {len(settled) or 'none'}."
        self._survey, self._kept = after, ""
        if keying.task == "verify":
            self.keying = Keying.after(keying.form, "verify", keying.typed)
        else:
            self.keying = self._fresh(keying.form, "enter")
        self._keep_open(self.keying)
        self.document.edit(after, f"{undo} a Questionnaire")
        self.document.flush()
        self._tell(said)
        return True

    def _may_leave(self) -> bool:
        if self.keying and self.keying.begun:
            self._tell("Finish this questionnaire first, or press Esc to drop it.", "error")
            self._show()
        return self.keying is not None and not self.keying.begun

    def _open(self, task: Task, row: int | None = None) -> None:
        if self.keying:
            self.keying = self._fresh(self.keying.form, task, row)
            self._tell("")
            self._show()

    def _start(self, task: Task) -> None:
        self.document.settling.emit()
        self.wanted.emit()
        try:
            if task == "verify":
                needs_id(self._survey)
        except InputError as error:
            self._tell(str(error), "error")
            return
        if self.keying and self.keying.task != task and self._may_leave():
            self._open(task)

    def _start_afresh(self, keying: Keying) -> None:
        text = "Drop what has been typed for this questionnaire?"
        if not keying.begun or confirm(self, "Start afresh", text, "&Drop It", "&Keep It"):
            self._open("verify" if keying.task == "verify" and keying.begun else "enter")

    def _turn(self, keying: Keying, step: int) -> None:
        size = self._survey.size
        row = max((size if keying.row is None else keying.row) + step, 0)
        if keying.task != "verify" and self._may_leave():
            self._open("enter", row if row < size else None)

    def _ask_for_id(self) -> None:
        self.wanted.emit()
        self.search.setFocus()
        self.search.selectAll()

    def _go_to_id(self) -> None:
        survey, typed = self._survey, self.search.text()
        if not (rows := rows_called(survey, typed)):
            parts = "-".join(each.name for each in survey.identifiers) or "its row's number"
            self._tell(f"No record is {quoted(typed)}. Type {parts}.", "error")
        elif self._may_leave():
            self.search.clear()
            self._open("correct", rows[0])
            self._tell(f"{len(rows)} records have this ID. Checks lists them." * (len(rows) > 1), "warning")


def _heading(survey: Survey, keying: Keying) -> str:
    if keying.row is not None:
        mark = "✓ verified" if survey.marks["verified"][keying.row] else "not verified"
        return f"Correcting {survey.record_name(keying.row)} ({mark})"
    if keying.task == "verify":
        return "Verifying: key a questionnaire again, from the paper"
    return "New questionnaire"
