"""The fields that make a variable a question of the form. They join those of the Variables page."""

from collections.abc import Callable
from functools import partial
from itertools import pairwise

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtGui import QFocusEvent, QKeyEvent
from PySide6.QtWidgets import QCheckBox, QLayout, QWidget

from core.entry.answers import type_of
from core.entry.checks import check_question
from core.entry.form import (
    codes_in_words,
    moved,
    no_longer_held,
    with_codes,
    with_new_variable,
    with_question,
    with_type,
)
from core.problems import InputError
from core.survey.fieldwork import RULES
from core.survey.losses import loss
from core.survey.survey import Survey
from core.survey.types import SEVERAL, TYPES
from ui.entry.rule import RuleField
from ui.kit.messages import tooltip
from ui.kit.widgets import ComboBox, action, column, label, restyle, row, say
from ui.listing.lines import ENTER
from ui.survey.consent import redefined
from ui.survey.field import PropertyField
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


class _TypeBox(ComboBox):
    """Tells a type that the keys are passing from one that is chosen, with Enter or from the open list."""

    passed = Signal()
    chosen = Signal()
    left = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._passing = False
        self.activated.connect(lambda: (self.passed if self._passing else self.chosen).emit())

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER:
            self.chosen.emit()
        self._passing = not self.view().isVisible()
        super().keyPressEvent(event)
        self._passing = False

    def focusOutEvent(self, event: QFocusEvent) -> None:
        super().focusOutEvent(event)
        if event.reason() not in (Qt.FocusReason.PopupFocusReason, Qt.FocusReason.ActiveWindowFocusReason):
            self.left.emit()


class QuestionFields(QObject):
    wanted = Signal()  # the Variables page

    def __init__(self, page: VariablesPage) -> None:
        super().__init__(page)
        self._page, self._document = page, page.document
        self.type, self._problem = _TypeBox(), label("", "error", wrap=True)
        self.type.setAccessibleName("Type")
        self.type.setToolTip(tooltip("The kind of answer that it takes. A category takes only its codes."))
        self.type.passed.connect(partial(self._retype, chosen=False))
        self.type.chosen.connect(partial(self._retype, chosen=True))
        self.type.left.connect(self._show_type)
        self.codes = self._field("Codes", "Each code and its label, such as 1 = Yes, 2 = No.", self._recode)
        self.codes.setPlaceholderText("1 = Yes, 2 = No")
        self.texts = {
            part: self._field(*words, partial(self._set, part), RuleField if part in RULES else PropertyField)
            for part, words in _TEXTS.items()
        }
        self._rules = [field for field in self.texts.values() if isinstance(field, RuleField)]
        for part, text in _PLACEHOLDERS.items():
            self.texts[part].setPlaceholderText(text)
        self.ticks = {part: self._tick(part, *words) for part, words in _TICKS.items()}
        self._lay_out()
        add = action(self, "&Add Variable", self._add, "Ctrl+Shift+A", "Add a question after this one")
        up = action(self, "Move Variable &Up", partial(self._move, -1), "Ctrl+Shift+Up", "Ask it earlier")
        down = action(self, "Move Variable &Down", partial(self._move, 1), "Ctrl+Shift+Down", "Ask it later")
        self.commands = [add, up, down]
        page.add_command("Up", up)
        page.add_command("Down", down)
        page.changed.connect(self._show)

    def _field(
        self, name: str, help: str, enter: Callable[[str], None], kind: type[PropertyField] = PropertyField
    ) -> PropertyField:
        field = kind(help, enter)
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
        for rule in self._rules:
            self._rows[rule].addWidget(rule.warning)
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
        for layout in self._rows.values():
            self._page.form.setRowVisible(layout, not variable.formula)
        for tick in self.ticks.values():
            self._page.form.setRowVisible(tick, not variable.formula)
        if variable.formula:  # it is never asked
            return
        rules, type = survey.question(variable.name), type_of(survey, variable)
        self._show_type()
        self.codes.show_text(codes_in_words(variable))
        for part, field in self.texts.items():
            field.show_text(getattr(rules, part))
        for part, tick in self.ticks.items():
            tick.setChecked(getattr(rules, part))
        shown: dict[QWidget, object] = {
            self.codes: type in ("category", SEVERAL) or variable.value_labels,
            self.texts["least"]: type not in ("category", "text", SEVERAL),
            self.texts["skipped"]: rules.only_if,
        }
        for widget, wanted in shown.items():
            self._page.form.setRowVisible(self._rows[widget], bool(wanted))
        for field in (self.codes, *self.texts.values()):
            say(field.problem, "")
        for rule in self._rules:
            rule.show_doubts(survey)
        try:
            check_question(survey, variable.name)
        except InputError as error:
            if isinstance(field := self.texts[error.problems[0].option or "must"], RuleField):
                field.show_error(error)
            else:
                say(field.problem, str(error))

    def _show_type(self) -> None:
        """The one that the variable has, and not one that was only passed."""
        if (survey := self._document.survey) and (variable := self._page.variable):
            self.type.offer(TYPES, type_of(survey, variable))
            say(self._problem, "")

    def _change(self, change: Callable[[Survey, str], Survey], name: str) -> None:
        """Raises InputError."""
        if (survey := self._document.survey) and (variable := self._page.variable) and not variable.formula:
            self._document.edit(change(survey, variable.name), name)

    def _try(self, change: Callable[[Survey, str], Survey], name: str) -> None:
        try:
            self._change(change, name)
        except InputError as error:
            self._show()
            self._remark(str(error), "error")

    def _remark(self, text: str, look: str) -> None:
        restyle(self._problem, "look", look)
        say(self._problem, text)

    def _retype(self, *, chosen: bool) -> None:
        """A type that would lose something is only described until it is chosen, so the arrow keys can pass it."""
        survey, variable, wanted = self._document.survey, self._page.variable, self.type.currentData()
        if not (survey and variable):
            return
        if wanted == type_of(survey, variable):
            self._show_type()
            return
        try:
            changed = with_type(survey, variable.name, wanted)
        except InputError as error:
            self._remark(str(error), "error")
            return
        if not chosen and (said := [*loss(survey, changed).sentences, *no_longer_held(survey, changed, variable.name)]):
            self._remark(" ".join([*said, "Nothing has changed yet. Press Enter to choose this type."]), "warning")
        else:
            self._redefine(survey, changed, variable.name, "Change the Type", "Changed the type")

    def _recode(self, text: str) -> None:
        if (survey := self._document.survey) and (variable := self._page.variable):
            changed = with_codes(survey, variable.name, text)
            self._redefine(survey, changed, variable.name, "Change the Codes", "Changed the codes")

    def _redefine(self, before: Survey, after: Survey, name: str, undo: str, how: str) -> None:
        if agreed := redefined(self._page, before, after, name, how, no_longer_held(before, after, name)):
            self._try(lambda *_: agreed, undo)
        else:
            self._show()

    def _set(self, part: str, text: str) -> None:
        self._change(lambda survey, name: with_question(survey, name, **{part: text.strip()}), "Change a Rule")

    def _add(self) -> None:
        self._document.settling.emit()
        self.wanted.emit()
        if survey := self._document.survey:
            chosen = self._page.variable
            longer, name = with_new_variable(survey, chosen.name if chosen and not chosen.formula else "")
            self._rearrange(longer, "Add Variable")
            self._page.choose(name)
            self._page.name_field.setFocus()
            self._page.name_field.selectAll()

    def _move(self, step: int) -> None:
        self._document.settling.emit()
        if not self._page.isVisible():
            self.wanted.emit()
        elif (survey := self._document.survey) and (variable := self._page.variable) and not variable.formula:
            self._rearrange(moved(survey, variable.name, step), "Move Variable")

    def _rearrange(self, survey: Survey, name: str) -> None:
        try:
            self._document.rearrange(survey, name)
        except InputError as error:
            self._remark(str(error), "error")
