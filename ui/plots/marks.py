"""Draws each kind of series, as vectors whose sizes do not depend on the device."""

from collections.abc import Sequence

import numpy as np
import pyqtgraph as pg
from pyqtgraph.graphicsItems.ScatterPlotItem import Symbols
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QColor, QPainter, QPainterPath, QPolygonF, QTransform

from core.figure import NEUTRAL, Band, Bars, Guide, Line, Points, Series, Spans
from ui.plots.frame import Frame
from ui.plots.scales import Array
from ui.plots.theme import PlotTheme, fill_of, hairline, mixed, pen, style_of
from ui.plots.ticks import length_text

_LAYERS = (Bars, Spans, Band, Guide, Line, Points)
_BOLD = 3.2
_HATCH_GAP = 7
_HATCH_SLOPES = ((), (1,), (-1,), (1, -1))


def in_layers(series: Sequence[Series]) -> list[Series]:
    """From back to front, so that bars never hide bands, nor areas lines, nor faint lines the others."""
    return sorted(series, key=lambda one: (_LAYERS.index(type(one)), _boldness(one)))


def _boldness(series: Series) -> int:
    return series.bold - series.faint if isinstance(series, Line) else 0


class SeriesMarks:
    """Draws one figure's series, and their samples in the legend."""

    def __init__(self, painter: QPainter, theme: PlotTheme, series: Sequence[Series]) -> None:
        self._painter, self._theme = painter, theme
        filled = dict.fromkeys(one.style for one in series if isinstance(one, Bars | Spans) and one.style != NEUTRAL)
        self._hatching = {style: _HATCH_SLOPES[place % len(_HATCH_SLOPES)] for place, style in enumerate(filled)}
        lines = [one for one in series if isinstance(one, Line) and not one.faint]
        self._line_width = 1.5 if len(lines) > 6 or any(one.bold for one in lines) else 2.0

    def draw(self, series: Series, frame: Frame) -> None:
        match series:
            case Line():
                self._curve(series, frame)
            case Points():
                x, y = frame.x(series.x), frame.y(series.y)
                if len(series.low):
                    along = frame.x if series.level else frame.y
                    ends = along(series.low, clamp=True), along(series.high, clamp=True)
                    self._intervals(series, y if series.level else x, *ends)
                inside = frame.holds(x, y)
                self._markers(series, x[inside], y[inside], 8 if len(x) <= 60 else 5)
            case Spans(stacked=True):
                boxes = frame.boxes(series)
                self._segments(series, list(boxes.values()))
                for index, box in boxes.items():
                    self._number(series, box, length_text(frame.across.axis, series, index).removesuffix("%"))
            case Bars() | Spans():
                self._boxes(series, list(frame.boxes(series).values()))
            case Band():
                self._band(series, frame.x(series.x), frame.y(series.low, clamp=True), frame.y(series.high, clamp=True))
            case Guide():
                area = frame.area
                for x_at in frame.x([] if series.x is None else [series.x], clamp=True):
                    self._guide(series, QLineF(x_at, area.bottom(), x_at, area.top()))
                for y_at in frame.y([] if series.y is None else [series.y], clamp=True):
                    self._guide(series, QLineF(area.left(), y_at, area.right(), y_at))

    def sample(self, series: Series, box: QRectF) -> None:
        ends, level = np.array([box.left(), box.right()]), np.full(2, box.center().y())
        match series:
            case Line():
                self._stroke(series, pg.arrayToQPath(ends, level))
            case Spans(stacked=True):
                self._segments(series, [box.adjusted(0, -1, 0, 1)])
            case Bars() | Spans():
                self._boxes(series, [box])
            case Band():
                self._band(series, ends, np.full(2, box.bottom()), np.full(2, box.top()))
            case Guide():
                self._guide(series, QLineF(ends[0], level[0], ends[1], level[1]))
        if isinstance(series, Points) or (isinstance(series, Line) and series.markers):
            self._markers(series, ends.mean(keepdims=True), level[:1], 7.5)

    def _curve(self, series: Line, frame: Frame) -> None:
        x, y = frame.x(series.x), frame.y(series.y)
        inside, known = frame.holds(x, y), np.isfinite(x + y)
        if not inside.any():
            return
        self._stroke(series, pg.arrayToQPath(*frame.cut(x, y), connect="finite"))
        # A point with no neighbour makes no line, and markers that would touch make a smear.
        alone = known & ~np.r_[False, known[:-1]] & ~np.r_[known[1:], False]
        spaced = np.arange(len(x)) % (1 + int(12 * len(x) / frame.area.width())) == 0
        marked = inside & (alone | (spaced & series.markers))
        self._markers(series, x[marked], y[marked], 8 if series.bold else 3.6 * self._line_width)

    def _stroke(self, series: Line, path: QPainterPath) -> None:
        colour = self._theme.colour(series.style)
        if series.faint:
            self._painter.strokePath(path, pen(_sheer(colour, 0.5), 0.99 * hairline(self._painter)))
        elif series.bold:
            self._painter.strokePath(path, pen(colour, _BOLD))
        else:
            self._painter.strokePath(path, pen(colour, self._line_width, style_of(series.style).dashes))

    def _markers(self, series: Series, x: Array, y: Array, size: float) -> None:
        style, colour = style_of(series.style), self._theme.colour(series.style)
        size *= {"o": 0.9, "s": 0.8, "d": 1.15, "star": 1.2}.get(style.symbol, 1)  # so that they look alike in weight
        symbol = QTransform.fromScale(size, size).map(Symbols[style.symbol])
        self._painter.setPen(pen(colour, 1.3) if style.hollow else pen(colour, 0.6))
        self._painter.setBrush(self._theme.background if style.hollow else colour)
        for place in zip(x.tolist(), y.tolist(), strict=True):
            self._painter.drawPath(symbol.translated(*place))

    def _intervals(self, series: Points, places: Array, low: Array, high: Array) -> None:
        self._painter.setPen(pen(self._theme.colour(series.style), 1.3))
        known = np.isfinite(places + low + high)
        for at, start, stop in zip(places[known], low[known], high[known], strict=True):
            lines = [(at, start, at, stop), *((at - 3.5, end, at + 3.5, end) for end in (start, stop))]
            self._painter.drawLines(
                [QLineF(b, a, d, c) if series.level else QLineF(a, b, c, d) for a, b, c, d in lines]
            )

    def _boxes(self, series: Series, boxes: list[QRectF]) -> None:
        painter, theme = self._painter, self._theme
        colour = theme.colour(series.style)
        boxes = [box for box in boxes if box.width() > 0 and box.height() > 0]
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(pen(theme.tint(colour, 0.6 if series.style == NEUTRAL else 1), hairline(painter)))
        painter.setBrush(theme.tint(colour, 0.28 if series.style == NEUTRAL else 0.45))
        painter.drawRects(boxes)
        painter.restore()
        painter.setPen(pen(colour, 0.9))
        slopes = self._hatching.get(series.style, ())
        painter.drawLines([line for box in boxes for slope in slopes for line in _hatch(box, slope)])

    def _segments(self, series: Spans, boxes: list[QRectF]) -> None:
        painter, fill = self._painter, fill_of(series.style)
        boxes = [box for box in boxes if box.width() > 0]
        painter.save()
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        for box in boxes:
            painter.fillRect(box, QColor(fill.colour))
        painter.setPen(pen(mixed(QColor(fill.ink), QColor(fill.colour), 0.55), 0.8))
        painter.drawLines([line for box in boxes for slope in fill.slopes for line in _hatch(box, slope)])
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(pen(self._theme.background, hairline(painter)))
        # A separator would wipe out a very thin segment.
        painter.drawLines([QLineF(box.topLeft(), box.bottomLeft()) for box in boxes if box.width() > 3])
        painter.restore()

    def _number(self, series: Spans, box: QRectF, text: str) -> None:
        """In the middle of a segment that has room for it."""
        painter, metrics, fill = self._painter, self._theme.metrics, fill_of(series.style)
        width, height = metrics.horizontalAdvance(text), metrics.capHeight()
        if width + 5 > box.width() or height > box.height():
            return
        if fill.slopes:
            clear = QRectF(0, 0, width + 3, height + 5)
            clear.moveCenter(box.center())
            painter.fillRect(clear.intersected(box), QColor(fill.colour))
        painter.setFont(self._theme.font)
        painter.setPen(QColor(fill.ink))
        painter.drawText(box.center() + QPointF(-width / 2, height / 2), text)

    def _band(self, series: Band, x: Array, low: Array, high: Array) -> None:
        self._painter.setPen(Qt.PenStyle.NoPen)
        self._painter.setBrush(_sheer(self._theme.colour(series.style), 0.2))
        known = np.flatnonzero(np.isfinite(x + low + high))
        for run in np.split(known, np.flatnonzero(np.diff(known) > 1) + 1):
            outline = zip(np.r_[x[run], x[run][::-1]], np.r_[low[run], high[run][::-1]], strict=True)
            self._painter.drawPolygon(QPolygonF([QPointF(*corner) for corner in outline]))

    def _guide(self, series: Guide, line: QLineF) -> None:
        if np.isfinite(line.length()):
            baseline = not series.label and 0 in (series.x, series.y)
            dashes = () if baseline else style_of(series.style).dashes or (5, 3)
            self._painter.setPen(pen(self._theme.colour(series.style), 1.2, dashes))
            self._painter.drawLine(line)


def _sheer(colour: QColor, opacity: float) -> QColor:
    return QColor(colour.red(), colour.green(), colour.blue(), round(255 * opacity))


def _hatch(box: QRectF, slope: int) -> list[QLineF]:
    """Diagonals across the box. Qt's own pattern brushes would be bitmaps in a vector file."""
    width, height = box.width(), box.height()
    foot = box.bottom() if slope > 0 else box.top()
    lines = []
    for offset in np.arange(-height + _HATCH_GAP / 2, width, _HATCH_GAP).tolist():
        start, end = max(0, -offset), min(height, width - offset)
        left = box.left() + offset
        lines.append(QLineF(left + start, foot - slope * start, left + end, foot - slope * end))
    return lines
