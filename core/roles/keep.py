"""Conditions on rows, such as "event=1, parity>0"."""

import operator
import re
from collections.abc import Callable, Mapping
from functools import lru_cache
from typing import Any

from core.notation.numbers import readings
from core.notation.words import is_missing
from core.problems import question, quoted
from core.reading.structure import Grid

_TESTS: dict[str, Callable[[Any, Any], bool]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "<>": operator.ne,
    "==": operator.eq,
    "≤": operator.le,
    "≥": operator.ge,
    "≠": operator.ne,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
}
_CONDITION = re.compile(f"(.+?)({'|'.join(_TESTS)})(.+)")
# A comma or "and" parts two conditions only when another comparison follows it.
_BETWEEN = re.compile(r"(?:[,;&]|\sand\s)(?=[^,;&]*[=<>≤≥≠])", re.IGNORECASE)


def conditions(text: str, grid: Grid) -> list[tuple[int, Callable[[str], bool]]]:
    """Each condition's column, and its test of a cell there."""
    found = []
    for part in filter(str.strip, _BETWEEN.split(text)):
        parsed = _CONDITION.fullmatch(part.strip())
        if parsed is None:
            raise question("keep", f"{quoted(part)} is not a condition. Write, for example, event=1, parity>0.")
        name, sign, wanted = (piece.strip() for piece in parsed.groups())
        column = grid.find(name, "keep")
        found.append((column, _test(_TESTS[sign], wanted.strip("\"'"), grid.sheet.value_labels.get(column, {}))))
    return found


def _test(compare: Callable[[Any, Any], bool], wanted: str, labels: Mapping[str, str]) -> Callable[[str], bool]:
    number = _number(wanted)

    @lru_cache(maxsize=4096)
    def test(cell: str) -> bool:
        cell = cell.strip()
        if is_missing(cell):
            return False
        if number is None:
            return compare(labels.get(cell, cell).casefold(), wanted.casefold())
        value = _number(cell)
        return compare is operator.ne if value is None else compare(value, number)

    return test


def _number(text: str) -> float | None:
    return next(iter(readings(text).values()), None)
