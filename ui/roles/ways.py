"""Small lists under a role's field, which say how each of its variables is taken."""

from collections.abc import Mapping
from functools import partial

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from core.dataformat import Field as Role
from core.roles.choosing import USES, use_of, with_uses
from core.roles.matching import Match
from core.roles.nesting import ALONE, Nesting
from core.survey.survey import Survey
from core.survey.variable import Variable
from ui.kit.messages import tooltip
from ui.kit.widgets import ComboBox, label, lay_out
from ui.roles.listing import described

_MOST_LINES = 30
_USE_HELP = {
    "number": "As a number, each value is an amount, such as an age.",
    "log": "A logarithm suits a size or an income.",
    "categories": "As categories, each value is a separate answer.",
}
_NESTING_HELP = "Within another variable, it splits each of that variable's rows, such as residence within region."

_Offers = dict[str, tuple[dict[str, str], str]]  # by a variable's name: the ways with their labels, and the chosen one


class Ways(QWidget):
    edited = Signal(dict)  # all the settings

    def __init__(self, role: Role, help: str) -> None:
        super().__init__()
        self.lists: dict[str, ComboBox] = {}
        self._labels: dict[str, QLabel] = {}
        self._role, self._help = role, help
        self._offers: _Offers = {}
        self._lines = QGridLayout()
        self._lines.setVerticalSpacing(3)
        self._lines.setColumnStretch(1, 1)
        lay_out(self, self._lines)

    def show_role(self, survey: Survey, found: Match, settings: Mapping[str, str]) -> None:
        self._survey, self._settings = survey, settings
        self._variables = found.variables.get(self._role.setting, ())
        self._offers = dict(list(self._offered().items())[:_MOST_LINES]) if self._variables else {}
        for name in self.lists.keys() - self._offers.keys():
            for widget in (self._labels.pop(name), self.lists.pop(name)):
                self._lines.removeWidget(widget)
                widget.hide()
                widget.deleteLater()
        tips = {each.name: described(each) for each in self._variables}
        for at, (name, (ways, chosen)) in enumerate(self._offers.items()):
            if name not in self.lists:
                self._add(name)
            self.lists[name].offer(ways, chosen)
            self._labels[name].setToolTip(tooltip(tips[name]))
            self._lines.addWidget(self._labels[name], at, 0)
            self._lines.addWidget(self.lists[name], at, 1)

    def _add(self, name: str) -> None:
        self.lists[name] = choices = ComboBox()
        choices.setAccessibleName(f"How {name} is taken")
        choices.setToolTip(tooltip(self._help))
        choices.activated.connect(partial(self._choose, name))
        short = self.fontMetrics().elidedText(name, Qt.TextElideMode.ElideRight, 9 * self.fontMetrics().height())
        self._labels[name] = label(short, "muted")

    def _choose(self, name: str, at: int) -> None:
        ways, chosen = self._offers[name]
        if (way := list(ways)[at]) != chosen:
            self.edited.emit(self._settings_with(name, way))

    def _offered(self) -> _Offers:
        raise NotImplementedError

    def _settings_with(self, name: str, way: str) -> dict[str, str]:
        raise NotImplementedError


class Uses(Ways):
    """A number is taken as it is, as its logarithm, or as categories."""

    def __init__(self, role: Role) -> None:
        super().__init__(role, " ".join(_USE_HELP[use] for use in role.uses))

    def _offered(self) -> _Offers:
        ways, uses = {use: USES[use] for use in self._role.uses}, self._uses()
        return {each.name: (ways, uses[each.name]) for each in self._variables if self._has_uses(each)}

    def _settings_with(self, name: str, way: str) -> dict[str, str]:
        return with_uses(self._settings, self._role.setting, self._uses() | {name: way})

    def _uses(self) -> dict[str, str]:
        return {each.name: use_of(each.name, self._settings, self._role.setting) for each in self._variables}

    def _has_uses(self, variable: Variable) -> bool:
        """Text and labelled codes are always categories. A regression fits two values equally well in any way."""
        fewest = 3 if "log" in self._role.uses else 1
        return variable.kind == "number" and not variable.value_labels and len(variable.levels) >= fewest


class Nests(Ways):
    """A background variable has its own block of rows, or stands within another."""

    def __init__(self, role: Role) -> None:
        super().__init__(role, _NESTING_HELP)

    def _offered(self) -> _Offers:
        nesting = self._nesting()
        within = {each.name: f"Within {described(each)}" for each in self._variables}
        return {
            name: ({ALONE: "In its own block"} | {each: within[each] for each in others}, nesting.outer_of(name))
            for name, others in nesting.choices().items()
        }

    def _settings_with(self, name: str, way: str) -> dict[str, str]:
        return {**self._settings, self._role.setting: self._nesting().moved(name, way)}

    def _nesting(self) -> Nesting:
        return Nesting(self._survey, self._role, self._settings.get(self._role.setting, ""))
