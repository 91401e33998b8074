"""The finite-population correction, against R's survey and against every sample that a small population can give."""

from itertools import combinations, product

import numpy as np
import pytest

from core.stats.design import Design, jackknife, jackknife_between
from core.stats.leverage import Leverage, supports
from core.stats.tally import Tally, gather

ROWS = np.arange(240)
VILLAGE = ROWS // 10
STRATUM = np.minimum(VILLAGE // 8, 2) + (VILLAGE == 23)  # of 8, 8, 7 and 1 villages
Y, X, WEIGHT = ROWS**2 % 7 // 2 + (VILLAGE % 3 == 0) * (ROWS % 3), ROWS % 5, 1 + VILLAGE % 4
VILLAGES = np.array([20, 8, 21, 4])[STRATUM]  # so the second is wholly in the sample
DESIGNS = {
    "clusters": Design.of(240, WEIGHT, VILLAGE, STRATUM, VILLAGES),
    "records": Design.of(240, WEIGHT, None, STRATUM, 10 * VILLAGES),
}


def test_the_variance_of_a_total_is_unbiased_over_all_possible_samples():
    strata, sizes = ([3.0, 8, 1, 12, 5], [20.0, 4, 9, 7], [6.0, 2]), (2, 3, 2)
    stratum, counts = np.repeat(range(3), sizes), np.repeat([5, 4, 2], sizes)
    design = Design.of(7, counts / np.repeat(sizes, sizes), None, stratum, counts)
    samples = [np.concatenate(parts) for parts in product(*map(combinations, strata, sizes))]
    variances = [design.covariance(values)[0, 0] for values in samples]
    assert np.mean(variances) == pytest.approx(np.var([design.weights @ values for values in samples]))


@pytest.mark.parametrize("fpc", [23, 20 + VILLAGE * 10])
def test_a_count_below_the_sample_or_one_that_varies_is_refused(fpc):
    with pytest.raises(ValueError, match="same within a stratum, and at least"):
        Design.of(240, None, VILLAGE, None, fpc)


@pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
def test_tallies_and_domains_have_the_covariance_and_supports_of_the_records(design):
    groups = np.where(STRATUM == 1, 2, ROWS % 2)
    tally, examples = gather(design, ROWS, [Y], groups)
    influence = (Y - 1.0)[:, None] * (groups[:, None] == range(3))
    wanted, by_cell = design.covariance(influence), (Y[examples] - 1.0)[None]
    assert tally.covariance(by_cell) == pytest.approx(wanted)
    assert Tally.joined([tally]).covariances(by_cell)[0, 0] == pytest.approx(np.diag(wanted))
    assert tally.pooled.uncorrected.covariance(by_cell) == pytest.approx(design.uncorrected.covariance(Y - 1))
    domains = [design.within(np.flatnonzero(groups == at)) for at in range(3)]
    totals = [domain.totals(Y[groups == at] - 1)[:, 0] for at, domain in enumerate(domains)]
    assert design.covariance_between(domains, totals) == pytest.approx(wanted)
    assert [each.freedom for each in tally.supports] == [each.support.freedom for each in domains]
    assert [each.is_census for each in tally.supports] == [False, False, True]
    assert tally.clusters_among(tally.groups == 2) == (8 if design.clustered else 80)


def test_a_stratum_that_is_wholly_in_the_sample_adds_no_freedom_and_is_not_lonely():
    design = Design.of(240, None, VILLAGE, STRATUM, np.array([20, 8, 21, 1])[STRATUM])
    assert (design.freedom, design.support.freedom, design.lonely_strata) == (7 + 6, 13, 0)
    assert DESIGNS["clusters"].lonely_strata == 1


@pytest.mark.parametrize("design", DESIGNS.values(), ids=DESIGNS)
def test_draws_have_the_corrected_variance_and_leave_a_whole_stratum_alone(design):
    values = Y - np.bincount(STRATUM, Y * WEIGHT)[STRATUM] / np.bincount(STRATUM, WEIGHT)[STRATUM]
    tally, examples = gather(design, ROWS, [STRATUM, Y])
    drawn = tally.resampled(20_000, np.random.default_rng(1))
    assert (values[examples] @ drawn).var() == pytest.approx(design.covariance(values)[0, 0], rel=0.05)
    assert drawn.mean(axis=1) == pytest.approx(tally.weights, rel=0.05)
    assert np.ptp(drawn[STRATUM[examples] == 1], axis=1).max() == 0


def test_the_jackknife_agrees_with_r_survey():
    # svyratio(~y, ~x, as.svrepdesign(design, type = "JK1", mse = TRUE)), in survey 4.1.1.
    design = Design.of(240, WEIGHT, VILLAGE, None, 60)
    totals = design.totals(np.column_stack([Y, X]))
    found = jackknife(lambda sums: sums[:, 0] / sums[:, 1], totals, design.corrections[design.strata])
    left = totals.sum(axis=0) - totals
    covariance, _ = jackknife_between([design], [left[:, 0] / left[:, 1] - found.values])
    assert [found.se[0], covariance[0, 0] ** 0.5] == pytest.approx([0.04360057691] * 2)


def coefficient_supports(design, *columns):
    matrix = np.column_stack([np.ones(240), *columns])
    return supports([(Leverage.of(design, matrix, np.ones(240), ROWS), np.eye(matrix.shape[1]))])


def test_one_fraction_in_every_stratum_leaves_a_coefficients_shortfall_and_freedom_alone():
    design = Design.of(240, WEIGHT, VILLAGE, STRATUM, 3 * np.array([8, 8, 7, 1])[STRATUM])
    corrected, plain = (coefficient_supports(each, VILLAGE < 3) for each in (design, design.uncorrected))
    assert np.array(corrected) == pytest.approx(np.array(plain))
    assert plain[1].shortfall > 1.1


def test_a_coefficient_rests_only_on_the_clusters_that_were_drawn():
    design = Design.of(240, None, VILLAGE, VILLAGE < 4, np.where(VILLAGE < 4, 10, 20))
    of_census, difference = coefficient_supports(design, VILLAGE < 4)
    assert (of_census.freedom, difference.freedom, difference.shortfall) == pytest.approx((0, 3, 1))
