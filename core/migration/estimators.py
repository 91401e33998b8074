"""How a law's parameters are estimated from tables."""

from collections.abc import Callable
from functools import cache

import numpy as np

from core.migration.counts import Array, CountCells, Counts
from core.migration.forms import Estimator, linearised, propagate
from core.migration.laws import Law
from core.migration.likelihood import Solution, log_likelihood, maximum_likelihood
from core.migration.moments import central_moments


def by_likelihood(alive: Callable[[], None] = lambda: None) -> Estimator:
    """Maximum likelihood. It remembers its fits, since several models share a law, and calls `alive` at every step."""
    return cache(lambda law, counts: maximum_likelihood(law, counts, alive))


def by_moments(law: Law, counts: Counts) -> Solution:
    """Match the mean, and the variance too if the law has two parameters. For tables with no open class."""
    sample = np.array(counts.mean_and_variance)
    point = law.from_moments(*sample)
    # The sampling covariance of the mean and variance, under the fitted law.
    _, variance, third, fourth = central_moments(np.array([law.factorial_moment(point, r) for r in (1, 2, 3, 4)]))
    spread = np.array([[variance, third], [third, fourth - variance**2]]) / counts.size
    _, covariance = propagate(lambda moments: law.from_moments(*moments), sample, spread)
    covariance *= (point > 0) & (point > 0)[:, None]
    loglik = log_likelihood(law, point[:, None], counts)[0][0]

    @np.errstate(all="ignore")
    def influence(cells: CountCells) -> Array:
        slopes = linearised(lambda moments: law.from_moments(*moments), sample)[1] * (point > 0)[:, None]
        gaps = cells.counts - sample[0, cells.tables]
        moves = np.array([gaps, gaps**2 - sample[1, cells.tables]]) * ~cells.open / counts.size[cells.tables]
        return np.asarray(np.nan_to_num(np.einsum("pqc,qc->pc", slopes[..., cells.tables], moves)))

    return Solution(point, np.where(counts.senders > 0, loglik, 0), np.nan_to_num(covariance), influence)
