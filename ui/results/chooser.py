"""The row of titles above the figure and above the table."""

from collections.abc import Sequence
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtGui import QResizeEvent
from PySide6.QtWidgets import QMenu, QTabBar

from ui.kit.widgets import action, flat_button, literal, live_menu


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
        # For its pane to place. It lists every title, and is there only while some are out of view.
        self.overflow = flat_button("All", live_menu(self, name, self._list))
        self.overflow.setAccessibleName(f"All {name.lower()}")
        self.overflow.hide()
        self.currentChanged.connect(self._note_choice)

    def offer(self, titles: Sequence[str]) -> None:
        self.blockSignals(True)
        if titles != self._titles:
            self._titles = titles
            while self.count():
                self.removeTab(0)
            for title in titles:
                self.addTab(literal(title))
            self.updateGeometry()  # which Qt leaves out while the bar is hidden
            self._offer_list()
        self.setCurrentIndex(titles.index(self._wanted) if self._wanted in titles else 0)
        self.blockSignals(False)

    def want(self, title: str) -> None:
        """Turn to this title now, or as soon as it is offered."""
        self._wanted = title
        if title in self._titles:
            self.setCurrentIndex(self._titles.index(title))

    def step(self) -> None:
        self.setCurrentIndex((self.currentIndex() + 1) % max(self.count(), 1))

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        QTimer.singleShot(0, self, self._offer_list)  # a button that is shown in the midst of a layout gets no room

    def _offer_list(self) -> None:
        if self.overflow.parent():
            room = self.width() + (0 if self.overflow.isHidden() else self.overflow.sizeHint().width())
            self.overflow.setVisible(self.sizeHint().width() > room)

    def _list(self, menu: QMenu) -> None:
        for at, title in enumerate(self._titles):
            entry = action(menu, literal(title), partial(self._pick, at))
            entry.setCheckable(True)
            entry.setChecked(at == self.currentIndex())
            menu.addAction(entry)

    def _pick(self, at: int) -> None:
        self.tabBarClicked.emit(at)
        self.setCurrentIndex(at)

    def _note_choice(self, at: int) -> None:
        self._wanted = self._titles[at]
        self.chosen.emit()
