"""The fields that make a variable a question of the form. They join those of the Variables page."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QCheckBox, QLayout, QWidget

from core.entry.answers import TYPES, type_of
from core.entry.checks import check_question
from core.entry.form import codes_in_words, moved, with_codes, with_new_variable, with_question, with_type
from core.problems import InputError
from core.survey.survey import Survey
from ui.kit.messages import tooltip
from ui.kit.widgets import ComboBox, action, column, label, row, say
from ui.survey.field import Field
from ui.survey.variables import VariablesPage

_TEXTS = {
    "least": ("Least value", "The least answer that is allowed. Missing codes are allowed too."),
    "most": ("Greatest value", "The greatest answer that is allowed. Missing codes are allowed too."),
    "only_if": ("Ask only if", "Conditions on earlier answers, such as any_away = 1. Otherwise it is skipped."),
    "skipped": ("If skipped, it is", "The value that it takes when it is skipped, such as 0."),
    "must": ("Refuse unless", "Conditions that every answer has to meet, such as migrants <= size."),
    "should": ("Confirm unless", "Conditions that are usually met, such as size <= 20. The user confirms the rest."),
}
_TICKS = {
    "required": ("Required", "It cannot be left blank when it is asked."),
    "identifies": ("Part of the ID", "With the other parts, it tells each record from every other."),
    "carried": ("Carries over", "Each questionnaire begins with the last one's answer, as suits a village."),
}
_PLACEHOLDERS = {"least": "any", "most": "any", "only_if": "always asked", "skipped": "blank"}


class QuestionFields(QObject):
    wanted = Signal()  # the Variables page

    def __init__(self, page: VariablesPage) -> None:
        super().__init__(page)
        self._page, self._document = page, page.document
        self.type, self._problem = ComboBox(), label("", "error", wrap=True)
        self.type.setAccessibleName("Type")
        self.type.setToolTip(tooltip("The kind of answer that it takes. A category takes only its codes."))
        self.type.activated.connect(self._retype)
        self.codes = self._field("Codes", "Each code and its label, such as 1 = Yes, 2 = No.", self._recode)
        self.codes.setPlaceholderText("1 = Yes, 2 = No")
        self.texts = {part: self._field(*words, partial(self._set, part)) for part, words in _TEXTS.items()}
        for part, text in _PLACEHOLDERS.items():
            self.texts[part].setPlaceholderText(text)
        self.ticks = {part: self._tick(part, *words) for part, words in _TICKS.items()}
        self._lay_out()
        add = action(self, "&Add Variable", self._add, "Ctrl+Shift+A", "Add a question after this one")
        up = action(self, "Move Variable &Up", partial(self._move, -1), "Ctrl+Shift+Up", "Ask it earlier")
        down = action(self, "Move Variable &Down", partial(self._move, 1), "Ctrl+Shift+Down", "Ask it later")
        self.commands = [add, up, down]
        for text, command in zip(("Add", "Up", "Down"), self.commands, strict=True):
            page.add_command(text, command)
        page.changed.connect(self._show)

    def _field(self, name: str, help: str, enter: Callable[[str], None]) -> Field:
        field = Field(help, enter)
        field.setAccessibleName(name)
        self._document.settling.connect(field.settle)
        return field

    def _tick(self, part: str, text: str, help: str) -> QCheckBox:
        tick = QCheckBox(text)
        tick.setToolTip(tooltip(help))
        tick.clicked.connect(lambda ticked: self._try(partial(with_question, **{part: ticked}), "Change a Rule"))
        return tick

    def _lay_out(self) -> None:
        page, (least, most, *rules) = self._page, self.texts.values()
        self._rows: dict[QWidget, QLayout] = {
            self.type: column(self.type, self._problem, spacing=1),
            least: column(row(least, label("to"), most), least.problem, most.problem, spacing=1),
            **{field: column(field, field.problem, spacing=1) for field in (self.codes, *rules)},
        }
        for at, (title, field) in enumerate({"Type": self.type, "Codes": self.codes, "Range": least}.items(), 2):
            page.form.insertRow(at, title, self._rows[field])
        for tick in self.ticks.values():
            page.form.addRow("", tick)
        for field in rules:
            page.form.addRow(field.accessibleName(), self._rows[field])
        order = (page.label_field, self.type, self.codes, least, most, page.missing_field, *self.ticks.values(), *rules)
        for first, second in pairwise(order):
            QWidget.setTabOrder(first, second)

    def _show(self) -> None:
        survey, variable = self._document.survey, self._page.variable
        if not (survey and variable):
            return
        rules, type = survey.question(variable.name), type_of(survey, variable)
        self.type.offer(TYPES, type)
        self.codes.show_text(codes_in_words(variable))
        for part, field in self.texts.items():
            field.show_text(getattr(rules, part))
        for part, tick in self.ticks.items():
            tick.setChecked(getattr(rules, part))
        shown: dict[QWidget, object] = {
            self.codes: type == "category" or variable.value_labels,
            self.texts["least"]: type not in ("category", "text"),
            self.texts["skipped"]: rules.only_if,
        }
        for widget, wanted in shown.items():
            self._page.form.setRowVisible(self._rows[widget], bool(wanted))
        for field in (self.codes, *self.texts.values()):
            say(field.problem, "")
        say(self._problem, "")
        try:
            check_question(survey, variable.name)
        except InputError as error:
            say(self.texts[error.problems[0].option or "must"].problem, str(error))

    def _change(self, change: Callable[[Survey, str], Survey], name: str) -> None:
        """Raises InputError."""
        if (survey := self._document.survey) and (variable := self._page.variable):
            self._document.edit(change(survey, variable.name), name)

    def _try(self, change: Callable[[Survey, str], Survey], name: str) -> None:
        try:
            self._change(change, name)
        except InputError as error:
            wanted = self.type.currentIndex()
            self._show()
            self.type.setCurrentIndex(wanted)  # so that the arrow keys can pass a type that the values do not suit
            say(self._problem, str(error))

    def _retype(self) -> None:
        self._try(partial(with_type, wanted=self.type.currentData()), "Change the Type")

    def _recode(self, text: str) -> None:
        self._change(partial(with_codes, text=text), "Change the Codes")

    def _set(self, part: str, text: str) -> None:
        self._change(lambda survey, name: with_question(survey, name, **{part: text.strip()}), "Change a Rule")

    def _add(self) -> None:
        self._document.settling.emit()
        self.wanted.emit()
        if survey := self._document.survey:
            longer, name = with_new_variable(survey, self._page.variable.name if self._page.variable else "")
            self._document.edit(longer, "Add Variable")
            self._page.choose(name)
            self._page.name_field.setFocus()
            self._page.name_field.selectAll()

    def _move(self, step: int) -> None:
        self._document.settling.emit()
        if self._page.isVisible():
            self._change(partial(moved, step=step), "Move Variable")
        else:
            self.wanted.emit()
