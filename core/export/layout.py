"""How a table is laid out: its lines, and the headings that span its columns. Every output draws from this."""

import itertools
import textwrap
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from core.result import Heading, ResultTable, Shown, display

_MOST_UNBROKEN = 5  # columns under one heading that a split keeps together, such as a value and its limits


class TableLine(NamedTuple):
    """A row, or a heading above one. A heading has its text in the first cell, and the others are blank."""

    cells: Sequence[str | Shown]
    row: int | None  # in the table's rows. None for a heading
    under: tuple[str, ...] = ()  # the headings that it stands under, the outer one first
    is_summary: bool = False
    is_ruled: bool = False  # the first line of the summary

    @property
    def is_heading(self) -> bool:
        return self.row is None

    @property
    def indent(self) -> int:
        """Of its first cell, in steps."""
        return len(self.under)

    @property
    def label(self) -> str:
        return display(self.cells[0])

    def continued(self) -> list["TableLine"]:
        """The headings to repeat if it starts a page."""
        width = len(self.cells)
        return [_heading(f"{text}, continued", self.under[:at], width) for at, text in enumerate(self.under)]


class Span(NamedTuple):
    """Neighbouring columns under one heading, or a single column under none."""

    text: str
    columns: range


def lines(table: ResultTable) -> list[TableLine]:
    above = defaultdict(list)
    for heading in table.row_headings:
        above[heading.row].append(heading)
    first_summary = len(table.rows) - table.summary_rows
    found: list[TableLine] = []
    under: tuple[str, ...] = ()
    for row, cells in enumerate(table.shown_rows()):
        for heading in above.get(row, ()):
            found.append(_heading(heading.text, under[: heading.depth], len(cells)))
            under = (*under[: heading.depth], heading.text)
        is_summary = row >= first_summary
        found.append(TableLine(cells, row, () if is_summary else under, is_summary, row == first_summary))
    return found


def _heading(text: str, under: tuple[str, ...], width: int) -> TableLine:
    return TableLine([text, *[""] * (width - 1)], None, under)


def indented(text: str, steps: int) -> str:
    """For the clipboard. Spaces that do not break are the one indent that every program keeps."""
    return "\u00a0" * 3 * steps + text


def spans(headings: Sequence[Heading]) -> list[Span]:
    """The upper row of the header, with every column in it. Empty if the header has only one row."""
    if not any(heading.over for heading in headings):
        return []
    found = []
    for _, run in itertools.groupby(range(len(headings)), lambda at: headings[at].over or at):
        columns = list(run)
        found.append(Span(headings[columns[0]].over, range(columns[0], columns[-1] + 1)))
    return found


def digits_and_tail(cell: str | Shown) -> tuple[str, str]:
    """The tail is a closing bracket or a footnote's mark. It hangs to the right, so that the digits stay in line."""
    if isinstance(cell, str):
        return cell, ""
    number = cell.format(cell.number)
    digits = number.removesuffix(")")
    return digits, number[len(digits) :] + cell.mark


def bracketed_columns(body: Sequence[TableLine]) -> set[int]:
    """Those in which a number with no tail must leave room for a bracket."""
    return {
        at
        for line in body
        for at, cell in enumerate(line.cells)
        if isinstance(cell, Shown) and cell.format.caution == "brackets"
    }


def in_lines(text: str, most: int) -> list[str]:
    """Broken at spaces into at most so many lines, as narrow as they can be."""
    text = " ".join(text.split())
    longest_word = max(map(len, text.split()), default=1)
    for width in range(max(longest_word, len(text) // most), len(text)):
        if len(broken := textwrap.wrap(text, width, break_on_hyphens=False)) <= most:
            return broken
    return [text]


def widened(widths: Sequence[float], headings: Sequence[Heading], need: Callable[[str], float]) -> list[float]:
    """The columns' widths, raised evenly where the heading over them needs more."""
    raised = list(widths)
    for text, columns in spans(headings):
        if text and (lack := need(text) - sum(widths[at] for at in columns)) > 0:
            for at in columns:
                raised[at] += lack / len(columns)
    return raised


def is_grid_of_numbers(headings: Sequence[Heading]) -> bool:
    """Whether only its first column has text. Splitting would not make columns of prose fit."""
    return len(headings) > 1 and all(heading.format for heading in headings[1:])


def split(table: ResultTable, widths: Sequence[float], room: float) -> list[ResultTable]:
    """The table in as few parts as fit, of about equal width. Each repeats the first column.

    `widths` are those of the shown columns.
    """
    if sum(widths) <= room or len(widths) <= 2:
        return [table]
    room -= widths[0]
    runs = list(_unbroken_runs(table.shown_headings, widths, room))
    parts = _filled(runs, widths, room)
    for percent in range(99, 0, -1):
        if len(narrower := _filled(runs, widths, room * percent / 100)) > len(parts):
            break
        parts = narrower
    return [_with_columns(table, [0, *columns]) for columns in parts]


def _unbroken_runs(headings: Sequence[Heading], widths: Sequence[float], room: float) -> Iterator[list[int]]:
    for columns in [span.columns for span in spans(headings)] or [range(at, at + 1) for at in range(len(headings))]:
        run = [at for at in columns if at > 0]
        if len(run) > _MOST_UNBROKEN or sum(widths[at] for at in run) > room:
            yield from ([at] for at in run)
        elif run:
            yield run


def _filled(runs: Sequence[list[int]], widths: Sequence[float], room: float) -> list[list[int]]:
    parts: list[list[int]] = []
    for run in runs:
        if parts and sum(widths[at] for at in parts[-1] + run) <= room:
            parts[-1] = parts[-1] + run
        else:
            parts.append(run)
    return parts


def _with_columns(table: ResultTable, columns: Sequence[int]) -> ResultTable:
    headings, rows = table.shown_headings, [tuple(row[at] for at in columns) for row in table.shown_rows()]
    first_summary = len(rows) - table.summary_rows
    # An estimate that belongs to another part's columns would leave an empty row.
    summary = [row for row in rows[first_summary:] if any(map(display, row[1:]))]
    return replace(
        table,
        headings=tuple(headings[at] for at in columns),
        rows=(*rows[:first_summary], *summary),
        summary_rows=len(summary),
    )
