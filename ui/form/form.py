"""Labelled fields, with the rarer ones folded away, and each error under its own field."""

from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from functools import partial

from PySide6.QtCore import Qt, QTimer, Signal
from PySide6.QtWidgets import QGridLayout, QLabel, QWidget

from core.options import FlagOption, NumberOption, Option
from core.problems import Problem
from ui.form.fields import OptionField, field_for
from ui.kit.messages import tooltip
from ui.kit.widgets import Scrolled, action, flat_button, label, lay_out, row, say

_NUMBER_WIDTH = 13  # in digits


@dataclass(frozen=True)
class _OptionLine:
    option: Option
    field: OptionField
    widgets: tuple[QWidget, ...]
    error: QLabel
    folded: bool


class OptionsForm(Scrolled):
    edited = Signal(str, str, object)  # the option's name, its text, and the spell of the edit

    def __init__(self, options: Sequence[Option], more_options: Sequence[Option], *, wide_fields: bool = False) -> None:
        self._grid = QGridLayout()
        self._grid.setHorizontalSpacing(6)
        self._grid.setVerticalSpacing(3)
        self._grid.setColumnStretch(2 if wide_fields else 0, 1)
        content = QWidget()
        lay_out(content, self._grid, 1)
        super().__init__(content)
        self._wrap_labels = not wide_fields
        self._units: dict[str, QLabel] = {}
        self._number_width = _NUMBER_WIDTH * self.fontMetrics().horizontalAdvance("0")
        self._lines = {option.name: self._add(option, folded=False) for option in options}
        self._unfolded = False
        self.more = flat_button("", action(self, "More options", self._toggle_more))
        self._grid.addLayout(row(self.more, None), self._grid.rowCount(), 0, 1, 3)
        self._lines |= {option.name: self._add(option, folded=True) for option in more_options}
        self._grid.setRowStretch(self._grid.rowCount(), 1)
        self._texts: Mapping[str, str] = {}
        self._offered: Collection[str] = self._lines
        self._hidden: Collection[str] = ()
        self._in_view: set[str] | None = None
        self.first = self.field(options[0].name).widget
        self._arrange()

    def field(self, name: str) -> OptionField:
        return self._lines[name].field

    def show_texts(self, texts: Mapping[str, str]) -> None:
        self._texts = texts
        for name, line in self._lines.items():
            line.field.show_text(texts.get(name))
        self._arrange()

    def show_problems(self, problems: Sequence[Problem]) -> None:
        reasons = {problem.option: problem.text for problem in reversed(problems)}
        for name, line in self._lines.items():
            problem = reasons.get(name, "") if self.offers(name) else ""
            reason = problem.removeprefix(f"{line.option.label} ({name}): ")
            line.field.mark(bool(reason))
            if reason != line.error.text():
                say(line.error, reason)
                if reason:
                    self._reveal(line)
        self._arrange()

    def show_units(self, options: Mapping[str, Option]) -> None:
        for name, unit in self._units.items():
            if isinstance(option := options[name], NumberOption):
                unit.setText(
                    self.fontMetrics().elidedText(_unit(option), Qt.TextElideMode.ElideRight, self._number_width)
                )

    def show_unused(self, names: Collection[str]) -> None:
        for name, line in self._lines.items():
            for widget in line.widgets:
                widget.setEnabled(name not in names or line.field.widget.hasFocus())

    def hide_options(self, names: Collection[str]) -> None:
        """Each comes back while it holds an error, which could not be mended otherwise."""
        self._hidden = names
        self._arrange()

    def offers(self, name: str | None) -> bool:
        return name in self._offered

    def offer_only(self, names: Collection[str]) -> None:
        self._offered = names
        self._arrange()

    def _add(self, option: Option, folded: bool) -> _OptionLine:
        field, at = field_for(option), self._grid.rowCount()
        field.setParent(self)
        field.edited.connect(partial(self._relay, option.name))
        field.widget.setAccessibleName(option.label)
        widgets: tuple[QWidget, ...] = (field.widget,)
        if isinstance(option, FlagOption):
            self._grid.addWidget(field.widget, at, 0, 1, 3)
        else:
            name = label(option.label, wrap=self._wrap_labels)
            name.setBuddy(field.widget)
            self._grid.addWidget(name, at, 0)
            self._grid.addWidget(field.widget, at, 1, 1, 1 if isinstance(option, NumberOption) else 2)
            widgets += (name,)
        if isinstance(option, NumberOption):
            field.widget.setFixedWidth(self._number_width)
            unit = self._units[option.name] = label(_unit(option), "muted")
            self._grid.addWidget(unit, at, 2)
            widgets += (unit,)
        for widget in widgets:
            widget.setToolTip(tooltip(option.advice))
        self._grid.addWidget(error := label("", "error", wrap=True), at + 1, 0, 1, 3)
        error.hide()
        return _OptionLine(option, field, widgets, error, folded)

    def _relay(self, name: str, text: str) -> None:
        self.edited.emit(name, text, self.field(name).spell)

    def _arrange(self) -> None:
        options = {name: line.option for name, line in self._lines.items()}
        relevant = {
            name: line
            for name, line in self._lines.items()
            if name in self._offered
            and (line.error.text() or (name not in self._hidden and line.option.applies(options, self._texts)))
        }
        in_view = {name for name, line in relevant.items() if self._unfolded or not line.folded}
        if in_view != self._in_view:
            self._in_view = in_view
            for name, line in self._lines.items():
                for widget in line.widgets:
                    widget.setVisible(name in in_view)
        self._name_more([line.option for line in relevant.values() if line.folded])

    def _name_more(self, folded: Sequence[Option]) -> None:
        """Say how many of the folded options are set, since they change the result unseen."""
        changed = sum(self._texts.get(option.name, "") not in ("", option.default_text) for option in folded)
        self.more.setVisible(bool(folded))
        if self._unfolded:
            self.more.setText("▾ More options")
        else:
            self.more.setText(f"▸ More options ({changed} set)" if changed else "▸ More options")

    def _toggle_more(self) -> None:
        self._unfolded = not self._unfolded
        self._arrange()
        if self._unfolded:
            QTimer.singleShot(0, self, lambda: self.verticalScrollBar().setValue(self.more.y()))

    def _reveal(self, line: _OptionLine) -> None:
        self._unfolded |= line.folded
        QTimer.singleShot(0, self, lambda: self.ensureWidgetVisible(line.error, 0, 0))


def _unit(option: NumberOption) -> str:
    return f"% {option.unit}".strip() if option.as_percent else option.unit
