"""Double entry: where two typings of one table differ, and the table once those cells are settled."""

from collections.abc import Hashable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher
from itertools import zip_longest

from core.columns import Column, Layout
from core.notation.numbers import AtLeast
from core.notation.table import Table

_Pair = tuple[int | None, int | None]
"""A row of the first entry and the same row of the second. None is a row that was skipped."""


@dataclass(frozen=True)
class CellDifference:
    pair: int
    row: int | None  # in the first entry
    column: Column
    first: str
    second: str


class DoubleEntry:
    """Rows are lined up first, so that one skipped row does not make every later cell differ."""

    def __init__(self, first: Table, second: Table, layout: Layout) -> None:
        self._first, self._second, self._layout = first, second, layout
        self._pairs = list(_lined_up(_meanings(first, layout), _meanings(second, layout), len(layout.columns)))

    @property
    def cells(self) -> int:
        """How many are compared."""
        return len(self._pairs) * len(self._layout.columns)

    def differences(self) -> list[CellDifference]:
        cells = (
            CellDifference(
                pair, one, column, _text(self._first, one, column.name), _text(self._second, two, column.name)
            )
            for pair, (one, two) in enumerate(self._pairs)
            for column in self._layout.columns
        )
        return [cell for cell in cells if _meaning(cell.first, cell.column) != _meaning(cell.second, cell.column)]

    def settled(self, answers: Mapping[CellDifference, str]) -> Table:
        """The first entry with the answers written in, and without the rows that they leave blank."""
        written = {(difference.pair, difference.column.name): text for difference, text in answers.items()}
        names = list(dict.fromkeys(self._first.columns + self._layout.names))
        rows = (
            [written.get((pair, name), _text(self._first, one, name)) for name in names]
            for pair, (one, _) in enumerate(self._pairs)
        )
        return Table.of(names, filter(any, rows))


def _text(table: Table, row: int | None, column: str) -> str:
    return "" if row is None else table.cell(row, column).strip()


def _meaning(text: str, column: Column) -> Hashable:
    """What a cell says, so that 0,5 agrees with .50, but 8 does not agree with 8+."""
    try:
        value = column.parse(text)
    except ValueError:
        return text
    return value, isinstance(value, AtLeast)


def _meanings(table: Table, layout: Layout) -> dict[int, tuple[Hashable, ...]]:
    return {
        row: tuple(_meaning(_text(table, row, column.name), column) for column in layout.columns)
        for row in range(len(table.rows))
        if any(_text(table, row, name) for name in layout.names)
    }


def _lined_up(
    first: Mapping[int, Sequence[Hashable]], second: Mapping[int, Sequence[Hashable]], cells: int
) -> Iterator[_Pair]:
    """Match rows on their leading cells, and those left between the matches on fewer."""
    ones, twos = list(first), list(second)
    a, b = ([meaning[:cells] for meaning in entry.values()] for entry in (first, second))
    for kind, start, end, other_start, other_end in SequenceMatcher(a=a, b=b, autojunk=False).get_opcodes():
        left, right = ones[start:end], twos[other_start:other_end]
        if kind == "replace" and len(left) != len(right) and cells > 1:
            yield from _lined_up({row: first[row] for row in left}, {row: second[row] for row in right}, cells - 1)
        else:
            yield from zip_longest(left, right)
