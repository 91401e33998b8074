"""A survey's roles, built from what its layout declares, with the rarer ones folded into sections."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QLineEdit, QSizePolicy, QToolButton, QWidget

from core.dataformat import DataFormat, Shape
from core.options import ChoiceOption, FlagOption, NumberOption, Option
from core.problems import Problem
from core.roles import design
from core.roles.choosing import with_layout, without_spare_categories
from core.roles.matching import Match, match
from core.roles.settings import LAYOUT, given_settings
from core.survey.survey import Survey
from ui.form.fields import OptionField, field_for
from ui.kit.messages import tooltip
from ui.kit.widgets import STRETCH, Scrolled, action, column, flat_button, label, lay_out, literal, row, say
from ui.roles.fields import COUNT_MEMBERS, AidedField, ConditionField, RoleField, VariableField
from ui.roles.plan import DECIMAL, MORE, field_of, settings_of, ways_of
from ui.roles.ways import Uses, Ways

_LISTED_CHOICES = re.compile(r"(?<=[?.]) Choose “.*")  # which the field itself lists
_LABEL_WIDTH = 15  # in digits


@dataclass(frozen=True)
class _RoleLine:
    name: str  # of its setting
    label: str
    section: str
    field: OptionField
    widgets: list[QWidget]
    error: QLabel


class _Page:
    """The lines of one layout."""

    def __init__(self, offer: QToolButton) -> None:
        self.offer = offer
        self.lines: dict[str, _RoleLine] = {}
        self.sections: dict[str, QToolButton] = {}
        self.ways: dict[str, Ways] = {}  # by the setting of their role


class RolesForm(Scrolled):
    """It shows the settings that it is given, and keeps none of its own."""

    grown = Signal()  # it may have made new widgets
    counting_wanted = Signal()  # for the role that can count members
    edited = Signal(dict, str, object)  # all the settings, what was changed, and the spell of the edit

    def __init__(self, data: DataFormat) -> None:
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(6)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(1, 1)
        content = QWidget()
        lay_out(content, column(self._grid, STRETCH, spacing=0), 1)
        super().__init__(content)
        self._data = data
        self._pages: dict[str, _Page] = {}
        self._unfolded: set[str] = set()
        self._survey: Survey | None = None
        self._settings: Mapping[str, str] = {}
        self.match: Match
        layouts = ChoiceOption(LAYOUT, "Layout", "What a row of the data is.", {s.name: s.label for s in data.shapes})
        self._layout = self._add(layouts, field_for(layouts), "")

    @property
    def first(self) -> QWidget:
        """The field that is in doubt, or else the first role that is not folded away."""
        doubted = self.match.doubt and self.match.doubt.problems[0].option
        unfolded = next(name for name, line in self._page.lines.items() if not line.section)
        return self.field(doubted if doubted in self._lines else unfolded).widget

    @property
    def offer(self) -> QToolButton:
        return self._page.offer

    @property
    def _page(self) -> _Page:
        return self._pages[self.match.shape.name]

    @property
    def _lines(self) -> dict[str, _RoleLine]:
        return {LAYOUT: self._layout} | self._page.lines

    def field(self, name: str) -> OptionField:
        return self._lines[name].field

    def ways(self, name: str) -> Ways:
        return self._page.ways[name]

    def offers(self, name: str | None) -> bool:
        return name in self._lines

    def show_roles(self, survey: Survey, settings: Mapping[str, str]) -> None:
        if (survey, settings) == (self._survey, self._settings):
            return
        self._survey, self._settings = survey, settings
        self.match = found = match(survey, self._data, settings)
        if found.shape.name not in self._pages:
            self._pages[found.shape.name] = self._new_page(found.shape)
        self._layout.field.show_text(found.shape.name)
        for name, line in self._page.lines.items():
            if not self._is_being_typed(line, settings.get(name, "")):
                line.field.show_text((settings if isinstance(line.field, RoleField) else found.settings).get(name))
            if isinstance(line.field, RoleField):
                line.field.survey = survey
                recognised = "" if name in settings else found.settings.get(name, "")
                line.field.show_variables(found.variables.get(name, ()), recognised)
        for ways in self._page.ways.values():
            ways.show_role(survey, found, settings)
        names = ", ".join(f"{self._lines[name].label.lower()} {text}" for name, text in found.offered.items())
        self.offer.setToolTip(tooltip(f"The variables of this survey's design are known by their names: {names}."))
        if found.doubt and (line_in_doubt := self._lines.get(found.doubt.problems[0].option or "")):
            self._unfolded.add(line_in_doubt.section)
        self._arrange()
        self.grown.emit()

    def show_counting(self, counting: bool) -> None:
        """In an import, where members are counted only afterwards."""
        for role in self.match.shape.fields:
            if role.counts_members and isinstance(field := self.field(role.setting), VariableField):
                field.show_text(COUNT_MEMBERS if counting else self._settings.get(role.setting))
                field.show_variables(() if counting else self.match.variables.get(role.setting, ()), "")

    def show_problems(self, problems: Sequence[Problem]) -> None:
        reasons = {problem.option: problem.text for problem in reversed(problems)}
        for name, line in self._lines.items():
            reason = reasons.get(name, "").removeprefix(f"{line.label} ({name}): ")
            if isinstance(line.field, RoleField):
                reason = _LISTED_CHOICES.sub("", reason)
            line.field.mark(bool(reason))
            if reason != line.error.text():
                say(line.error, reason)
                if reason:
                    self._unfolded.add(line.section)
                    QTimer.singleShot(0, self, partial(self.ensureWidgetVisible, line.error, 0, 0))
        self._arrange()

    @staticmethod
    def _is_being_typed(line: _RoleLine, text: str) -> bool:
        """Settings are kept without the space that may have just been typed at their end."""
        box = line.field.widget
        return isinstance(box, QLineEdit) and box.hasFocus() and box.text().strip() == text

    def _new_page(self, shape: Shape) -> _Page:
        page = _Page(flat_button("Use the survey's design", action(self, "", self._take_offer)))
        page.offer.setParent(self)
        declared = list(settings_of(self._data, shape))
        for section in dict.fromkeys(["", *(section for section, _, _ in declared if section != MORE), MORE]):
            if section:
                page.sections[section] = self._add_heading(section, page.offer if section == design.SECTION else None)
            for option, role in ((option, role) for within, option, role in declared if within == section):
                page.lines[option.name] = self._add(option, field_of(option, role), section)
                if isinstance(field := page.lines[option.name].field, VariableField):
                    field.counting_wanted.connect(self.counting_wanted)
                if role and (ways := ways_of(role)):
                    page.ways[option.name] = ways
                    ways.edited.connect(partial(self._emit, what=option.label))
                    self._grid.addWidget(ways, self._grid.rowCount(), 1)
                    page.lines[option.name].widgets.append(ways)
        return page

    def _add(self, option: Option, field: OptionField, section: str) -> _RoleLine:
        at, whole = self._grid.rowCount(), field.whole if isinstance(field, AidedField) else field.widget
        field.setParent(self)
        field.edited.connect(partial(self._set, option.name))
        field.widget.setAccessibleName(option.label)
        field.widget.setMinimumWidth(1)
        unit = f", {option.unit}" if isinstance(option, NumberOption) and option.unit else ""
        name = label("" if isinstance(option, FlagOption) else option.label + unit, wrap=True)
        name.setFixedWidth(_LABEL_WIDTH * self.fontMetrics().horizontalAdvance("0"))
        name.setBuddy(field.widget)
        self._grid.addWidget(name, at, 0)
        self._grid.addWidget(whole, at, 1)
        self._grid.addWidget(error := label("", "error", wrap=True), at + 1, 0, 1, 2)
        for widget in (name, field.widget):
            widget.setToolTip(tooltip(option.advice))
        return _RoleLine(option.name, option.label, section, field, [name, whole], error)

    def _add_heading(self, section: str, beside: QWidget | None) -> QToolButton:
        button = flat_button(section, action(self, section, partial(self._fold, section)))
        button.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        button.setMinimumWidth(1)
        button.setFixedHeight(self.fontMetrics().height() + 7)
        self._grid.addLayout(line := row(button, STRETCH), self._grid.rowCount(), 0, 1, 2)
        if beside:
            beside.setFixedHeight(button.height())
            line.addWidget(beside)
        return button

    def _arrange(self) -> None:
        for widget in self._layout.widgets:
            widget.setVisible(len(self._data.shapes) > 1)
        self._layout.error.setVisible(bool(self._layout.error.text()))
        for page in self._pages.values():
            in_view = page is self._page
            page.offer.setVisible(in_view and bool(self.match.offered))
            for line in page.lines.values():
                unfolded = in_view and (not line.section or line.section in self._unfolded)
                wanted = line.name != DECIMAL.name or line.name in self._settings or bool(line.error.text())
                for widget in line.widgets:
                    is_empty = isinstance(widget, Ways) and not widget.lists
                    widget.setVisible(unfolded and wanted and not is_empty)
                line.error.setVisible(in_view and bool(line.error.text()))
            for section, button in page.sections.items():
                button.setVisible(in_view)
                button.defaultAction().setIconText(literal(self._title(section)))

    def _title(self, section: str) -> str:
        """A folded section says what is set in it, since that changes the result unseen."""
        if section in self._unfolded:
            return f"▾ {section}"
        lines = (line for line in self._page.lines.values() if line.section == section)
        parts = (part.strip() for line in lines for part in self._parts(line))
        chosen = dict.fromkeys(part for part in parts if part not in ("", "none"))
        title = ": ".join(filter(None, [f"▸ {section}", ", ".join(chosen)]))
        return self.fontMetrics().elidedText(title, Qt.TextElideMode.ElideRight, max(self.width() - 40, 280))

    def _parts(self, line: _RoleLine) -> list[str]:
        text = self.match.settings.get(line.name, "")
        return [text] if isinstance(line.field, ConditionField) else text.split(",")

    def _fold(self, section: str) -> None:
        self._unfolded ^= {section}
        self._arrange()
        if section in self._unfolded:
            lines = (line for line in self._page.lines.values() if line.section == section)
            *_, last = (line for line in lines if not line.widgets[0].isHidden())
            QTimer.singleShot(20, self, partial(self.ensureWidgetVisible, last.field.widget, 0, 20))

    def _set(self, name: str, text: str) -> None:
        settings = {**self._settings, name: text}
        if name == LAYOUT:
            settings = with_layout(settings, self._data, next(s for s in self._data.shapes if s.name == text))
        elif isinstance(self._page.ways.get(name), Uses):
            settings = without_spare_categories(settings, name)
        self._emit(settings, self._lines[name].label, self.field(name).spell)

    def _take_offer(self) -> None:
        self._emit({**self._settings, **self.match.offered}, "Sample Design")

    def _emit(self, settings: Mapping[str, str], what: str, spell: object = None) -> None:
        """Once anything is chosen the layout stays, so that the form does not change under the user's hand."""
        layout = self.match.settings.get(LAYOUT, "")
        self.edited.emit(given_settings({LAYOUT: layout, **settings}), what, spell)
