"""What parts the cells of a text table."""

import re
from collections.abc import Sequence
from itertools import pairwise

from core.notation.numbers import is_number, readings
from core.notation.values import is_value
from core.notation.words import is_missing
from core.reading.aligned import split_on_spaces
from core.reading.grid import Row
from core.reading.settings import SEPARATORS

_DECLARED = re.compile(r'"?sep ?= ?([,;|\t])"?\s*')
_PRINTED_ROW = re.compile(r"\|[^|]*\w  +[\w.]|^\d+\. \|")  # as Stata prints: bars, but spaces between most cells
_LOOK_LINES = 300
_LOOK_CHARACTERS = 2000


def detect_separator(lines: Sequence[str]) -> str:
    if lines and (declared := _DECLARED.fullmatch(lines[0])):
        return declared[1]
    filled = [line[:_LOOK_CHARACTERS].strip(" \n") for line in lines if line.strip()][:_LOOK_LINES]
    bare = [re.sub(r'"([^"]*)"', lambda cell: "-1" if is_value(cell[1]) else "x", line) for line in filled]
    # Titles and footnotes say nothing about the separator, so look at the lines that hold values.
    data = [line for line in bare if _holds_value(line)] or bare
    if not data:
        return SEPARATORS["none"]
    for mark in "\t;|":
        if sum(mark in line for line in data) * 2 >= len(data):
            printed = sum(bool(_PRINTED_ROW.search(line)) for line in data) * 2 >= len(data)
            return " " if mark == "|" and (printed or any(line.startswith("+--") for line in bare)) else mark
    above = bare[: bare.index(data[0])]
    headed_with_commas = bool(above) and "," in above[-1]
    if not headed_with_commas and _one_number_each(data, headed=bool(above)):
        return SEPARATORS["none"]
    # An identifier may have spaces in it, so a header with the rows' own number of commas settles the matter.
    if headed_with_commas and sum(line.count(",") == above[-1].count(",") for line in data) * 2 > len(data):
        return ","
    if sum("," in line and not _spaced_numbers(line) for line in data) * 2 >= len(data):
        return ","
    if sum(map(_spaced_numbers, data)) * 2 > len(data) or _names_and_numbers(data, above):
        return " "
    return "," if headed_with_commas and not any("," in line for line in data) else SEPARATORS["none"]


def _one_number_each(data: Sequence[str], *, headed: bool) -> bool:
    """Whether the comma in a line such as 2,19 is part of a number."""
    if not all(" " not in line and readings(line) for line in data):
        return False
    if not all("," in line for line in data):
        return True
    starts = [line.partition(",")[0] for line in data]
    counting = all(map(str.isdecimal, starts)) and all(int(a) + 1 == int(b) for a, b in pairwise(starts))
    return headed and not (counting and len(starts) > 2)  # classes under a title


def _holds_value(line: str) -> bool:
    return any(map(is_value, re.split(r"[\t;|,]", line))) or _spaced_numbers(line)


def _spaced_numbers(line: str) -> bool:
    cells = split_on_spaces(line)
    if ", " in line or any(cell.count(",") > 2 for cell in cells):
        return False
    if any("," in cell and not is_number(cell) for cell in cells):
        return False
    # A date is all that a birth history need have in figures.
    return sum(map(is_number, cells)) >= 2 or (len(cells) > 1 and "," not in line and _ends_in_date(line, cells))


def _ends_in_date(line: str, cells: Row) -> bool:
    return is_value(cells[-1]) and not is_number(cells[-1]) and not is_value(line)


def _names_and_numbers(data: Sequence[str], above: Sequence[str]) -> bool:
    """Whether the lines are such as "Rampur 5", with one number among words."""
    rows = [split_on_spaces(line) for line in data if not is_value(line)]
    numbered = sum(len(row) > 1 and any(is_number(cell) or is_missing(cell) for cell in row) for row in rows)
    return numbered > 1 and numbered * 3 >= 2 * (len(data) + len(above))
