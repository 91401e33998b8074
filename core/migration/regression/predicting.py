"""What a regression expects of its own cases, as they are or with a covariate changed."""

from collections.abc import Callable, Iterable
from typing import NamedTuple

import numpy as np

from core.migration.counts import Array
from core.migration.regression.fitting import LOOSE, Regression
from core.migration.regression.ratios import with_useful_limits
from core.stats.estimates import Estimate, Scale

_NUDGE = 1e-6
_NONE = 1e-6  # a mean or share that is only the search's way of reaching 0
_FAR_BEYOND = 2  # times the largest count, which no mean can be believed to reach
_CELLS_AT_ONCE = 200_000


class Predicted(NamedTuple):
    share: Estimate = Estimate()  # with a migrant
    mean: Estimate = Estimate()
    ratio: Estimate = Estimate()  # of the mean to that at the first setting


@np.errstate(all="ignore")
def margins(regression: Regression, settings: Iterable[Array], alive: Callable[[], None]) -> list[Predicted]:
    """The averages over all cases, when each of `settings` in turn stands in for their columns."""
    found = []
    for columns in settings:
        alive()
        found.append(_averages(regression, columns))
    values, gradients = map(np.concatenate, zip(*found, strict=True))
    loose = np.einsum("ip,pq,iq->i", gradients, regression.looseness, gradients) ** 0.5
    values = np.where(values < _NONE, 0, np.where(loose < LOOSE * values, values, np.nan))

    def estimates(values: Array, slopes: Array, scale: Scale) -> list[Estimate]:
        variances = (slopes @ regression.covariance * slopes).sum(axis=1)
        each = zip(values.tolist(), variances.tolist(), regression.supports(slopes), strict=True)
        return [Estimate.of(value, variance, scale, support) for value, variance, support in each]

    shares, means = values[0::2], values[1::2]
    ratios, of_logs = means / means[0], gradients[1::2] / means[:, None]
    by_level = (
        estimates(shares, gradients[0::2], "logit"),
        estimates(means, gradients[1::2], "log"),
        [Estimate(), *estimates(ratios, ratios[:, None] * (of_logs - of_logs[0]), "log")[1:]],
    )
    most = _FAR_BEYOND * float(regression.cases.counts.max())
    return [
        Predicted(share, with_useful_limits(mean, most), with_useful_limits(ratio))
        for share, mean, ratio in zip(*by_level, strict=True)
    ]


@np.errstate(all="ignore")
def expected_shares(regression: Regression, classes: int, alive: Callable[[], None]) -> Array:
    """Of cases in the classes 0 … classes − 1, the last taking the whole tail."""
    cases, step = regression.cases, 1 + _CELLS_AT_ONCE // classes
    points, total = regression.points(regression.predictors(cases.matrix, cases.offset)), np.zeros(classes)
    for start in range(0, len(cases.counts), step):
        alive()
        run = slice(start, start + step)
        total += regression.model.form.probabilities(points[:, run], classes) @ cases.weights[run]
    return np.asarray(total / cases.weights.sum())


def _averages(regression: Regression, columns: Array) -> tuple[Array, Array]:
    """The share and the mean, and a row for each of its slopes by the coefficients."""
    cases, form, parts = regression.cases, regression.model.form, len(regression.parts)
    matrix, weights = cases.standardised(columns), cases.weights / cases.weights.sum()
    predictors = regression.predictors(matrix, cases.offset)

    def figures(predictors: Array) -> Array:
        points = regression.points(predictors)
        return np.asarray([form.probabilities(points, 2)[1] * weights, form.factorial_moment(points, 1) * weights])

    own = figures(predictors)
    slopes = [(figures(predictors + nudge[:, None]) - own) / _NUDGE for nudge in _NUDGE * np.eye(len(predictors))]
    by_coefficient = [rows @ (matrix if at < parts else matrix[:1]).T for at, rows in enumerate(slopes)]
    return own.sum(axis=1), np.hstack(by_coefficient)
