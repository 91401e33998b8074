"""What the window asks of each of its tabs."""

from collections.abc import Sequence
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QMenu, QWidget

Entries = Sequence[QAction | QMenu | None]


class TabMenus(NamedTuple):
    """A tab's own entries in the window's menus."""

    importing: Entries  # in File
    exporting: Entries  # in File
    editing: Entries
    data: Entries
    viewing: Entries


class Tab(QWidget):
    announced = Signal(str)

    @property
    def menus(self) -> TabMenus:
        raise NotImplementedError

    @property
    def panes(self) -> dict[QWidget, QWidget]:
        """Each pane, with where the focus enters it. The tab opens on the first."""
        raise NotImplementedError

    def import_from(self, path: Path) -> None:
        raise NotImplementedError

    def paste(self) -> None:
        """For a paste that the focused widget has no use for."""

    def wake(self) -> None:
        """It has come into view."""

    def stop(self) -> None:
        """The window is closing."""
