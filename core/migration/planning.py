"""What a planner asks of a fitted model."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from core.migration.bootstrap import Bootstrap, with_ends
from core.migration.counts import Array, Counts
from core.migration.fitting import is_determined
from core.migration.forms import propagate
from core.migration.likelihood import Solution
from core.migration.models import Model
from core.stats.estimates import Estimate, widening
from core.stats.support import Support

_NEGLIGIBLE = 0.002  # an Akaike weight
_CELLS_AT_ONCE = 100_000


class Request(NamedTuple):
    at_least: int
    households: int


@dataclass(frozen=True)
class Plan:
    """A figure that an open class leaves undetermined is blank."""

    share: Estimate  # of households with `at_least` migrants
    migrants: Estimate  # expected in `households`
    found: Estimate  # the number that one new set of so many households may hold


def planned_quantities(model: Model, at_least: int) -> tuple[Callable[[Array], Array], ...]:
    """The share with at least so many migrants, and the mean, as functions of the form's point."""
    form = model.form

    def share(point: Array) -> Array:
        step = 1 + _CELLS_AT_ONCE // at_least
        pieces = (point[:, start : start + step] for start in range(0, point.shape[1], step))
        return np.concatenate([form.probabilities(piece, at_least + 1)[-1] for piece in pieces])

    return share, lambda point: form.factorial_moment(point, 1)


@np.errstate(all="ignore")
def plans(
    fitted: Sequence[tuple[Model, Solution]],
    counts: Counts,
    request: Request,
    supports: Sequence[Support],
    drawn: Bootstrap | None = None,
) -> list[Plan]:
    """For each table, by the first model. If it was chosen by AIC from the others, its intervals allow for that.

    `drawn` is a bootstrap of one table's `planned_quantities`, whose intervals then replace the delta method's.
    """
    model, estimate = fitted[0]
    values, own = _figures(model, estimate, request.at_least)
    variances = _unconditional(fitted, counts, request.at_least, values, own) if len(fitted) > 1 else own
    values = np.where(is_determined(model, counts, estimate) & _identified(counts, request.at_least), values, np.nan)
    spreads = model.form.factorial_moment(estimate.point, 2) + values[1] - values[1] ** 2
    found = []
    for table, support in enumerate(supports):
        share = Estimate.of(values[0, table], variances[0, table], "logit", support)
        mean = Estimate.of(values[1, table], variances[1, table], "log", support)
        if drawn is not None:
            share, mean = (_drawn(*pair, len(fitted) > 1) for pair in zip((share, mean), drawn.ends, strict=True))
        migrants = mean.times(request.households)
        doubt = ((migrants.se if migrants.se > 0 else 0) * widening(support)) ** 2
        found.append(Plan(share, migrants, _prediction(migrants.value, request.households * spreads[table] + doubt)))
    return found


def _identified(counts: Counts, at_least: int) -> np.typing.NDArray[np.bool_]:
    """Whether each table bears on the share, and on the mean. If no count above 0 is exact, any tail would fit it."""
    has_tail = counts.exact[1:].any(axis=0)
    hides_share = sum((households for least, households in counts.open_classes.items() if least < at_least), 0) > 0
    return np.array([has_tail | np.logical_not(hides_share), has_tail])


def _figures(model: Model, estimate: Solution, at_least: int) -> tuple[Array, Array]:
    """The planned quantities in each table, and their variances by the delta method."""
    quantities = planned_quantities(model, at_least)
    values, covariance = propagate(
        lambda point: np.array([one(point) for one in quantities]), estimate.point, estimate.covariance
    )
    return values, np.array([covariance[0, 0], covariance[1, 1]])


def _unconditional(
    fitted: Sequence[tuple[Model, Solution]], counts: Counts, at_least: int, chosen: Array, own: Array
) -> Array:
    """Burnham and Anderson's variance, taken about the chosen model's figures, and never below its own.

    It is each model's variance plus its squared distance from those figures, averaged by Akaike weight.
    """
    aic = np.array([2 * len(model.parameters) - 2 * estimate.loglik for model, estimate in fitted])
    support = np.nan_to_num(np.exp((np.fmin.reduce(aic) - aic) / 2))
    weights = support / support.sum(axis=0)
    total, counted = weights[0] * own, weights[0] * np.ones_like(own)
    for (model, estimate), weight in zip(fitted[1:], weights[1:], strict=True):
        if (weight > _NEGLIGIBLE).any():
            values, variances = _figures(model, estimate, at_least)
            errors = variances + (values - chosen) ** 2
            usable = np.isfinite(errors) & (weight > _NEGLIGIBLE) & is_determined(model, counts, estimate)
            total, counted = total + np.where(usable, weight * errors, 0), counted + np.where(usable, weight, 0)
    return np.where(np.isnan(own), np.nan, np.fmax(total / counted, own))


def _drawn(interval: Estimate, ends: Array, chosen: bool) -> Estimate:
    """The draws keep to one model, so where it was chosen by AIC they may only widen the interval."""
    return with_ends(interval, ends, only_wider=chosen) if math.isfinite(interval.value) else interval


def _prediction(mean: float, variance: float) -> Estimate:
    """A 95% range for a total, from the gamma law with its mean and variance, which keeps the skew of a small total."""
    if not variance > 0:
        return Estimate(mean)
    low, high = np.rint(scipy.special.gammaincinv(mean**2 / variance, [0.025, 0.975]) * variance / mean)
    return Estimate(mean, float(variance**0.5), float(low), float(high))
