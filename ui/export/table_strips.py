"""A table as strips."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import accumulate
from typing import NamedTuple

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetricsF, QPainter

from core.export.layout import TableLine, digits_and_tail
from core.result import ResultTable, Shown, display
from ui.export import paper
from ui.export.strips import GREY, Strip, caption_strips, draw_line, line_height, text_strips, together
from ui.export.table_fit import Part, cell_padding, fitted
from ui.plots.text import wrap

_ROW_PADDING = 2
_UNBROKEN_HEIGHT = 380  # a table this short stays on one page
_MOST_LINES = 20  # in a cell
_THICK, _THIN = 1.1, 0.6  # rules


class _Box(NamedTuple):
    """The text of a cell, between two edges."""

    content: str | Shown
    left: float
    right: float
    lean: float = 0  # 0 sets it to the left, ½ in the middle, and 1 to the right
    is_underlined: bool = False


def table_strips(label: str, table: ResultTable, width: float) -> list[Strip]:
    parts = fitted(table, width)
    continued = _caption(label, "Continued.", width)
    strips: list[Strip] = []
    for number, part in enumerate(parts):
        header = _header(part)
        strips += [*(continued if number else _caption(label, table.caption, width)), *together(header, with_next=True)]
        rows = [_line(line, part) for line in part.lines]
        short = sum(row.height for row in rows) <= _UNBROKEN_HEIGHT
        for line, row, held in zip(part.lines, rows, part.kept_with_next(), strict=True):
            ends = row is rows[-1] and (number < len(parts) - 1 or not table.footnotes)
            reprise = (*continued, *header, *(_line(heading, part) for heading in line.continued()))
            strips.append(replace(row, with_next=(short or held) and not ends, reprise=reprise))
    notes = [line for footnote in table.footnotes for line in text_strips(footnote, paper.font(11), width, GREY)]
    if notes:
        notes[0] = replace(notes[0], space_before=4)
    return strips + together(notes)


def _caption(label: str, text: str, width: float) -> list[Strip]:
    (strip,) = caption_strips(label, text, width)
    return [replace(strip, height=strip.height + 5, space_before=18, with_next=True)]


def _edges(part: Part) -> list[tuple[float, float]]:
    """Of each column, inside its padding."""
    padding = cell_padding(paper.font(part.size))
    return [
        (end - width + padding, end - padding) for end, width in zip(accumulate(part.widths), part.widths, strict=True)
    ]


def _header(part: Part) -> list[Strip]:
    edges = _edges(part)
    upper = [_Box(text, edges[at[0]][0], edges[at[-1]][1], 0.5, True) for text, at in part.spans if text]
    lower = [
        _Box(column.label, left + column.indent, right, column.flush_right)
        for column, (left, right) in zip(part.columns, edges, strict=True)
    ]
    labels = _row(lower, part, bold=True, above=0 if upper else _THICK, below=_THIN)
    return [_row(upper, part, bold=True, above=_THICK), labels] if upper else [labels]


def _line(line: TableLine, part: Part) -> Strip:
    edges = _edges(part)
    if line.is_heading:
        heading = _row([_Box(line.label, edges[0][0] + part.indent(line), edges[-1][1])], part, bold=True)
        return replace(heading, space_before=0 if line.indent else 3)
    boxes = [
        _Box(cell, left + part.indent(line, at), right - column.hang * isinstance(cell, Shown), column.flush_right)
        for at, (cell, column, (left, right)) in enumerate(zip(line.cells, part.columns, edges, strict=True))
    ]
    return _row(boxes, part, above=_THIN if line.is_ruled else 0, below=_THICK if line is part.lines[-1] else 0)


def _row(boxes: Sequence[_Box], part: Part, *, bold: bool = False, above: float = 0, below: float = 0) -> Strip:
    """`above` and `below` are the weights of its rules. Bold cells are level at the bottom, and others at the top."""
    font = paper.font(part.size, bold=bold)
    metrics, pitch = QFontMetricsF(font), line_height(font)
    wrapped = [
        wrap(box.content, font, box.right - box.left, _MOST_LINES)
        if isinstance(box.content, str)
        else [display(box.content)]
        for box in boxes
    ]
    depth = max(map(len, wrapped))
    top = _ROW_PADDING + (1.5 if above else 0)
    height = top + depth * pitch + _ROW_PADDING + (1.5 if below else 0)

    def draw(painter: QPainter) -> None:
        for box, texts in zip(boxes, wrapped, strict=True):
            tail = digits_and_tail(box.content)[1]
            for row, text in enumerate(texts, depth - len(texts) if bold else 0):
                spare = box.right - box.left - metrics.horizontalAdvance(text.removesuffix(tail))
                draw_line(painter, text, font, box.left + box.lean * spare, top + row * pitch)
            if box.is_underlined:
                painter.fillRect(QRectF(box.left, height - _THIN, box.right - box.left, _THIN), paper.INK)
        for weight, y in ((above, 0), (below, height - below)):
            if weight:
                painter.fillRect(QRectF(0, y, sum(part.widths), weight), paper.INK)

    return Strip(height, draw)
