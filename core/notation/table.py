"""A table of text, exactly as typed or imported. Nothing in it need be valid."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import dataclass, field


@dataclass(frozen=True)
class Table:
    columns: tuple[str, ...]
    rows: tuple[tuple[str, ...], ...] = ()
    # Where each row stood in the file it came from, so that a message can name it. An edit forgets this.
    file_rows: tuple[int, ...] = field(default=(), compare=False)

    @classmethod
    def of(cls, columns: Sequence[str], rows: Iterable[Sequence[object]]) -> "Table":
        """A table from any values. Short rows are padded, and blank rows at the end are dropped."""
        texts = [tuple("" if cell is None else str(cell) for cell in row) for row in rows]
        while texts and not any(texts[-1]):
            texts.pop()
        return cls(tuple(columns), tuple(row + ("",) * (len(columns) - len(row)) for row in texts))

    def cell(self, row: int, column: str) -> str:
        """The cell's text, which is blank beyond the table's edges."""
        if row >= len(self.rows) or column not in self.columns:
            return ""
        return self.rows[row][self.columns.index(column)]

    def column(self, name: str) -> list[str]:
        if name not in self.columns:
            return [""] * len(self.rows)
        at = self.columns.index(name)
        return [row[at] for row in self.rows]

    def row_number(self, row: int) -> int:
        return self.file_rows[row] if self.file_rows else row + 1

    def with_cells(self, cells: Mapping[tuple[int, str], str]) -> "Table":
        """The table with these cells written, grown as far as they need."""
        written = {place: text for place, text in cells.items() if text != self.cell(*place)}
        columns = tuple(dict.fromkeys([*self.columns, *(column for _, column in written)]))
        # Rows that are not touched are shared, so that a key is quick in a long table and undo keeps little.
        added = ("",) * (len(columns) - len(self.columns))
        rows = [row + added for row in self.rows] if added else list(self.rows)
        rows += [("",) * len(columns)] * (max((row + 1 for row, _ in written), default=0) - len(rows))
        for (row, column), text in written.items():
            at = columns.index(column)
            rows[row] = (*rows[row][:at], text, *rows[row][at + 1 :])
        while rows and not any(rows[-1]):
            rows.pop()
        return Table(columns, tuple(rows))

    def with_blank_row(self, before: int) -> "Table":
        return Table.of(self.columns, [*self.rows[:before], (), *self.rows[before:]])

    def without_rows(self, rows: Collection[int]) -> "Table":
        return Table.of(self.columns, (row for index, row in enumerate(self.rows) if index not in rows))
