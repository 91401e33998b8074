"""The fields in which variables are chosen. Like an option's field, each deals in its setting's text."""

from collections.abc import Callable, Sequence

from PySide6.QtCore import QEvent, Qt, QTimer, Signal
from PySide6.QtGui import QAction, QKeyEvent
from PySide6.QtWidgets import QLineEdit, QWidget

from core.dataformat import Field as Role
from core.formulas.computing import with_computed
from core.formulas.conditions import FormulaInputError, meeting
from core.notation.numbers import readings
from core.options import NONE
from core.roles.choosing import with_answer, with_names
from core.roles.headers import mentions
from core.roles.linked_columns import linked_variables, takes_linked
from core.roles.nesting import Nesting
from core.survey.survey import Survey
from core.survey.variable import Variable
from ui.form.fields import OptionField
from ui.kit.formula import FormulaBox
from ui.kit.widgets import ComboBox, LineEdit, action, flat_button, lay_out, offers_undo_key, row
from ui.roles.listing import Item, Popup, answer_items, described, items_of

_NOTHING, _PARTED = "(none)", "(two variables)"
COUNT_MEMBERS = "Count members who…"


class RoleField(OptionField):
    survey: Survey

    def show_variables(self, variables: Sequence[Variable], recognised: str) -> None:
        """Those that the setting stands for. `recognised` is its text if the user did not give it."""


class Dropping(ComboBox):
    """Looks like any list, and leaves it to its owner to drop one that can be searched."""

    opened = Signal(str)  # with what was typed

    def showPopup(self) -> None:
        self.opened.emit("")

    def keyPressEvent(self, event: QKeyEvent) -> None:
        typed = event.text().strip()
        if event.key() in (Qt.Key.Key_Down, Qt.Key.Key_Up):
            self.showPopup()
        elif typed and typed.isprintable():
            self.opened.emit(typed)
        else:
            super().keyPressEvent(event)


class VariableField(RoleField):
    counting_wanted = Signal()
    widget: Dropping

    def __init__(self, role: Role) -> None:
        super().__init__()
        self._role, self._given, self._chosen = role, "", ""
        self._extras = [Item(_NOTHING)] if role.optional else []
        if role.counts_members:
            self._extras.append(Item(COUNT_MEMBERS, "From a roster, which has a row for each person"))
        if role.dated:
            self._extras.append(Item(_PARTED, "Month and year stand apart"))
        self.widget = Dropping()
        self.widget.opened.connect(self._open)

    def show_text(self, text: str | None) -> None:
        self._given = "" if text in (None, NONE) else str(text)

    def show_variables(self, variables: Sequence[Variable], recognised: str) -> None:
        self._chosen = "+".join(variable.name for variable in variables)
        shown = described(variables[0], self._chosen) if variables else self._given
        self.widget.offer({"": shown or ("None" if self._role.optional else "Choose…")}, "")

    def _open(self, typed: str) -> None:
        likely_first = sorted(items_of(self.survey), key=lambda item: not mentions(item.name, self._role.column))
        popup = Popup(self.widget, items := self._extras + likely_first, self._chosen)
        if self._role.takes_number:
            popup.search.setPlaceholderText("Search names and labels, or type a number")
            popup.search.textChanged.connect(lambda text: popup.show_items(_with_number(text.strip(), items)))
        popup.search.setText(typed)
        popup.picked.connect(self._pick)

    def _pick(self, name: str) -> None:
        if name == _PARTED:
            self._ask("month", lambda month: self._ask("year", lambda year: self.edited.emit(f"{month}+{year}")))
        elif name == COUNT_MEMBERS:
            QTimer.singleShot(0, self, self.counting_wanted.emit)  # once the list has closed
        else:
            self.edited.emit(NONE if name == _NOTHING else name)

    def _ask(self, part: str, then: Callable[[str], None]) -> None:
        popup = Popup(self.widget, items_of(self.survey))
        popup.search.setPlaceholderText(f"Which variable holds the {part}?")
        popup.picked.connect(then)


def _with_number(text: str, items: list[Item]) -> list[Item]:
    is_number = readings(text) and all(item.name != text for item in items)
    return [Item(text, "This number for every stratum"), *items] if is_number else items


class AidedField(RoleField):
    """Text that can be typed, or written by choosing from a list."""

    widget: QLineEdit

    def __init__(self, help: str, box: QLineEdit) -> None:
        super().__init__()
        self.widget = box
        self.choose: QAction = action(self, help, self._open, help=help)
        self.button = flat_button("Choose…", self.choose)
        self.whole = QWidget()
        lay_out(self.whole, row(self.widget, self.button, spacing=2))
        self._spell = object()
        self.widget.textEdited.connect(self.edited)
        self.widget.editingFinished.connect(self._end_spell)

    @property
    def spell(self) -> object:
        return self._spell

    def show_text(self, text: str | None) -> None:
        if (text or "") != self.widget.text():
            self.widget.setText(text or "")
            if not self.widget.hasFocus():
                self.widget.setCursorPosition(0)

    def _end_spell(self) -> None:
        self._spell = object()

    def _write(self, text: str) -> None:
        self._end_spell()  # so that each choice is undone by itself
        self.edited.emit(text)

    def _open(self) -> None:
        raise NotImplementedError


class VariablesField(AidedField):
    """A comma list or a pattern."""

    def __init__(self, role: Role) -> None:
        super().__init__("Tick the variables in a list", LineEdit())
        self._role = role
        self._prompt = "A list, or a pattern such as birth_*"
        if not role.column.headers:  # which are the patterns that it is known by
            self._prompt = "None" if role.optional else "One or more variables"
        self._names: list[str] = []
        self._recognised = False

    def show_variables(self, variables: Sequence[Variable], recognised: str) -> None:
        self._names, self._recognised = list(dict.fromkeys(each.name for each in variables)), bool(recognised)
        self.widget.setPlaceholderText(f"Recognised: {recognised}" if recognised else self._prompt)

    def _open(self) -> None:
        offered = linked_variables(self.survey) if takes_linked(self._role) else ()
        linked = {each.name: Item(each.name, each.variable.label) for each in offered}
        popup = Popup(self.widget, [*linked.values(), *items_of(self.survey)], next(iter(self._names), ""), ticks=True)

        def tick(names: list[str]) -> None:
            if any(name in linked for name in names):  # it stands alone, so the newest tick is kept
                names = names[-1:]
            popup.show_ticked(names)
            self._write(self._text_with(names) or (NONE if self._recognised else ""))

        popup.show_ticked(self._names)
        popup.ticks_changed.connect(tick)

    def _text_with(self, names: list[str]) -> str:
        text = self.widget.text()
        return Nesting(self.survey, self._role, text).ticked(names) if self._role.nests else with_names(text, names)


class _ConditionBox(FormulaBox):
    """Like a LineEdit, it leaves undo and redo to the window."""

    def event(self, event: QEvent) -> bool:
        if offers_undo_key(event):
            return False
        return super().event(event)


class ConditionField(AidedField):
    """The filter, or a role that is a condition."""

    widget: _ConditionBox

    def __init__(self, role: Role | None = None) -> None:
        super().__init__("Choose a variable, and the answer that rows must have", _ConditionBox())
        self._opening = f"{role.column.label}, if" if role else "Only rows where"
        self._prompt = ("None" if role.optional else "A condition") if role else "All rows"

    def show_variables(self, variables: Sequence[Variable], recognised: str) -> None:
        self.widget.survey = self.survey
        self.widget.setPlaceholderText(recognised or self._prompt)

    def mark(self, wrong: bool) -> None:
        """The form gives the reason. Its place is found here, since a setting is kept without its outer spaces."""
        super().mark(wrong)
        self.widget.underlined = None
        if wrong:
            try:
                meeting(self.widget.text(), self.survey)
            except FormulaInputError as error:
                self.widget.underlined = error.span
        self.widget.update()

    def _open(self) -> None:
        Popup(self.widget, items_of(self.survey)).picked.connect(self._ask_answer)

    def _ask_answer(self, name: str) -> None:
        variable = with_computed(self.survey)[name]
        popup = Popup(self.widget, answer_items(variable))
        popup.search.setPlaceholderText(f"{self._opening} {name} is…")
        popup.picked.connect(lambda text: self._write(with_answer(self.widget.text(), self.survey, variable, text)))
