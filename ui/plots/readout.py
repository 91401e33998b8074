"""The values under the pointer or the keyboard's cursor."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from core.figure import Band, Bars, Figure, Line, Points, Series, Spans
from ui.plots.marks import SeriesMarks
from ui.plots.plot import Plot
from ui.plots.rows import headings_over
from ui.plots.scales import Array, gapped
from ui.plots.text import widest, wrap
from ui.plots.theme import PlotTheme, pen
from ui.plots.ticks import length_text, value_text

_PAD = 7
_SAMPLE = 24
_OFFSET = 14


@dataclass(frozen=True)
class Spot:
    series: Series
    index: int
    x: float
    y: float


class Readout:
    """A figure's stops from left to right. A stop is one span, or all the values that share an x.

    In a forest plot they run from the top down, and a stop is a row. Stacked bars are read like lines of text.
    """

    def __init__(self, plot: Plot) -> None:
        self._plot = plot
        self._figure = figure = plot.parts.figure
        groups: dict[tuple[float, float], list[Spot]] = {}
        for spot in _spots(figure):
            groups.setdefault(_stop_key(figure, spot), []).append(spot)
        self.stops = [groups[key] for key in sorted(groups)]
        spots = [spot for stop in self.stops for spot in stop]
        self._owners = [number for number, stop in enumerate(self.stops) for _ in stop]
        reaches = np.array([_reach(spot) for spot in spots]).reshape(-1, 2)
        self._left, self._right = (plot.frame.x(ends, clamp=True) for ends in reaches.T)
        self._heights = np.array([spot.y for spot in spots])
        self._by_rows = any(_is_read_by_rows(series) for series in figure.series)

    def nearest(self, point: QPointF) -> int | None:
        frame = self._plot.frame
        if not self.stops or not self._plot.parts.window.adjusted(-6, -6, 6, 6).contains(point):
            return None
        if self._by_rows and self._figure.y.names:  # a heading or an empty row must not show its neighbour's values
            row = np.argmin(np.abs(frame.y(range(len(self._figure.y.names))) - point.y()))
            return self._nearest_in_row(int(row), point.x())
        distances = np.hypot(4 * self._aside(point.x()), frame.y(self._heights, clamp=True) - point.y())
        return self._owners[int(np.argmin(distances))]

    def first_in_view(self) -> int:
        top = self._plot.parts.window.top()
        return self._owners[int(np.argmax(self._plot.frame.y(self._heights, clamp=True) >= top))]

    def in_next_row(self, stop: int, direction: int) -> int:
        """The stop above (1) or below (−1), in the same series if that is there. The last row has none but itself."""
        spot, rows = self.stops[stop][0], np.round(self._heights)
        beyond = rows[(rows - round(spot.y)) * direction > 0]
        if not len(beyond):
            return stop
        row = beyond[np.argmin(beyond * direction)]
        for number, (other, *_) in enumerate(self.stops):
            if other.series is spot.series and round(other.y) == row and _is_read_by_rows(spot.series):
                return number
        nearest = self._nearest_in_row(row, self._plot.frame.x([spot.x], clamp=True)[0])
        return stop if nearest is None else nearest

    def _nearest_in_row(self, row: float, x: float) -> int | None:
        within = np.flatnonzero(np.round(self._heights) == row)
        return self._owners[within[np.argmin(self._aside(x)[within])]] if len(within) else None

    def _aside(self, x: float) -> Array:
        return np.maximum(np.maximum(self._left - x, x - self._right), 0)

    def lines(self, stop: int) -> tuple[str, list[tuple[str, str]]]:
        """A heading, and each series' name and value."""
        spots, x, y = self.stops[stop], self._figure.x, self._figure.y
        first = spots[0]
        heading = f"{x.label}: {value_text(x, first.x)}"
        if _is_level(first.series):
            heading = ": ".join([*headings_over(y, round(first.y)), value_text(y, first.y)])
        return heading, [(self._name(spot.series), self._value(spot)) for spot in spots]

    def _name(self, series: Series) -> str:
        """One that is not in the legend goes by the name of another in its style, or else of its axis."""
        kin = (other.label for other in self._figure.series if other.label and other.style == series.style)
        axis = self._figure.x if _is_level(series) else self._figure.y
        borrowed = next(kin, axis.label)
        return series.label or (f"{borrowed}, band" if isinstance(series, Band) else borrowed)

    def _value(self, spot: Spot) -> str:
        series, index = spot.series, spot.index
        axis, value = (self._figure.x, spot.x) if _is_level(series) else (self._figure.y, spot.y)
        if isinstance(series, Spans) and series.stacked:
            return length_text(axis, series, index)
        if isinstance(series, Spans):
            return " to ".join(value_text(axis, end) for end in _reach(spot))
        if isinstance(series, Bars) and len(series.base) and math.isfinite(series.base[index]):
            return f"{value_text(axis, series.base[index])} to {value_text(axis, value)}"
        if isinstance(series, Band | Points) and len(series.low):
            ends = series.low[index], series.high[index]
            if all(map(math.isfinite, ends)):
                interval = " to ".join(value_text(axis, end) for end in ends)
                return interval if isinstance(series, Band) else f"{value_text(axis, value)} ({interval})"
        return value_text(axis, value)

    def draw(self, painter: QPainter, theme: PlotTheme, stop: int, whole: QRectF) -> None:
        spots, frame, window = self.stops[stop], self._plot.frame, self._plot.parts.window
        x = frame.x([spot.x for spot in spots], clamp=True)
        y = frame.y([spot.y for spot in spots], clamp=True)
        painter.save()
        painter.setClipRect(window.adjusted(-6, -6, 6, 6))
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(theme.ink(0.45), 1))
        if not self._by_rows:
            painter.drawLine(QLineF(x[0], window.top(), x[0], window.bottom()))
        for spot, *centre in zip(spots, x, y, strict=True):
            if isinstance(spot.series, Spans) and spot.series.stacked:
                painter.setPen(pen(theme.text, 2))
                painter.setBrush(Qt.BrushStyle.NoBrush)
                painter.drawRect(frame.boxes(spot.series)[spot.index])
            elif not isinstance(spot.series, Band):
                painter.setPen(pen(theme.colour(spot.series.style), 2))
                painter.setBrush(theme.background)
                painter.drawEllipse(QPointF(*centre), 4, 4)
        painter.restore()
        self._draw_box(painter, theme, stop, QPointF(x[0], y.mean()), whole)

    def _draw_box(self, painter: QPainter, theme: PlotTheme, stop: int, beside: QPointF, whole: QRectF) -> None:
        heading, rows = self.lines(stop)
        font, pitch = theme.font, math.ceil(theme.metrics.height())
        room = max(2, int((whole.height() - 2 * _PAD) / pitch))  # in lines
        title = wrap(heading, font, 0.5 * whole.width(), room // 2)
        most = room - len(title)
        if len(rows) > most:
            rows[most - 1 :] = [(f"and {len(rows) - most + 1} more", "")]
        names = [wrap(name, font, 0.28 * whole.width(), most // len(rows)) for name, _ in rows]
        name_lines = [text for name in names for text in name]
        columns = _SAMPLE + _PAD + widest(name_lines, font) + 2 * _PAD + widest([value for _, value in rows], font)
        width = int(max(columns, widest(title, font))) + 2 * _PAD
        box = self._placed(width, (len(title) + len(name_lines)) * pitch + 2 * _PAD, beside, whole)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(theme.ink(0.35), 1))
        painter.setBrush(theme.ink(0.03))
        painter.drawRoundedRect(box, 4, 4)

        painter.setFont(font)
        painter.setPen(theme.ink(0.75))
        line = QRectF(box.left() + _PAD, box.top() + _PAD, width - 2 * _PAD, pitch)
        flush_left = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
        for text in title:
            painter.drawText(line, flush_left, text)
            line.translate(0, pitch)
        marks = SeriesMarks(painter, theme, self._figure.series)
        for spot, name, (_, value) in zip(self.stops[stop], names, rows, strict=False):
            if value:
                marks.sample(spot.series, QRectF(line.left(), line.center().y() - 5, _SAMPLE, 10))
            painter.setPen(theme.text)
            painter.drawText(line, flush_left | Qt.AlignmentFlag.AlignRight, value)
            for text in name:
                painter.drawText(line.adjusted(_SAMPLE + _PAD, 0, 0, 0), flush_left, text)
                line.translate(0, pitch)

    def _placed(self, width: int, height: int, beside: QPointF, whole: QRectF) -> QRectF:
        """Clear of the values that it gives: just above or below a row, and otherwise at the far edge."""
        window, x, y = self._plot.parts.window, beside.x(), beside.y()
        left = x + _OFFSET if x + _OFFSET + width < whole.right() else max(0, x - _OFFSET - width)
        above, below = window.top() + 2, window.bottom() - height - 4
        if self._by_rows:
            above, below = y - _OFFSET - height, y + _OFFSET
        top = max(0, min(above if y > window.center().y() else below, whole.bottom() - height - 1))
        return QRectF(int(left) + 0.5, int(top) + 0.5, width, height)


def _stop_key(figure: Figure, spot: Spot) -> tuple[float, float]:
    """Spots with the same key make one stop, and the stops are in the order of their keys."""
    if isinstance(spot.series, Spans) and spot.series.stacked:
        return -round(spot.y), next(at for at, series in enumerate(figure.series) if series is spot.series)
    if _is_read_by_rows(spot.series):
        return -round(spot.y), 0
    # Points may stand side by side over one name, and two grids may differ by a rounding error.
    x = round(spot.x) if figure.x.names else float(f"{spot.x:.12g}")
    return x, spot.y if isinstance(spot.series, Spans) else 0


def _spots(figure: Figure) -> Iterator[Spot]:
    for series in sorted(figure.series, key=lambda one: isinstance(one, Band)):  # a short box loses the bands first
        match series:
            case Spans():
                x, y = (gapped(series.start) + gapped(series.end)) / 2, gapped(series.y)
            case Band():
                x, y = gapped(series.x), (gapped(series.low) + gapped(series.high)) / 2
            case Line(faint=False) | Points() | Bars():
                x, y = gapped(series.x), gapped(series.y)
            case _:
                continue
        for index in np.flatnonzero(np.isfinite(x + y)).tolist():
            yield Spot(series, index, float(x[index]), float(y[index]))


def _is_read_by_rows(series: Series) -> bool:
    return (isinstance(series, Points) and series.level) or (isinstance(series, Spans) and series.stacked)


def _is_level(series: Series) -> bool:
    """Whether its values lie along x."""
    return isinstance(series, Spans) or _is_read_by_rows(series)


def _reach(spot: Spot) -> tuple[float, float]:
    if isinstance(spot.series, Spans):
        return spot.series.start[spot.index], spot.series.end[spot.index]
    return spot.x, spot.x
