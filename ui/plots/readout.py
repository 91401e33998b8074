"""The values under the pointer or the keyboard's cursor."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QLineF, QPointF, QRectF, Qt
from PySide6.QtGui import QPainter

from core.figure import Band, Bars, Figure, Line, Points, Series, Spans
from ui.plots.frame import Frame
from ui.plots.marks import SeriesMarks
from ui.plots.scales import gapped
from ui.plots.text import widest, wrap
from ui.plots.theme import PlotTheme, pen
from ui.plots.ticks import value_text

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

    In a forest plot they run from the top down, and a stop is a row.
    """

    def __init__(self, figure: Figure, frame: Frame) -> None:
        self._figure, self._frame = figure, frame
        groups: dict[tuple[float, float], list[Spot]] = {}
        for spot in _spots(figure):
            # Points may stand side by side over one name, and two grids may differ by a rounding error.
            x = round(spot.x) if figure.x.names else float(f"{spot.x:.12g}")
            key = (x, spot.y if isinstance(spot.series, Spans) else 0)
            groups.setdefault((-round(spot.y), 0) if _in_forest(spot.series) else key, []).append(spot)
        self.stops = [groups[key] for key in sorted(groups)]
        spots = [spot for stop in self.stops for spot in stop]
        self._owners = [number for number, stop in enumerate(self.stops) for _ in stop]
        reaches = np.array([_reach(spot) for spot in spots]).reshape(-1, 2)
        self._left, self._right = frame.x(reaches[:, 0], clamp=True), frame.x(reaches[:, 1], clamp=True)
        self._level = frame.y([spot.y for spot in spots], clamp=True)

    def nearest(self, point: QPointF) -> int | None:
        if not self.stops or not self._frame.area.adjusted(-6, -6, 6, 6).contains(point):
            return None
        aside = np.maximum(np.maximum(self._left - point.x(), point.x() - self._right), 0)
        pull = 0.01 if _in_forest(self.stops[0][0].series) else 4
        return self._owners[int(np.argmin(np.hypot(pull * aside, self._level - point.y())))]

    def lines(self, stop: int) -> tuple[str, list[tuple[str, str]]]:
        """A heading, and each series' name and value."""
        spots, x, y = self.stops[stop], self._figure.x, self._figure.y
        first = spots[0]
        heading = value_text(y, first.y) if _is_level(first.series) else f"{x.label}: {value_text(x, first.x)}"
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
        spots, area = self.stops[stop], self._frame.area
        x = self._frame.x([spot.x for spot in spots], clamp=True)
        y = self._frame.y([spot.y for spot in spots], clamp=True)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setPen(pen(theme.ink(0.45), 1))
        if not _in_forest(spots[0].series):
            painter.drawLine(QLineF(x[0], area.top(), x[0], area.bottom()))
        painter.setBrush(theme.background)
        for spot, *centre in zip(spots, x, y, strict=True):
            if not isinstance(spot.series, Band):
                painter.setPen(pen(theme.colour(spot.series.style), 2))
                painter.drawEllipse(QPointF(*centre), 4, 4)
        self._draw_box(painter, theme, stop, QPointF(x[0], y.mean()), whole)

    def _draw_box(self, painter: QPainter, theme: PlotTheme, stop: int, beside: QPointF, whole: QRectF) -> None:
        heading, rows = self.lines(stop)
        font, pitch = theme.font, math.ceil(theme.metrics.height())
        most = max(1, int((whole.height() - 2 * _PAD) / pitch) - 1)
        if len(rows) > most:
            rows[most - 1 :] = [(f"and {len(rows) - most + 1} more", "")]
        (heading,) = wrap(heading, font, 0.5 * whole.width(), 1)
        names = [wrap(name, font, 0.28 * whole.width(), 1)[0] for name, _ in rows]
        columns = _SAMPLE + _PAD + widest(names, font) + 2 * _PAD + widest([value for _, value in rows], font)
        width, height = int(max(columns, widest([heading], font))) + 2 * _PAD, (len(rows) + 1) * pitch + 2 * _PAD
        area, x = self._frame.area, beside.x()
        left = x + _OFFSET if x + _OFFSET + width < whole.right() else max(0, x - _OFFSET - width)
        top = area.top() + 2 if beside.y() > area.center().y() else area.bottom() - height - 4  # away from the values
        top = max(0, min(top, whole.bottom() - height - 1))
        box = QRectF(int(left) + 0.5, int(top) + 0.5, width, height)
        painter.setPen(pen(theme.ink(0.35), 1))
        painter.setBrush(theme.ink(0.03))
        painter.drawRoundedRect(box, 4, 4)

        painter.setFont(font)
        painter.setPen(theme.ink(0.75))
        line = QRectF(box.left() + _PAD, box.top() + _PAD, width - 2 * _PAD, pitch)
        flush_left = Qt.AlignmentFlag.AlignVCenter | Qt.TextFlag.TextDontClip
        painter.drawText(line, flush_left, heading)
        marks = SeriesMarks(painter, theme, self._figure.series)
        for spot, name, (_, value) in zip(self.stops[stop], names, rows, strict=False):
            line.translate(0, pitch)
            if value:
                marks.sample(spot.series, QRectF(line.left(), line.center().y() - 5, _SAMPLE, 10))
            painter.setPen(theme.text)
            painter.drawText(line.adjusted(_SAMPLE + _PAD, 0, 0, 0), flush_left, name)
            painter.drawText(line, flush_left | Qt.AlignmentFlag.AlignRight, value)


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


def _in_forest(series: Series) -> bool:
    return isinstance(series, Points) and series.level


def _is_level(series: Series) -> bool:
    """Whether its values lie along x."""
    return isinstance(series, Spans) or _in_forest(series)


def _reach(spot: Spot) -> tuple[float, float]:
    if isinstance(spot.series, Spans):
        return spot.series.start[spot.index], spot.series.end[spot.index]
    return spot.x, spot.x
