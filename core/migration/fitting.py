"""A model fitted to one sample, with its estimates, its test and its moments.

>>> from core.migration.models import MODELS
>>> kosi = Sample.of([401, 147, 57, 29, 16, 8, 5, 1])
>>> round(fit(MODELS["model1"], kosi).parameters["theta"].value, 4)
1.1637
"""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from core.migration.counts import Array, Counts
from core.migration.estimators import by_likelihood, by_moments
from core.migration.forms import Estimator, propagate
from core.migration.likelihood import Solution
from core.migration.models import ALPHA, MEAN, Model
from core.migration.moments import Moments, central_moments
from core.migration.sample import Sample
from core.stats.chi_square import LEAST_EXPECTED, ChiSquare, chi_square
from core.stats.estimates import Estimate, Scale
from core.stats.support import Support

MOST_CLASSES = 20_000  # twice the largest count that a table may hold; all beyond is one class
_ESCAPED = 1e30


@dataclass(frozen=True, eq=False)
class Fit:
    model: Model
    sample: Sample
    estimate: Solution
    by_moments: bool
    determined: bool  # False if an open class hides what would pin the parameters down
    parameters: dict[str, Estimate]
    expected: Array  # households in each class; the last takes the whole tail
    test: ChiSquare
    moments: Moments

    @cached_property
    def loglik(self) -> float:
        return float(self.estimate.loglik[0])

    @cached_property
    def aic(self) -> float:
        return 2 * len(self.parameters) - 2 * self.loglik

    @property
    def bic(self) -> float:
        return math.log(self.sample.size) * len(self.parameters) - 2 * self.loglik

    @cached_property
    def limits(self) -> list[str]:
        """The boundaries on which it lies, in words."""
        if not self.determined:
            return ["the open class hides too much to pin it down"]
        return self.model.form.limits(self.estimate.point[:, 0])

    @np.errstate(all="ignore")
    def interval(self, quantity: Callable[[Array], Array], scale: Scale) -> Estimate:
        """Any function of the form's point, by the delta method."""
        value, variance = propagate(lambda point: quantity(point)[None], self.estimate.point, self.estimate.covariance)
        return Estimate.of(value[0, 0], variance[0, 0, 0], scale, self.sample.support)

    def is_same_law(self, other: "Fit") -> bool:
        """Whether the two expect the same of this sample, and of what its open class hides."""
        if not math.isclose(self.loglik, other.loglik, rel_tol=1e-10, abs_tol=1e-6):
            return False
        pairs = list(zip(self.expected[:-1].tolist(), other.expected[:-1].tolist(), strict=False))
        pairs += zip(self.moments, other.moments, strict=True) if self.sample.is_censored else []
        return all(math.isclose(*pair, rel_tol=1e-4, abs_tol=1e-4) for pair in pairs)


@np.errstate(all="ignore")
def fit(model: Model, sample: Sample, estimator: Estimator | None = None, pool_from: int | None = None) -> Fit:
    """By maximum likelihood, unless `estimator` is `by_moments`. Raises ArithmeticError if the search fails."""
    estimate = model.form.estimate(sample.counts, estimator or by_likelihood())
    if not np.isfinite(estimate.loglik[0]):
        raise ArithmeticError(f"The search for the maximum of {model.phrase} did not settle.")
    estimate = sample.designed(estimate)
    if sample.open_from is None:
        least = max(sample.counts.highest, pool_from or 0) + 2
        shares = probabilities_until(model, estimate.point, LEAST_EXPECTED / sample.size, least)
    else:
        shares = model.form.probabilities(estimate.point, sample.open_from + 1)[:, 0]
    expected = sample.size * shares
    test = chi_square(sample.observed(len(expected)), expected, len(model.parameters), pool_from)
    determined = bool(is_determined(model, sample.counts, estimate)[0])
    moments = Moments()
    if determined:
        factorial = np.array([model.form.factorial_moment(estimate.point, order)[0] for order in (1, 2, 3, 4)])
        moments = Moments.of_central(*central_moments(factorial))
    (parameters,) = parameter_estimates(model, sample.counts, estimate, [sample.support])
    return Fit(model, sample, estimate, estimator is by_moments, determined, parameters, expected, test, moments)


def ranked(fits: Iterable[Fit]) -> list[Fit]:
    """By AIC. Fits that differ only by rounding keep their order."""
    fits = list(fits)

    def beaten_by(one: Fit) -> int:
        return sum(other.aic < one.aic - 1e-6 - 1e-13 * abs(one.aic) for other in fits)

    return sorted(fits, key=beaten_by)


def akaike_weights(fits: list[Fit]) -> Array:
    aic = np.array([one.aic for one in fits])
    support = np.exp((aic.min() - aic) / 2)
    return np.asarray(support / support.sum())


def probabilities_until(model: Model, point: Array, tail: float, least: int) -> Array:
    """One table's probabilities, for `least` classes or more, until the last takes a tail below `tail`."""
    classes = least + 8
    while (shares := model.form.probabilities(point, classes)[:, 0])[-1] >= tail and classes < MOST_CLASSES:
        classes = min(3 * classes, MOST_CLASSES)
    return shares


def parameter_intervals(
    model: Model, counts: Counts, estimate: Solution, freedom: Array | float = math.inf
) -> list[dict[str, Estimate]]:
    """For each table, given only its degrees of freedom."""
    freedoms = (freedom * np.ones(len(counts))).tolist()
    return parameter_estimates(model, counts, estimate, [Support(own) for own in freedoms])


def parameter_estimates(
    model: Model, counts: Counts, estimate: Solution, supports: Sequence[Support]
) -> list[dict[str, Estimate]]:
    """For each table. One that leaves the model undetermined still tells α, and a mean of 0."""
    values, covariance = propagate(model.values, estimate.point, estimate.covariance)
    return [
        {
            parameter.name: Estimate.of(
                values[row, table], covariance[row, row, table], parameter.scale, supports[table]
            )
            if determined or parameter is ALPHA or (parameter is MEAN and not counts.senders[table])
            else Estimate(support=supports[table])
            for row, parameter in enumerate(model.parameters)
        }
        for table, determined in enumerate(is_determined(model, counts, estimate))
    ]


def is_determined(model: Model, counts: Counts, estimate: Solution) -> NDArray[np.bool_]:
    """For each table, whether it pins the model's parameters down."""
    too_few_classes = counts.censored > 0
    if too_few_classes.any():
        too_few_classes &= counts.classes(len(model.parameters) + 1)[-1] == 0
    found = np.isfinite(estimate.loglik) & (estimate.point.max(axis=0) < _ESCAPED)
    return np.asarray(found & ~too_few_classes & (counts.senders > 0))
