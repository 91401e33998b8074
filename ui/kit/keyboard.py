"""For people who type without looking at the screen, or through an input method."""

from collections.abc import Iterator
from contextlib import contextmanager

from PySide6.QtCore import QEvent, QObject, Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent
from PySide6.QtWidgets import QApplication

_Key, _Modifier = Qt.Key, Qt.KeyboardModifier
_NOT_TYPING = (_Key.Key_Escape, _Key.Key_Shift, _Key.Key_Control, _Key.Key_Alt, _Key.Key_Meta, _Key.Key_AltGr)


def commit_pending_text() -> None:
    """Put what an input method is still composing, such as a Hindi word, into the box that has the focus."""
    method = QGuiApplication.inputMethod()
    method.commit()
    method.reset()  # on Windows, it is this that commits


def is_typing(event: QKeyEvent) -> bool:
    """Whether this key could be part of ordinary keying. Windows reports AltGr, which types letters, as Ctrl+Alt."""
    with_alt = event.modifiers() & (_Modifier.AltModifier | _Modifier.ControlModifier) == _Modifier.AltModifier
    return event.key() not in _NOT_TYPING and not with_alt


class _TypingFilter(QObject):
    def eventFilter(self, watched: QObject, event: QEvent) -> bool:
        if not (isinstance(event, QKeyEvent) and (is_typing(event) or event.isAutoRepeat())):
            return False
        if event.type() == QEvent.Type.KeyPress:
            QApplication.beep()
        event.accept()  # so that it is no shortcut either
        return True


@contextmanager
def ignoring_typing() -> Iterator[None]:
    """Around a dialog that may open while someone types. Only Esc, Alt with a letter, or the mouse answers it."""
    application, guard = QApplication.instance(), _TypingFilter()
    assert application is not None
    application.installEventFilter(guard)
    try:
        yield
    finally:
        application.removeEventFilter(guard)
