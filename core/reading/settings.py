"""The settings that say how to read a file. Each is worked out from the file when it is left blank."""

from collections.abc import Mapping

from core.notation.numbers import DecimalMark, Range
from core.options import ChoiceOption, NumberOption, Option, TextOption

AUTOMATIC = "automatic"
SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "spaces": " ", "none": "\x1f"}
DECIMAL_MARKS: dict[str, DecimalMark] = {"point": ".", "comma": ","}


def choice(name: str, label: str, help: str, choices: Mapping[str, str]) -> ChoiceOption:
    return ChoiceOption(name, label, help, {AUTOMATIC: "Automatic", **choices})


READING_OPTIONS: tuple[Option, ...] = (
    TextOption("sheet", "Sheet", "The name or number of a workbook's sheet."),
    choice("direction", "Table runs", "Whether the values run down or across.", {"down": "Down", "across": "Across"}),
    NumberOption(
        "header_row", "Header row", "The row of column names, or 0 for none.", Range(least=0, most=999, whole=True)
    ),
    choice(
        "decimal", "Decimal mark", "Settles numbers such as 1,250.", {"point": "Point: 1.25", "comma": "Comma: 1,25"}
    ),
    choice(
        "separator", "Separator", "What parts a text file's cells.", {name: name.capitalize() for name in SEPARATORS}
    ),
    TextOption("encoding", "Encoding", "A file's character set, if names come out garbled.", "cp1251"),
)


def reading_settings(given: Mapping[str, str]) -> dict[str, str]:
    """Those of the settings that are for reading, and not automatic. Raises InputError for a wrong one."""
    settings = {}
    for option in READING_OPTIONS:
        try:
            value = option.parse(text) if (text := given.get(option.name, "").strip()) else None
        except ValueError as error:
            raise option.error(str(error)) from None
        if value not in (None, AUTOMATIC):
            settings[option.name] = str(value)
    return settings
