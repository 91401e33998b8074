"""The forecast's filter, against simulation of the model that it approximates."""

import numpy as np
import pytest
from scipy.special import expit, logit

from core.campaign.forecast.trend import Belief, follow


def simulated_surveys(first_share, years, count, first_year=None, error=None, seed=1):
    """Euler steps of the method page's equations, with a yearly AR(1) push, from a first survey of that share."""
    random = np.random.default_rng(seed)

    def survey_error(share, own=None):
        sampling = (own / share / (1 - share)) ** 2 if own else 0.02**2 / (share * (1 - share))
        return random.normal(0, np.sqrt(0.08**2 + sampling), count)

    ceiling, pace = 0.5 + 0.45 * expit(random.normal(0, 0.9, count)), 0.065 * np.exp(random.normal(0, 0.7, count))
    level, push = logit(first_share) + survey_error(first_share, error), random.normal(0, 0.065 / np.sqrt(0.75), count)
    found = [np.full(count, first_share)]
    for year in range(years):
        for month in range(12):
            share, now = expit(level), np.clip(first_year + year + month / 12, 1990, 2020) if first_year else 2000
            level = (
                level
                + (pace * np.exp(-0.05 * (now - 2000)) * np.maximum(1 - share / ceiling, 0) / (1 - share) + push) / 12
            )
        push = 0.5 * push + random.normal(0, 0.065, count)
        found.append(expit(level + survey_error(expit(level))))
    return np.array(found)


@pytest.mark.parametrize("share", [0.03, 0.3, 0.6, 0.93])
def test_the_forecast_from_one_survey_is_that_of_a_simulation(share):
    chances = [0.025, 0.25, 0.5, 0.75, 0.975]
    simulated = np.quantile(simulated_surveys(share, 8, 20_000)[-1], chances)
    assert logit(Belief.from_survey(share).after(8).quantiles(chances)) == pytest.approx(logit(simulated), abs=0.06)


@pytest.mark.parametrize(("year", "error"), [(1975, None), (1996, None), (2016, None), (2030, None), (2016, 0.05)])
def test_so_is_one_from_a_calendar_year_and_with_its_own_error(year, error):
    chances = [0.1, 0.5, 0.9]
    simulated = np.quantile(simulated_surveys(0.2, 8, 20_000, year, error)[-1], chances)
    (belief,) = follow(np.array([year]), np.array([0.2]), error or np.nan)
    assert logit(belief.after(8).quantiles(chances)) == pytest.approx(logit(simulated), abs=0.04)


def test_later_surveys_fall_in_each_band_as_often_as_it_says():
    years = np.array([0.0, 5, 9, 15])
    series = simulated_surveys(0.15, 22, 400).T
    places = np.array([follow(years, each[[0, 5, 9, 15]])[-1].after(7).chance_above(each[22]) for each in series])
    assert np.mean(abs(places - 0.5) < 0.475) == pytest.approx(0.95, abs=0.03)
    assert np.mean(abs(places - 0.5) < 0.25) == pytest.approx(0.5, abs=0.07)
    assert places.mean() == pytest.approx(0.5, abs=0.04)


def test_two_surveys_at_one_time_are_averaged_and_narrow_the_band():
    one, two = follow(np.zeros(2), np.array([0.48, 0.52]))
    assert two.quantiles([0.5]) == pytest.approx([0.5])
    assert np.ptp(two.quantiles([0.1, 0.9])) < np.ptp(one.quantiles([0.1, 0.9]))
