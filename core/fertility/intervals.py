"""The mean of a frequency table of closed birth intervals, and the difference between two such means."""

import math
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike

from core.fertility.estimate import Bounded


@dataclass(frozen=True)
class Mean:
    n: float
    value: float
    se: float  # NaN when every interval has the same length, which says nothing of their spread
    freedom: float

    @property
    def estimate(self) -> Bounded:
        """With Student's t interval, cut off at 0."""
        margin = _t_margin(self.se, self.freedom)
        return Bounded(self.value, float(np.maximum(self.value - margin, 0)), self.value + margin)


def mean_interval(years: ArrayLike, births: ArrayLike) -> Mean:
    lengths, counts = np.asarray(years, dtype=float), np.asarray(births, dtype=float)
    n = float(counts.sum())
    mean = float(counts @ lengths) / n
    if np.ptp(lengths[counts > 0]) < 1e-9:
        return Mean(n, mean, math.nan, n - 1)
    return Mean(n, mean, math.sqrt(counts @ (lengths - mean) ** 2 / (n - 1) / n), n - 1)


def welch(first: Mean, second: Mean) -> tuple[Bounded, float]:
    """The first mean less the second, and the two-sided p-value, with no assumption of equal variances."""
    difference, se = first.value - second.value, math.hypot(first.se, second.se)
    if math.isnan(se) or not first.freedom * second.freedom:
        return Bounded(difference), math.nan
    df = se**4 / sum(mean.se**4 / mean.freedom for mean in (first, second))
    margin = _t_margin(se, df)
    p = 2 * float(scipy.special.stdtr(df, -abs(difference) / se))
    return Bounded(difference, difference - margin, difference + margin), p


def _t_margin(se: float, df: float) -> float:
    return se * float(scipy.special.stdtrit(df, 0.975))
