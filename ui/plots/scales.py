"""The range that each axis must cover, and where a value falls along it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from core.figure import Axis, Band, Bars, Figure, Guide, Line, Numbers, Points, Series, Spans

Array = NDArray[np.float64]

_MARGIN = 0.04
_MOST_DECADES = 8


@dataclass(frozen=True)
class Scale:
    axis: Axis
    low: float  # the ends are powers of ten on a logarithmic scale
    high: float
    log: bool = False
    bends: tuple[Numbers, Numbers] | None = None  # for rows of unequal height: values, and how far along each lies

    def share(self, values: Numbers) -> Array:
        """How far along the axis each value lies. Zero on a logarithmic scale is at minus infinity."""
        places = gapped(values)
        if self.bends:
            return np.interp(places, *self.bends, left=-np.inf, right=np.inf)
        if self.log:
            with np.errstate(divide="ignore"):
                places = np.log10(np.maximum(places, 0))
        return (places - self.low) / (self.high - self.low)

    def along(self, tick: float) -> float:
        """The same for a tick, which is in the scale's own units."""
        return (tick - self.low) / (self.high - self.low)


def gapped(values: Numbers) -> Array:
    """The values, with NaN for any that is too large to place."""
    array = np.asarray(values, dtype=float)
    return np.where(np.abs(array) < 1e300, array, np.nan)


def scales(figure: Figure, log: bool) -> tuple[Scale, Scale]:
    reaches = [(series, *reach) for series in figure.series for reach in _reaches(series)]
    across = [(series, gapped(x)) for series, x, _ in reaches]
    upward = [(series, gapped(y)) for series, _, y in reaches]
    # Curves may run from edge to edge, but a marker or a bar needs room beside it.
    roomy = any(
        isinstance(series, Points | Bars) or (isinstance(series, Line) and series.markers) or _upright(series)
        for series in figure.series
    )
    return _scale(figure.x, across, log, _MARGIN / 2 if roomy else 0), _scale(figure.y, upward, log, _MARGIN)


def _upright(series: Series) -> bool:
    return isinstance(series, Guide) and series.x is not None


def _reaches(series: Series) -> Iterator[tuple[Numbers, Numbers]]:
    """Pairs of x values and y values that the axes must take in."""
    match series:
        case Line():
            yield series.x, series.y
        case Points(level=True):
            yield [*series.x, *series.low, *series.high], series.y
        case Points():
            yield series.x, [*series.y, *series.low, *series.high]
        case Bars():
            yield np.add.outer(series.x, [-series.width / 2, series.width / 2]).ravel(), series.y
            yield (), series.base if len(series.base) else [0]
        case Spans():
            yield [*series.start, *series.end], np.add.outer(series.y, [-series.height / 2, series.height / 2]).ravel()
        case Band():
            yield series.x, [*series.low, *series.high]
        case Guide():
            yield [] if series.x is None else [series.x], [] if series.y is None else [series.y]


def _scale(axis: Axis, reaches: list[tuple[Series, Array]], log: bool, margin: float) -> Scale:
    values = np.concatenate([[], *(values for _, values in reaches)])
    values = values[np.isfinite(values)]
    if (axis.log or (log and axis.log_allowed)) and (values > 0).any():
        counts = np.concatenate([[], *(values for series, values in reaches if isinstance(series, Bars))])
        return _logarithmic(axis, values[values > 0], counts[counts > 0])
    if axis.names:
        return Scale(axis, float(values.min(initial=-0.5)), float(values.max(initial=len(axis.names) - 0.5)))
    if axis.from_zero or not len(values):
        values = np.append(values, 0)
    low, high = float(values.min()), float(values.max())
    size = max(abs(low), abs(high))
    if size < 1e-290:
        return Scale(axis, 0, 1)
    if high - low <= size * 1e-9:
        spread = max(size / 1e6, 1) if axis.calendar else max(size / 10, axis.whole)
        return Scale(axis, low - spread, high + spread)
    room = (high - low) * margin
    stands_on_zero = low == 0 and (axis.from_zero or any(isinstance(series, Bars) for series, _ in reaches))
    return Scale(axis, low if stands_on_zero else low - room, high + room)


def _logarithmic(axis: Axis, values: Array, counts: Array) -> Scale:
    """A fitted tail can fall for hundreds of decades, so the scale stops a little below the smallest bar."""
    low, high = math.log10(values.min()), math.log10(values.max())
    low = max(low, math.log10(counts.min()) - 2 if len(counts) else high - _MOST_DECADES)
    if len(counts):
        low = min(low, math.log10(counts.min()) - 0.3)  # the smallest bar still has a height
    room = max((high - low) * _MARGIN, (0.5 - (high - low)) / 2)
    return Scale(axis, low - room, high + room, log=True)
