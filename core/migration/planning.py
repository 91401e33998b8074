"""What a planner asks of a fitted model."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
import scipy

from core.migration.bootstrap import Bootstrap, with_ends
from core.migration.counts import Array
from core.migration.fitting import Fit
from core.stats.estimates import Interval


@dataclass(frozen=True)
class Plan:
    at_least: int
    households: int
    share: Interval  # of households with `at_least` migrants
    migrants: Interval  # expected in `households`
    found: Interval  # the number that one new set of so many households may hold


def planned_quantities(fit: Fit, at_least: int) -> tuple[Callable[[Array], Array], ...]:
    """The share with at least so many migrants, and the mean, as functions of the form's point."""
    form = fit.model.form
    return (lambda point: form.probabilities(point, at_least + 1)[-1], lambda point: form.factorial_moment(point, 1))


def plan(fit: Fit, at_least: int, households: int, drawn: Bootstrap | None = None) -> Plan:
    """`drawn` is a bootstrap of the `planned_quantities`, whose intervals then replace the delta method's."""
    if not fit.determined:
        return Plan(at_least, households, Interval(), Interval(), Interval())
    share_of, mean_of = planned_quantities(fit, at_least)
    share, mean = fit.interval(share_of, "logit"), fit.interval(mean_of, "log")
    if drawn is not None:
        share, mean = with_ends(share, drawn.ends[0]), with_ends(mean, drawn.ends[1])
    migrants = mean.times(households)
    variance = households * fit.moments.variance + np.nan_to_num(migrants.se) ** 2
    return Plan(at_least, households, share, migrants, _prediction(migrants.estimate, float(variance)))


def _prediction(mean: float, variance: float) -> Interval:
    """A 95% range for a total, from the gamma law with its mean and variance, which keeps the skew of a small total."""
    if not variance > 0:
        return Interval(mean)
    low, high = np.rint(scipy.special.gammaincinv(mean**2 / variance, [0.025, 0.975]) * variance / mean)
    return Interval(mean, variance**0.5, float(low), float(high))
