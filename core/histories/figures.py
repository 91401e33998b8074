"""A figure that both analyses draw."""

import numpy as np

from core.figure import Axis, Figure, Points
from core.stats.estimates import Estimate


def by_group(name: str, title: str, caption: str, axis: Axis, intervals: dict[str, Estimate]) -> Figure:
    estimates, _, low, high = np.transpose(list(reversed(intervals.values())))
    points = Points(estimates, range(len(intervals)), low, high, level=True)
    return Figure(name, title, caption, axis, Axis("", names=tuple(reversed(intervals))), (points,))
