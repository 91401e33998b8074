"""The plans for a target and for a budget, what other budgets would buy, and how much each assumption matters."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.campaign.forecast.best import best_efforts
from core.campaign.forecast.campaigns import STEPS_A_YEAR, Assumptions, Baseline, Campaigns, by_year
from core.campaign.forecast.outlook import Outlook
from core.campaign.model import Array
from core.campaign.options import ASSUMPTIONS, DELAY, DROPOUT, DROPOUT_SOURCE
from core.options import NumberOption

PLANS = {"none": "No campaign", "target": "For the target", "steady": "Budget, steady", "best": "Budget, best"}

_BUDGETS_DRAWN = 10


@dataclass(frozen=True)
class YearlyPlan:
    """Each array has a value for each year of the campaign. People and money are NaN if the population is unknown."""

    effort: Array
    share: Array  # at the year's end
    extra_users: Array  # at the year's end
    won: Array
    user_years: Array
    cost: Array


@dataclass(frozen=True)
class Returns:
    """The user-years that rising budgets buy."""

    budget: Array
    steady: Array
    best: Array


@dataclass(frozen=True)
class AssumptionSwing:
    """One assumption set lower and higher, with the others as they are. Each pair is for those two settings."""

    option: NumberOption
    used: float
    settings: tuple[float, float]
    target_cost: Array  # NaN if the target is then out of reach
    user_years: Array  # of the best plan; NaN with no budget


@dataclass(frozen=True, kw_only=True)
class Planning:
    assumptions: Assumptions
    dropout_source: str  # the survey that measured it, or blank
    budget: float | None
    max_effort: float
    times: Array  # when each year of the campaign begins, and the last one ends
    start_share: float  # when the campaign begins
    plans: Mapping[str, YearlyPlan | None]  # by the names in PLANS; None for a target out of reach
    highest_share: float  # at the horizon, under the greatest effort
    returns: Returns | None
    swings: tuple[AssumptionSwing, ...]

    @property
    def aimed(self) -> YearlyPlan | None:
        """The plan for the target, if it takes a campaign and is within reach."""
        plan = self.plans["target"]
        return plan if plan and plan.effort[0] > 0 else None


def make_plans(outlook: Outlook, options: Mapping[str, Any]) -> Planning:
    if not 0 <= options["delay"] < outlook.period.length:
        raise DELAY.error("The campaign would not begin before the end. Shorten the delay, or look further ahead.")
    assumptions = Assumptions(**{name: float(options[name]) for name in Assumptions._fields})
    most, known, baseline = float(options["max_effort"]), outlook.population.known, outlook.baseline
    budget = options["budget"] if known else None
    # The first row is the planner's own, and the rest vary one assumption each.
    settings = {option: _lower_and_higher(option, options[option.name]) for option in ASSUMPTIONS}
    varied = [assumptions._replace(**{option.name: value}) for option, pair in settings.items() for value in pair]
    every, own = Campaigns(baseline, [assumptions, *varied]), Campaigns(baseline, [assumptions])

    needed = every.effort_to_add(outlook.target - outlook.middle[-1], most)
    target_costs = every.course(np.nan_to_num(needed)[:, None]).cost.sum(axis=1)
    target_costs[np.isnan(needed) | (not known)] = np.nan
    efforts = {"none": np.zeros(1), "target": needed[:1]}
    bought = np.full(len(every), np.nan)
    if budget is not None:
        best = best_efforts(every, budget, most)
        bought = every.course(best).user_years.sum(axis=1)
        steady = own.effort_to_spend(budget, most)
        if own.course(steady[:, None]).won.any():
            efforts |= {"steady": steady, "best": best[0, : own.years]}
        else:  # any effort would cost nothing and win no one
            efforts |= {"steady": np.zeros(1), "best": np.zeros(own.years)}

    times = own.times[0, ::STEPS_A_YEAR]
    pairs = zip(settings.items(), target_costs[1:].reshape(-1, 2), bought[1:].reshape(-1, 2), strict=True)
    return Planning(
        assumptions=assumptions,
        dropout_source=_dropout_source(options),
        budget=budget,
        max_effort=most,
        times=times,
        start_share=float(baseline.share(times)[0]),
        plans={name: None if np.isnan(each).any() else _plan(outlook, own, each) for name, each in efforts.items()},
        highest_share=float(_plan(outlook, own, np.array([most])).share[-1]),
        returns=_returns(baseline, assumptions, max(2 * (budget or 0), 1.25 * np.nan_to_num(target_costs[0])), most),
        swings=tuple(
            AssumptionSwing(option, options[option.name], pair, *outcomes) for (option, pair), *outcomes in pairs
        ),
    )


def _dropout_source(options: Mapping[str, Any]) -> str:
    """It names the rate too, so that a rate typed later is not said to be measured."""
    rate, _, source = options[DROPOUT_SOURCE.name].partition(": ")
    try:
        return str(source) if rate and DROPOUT.parse(rate) == options[DROPOUT.name] else ""
    except ValueError:
        return ""


def _lower_and_higher(option: NumberOption, used: float) -> tuple[float, float]:
    """Half and double, or a fixed step where that would mean nothing."""
    step = {"ceiling": 0.1, "delay": 1}.get(option.name, 0 if used else 0.1)
    lower, higher = (used - step, used + step) if step else (used / 2, used * 2)
    return max(lower, option.range.least), min(higher, option.range.most)


def _plan(outlook: Outlook, campaigns: Campaigns, efforts: Array) -> YearlyPlan:
    course = campaigns.course(efforts[None])
    ends, extra = (
        campaigns.times[0, STEPS_A_YEAR::STEPS_A_YEAR],
        course.extra_after[0, STEPS_A_YEAR - 1 :: STEPS_A_YEAR],
    )
    totals = by_year(np.concatenate([course.won, course.user_years, course.cost]))
    return YearlyPlan(
        course.effort[0, ::STEPS_A_YEAR],
        outlook.baseline.share(ends) + extra,
        outlook.population.at(ends) * extra,
        *totals * (1 if outlook.population.known else math.nan),
    )


def _returns(baseline: Baseline, assumptions: Assumptions, largest: float, most: float) -> Returns | None:
    if not largest > 1e-6:
        return None
    campaigns = Campaigns(baseline, [assumptions] * _BUDGETS_DRAWN)
    top = Campaigns(baseline, [assumptions]).effort_to_spend(largest, most)
    steady = campaigns.course(top * np.linspace(0, 1, _BUDGETS_DRAWN + 1)[1:, None])
    budgets = steady.cost.sum(axis=1)
    if not budgets[-1] > 0:
        return None
    best = campaigns.course(best_efforts(campaigns, budgets, most))
    return Returns(*(np.append(0, each) for each in (budgets, *(one.user_years.sum(axis=1) for one in (steady, best)))))
