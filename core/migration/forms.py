"""The three ways in which a model treats households with no migrant: as any other, apart, or as extra zeros.

A form's point is its share parameter, if it has one, followed by its law's parameters.
"""

from abc import ABC, abstractmethod
from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np

from core.migration.counts import Array, CountCells, Counts
from core.migration.laws import Law
from core.migration.likelihood import Solution, binomial_loglik, class_probabilities

Estimator = Callable[[Law, Counts], Solution]

_NUDGE = 1e-6


@dataclass(frozen=True)
class Form(ABC):
    law: Law

    @abstractmethod
    def estimate(self, counts: Counts, estimator: Estimator) -> Solution: ...

    @abstractmethod
    def probabilities(self, point: Array, classes: int) -> Array:
        """P(0), P(1), … in each column, where the last class takes the whole tail."""

    @abstractmethod
    def factorial_moment(self, point: Array, order: int) -> Array: ...

    def limits(self, point: Array) -> list[str]:
        """The boundaries on which one table's point lies, in words."""
        parameters = point[-self.law.dimension :]
        if not parameters.any():
            return ["no count is above 1"]
        return [f"it runs to {limit}" for zero, limit in self.law.limits.items() if parameters[zero] == 0]


class Plain(Form):
    """The law itself, from 0."""

    def estimate(self, counts: Counts, estimator: Estimator) -> Solution:
        return estimator(self.law, counts)

    def probabilities(self, point: Array, classes: int) -> Array:
        return class_probabilities(self.law, point, classes)

    def factorial_moment(self, point: Array, order: int) -> Array:
        return self.law.factorial_moment(point, order)


class Hurdle(Form):
    """A share α of households has a migrant, and the law gives their further migrants."""

    def estimate(self, counts: Counts, estimator: Estimator) -> Solution:
        further = estimator(self.law, counts.positive)
        alpha = counts.senders / counts.size

        def influence(cells: CountCells) -> Array:
            on_alpha = ((cells.counts > 0) - alpha[cells.tables]) / counts.size[cells.tables]
            return np.vstack([on_alpha, further.influence(cells.less_one)])

        point, covariance = _with_share(alpha, further)
        covariance[0, 0] = alpha * (1 - alpha) / counts.size
        return Solution(point, further.loglik + binomial_loglik(counts.exact[0], counts.senders), covariance, influence)

    def probabilities(self, point: Array, classes: int) -> Array:
        if classes == 1:
            return np.ones_like(point[:1])
        return np.concatenate([1 - point[:1], point[0] * class_probabilities(self.law, point[1:], classes - 1)])

    def factorial_moment(self, point: Array, order: int) -> Array:
        lower = self.law.factorial_moment(point[1:], order - 1) if order > 1 else 1
        return np.asarray(point[0] * (self.law.factorial_moment(point[1:], order) + order * lower))

    def limits(self, point: Array) -> list[str]:
        others = super().limits(point)
        return ["no count is zero", *others] if point[0] == 1 else others


@dataclass(frozen=True)
class Inflated(Form):
    """A share of households never has a migrant, and the rest follow the law."""

    truncated: Law  # the law without its zeros, less one, in the same parameters

    def estimate(self, counts: Counts, estimator: Estimator) -> Solution:
        # With extra zeros this is the hurdle model in other parameters. Without, it is the law itself.
        hurdle = Hurdle(self.truncated).estimate(counts, estimator)
        point, slopes = linearised(self._from_hurdle, hurdle.point)
        covariance, extra = _carried(slopes, hurdle.covariance), point[0] > 1e-9

        def with_extra(cells: CountCells) -> Array:
            return np.asarray(np.einsum("pqc,qc->pc", slopes[..., cells.tables], hurdle.influence(cells)))

        if extra.all():
            return Solution(point, hurdle.loglik, covariance, with_extra)
        plain = estimator(self.law, counts)
        plain_point, plain_covariance = _with_share(np.zeros(len(counts)), plain)

        def influence(cells: CountCells) -> Array:
            return np.where(extra[cells.tables], with_extra(cells), np.pad(plain.influence(cells), ((1, 0), (0, 0))))

        return Solution(
            np.where(extra, point, plain_point),
            np.where(extra, hurdle.loglik, plain.loglik),
            np.where(extra, covariance, plain_covariance),
            influence,
        )

    def probabilities(self, point: Array, classes: int) -> Array:
        probabilities: Array = (1 - point[0]) * class_probabilities(self.law, point[1:], classes)
        probabilities[0] += point[0]
        return probabilities

    def factorial_moment(self, point: Array, order: int) -> Array:
        return np.asarray((1 - point[0]) * self.law.factorial_moment(point[1:], order))

    def limits(self, point: Array) -> list[str]:
        others = super().limits(point)
        return ["it has no extra zeros", *others] if point[0] == 0 else others

    def _from_hurdle(self, point: Array) -> Array:
        log_zero = self.law.steps(point[1:], 1)[0][0]
        return np.vstack([1 - point[0] / np.abs(np.expm1(log_zero)), point[1:]])


def propagate(function: Callable[[Array], Array], point: Array, covariance: Array) -> tuple[Array, Array]:
    """A function's rows at the point, and their covariance by the delta method."""
    values, slopes = linearised(function, point)
    return values, _carried(slopes, covariance)


def linearised(function: Callable[[Array], Array], point: Array) -> tuple[Array, Array]:
    """A function's rows in each table, and their slopes by each parameter. A parameter at 0 is taken as known."""
    dimension, tables = point.shape
    values = function((point[:, None] * _nudges(dimension)).reshape(dimension, -1)).reshape(
        -1, 1 + 2 * dimension, tables
    )
    rises = values[:, 1 : 1 + dimension] - values[:, 1 + dimension :]
    return values[:, 0], np.where(point != 0, rises / (2 * _NUDGE * point), 0)


@cache
def _nudges(dimension: int) -> Array:
    return 1 + _NUDGE * np.hstack([np.zeros((dimension, 1)), np.eye(dimension), -np.eye(dimension)])[..., None]


def _carried(slopes: Array, covariance: Array) -> Array:
    return np.asarray(np.einsum("ipt,pqt,jqt->ijt", slopes, covariance, slopes))


def _with_share(share: Array, estimate: Solution) -> tuple[Array, Array]:
    """The point and its covariance, with the share in front and taken as known."""
    covariance = np.zeros((len(estimate.point) + 1, len(estimate.point) + 1, len(share)))
    covariance[1:, 1:] = estimate.covariance
    return np.vstack([share, estimate.point]), covariance
