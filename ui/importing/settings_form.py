"""The import settings, with what was worked out from the file shown as each one's automatic choice."""

from PySide6.QtCore import Signal

from core.dataformat import DataFormat, Shape
from core.options import ChoiceOption
from core.reading.sheet import Sheet
from core.roles.settings import AUTOMATIC, MORE, SHEET, import_options
from core.tables.reader import Reading
from ui.form.fields import ChoiceField
from ui.form.form import Form

_LAYOUT = "layout"


class SettingsForm(Form):
    changed = Signal()

    def __init__(self, data: DataFormat) -> None:
        self._data = data
        self._columns = {field.setting for shape in data.shapes for field in shape.fields}
        self._declared = import_options(data)
        options = [
            ChoiceOption(name, option.label, option.help, {AUTOMATIC: "Automatic"})
            if name == SHEET.name or name in self._columns
            else option
            for name, option in self._declared.items()
        ]
        super().__init__([option for option in options if option not in MORE], MORE, wide_fields=True)
        self.settings: dict[str, str] = {}
        self.touched = False
        self._shape = data.shapes[0]
        self._has_sheets = False
        self.edited.connect(self._set)
        self._refresh()

    def show_sheet(self, sheet: Sheet) -> None:
        self._has_sheets = len(sheet.names) > 1
        self._offer(SHEET.name, "" if sheet.rivals else sheet.name, {name: name for name in sheet.names})
        self._refresh()

    def show_reading(self, reading: Reading) -> None:
        grid, found = reading.grid, reading.match
        self._shape = found.shape
        self._offer(_LAYOUT, found.shape.label, {shape.name: shape.label for shape in self._data.shapes})
        labels = dict(enumerate(grid.sheet.column_labels))
        names = {
            grid.name(at): f"{header}: {labels[at]}" if labels.get(at) else header or f"Column {grid.name(at)}"
            for at, header in enumerate(grid.headers)
        }
        for field in found.shape.fields:
            at = found.columns.get(field.setting)
            self.relabel(field.setting, field.column.label)
            self._offer(field.setting, "" if at is None else names[grid.name(at)], names, field.optional)
        self._refresh()

    def _offer(self, name: str, worked_out: str, choices: dict[str, str], optional: bool = False) -> None:
        if optional or name in self.settings:
            automatic = "None" if optional else "Automatic"
        else:
            automatic = worked_out or "Choose…"
            choices = {key: text for key, text in choices.items() if text != worked_out}
        chooser = self.field(name)
        assert isinstance(chooser, ChoiceField)
        chooser.choices = {AUTOMATIC: automatic} | choices

    def _set(self, name: str, text: str) -> None:
        settings = {**self.settings, name: text}
        if name in (SHEET.name, "direction"):  # its columns are other columns
            settings = {key: value for key, value in settings.items() if key not in self._columns}
        for shape in self._data.shapes:
            if name == _LAYOUT and text == shape.name:
                settings = {key: value for key, value in settings.items() if key not in self._foreign_to(shape)}
        self.settings = {key: value for key, value in settings.items() if value not in ("", AUTOMATIC)}
        self.touched = True
        self.changed.emit()

    def _foreign_to(self, shape: Shape) -> set[str]:
        """The settings that only other layouts take."""
        return set().union(*map(_settings_of, self._data.shapes)) - _settings_of(shape)

    def _refresh(self) -> None:
        hidden = self._foreign_to(self._shape)
        hidden |= {SHEET.name} if not self._has_sheets else set()
        hidden |= {_LAYOUT} if len(self._data.shapes) == 1 else set()
        self.offer_only(self._declared.keys() - hidden)
        self.show_texts(self.settings)


def _settings_of(shape: Shape) -> set[str]:
    return {field.setting for field in shape.fields} | {option.name for option in shape.options}
