"""Colours, dashes and markers. No two styles differ by colour alone."""

from dataclasses import dataclass
from functools import cached_property

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QFont, QFontInfo, QFontMetricsF, QPainter, QPalette, QPen

from core.figure import NEUTRAL


@dataclass(frozen=True)
class Style:
    on_light: str
    on_dark: str
    dashes: tuple[float, ...]  # in line widths
    symbol: str  # one of pyqtgraph's
    hollow: bool = False


# The hues follow Okabe and Ito's and Paul Tol's palettes, adjusted to stand out from each background.
STYLES = (
    Style("#0067a8", "#5ab4f0", (), "o"),
    Style("#d55e00", "#ff9248", (4, 1.5), "s"),
    Style("#008a66", "#3fd0a4", (1, 1.2), "t1"),
    Style("#aa4499", "#e690d2", (5, 1.3, 1, 1.3), "d"),
    Style("#a88300", "#ecd04a", (8, 2), "t"),
    Style("#332288", "#aaa0ff", (2.2, 2.2), "o", hollow=True),
    Style("#882255", "#ff7c9c", (5, 1.2, 1, 1.2, 1, 1.2), "s", hollow=True),
    Style("#2b9ac4", "#a5e6ff", (1, 2.8), "t1", hollow=True),
    Style("#5c6b12", "#b2cc58", (7, 1.3, 2.6, 1.3), "d", hollow=True),
    Style("#cc6677", "#ffbcb4", (4, 3.6), "x"),
    Style("#6b3a12", "#cf9c6a", (1, 1, 1, 3.6), "t", hollow=True),
    Style("#1f1f1f", "#f2f2f2", (10, 1.4, 1, 1.4), "+"),
    Style("#7a5fd8", "#8896e0", (2.6, 1, 2.6, 3.6), "star"),
)
_GREY = Style("#5f6670", "#b4bac2", (), "o")


def style_of(number: int) -> Style:
    """Past the last style the colours come round again, each time with other dashes and markers."""
    if number == NEUTRAL:
        return _GREY
    lap, place = divmod(number, len(STYLES))
    colour, shape = STYLES[place], STYLES[(place + 5 * lap) % len(STYLES)]
    return Style(colour.on_light, colour.on_dark, shape.dashes, shape.symbol, shape.hollow)


@dataclass(frozen=True)
class Fill:
    """Of a segment of a stacked bar. It is the same on either background."""

    colour: str
    ink: str  # for its number and its hatching
    slopes: tuple[int, ...]  # of its hatching


# Each line has four greys in print, ordered so that neighbours differ most, and a hatching of its own.
_FILL_COLOURS = (
    *("#174f8a", "#f2a33c", "#15836c", "#f0e3a2"),
    *("#852556", "#74b9e8", "#bd5510", "#dfdcf7"),
    *("#37561a", "#e89cc6", "#7763c9", "#b7ecdc"),
)
_FILL_SLOPES = ((), (1,), (1, -1), (-1,))


def fill_of(number: int) -> Fill:
    return Fill(
        _FILL_COLOURS[number % len(_FILL_COLOURS)],
        "#1a1a1a" if number % 2 else "#ffffff",
        _FILL_SLOPES[number // 4 % len(_FILL_SLOPES)],
    )


@dataclass(frozen=True)
class PlotTheme:
    background: QColor
    text: QColor
    font: QFont
    row_spacing: float = 1.55  # the least height of a named row, over the size of the type

    @classmethod
    def of(cls, palette: QPalette, font: QFont) -> "PlotTheme":
        group, role = QPalette.ColorGroup.Active, QPalette.ColorRole  # a stale figure is veiled, not recoloured
        return cls(palette.color(group, role.Base), palette.color(group, role.Text), font)

    @cached_property
    def metrics(self) -> QFontMetricsF:
        return QFontMetricsF(self.font)

    @cached_property
    def type_size(self) -> int:
        return QFontInfo(self.font).pixelSize()

    @cached_property
    def bold(self) -> QFont:
        font = QFont(self.font)
        font.setBold(True)
        return font

    def colour(self, style: int) -> QColor:
        look = style_of(style)
        return QColor(look.on_dark if self.background.lightnessF() < 0.5 else look.on_light)

    def tint(self, colour: QColor, strength: float) -> QColor:
        """An opaque mix of the colour and the background."""
        return mixed(colour, self.background, strength)

    def ink(self, strength: float) -> QColor:
        return self.tint(self.text, strength)


def mixed(colour: QColor, back: QColor, strength: float) -> QColor:
    pairs = ((colour.red(), back.red()), (colour.green(), back.green()), (colour.blue(), back.blue()))
    red, green, blue = (round(strength * front + (1 - strength) * behind) for front, behind in pairs)
    return QColor(red, green, blue)


def pen(colour: QColor, width: float, dashes: tuple[float, ...] = ()) -> QPen:
    """A pen that scales with the drawing. pyqtgraph's own are cosmetic, and turn to hairlines in print."""
    made = QPen(colour, width, Qt.PenStyle.SolidLine, Qt.PenCapStyle.FlatCap, Qt.PenJoinStyle.BevelJoin)
    if dashes:
        made.setDashPattern(list(dashes))
    return made


def hairline(painter: QPainter) -> float:
    """The width nearest to 1 that covers whole device pixels, so that rules stay even at any scaling."""
    zoom = painter.deviceTransform().m11()
    return max(1, round(0.9 * zoom)) / zoom
