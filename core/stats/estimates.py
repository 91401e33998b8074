"""Estimates with their covariance, and the intervals and tests that follow from it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Literal, NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from core.stats.support import Support

Array = NDArray[np.float64]

Z_95 = 1.959963984540054

Scale = Literal["plain", "log", "logit", "clipped", "positive"]
"""Where an interval is symmetric. A clipped one is symmetric as it stands, then cut to 0 and 1, and a positive one
is cut at 0."""

_RANGES = {
    "plain": (-math.inf, math.inf),
    "log": (0, math.inf),
    "logit": (0, 1),
    "clipped": (0, 1),
    "positive": (0, math.inf),
}
_LARGE_SAMPLE = Support()
_SINGULAR = 1e-10  # the least eigenvalue of a correlation matrix that is taken to be above 0


@dataclass(frozen=True, slots=True)
class Estimate:
    """A number with its standard error and 95% interval. Whatever does not exist is NaN or infinite."""

    value: float = math.nan
    se: float = math.nan
    low: float = math.nan
    high: float = math.nan
    support: Support = _LARGE_SAMPLE

    @classmethod
    def of(cls, value: float, variance: float, scale: Scale = "plain", support: Support = _LARGE_SAMPLE) -> "Estimate":
        """With Wald's interval. A value on a boundary of its scale has no variance, and so no error or interval."""
        value, (least, most) = float(value), _RANGES[scale]
        # One cluster's influence adds up to 0, so any variance that it seems to have is rounding error.
        if not (0 < variance < math.inf and least < value < most and support.clusters > 1):
            return cls(value, support=support)
        se = math.sqrt(variance)
        reach = se * math.sqrt(support.shortfall) * critical_value(support.freedom)
        if math.isnan(reach):
            return cls(value, se, support=support)
        if scale == "log":
            factor = _exp(reach / value)
            return cls(value, se, value / factor, value * factor, support)
        if scale == "logit":
            factor, against = _exp(reach / (value * (1 - value))), 1 / value - 1
            return cls(value, se, 1 / (1 + against * factor), 1 / (1 + against / factor), support)
        return cls(value, se, max(value - reach, least), min(value + reach, most), support)

    @property
    def df(self) -> float:
        return self.support.freedom

    @property
    def t(self) -> float:
        return self.value / (self.se * math.sqrt(self.support.shortfall)) if self.se > 0 else math.nan

    @property
    def p(self) -> float:
        """Of the two-sided test that it is 0, which agrees with an interval on the plain scale."""
        return float(2 * scipy.special.stdtr(self.df, -abs(self.t)))

    @property
    def interval(self) -> tuple[float, float]:
        return self.low, self.high

    def times(self, factor: float) -> "Estimate":
        """The factor is above 0."""
        return Estimate(self.value * factor, self.se * factor, self.low * factor, self.high * factor, self.support)

    def for_group_of(self, records: float) -> "Estimate":
        return replace(self, support=self.support.for_group_of(records))

    def without_interval(self) -> "Estimate":
        return Estimate(self.value, self.se, support=self.support.without_interval())

    # Released functions gave a named tuple of the first four fields, and called the first one `estimate`.

    @property
    def estimate(self) -> float:
        return self.value

    def __getitem__(self, index: Any) -> Any:
        return (self.value, self.se, self.low, self.high)[index]

    def __iter__(self) -> Iterator[float]:
        return iter((self.value, self.se, self.low, self.high))

    def __len__(self) -> int:
        return 4


class WaldTest(NamedTuple):
    statistic: float = math.nan  # on the scale of χ²
    df: int = 0
    p: float | None = None
    freedom: float = math.inf  # of the covariance, as `p` takes it


@dataclass(frozen=True, eq=False)
class Estimates:
    """Several that rest on the same records."""

    values: Array
    covariance: Array
    support: Support = _LARGE_SAMPLE

    @property
    def freedom(self) -> float:
        return self.support.freedom

    @property
    def se(self) -> Array:
        return np.asarray(np.sqrt(np.maximum(np.diag(self.covariance), 0)))

    @property
    def p(self) -> Array:
        """Of the two-sided test that each is 0. NaN for one that has no standard error."""
        return np.array([each.p for each in self.intervals()])

    def intervals(self, scale: Scale = "plain") -> list[Estimate]:
        pairs = zip(self.values.tolist(), np.diag(self.covariance).tolist(), strict=True)
        return [Estimate.of(value, variance, scale, self.support) for value, variance in pairs]

    def for_group_of(self, records: float) -> "Estimates":
        """So that they are marked if the records are few."""
        return replace(self, support=self.support.for_group_of(records))

    def take(self, chosen: ArrayLike) -> "Estimates":
        """Those at these places, or under this mask."""
        places = np.arange(len(self.values))[np.asarray(chosen)]
        return Estimates(self.values[places], self.covariance[np.ix_(places, places)], self.support)

    def combined(self, factors: ArrayLike) -> "Estimates":
        """A weighted sum for each row of `factors`. An estimate that does not exist spoils only those that use it."""
        matrix, absent = np.atleast_2d(np.asarray(factors, float)), ~np.isfinite(self.values + self.se)
        values = np.where(matrix != 0, matrix * self.values, 0).sum(axis=1)
        unknown = np.where(matrix[:, absent].any(axis=1), np.nan, 0)
        covariance = matrix @ np.where(absent | absent[:, None], 0, self.covariance) @ matrix.T
        return Estimates(values, covariance + unknown + unknown[:, None], self.support)

    def differences(self) -> "Estimates":
        """Of each later estimate from the first."""
        first = self.covariance[0]
        covariance = self.covariance[1:, 1:] - first[1:] - first[1:, None] + first[0]
        return Estimates(self.values[1:] - self.values[0], covariance, self.support)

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
        return WaldTest(
            statistic, count, hotelling_p(statistic / self.support.shortfall, count, self.freedom), self.freedom
        )


def hotelling_p(statistic: float, count: int, freedom: float) -> float | None:
    """For a Wald statistic of `count` estimates, whose covariance has these degrees of freedom."""
    if math.isinf(freedom):
        return float(scipy.special.chdtrc(count, statistic))
    left = freedom - count + 1
    return float(scipy.special.fdtrc(count, left, statistic * left / freedom / count)) if left > 0 else None


@lru_cache(maxsize=1024)
def critical_value(freedom: float = math.inf) -> float:
    """How many standard errors a 95% interval reaches to each side. NaN with no degrees of freedom."""
    return Z_95 if math.isinf(freedom) else float(scipy.special.stdtrit(freedom, 0.975))


def widening(support: Support) -> float:
    """How many times wider an interval is than that of a large sample with the same standard error."""
    return math.sqrt(support.shortfall) * critical_value(support.freedom) / Z_95


def errors_to(levels: ArrayLike, support: Support) -> Array:
    """How many standard errors lie between an estimate and its confidence limit at each level, such as 0.025."""
    return np.asarray(scipy.special.stdtrit(support.freedom, np.asarray(levels, float)) * math.sqrt(support.shortfall))


def likelihood_drop(support: Support = _LARGE_SAMPLE) -> float:
    """How far a log-likelihood falls from its maximum at the ends of a 95% interval."""
    return support.shortfall * critical_value(support.freedom) ** 2 / 2


def _exp(power: float) -> float:
    return math.exp(power) if power < 700 else math.inf
