"""What a campaign adds to use: u′ = (θ + word of mouth · u) G − dropout · u, where G is the share still to be won.

Several sets of assumptions are solved at once, a row each. Efforts have a column for each year from the delay on.
The steps follow the implicit midpoint rule, solved for all times together by Newton's method, with no loop over time.
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.campaign.model import Array
from core.stats.roots import find_root

LONGEST = 100  # years, beyond which the products in `accumulated` could underflow
STEPS_A_YEAR = 24

_NOTHING = 1e-12
_SETTLED = 1e-14
_MOST_ROUNDS = 60


class Assumptions(NamedTuple):
    ceiling: float
    dropout: float
    word_of_mouth: float
    delay: float
    unit_cost: float
    doubling_effort: float


@dataclass(frozen=True)
class Baseline:
    """The course of things with no campaign. Time is in years from the latest survey."""

    horizon: float
    share: Callable[[Array], Array]
    population: Callable[[Array], Array]


@dataclass(frozen=True)
class Course:
    """Where yearly efforts lead. Each array has a row for each set of assumptions, and a column for each step."""

    effort: Array
    extra: Array  # u, in the middle of the step
    extra_after: Array
    to_win: Array  # G
    won: Array
    user_years: Array
    cost: Array


class Campaigns:
    def __init__(self, baseline: Baseline, assumptions: Sequence[Assumptions]) -> None:
        columns = np.array(assumptions, dtype=float).T[..., None]
        ceiling, self.dropout, self.word_of_mouth, delay, self.unit_cost, self.doubling_effort = columns
        self.years = max(math.ceil(baseline.horizon - delay.min() - 1e-9), 1)
        # Steps past the horizon have no length, so that rows with different delays are alike in shape.
        self.times = np.minimum(delay + np.arange(self.years * STEPS_A_YEAR + 1) / STEPS_A_YEAR, baseline.horizon)
        self.step = np.diff(self.times)
        middles = self.times[:, :-1] + self.step / 2
        self.room = np.maximum(ceiling - baseline.share(middles), 0)
        self.person_years = baseline.population(middles) * self.step

    def __len__(self) -> int:
        return len(self.step)

    def course(self, efforts: Array) -> Course:
        """A single column of efforts is held through every year."""
        effort = np.repeat(np.broadcast_to(efforts, (len(self), self.years)), STEPS_A_YEAR, axis=1)
        extra = self.room  # Newton's method closes in from above, since the growth of u is concave
        for _ in range(_MOST_ROUNDS):
            slope = self.slope(effort, extra)
            growth = (effort + self.word_of_mouth * extra) * np.maximum(self.room - extra, 0) - self.dropout * extra
            guess, (extra, after) = extra, accumulated(slope, (growth - slope * extra) * self.step, self.step)
            same_side = ((guess <= self.room) == (extra <= self.room)).all()
            if same_side and (self.word_of_mouth * (extra - guess) ** 2).max() < _SETTLED:
                break
        to_win = np.maximum(self.room - extra, 0)
        won = self.person_years * effort * to_win
        cost = self.unit_cost * won * (1 + effort / self.doubling_effort)
        return Course(effort, extra, after, to_win, won, self.person_years * extra, cost)

    def slope(self, effort: Array, extra: Array) -> Array:
        """The derivative of u′ with respect to u."""
        winning = self.word_of_mouth * (self.room - 2 * extra) - effort
        return np.asarray(winning * (extra <= self.room) - self.dropout)

    def effort_to_add(self, share: float, most: float) -> Array:
        """The least constant effort that adds this share by the horizon, or NaN if `most` falls short."""
        if share < _NOTHING:
            return np.zeros(len(self))
        return self._constant_effort(lambda course: course.extra_after[:, -1] / share, most)

    def effort_to_spend(self, budget: float, most: float) -> Array:
        """The constant effort that spends the budget, or `most` if even that leaves some over."""
        if budget < _NOTHING:
            return np.zeros(len(self))
        effort = self._constant_effort(lambda course: np.sqrt(course.cost.sum(axis=1) / budget), most)
        return np.where(np.isnan(effort), most, effort)

    def _constant_effort(self, attained: Callable[[Course], Array], most: float) -> Array:
        """Where the share of an aim that is attained is 1, to nine places."""
        ends = np.outer([0, most], np.ones(len(self)))
        return find_root(lambda effort: np.round(attained(self.course(effort[:, None])) - 1, 9), *ends)


def accumulated(slope: Array, inflow: Array, step: Array) -> tuple[Array, Array]:
    """The solution from 0 of x′ = slope · x, with an inflow in each step: in the middle of each step, and after it."""
    half = slope * step / 2
    gain = np.cumprod((1 + half) / (1 - half), axis=-1)
    after = gain * np.cumsum(inflow / ((1 - half) * gain), axis=-1)
    return (after - inflow / 2) / (1 + half), after


def by_year(steps: Array) -> Array:
    """The sums over each year's steps."""
    return np.asarray(steps.reshape(*steps.shape[:-1], -1, STEPS_A_YEAR).sum(axis=-1))
