"""The settings for reading a file, of which only a workbook's sheet is in view at first."""

from PySide6.QtCore import Signal

from core.options import ChoiceOption
from core.reading.opening import Opened
from core.reading.settings import AUTOMATIC, READING_OPTIONS
from ui.form.fields import ChoiceField
from ui.form.form import OptionsForm

_SHEET = "sheet"


class SettingsForm(OptionsForm):
    changed = Signal(str)  # which setting

    def __init__(self) -> None:
        sheet, *others = READING_OPTIONS
        sheets = ChoiceOption(sheet.name, sheet.label, "The sheet that holds the table.", {AUTOMATIC: "Choose…"})
        super().__init__([sheets], others, wide_fields=True)
        self.settings: dict[str, str] = {}
        self.edited.connect(self._set)
        self.offer_only([option.name for option in others])

    def show_opened(self, opened: Opened) -> None:
        chooser = self.field(_SHEET)
        assert isinstance(chooser, ChoiceField)
        chooser.choices = ({AUTOMATIC: "Choose…"} if opened.doubt else {}) | {name: name for name in opened.sheets}
        self.offer_only([name for name in opened.settings if name != _SHEET or len(opened.sheets) > 1])
        self.show_texts(self.settings | ({} if opened.doubt else {_SHEET: opened.sheet}))

    def _set(self, name: str, text: str) -> None:
        settings = {**self.settings, name: text}
        self.settings = {key: value for key, value in settings.items() if value not in ("", AUTOMATIC)}
        self.changed.emit(name)
