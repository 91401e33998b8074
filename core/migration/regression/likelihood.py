"""Each case's log-likelihood, with its first and second derivatives by the linear predictors.

A law of one parameter has its logarithm as the predictor. A negative binomial has two: log(mean + odds), and
log(odds / mean), which is the same for every case. Both of its limits then lie along the second.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import NDArray

from core.migration.counts import Array
from core.migration.laws import Law
from core.migration.likelihood import log_tail
from core.stats.design import Indices

_NUDGE = 1e-6
_CELLS_AT_ONCE = 16_000  # keeps the arrays in the processor's cache


class Terms(NamedTuple):
    """The last axis of each array runs over the cases."""

    values: Array
    slopes: Array
    curvatures: Array  # minus the second derivatives


Likelihood = Callable[[Array], Terms]
"""From a row for each predictor."""


def law_parameters(predictors: Array) -> Array:
    if len(predictors) == 1:
        return np.asarray(np.exp(predictors))
    return np.asarray(np.exp(predictors[0]) * _shares(predictors[1]))


def logistic(happened: NDArray[np.bool_]) -> Likelihood:
    signs = np.where(happened, 1.0, -1.0)

    def terms(predictors: Array) -> Terms:
        values, chance, other = _logistic(signs * predictors[0])
        return Terms(values, (signs * other)[None], (chance * other)[None, None])

    return terms


def counted(law: Law, counts: Indices, opened: NDArray[np.bool_], alive: Callable[[], None]) -> Likelihood:
    """Of counts that follow the law. It is quickest when they are in order. `alive` is called for every batch."""
    batches = _batches(counts, opened)
    nudges = np.hstack([np.zeros((law.dimension, 1)), _NUDGE * np.eye(law.dimension)])[..., None]

    def terms(predictors: Array) -> Terms:
        found = Terms(np.empty(len(counts)), np.empty(predictors.shape), np.empty((law.dimension, *predictors.shape)))
        shares = _shares(predictors[1, 0] + nudges[1]) if law.dimension == 2 else np.ones((1, 1, 1))
        for batch in batches:
            alive()
            parameters = np.exp(predictors[0, batch]) * (np.exp(nudges[0]) * shares)
            found.values[batch], gradients = _log_probabilities(law, parameters, counts[batch], opened[batch.start])
            slopes = gradients * parameters
            if law.dimension == 2:
                slopes = np.array([slopes[0] + slopes[1], slopes[1] * shares[0] - slopes[0] * shares[1]])
            found.slopes[:, batch] = slopes[:, 0]
            found.curvatures[..., batch] = (slopes[:, :1] - slopes[:, 1:]) / _NUDGE
        found.curvatures[0, -1] = found.curvatures[-1, 0]  # this one keeps its digits near a limit
        return found

    return terms


def inflated(likelihood: Likelihood, zeros: int) -> Likelihood:
    """With extra zeros, whose logit is a new first predictor. The first `zeros` cases are those with a count of 0."""

    def terms(predictors: Array) -> Terms:
        law = likelihood(predictors[1:])
        log_ordinary, ordinary, extra = _logistic(-predictors[0])
        log_real, real, false = _logistic(law.values[:zeros] - predictors[0, :zeros])  # given that the count is 0
        values = log_ordinary + law.values
        values[:zeros] -= log_real
        slopes, curvatures = np.vstack([-extra, law.slopes]), np.zeros((len(predictors), *predictors.shape))
        curvatures[0, 0], curvatures[1:, 1:] = ordinary * extra, law.curvatures
        slopes[0, :zeros] += false
        slopes[1:, :zeros] *= real
        curvatures[1:, 1:, :zeros] *= real
        doubt = np.vstack([-np.ones(zeros), law.slopes[:, :zeros]]) * np.sqrt(real * false)
        curvatures[..., :zeros] -= doubt * doubt[:, None]
        return Terms(values, slopes, curvatures)

    return terms


def _shares(dispersion: Array) -> Array:
    return np.asarray(scipy.special.expit([-dispersion, dispersion]))


def _logistic(logits: Array) -> tuple[Array, Array, Array]:
    """log p, p and 1 − p, each with all its digits."""
    small = np.exp(-np.abs(logits))
    high, rising = 1 / (1 + small), logits > 0
    low = small * high
    return np.minimum(logits, 0) - np.log1p(small), np.where(rising, high, low), np.where(rising, low, high)


def _batches(counts: Indices, opened: NDArray[np.bool_]) -> list[slice]:
    """Runs of one open class, or of counts within a factor of 2, since a law works through every class below."""
    kinds = np.where(opened, -1 - counts, np.frexp(counts)[1])
    edges = [0, *(np.flatnonzero(np.diff(kinds)) + 1).tolist(), len(counts)]
    batches = []
    for run in map(slice, edges, edges[1:]):
        step = 1 + _CELLS_AT_ONCE // (int(counts[run].max()) + 2)
        batches += [slice(start, min(start + step, run.stop)) for start in range(run.start, run.stop, step)]
    return batches


def _log_probabilities(law: Law, parameters: Array, counts: Indices, opened: bool) -> tuple[Array, Array]:
    """The values for the first copy of the parameters, and the gradients for every copy."""
    flat, most = parameters.reshape(law.dimension, -1), int(counts.max())
    if opened:
        values, gradients = log_tail(law, flat, most) if most else (np.zeros(len(counts)), np.zeros(flat.shape))
        return values[: len(counts)], gradients.reshape(parameters.shape)
    steps, slopes = law.steps(flat, most + 1)
    steps, slopes = steps[:, : len(counts)], slopes.reshape(law.dimension, most + 1, -1, len(counts))
    if counts.min() < most:
        reached = np.arange(most + 1)[:, None] <= counts
        return np.where(reached, steps, 0).sum(axis=0), np.einsum("pxct,xt->pct", slopes, reached.astype(float))
    return steps.sum(axis=0), slopes.sum(axis=1)
