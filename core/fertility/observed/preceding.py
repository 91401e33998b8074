"""The median interval since the preceding birth, as in the Guide to DHS Statistics. Open intervals do not count."""

import math
from typing import NamedTuple

import numpy as np

from core.histories.women import Women
from core.stats.design import Indices
from core.stats.estimates import Array

RECENT_MONTHS = 60  # counted from the month of interview, which is one of them


class Preceding(NamedTuple):
    """An entry for each recent birth that follows one in an earlier month. Each twin has its own."""

    women: Indices
    months: Indices

    def taking(self, chosen: Indices) -> "Preceding":
        return Preceding(self.women[chosen], self.months[chosen])


class MedianInterval(NamedTuple):
    months: float
    births: int  # unweighted

    @classmethod
    def of(cls, intervals: Preceding, weights: Array) -> "MedianInterval":
        """`weights` has one for each woman. Within the month that passes a half, the median is interpolated."""
        reached = np.bincount(intervals.months, weights[intervals.women], 1).cumsum()
        if not reached[-1] > 0:
            return cls(math.nan, len(intervals.months))
        shares = reached / reached[-1]
        month = int(np.argmax(shares >= 0.5 - 1e-12))
        return cls(
            float(month + (0.5 - shares[month - 1]) / (shares[month] - shares[month - 1])), len(intervals.months)
        )


def preceding(women: Women) -> Preceding:
    who, opened, orders, gaps = women.confinements
    followed = np.flatnonzero(opened + gaps > women.interview[who] - RECENT_MONTHS)
    followed = followed[np.isfinite(gaps[followed])]
    children = orders[followed + 1] - orders[followed]
    return Preceding(who[followed].repeat(children), gaps[followed].astype(np.intp).repeat(children))
