"""Sets an outline on numbered pages, for a PDF file or a printer."""

from collections.abc import Iterator, Sequence

from PySide6.QtCore import QRectF
from PySide6.QtGui import QFontMetricsF, QPagedPaintDevice, QPageLayout, QPageRanges, QPainter

from core.export.outline import Block, NumberedFigure, NumberedTable, Outline
from ui.export import paper
from ui.export.figures import BESIDE_FIGURE_MM, natural_size, paint_figure
from ui.export.paper import UNITS_PER_INCH, UNITS_PER_MM
from ui.export.strips import GREY, Strip, caption_strips, draw_line, draw_strips, paragraph_strips, together
from ui.export.table_strips import table_strips
from ui.plots.text import wrap

_MARGIN = paper.MARGIN_MM * UNITS_PER_MM
_FOOTER = 14


def paint_pages(outline: Outline, device: QPagedPaintDevice, only: QPageRanges | None = None) -> None:
    """The device's origin must be the paper's corner. `only` chooses pages by their numbers."""
    sheet = device.pageLayout().fullRect(QPageLayout.Unit.Inch).size() * UNITS_PER_INCH
    width, height = sheet.width() - 2 * _MARGIN, sheet.height() - 2 * _MARGIN - _FOOTER
    pages = paginate([strip for block in outline.blocks for strip in _strips(block, width, height)], height)
    numbers = [number for number in range(1, len(pages) + 1) if only is None or only.contains(number)]
    with paper.painting(device, device.logicalDpiX()) as painter:
        painter.translate(_MARGIN, _MARGIN)
        for number in numbers:
            if number > numbers[0]:
                device.newPage()
            draw_strips(painter, pages[number - 1])
            _draw_footer(painter, outline.title, f"Page {number} of {len(pages)}", width, height + _FOOTER + 6)


def paginate(strips: Sequence[Strip], height: float) -> list[list[Strip]]:
    pages: list[list[Strip]] = [[]]
    for group in _groups(strips):
        # What could not stay together even on a page of its own is parted wherever it must be.
        for run in [group] if _height([*group[0].reprise, *group]) <= height else [[strip] for strip in group]:
            if pages[-1] and (run[0].new_page or _height(pages[-1] + run) > height):
                pages.append(list(run[0].reprise))
            pages[-1] += run
    return pages


def _groups(strips: Sequence[Strip]) -> Iterator[list[Strip]]:
    start = 0
    for end, strip in enumerate(strips, 1):
        if not strip.with_next or end == len(strips):
            yield list(strips[start:end])
            start = end


def _height(strips: Sequence[Strip]) -> float:
    return sum(strip.space_before + strip.height for strip in strips) - strips[0].space_before


def _strips(block: Block, width: float, page_height: float) -> list[Strip]:
    match block:
        case NumberedTable(label, table):
            return table_strips(label, table, width)
        case NumberedFigure(label, figure):
            _, height_mm = natural_size(figure, page_height / UNITS_PER_MM - BESIDE_FIGURE_MM)
            box = QRectF(0, 0, width, height_mm * UNITS_PER_MM)
            plot = Strip(box.height(), lambda painter: paint_figure(painter, box, figure), space_before=20)
            return together([plot, *caption_strips(label, figure.caption, width)])
        case _:
            return paragraph_strips(block, width)


def _draw_footer(painter: QPainter, title: str, number: str, width: float, top: float) -> None:
    font = paper.font(10)
    draw_line(painter, wrap(title, font, 0.8 * width, 1)[0], font, 0, top, GREY)
    draw_line(painter, number, font, width - QFontMetricsF(font).horizontalAdvance(number), top, GREY)
