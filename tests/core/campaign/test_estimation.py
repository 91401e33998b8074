"""The estimates against statsmodels, and the bands against exact intervals and refitting."""

import numpy as np
import pytest
import statsmodels.api as sm

from core.campaign.estimation import Surveys, back_test, changed_beta1, fit_surveys
from core.campaign.model import constant_plan
from core.campaign.paper.bands import bands, draw_rates

YEARS = np.array([1990, 1993, 1994, 1999, 2003, 2004, 2008, 2013, 2016.5, 2020])


def surveys_of(x, y, years=YEARS):
    return Surveys(years, x + y, y / (x + y))


def stepped(gamma1, gamma2, noise=0.0):
    """Non-adopters that follow the fitted difference equation, with `noise` added to each yearly change."""
    x = [2e6]
    for gap, error in zip(np.diff(YEARS), np.broadcast_to(noise, len(YEARS) - 1), strict=True):
        x.append(x[-1] + gap * (gamma1 * x[-1] - gamma2 * x[-1] ** 2 + error))
    return np.array(x)


def exponential(beta1):
    return 1e5 * np.exp(beta1 * (YEARS - 1990))


def noisy(gamma2):
    random = np.random.default_rng(3)
    return surveys_of(stepped(0.05, gamma2, random.normal(0, 2e4, 9)), exponential(0.07) * random.lognormal(0, 0.1, 10))


def assert_same_fit(ours, peer, scales):
    for index, scale in enumerate(scales):
        estimate = ours.estimate(index)
        assert [estimate.value * scale, estimate.se * scale, estimate.t, estimate.p] == pytest.approx(
            [peer.params[index], peer.bse[index], peer.tvalues[index], peer.pvalues[index]], rel=1e-7, abs=0
        )
        assert estimate.df == peer.df_resid
        assert np.multiply(estimate.interval, scale) == pytest.approx(peer.conf_int()[index], rel=1e-7)
    assert [ours.r_squared, ours.f, ours.f_p] == pytest.approx([peer.rsquared, peer.fvalue, peer.f_pvalue], rel=1e-7)


def logistic_peer(surveys, terms):
    millions = surveys.non_adopters / 1e6
    design = np.column_stack([millions[:-1], -(millions[:-1] ** 2)])
    return sm.OLS(np.diff(millions) / np.diff(surveys.year), design[:, :terms]).fit()


def test_non_adopters_agree_with_statsmodels_on_uneven_years():
    surveys = noisy(1e-8)
    fit, peer = fit_surveys(surveys), logistic_peer(surveys, 2)
    assert_same_fit(fit.logistic, peer, [1, 1e6])
    assert (surveys.non_adopters - fit.non_adopters)[1:] == pytest.approx(1e6 * peer.resid * np.diff(YEARS))
    assert fit.gamma1_alone == pytest.approx(logistic_peer(surveys, 1).params[0])


def test_a_rate_that_is_held_has_no_error_freedom_test_or_interval():
    held = fit_surveys(noisy(-5e-9)).estimates["gamma2"]
    assert held.value == 0
    assert np.isnan([held.se, held.df, held.t, held.p, *held.interval]).all()


def test_a_negative_gamma2_is_held_at_zero_and_gamma1_refitted():
    surveys = noisy(-5e-9)
    fit = fit_surveys(surveys)
    assert logistic_peer(surveys, 2).params[1] < 0
    assert fit.on_boundary
    assert fit.rates.gamma2 == 0
    assert_same_fit(fit.logistic, logistic_peer(surveys, 1), [1])


@pytest.mark.parametrize(("use_latest", "rows"), [(True, 10), (False, 9)])
def test_adopters_agree_with_statsmodels(use_latest, rows):
    surveys = noisy(1e-8)
    peer = sm.OLS(np.log(surveys.adopters[:rows]), sm.add_constant(YEARS[:rows], prepend=False)).fit()
    fit = fit_surveys(surveys, use_latest=use_latest)
    assert_same_fit(fit.exponential, peer, [1])
    assert fit.adopters[:rows] == pytest.approx(np.exp(peer.fittedvalues))


@pytest.mark.parametrize("rates", [(0.05, 1e-8, 0.07), (0.05, 0, 0), (0, 0, -0.02)])
def test_exact_data_give_back_their_rates_with_exact_zeros_and_no_tests(rates):
    fit = fit_surveys(surveys_of(stepped(*rates[:2]), exponential(rates[2])))
    assert fit.rates == pytest.approx(rates, rel=1e-9, abs=0)
    assert np.isnan([[estimate.se, estimate.p] for estimate in fit.estimates.values()]).all()
    assert draw_rates(fit, 100, 1, {}) is None


def test_the_back_test_does_not_see_what_it_predicts():
    y = exponential(0.07)
    y[-2:] *= 2
    test = back_test(surveys_of(stepped(0.05, 1e-8), y), held_out=2)
    assert test.observed.year.tolist() == [2013, 2016.5, 2020]
    assert test.errors("adopters") == pytest.approx([-0.5, -0.5])


def test_a_change_in_the_growth_of_adopters_is_found_with_5_percent_false_alarms():
    slowed = exponential(0.01) * np.exp(0.1 * np.minimum(YEARS - 2004, 0))
    assert changed_beta1(surveys_of(stepped(0.05, 1e-8), slowed)) == pytest.approx((2008, 0.01))
    steady = exponential(0.07) * np.random.default_rng(1).lognormal(0, 0.1, (1000, 10))
    alarms = [changed_beta1(surveys_of(stepped(0.05, 1e-8), y)) is not None for y in steady]
    assert np.mean(alarms) == pytest.approx(0.05, abs=0.02)


def test_the_band_of_adopters_with_no_campaign_is_the_exact_t_interval():
    surveys = noisy(1e-8)
    fit = fit_surveys(surveys)
    band = bands(draw_rates(fit, 20_000, 1, {}), surveys.latest, constant_plan(0), np.array([0.0, 10.0]))["adopters"]
    growth = np.log(band[:, 1] / band[:, 0]) / 10
    assert growth == pytest.approx(fit.estimates["beta1"].interval, abs=0.1 * fit.estimates["beta1"].se)


def test_draws_keep_the_correlation_of_the_gammas():
    surveys = noisy(1e-8)
    draws = draw_rates(fit_surveys(surveys), 20_000, 1, {})
    x = surveys.non_adopters[5] / 1e6
    peer = logistic_peer(surveys, 2).get_prediction([[x, -x * x]])
    change = draws[:, 0] * x - 1e6 * draws[:, 1] * x * x
    assert np.quantile(change, [0.025, 0.975]) == pytest.approx(peer.conf_int()[0], abs=0.1 * peer.se_mean[0])


def test_a_draw_of_negative_gamma2_is_refitted_as_the_estimate_would_be():
    surveys = noisy(1e-9)
    fit = fit_surveys(surveys)
    free, held = fit.logistic.draw(200, np.random.default_rng(1)), draw_rates(fit, 200, 1, {})
    negative, x = free[:, 1] < 0, surveys.non_adopters[:-1]
    assert negative.any()
    assert not held[negative, 1].any()
    assert held[negative, 0] == pytest.approx(free[negative] @ [x, -x * x] @ x / (x @ x))


def test_a_rate_that_is_fixed_is_not_drawn():
    draws = draw_rates(fit_surveys(noisy(1e-8)), 100, 1, {"beta1": 0.02})
    assert set(draws[:, 2]) == {0.02}
    assert len(set(draws[:, 0])) == 100
