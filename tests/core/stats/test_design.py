import numpy as np
import pytest

from core.stats.design import Design, design_effect, jackknife
from core.stats.estimates import Estimates
from core.stats.support import Support

ROWS = np.arange(60)
VALUES = (ROWS * 7 % 11 + ROWS // 6).astype(float)
GROUPS = ROWS % 3
DESIGN = Design.of(60, 1 + ROWS % 4, ROWS // 5 % 4, ROWS // 20)


def test_group_means_and_their_test_agree_with_r_survey():
    # svyby(~y, ~g, design, svymean, covmat = TRUE), confint(df = degf(design)) and regTermTest, in survey 4.1.
    means = DESIGN.means(VALUES, GROUPS, 3)
    assert means.values == pytest.approx([10.08, 9.16, 9.78])
    assert means.se == pytest.approx([0.938723559, 0.943602854, 0.983920485])
    assert means.intervals()[0][2:] == pytest.approx([7.95645978, 12.2035402])
    assert means.differences().test()[:2] == pytest.approx((0.395140171, 2))


def test_an_empty_group_spoils_only_what_uses_it():
    means = DESIGN.means(VALUES, GROUPS, 4)
    sums = means.combined([[1, 1, 0, 0], [1, 0, 0, 1]])
    assert sums.se[0] == pytest.approx(DESIGN.means(VALUES, GROUPS, 3).combined([1, 1, 0]).se[0])
    assert np.isnan([sums.values[1], sums.se[1]]).all()
    assert means.differences().test().p is None


def test_a_simple_sample_has_the_textbook_error_and_no_design_effect():
    mean = Design.of(60).means(VALUES)
    assert mean.se[0] == pytest.approx(VALUES.std(ddof=1) / 60**0.5)
    assert design_effect(mean.se[0] ** 2, VALUES.var(), 60) == pytest.approx(1)


def test_the_jackknife_of_a_mean_is_the_textbook_error_over_the_clusters_that_hold_any():
    totals = np.column_stack([VALUES, np.ones(60)]) * (GROUPS == 0)[:, None]
    found = jackknife(lambda sums: sums[:, 0] / sums[:, 1], totals)
    assert (found.se[0], found.freedom) == pytest.approx((VALUES[::3].std(ddof=1) / 20**0.5, 19))


def test_replicates_give_the_linearised_variance_of_a_total_even_with_a_lonely_stratum():
    design = Design.of(60, 1 + ROWS % 4, ROWS // 5, np.minimum(ROWS // 5, 5) // 2 + (ROWS > 54))
    totals = design.totals(VALUES - 9)
    drawn = design.replicates(20_000, np.random.default_rng(1)) @ totals
    assert drawn.var() == pytest.approx(design.covariance_of_totals(totals)[0, 0], rel=0.04)
    assert design.lonely_strata == 1


def test_one_estimate_is_tested_alike_by_t_and_f():
    for freedom in (7, np.inf):
        one = Estimates(np.array([1.3]), np.array([[0.4]]), Support(freedom))
        assert one.test().p == pytest.approx(one.p[0])


def test_a_domain_gives_what_the_whole_design_gives_for_its_records():
    rows = np.r_[3:12, 41:44]
    inside, whole = DESIGN.within(rows).means(VALUES[rows]), DESIGN.means(VALUES, np.isin(ROWS, rows) - 1)
    assert (inside.values[0], inside.se[0], inside.freedom) == pytest.approx((whole.values[0], whole.se[0], 3))
    assert (len(set(DESIGN.clusters[rows])), whole.freedom) == (4, 9)
