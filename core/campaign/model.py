"""The model, x′ = γ₁x − γ₂x² − θx and y′ = β₁y + θx, solved for an effort θ that changes in steps.

Time is in years from the start. A number too large for a float comes back infinite or NaN, without a warning.
"""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]

# Gauss-Legendre's five-point rule, moved to the interval from 0 to 1.
_NODES = (1 + np.array([-0.906179845938664, -0.538469310105683, 0, 0.538469310105683, 0.906179845938664])) / 2
_WEIGHTS = np.array([0.236926885056189, 0.478628670499366, 128 / 225, 0.478628670499366, 0.236926885056189]) / 2
_MOST_STEPS = 400


class Rates(NamedTuple):
    gamma1: float  # the growth of non-adopters while they are few
    gamma2: float  # how much each non-adopter slows that growth; never negative
    beta1: float  # the growth of adopters


class State(NamedTuple):
    non_adopters: float
    adopters: float

    @property
    def total(self) -> float:
        return self.non_adopters + self.adopters


class Phase(NamedTuple):
    start: float
    effort: float


Plan = tuple[Phase, ...]
"""Phases in order of time. The first starts at 0, and each lasts until the next."""


@dataclass(frozen=True)
class Path:
    """The course of a population. Time is the last axis of each array."""

    effort: Array
    non_adopters: Array
    adopters: Array
    new_adopters: Array  # won by the campaign so far

    @property
    @np.errstate(all="ignore")
    def total(self) -> Array:
        return self.non_adopters + self.adopters

    @property
    @np.errstate(all="ignore")
    def share(self) -> Array:
        return 1 / (1 + self.non_adopters / self.adopters)


def constant_plan(effort: float) -> Plan:
    return (Phase(0.0, effort),)


def project(rates: Rates | Array, start: tuple[ArrayLike, ArrayLike], plan: Plan, times: ArrayLike) -> Path:
    """The path under a plan, at rising `times`. Rows of rates, or columns of starts, give a row each."""
    times = np.asarray(times, dtype=float)
    phases = [phase for phase in plan if phase.start <= times[-1]]
    ends = [phase.start for phase in phases[1:]]
    state = start
    won: Array = np.zeros(1)
    pieces = []
    for phase, end, within in zip(phases, [*ends, times[-1]], np.split(times, times.searchsorted(ends)), strict=True):
        path = advance(rates, state, phase.effort, np.append(within, end) - phase.start)
        piece = np.stack([path.effort, path.non_adopters, path.adopters, path.new_adopters])
        with np.errstate(over="ignore"):
            piece[3] += won
        pieces.append(piece[..., :-1])
        _, non_adopters, adopters, won = piece[..., -1:]
        state = non_adopters, adopters
    return Path(*np.concatenate(pieces, axis=-1))


@np.errstate(all="ignore")
def advance(rates: Rates | Array, start: tuple[ArrayLike, ArrayLike], effort: ArrayLike, times: Array) -> Path:
    """The path under one effort. Rows of rates, or a column of starts or efforts, give a row each."""
    gamma1, gamma2, beta1 = np.asarray(rates, dtype=float).T[..., None]
    x0, y0, theta = (np.asarray(value, dtype=float) for value in (*start, effort))
    rate, crowding = gamma1 - theta, gamma2 * x0
    x = x0 * logistic_growth(rate, crowding, times)
    if not theta.any():
        return Path(np.zeros_like(x), x, np.exp(np.log(y0) + beta1 * times), np.zeros_like(x))

    # y = exp(β₁t)·(y₀ + ∫θx·exp(−β₁s) ds) has no elementary form. Summing logarithms keeps each factor in range.
    knots = _knots(times, abs(rate) + abs(beta1), crowding)
    steps = np.diff(knots)
    inflow = sum(
        weight * logistic_growth(rate, crowding, knots[:-1] + node * steps) * np.exp(-beta1 * node * steps)
        for node, weight in zip(_NODES, _WEIGHTS, strict=True)
    )
    logs = np.log(theta * x0 * inflow * steps) - beta1 * knots[:-1]
    logs = np.concatenate([np.broadcast_to(np.log(y0), (*logs.shape[:-1], 1)), logs], axis=-1)
    y = np.exp(np.logaddexp.accumulate(logs, axis=-1)[..., knots.searchsorted(times)] + beta1 * times)
    return Path(np.broadcast_to(theta, x.shape), x, y, theta * x0 * _logistic_area(rate, crowding, times))


def accrued(rate: float | Array, time: float | Array) -> Array:
    """The integral of exp(rate·s) from 0 to `time`, which holds at a rate of 0 too."""
    return np.asarray(time * scipy.special.exprel(rate * time))


def logistic_growth(rate: float | Array, crowding: float | Array, time: float | Array) -> Array:
    """x(t)/x₀ where x′ = rate·x − γ₂x² and `crowding` is γ₂x₀, arranged so that no exponential overflows."""
    exponent = np.multiply(rate, time)
    below = np.exp(-np.maximum(exponent, 0)) + crowding * accrued(-np.abs(rate), time)
    return np.asarray(np.exp(np.minimum(exponent, 0)) / below)


def _logistic_area(rate: Array, crowding: Array, time: Array) -> Array:
    """The integral of `logistic_growth`, which is ln(1 + crowding·accrued)/crowding."""
    log_accrued = np.maximum(rate * time, 0) + np.log(accrued(-abs(rate), time))
    crowded = np.logaddexp(0, np.log(crowding) + log_accrued) / crowding
    return np.asarray(np.where(crowding > 1e-200, crowded, np.exp(log_accrued)))


def _knots(times: Array, speed: Array, crowding: Array) -> Array:
    """`times`, with enough points between them that the integrand is smooth from each to the next."""
    span = times[-1]
    knots = np.union1d(times, [0.0])
    steps = min(span * speed.max(), _MOST_STEPS)
    if np.diff(knots).max(initial=0) * steps > span:
        knots = np.union1d(knots, np.linspace(0, span, math.ceil(steps) + 1))
    # A start far above the ceiling falls like 1/t at first, which needs steps that double.
    fall = span * crowding.max()
    if 1 < fall < math.inf:
        knots = np.union1d(knots, span / 2.0 ** np.arange(1, math.ceil(math.log2(fall)) + 1))
    return knots
