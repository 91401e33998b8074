"""The cells of a text file or a sheet, as text, a block of rows at a time so that their number does not matter."""

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from core.notation.numbers import readings, written
from core.problems import InputError
from core.survey.variable import Codes, code_type

HEAD_ROWS = 1000
MOST_COLUMNS = 40_000
MOST_CELLS = 10**9  # that are loaded
MOST_DIGITS = 15  # that a number holds exactly

Row = Sequence[str]
Place = tuple[int, int]
"""A row and a column, from 0."""


class ColumnTexts(NamedTuple):
    """A stretch of one column."""

    texts: NDArray[Any]  # in UTF-8, as fixed-width bytes or as objects. They may repeat
    codes: Codes  # each row's place in `texts`


class Block(Protocol):
    """A run of rows."""

    @property
    def share(self) -> float:
        """Of the source, up to this run's end."""

    def __len__(self) -> int: ...

    def row(self, at: int) -> Row: ...

    def column(self, at: int) -> ColumnTexts: ...

    def doubtful(self, header: Row) -> Iterable[int]:
        """The rows that may be something other than data, in order."""


@dataclass(frozen=True)
class RowBlock:
    rows: Sequence[Row]
    share: float = 1

    def __len__(self) -> int:
        return len(self.rows)

    def row(self, at: int) -> Row:
        return self.rows[at]

    def column(self, at: int) -> ColumnTexts:
        places: dict[str, int] = {}
        codes = [places.setdefault(row[at] if at < len(row) else "", len(places)) for row in self.rows]
        texts = np.array([text.encode(errors="replace") for text in places], dtype=object)
        return ColumnTexts(texts, np.array(codes, code_type(len(places))))

    def doubtful(self, header: Row) -> Iterable[int]:
        return range(len(self.rows))


@dataclass(frozen=True, kw_only=True)
class Grid:
    head: Sequence[Row]  # the first rows, from which the table's place is worked out
    rest: Callable[[], Iterator[Block]] | None = None  # the others, if there are any
    separator: str = ""  # of a text file. A sheet has none, and its dates and percentages are in no doubt
    aligned: bool = False  # spaces part the cells, but each keeps to its column
    hidden: Collection[int] = ()  # rows, counted from 0
    errors: Collection[Place] = ()  # cells such as #DIV/0!, which are blank here
    merged: Collection[Place] = ()  # for each merged cell, the first that it was repeated into
    guessed_encoding: str = ""
    period: int = 0  # if the rows go through the file's columns several times, how many those are

    def blocks(self) -> Iterator[Block]:
        yield RowBlock(self.head, 0 if self.rest else 1)
        if self.rest:
            yield from self.rest()

    def rows(self) -> Iterator[Row]:
        return (block.row(at) for block in self.blocks() for at in range(len(block)))


def check_columns(columns: int) -> None:
    if columns > MOST_COLUMNS:
        raise InputError(
            f"The table has {columns:,} columns, more than the limit of {MOST_COLUMNS:,}. "
            "Save a copy with only the columns that you need."
        )


def check_cells(rows: int, columns: int) -> None:
    if rows * columns > MOST_CELLS:
        raise InputError(
            f"{columns:,} columns of this file come to more than the limit of {MOST_CELLS:,} cells. Choose fewer."
        )


def cell(row: Row, at: int) -> str:
    return row[at].strip() if at < len(row) else ""


def filled(row: Row) -> dict[int, str]:
    """The cells that are not blank, by place."""
    return {at: text for at, each in enumerate(row) if (text := each.strip(" \t\r\n\xa0\x1a\0\ufeff"))}


def number_text(value: float) -> str:
    """A number as text that can be read in only one way, and a long identifier with all its digits."""
    if value.is_integer() and abs(value) < 1e21:
        return str(int(value))
    digits, e, power = written(value).partition("e")
    if digits[-4:-3] == "." and len(readings(digits)) == 2:
        digits += "0"
    return digits + e + power
