"""The solved model and the paper's path, against numerical integration of equations 3.1 and 3.2."""

import numpy as np
import pytest
from hypothesis import example, given
from hypothesis import strategies as st
from scipy.integrate import solve_ivp

from core.campaign.model import Phase, Rates, State, constant_plan, project
from core.campaign.paper.path import Infeasible, paper_path

PAPER = Rates(0.2893220873, 5.127808619e-08, 0.1592887919)
START = State(4_510_500, 339_500)

rates = st.builds(Rates, st.floats(-0.5, 1), st.just(0.0) | st.floats(1e-5, 1e-2), st.floats(-0.5, 0.5))
states = st.builds(State, st.floats(1, 1e4), st.floats(1, 1e3))


def integrate(rates, state, effort, span):
    """x, y and the new adopters at the end of `span`, where `effort` is a function of time."""

    def slope(t, values):
        x, y, _ = values
        won = effort(t) * x
        return [rates.gamma1 * x - rates.gamma2 * x * x - won, rates.beta1 * y + won, won]

    return solve_ivp(slope, span, state, method="DOP853", rtol=1e-11, atol=1e-14).y[:, -1]


def finals(path):
    return [path.non_adopters[-1], path.adopters[-1], path.new_adopters[-1]]


@given(rates, states, st.lists(st.floats(0, 1), min_size=1, max_size=3), st.floats(0.1, 8))
@example(Rates(0.3, 1e-3, 0.0), State(100, 10), [0.3], 5.0)  # effort cancels growth exactly
@example(Rates(0.3, 1.0, 0.1), State(1e4, 1e-3), [0.5], 5.0)  # a start 30,000 times the ceiling
def test_a_plan_solves_the_equations(rates, start, efforts, length):
    plan = tuple(Phase(index * length, effort) for index, effort in enumerate(efforts))
    expected = [*start, 0]
    for phase in plan:
        expected = integrate(rates, expected, lambda t, phase=phase: phase.effort, (0, length))
    path = project(rates, start, plan, [len(plan) * length])
    assert finals(path) == pytest.approx(expected, rel=1e-7, abs=1e-10)


def test_a_path_does_not_depend_on_the_times_asked_for():
    plan = (Phase(0, 1), Phase(0.5, 0.1), Phase(7, 0.6))
    times = np.linspace(0, 10, 21)
    whole = project(PAPER, START, plan, times)
    singly = np.array([finals(project(PAPER, START, plan, [time])) for time in times])
    np.testing.assert_allclose(singly.T, [whole.non_adopters, whole.adopters, whole.new_adopters], rtol=1e-9)
    assert whole.effort.tolist() == [1] + [0.1] * 13 + [0.6] * 7


def test_rows_of_rates_give_a_path_each():
    rows = np.array([PAPER, (0.1, 0, -0.2), (-0.1, 1e-7, 0)])
    plan = (Phase(0, 0), Phase(3, 0.2))
    together = project(rows, START, plan, [0, 5, 10])
    apart = [project(Rates(*row), START, plan, [0, 5, 10]).adopters for row in rows]
    np.testing.assert_allclose(together.adopters, apart, rtol=1e-9)


def test_a_thousand_years_settle_at_the_equilibrium():
    path = project(Rates(2, 1e-3, -1), State(10, 0), constant_plan(0.5), [1000])
    assert finals(path)[:2] == pytest.approx([1500, 750], rel=1e-5)


def papers_equations(rates, x0):
    """Equations 3.14 and 3.16 as the paper writes them."""
    gamma1, gamma2, beta1 = rates
    phi = (gamma1 - 2 * gamma2 * x0) / (beta1 - gamma1 + 2 * gamma2 * x0)

    def x(t):
        w = phi * np.exp(-beta1 * t)
        return gamma1 / (2 * gamma2) - beta1 * w / (2 * gamma2 * (1 + w))

    def effort(t):
        w = phi * np.exp(-beta1 * t)
        return gamma1 - gamma2 * x(t) - beta1**2 * w / (2 * gamma2 * (1 + w) ** 2) / x(t)

    return x, effort


def test_the_papers_path_is_feasible_exactly_when_its_equations_are_and_then_solves_the_model():
    random = np.random.default_rng(1)
    times = np.linspace(0, 10, 2001)
    feasible = 0
    for _ in range(300):
        rates = Rates(random.uniform(-0.2, 1.5), 1e-3, random.uniform(-0.4, 0.6))
        start = State(10 ** random.uniform(1, 3.2), 50)
        x, effort = papers_equations(rates, start.non_adopters)
        if ((effort(times) > 0) & (effort(times) < 1) & (x(times) > 0)).all():
            feasible += 1
            path = paper_path(rates, start, times)
            np.testing.assert_allclose([path.non_adopters, path.effort], [x(times), effort(times)], rtol=1e-8)
            assert finals(path) == pytest.approx(integrate(rates, [*start, 0], effort, (0, 10)), rel=1e-7)
        else:
            with pytest.raises(Infeasible):
                paper_path(rates, start, [10])
    assert 50 < feasible < 250


@pytest.mark.parametrize(
    ("rates", "reason"),
    [
        (Rates(0.3, 0, 0.1), "γ₂"),
        (Rates(0.3, 1e-3, 0), "β₁"),
        (Rates(0.3, 1e-3, 0.1), "φ"),
        (Rates(0.3, 1e-4, 0.5), "negative effort"),
        (Rates(2.5, 1e-2, 0.1), "between 0 and 100%"),
    ],
)
def test_an_infeasible_path_gives_its_reason(rates, reason):
    with pytest.raises(Infeasible, match=reason):
        paper_path(rates, State(100, 10), [10])
