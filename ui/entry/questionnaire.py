"""A form's questions, each with a box for its answer. Only the one whose turn it is takes keys."""

from functools import partial

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QAction, QFocusEvent, QInputMethodEvent, QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import QGridLayout, QLineEdit, QWidget

from core.entry.answers import meaning
from core.entry.keying import Keying, Objection, PreparedForm
from core.survey.variable import Variable
from ui.kit.keyboard import is_typing
from ui.kit.widgets import RIGHT, STRETCH, Scrolled, column, flat_button, label, lay_out, restyle, row

_Key = Qt.Key
_STEPS = {_Key.Key_Tab: 1, _Key.Key_Down: 1, _Key.Key_Backtab: -1, _Key.Key_Up: -1}


class _Box(QLineEdit):
    """Hands the keys that move about the form to the page, even Tab. It is read-only while keying is stopped."""

    pressed = Signal()
    ignored = Signal()  # a key
    stepped = Signal(int)
    has_work = False  # in the open record, so that Undo must not take away the last finished one

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent):
            keys = QKeySequence.StandardKey
            if event.type() == QEvent.Type.KeyPress and self.isReadOnly() and is_typing(event):
                self.ignored.emit()
                return True
            if event.type() == QEvent.Type.KeyPress and event.key() in _STEPS:
                self.stepped.emit(_STEPS[_Key(event.key())])
                return True
            undoing = event.matches(keys.Undo) or event.matches(keys.Redo)
            editing = undoing or event.matches(keys.Cut) or event.matches(keys.Paste)
            if event.type() == QEvent.Type.ShortcutOverride and editing and self.isReadOnly():
                event.accept()  # or the window's Edit menu would act on it
                return True
            if event.type() == QEvent.Type.ShortcutOverride and undoing and not self.has_work:
                return False
        return super().event(event)

    def focusInEvent(self, event: QFocusEvent) -> None:
        """So that typing replaces an answer that was carried over, and does not add to it."""
        super().focusInEvent(event)
        if not self.has_work:
            self.selectAll()

    def inputMethodEvent(self, event: QInputMethodEvent) -> None:
        if not self.isReadOnly():
            super().inputMethodEvent(event)
        elif event.commitString():
            self.ignored.emit()

    def mousePressEvent(self, event: QMouseEvent) -> None:
        if self.hasFocus() and not self.isReadOnly():
            super().mousePressEvent(event)
        else:
            self.pressed.emit()


class _QuestionLine:
    def __init__(self, variable: Variable) -> None:
        self.variable = variable
        self.question, self.name = label(variable.label or variable.name, wrap=True), label("", "muted")
        self.name.setText(variable.name if variable.label else "")
        self.question.setAlignment(RIGHT)
        self.box, self.meaning = _Box(), label("", "accent", wrap=True)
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
    typed = Signal(str, str)  # a question's name, and what its box holds
    ignored = Signal()
    chosen = Signal(int)  # a place in the form, with the mouse
    stepped = Signal(int)

    def __init__(self, form: PreparedForm, confirm: QAction) -> None:
        super().__init__(content := QWidget())
        self.lines = [_QuestionLine(variable) for variable in form.blank.variables]
        self._at = 0
        self.objection, self._keep = label("", "error", wrap=True), flat_button("Keep it (F8)", confirm)
        self._remark, remark = QWidget(content), row(self._keep, self.objection)
        remark.setStretch(1, 1)
        lay_out(self._remark, remark)
        self._grid, digit = QGridLayout(), self.fontMetrics().horizontalAdvance("0")
        self._grid.setHorizontalSpacing(10)
        for at, line in enumerate(self.lines):
            for place, part in enumerate((line.name, line.question, line.box, line.meaning)):
                self._grid.addWidget(part, 2 * at, place)  # with room beneath for an objection
            line.box.setFixedWidth(22 * digit)
            line.box.textEdited.connect(partial(self.typed.emit, line.variable.name))
            line.box.ignored.connect(self.ignored)
            line.box.stepped.connect(self.stepped)
            line.box.pressed.connect(lambda at=at: self.chosen.emit(at))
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
        self._at = keying.at
        if stopped:
            self.box.setReadOnly(True)
        for at, (name, line) in enumerate(zip(keying.form.names, self.lines, strict=True)):
            line.show(keying.shown(name), name in keying.skipped, at == keying.at)
        self.lines[self._at].box.has_work = keying.begun
        if objection:
            restyle(self.box, "wrong", objection.blocks)
            restyle(self.objection, "look", "error" if objection.blocks else "warning")
            self.objection.setText(objection.reason)
            self._keep.setVisible(not objection.blocks)
            self._grid.addWidget(self._remark, 2 * self._at + 1, 2, 1, 2)
        self.box.setAccessibleDescription(objection.reason if objection else "")
        self._remark.setVisible(objection is not None)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.ignore()  # Page Up turns to another record, and does not scroll

    def take_focus(self) -> None:
        self.box.setFocus()
        self.box.selectAll()
        self.ensureWidgetVisible(self.box, 0, 4 * self.box.height())
