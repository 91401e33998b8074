"""The row of titles above the figure and above the table."""

from collections.abc import Sequence

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QTabBar

from ui.kit.widgets import literal


class Chooser(QTabBar):
    """It remembers the user's choice by title, even through results that lack it."""

    chosen = Signal()

    def __init__(self, name: str) -> None:
        super().__init__()
        self._titles: Sequence[str] = ()
        self._wanted = ""
        self.setAccessibleName(name)
        self.setDrawBase(False)
        self.setExpanding(False)
        self.setFocusPolicy(Qt.FocusPolicy.TabFocus)
        self.currentChanged.connect(self._note_choice)

    def offer(self, titles: Sequence[str]) -> None:
        self.blockSignals(True)
        if titles != self._titles:
            self._titles = titles
            while self.count():
                self.removeTab(0)
            for title in titles:
                self.addTab(literal(title))
        self.setCurrentIndex(titles.index(self._wanted) if self._wanted in titles else 0)
        self.blockSignals(False)

    def want(self, title: str) -> None:
        """Turn to this title now, or as soon as it is offered."""
        self._wanted = title
        if title in self._titles:
            self.setCurrentIndex(self._titles.index(title))

    def step(self) -> None:
        self.setCurrentIndex((self.currentIndex() + 1) % max(self.count(), 1))

    def _note_choice(self, at: int) -> None:
        self._wanted = self._titles[at]
        self.chosen.emit()
