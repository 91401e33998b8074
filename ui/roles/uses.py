"""How each number among a role's variables is taken: as it is, as its logarithm, or as categories."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QFormLayout, QWidget

from core.roles.choosing import USES
from ui.kit.messages import tooltip
from ui.kit.widgets import ComboBox, label, lay_out

_HELP = "As categories, each value is compared with the first. A logarithm suits a size or an income."


class Uses(QWidget):
    chosen = Signal(str, str)  # a variable's name, and its use

    def __init__(self) -> None:
        super().__init__()
        self.lists: dict[str, ComboBox] = {}
        self._lines = QFormLayout()
        self._lines.setVerticalSpacing(3)
        lay_out(self, self._lines)

    def show_uses(self, uses: Mapping[str, str]) -> None:
        for name in self.lists.keys() - uses.keys():
            self._lines.removeRow(self.lists.pop(name))
        for name, use in uses.items():
            if name not in self.lists:
                self._add(name)
            self.lists[name].offer(USES, use)

    def _add(self, name: str) -> None:
        self.lists[name] = choices = ComboBox()
        choices.setAccessibleName(f"How {name} is taken")
        choices.setToolTip(tooltip(_HELP))
        choices.activated.connect(partial(self._choose, name))
        short = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, 9 * self.fontMetrics().height())
        self._lines.addRow(label(short, "muted"), choices)

    def _choose(self, name: str, at: int) -> None:
        self.chosen.emit(name, list(USES)[at])
