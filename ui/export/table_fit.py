"""A table fitted to a page. A wide one is set smaller, and then in parts that each repeat its first column."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

from PySide6.QtGui import QFont

from core.export.layout import Span, TableLine, digits_and_tail, lines, spans, split, widened
from core.result import ResultTable, Shown
from ui.export import paper
from ui.plots.text import widest

_SIZE, _SMALL_SIZE = 11, 10
_WRAP_FROM = 11  # ems: shorter text stays on one line
_LONGEST_WORD = 16  # ems: a longer one is broken
_LABEL_LINES = 4  # a label widens its columns if it would take many more
_UNBROKEN_BLOCKS = 30  # lines: a table with headings that is this short is read as a whole, so it stays on one page
_MOST_SLACK = 34  # added to a column when the page has room


@dataclass(frozen=True)
class PrintedColumn:
    label: str
    flush_right: bool
    indent: float  # sets text apart from the numbers before it
    hang: float  # kept to the right of the digits, for brackets and marks
    least: float  # widths, with padding
    wanted: float


@dataclass(frozen=True)
class Part:
    size: int  # of the type
    columns: list[PrintedColumn]
    widths: list[float]
    spans: list[Span]
    lines: list[TableLine]

    @property
    def is_small(self) -> bool:
        return self.size == _SMALL_SIZE

    def indent(self, line: TableLine, column: int = 0) -> float:
        return self.columns[column].indent if column else line.indent * self.size

    def kept_with_next(self) -> list[bool]:
        """For each line. A page break leaves three lines on each side, and never parts a heading or the summary
        from the rows."""
        if len(self.lines) <= _UNBROKEN_BLOCKS and any(line.is_heading for line in self.lines):
            return [True] * len(self.lines)
        end = sum(not line.is_summary for line in self.lines)
        return [line.is_heading or at < 2 or at >= end - 3 for at, line in enumerate(self.lines)]


def fitted(table: ResultTable, width: float) -> list[Part]:
    for size in (_SIZE, _SMALL_SIZE):
        columns = _columns(table, size)
        if sum(column.least for column in columns) <= width:
            return [_part(table, size, columns, width)]
    parts = split(table, [column.least for column in columns], width)
    return [_part(part, size, _columns(part, size), width) for part in parts]


def _part(table: ResultTable, size: int, columns: list[PrintedColumn], width: float) -> Part:
    return Part(size, columns, _widths(columns, width), spans(table.shown_headings), lines(table))


def _columns(table: ResultTable, size: int) -> list[PrintedColumn]:
    font, bold, headings = paper.font(size), paper.font(size, bold=True), table.shown_headings
    rows = [line for line in lines(table) if not line.is_heading]
    padding = 2 * cell_padding(font) + 1
    columns: list[PrintedColumn] = []
    for at, heading in enumerate(headings):
        cells = [line.cells[at] for line in rows]
        texts = [cell for cell in cells if isinstance(cell, str)]
        numbers = {digits_and_tail(cell) for cell in cells if isinstance(cell, Shown)}
        digits, hang = (widest(list({number[piece] for number in numbers}), font) for piece in (0, 1))
        word = max(_label_width(heading.label, bold), widest(" ".join(texts).split(), font))
        text, label = widest(texts, font), widest([heading.label], bold)
        least = max(digits + hang, min(word, _LONGEST_WORD * size), min(text, _WRAP_FROM * size))
        wanted = max(least, text, min(label, _WRAP_FROM * size))
        flush_right = heading.format is not None
        indent = 0.8 * size if columns and columns[-1].flush_right and not flush_right else 0
        spare = padding + (indent if at else size * max((line.indent for line in rows), default=0))
        columns.append(PrintedColumn(heading.label, flush_right, indent, hang, least + spare, wanted + spare))

    def span_width(text: str) -> float:
        return min(_label_width(text, bold), _LONGEST_WORD * size) + padding

    leasts = widened([column.least for column in columns], headings, span_width)
    wanteds = widened([column.wanted for column in columns], headings, lambda text: widest([text], bold) + padding)
    return [
        replace(column, least=least, wanted=max(least, wanted))
        for column, least, wanted in zip(columns, leasts, wanteds, strict=True)
    ]


def _label_width(text: str, font: QFont) -> float:
    return max(widest(text.split(), font), widest([text], font) / _LABEL_LINES)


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
