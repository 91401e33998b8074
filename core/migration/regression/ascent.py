"""Newton's method for a likelihood of linear predictors, whose maximum may lie infinitely far out."""

from collections.abc import Sequence
from itertools import combinations_with_replacement
from typing import NamedTuple

import numpy as np

from core.migration.counts import Array
from core.migration.regression.likelihood import Likelihood

_MOST_STEPS = 200
_SETTLED = 1e-8  # the gain still expected
_NEARLY_SETTLED = 1e-3
_ROWS_AT_ONCE = 4096


class Maximum(NamedTuple):
    coefficients: Array  # the first predictor's, then the second's, and so on
    loglik: float
    information: Array
    slopes: Array  # of each case's log-likelihood, by each predictor


@np.errstate(all="ignore")
def maximise(likelihood: Likelihood, matrix: Array, widths: Sequence[int], weights: Array, start: Array) -> Maximum:
    """Each predictor takes the first rows of `matrix`, as many as its width. Raises ArithmeticError if it fails.

    Along each principal direction the step is Newton's, but cut to a trust radius and uphill even where the function
    is convex. On the way to a limit the gains die away, and leave a direction with no information.
    """
    ends = np.cumsum(widths).tolist()
    places = [slice(end - width, end) for end, width in zip(ends, widths, strict=True)]

    def survey(coefficients: Array, to_beat: float) -> tuple[Maximum, Array] | None:
        predictors = [coefficients[own] @ matrix[:width] for own, width in zip(places, widths, strict=True)]
        values, slopes, curvatures = likelihood(np.array(predictors))
        if not (loglik := float(values @ weights)) >= to_beat:
            return None
        gradient = np.concatenate([matrix[:width] @ row for width, row in zip(widths, slopes * weights, strict=True)])
        information = np.empty((ends[-1], ends[-1]))
        for i, j in combinations_with_replacement(range(len(widths)), 2):
            block = _product(matrix[: widths[i]], curvatures[i, j] * weights, matrix[: widths[j]])
            information[places[i], places[j]], information[places[j], places[i]] = block, block.T
        sound = np.isfinite(loglik + gradient.sum() + information.sum())
        return (Maximum(coefficients, loglik, information, slopes), gradient) if sound else None

    found, radius, gain = survey(start, -np.inf), 2.0, np.inf
    for _ in range(_MOST_STEPS):
        if found is None or radius < 1e-9:
            break
        maximum, gradient = found
        curvatures, directions = principal(maximum.information)
        slopes = gradient @ directions
        steps = slopes / curvatures
        if (gain := float(slopes @ steps) / 2) < _SETTLED:
            break
        reach = min(radius, float(np.abs(steps).max()))
        trial = maximum.coefficients + directions @ np.clip(steps, -reach, reach)
        better = survey(trial, maximum.loglik * (1 + 1e-13))  # near the top, rounding hides the gain
        found, radius = better or found, max(radius, 2 * reach) if better else reach / 4
    if found is None or not gain < _NEARLY_SETTLED:
        raise ArithmeticError("The search for the maximum did not settle.")
    return found[0]


def principal(information: Array) -> tuple[Array, Array]:
    """Its eigenvalues, made positive and kept above rounding error, and its eigenvectors as columns."""
    curvatures, directions = np.linalg.eigh(information)
    return np.maximum(np.abs(curvatures), 1e-14 * max(np.abs(curvatures).max(), 1.0)), directions


def _product(left: Array, factors: Array, right: Array) -> Array:
    runs = (slice(start, start + _ROWS_AT_ONCE) for start in range(0, len(factors), _ROWS_AT_ONCE))
    return np.asarray(sum((left[:, run] * factors[run]) @ right[:, run].T for run in runs))
