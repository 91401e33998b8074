"""Checking a table's Total rows against the rows above them."""

import math
from collections.abc import Iterator, Sequence
from typing import Any

from core.dataformat import Field
from core.notation.numbers import readings
from core.notation.words import is_missing, is_total
from core.problems import quoted
from core.result import Note


class Totals:
    def __init__(self, fields: Sequence[Field], *, tallied: bool) -> None:
        self._fields, self._tallied = fields, tallied
        self.sums = [0.0] * len(fields)
        self._stated: list[tuple[int, Sequence[str], list[float]]] = []  # row, cells, and the sums down to it

    def add(self, values: Sequence[Any], times: int) -> None:
        for index, value in enumerate(values):
            if isinstance(value, float):
                self.sums[index] += value * times

    def state(self, number: int, cells: Sequence[str]) -> None:
        self._stated.append((number, cells, list(self.sums)))

    @property
    def just_stated(self) -> bool:
        """Whether nothing has been added since the last Total row."""
        return bool(self._stated) and self._stated[-1][2] == self.sums

    def mismatches(self, counts: Sequence[int], *, name_rows: bool) -> Iterator[Note]:
        """`counts` are the numbers of rows that a list's total might give instead of a sum."""
        before = [0.0] * len(self._fields)
        for number, cells, sums in self._stated:
            for index, (field, cell) in enumerate(zip(self._fields, cells, strict=False)):
                listed = self._tallied and not index and field.column.range is not None
                if not (field.column.totalled or listed) or is_missing(cell) or is_total(cell):
                    continue
                sensible = [self.sums[index], sums[index], sums[index] - before[index], *counts]
                if not any(math.isclose(one, other) for one in readings(cell).values() for other in sensible):
                    text = (
                        f"The total{f' in row {number}' * name_rows} is {quoted(cell)}, but {field.column.label} adds "
                        f"up to {self.sums[index]:,.15g}. Look for a mistyped or lost row."
                    )
                    yield Note("warning", "total_mismatch", text)
            before = sums
