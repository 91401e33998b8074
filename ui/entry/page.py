"""The page on which questionnaires are entered, corrected and keyed again."""

from collections.abc import Callable
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QApplication, QFrame, QLineEdit

from core.entry.answering import Objection, Task
from core.entry.answers import answers_in
from core.entry.identity import needs_id, rows_called
from core.entry.keying import Keying, Place, new_sitting
from core.entry.lines import Lines
from core.entry.pairing import Pairing
from core.entry.prepared import PreparedForm
from core.entry.reconciling import verified
from core.notation.formats import COUNT
from core.problems import InputError, quoted
from core.survey.survey import Survey
from ui.entry import wording
from ui.entry.questionnaire import Questionnaire
from ui.entry.settling import settle_keyings
from ui.entry.stop import StopSign
from ui.entry.unfinished import UnfinishedKeeper, lost_correction
from ui.kit.keyboard import commit_pending_text, ignoring_typing, is_typing
from ui.kit.messages import confirm, tooltip
from ui.kit.widgets import STRETCH, action, column, flat_button, label, lay_out, restyle, row, styled
from ui.project.session import SurveyDocument
from ui.survey.page import SurveyPage

HELP_TOPIC = "Entering questionnaires"

_Key = Qt.Key
_Move = Callable[[Keying, Survey], Objection | None]
_STEPS: dict[int, _Move] = {
    _Key.Key_Tab: partial(Keying.advance, ending=False),
    _Key.Key_Down: Keying.go_down,
    _Key.Key_Backtab: Keying.go_back,
    _Key.Key_Up: partial(Keying.go_back, upward=True),
}
_LINE_KEYS = (_Key.Key_Minus, _Key.Key_Plus, _Key.Key_Equal)  # most keyboards have + above =
_KEYS = "Enter: on, or finish\nCtrl+Enter: finish now\n↑: back\nPage Up, Page Down: other records\nEsc: start afresh"
_ROSTER_KEYS = (
    "Enter on an empty line: no more lines\nTab: leave the first box empty\nShift+Tab: back\n↑, ↓: other lines\n"
    "Ctrl++: add a line above\nCtrl+-: remove this line"
)
_REMOVE = "Remove line {} and its answers? Press Alt+R to remove it, or Esc to keep it."
_IF_DIFFERENT = "Press F8 to see both keyings and choose the right answers, or Esc to go back."
_IF_NOT_FINISHED = "Press Esc, and then Enter to finish it."
_DROP = "Drop what has been typed for this questionnaire? Press Alt+D to drop it, or Esc to keep it."


class EntryPage(SurveyPage):
    wanted = Signal()  # in view
    help_topic = HELP_TOPIC

    def __init__(self, document: SurveyDocument) -> None:
        super().__init__(document)
        self._survey = Survey("", ())  # that `keying` was made for
        self.keying: Keying | None = None  # None while the form cannot be used
        self.questionnaire: Questionnaire | None = None
        self._objection: Objection | None = None
        self._unfinished = UnfinishedKeeper(document)
        self._on_f8: Callable[[], None] | None = None
        self._sitting = 0
        self._confirm = action(self, "Keep it", self._go_on, "F8", "The paper does say this")
        self.addAction(self._confirm)
        self._enter = action(self, "&Enter Questionnaires", partial(self._start, "enter"), "Ctrl+T", "Enter a new one")
        self._verify = action(
            self, "&Verify by Keying Again", partial(self._start, "verify"), "Ctrl+D", "Key records again, blind"
        )
        self.commands = [self._enter, self._verify, action(self, "&Go to a Record", self._ask_for_id, "Ctrl+G")]
        self._build()
        document.settling.connect(commit_pending_text)

    def show_survey(self, survey: Survey) -> None:
        self._unfinished.follow_form(survey := self.document.whole or survey)
        saved, before = self._unfinished.saved(survey), self._survey
        if survey is before and saved == self._unfinished.shown:
            return
        task: Task = "enter"
        row = None
        if self.keying and survey.id == before.id and not (saved or self._unfinished.shown):
            task, row = self.keying.task, _same_record(before, self.keying.row, survey)
        self._survey, self._unfinished.shown, self._sitting = survey, saved, new_sitting()
        self._tell(self._unfinished.take_loss(survey) or wording.removals(before, survey), "error")
        if not (form := self._usable_form()):
            self.keying = None
        elif resumed := Keying.resumed(form, survey, saved):
            self.keying = resumed
        else:
            self.keying = self._fresh(form, task, row)
            if saved:
                self._tell(lost_correction(saved), "error")
        self._show(focus=self.isAncestorOf(QApplication.focusWidget() or self.window()))

    def come_back(self) -> None:
        """Into view, if the survey has come with a questionnaire that was left open."""
        if not (survey := self.document.whole):
            return
        self._unfinished.follow_form(survey)
        if self._unfinished.saved(survey) not in ("", self._unfinished.shown):
            self.wanted.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        key, entering = event.key(), event.key() in (_Key.Key_Return, _Key.Key_Enter)
        with_ctrl = event.modifiers() & Qt.KeyboardModifier.ControlModifier
        if self.keying is None:
            super().keyPressEvent(event)
        elif self.search.hasFocus() and entering:
            self._go_to_id()
        elif self.search.hasFocus() and key == _Key.Key_Escape:
            self._show()
        elif key == _Key.Key_Escape:
            if not event.isAutoRepeat():
                self._escape(self.keying)
        elif self.sign.stopped:
            if is_typing(event):
                self.sign.ignore_key()
        elif entering:
            self._go(_to_the_end if with_ctrl else Keying.advance, finishing=True)
        elif with_ctrl and key in _LINE_KEYS and self.keying.lines:
            self._change_lines(self.keying.lines, removing=key == _Key.Key_Minus)
        elif key in (_Key.Key_PageUp, _Key.Key_PageDown):
            self._turn(self.keying, -1 if key == _Key.Key_PageUp else 1)
        else:
            super().keyPressEvent(event)

    def _build(self) -> None:
        self.heading, self.count, self.status = label("", "heading"), label("", "heading"), label(wrap=True)
        self.search = QLineEdit(placeholderText="Go to an ID (Ctrl+G)")
        self.search.setAccessibleName("Go to an ID")
        self.search.setToolTip(tooltip("The parts of a record's ID, such as 3-17. Enter opens it for correction."))
        self.guide, self._keys = label(wrap=True), label(_KEYS, "muted", wrap=True)
        side, digit = styled(QFrame(), "strip"), self.fontMetrics().horizontalAdvance("0")
        self.search.setFixedWidth(22 * digit)
        side.setFixedWidth(34 * digit)
        lay_out(side, column(label("Answers", "heading"), self.guide, STRETCH, self._keys), 10)
        self._body = row(side, spacing=14)
        buttons = row(flat_button("Enter new", self._enter), flat_button("Verify", self._verify), self.search)
        top = row(self.heading, STRETCH, self.count, buttons, spacing=18)
        self.sign = StopSign()
        self._layout = column(top, self.sign, self.status, self._body)
        self._layout.setStretch(3, 1)
        lay_out(self, self._layout, 4, 4)
        self.setFocusProxy(self.search)

    def _usable_form(self) -> PreparedForm | None:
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
            form = PreparedForm(self._survey)
        except InputError as error:
            self._tell(str(error), "error")
            return None
        self.questionnaire = Questionnaire(form, self._confirm)
        self.questionnaire.typed.connect(self._type)
        self.questionnaire.chosen.connect(self._choose)
        self.questionnaire.ignored.connect(self.sign.ignore_key)
        self.questionnaire.stepped.connect(lambda key: self._go(_STEPS[key]))
        self._body.insertWidget(0, self.questionnaire, 1)
        self.questionnaire.show()
        return form

    def _fresh(self, form: PreparedForm, task: Task, row: int | None = None) -> Keying:
        survey = self._survey
        if row is not None:
            return Keying.correcting(form, survey, row)
        if task == "verify":
            return Keying(form, task, {})
        return Keying.after(form, "enter", answers_in(survey, survey.size - 1) if survey.size else {})

    def _show(self, objection: Objection | None = None, *, focus: bool = True, stopped: bool = False) -> None:
        survey, keying, self._objection = self._survey, self.keying, objection
        self.count.setText(f"{COUNT(survey.size)} entered, {COUNT(int(survey.marks['verified'].sum()))} verified")
        self.heading.setText(wording.heading(survey, keying) if keying else "")
        self.guide.setText(wording.guide(keying) if keying else "")
        self._keys.setText(_ROSTER_KEYS if keying and keying.lines else _KEYS)
        self._offer(partial(self._keep_answer, objection) if objection and not objection.blocks else None)
        if not stopped:
            self.sign.hide()
        if keying and self.questionnaire:
            self.questionnaire.show_keying(keying, objection, stopped=stopped)
            self.setFocusProxy(self.questionnaire.box)
            if focus:
                self.questionnaire.take_focus()
            self._unfinished.keep(self._survey, keying)

    def _stop(self, reason: str, advice: str, objection: Objection | None = None) -> None:
        """Until Esc, F8 or a click, so that the typist's next answers cannot land in the wrong boxes."""
        self._tell("")
        self.sign.stop(reason, advice, refused=objection is not None and objection.blocks)
        self._layout.activate()  # so that the box is scrolled into the room that is left
        self._show(objection, stopped=True)

    def _offer(self, on_f8: Callable[[], None] | None) -> None:
        self._on_f8 = on_f8
        self._confirm.setEnabled(on_f8 is not None)

    def _go_on(self) -> None:
        if self._on_f8:
            self._on_f8()

    def _tell(self, text: str, look: str = "accent") -> None:
        restyle(self.status, "look", look)
        self.status.setText(text)

    def _type(self, step: str, text: str) -> None:
        if self.keying and step in self.keying.form.rules:
            self.keying.type(step, text)
            self._show(focus=False)

    def _choose(self, place: Place) -> None:
        if self.keying and place == self.keying.place:
            self._show(self._objection)
        else:
            self._go(lambda keying, survey: keying.go_to(survey, *place))

    def _change_lines(self, lines: Lines, *, removing: bool) -> None:
        commit_pending_text()
        asked = _REMOVE.format(lines.numbers(lines.lines)[lines.at])
        with ignoring_typing():
            if not removing:
                lines.insert(self._survey)
            elif lines.line.is_empty or confirm(self, "Remove a line", asked, "&Remove It", "&Keep It"):
                lines.remove(self._survey)
        self._show()

    def _go(self, move: _Move, *, finishing: bool = False, comparing: bool = False) -> None:
        """A second keying that differs waits for `comparing`, since the next keys would answer its dialog."""
        commit_pending_text()
        if (keying := self.keying) is None:
            return
        if objection := move(keying, self._survey):
            self._stop(*wording.reason_and_advice(keying, objection), objection)
            return
        if not keying.complete:
            self._show()
            return
        pairing = None
        if finishing and keying.task == "verify" and keying.begun:
            pairing = Pairing(self._survey, keying.record)
        differs = pairing is not None and bool(pairing.differences) and not comparing
        if finishing and not differs and self._finish(keying, pairing):
            self._show()
            return
        keying.go_to(self._survey, keying.at - 1)
        if differs:
            self._stop("Stopped. The two keyings of this questionnaire differ.", _IF_DIFFERENT)
            self._offer(partial(self._go, _to_the_end, finishing=True, comparing=True))
        elif not finishing and keying.begun and keying.task != "correct":
            self._stop("Stopped. That was the last question, and the questionnaire is not finished.", _IF_NOT_FINISHED)
        else:
            self._show()

    def _keep_answer(self, objection: Objection) -> None:
        if self.keying:
            self.keying.confirm(objection)
            self._go(Keying.advance, finishing=True)

    def _finish(self, keying: Keying, pairing: Pairing | None) -> bool:
        """Whether the record was taken. It is on disk before the page says so. A second keying has a `pairing`."""
        before, name = self._survey, keying.record.record_name(0) if self._survey.identifiers else "the record"
        if keying.task == "correct":
            after = keying.corrected(before)
            undo, said = "Correct", f"Corrected {name}." if after is not before else f"Left {name} as it was."
        elif not keying.begun:
            return False
        elif pairing is None:
            after, undo, said = keying.entered(before, self._sitting), "Enter", f"Entered {name}."
        else:
            if (settled := settle_keyings(self, pairing) if pairing.differences else {}) is None:
                return False
            after, undo = verified(pairing, settled), "Verify"
            said = f"Verified {name}. Answers that differed: {len(settled) or 'none'}."
        self._survey = after
        if keying.task == "verify":
            self.keying = Keying.after(keying.form, "verify", keying.typed)
        else:
            self.keying = self._fresh(keying.form, "enter")
        self._unfinished.keep(self._survey, self.keying)
        self.document.edit_whole(after, f"{undo} a Questionnaire")
        self.document.flush()
        self._tell(said)
        return True

    def _may_leave(self) -> bool:
        commit_pending_text()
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

    def _escape(self, keying: Keying) -> None:
        """It ends a stop. Otherwise it starts afresh, but drops nothing unasked."""
        if self.sign.stopped or (self._objection and not keying.begun):
            self._show(self._objection)
            return
        with ignoring_typing():
            dropping = not keying.begun or confirm(self, "Start afresh", _DROP, "&Drop It", "&Keep It")
        if dropping:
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
            if len(rows) > 1:
                self._tell(f"{len(rows)} records have this ID. Checks lists them.", "warning")


def _to_the_end(keying: Keying, survey: Survey) -> Objection | None:
    return keying.go_to(survey, len(keying.form.names))


def _same_record(before: Survey, row: int | None, after: Survey) -> int | None:
    """The row that a record has moved to, if it is still there."""
    if row is None:
        return None
    return next(iter((after.record_keys == before.record_keys[row]).nonzero()[0].tolist()), None)
