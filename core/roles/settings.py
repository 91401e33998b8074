"""The settings that give a survey's columns their roles. Each is worked out from the survey when it is left blank."""

from collections.abc import Mapping

from core.dataformat import DataFormat, Field, Shape
from core.links.joining import JOIN_BY
from core.notation.dates import ORDERS
from core.notation.formats import listed
from core.notation.numbers import Range
from core.options import NONE, NumberOption, Option, TextOption
from core.problems import InputError, quoted
from core.reading.settings import AUTOMATIC, READING_OPTIONS, choice

LAYOUT = "layout"
LABEL = "_label"  # after a column's name, the setting that renames it
SCALE = "_scale"  # after a column's name, the setting that gives its unit

MISSING = TextOption("missing", "Missing codes", "Values that stand for no answer. Their rows are left out.", "98, 99")
KEEP = TextOption(
    "keep", "Only rows where", "Conditions that a row must meet, with =, !=, <, <=, > or >=.", "event=1, parity>0"
)
BLANKS = choice(
    "blanks", "Blank cells are", "A skipped question may leave a blank for 0.", {"missing": "Missing", "zero": "Zero"}
)
LABELS = choice(
    "labels", "Value labels", "Whether a label such as “8 or more” stands for its code.", {"ignore": "Use the codes"}
)
PERCENT = choice(
    "percent", "Shares are", "How shares and rates are written.", {"false": "Fractions: 0.07", "true": "Percentages: 7"}
)
DATE_ORDER = choice("date_order", "Date order", "Settles dates such as 03/04/2019.", ORDERS)
DATE_NUMBERS = choice(
    "date_numbers",
    "Dates such as 2005 are",
    "A century-month code in Nepal's calendar can look like a year.",
    {"cmc": "Century-month codes", "years": "Years"},
)
JOIN = TextOption(
    "join", "Second file", "A file with several rows for each of this one's, such as MICS's births.", "bh.sav"
)


def role_options(data: DataFormat, shape: Shape | None = None) -> dict[str, Option]:
    """The settings of one shape, or of them all."""
    layout = choice(LAYOUT, "Layout", "How the file is laid out.", {each.name: each.label for each in data.shapes})
    shapes = data.shapes if shape is None else (shape,)
    columns = [_column_option(field) for each in reversed(shapes) for field in each.fields]
    words = [
        TextOption(
            column.name + LABEL,
            f"Word for {column.label.lower()}",
            f"If the table is not about {column.label.lower()}, the plural that the results should use instead.",
        )
        for column in data.layouts[0].columns
        if column.renamable and column.range  # a list has its own names for anything but what is counted
    ]
    own = [option for each in shapes for option in (*each.options, *_cell_options(each))]
    return {option.name: option for option in (layout, *columns, KEEP, MISSING, *own, *words)}


def import_options(data: DataFormat) -> dict[str, Option]:
    """Every setting that a file for this analysis can take."""
    return role_options(data) | {option.name: option for option in (*READING_OPTIONS, JOIN, JOIN_BY)}


def given_settings(settings: Mapping[str, str]) -> dict[str, str]:
    return {name: text.strip() for name, text in settings.items() if text.strip() not in ("", AUTOMATIC)}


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
        settings[name] = "" if value is None else str(value)
    return given_settings(settings)


def conditions_among(settings: Mapping[str, str], *shapes: Shape) -> dict[str, str]:
    """The settings that hold a condition: the filter, and the roles of that kind in these shapes."""
    texts = {KEEP.name: settings.get(KEEP.name, "")}
    for role in (role for shape in shapes for role in shape.fields if role.is_condition):
        if (text := settings.get(role.setting, NONE)).lower() != NONE:
            texts[role.setting] = text
    return {name: text for name, text in texts.items() if text.strip()}


def takes_unit(shape: Shape, field: Field) -> bool:
    """A published table's amounts may be in thousands or per cent. Its classes, and a list's cells, never are."""
    return not shape.is_list and field is not shape.fields[0] and field.column.range is not None and not field.summed


def _column_option(field: Field) -> Option:
    how = "Names, or a pattern such as birth_*" if field.many else "The column's name, letter or number"
    if field.is_condition:
        how = "Give a condition, or none" if field.optional else "Give a condition"
    if field.nests:
        how = "Give their names, with commas between them"
    if field.takes_number:
        how = "The column's name, or one number for every stratum"
    parts = ", or month+year for two columns" if field.dated and not field.many else ""
    return TextOption(field.setting, field.column.label, f"{field.column.help} {how}{parts}.")


def _cell_options(shape: Shape) -> list[Option]:
    ranges = [field.column.range for field in shape.fields if field.column.range and not field.optional]
    scales = [
        NumberOption(
            field.column.name + SCALE,
            f"Multiply {field.column.label.lower()} by",
            "The column's unit: 1000 for thousands, 0.001 for a rate per thousand, or 1 for none.",
            Range(least=0, above_least=True, most=1e12),
        )
        for field in shape.fields
        if takes_unit(shape, field)
    ]
    options: list[Option] = []
    if shape.is_list and any(0 in allowed for allowed in ranges):
        options.append(BLANKS)
    if ranges:
        options.append(LABELS)
    if any(allowed.share for allowed in ranges):
        options.append(PERCENT)
    if any(field.dated for field in shape.fields):
        options += [DATE_ORDER, DATE_NUMBERS]
    return [*options, *scales]
