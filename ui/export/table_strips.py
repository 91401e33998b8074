"""A table as strips."""

from collections.abc import Sequence
from dataclasses import replace

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetricsF, QPainter

from core.result import ResultTable, Shown
from ui.export import paper
from ui.export.strips import GREY, Strip, caption_strips, draw_line, line_height, text_strips, together
from ui.export.table_fit import Part, cell_padding, fitted
from ui.plots.text import wrap

_ROW_PADDING = 2
_UNBROKEN_HEIGHT = 380  # a table this short stays on one page
_MOST_LINES = 20  # in a cell


def table_strips(label: str, table: ResultTable, width: float) -> list[Strip]:
    parts = fitted(table, width)
    continued = _caption(label, "Continued.", width)
    strips: list[Strip] = []
    for number, part in enumerate(parts):
        header = _row([column.label for column in part.columns], part, above=1.1, below=0.6, header=True)
        strips += [*(continued if number else _caption(label, table.caption, width)), replace(header, with_next=True)]
        last = len(part.rows) - 1
        rows = [
            _row(cells, part, above=0.6 if at == part.first_summary else 0, below=1.1 if at == last else 0)
            for at, cells in enumerate(part.rows)
        ]
        short = sum(row.height for row in rows) <= _UNBROKEN_HEIGHT
        for at, row in enumerate(rows):
            # A break leaves at least three rows on each side, and never parts the summary from the rows above it.
            held = short or at < 2 or at >= part.first_summary - 3
            ends = at == last and (number < len(parts) - 1 or not table.footnotes)
            strips.append(replace(row, with_next=held and not ends, reprise=(*continued, header)))
    notes = [line for footnote in table.footnotes for line in text_strips(footnote, paper.font(11), width, GREY)]
    if notes:
        notes[0] = replace(notes[0], space_before=4)
    return strips + together(notes)


def _caption(label: str, text: str, width: float) -> list[Strip]:
    (strip,) = caption_strips(label, text, width)
    return [replace(strip, height=strip.height + 5, space_before=18, with_next=True)]


def _row(cells: Sequence[str | Shown], part: Part, above: float, below: float, header: bool = False) -> Strip:
    """`above` and `below` are the weights of its rules."""
    font, columns, widths = paper.font(part.size, bold=header), part.columns, part.widths
    metrics, pitch, padding = QFontMetricsF(font), line_height(font), cell_padding(font)
    wrapped = [
        wrap(cell, font, width - 2 * padding - column.indent, _MOST_LINES)
        if isinstance(cell, str)
        else [cell.format(cell.number)]
        for cell, column, width in zip(cells, columns, widths, strict=True)
    ]
    depth = max(map(len, wrapped))
    top = _ROW_PADDING + (1.5 if above else 0)
    height = top + depth * pitch + _ROW_PADDING + (1.5 if below else 0)

    def draw(painter: QPainter) -> None:
        edge = 0.0
        for cell, column, width, lines in zip(cells, columns, widths, wrapped, strict=True):
            left = edge + padding + column.indent
            edge += width
            for row, line in enumerate(lines, depth - len(lines) if header else 0):
                x = edge - padding - metrics.horizontalAdvance(line) if column.flush_right else left
                mark = cell.mark if isinstance(cell, Shown) else ""  # it hangs, so that the digits stay in line
                draw_line(painter, line + mark, font, x, top + row * pitch)
        for weight, y in ((above, 0), (below, height - below)):
            if weight:
                painter.fillRect(QRectF(0, y, edge, weight), paper.INK)

    return Strip(height, draw)
