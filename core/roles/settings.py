"""The settings that say how to read a file. Each is worked out from the file when it is left blank."""

from collections.abc import Mapping

from core.dataformat import DataFormat
from core.formats import listed
from core.notation.numbers import Range
from core.options import ChoiceOption, NumberOption, Option, TextOption
from core.problems import InputError, quoted
from core.reading.separator import SEPARATORS

AUTOMATIC = "automatic"
LABEL = "_label"  # after a column's name, the setting that renames it


def choice(name: str, label: str, help: str, choices: Mapping[str, str]) -> ChoiceOption:
    return ChoiceOption(name, label, help, {AUTOMATIC: "Automatic", **choices})


SHEET = TextOption("sheet", "Sheet", "The name or number of a workbook's sheet.")
MISSING = TextOption("missing", "Missing codes", "Values that stand for no answer. Their rows are left out.", "98, 99")
KEEP = TextOption(
    "keep", "Keep only rows where", "Conditions that a row must meet, with =, !=, <, <=, > or >=.", "event=1, parity>0"
)
MORE = (
    choice("direction", "Table runs", "Whether the values run down or across.", {"down": "Down", "across": "Across"}),
    NumberOption(
        "header_row", "Header row", "The row of column names, or 0 for none.", Range(least=0, most=999, whole=True)
    ),
    choice(
        "decimal", "Decimal mark", "Settles numbers such as 1,250.", {"point": "Point: 1.25", "comma": "Comma: 1,25"}
    ),
    choice(
        "percent",
        "Shares are",
        "How shares and rates are written.",
        {"false": "Fractions: 0.07", "true": "Percentages: 7"},
    ),
    choice(
        "separator", "Separator", "What parts a text file's cells.", {name: name.capitalize() for name in SEPARATORS}
    ),
    TextOption("encoding", "Encoding", "A file's character set, if names come out garbled.", "cp1251"),
)


def import_options(data: DataFormat) -> dict[str, Option]:
    """Every setting that a file for this analysis can take."""
    layout = choice("layout", "Layout", "How the file is laid out.", {shape.name: shape.label for shape in data.shapes})
    columns = [
        TextOption(
            field.setting, field.column.label, f"The name, letter or number of the column for {field.column.label}."
        )
        for shape in data.shapes
        for field in shape.fields
    ]
    own = [option for shape in data.shapes for option in shape.options]
    words = [
        TextOption(
            column.name + LABEL,
            f"Word for {column.label.lower()}",
            f"If the table is not about {column.label.lower()}, the plural that the results should use instead.",
        )
        for column in data.layouts[0].columns
        if column.renamable
    ]
    return {option.name: option for option in (SHEET, layout, *columns, *own, MISSING, KEEP, *words, *MORE)}


def checked_settings(data: DataFormat, given: Mapping[str, object]) -> dict[str, str]:
    """The settings that are not automatic, as text. Raises InputError for a wrong one."""
    declared = import_options(data)
    settings = {}
    for name, text in given.items():
        if name not in declared:
            raise InputError(f"There is no import setting {quoted(name)}. Choose from {listed(list(declared), 'or')}.")
        try:
            value = declared[name].parse(str(text).strip())
        except ValueError as error:
            raise declared[name].error(str(error)) from None
        if value not in (None, "", AUTOMATIC):
            settings[name] = str(value)
    return settings
