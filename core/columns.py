"""The columns that an analysis declares, and a table's values once they are checked against them."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.notation.numbers import DecimalMark, Range, open_class
from core.notation.table import Table
from core.problems import InputError, Problem
from core.records import Records

CellValue = float | str | None


@dataclass(frozen=True)
class Column:
    name: str
    label: str
    help: str
    range: Range | None = None  # None for a column of text
    required: bool = True
    open_class: bool = False  # takes "8+", which is read as an AtLeast
    totalled: bool = False
    renamable: bool = False  # the analysis words its results from this column's label
    headers: tuple[str, ...] = ()  # the whole headers that name this column in a file, with * for any text
    hints: tuple[str, ...] = ()  # vaguer words, such as "count", which order the choices
    foils: tuple[str, ...] = ()  # patterns of words that mark a header as something else, so that it is asked about

    def parse(self, text: str, decimal: DecimalMark | None = None) -> CellValue:
        """The value of one cell. Raises ValueError with the reason and the mend."""
        text = text.strip()
        if not text:
            if self.required:
                raise ValueError(f"The cell is empty. Enter {self.range or 'a name'}, or remove the row.")
            return None
        if self.range is None:
            return text
        if self.open_class and (least := open_class(text)) is not None and least in self.range:
            return least
        return self.range.parse(text, decimal)


@dataclass(frozen=True)
class Layout:
    """One set of columns in which an analysis takes its table."""

    name: str
    label: str
    columns: tuple[Column, ...]
    usual_classes: tuple[str, ...] = ()  # for the first column, so that they need not be typed

    @property
    def names(self) -> tuple[str, ...]:
        return tuple(column.name for column in self.columns)

    def column(self, name: str) -> Column:
        return self.columns[self.names.index(name)]

    def relabelled(self, labels: Mapping[str, str]) -> "Layout":
        if not labels:  # the window asks for the layout many times a key
            return self
        names = (labels.get(column.name) or column.label for column in self.columns)
        columns = (replace(old, label=new[:1].upper() + new[1:]) for old, new in zip(self.columns, names, strict=True))
        return replace(self, columns=tuple(columns))

    def started(self, table: Table) -> Table:
        """With the usual classes, if none of these columns has anything in it."""
        if not self.usual_classes or any(any(table.column(name)) for name in self.names):
            return table
        return table.with_cells({(row, self.names[0]): text for row, text in enumerate(self.usual_classes)})

    def unstarted(self, table: Table) -> Table:
        """Without the usual classes, if nothing was added to them."""
        emptied = table.with_cells({(row, name): "" for row in range(len(table.rows)) for name in self.names})
        return emptied if self.usual_classes and self.started(emptied) == table else table

    def check(self, table: Table, name: str = "") -> "Data":
        """The values of the rows that are not blank. Raises InputError with every wrong cell."""
        kept = [row for row in range(len(table.rows)) if any(table.cell(row, name).strip() for name in self.names)]
        values: dict[str, list[CellValue]] = {name: [] for name in self.names}
        problems = []
        for row in kept:
            for column in self.columns:
                try:
                    values[column.name].append(column.parse(table.cell(row, column.name)))
                except ValueError as error:
                    problems.append(_cell_problem(table, row, column, str(error)))
        if problems:
            raise InputError(*problems)
        return Data(name, self, table, tuple(kept), {name: tuple(cells) for name, cells in values.items()})


@dataclass(frozen=True)
class Data:
    """A data set whose every cell is valid, without its blank rows."""

    name: str
    layout: Layout
    table: Table
    table_rows: tuple[int, ...]
    values: dict[str, tuple[Any, ...]]  # by column: floats (an open class is an AtLeast), text, or None for a blank
    records: Records | None = None  # the rows behind the table, if it comes from a survey
    subset: str = ""  # as the data set has it

    def __len__(self) -> int:
        return len(self.table_rows)

    def numbers(self, column: str) -> NDArray[np.float64]:
        """A column as an array, with NaN for a blank."""
        return np.array(self.values[column], dtype=float)

    def row_number(self, index: int) -> int:
        """What the user calls this row."""
        return self.table.row_number(self.table_rows[index])

    def error(self, index: int, column: str, reason: str) -> InputError:
        """An error that stands in one cell, for a fault that only shows across rows."""
        return InputError(_cell_problem(self.table, self.table_rows[index], self.layout.column(column), reason))


def _cell_problem(table: Table, row: int, column: Column, reason: str) -> Problem:
    return Problem(f"Row {table.row_number(row)}, {column.label}: {reason}", row, column.name)
