"""The law of yearly visits, fitted to closed birth intervals by maximum likelihood."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

from core.fertility.model import SHORTEST_INTERVAL, class_shares
from core.stats.chi_square import ChiSquare, chi_square
from core.stats.estimates import Estimate, likelihood_drop
from core.stats.roots import find_root
from core.stats.support import Support

_Floats = NDArray[np.float64]

CLASS_EDGE = SHORTEST_INTERVAL - 0.5  # class k runs from this plus k, except that class 0 runs from 0
_LARGE_SAMPLE = Support()
_ROUNDING = 1e-9  # years; a length on an edge belongs to the class above, even if arithmetic left it a hair short


@dataclass(frozen=True, eq=False)
class VisitFit:
    conception: Estimate  # p′, with its profile-likelihood interval
    exposed: Estimate  # S, likewise
    observed: _Floats  # by class
    expected: _Floats  # the last class holds the whole tail
    test: ChiSquare
    design_effect: float


def interval_class(years: ArrayLike) -> NDArray[np.intp]:
    """k, for the nearest length 1.25 + k."""
    classes = np.floor(np.asarray(years, dtype=float) - CLASS_EDGE + _ROUNDING)
    return np.asarray(np.maximum(classes, 0), dtype=np.intp)


def fit(
    years: ArrayLike,
    births: ArrayLike,
    design_effect: float = 1,
    support: Support = _LARGE_SAMPLE,
    correction: float = 1,
) -> VisitFit:
    """Limits and the test are those of a simple random sample that is smaller by the design effect.

    A finite population's `correction`, 1 − m/M, narrows the limits and leaves the test as it is.
    """
    observed = np.trim_zeros(np.bincount(interval_class(years), np.asarray(births, dtype=float)), "b").astype(float)
    effect = max(design_effect, 1)  # no limit claims more intervals than there are
    likelihood = _Likelihood.of(observed / (effect * correction))
    conception, exposed = likelihood.maximum()

    # Go on until the tail expects less than one interval, so that pooling never depends on the longest one seen.
    n = float(observed.sum())
    reach = math.ceil(math.log(max(n, n / design_effect)) / -math.log1p(-conception)) if conception < 1 else 0
    classes = max(len(observed), reach + 2) + 1
    observed = np.pad(observed, (0, classes - len(observed)))
    expected = n * class_shares(conception, exposed, classes)
    expected[-1] /= conception
    return VisitFit(
        _with_interval(conception, likelihood.at_conception, support),
        _with_interval(exposed, likelihood.at_exposed, support),
        observed,
        expected,
        chi_square(observed / design_effect, expected / design_effect, parameters=2),
        design_effect,
    )


@dataclass(frozen=True)
class _Likelihood:
    """The log-likelihood, which depends on three counts alone."""

    first: float  # intervals in class 0
    later: float  # the other intervals
    missed: float  # visits after the first that brought no birth, Σ(k − 1)

    @classmethod
    def of(cls, observed: _Floats) -> "_Likelihood":
        return cls(float(observed[0]), float(observed[1:].sum()), float(observed[1:] @ np.arange(len(observed) - 1)))

    @property
    def n(self) -> float:
        return self.first + self.later

    def maximum(self) -> tuple[float, float]:
        """p′ and S."""
        sum_k = self.later + self.missed
        if self.later and self.first * sum_k < self.n * self.later:
            return self.later / sum_k, self.first * sum_k / (self.n * self.later)
        return self.n / (self.n + sum_k), 1.0

    def at_conception(self, conception: _Floats) -> _Floats:
        """The maximum over S."""
        return self._at(conception, np.minimum(self.first / self.n, conception))

    def at_exposed(self, exposed: _Floats) -> _Floats:
        """The maximum over p′, which is the smaller root of a quadratic."""
        square = exposed * (self.n + self.later + self.missed)
        linear = self.n + self.missed + exposed * (self.n + self.later)
        root = 2 * self.n / (linear + np.sqrt(np.maximum(linear**2 - 4 * square * self.n, 0)))
        conception = np.minimum(root, 1)
        return self._at(conception, exposed * conception)

    def _at(self, conception: _Floats, first_share: _Floats) -> _Floats:
        xlogy = scipy.special.xlogy
        later = xlogy(self.later, (1 - first_share) * conception) + xlogy(self.missed, 1 - conception)
        return np.asarray(xlogy(self.first, first_share) + later)


def _with_interval(best: float, profile: Callable[[_Floats], _Floats], support: Support) -> Estimate:
    """The values from 0 to 1 that a likelihood-ratio test at 5% does not reject."""
    if not support.freedom:
        return Estimate(best, support=support)
    cut = profile(np.array(best)) - likelihood_drop(support)
    ends = np.array([0.0, 1.0])
    limits = find_root(lambda value: profile(value) - cut, best, ends)
    low, high = np.where(np.isnan(limits), ends, limits).tolist()
    return Estimate(best, low=low, high=high, support=support)
