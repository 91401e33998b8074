import numpy as np
import pytest
from statsmodels.stats.rates import confint_poisson

from core.stats.poisson import rate_limit
from core.sterilization.chain import Chain, outcomes
from core.sterilization.forecast import forecast
from core.sterilization.poisson import EventCounts, central_range, draw_rates


def numbers(estimate):
    return estimate.value, estimate.low, estimate.high


@pytest.mark.parametrize("events", [0, 1, 7, 180, 10**7])
def test_limits_match_statsmodels(events):
    expected = confint_poisson(events, 800, method="exact-c")
    assert rate_limit(events, 800, [0.025, 0.975]).tolist() == pytest.approx(expected, rel=1e-9)


def test_a_result_that_follows_one_rate_gets_its_exact_interval():
    chain = Chain(birth_rates=np.array([0.12]), death_rates=np.zeros(1), start=0, lower=None, upper=1)
    found = forecast(chain, 5, EventCounts(np.array([6.0]), np.zeros(1), np.array([50.0])))
    low, high = confint_poisson(6, 50, method="exact-c")
    assert numbers(found.p_upper[-1]) == pytest.approx(1 - np.exp(-5 * np.array([0.12, low, high])))
    assert numbers(found.median_time) == pytest.approx(np.log(2) / np.array([0.12, high, low]))


def test_intervals_cover_the_truth_in_simulated_surveys():
    births, deaths, years = np.array([0.25, 0.15]), np.array([0.01, 0.03]), np.array([120.0, 200.0])

    def p_upper(births, deaths):
        return outcomes(Chain(birth_rates=births, death_rates=deaths, start=1, lower=0, upper=3), 5).p_upper[..., 0]

    random = np.random.default_rng(5)
    covered = []
    for _ in range(300):
        drawn = [draw_rates(random.poisson(rates * years), years, random) for rates in (births, deaths)]
        low, high = central_range(p_upper(*drawn))
        covered.append(low <= p_upper(births, deaths) <= high)
    assert 0.93 <= np.mean(covered) <= 0.995
