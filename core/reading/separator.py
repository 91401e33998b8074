"""What parts the cells of a text table."""

import re
from collections.abc import Sequence

from core.columns import Column
from core.notation.numbers import is_number, readings
from core.notation.values import is_value
from core.problems import question, quoted
from core.reading.sheet import Row

SEPARATORS = {"comma": ",", "semicolon": ";", "tab": "\t", "bar": "|", "spaces": " ", "none": "\x1f"}

_SPACED_CELL = re.compile(r'"([^"]*)"|(\d+ (?:or|and) \w+|[≥>]=? \d+|\S+)')
_PRINTED_ROW = re.compile(r"\d \| +[\d,.]+  +\d")  # as Stata prints a table: one bar, and then spaces
_LOOK_LINES = 300
_LOOK_CHARACTERS = 2000


def detect_separator(lines: Sequence[str], lone: Column | None) -> str:
    """`lone` is the column that the values belong to if each line holds just one."""
    filled = [line[:_LOOK_CHARACTERS].strip(" \n") for line in lines if line.strip()][:_LOOK_LINES]
    bare = [re.sub(r'"[^"]*"', "-1", line) for line in filled]
    # Titles and footnotes say nothing about the separator, so look at the lines that hold values.
    data = [line for line in bare if _holds_value(line)] or bare
    if not data:
        return SEPARATORS["none"]
    for mark in "\t;|":
        if sum(mark in line for line in data) * 2 >= len(data):
            return " " if mark == "|" and _PRINTED_ROW.search(data[0]) else mark
    above = bare[: bare.index(data[0])]
    headed_with_commas = bool(above) and "," in above[-1]
    if lone is not None and not headed_with_commas and all(_fits(line, lone) for line in data):
        if not above and all("," in line for line in data):
            text = f"A line such as {quoted(data[0])} could be one number or two. Choose the separator: comma or none."
            raise question("separator", text)
        return SEPARATORS["none"]
    if sum("," in line and not _spaced_numbers(line) for line in data) * 2 >= len(data):
        return ","
    if sum(map(_spaced_numbers, data)) * 2 > len(data):
        return " "
    return "," if headed_with_commas and not any("," in line for line in data) else SEPARATORS["none"]


def split_on_spaces(line: str) -> Row:
    line = line.replace(" | ", "   ")
    cells = [in_quotes or bare for in_quotes, bare in _SPACED_CELL.findall(line)]
    if any(map(is_value, cells)) or '"' in line or "  " not in line.strip():
        return cells
    return re.split(r"\s{2,}", line.strip())  # a header, whose names may have spaces in them


def _holds_value(line: str) -> bool:
    return any(map(is_value, re.split(r"[\t;|,]", line))) or _spaced_numbers(line)


def _spaced_numbers(line: str) -> bool:
    cells = split_on_spaces(line)
    if ", " in line or any(cell.count(",") > 2 for cell in cells):
        return False
    # A date is all that a birth history need have in figures.
    return sum(map(is_number, cells)) >= 2 or (len(cells) > 1 and "," not in line and _ends_in_date(line, cells))


def _ends_in_date(line: str, cells: Row) -> bool:
    return is_value(cells[-1]) and not is_number(cells[-1]) and not is_value(line)


def _fits(line: str, column: Column) -> bool:
    return " " not in line and any(value in column.range for value in readings(line).values() if column.range)
