"""A form's questions, each with a box for its answer. Only the one whose turn it is takes keys."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QApplication, QGridLayout, QLineEdit, QWidget

from core.entry.answering import Objection
from core.entry.answers import meaning
from core.entry.keying import Keying, Place
from core.entry.prepared import PreparedForm
from core.survey.variable import Variable
from ui.entry.box import AnswerBox
from ui.entry.roster import RosterGrid
from ui.kit.widgets import RIGHT, STRETCH, Scrolled, column, flat_button, label, lay_out, restyle, row


class _QuestionLine:
    def __init__(self, variable: Variable) -> None:
        self.variable = variable
        self.question, self.name = label(variable.label or variable.name, wrap=True), label("", "muted")
        self.name.setText(variable.name if variable.label else "")
        self.question.setAlignment(RIGHT)
        self.box, self.meaning = AnswerBox(), label("", "accent", wrap=True)
        self.box.setAccessibleName(self.question.text())
        self._shown: tuple[str, bool, bool] | None = None

    def show(self, text: str, skipped: bool, current: bool) -> None:
        if self._shown == (text, skipped, current):
            return
        self._shown = text, skipped, current
        if text != self.box.text():
            self.box.setText(text)
        self.box.setFocusPolicy(Qt.FocusPolicy.StrongFocus if current else Qt.FocusPolicy.NoFocus)
        self.meaning.setText("Skipped" if skipped else meaning(self.variable, text))
        for part in (self.question, self.box, self.meaning):
            part.setEnabled(not skipped)


class Questionnaire(Scrolled):
    typed = Signal(str, str)  # a step of the form, and what its box holds
    ignored = Signal()
    chosen = Signal(object)  # a Place, with the mouse
    stepped = Signal(int)

    def __init__(self, form: PreparedForm, confirm: QAction) -> None:
        super().__init__(content := QWidget())
        self.lines = [
            RosterGrid(form.rosters[step]) if step in form.rosters else _QuestionLine(form.blank[step])
            for step in form.names
        ]
        self._at = 0
        self.objection, self._keep = label("", "error", wrap=True), flat_button("Keep it (F8)", confirm)
        self._remark, remark = QWidget(content), row(self._keep, self.objection)
        remark.setStretch(1, 1)
        lay_out(self._remark, remark)
        self._grid, digit = QGridLayout(), self.fontMetrics().horizontalAdvance("0")
        self._grid.setHorizontalSpacing(10)
        for at, (step, line) in enumerate(zip(form.names, self.lines, strict=True)):
            if isinstance(line, RosterGrid):  # each has room beneath for an objection
                self._grid.addWidget(line, 2 * at, 0, 1, -1)
                line.chosen.connect(lambda row, column, at=at: self.chosen.emit(Place(at, row, column)))
            else:
                for place, part in enumerate((line.name, line.question, line.box, line.meaning)):
                    self._grid.addWidget(part, 2 * at, place)
                line.box.setFixedWidth(22 * digit)
                line.box.pressed.connect(lambda at=at: self.chosen.emit(Place(at)))
            line.box.textEdited.connect(lambda text, step=step: self.typed.emit(step, text))
            line.box.ignored.connect(self.ignored)
            line.box.stepped.connect(self.stepped)
        self._grid.setColumnStretch(1, 4)
        self._grid.setColumnStretch(3, 5)
        lay_out(content, column(self._grid, STRETCH), 4, 8)

    @property
    def box(self) -> QLineEdit:
        return self.lines[self._at].box

    def show_keying(self, keying: Keying, objection: Objection | None, *, stopped: bool) -> None:
        restyle(self.box, "wrong", False)
        if self.box.isReadOnly():
            self.box.setReadOnly(False)
        left, had_focus, self._at = self.lines[self._at], self.box.hasFocus(), keying.at
        if stopped:
            self.box.setReadOnly(True)
        for at, (name, line) in enumerate(zip(keying.form.names, self.lines, strict=True)):
            if isinstance(line, RosterGrid):
                line.show_lines(keying.rosters[name], skipped=name in keying.skipped, current=at == keying.at)
            else:
                line.show(keying.shown(name), name in keying.skipped, at == keying.at)
        if isinstance(left, RosterGrid) and left.box is not self.box:
            if had_focus:  # or Qt would hand it to any other control
                self.box.setFocus()
            left.box.hide()
        self.lines[self._at].box.has_work = keying.begun
        if objection:
            restyle(self.box, "wrong", objection.blocks)
            restyle(self.objection, "look", "error" if objection.blocks else "warning")
            self.objection.setText(objection.reason)
            self._keep.setVisible(not objection.blocks)
            self._grid.addWidget(self._remark, 2 * self._at + 1, 0 if keying.lines else 2, 1, -1)
        self.box.setAccessibleDescription(objection.reason if objection else "")
        self._remark.setVisible(objection is not None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.ignore()  # Page Up turns to another record, and does not scroll

    def take_focus(self) -> None:
        self.box.setFocus()
        self.box.selectAll()
        QApplication.sendPostedEvents(None, QEvent.Type.LayoutRequest)  # a roster may have grown
        self.ensureWidgetVisible(self.box, 0, 4 * self.box.height())
