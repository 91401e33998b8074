"""Laws on 0, 1, 2, …, from which the models are built.

A law's parameters are an array with a row for each parameter and a column for each table. They are chosen so that
every limit of the law is an ordinary point, where a parameter is 0. `odds` is 1/θ in the paper's notation.
"""

from abc import ABC, abstractmethod
from dataclasses import dataclass
from itertools import accumulate
from typing import Any, ClassVar

import numpy as np

from core.migration.counts import Array, Counts

FAR = 1e100  # stands for infinity


class Law(ABC):
    dimension: ClassVar[int] = 1
    limits: ClassVar[dict[int, str]] = {}  # what the law becomes when one of two parameters is 0

    @abstractmethod
    def steps(self, parameters: Array, classes: int) -> tuple[Array, Array]:
        """log P(0), then log P(x)/P(x − 1) for each further class; and their derivatives by each parameter."""

    @abstractmethod
    def factorial_moment(self, parameters: Array, order: int) -> Array: ...

    @abstractmethod
    def from_moments(self, mean: Array, variance: Array) -> Array:
        """The parameters that match these moments, or the nearest limit."""

    def guess(self, counts: Counts) -> Array:
        """Where the search for the maximum begins."""
        return self.from_moments(*counts.mean_and_variance)

    def escaping(self, zero_share: Array) -> Array | None:
        """Parameters that put this share at 0 and the rest out of all bounds, if the law can do so."""
        return None


@dataclass(frozen=True)
class Poisson(Law):
    """Parameter: the mean."""

    def steps(self, parameters: Array, classes: int) -> tuple[Array, Array]:
        (mean,) = parameters
        steps, slopes = _blank(parameters, classes)
        steps[0], steps[1:] = -mean, np.log(mean / _above_zero(classes))
        slopes[0, 0], slopes[0, 1:] = -1, 1 / mean
        return steps, slopes

    def factorial_moment(self, parameters: Array, order: int) -> Array:
        return np.asarray(parameters[0] ** order)

    def from_moments(self, mean: Array, variance: Array) -> Array:
        return mean[None]


@dataclass(frozen=True)
class FixedShape(Law):
    """The negative binomial of a given shape; 1 makes it geometric. Parameter: odds."""

    shape: int

    def steps(self, parameters: Array, classes: int) -> tuple[Array, Array]:
        (odds,) = parameters
        x = _above_zero(classes)
        steps, slopes = _blank(parameters, classes)
        steps[0], steps[1:] = -self.shape * np.log1p(odds), np.log1p((self.shape - 1) / x) - np.log1p(1 / odds)
        slopes[0, 0], slopes[0, 1:] = -self.shape / (1 + odds), 1 / (odds * (1 + odds))
        return steps, slopes

    def factorial_moment(self, parameters: Array, order: int) -> Array:
        return _rising(self.shape * parameters[0], parameters[0], order)

    def from_moments(self, mean: Array, variance: Array) -> Array:
        return mean[None] / self.shape


@dataclass(frozen=True)
class Lindley(Law):
    """P(x) ∝ (x + θ + offset) / (θ + 1)^x. Parameter: odds.

    Offset 2 is Poisson-Lindley. Offset 3 is its zero-truncated form, less one.
    """

    offset: int

    def steps(self, parameters: Array, classes: int) -> tuple[Array, Array]:
        (odds,) = parameters
        x = np.arange(classes)[:, None] + self.offset
        total = self._total(odds)
        steps, slopes = _blank(parameters, classes)
        steps[0] = -np.log1p(odds**2 / (1 + self.offset * odds)) - np.log1p(odds)
        steps[1:] = np.log1p(odds / (1 + x[:-1] * odds)) - np.log1p(1 / odds)
        slopes[0, 0] = self.offset / (1 + self.offset * odds) - (self.offset + 2 * odds) / total - 1 / (1 + odds)
        slopes[0, 1:] = np.diff(x / (1 + x * odds), axis=0) + 1 / (odds * (1 + odds))
        return steps, slopes

    def factorial_moment(self, parameters: Array, order: int) -> Array:
        (odds,) = parameters
        return np.asarray(_rising(odds, odds, order) * (1 + order * odds * (1 + odds) / self._total(odds)))

    def from_moments(self, mean: Array, variance: Array) -> Array:
        # For offset 2 this quadratic is the mean equation. For offset 3 it is close enough to start from.
        return np.asarray(2 * mean / (1 - mean + np.sqrt((1 - mean) ** 2 + 8 * mean)))[None]

    def _total(self, odds: Array) -> Array:
        return 1 + odds * (self.offset + odds)


@dataclass(frozen=True)
class NegativeBinomial(Law):
    """Parameters: the mean and odds. The size is mean / odds, and the variance is mean (1 + odds)."""

    dimension: ClassVar[int] = 2
    limits: ClassVar[dict[int, str]] = {1: "Poisson"}

    def steps(self, parameters: Array, classes: int) -> tuple[Array, Array]:
        mean, odds = parameters
        damping, damping_slope = _damping(odds)
        steps, slopes = _blank(parameters, classes)
        steps[0], slopes[0, 0], slopes[1, 0] = -mean * damping, -damping, -mean * damping_slope
        _fill_negative_binomial(steps[1:], slopes[:, 1:], mean, odds, _above_zero(classes))
        return steps, slopes

    def factorial_moment(self, parameters: Array, order: int) -> Array:
        return _rising(parameters[0], parameters[1], order)

    def from_moments(self, mean: Array, variance: Array) -> Array:
        return np.array([mean, np.fmax(variance / mean - 1, 0)])

    def escaping(self, zero_share: Array) -> Array:
        return np.array([-np.log(zero_share) / np.log(FAR) * FAR, np.full_like(zero_share, FAR)])


@dataclass(frozen=True)
class TruncatedPoisson(Law):
    """The zero-truncated Poisson, less one. Parameter: the mean before truncation."""

    def steps(self, parameters: Array, classes: int) -> tuple[Array, Array]:
        (mean,) = parameters
        growth, growth_slope = _log_exprel(mean)
        steps, slopes = _blank(parameters, classes)
        steps[0], steps[1:] = -growth, np.log(mean / (_above_zero(classes) + 1))
        slopes[0, 0], slopes[0, 1:] = -growth_slope, 1 / mean
        return steps, slopes

    def factorial_moment(self, parameters: Array, order: int) -> Array:
        return _truncated_moment(parameters[0], np.zeros_like(parameters[0]), order)

    def from_moments(self, mean: Array, variance: Array) -> Array:
        return np.asarray(mean + 1 - np.exp(-mean))[None]  # a start, exact only for small and large means


@dataclass(frozen=True)
class TruncatedNegativeBinomial(Law):
    """The zero-truncated negative binomial, less one. Parameters: the mean before truncation, and odds."""

    dimension: ClassVar[int] = 2
    limits: ClassVar[dict[int, str]] = {1: "Poisson", 0: "the log-series law"}

    def steps(self, parameters: Array, classes: int) -> tuple[Array, Array]:
        mean, odds = parameters
        damping, damping_slope = _damping(odds)
        growth, growth_slope = _log_exprel(mean * damping)
        steps, slopes = _blank(parameters, classes)
        steps[0] = -np.log1p(odds) - np.log(damping) - growth
        slopes[0, 0] = -growth_slope * damping
        slopes[1, 0] = -1 / (1 + odds) - damping_slope * (1 / damping + growth_slope * mean)
        _fill_negative_binomial(steps[1:], slopes[:, 1:], mean, odds, _above_zero(classes) + 1)
        return steps, slopes

    def factorial_moment(self, parameters: Array, order: int) -> Array:
        return _truncated_moment(parameters[0], parameters[1], order)

    def from_moments(self, mean: Array, variance: Array) -> Array:
        total = variance / (mean + 1) + mean  # two moments fix mean + odds; sharing it evenly is a start
        return np.array([total / 2, total / 2])

    def guess(self, counts: Counts) -> Array:
        # Brass's (1958) estimates, which also use the share of ones.
        mean, variance = counts.mean_and_variance
        total = self.from_moments(mean, variance).sum(axis=0)
        odds = np.clip(variance / ((mean + 1) * (1 - counts.exact[0] / counts.size)) - 1, 0, total)
        return np.array([total - odds, odds])


@dataclass(frozen=True)
class PolyaAeppli(Law):
    """A Poisson number of geometric batches. Parameters: the mean, and odds, the mean batch size less one."""

    dimension: ClassVar[int] = 2
    limits: ClassVar[dict[int, str]] = {1: "Poisson"}

    def steps(self, parameters: Array, classes: int) -> tuple[Array, Array]:
        mean, odds = parameters
        x = _above_zero(classes)
        batches, q = mean / (1 + odds), odds / (1 + odds)
        ratios = _polya_aeppli_ratios(batches / (1 + odds), q, classes)[: classes - 1]
        # Both scores follow from (1 − q) ∂P(x)/∂q = (x − 1) P(x − 1) − x P(x), at a fixed number of batches.
        drift = np.where(x > 1, (x - 1) / ratios, 0) - x
        steps, scores = _blank(parameters, classes)
        steps[0], steps[1:] = -batches, np.log(ratios)
        scores[0, 0], scores[0, 1:] = -batches, x / (1 + odds) - q * drift - batches
        scores[1, 0], scores[1, 1:] = 0, drift
        scores[1] = (scores[1] - scores[0]) / (1 + odds)
        scores[0] /= mean
        return steps, np.diff(scores, axis=1, prepend=0)

    def factorial_moment(self, parameters: Array, order: int) -> Array:
        mean, odds = parameters
        lah_numbers = ((1,), (2, 1), (6, 6, 1), (24, 36, 12, 1))[order - 1]
        return np.asarray(sum(lah * mean**j * odds ** (order - j) for j, lah in enumerate(lah_numbers, 1)))

    def from_moments(self, mean: Array, variance: Array) -> Array:
        return np.array([mean, np.fmax(variance / mean - 1, 0) / 2])

    def escaping(self, zero_share: Array) -> Array:
        return np.array([-np.log(zero_share) * FAR, np.full_like(zero_share, FAR)])


def _blank(parameters: Array, classes: int) -> tuple[Array, Array]:
    dimension, tables = parameters.shape
    return np.empty((classes, tables)), np.empty((dimension, classes, tables))


def _above_zero(classes: int) -> Array:
    return np.arange(1.0, classes)[:, None]


def _rising(first: Array, step: Array, factors: int) -> Array:
    product = first if factors else np.ones_like(first)
    for factor in range(1, factors):
        product = product * (first + factor * step)
    return product


def _damping(odds: Array) -> tuple[Array, Array]:
    """log(1 + odds) / odds and its derivative, both smooth through 0."""
    value = np.where(odds > 0, np.log1p(odds) / odds, 1.0)
    return value, np.where(odds > 1e-4, (1 / (1 + odds) - value) / odds, -1 / 2 + odds * (2 / 3 - odds * 3 / 4))


def _log_exprel(z: Array) -> tuple[Array, Array]:
    """log((e^z − 1) / z) and its derivative, both smooth through 0."""
    rest, large = -np.expm1(-z), z > 1e-3
    return np.where(large, z + np.log(rest / z), z / 2 + z * z / 24), np.where(large, 1 / rest - 1 / z, 1 / 2 + z / 12)


def _fill_negative_binomial(steps: Array, slopes: Array, mean: Array, odds: Array, x: Array) -> None:
    """P(x)/P(x − 1) = (mean + (x − 1) odds) / (x (1 + odds)). Written in place: the bootstrap spends its time here."""
    np.multiply(x - 1, odds, out=steps)
    steps += mean
    np.reciprocal(steps, out=slopes[0])
    np.subtract(x - 1, mean, out=slopes[1])
    slopes[1] *= slopes[0]
    shrink = 1 / (1 + odds)
    slopes[1] *= shrink
    steps *= shrink
    steps *= 1 / x
    np.log(steps, out=steps)


def _truncated_moment(mean: Array, odds: Array, order: int) -> Array:
    """A factorial moment of X − 1, where X is zero-truncated negative binomial."""
    damping, _ = _damping(odds)
    first = np.exp(mean * damping - _log_exprel(mean * damping)[0]) / damping
    moment = np.ones_like(mean)
    for r in range(1, order + 1):
        moment = first * _rising(mean + odds, odds, r - 1) - r * moment
    return moment


def _polya_aeppli_ratios(first: Array, q: Array, classes: int) -> Array:
    """P(x + 1)/P(x), by a three-term recurrence that cannot overflow in this form."""

    def ratios(first: Any, q: Any) -> list[Any]:
        twice, square = 2 * q, q * q
        return list(
            accumulate(
                range(1, classes - 1),
                lambda ratio, x: (twice * x + first - square * (x - 1) / ratio) / (x + 1),
                initial=first,
            )
        )

    first = np.maximum(first, 1e-300)
    if len(first) > 16:
        return np.array(ratios(first, q))
    return np.array(list(map(ratios, first.tolist(), q.tolist()))).T  # for a few tables, floats beat arrays
