"""The box in which one answer is typed."""

from PySide6.QtCore import QEvent, Qt, Signal
from PySide6.QtGui import QFocusEvent, QInputMethodEvent, QKeyEvent, QKeySequence, QMouseEvent
from PySide6.QtWidgets import QLineEdit

from ui.kit.keyboard import is_typing

_STEPS = (Qt.Key.Key_Tab, Qt.Key.Key_Down, Qt.Key.Key_Backtab, Qt.Key.Key_Up)


class AnswerBox(QLineEdit):
    """Hands the keys that move about the form to the page, even Tab. It is read-only while keying is stopped."""

    pressed = Signal()
    ignored = Signal()  # a key
    stepped = Signal(int)  # the key
    has_work = False  # in the open record, so that Undo must not take away the last finished one

    def event(self, event: QEvent) -> bool:
        if isinstance(event, QKeyEvent):
            keys = QKeySequence.StandardKey
            if event.type() == QEvent.Type.KeyPress and self.isReadOnly() and is_typing(event):
                self.ignored.emit()
                return True
            if event.type() == QEvent.Type.KeyPress and event.key() in _STEPS:
                self.stepped.emit(event.key())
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
