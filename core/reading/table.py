"""From a grid of text to a survey."""

import re
from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from dataclasses import replace

import numpy as np

from core.notation.formats import COUNT, listed
from core.notation.numbers import decimal_evidence
from core.problems import InputError, quoted
from core.progress import Progress, unwatched
from core.reading.across import runs_across, title_above, turned
from core.reading.body import Body
from core.reading.encoding import guess_note
from core.reading.grid import Block, ColumnTexts, Grid, Place, RowBlock, cell, check_cells, filled
from core.reading.header import find_header
from core.reading.headings import FileHeading
from core.reading.printed import with_printed_missing
from core.reading.settings import DECIMAL_MARKS
from core.reading.shapes import is_numbering
from core.reading.variables import to_texts, to_variable
from core.result import Note
from core.survey.survey import Origin, Survey, Total
from core.survey.variable import Mask, Variable

_LOOK_ROWS = 200
_SHORTENED = re.compile(r"\d(?:[.,]\d{1,5})?E\+(?:1[1-9]|2\d)")
_READING_SHARE = 0.9  # of the work, before the columns are typed


class GridTable:
    def __init__(
        self, grid: Grid, name: str, source: str, settings: Mapping[str, str], notes: Sequence[Note] = ()
    ) -> None:
        if not any(map(filled, grid.head)):
            raise InputError("The table is empty. Choose a file or sheet that holds one.")
        direction = settings.get("direction")
        across = direction == "across" or (not direction and "header_row" not in settings and runs_across(grid))
        self._name, self._grid = name, turned(grid) if across else grid
        self._header = header = find_header(self._grid, settings.get("header_row", ""))
        self._chosen = DECIMAL_MARKS.get(settings.get("decimal", ""))
        rows = self._grid.head[header.first_row :][:_LOOK_ROWS]
        shown = decimal_evidence(cell(row, at) for at in sorted(header.numeric)[:200] for row in rows)
        self._origin = Origin(
            source=source,
            title=title_above(grid) if across else header.title,
            headed=bool(header.lines),
            across=across,
            decimal=self._chosen or shown,
            separator=grid.separator,
            notes=tuple(notes),
        )
        self.whole = self._grid.rest is None

    def preview(self) -> Survey:
        return self._survey([RowBlock(self._grid.head)], None, unwatched)

    def load(self, names: Collection[str] | None, progress: Progress) -> Survey:
        return self._survey(self._grid.blocks(), names, progress)

    def load_as_text(self, progress: Progress) -> Survey:
        """The same rows and columns as `load` gives, for a caller that knows their types better."""
        return self._survey(self._grid.blocks(), None, progress, as_text=True)

    def _survey(
        self, blocks: Iterable[Block], names: Collection[str] | None, progress: Progress, *, as_text: bool = False
    ) -> Survey:
        headings = {at: each for at, each in enumerate(self._header.headings) if names is None or each.name in names}
        body = Body(self._grid, self._header)
        parts: dict[int, list[ColumnTexts]] = {at: [] for at in headings}
        for block in filter(len, blocks):
            progress(block.share * _READING_SHARE)
            body.add(block)
            check_cells(body.size, len(headings))
            for at, column in parts.items():
                column.append(block.column(at))
        kept = body.kept()
        if not kept.any():
            raise InputError("The table is empty: it has no row under its header. Check the file and the header row.")
        variables = []
        for at, heading in headings.items():
            chosen, typed = self._chosen is not None, not self._grid.separator
            if as_text:
                variables.append(to_texts(heading, parts.pop(at), kept))
            else:
                variables.append(
                    to_variable(heading, parts.pop(at), kept, self._origin.decimal, chosen=chosen, typed=typed)
                )
            progress(_READING_SHARE + (1 - _READING_SHARE) * len(variables) / len(headings))
        if names is None or self._header.headings[0].name in names:
            variables = with_printed_missing(variables)
        rows = np.flatnonzero(kept).astype(np.int32)
        totals = tuple(
            Total(number + 1, int(np.searchsorted(rows, number)), {x.name: cell(row, at) for at, x in headings.items()})
            for number, row in body.totals.items()
        )
        origin = replace(
            self._origin,
            totals=totals,
            footnotes="\n".join(body.footnotes.values()),
            notes=(
                *self._origin.notes,
                *sheet_notes(self._grid, kept, dict(zip(headings, variables, strict=True))),
                *self._shortened(headings),
                *self._notes(body, variables),
            ),
        )
        return Survey(self._name, tuple(variables), origin, rows % (self._grid.period or body.size) + 1)

    def _notes(self, body: Body, variables: Sequence[Variable]) -> Iterator[Note]:
        if not self._origin.across:
            first = self._header.first_row
            if len(self._header.lines) > 1:
                text = f"The header was taken to run down to row {first}."
                yield Note("warning" if len(self._header.headings) == 1 else "info", "header", text)
            if any(len(row) > 2 and is_numbering(row) for row in self._grid.head[first : first + 1]):
                text = f"Row {first + 1} reads 1, 2, 3, and was taken as data. If it numbers the columns, delete it."
                yield Note("warning", "column_numbers", text)
            if rows := body.footnotes_with_values:
                text = f"Row {rows[0] + 1} has numbers, but was taken as a note and left out."
                yield Note("warning", "row_as_note", f"{text} If it is data, correct its first cell.")
            if body.footnotes:
                yield Note(
                    "info", "footnotes", f"The text from row {min(body.footnotes) + 1} on was taken as footnotes."
                )
        texts = (text for each in variables if each.kind == "text" for text in each.levels)
        if self._grid.guessed_encoding and not all(map(str.isascii, texts)):
            yield guess_note(self._grid.guessed_encoding)

    def _shortened(self, headings: Mapping[int, FileHeading]) -> Iterator[Note]:
        for at, heading in headings.items():
            cells = (cell(row, at) for row in self._grid.head[self._header.first_row :][:_LOOK_ROWS])
            if example := next(filter(_SHORTENED.fullmatch, cells), None):
                text = (
                    f"Column {quoted(heading.name)} has cells such as {example}, as a spreadsheet shortens long "
                    "identifiers. Different ones may now look alike, so go back to the original file if you can."
                )
                yield Note("warning", "shortened", text)


def sheet_notes(grid: Grid, kept: Mask, variables: Mapping[int, Variable]) -> Iterator[Note]:
    """On what a spreadsheet shows otherwise than it was read. `variables` are by their columns."""

    def among_data(places: Collection[Place]) -> list[Place]:
        return sorted((row, at) for row, at in places if row < len(kept) and kept[row] and at in variables)

    if hidden := [row for row in grid.hidden if row < len(kept) and kept[row]]:
        text = (
            f"Rows that are hidden in the sheet, as by a filter, were read like the others: {COUNT(len(hidden))} "
            f"of {COUNT(int(kept.sum()))}, from row {min(hidden) + 1}. To leave them out, give a condition."
        )
        yield Note("warning", "hidden_rows", text)
    if errors := among_data(grid.errors):
        row, at = errors[0]
        text = (
            f"Cells that show an error, such as #DIV/0!, were read as blank: {COUNT(len(errors))}. "
            f"The first is in row {row + 1}, column {quoted(variables[at].name)}."
        )
        yield Note("warning", "error_cells", text)
    if merged := [variables[at] for at in sorted({at for _, at in among_data(grid.merged)})]:
        names = listed([quoted(variable.name) for variable in merged], "and")
        numbers = any(variable.kind == "number" for variable in merged)
        text = f"A merged cell in {names} was repeated in each row that it covers."
        yield Note("warning" if numbers else "info", "merged_cells", text)
