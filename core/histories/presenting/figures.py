"""What the figures of both analyses share."""

from collections.abc import Iterable

import numpy as np

from core.figure import Axis, Figure, Points
from core.stats.estimates import Array, Estimate


def by_group(name: str, title: str, caption: str, axis: Axis, intervals: dict[str, Estimate]) -> Figure:
    values, low, high = values_and_limits(reversed(intervals.values()))
    points = Points(values, range(len(intervals)), low, high, level=True)
    return Figure(name, title, caption, axis, Axis("", names=tuple(reversed(intervals))), (points,))


def values_and_limits(estimates: Iterable[Estimate]) -> tuple[Array, Array, Array]:
    """A limit that does not exist is NaN."""
    values, low, high = np.transpose([(each.value, each.low, each.high) for each in estimates])
    return values, low, np.where(np.isinf(high), np.nan, high)
