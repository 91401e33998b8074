"""Text as strips: slices across the page, which a page break may part but never cut."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace

from PySide6.QtCore import QPointF, QRectF
from PySide6.QtGui import QColor, QFont, QFontMetricsF, QPainter

from core.export.outline import Paragraph, Role
from ui.export import paper
from ui.plots.text import wrap

GREY = QColor("#505050")
LEADING = 1.42


@dataclass(frozen=True)
class Strip:
    height: float
    draw: Callable[[QPainter], None]  # from its own top left corner
    space_before: float = 0  # dropped at the top of a page
    with_next: bool = False
    new_page: bool = False
    reprise: tuple["Strip", ...] = ()  # what must come first if it starts a page, such as a table's header


@dataclass(frozen=True)
class _Look:
    size: int
    space_before: float
    heading: bool = False
    colour: QColor | None = None
    bar: str = ""
    fill: str = ""


_LOOKS: dict[Role, _Look] = {
    "title": _Look(22, 0, heading=True),
    "chapter": _Look(20, 0, heading=True),
    "subtitle": _Look(11, 2, colour=GREY),
    "section": _Look(16, 22, heading=True),
    "finding": _Look(14, 12, bar="#0067a8", fill="#eef4f9"),
    "warning": _Look(12, 8, bar="#d55e00"),
    "info": _Look(12, 8, bar="#b5b5b5"),
    "body": _Look(13, 6),
}


def paragraph_strips(paragraph: Paragraph, width: float) -> list[Strip]:
    look = _LOOKS[paragraph.role]
    inset = 13 if look.bar else 0
    padding = 9 if look.fill else 0
    font = paper.font(look.size, bold=look.heading)
    lines = text_strips(paragraph.text, font, width - inset - padding, look.colour or paper.INK)
    if look.bar:
        lines = [_boxed(lines, look, width, inset, padding)]
    lines[0] = replace(lines[0], space_before=look.space_before, new_page=paragraph.role == "chapter")
    return together(lines, with_next=look.heading)


def caption_strips(label: str, text: str, width: float) -> list[Strip]:
    """The label in bold, with the text hanging beside it."""
    bold = paper.font(12, bold=True)
    indent = QFontMetricsF(bold).horizontalAdvance(f"{label}.") + 6
    lines = text_strips(text, paper.font(12), width - indent)

    def draw(painter: QPainter) -> None:
        draw_line(painter, f"{label}.", bold, 0, 0)
        painter.translate(indent, 0)
        draw_strips(painter, lines)

    return [Strip(sum(line.height for line in lines), draw)]


def text_strips(text: str, font: QFont, width: float, colour: QColor = paper.INK, most: int = 30) -> list[Strip]:
    def strip(line: str) -> Strip:
        return Strip(line_height(font), lambda painter: draw_line(painter, line, font, 0, 0, colour))

    return [strip(line) for line in wrap(text, font, width, most)]


def together(strips: Sequence[Strip], *, with_next: bool = False) -> list[Strip]:
    return [replace(strip, with_next=with_next or at < len(strips) - 1) for at, strip in enumerate(strips)]


def line_height(font: QFont) -> float:
    return LEADING * font.pixelSize()


def draw_line(painter: QPainter, text: str, font: QFont, x: float, top: float, colour: QColor = paper.INK) -> None:
    painter.setFont(font)
    painter.setPen(colour)
    painter.drawText(QPointF(x, top + 0.75 * line_height(font)), text)


def draw_strips(painter: QPainter, strips: Sequence[Strip]) -> None:
    top = 0.0
    for at, strip in enumerate(strips):
        top += strip.space_before if at else 0
        painter.save()
        painter.translate(0, top)
        strip.draw(painter)
        painter.restore()
        top += strip.height


def _boxed(lines: list[Strip], look: _Look, width: float, inset: float, padding: float) -> Strip:
    height = sum(line.height for line in lines) + 2 * padding

    def draw(painter: QPainter) -> None:
        if look.fill:
            painter.fillRect(QRectF(0, 0, width, height), QColor(look.fill))
        painter.fillRect(QRectF(0, 0, 3, height), QColor(look.bar))
        painter.translate(inset, padding)
        draw_strips(painter, lines)

    return Strip(height, draw)
