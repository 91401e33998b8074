"""One pass over a table's rows, which yields its records and accounts for every other row."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import islice
from typing import Any

from core.dataformat import Record, Sums
from core.formats import COUNT
from core.notation.numbers import AmbiguousNumber, is_number, readings
from core.problems import InputError, Problem
from core.progress import Progress
from core.reading import asides
from core.reading.sheet import CHUNK_ROWS, Chunk, Row
from core.reading.structure import Grid
from core.reading.tally import factor_out_numbers, tally
from core.result import Note
from core.roles.cells import Absent, CellReader
from core.roles.keep import conditions
from core.roles.matching import Match
from core.roles.totals import Totals

_ONE_ROW = Sums(1, 1)


class Scan:
    def __init__(self, grid: Grid, found: Match, settings: Mapping[str, str]) -> None:
        self._grid, self._shape = grid, found.shape
        fields = [field for field in found.shape.fields if field.setting in found.columns]
        tests = conditions(settings.get("keep", ""), grid)
        self._columns = [found.columns[field.setting] for field in fields] + [column for column, _ in tests]
        self._tests = [test for _, test in tests]
        self._readers = [
            CellReader(grid, found.columns[field.setting], field, settings, tallied=found.shape.tallied)
            for field in fields
        ]
        self._slots = [found.shape.fields.index(field) for field in fields]
        self._summed = next((index for index, field in enumerate(fields) if field.summed), None)
        self._picks = list(range(len(self._columns))) if grid.sheet.regular else self._columns
        self._width = len(grid.headers)
        self._totals = Totals(fields, tallied=found.shape.tallied)
        self.kept = self.filtered = self.excluded = 0
        self._blanks = 0  # blank rows since the last record
        self._footer: tuple[int, InputError] | None = None  # where the footnotes start, if no record follows them

    def records(self, progress: Progress) -> Iterator[Record]:
        number, share = 1, 0.0
        for chunk in self._grid.sheet.chunks(self._columns):
            progress(share)
            skipped = max(self._grid.first_row + 1 - number, 0)
            if not skipped and (records := self._tally(chunk, number)) is not None:
                yield from records
            else:
                for at, row in islice(enumerate(chunk.rows), skipped, None):
                    if at % CHUNK_ROWS == CHUNK_ROWS - 1:
                        progress(share + (chunk.share - share) * at / chunk.size)
                    if record := self._read_row(row, number + at):
                        yield record
            number, share = number + chunk.size, chunk.share

    def notes(self) -> list[Note]:
        """What was assumed, left out or does not add up, once `records` has run to its end."""
        down = not self._grid.sheet.transposed
        notes = [note for reader in self._readers for note in reader.notes.values()]
        if not self.filtered:
            notes += self._totals.mismatches([self.kept, self.kept + self.excluded], name_rows=down)
        if self.excluded:
            text = f"Left out as missing: {COUNT(self.excluded)} of {COUNT(self.excluded + self.kept)}."
            notes.append(Note("info", "excluded", text))
        if self.filtered:
            notes.append(Note("info", "filtered", f"Rows left out by the condition: {COUNT(self.filtered)}."))
        if self._footer and down:
            notes.append(Note("info", "footnotes", f"The text from row {self._footer[0]} on was taken as footnotes."))
        return notes

    def _tally(self, chunk: Chunk, number: int) -> list[Record] | None:
        """The chunk's records, with each distinct row read once. None if any row needs a closer look."""
        columns = chunk.columns(self._picks) if chunk.columns and self._shape.tallied and not self._footer else None
        if columns is None or (self._width == 1 and not any(columns[0][-100:])):  # blank rows after the table's end
            return None
        amounts = None
        if self._summed is not None:
            reader = self._readers[self._summed]
            columns[self._summed], amounts = factor_out_numbers(columns[self._summed], reader.decimal, reader.most)
        counted = tally(columns, amounts)
        try:
            read = [self._values(cells, number) for cells in counted.cells]
        except InputError:
            return None
        records = (
            self._count(values, number + first, times, Sums(total, squares))
            for values, _, first, times, total, squares in zip(read, *counted, strict=True)
        )
        return list(filter(None, records))

    def _read_row(self, row: Row, number: int) -> Record | None:
        cells = [row[at] if at < len(row) else "" for at in self._picks]
        if self._grid.sheet.regular:
            return self._count(self._values(cells, number), number)
        first = asides.first_cell(row)
        if first is None:
            self._blanks += 1
            return None
        if not first[1].isdecimal() or not self._shape.tallied:
            if asides.is_rule(row) or asides.is_comment(row):
                return None
            if self._is_total(row, cells, *first):
                self._totals.state(number, cells)
                return None
        try:
            values = self._values(cells, number)
        except InputError as error:
            self._pass_over(row, number, error)
            return None
        if values is not None and Absent.MISSING in values and (self._footer or self._is_footnote(row)):
            return None
        self._check_width(row, number)
        return self._count(values, number)

    def _values(self, cells: Sequence[str], number: int) -> list[Any] | None:
        """The values of the picked cells, or None if the row fails a condition."""
        for test, cell in zip(self._tests, cells[len(self._readers) :], strict=True):
            if not test(cell):
                return None
        values = []
        for reader, cell, at in zip(self._readers, cells, self._columns, strict=False):
            try:
                values.append(reader.read(cell))
            except ValueError as error:
                place = self._grid.sheet.place(number, at, self._grid.headers[at])
                if isinstance(error, AmbiguousNumber):
                    text = f"{place}: {error.doubt} Choose the decimal mark: point or comma."
                    raise InputError(Problem(text, row=number - 1, option="decimal")) from None
                raise InputError(Problem(f"{place}: {error}", row=number - 1)) from None
        return values

    def _count(self, values: list[Any] | None, number: int, times: int = 1, amounts: Sums = _ONE_ROW) -> Record | None:
        if self._footer:
            raise self._footer[1]
        if self._width == 1:  # in a single column, a blank row among the values is a missing one
            self.excluded += self._blanks
        self._blanks = 0
        if values is None:
            self.filtered += times
            return None
        self._totals.add(values, times)
        size = int(values[1]) if self._shape.frequencies else times
        if Absent.MISSING in values:
            self.excluded += size
            return None
        self.kept += size
        if self._summed is not None:
            values[self._summed] = Sums(
                values[self._summed] * amounts.total, values[self._summed] ** 2 * amounts.squares
            )
        slotted = [None] * len(self._shape.fields)
        for slot, value in zip(self._slots, values, strict=True):
            slotted[slot] = value
        return Record(tuple(slotted), times, number)

    def _is_total(self, row: Row, cells: list[str], at: int, label: str) -> bool:
        if self._shape.tallied:
            return asides.totals_records(label, at in self._grid.numeric)
        unlabelled = self._shape.frequencies and not cells[0].strip()
        return asides.totals_classes(row, cells[0]) or (
            unlabelled and self._totals.sums[1] in readings(cells[1]).values()
        )

    def _pass_over(self, row: Row, number: int, error: InputError) -> None:
        """Raise the error of a row that could not be read, unless it is a footnote or the header again."""
        header = self._grid.header_row
        if header is not None and list(row) == list(self._grid.sheet.head[header]):
            return
        below_table = self._footer or (self._totals.just_stated and not self._shape.tallied)
        if not (self.kept and ((below_table and not is_number(row[0])) or self._is_footnote(row))):
            self._check_width(row, number)
            raise error
        self._footer = self._footer or (number, error)

    def _is_footnote(self, row: Row) -> bool:
        return asides.is_footnote(row, self._grid.numeric, self._width, set_apart=self._blanks > 0)

    def _check_width(self, row: Row, number: int) -> None:
        if self._grid.sheet.separator == "," and any(map(is_number, row[self._width :])):
            text = (
                f"Row {number} has {len(row)} cells where the table has {self._width}. "
                "If a cell has a comma in it, put it in quotation marks or take the comma out."
            )
            raise InputError(Problem(text, row=number - 1))
