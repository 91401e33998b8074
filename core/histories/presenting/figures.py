"""A figure that both analyses draw."""

import numpy as np

from core.figure import Axis, Figure, Points
from core.stats.estimates import Estimate


def by_group(name: str, title: str, caption: str, axis: Axis, intervals: dict[str, Estimate]) -> Figure:
    values, low, high = np.transpose([(each.value, each.low, each.high) for each in reversed(intervals.values())])
    points = Points(values, range(len(intervals)), low, high, level=True)
    return Figure(name, title, caption, axis, Axis("", names=tuple(reversed(intervals))), (points,))
