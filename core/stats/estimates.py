"""Estimates with their covariance, and the intervals and tests that follow from it."""

import math
from dataclasses import dataclass
from typing import Literal, NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

Z_95 = 1.959963984540054

Scale = Literal["plain", "log", "logit", "clipped"]
"""Where an interval is symmetric. A clipped one is symmetric as it stands, then cut to 0 and 1."""

_RANGES = {"plain": (-math.inf, math.inf), "log": (0, math.inf), "logit": (0, 1), "clipped": (0, 1)}
_SINGULAR = 1e-10  # the least eigenvalue of a correlation matrix that is taken to be above 0


class Interval(NamedTuple):
    """NaN or infinity where a figure does not exist."""

    estimate: float = math.nan
    se: float = math.nan
    low: float = math.nan
    high: float = math.nan

    def times(self, factor: float) -> "Interval":
        return Interval(*(figure * factor for figure in self))


class WaldTest(NamedTuple):
    statistic: float = math.nan  # on the scale of χ²
    df: int = 0
    p: float | None = None


@dataclass(frozen=True, eq=False)
class Estimates:
    values: Array
    covariance: Array
    freedom: float = math.inf  # of t and F. Infinite for the normal and χ²

    @property
    def se(self) -> Array:
        return np.asarray(np.sqrt(np.maximum(np.diag(self.covariance), 0)))

    @property
    @np.errstate(all="ignore")
    def p(self) -> Array:
        """Of the two-sided test that each is 0. NaN for one that has no standard error."""
        t = np.where(self.se > 0, -np.abs(self.values) / self.se, np.nan)
        return np.asarray(2 * scipy.special.stdtr(self.freedom, t))

    def intervals(self, scale: Scale = "plain") -> list[Interval]:
        pairs = zip(self.values.tolist(), np.diag(self.covariance).tolist(), strict=True)
        return [wald(value, variance, scale, self.freedom) for value, variance in pairs]

    def take(self, chosen: ArrayLike) -> "Estimates":
        """Those at these places, or under this mask."""
        places = np.arange(len(self.values))[np.asarray(chosen)]
        return Estimates(self.values[places], self.covariance[np.ix_(places, places)], self.freedom)

    def combined(self, factors: ArrayLike) -> "Estimates":
        """A weighted sum for each row of `factors`. An estimate that does not exist spoils only those that use it."""
        matrix, absent = np.atleast_2d(np.asarray(factors, float)), ~np.isfinite(self.values + self.se)
        values = np.where(matrix != 0, matrix * self.values, 0).sum(axis=1)
        unknown = np.where(matrix[:, absent].any(axis=1), np.nan, 0)
        covariance = matrix @ np.where(absent | absent[:, None], 0, self.covariance) @ matrix.T
        return Estimates(values, covariance + unknown + unknown[:, None], self.freedom)

    def differences(self) -> "Estimates":
        """Of each later estimate from the first."""
        first = self.covariance[0]
        covariance = self.covariance[1:, 1:] - first[1:] - first[1:, None] + first[0]
        return Estimates(self.values[1:] - self.values[0], covariance, self.freedom)

    def test(self) -> WaldTest:
        """That all are 0. With d degrees of freedom, p is from the adjusted F of Korn and Graubard.

        There is no test if one has no standard error, or if the clusters are too few to tell them all apart.
        """
        count, se = len(self.values), self.se
        if not (0 < count <= self.freedom and np.all(se > 0) and np.isfinite(self.values + se).all()):
            return WaldTest(df=count)
        spreads, directions = np.linalg.eigh(self.covariance / se / se[:, None])
        if spreads[0] < _SINGULAR:
            return WaldTest(df=count)
        statistic = float(((self.values / se) @ directions) ** 2 @ (1 / spreads))
        if math.isinf(self.freedom):
            return WaldTest(statistic, count, float(scipy.special.chdtrc(count, statistic)))
        left = self.freedom - count + 1
        return WaldTest(
            statistic, count, float(scipy.special.fdtrc(count, left, statistic * left / self.freedom / count))
        )


def critical_value(freedom: float = math.inf) -> float:
    """How many standard errors a 95% interval reaches to each side. NaN with no degrees of freedom."""
    return Z_95 if math.isinf(freedom) else float(scipy.special.stdtrit(freedom, 0.975))


def wald(estimate: float, variance: float, scale: Scale, freedom: float = math.inf) -> Interval:
    """An estimate on a boundary has no variance, and so no standard error or interval."""
    least, most = _RANGES[scale]
    if not (0 < variance < math.inf and least < estimate < most):
        return Interval(float(estimate))
    se = math.sqrt(variance)
    estimate, reach = float(estimate), se * critical_value(freedom)
    if math.isnan(reach):
        return Interval(estimate, se)
    match scale:
        case "log":
            factor = _exp(reach / estimate)
            return Interval(estimate, se, estimate / factor, estimate * factor)
        case "logit":
            factor, against = _exp(reach / (estimate * (1 - estimate))), 1 / estimate - 1
            return Interval(estimate, se, 1 / (1 + against * factor), 1 / (1 + against / factor))
    return Interval(estimate, se, max(estimate - reach, least), min(estimate + reach, most))


def _exp(power: float) -> float:
    return math.exp(power) if power < 700 else math.inf
