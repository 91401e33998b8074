"""Telling a row that adds others up from one in which "Total" is an answer, a name or a series."""

import math
import re
from collections.abc import Sequence
from itertools import pairwise

from core.notation.numbers import is_number, readings
from core.notation.values import is_value
from core.notation.words import is_missing, is_total, words
from core.reading.grid import Row, cell

_LABEL_CELLS = 4  # a total is named in one of a row's first cells
_LABEL_WORDS = 4
_ALL = re.compile(r"all(?: \w+)?|overall|n|σ|∑|.* total")
_PLAINLY_TOTAL = re.compile(r"(?:grand |sub ?)?totals?\b.*|.* (?:sub ?)?total")
_ALSO_NAMES = ("suma", "jumla")


class Totals:
    """`rows` are the table's first, and `numeric` its columns of numbers."""

    def __init__(self, rows: Sequence[Row], numeric: frozenset[int]) -> None:
        self._numeric = numeric
        self._key = min(numeric, default=0)  # the classes, years or serial numbers, if other numbers follow
        rows = [row for row in rows if any(map(is_value, row))]
        mentioned = {at for row in rows for at, text in enumerate(row) if "otal" in text.lower()}
        self._categories = {at for at in mentioned if self._is_category(rows, at)}

    def __contains__(self, cells: dict[int, str]) -> bool:
        """Takes a row's filled cells."""
        lacks_key = len(self._numeric) > 1 and self._key not in cells
        for order, (at, text) in zip(range(_LABEL_CELLS), cells.items(), strict=False):
            if text.isdecimal() or at in self._categories:
                continue
            said, first = words(text), not order
            length = len(said.split())
            if at in self._numeric or (first and lacks_key):
                found = is_total(text) or (first and _ALL.fullmatch(said))
            elif _PLAINLY_TOTAL.fullmatch(said):
                found = length <= (_LABEL_WORDS if first or lacks_key else 1)
            else:
                found = first and length == 1 and is_total(text) and said not in _ALSO_NAMES
            if found:
                return length <= 2 or any(map(is_value, cells.values()))
        return False

    def _is_category(self, rows: Sequence[Row], at: int) -> bool:
        """Whether Total is one of the column's answers, as it is beside Rural and Urban, with rows of its own."""
        totals = [place for place, row in enumerate(rows) if "otal" in cell(row, at).lower()]
        if at == self._key or (at in self._numeric and any(is_number(cell(row, at)) for row in rows)):
            return False
        runs = [rows[before + 1 : place] for before, place in pairwise([-1, *totals])]
        adding_up = sum(self._adds_up(rows[place], run) for place, run in zip(totals, runs, strict=True))
        are_sums = 2 * adding_up >= len(totals)
        # A total has no class or year. But a series may lack its first indicator in some years.
        lacking = [is_missing(cell(rows[place], self._key)) for place in totals]
        if all(lacking) or (are_sums and any(lacking[:-1])):
            return False
        keys = {cell(row, self._key) for row in rows if "otal" not in cell(row, at).lower()}
        shared = len(self._numeric) > 1 and sum(cell(rows[x], self._key) in keys for x in totals) * 2 > len(totals)
        if len(totals) == 1 and totals[0] + 1 < len(rows):
            return (shared and not cell(rows[totals[0] + 1], at)) or (at > self._key and totals[0] > 0)
        labels = [{cell(row, at) for row in run} for run in runs]
        recurring = len(labels) > 1 and bool(labels[0] & labels[1])
        if are_sums:
            return shared and recurring
        return len(totals) > 1 and (shared or recurring or totals[0] == 0 or at > self._key)

    def _adds_up(self, total: Row, run: Sequence[Row]) -> bool:
        def number(row: Row, at: int) -> float:
            return max(readings(cell(row, at)).values(), default=0)

        sums = ((number(total, at), sum(number(row, at) for row in run)) for at in self._numeric)
        return len(run) > 1 and any(stated > 0 and math.isclose(stated, added) for stated, added in sums)
