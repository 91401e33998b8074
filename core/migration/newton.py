"""Newton's method for many small maximisations at once."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache

import numpy as np
from numpy.typing import NDArray

from core.migration.counts import Array

Objective = Callable[[Array, NDArray[np.intp]], tuple[Array, Array]]
"""From points (parameter, copy, problem) and the problems' numbers, to the values and gradients at those points."""

_NUDGE = 1e-6
_MOST_STEPS = 200
_OUT_OF_RANGE = 1e120  # not far beyond this, derivatives underflow
_SETTLED = 1e-7  # the gain still expected; the last step then leaves an error of its square


@dataclass(frozen=True)
class Maxima:
    """The last axis of each array runs over the problems."""

    point: Array
    value: Array  # NaN if the search did not settle
    gradient: Array
    covariance: Array  # the inverse of minus the Hessian: 0 for a parameter that was held, NaN if singular


def maximise_each(objective: Objective, start: Array, free: list[int]) -> Maxima:
    """Maximise over one or two `free` parameters, which stay positive because steps are taken in their logarithms.

    Each problem has its own trust radius and leaves the batch once it has settled.
    """
    dimension, count = start.shape
    rows, nudges = np.array(free, np.intp)[:, None], _nudges(dimension, tuple(free))

    def survey(point: Array, problems: NDArray[np.intp]) -> tuple[Array, Array, Array]:
        points = point[:, None] * nudges
        values, gradients = objective(points, problems)
        slopes = (gradients * points)[free]
        return values[0], gradients[:, 0], (slopes[:, :1] - slopes[:, 1:]) / _NUDGE

    active, point, radius = np.arange(count), start.copy(), np.full(count, 2.0)
    value, gradient, curvature = survey(point, active)
    covariance = np.zeros((dimension, dimension, count))
    if not free:
        return Maxima(point, value, gradient, covariance)
    for _ in range(_MOST_STEPS):
        slope = (gradient * point)[free][:, active]
        step = _uphill(slope, curvature[..., active])
        gain, length = (slope * step).sum(axis=0) / 2, np.abs(step).max(axis=0)
        going = (gain > _SETTLED) & (np.minimum(length, radius[active]) > 1e-8)
        lost = point[:, active].max(axis=0) > _OUT_OF_RANGE
        value[active[lost]] = np.nan
        going &= ~lost
        last = ~going & (length < 1e-2)
        if last.any():
            point[rows, active[last]] *= np.exp(step[:, last])
            value[active[last]] += gain[last]
        if not going.any():
            break
        active, step, length = active[going], step[:, going], length[going]
        reach = np.minimum(length, radius[active])
        trial = point[:, active]
        trial[free] *= np.exp(step * (reach / length))
        new_value, new_gradient, new_curvature = survey(trial, active)
        # Near the top, rounding hides the gain, and the gradient is the better guide.
        better = (new_value >= value[active] * (1 + 1e-11)) & np.isfinite(new_curvature).all(axis=(0, 1))
        radius[active] = np.where(better, np.maximum(radius[active], 2 * reach), reach / 4)
        moved = active[better]
        point[:, moved], value[moved] = trial[:, better], new_value[better]
        gradient[:, moved], curvature[..., moved] = new_gradient[:, better], new_curvature[..., better]
    else:
        value[active] = np.nan
    covariance[rows, free] = _inverse(curvature) * point[free] * point[free][:, None]
    return Maxima(point, value, gradient, covariance)


@cache
def _nudges(dimension: int, free: tuple[int, ...]) -> Array:
    """Factors that give the point itself, and then a copy for each free parameter."""
    nudges = np.ones((dimension, len(free) + 1, 1))
    nudges[list(free), range(1, len(free) + 1)] = np.exp(_NUDGE)
    return nudges


def _uphill(slope: Array, curvature: Array) -> Array:
    """Newton's step, with the pivots made positive so that it climbs even where the function is convex."""
    first = np.abs(curvature[0, 0]) + 1e-100
    if len(slope) == 1:
        return np.asarray(slope / first)
    cross = (curvature[0, 1] + curvature[1, 0]) / 2
    second = np.abs(curvature[1, 1] - cross**2 / first) + 1e-100
    along = (slope[1] - cross / first * slope[0]) / second
    return np.array([(slope[0] - cross * along) / first, along])


def _inverse(curvature: Array) -> Array:
    if len(curvature) == 1:
        return np.where(curvature > 0, 1 / curvature, np.nan)
    first, second, cross = curvature[0, 0], curvature[1, 1], (curvature[0, 1] + curvature[1, 0]) / 2
    determinant = first * second - cross**2
    return np.where(
        (first > 0) & (determinant > 0), np.array([[second, -cross], [-cross, first]]) / determinant, np.nan
    )
