"""Counting one household at a time into a frequency table."""

from dataclasses import dataclass

from core.columns import Column, Layout
from core.dataformat import DataFormat
from core.notation.numbers import AtLeast, written
from core.notation.table import Table
from core.problems import InputError


@dataclass(frozen=True)
class TallySheet:
    classes: Column
    frequencies: Column
    group: Column | None

    @classmethod
    def of(cls, data: DataFormat, layout: Layout) -> "TallySheet | None":
        """None if the layout has numbers, such as weights, that a key press cannot give."""
        if data.tally is None:
            return None
        others = [column for column in layout.columns if column.name not in data.tally]
        if any(column.range for column in others):
            return None
        return cls(layout.column(data.tally[0]), layout.column(data.tally[1]), next(iter(others), None))

    def add(self, table: Table, value: int, group: str = "") -> tuple[Table, int]:
        """The table with one more in this class, and the row that holds it. Raises InputError at a wrong cell."""
        rows = {
            row: self._number(table, row, self.classes)
            for row in range(len(table.rows))
            if table.cell(row, self.classes.name).strip()
            and (self.group is None or table.cell(row, self.group.name).strip() == group)
        }
        for row, held in rows.items():
            if held == value or (isinstance(held, AtLeast) and held < value):
                count = self._number(table, row, self.frequencies) + 1
                return table.with_cells({(row, self.frequencies.name): written(count)}), row
        end = max(rows, default=len(table.rows) - 1) + 1
        row = next((row for row, held in rows.items() if held > value), end)
        cells = {(row, self.classes.name): str(value), (row, self.frequencies.name): "1"}
        if self.group:
            cells[row, self.group.name] = group
        return table.with_blank_row(row).with_cells(cells), row

    @staticmethod
    def _number(table: Table, row: int, column: Column) -> float:
        try:
            value = column.parse(table.cell(row, column.name).strip() or "0")
        except ValueError as error:
            raise InputError(f"Mend row {row + 1} before you tally. {error}") from None
        assert isinstance(value, float)
        return value
