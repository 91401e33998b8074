"""A field in a variable's form."""

from collections.abc import Callable

from PySide6.QtCore import QEvent, Qt
from PySide6.QtGui import QKeyEvent, QKeySequence
from PySide6.QtWidgets import QLabel, QLineEdit

from core.problems import InputError
from ui.kit.keyboard import commit_pending_text
from ui.kit.messages import tooltip
from ui.kit.widgets import label, restyle, say
from ui.listing.lines import ENTER

_Keys = QKeySequence.StandardKey


class PropertyField(QLineEdit):
    """Entered when it is left, since a name or a range that is half typed would mean something else."""

    def __init__(self, help: str, enter: Callable[[str], None]) -> None:
        super().__init__()
        self._enter, self._kept, self._entering = enter, "", False
        self.problem: QLabel = label("", "error", wrap=True)
        self.setToolTip(tooltip(help))
        self.editingFinished.connect(self.settle)

    def show_text(self, text: str) -> None:
        self._kept = text
        self.setText(text)
        self.setCursorPosition(0)
        self._mark("")

    def settle(self) -> None:
        if self._entering:  # a question about the change has taken the focus
            return
        if self.problem.text() and not self.isVisible():  # refused, and another variable may be in hand by now
            return
        if self.hasFocus():
            commit_pending_text()
        self._entering = True
        try:
            if self.text() != self._kept:
                self._enter(self.text())
                self._kept = self.text()  # a page that is out of view does not show it again
            self._mark("")
        except InputError as error:
            self._mark(str(error))
        finally:
            self._entering = False

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self.show_text(self._kept)
        super().keyPressEvent(event)
        if event.key() in ENTER and self.problem.text():
            event.accept()

    def event(self, event: QEvent) -> bool:
        """With nothing typed, Undo is the window's."""
        undoing = isinstance(event, QKeyEvent) and (event.matches(_Keys.Undo) or event.matches(_Keys.Redo))
        if undoing and event.type() == QEvent.Type.ShortcutOverride and self.text() == self._kept:
            return False
        return super().event(event)

    def _mark(self, problem: str) -> None:
        say(self.problem, problem)
        restyle(self, "wrong", bool(problem))
