"""One kind of field for each kind of option. All of them deal in the option's text."""

import contextlib
from functools import partial

from PySide6.QtCore import QObject, Qt, Signal
from PySide6.QtWidgets import QCheckBox, QMenu, QPushButton, QSizePolicy, QWidget

from core.columns import Column
from core.notation.numbers import Range
from core.options import NONE, ChoiceOption, ChoicesOption, FlagOption, NumberOption, Option, TextOption
from core.tables.paste import settled
from ui.kit.numbers import system_decimal_mark
from ui.kit.widgets import ComboBox, LineEdit, action, literal, live_menu, restyle

_ARROW_WIDTH = 36  # with the margins of a list's box
_PERCENTAGES = Column("", "", "", Range(least=-100, most=100))


class OptionField(QObject):
    edited = Signal(str)
    widget: QWidget

    @property
    def spell(self) -> object:
        """Shared by the edits that should undo as one."""
        return self.widget.spell if isinstance(self.widget, LineEdit) else None

    def show_text(self, text: str | None) -> None:
        """None is an option that has not been set."""
        raise NotImplementedError

    def mark(self, wrong: bool) -> None:
        restyle(self.widget, "wrong", wrong)


class TextField(OptionField):
    widget: LineEdit

    def __init__(self, option: NumberOption | TextOption) -> None:
        super().__init__()
        self._default = option.default_text
        self._as_column = Column(option.name, "", "", option.range if isinstance(option, NumberOption) else None)
        self.widget = LineEdit()
        if isinstance(option, NumberOption):
            self.widget.setAlignment(Qt.AlignmentFlag.AlignRight)
            self.widget.setPlaceholderText(option.default_text or option.blank)
        else:
            self.widget.setPlaceholderText(option.example and f"such as {option.example}")
        self.widget.textEdited.connect(lambda: self.edited.emit(self._meant()))
        self.widget.editingFinished.connect(lambda: self.widget.show_text(self._shown(self._meant())))

    def show_text(self, text: str | None) -> None:
        text = self._default if text is None else text
        if text != self._meant():
            self.widget.show_text(self._shown(text))

    def _shown(self, text: str) -> str:
        return text

    def _meant(self) -> str:
        return settled(self.widget.text(), self._as_column, system_decimal_mark())


class PercentField(TextField):
    """Holds the bare percentage, so that 5 means 5% and 1 means 1%. The sign stands beside it, with the unit."""

    def __init__(self, option: NumberOption) -> None:
        super().__init__(option)
        self._option = option
        self.widget.setPlaceholderText(option.in_field(option.default_text) or option.blank)

    def _shown(self, text: str) -> str:
        return self._option.in_field(text)

    def _meant(self) -> str:
        return self._option.from_field(settled(self.widget.text(), _PERCENTAGES, system_decimal_mark()))


class FlagField(OptionField):
    widget: QCheckBox

    def __init__(self, option: FlagOption) -> None:
        super().__init__()
        self._option = option
        self.widget = QCheckBox(literal(option.label))
        self.widget.clicked.connect(lambda on: self.edited.emit(str(on).lower()))

    def show_text(self, text: str | None) -> None:
        with contextlib.suppress(ValueError):
            self.widget.setChecked(self._option.parse(text or ""))


class ChoiceField(OptionField):
    widget: ComboBox

    def __init__(self, option: ChoiceOption) -> None:
        super().__init__()
        self.choices = dict(option.choices)
        self.widget = ComboBox()
        self.widget.setMinimumWidth(self.widget.fontMetrics().horizontalAdvance(option.show("")) + _ARROW_WIDTH)
        self.widget.activated.connect(lambda at: self.edited.emit(self.widget.itemData(at)))

    def show_text(self, text: str | None) -> None:
        self.widget.offer(self.choices, text or "")


class ChoicesField(OptionField):
    widget: QPushButton

    def __init__(self, option: ChoicesOption) -> None:
        super().__init__()
        self._option = option
        self._chosen: tuple[str, ...] | None = None
        self.widget = QPushButton()
        self.widget.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self.widget.setMenu(live_menu(self.widget, option.label, self._list))

    def show_text(self, text: str | None) -> None:
        with contextlib.suppress(ValueError):
            self._chosen = self._option.parse(text or "")
        count = f"{len(self._chosen or ())} of {len(self._option.choices)}"
        self.widget.setText(self._option.blank.capitalize() if self._chosen is None else count)

    def _list(self, menu: QMenu) -> None:
        everything = tuple(self._option.choices) if self._option.blank == "all" else ()
        chosen = everything if self._chosen is None else self._chosen
        menu.addAction(action(menu, self._option.blank.capitalize(), partial(self.edited.emit, "")))
        menu.addSeparator()
        for name, text in self._option.choices.items():
            toggled = ",".join(sorted(set(chosen) ^ {name})) or NONE
            entry = action(menu, literal(text), partial(self.edited.emit, toggled))
            entry.setCheckable(True)
            entry.setChecked(name in chosen)
            menu.addAction(entry)


def field_for(option: Option) -> OptionField:
    match option:
        case NumberOption(as_percent=True):
            return PercentField(option)
        case NumberOption() | TextOption():
            return TextField(option)
        case FlagOption():
            return FlagField(option)
        case ChoiceOption():
            return ChoiceField(option)
        case ChoicesOption():
            return ChoicesField(option)
    raise TypeError(f"No field shows a {type(option).__name__}.")
