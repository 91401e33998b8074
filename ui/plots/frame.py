"""Where values fall in the plot's area."""

import math
from dataclasses import dataclass

import numpy as np
from PySide6.QtCore import QPointF, QRectF

from core.figure import Bars, Numbers, Spans
from ui.plots.scales import Array, Scale


@dataclass(frozen=True)
class Frame:
    area: QRectF
    across: Scale
    upward: Scale

    def x(self, values: Numbers, *, clamp: bool = False) -> Array:
        return self.area.left() + self.area.width() * _limited(self.across.share(values), clamp)

    def y(self, values: Numbers, *, clamp: bool = False) -> Array:
        return self.area.bottom() - self.area.height() * _limited(self.upward.share(values), clamp)

    def holds(self, x: Array, y: Array) -> np.typing.NDArray[np.bool_]:
        area = self.area.adjusted(-1, -1, 1, 1)
        return (x >= area.left()) & (x <= area.right()) & (y >= area.top()) & (y <= area.bottom())

    def cut(self, x: Array, y: Array) -> tuple[Array, Array]:
        """A curve without what falls off a logarithmic scale. A painter's clipping would be lost in SVG."""
        points, inside = np.column_stack([x, y]), self.holds(x, y)
        before = np.flatnonzero(inside[:-1] != inside[1:])
        kept, lost = points[before + ~inside[before]], points[before + inside[before]]
        edge = np.clip(lost, (self.area.left(), self.area.top()), (self.area.right(), self.area.bottom()))
        shares = np.divide(edge - kept, lost - kept, out=np.ones_like(kept), where=lost != kept)
        crossings = kept + shares.min(axis=1, keepdims=True) * (lost - kept)
        points[~inside] = np.nan
        points = np.insert(points, before + 1, crossings, axis=0)
        return points[:, 0], points[:, 1]

    def boxes(self, series: Bars | Spans) -> dict[int, QRectF]:
        """By their places in the series. A gap has none."""
        if isinstance(series, Bars):
            xs = np.subtract(series.x, series.width / 2), np.add(series.x, series.width / 2)
            ys = np.asarray(series.y), np.asarray(series.base) if len(series.base) else np.zeros(len(series.y))
        else:
            xs = np.asarray(series.start), np.asarray(series.end)
            ys = np.subtract(series.y, series.height / 2), np.add(series.y, series.height / 2)
        edges = np.array([*(self.x(x, clamp=True) for x in xs), *(self.y(y, clamp=True) for y in ys)]).T
        return {
            index: QRectF(QPointF(left, top), QPointF(right, bottom)).normalized()
            for index, (left, right, top, bottom) in enumerate(edges.tolist())
            if math.isfinite(left + right + top + bottom)
        }


def _limited(shares: Array, clamp: bool) -> Array:
    return np.clip(shares, 0, 1) if clamp else np.where(np.isfinite(shares), np.clip(shares, -50, 50), np.nan)
