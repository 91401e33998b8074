"""One table of an exported workbook. Nothing is guessed from its shape, so no record is taken for a title or a note."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from core.notation.formats import COUNT, listed
from core.notation.numbers import DecimalMark, readings
from core.notation.words import is_total
from core.problems import quoted
from core.progress import Progress
from core.reading.exported import layout
from core.reading.exported.cells import as_declared
from core.reading.exported.codebook import Description, is_on
from core.reading.grid import ColumnTexts, Grid, Row, RowBlock, cell, check_cells, filled
from core.reading.headings import FileHeading, headings_of
from core.reading.table import sheet_notes
from core.reading.variables import to_texts, to_variable
from core.result import Note
from core.survey.rosters import taken
from core.survey.survey import Origin, Survey
from core.survey.types import TYPES
from core.survey.variable import BLANK, Mask, Variable

_TITLE_ROWS = 50  # that may stand above the header
_MOST_NAMED = 8


def best_header(grid: Grid, description: Description) -> tuple[int, int]:
    """How many of the variables one row names, at most; and the first row that does."""
    names = set(map(_plain, description.entries))
    named = [len(names & set(map(_plain, row))) for row in grid.head[:_TITLE_ROWS]] or [0]
    return max(named), named.index(max(named))


def _plain(name: str) -> str:
    return " ".join(name.casefold().split())


class ExportedSheet:
    def __init__(self, name: str, grid: Grid, description: Description, decimal: DecimalMark | None) -> None:
        self.name, self.grid, self.description, self._decimal = name, grid, description, decimal
        _, self._top = best_header(grid, description)
        self._headings = self._named_columns(grid.head[self._top])

    def survey(self, name: str, source: str, progress: Progress, *, whole: bool) -> Survey:
        """Its stored and computed columns alike, with their labels. It has only the first rows unless `whole`."""
        parts = self._columns(progress, whole=whole)
        every_row = np.ones(sum(len(part.codes) for part in parts[0]), bool)
        cells = {at: to_texts(self._headings[at], column, every_row) for at, column in parts.items()}
        notes = list(self._on_columns(cells))
        kept = self._records(list(cells.values()), notes, whole=whole)
        rows = np.flatnonzero(kept).astype(np.int32)
        variables = {
            at: self._variable(at, each, parts[at], kept, notes)
            for at, each in cells.items()
            if cell(self.grid.head[self._top], at) or (each.codes[kept] != BLANK).any()
        }
        notes += sheet_notes(self.grid, kept, variables)
        title = " ".join(text for row in self.grid.head[: self._top] for text in filled(row).values())
        origin = Origin(source=source, title=title, decimal=self._decimal, notes=tuple(notes))
        return Survey(self.description.settings.get(layout.NAME) or name, tuple(variables.values()), origin, rows + 1)

    def _named_columns(self, header: Row) -> list[FileHeading]:
        """A column takes the codebook's name if it has it exactly, or else but for capitals and spaces."""
        headings = list(headings_of([header], max(map(len, self.grid.head))))
        texts = [cell(header, at) for at in range(len(headings))]
        places = {name: texts.index(name) for name in self.description.entries if name in texts}
        free = {_plain(texts[at]): at for at in reversed(range(len(texts))) if at not in places.values()}
        for name in self.description.entries:
            if name not in places and _plain(name) in free:
                places[name] = free.pop(_plain(name))
        for at, heading in enumerate(headings):
            while headings[at].name in self.description.entries:
                headings[at] = heading._replace(name=f"{headings[at].name}_")
        for name, at in places.items():
            headings[at] = FileHeading(name)
        return headings

    def _columns(self, progress: Progress, *, whole: bool) -> dict[int, list[ColumnTexts]]:
        parts: dict[int, list[ColumnTexts]] = {at: [] for at in range(len(self._headings))}
        size = 0
        for block in self.grid.blocks() if whole else [RowBlock(self.grid.head)]:
            progress(block.share)
            check_cells(size := size + len(block), len(parts))
            for at, column in parts.items():
                column.append(block.column(at))
        if whole and is_on(self.description.settings, layout.EMPTY_ROWS):  # a sheet ends at its last filled row
            empty = RowBlock([()] * min(max(self._top + 1 + (self._exported_size or 0) - size, 0), 2**20))
            for at, column in parts.items():
                column.append(empty.column(at))
        return parts

    @property
    def _exported_size(self) -> int | None:
        text = self.description.settings.get(layout.SIZE, "")
        return int(text) if text.isdecimal() else None

    def _records(self, columns: Sequence[Variable], notes: list[Note], *, whole: bool) -> Mask:
        """An empty row is a record only if the survey had such records."""
        kept = np.full(len(columns[0]), is_on(self.description.settings, layout.EMPTY_ROWS))
        for column in columns:
            kept |= column.codes != BLANK
        kept[: self._top + 1] = False
        is_whole = whole or self.grid.rest is None
        if is_whole and kept.any() and kept.sum() != self._exported_size:
            self._find_total(columns, kept, notes)
        if self._top and any(map(filled, self.grid.head[: self._top])):
            text = f"In the sheet {quoted(self.name)}, the text above row {self._top + 1} was taken as a title."
            notes.append(Note("warning", "header", f"{text} Move any record below that row."))
        if is_whole and self._exported_size not in (None, size := int(kept.sum())):
            text = f"Rows in the sheet {quoted(self.name)}: {COUNT(size)}. Rows exported: {COUNT(self._exported_size)}."
            notes.append(Note("warning", "rows_changed", text))
        return kept

    def _find_total(self, columns: Sequence[Variable], kept: Mask, notes: list[Note]) -> None:
        """The word may be an answer, so the last row is left out only if it also adds up a column."""
        *above, last = np.flatnonzero(kept).tolist()
        if not any(is_total(column.text(last)) for column in columns):
            return
        place = f"Row {last + 1} of the sheet {quoted(self.name)}"
        if len(above) > 1 and any(_adds_up(column, above, last) for column in columns):
            kept[last] = False
            notes.append(Note("warning", "total_rows", f"{place} holds totals, and was left out."))
        else:
            text = f"{place} may hold totals. It was read as a record. If it is not one, delete it."
            notes.append(Note("warning", "total_rows", text))

    def _variable(self, at: int, cells: Variable, parts: list[ColumnTexts], kept: Mask, notes: list[Note]) -> Variable:
        entry = self.description.entries.get(cells.name)
        if entry is None or not entry.type:
            chosen = self._decimal is not None
            found = to_variable(self._headings[at], parts, kept, self._decimal, chosen=chosen, typed=True)
            if entry is None:
                return found
            return replace(found, label=entry.label, value_labels=entry.value_labels, missing=entry.missing)
        variable, misfits = as_declared(taken(cells, np.flatnonzero(kept)), entry, self._decimal)
        if misfits:
            text = (
                f"In the sheet {quoted(self.name)}, {quoted(cells.name)} was kept as text, because "
                f"{quoted(variable.text(misfits[0]))} does not fit its type, {quoted(TYPES[entry.type])}. "
                f"Such cells: {_which(np.flatnonzero(kept)[misfits].tolist())}. Correct them, and import it again."
            )
            if len(set(readings(variable.text(misfits[0])).values())) > 1:
                text += " Or choose the decimal mark."
            notes.append(Note("warning", "codebook", text))
        return variable

    def _on_columns(self, cells: dict[int, Variable]) -> Iterator[Note]:
        present = {each.name for each in cells.values() if each.counts.any()}
        absent = [name for name in self.description.entries if name not in present]
        added = [each.name for each in cells.values() if each.name in present - self.description.entries.keys()]
        if absent:
            text = f"The sheet {quoted(self.name)} lacks these variables of the codebook: {_names(absent)}."
            yield Note("warning", "codebook", f"{text} If you renamed a column, rename it in the codebook too.")
        if added:
            text = f"These columns of the sheet {quoted(self.name)} are not in the codebook: {_names(added)}."
            yield Note("warning", "codebook", f"{text} They were read with no labels and no missing codes.")


def _adds_up(column: Variable, rows: list[int], total: int) -> bool:
    numbers = column.spread([readings(text).get(".", 0.0) for text in column.levels.tolist()], 0.0)
    return bool(numbers[total] and np.isclose(numbers[rows].sum(), numbers[total]))


def _which(rows: Sequence[int]) -> str:
    return f"{COUNT(len(rows))}, from row {rows[0] + 1}"


def _names(names: Sequence[str]) -> str:
    more = [f"{len(names) - _MOST_NAMED} more"] if len(names) > _MOST_NAMED else []
    return listed([*map(quoted, names[:_MOST_NAMED]), *more])
