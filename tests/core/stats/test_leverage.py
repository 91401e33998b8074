"""Against the textbook's t and Hotelling tests, and against a linear regression written out in full."""

import numpy as np
import pytest
import scipy.stats

from core.stats.design import Design
from core.stats.estimates import Estimate, Estimates
from core.stats.leverage import Leverage, supports, wald_test


def leverage(design, matrix):
    return Leverage.of(design, matrix, np.ones(len(matrix)), np.arange(len(matrix)))


def fitted(design, matrix, values):
    influence = matrix @ np.linalg.inv(matrix.T * design.weights @ matrix)
    coefficients = design.weights * values @ influence
    return Estimates(coefficients, design.covariance(influence * (values - matrix @ coefficients)[:, None]))


@pytest.mark.parametrize("clustered", [True, False])
def test_the_shortfall_is_the_true_variance_over_the_mean_of_the_sandwich(clustered):
    random = np.random.default_rng(1)
    cluster = np.repeat(np.arange(11), [1, 2, 2, 3, 9, 9, 5, 1, 4, 7, 12])
    weights = random.lognormal(0, 0.8, len(cluster))
    whole = Design.of(len(cluster), weights, cluster if clustered else None, cluster // 5)
    design, cluster = whole.within(np.arange(1, len(cluster))), cluster[1:]
    matrix = np.column_stack([cluster * 0 + 1, random.normal(size=11)[cluster], random.normal(size=len(cluster))])
    # Independent errors of these sizes give each cluster its information times its weight.
    errors = np.diag(np.sqrt(np.bincount(design.clusters, design.weights)[design.clusters] / design.weights))
    fits = [fitted(design, matrix, error) for error in errors]
    true, mean = sum(fit.values**2 for fit in fits), sum(fit.se**2 for fit in fits)
    found = supports([(leverage(design, matrix), np.eye(3))])
    assert [support.shortfall for support in found] == pytest.approx(np.maximum(true / mean, 1))
    assert max(true / mean) > 1.1


@pytest.mark.parametrize(("strata", "freedom"), [(1, 11), (3, 9), (6, 6)])
def test_a_mean_of_equal_clusters_has_the_designs_freedom(strata, freedom):
    cluster = np.arange(48) // 4
    design = Design.of(48, None, cluster, cluster % strata)
    (support,) = supports([(leverage(design, np.ones((48, 1))), np.eye(1))])
    assert (support.freedom, support.shortfall) == pytest.approx((freedom, 1))


def test_a_level_in_three_of_many_clusters_has_two_degrees_of_freedom():
    cluster = np.arange(4000) // 2
    matrix = np.column_stack([np.ones(4000), cluster < 3])
    _, support = supports([(leverage(Design.of(4000, None, cluster), matrix), np.eye(2))])
    assert (support.freedom, support.shortfall) == pytest.approx((2, 3 / 2), rel=0.01)


def test_two_equal_groups_of_clusters_give_students_test_of_their_means():
    cluster, values = np.arange(40) // 5, np.random.default_rng(2).normal(size=40)
    design, matrix = Design.of(40, None, cluster), np.column_stack([np.ones(40), cluster >= 4])
    own, slope = leverage(design, matrix), fitted(design, matrix, values).take([1])
    p = scipy.stats.ttest_ind(*values.reshape(2, 4, 5).mean(axis=2)).pvalue
    (support,) = supports([(own, np.eye(2)[1:])])
    assert Estimate.of(slope.values[0], slope.covariance[0, 0], "plain", support).p == pytest.approx(p)
    assert wald_test(slope, [own.separated(np.eye(2)[1:])]).p == pytest.approx(p)


def test_slopes_within_equal_clusters_give_hotellings_test():
    within = np.array([[1, 1, 1], [1, 1, -1], [1, -1, 1], [1, -1, -1]], float)
    design, matrix = Design.of(32, None, np.arange(32) // 4), np.tile(within, (8, 1))
    values = np.random.default_rng(3).normal(size=32) + 0.5 * matrix[:, 1]
    slopes = values.reshape(8, 4) @ within[:, 1:] / 4
    statistic = 8 * slopes.mean(axis=0) @ np.linalg.solve(np.cov(slopes.T), slopes.mean(axis=0))
    test = wald_test(fitted(design, matrix, values).take([1, 2]), [leverage(design, matrix).separated(np.eye(3)[1:])])
    assert (test.statistic, test.p) == pytest.approx((statistic, scipy.stats.f.sf(statistic * 6 / 14, 2, 6)))


def test_one_level_in_two_clusters_does_not_make_a_joint_test_reject_too_often():
    level = np.r_[np.arange(200) % 6, 6, 6]
    design, matrix = Design.of(202, None, np.arange(202)), np.column_stack([np.ones(202), np.eye(7)[level, 1:]])
    parts, random = [leverage(design, matrix).separated(np.eye(7)[1:])], np.random.default_rng(4)
    fits = (fitted(design, matrix, random.normal(size=202)).take(range(1, 7)) for _ in range(500))
    assert np.mean([wald_test(fit, parts).p < 0.05 for fit in fits]) <= 0.09


def test_one_heavy_cluster_among_many_light_ones_leaves_an_interval_near_the_exact_one():
    """The exact 95% point of t is by simulation."""
    weights = np.r_[14, np.ones(299)]
    values = np.random.default_rng(5).normal(size=(20_000, 300))
    means = values @ weights / weights.sum()
    errors = np.sqrt((values - means[:, None]) ** 2 @ weights**2 * 300 / 299) / weights.sum()
    exact = np.quantile(np.abs(means / errors), 0.95)
    (support,) = supports([(leverage(Design.of(300, weights, np.arange(300)), np.ones((300, 1))), np.eye(1))])
    assert exact < Estimate.of(0, 1, "plain", support).high < 1.2 * exact


def test_poorly_measured_levels_do_not_hide_a_clear_one():
    level = np.r_[np.arange(60) % 2, np.repeat(np.arange(2, 8), 2)]
    design, matrix = Design.of(72, None, np.arange(72)), np.column_stack([np.ones(72), np.eye(8)[level, 1:]])
    parts, random = [leverage(design, matrix).separated(np.eye(8)[1:])], np.random.default_rng(6)
    fits = (fitted(design, matrix, random.normal(size=72) + 1.3 * (level == 1)).take(range(1, 8)) for _ in range(100))
    assert np.mean([wald_test(fit, parts).p < 0.05 for fit in fits]) >= 0.9
