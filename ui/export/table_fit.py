"""A table fitted to a page. A wide one is set smaller, and then in parts that each repeat its first column."""

import itertools
import math
from collections.abc import Sequence
from dataclasses import dataclass

from PySide6.QtGui import QFont

from core.result import ResultTable, Shown, display
from ui.export import paper
from ui.plots.text import widest

_SIZE, _SMALL_SIZE = 11, 10
_WRAP_FROM = 11  # ems: shorter text stays on one line
_LONGEST_WORD = 16  # ems: a longer one is broken
_MOST_SLACK = 34  # added to a column when the page has room


@dataclass(frozen=True)
class PrintedColumn:
    label: str
    cells: list[str | Shown]
    flush_right: bool
    indent: float  # sets text apart from the numbers before it
    least: float  # widths, with padding
    wanted: float


@dataclass(frozen=True)
class Part:
    size: int  # of the type
    columns: list[PrintedColumn]
    widths: list[float]
    rows: list[tuple[str | Shown, ...]]
    first_summary: int  # the first row under the rule

    @property
    def is_small(self) -> bool:
        return self.size == _SMALL_SIZE


def fitted(table: ResultTable, width: float) -> list[Part]:
    size, split = _fit(table, width)
    first_summary = len(table.rows) - table.summary_rows
    parts = []
    for columns in split:
        rows = list(zip(*(column.cells for column in columns), strict=True))
        if len(split) > 1:  # an estimate that belongs to another part's columns would leave an empty row
            rows[first_summary:] = [cells for cells in rows[first_summary:] if any(map(display, cells[1:]))]
        parts.append(Part(size, columns, _widths(columns, width), rows, first_summary))
    return parts


def _fit(table: ResultTable, width: float) -> tuple[int, list[list[PrintedColumn]]]:
    """The type size, and the columns of each part."""
    for size in (_SIZE, _SMALL_SIZE):
        columns = _columns(table, size)
        if sum(column.least for column in columns) <= width:
            return size, [columns]
    first, *rest = _columns(table, _SMALL_SIZE)
    for count in itertools.count(2):
        each = math.ceil(len(rest) / count)
        parts = [[first, *rest[start : start + each]] for start in range(0, len(rest), each)]
        if each == 1 or all(sum(column.least for column in part) <= width for part in parts):
            break
    return _SMALL_SIZE, parts


def _columns(table: ResultTable, size: int) -> list[PrintedColumn]:
    font, bold, rows = paper.font(size), paper.font(size, bold=True), table.shown_rows()
    columns: list[PrintedColumn] = []
    for at, heading in enumerate(table.shown_headings):
        cells = [row[at] for row in rows]
        texts = [cell for cell in cells if isinstance(cell, str)]
        numbers = widest([cell.format(cell.number) for cell in cells if isinstance(cell, Shown)], font)
        word = max(widest(heading.label.split(), bold), widest(" ".join(texts).split(), font))
        text, label = widest(texts, font), widest([heading.label], bold)
        least = max(numbers, min(word, _LONGEST_WORD * size), min(text, _WRAP_FROM * size))
        wanted = max(least, text, min(label, _WRAP_FROM * size))
        flush_right = heading.format is not None
        indent = 0.8 * size if columns and columns[-1].flush_right and not flush_right else 0
        padding = 2 * cell_padding(font) + 1 + indent
        columns.append(PrintedColumn(heading.label, cells, flush_right, indent, least + padding, wanted + padding))
    return columns


def cell_padding(font: QFont) -> float:
    return 0.6 * font.pixelSize()


def _widths(columns: Sequence[PrintedColumn], width: float) -> list[float]:
    """Spare room goes first to the columns that need least of it to stay on one line."""
    widths = [column.least for column in columns]
    needy = sorted(range(len(columns)), key=lambda at: columns[at].wanted - columns[at].least)
    for done, at in enumerate(needy):
        widths[at] = min(columns[at].wanted, widths[at] + (width - sum(widths)) / (len(columns) - done))
    slack = min((width - sum(widths)) / len(columns), _MOST_SLACK)
    return [one + slack for one in widths]
