"""The yearly efforts that buy the most user-years with a budget.

Written in terms of the people won, the problem is convex, so a local search finds the optimum. Near it the years
hardly interact, and each can take a Newton step of its own, at the one price of money that spends the budget.
"""

import numpy as np

from core.campaign.forecast.campaigns import Campaigns, Course, accumulated, by_year
from core.campaign.model import Array

_SETTLED = 1e-5  # the change in any year's effort, as a share of the greatest
_MOST_ROUNDS = 300


@np.errstate(all="ignore")
def best_efforts(campaigns: Campaigns, budgets: float | Array, most: float) -> Array:
    efforts = np.repeat(_rough_effort(campaigns, budgets, most), campaigns.years, axis=1)
    stride, last_move = np.ones((len(campaigns), 1)), np.zeros_like(efforts)
    for _ in range(_MOST_ROUNDS):
        course = campaigns.course(efforts)
        gain, price = _margins(campaigns, course)
        # Never nil, so that a year in which no one is left to win has a step too.
        to_win = by_year(campaigns.person_years * (course.to_win + 1e-6))
        reach = np.where(to_win > 0, stride * campaigns.doubling_effort / (2 * campaigns.unit_cost * to_win), 0)
        allowed = budgets - course.cost.sum(axis=1) + (price * efforts).sum(axis=1)
        move = _spending(allowed, price, efforts - reach * price, reach * gain, most) - efforts
        efforts = efforts + move
        if (abs(move) <= _SETTLED * stride * efforts.max(axis=1, keepdims=True)).all():
            break
        turned_back = (move * last_move).sum(axis=1, keepdims=True) < -0.5 * (last_move**2).sum(axis=1, keepdims=True)
        stride, last_move = np.where(turned_back, stride / 2, np.minimum(1.1 * stride, 1)), move
    return efforts


def _rough_effort(campaigns: Campaigns, budgets: float | Array, most: float) -> Array:
    """The constant effort that would spend the budget if those still to be won never grew fewer."""
    full_cost = campaigns.unit_cost * (campaigns.person_years * campaigns.room).sum(axis=1, keepdims=True)
    doubling = campaigns.doubling_effort
    effort: Array = doubling * (np.sqrt(0.25 + np.reshape(budgets, (-1, 1)) / full_cost / doubling) - 0.5)
    return np.fmin(effort, most)


def _margins(campaigns: Campaigns, course: Course) -> tuple[Array, Array]:
    """The derivatives of the user-years and of the cost with respect to each year's effort, by the adjoint method."""
    effort, outlay = course.effort, campaigns.unit_cost * campaigns.person_years
    saving = outlay * effort * (1 + effort / campaigns.doubling_effort) * (course.to_win > 0)
    backwards = campaigns.slope(effort, course.extra), np.array([campaigns.person_years, saving]), campaigns.step
    later, _ = accumulated(*(array[..., ::-1] for array in backwards))
    gain, saved = later[..., ::-1] * course.to_win * campaigns.step
    return by_year(gain), by_year(outlay * course.to_win * (1 + 2 * effort / campaigns.doubling_effort) - saved)


def _spending(allowed: Array, price: Array, base: Array, rise: Array, most: float) -> Array:
    """The efforts base + level · rise, within their limits, at the level where they cost what is allowed.

    Their cost is straight between the levels at which a year meets a limit, so those are the only ones to try.
    """
    levels = np.sort(
        np.where(rise > 0, [-base / rise, (most - base) / rise], 0).transpose(1, 0, 2).reshape(len(base), -1)
    )
    tried = np.clip(base[:, None] + levels[..., None] * rise[:, None], 0, most)
    costs = np.maximum.accumulate((tried * price[:, None]).sum(axis=-1), axis=-1)
    level = np.array([np.interp(*row) for row in zip(allowed, costs, levels, strict=True)])
    return np.asarray(np.clip(base + level[:, None] * rise, 0, most))
