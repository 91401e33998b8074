"""The profile likelihood of θ."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np

from core.migration.counts import Array
from core.migration.fitting import parameter_intervals
from core.migration.forms import Estimator
from core.migration.likelihood import maximum_likelihood
from core.migration.models import THETA, Model
from core.migration.sample import Sample
from core.stats.estimates import Z_95, widening

DROP_95 = Z_95**2 / 2
_REACH = 3.5  # standard errors of log θ to each side
_WIDEST = 2.0  # but no more than this in log θ, where the likelihood is nearly flat


@dataclass(frozen=True)
class Profile:
    model: Model
    thetas: Array
    drops: Array  # the log-likelihood less its maximum, over the design effect of θ, widened as its interval is


@np.errstate(all="ignore")
def profiles(
    models: Sequence[Model], sample: Sample, likelihood: Estimator, alive: Callable[[], None]
) -> list[Profile]:
    """A curve about the maximum for each of the models that has a θ, unless it lies at a limit."""
    curves = []
    for model in models:
        if THETA in model.parameters:
            best = model.form.estimate(sample.counts, likelihood)
            designed = sample.designed(best)
            theta = parameter_intervals(model, sample.counts, designed)[0][THETA.name]
            wider = widening(sample.support)
            if theta.se * wider > 0:
                reach = min(_REACH * wider * theta.se / theta.value, _WIDEST)
                thetas = theta.value * np.exp(np.linspace(-reach, reach, 41))
                effect = wider**2 * designed.covariance[-1, -1] / best.covariance[-1, -1]
                curves.append(Profile(model, thetas, (_profile(model, sample, thetas, alive) - best.loglik) / effect))
    return curves


def _profile(model: Model, sample: Sample, thetas: Array, alive: Callable[[], None]) -> Array:
    """The log-likelihood at each θ, maximised over the other parameters."""

    def piece(odds: Array) -> Array:
        copies = sample.counts.take(np.zeros(len(odds), dtype=np.intp))
        return model.form.estimate(copies, lambda law, counts: maximum_likelihood(law, counts, alive, odds)).loglik

    pieces = 1 + sample.counts.highest // 1000  # so that a step on a long table stays short enough to cancel
    return np.concatenate([piece(odds) for odds in np.array_split(1 / thetas, pieces)])
