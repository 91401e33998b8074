"""What the figure's pane and the table's pane have in common."""

from collections.abc import Callable
from pathlib import Path

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction, QContextMenuEvent
from PySide6.QtWidgets import QMenu, QWidget

from core.problems import quoted
from ui.kit.widgets import Card, action, column, fill, flat_button, lay_out, row
from ui.results.chooser import Chooser

_UNLIMITED = 2**24 - 1


class Pane(Card):
    announced = Signal(str)

    def __init__(self, what: str, next_keys: str, enlarge_keys: str) -> None:
        super().__init__()
        self.chooser = Chooser(f"{what}s")
        self.next = action(self, f"Next &{what}", self.chooser.step, next_keys)
        self.enlarge = action(self, f"Enlarge {what}", lambda: None, enlarge_keys, "Use the whole height")
        self.enlarge.setCheckable(True)
        self.copying: list[QAction] = []
        self.saving: list[QAction] = []
        self._exports = QMenu(self)
        self._body = QWidget()

    def _assemble(self, body: list[QWidget], tools: list[QWidget]) -> None:
        fill(self._exports, [*self.copying, *self.saving])
        buttons = flat_button("Copy", self.copying[0]), flat_button("Save…", self.saving[0])
        self._last_button = flat_button("Enlarge", self.enlarge)
        top = row(self.chooser, self.chooser.overflow, *tools, *buttons, self._last_button, spacing=2)
        top.setStretch(0, 1)
        lay_out(self._body, column(*body, spacing=2))
        lay_out(self, column(top, self._body, spacing=2), 8, 4)

    def fold(self, folded: bool) -> None:
        """Folded, it is only its row of titles."""
        unfolding = self.folded and not folded
        self._body.setHidden(folded)
        self.setMaximumHeight(self.chooser.sizeHint().height() + 10 if folded else _UNLIMITED)
        if unfolding:
            self._draw()

    @property
    def folded(self) -> bool:
        return self._body.isHidden()

    def _draw(self) -> None:
        """Show what is chosen. While folded, a pane may leave that until it is unfolded."""
        raise NotImplementedError

    def _allow_exports(self, allowed: bool) -> None:
        for command in (*self.copying, *self.saving):
            command.setEnabled(allowed)

    def _save(self, save: Callable[[], Path | None]) -> None:
        if path := save():
            self.announced.emit(f"Saved {quoted(path.name)}.")

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        self._exports.popup(event.globalPos())
