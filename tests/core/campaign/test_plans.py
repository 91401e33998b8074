"""The plans, against SciPy's differential-equation solver and its SLSQP optimiser."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.integrate import solve_ivp
from scipy.optimize import minimize

from core.campaign.forecast.best import best_efforts
from core.campaign.forecast.campaigns import Assumptions, Baseline, Campaigns

RISING = Baseline(6.0, lambda time: 0.25 + 0.02 * time, lambda time: 80_000 * 1.03**time)
USUAL = Assumptions(ceiling=0.85, dropout=0.2, word_of_mouth=0, delay=0, unit_cost=12, doubling_effort=0.1)
CASES = {
    "usual": USUAL,
    "late, and by word of mouth": USUAL._replace(delay=1.5, word_of_mouth=0.5, dropout=0.3),
    "a ceiling that use passes": USUAL._replace(ceiling=0.35, dropout=0.05),
    "a cost that hardly rises": USUAL._replace(doubling_effort=5),
}


def solved(assumptions, efforts):
    """The extra share, the users won, the user-years and the cost at the horizon."""
    ceiling, dropout, word_of_mouth, delay, unit_cost, doubling = assumptions

    def change(time, state, effort):
        extra, people = state[0], RISING.population(time)
        to_win = max(ceiling - RISING.share(time) - extra, 0)
        won = people * effort * to_win
        growth = (effort + word_of_mouth * extra) * to_win - dropout * extra
        return growth, won, people * extra, unit_cost * won * (1 + effort / doubling)

    state = np.zeros(4)
    for year, effort in enumerate(efforts):
        span = delay + year, min(delay + year + 1, RISING.horizon)
        state = solve_ivp(change, span, state, args=(effort,), rtol=1e-8, atol=1e-10).y[:, -1]
    return state


@pytest.mark.parametrize("assumptions", CASES.values(), ids=CASES)
def test_a_course_solves_the_equations(assumptions):
    campaigns = Campaigns(RISING, [assumptions])
    efforts = np.linspace(0.4, 0.02, campaigns.years)
    course = campaigns.course(efforts[None])
    ours = course.extra_after[0, -1], course.won.sum(), course.user_years.sum(), course.cost.sum()
    assert ours == pytest.approx(solved(assumptions, efforts), rel=2e-4)


def test_constant_efforts_reach_the_target_and_spend_the_budget():
    campaigns = Campaigns(RISING, [USUAL])
    assert solved(USUAL, campaigns.effort_to_add(0.1, 1).repeat(6))[0] == pytest.approx(0.1, rel=1e-4)
    assert solved(USUAL, campaigns.effort_to_spend(2e5, 1).repeat(6))[3] == pytest.approx(2e5, rel=1e-4)
    assert np.isnan(campaigns.effort_to_add(0.1, 0.01)).all()
    assert campaigns.effort_to_spend(2e5, 0.01) == [0.01]


@pytest.mark.parametrize("most", [1, 0.06])
@pytest.mark.parametrize("assumptions", CASES.values(), ids=CASES)
def test_the_best_plan_is_that_of_an_independent_optimiser(assumptions, most):
    campaigns = Campaigns(RISING, [assumptions])
    steady = np.full(campaigns.years, 0.04)
    *_, bought, budget = solved(assumptions, steady)
    peer = minimize(
        lambda scale: -solved(assumptions, scale * steady)[2] / bought,
        np.ones(campaigns.years),
        method="SLSQP",
        bounds=[(0, most / 0.04)] * campaigns.years,
        constraints={"type": "ineq", "fun": lambda scale: 1 - solved(assumptions, scale * steady)[3] / budget},
        options={"eps": 1e-4, "ftol": 1e-6},
    )
    (ours,) = best_efforts(campaigns, budget, most)
    assert ours.max() <= most
    assert solved(assumptions, ours)[2:] == pytest.approx([-peer.fun * bought, budget], rel=2e-4)


@settings(max_examples=60)
@given(
    assumptions=st.builds(
        Assumptions,
        ceiling=st.floats(0.4, 1),
        dropout=st.floats(0, 1),
        word_of_mouth=st.floats(0, 2),
        delay=st.floats(0, 4),
        unit_cost=st.floats(0.1, 100),
        doubling_effort=st.floats(0.01, 10),
    ),
    budget=st.floats(100, 1e8),
    most=st.floats(0.01, 1),
)
def test_the_best_plan_keeps_to_the_budget_and_never_buys_less_than_the_steady_one(assumptions, budget, most):
    campaigns = Campaigns(RISING, [assumptions])
    best = campaigns.course(best_efforts(campaigns, budget, most))
    steady = campaigns.course(campaigns.effort_to_spend(budget, most)[:, None])
    assert best.cost.sum() <= budget * (1 + 1e-6)
    assert best.user_years.sum() >= steady.user_years.sum() * (1 - 1e-6)
