"""Intervals and tests for groups that lie in few clusters. The peers are scipy's t tests and simulation."""

import numpy as np
import pytest
from scipy import stats

from core.stats.design import Design
from core.stats.groups import GroupEstimates


def grouped(values, groups, weights=None, records=100):
    """Each value is a cluster's mean, in a design of one stratum."""
    design, count = Design.of(len(values), weights, np.arange(len(values))), max(groups) + 1
    means = design.means(values, groups, count)
    supports = [design.within(np.flatnonzero(groups == at)).support for at in range(count)]
    sizes = np.broadcast_to(records, count)
    supports = [support.for_group_of(size) for support, size in zip(supports, sizes, strict=True)]
    return GroupEstimates(means.values, means.covariance, supports, design.freedom)


ONE, OTHER = np.array([2.0, 2.9, 4.1]), np.array([5.0, 5.2, 4.4, 6.1, 5.6, 4.9, 5.3])
TWO_GROUPS = grouped(np.r_[ONE, OTHER], np.repeat([0, 1], [3, 7]))


def test_a_group_of_equal_clusters_has_students_interval():
    first = TWO_GROUPS.intervals()[0]
    assert (first.df, *first.interval) == pytest.approx((2, *stats.ttest_1samp(ONE, 0).confidence_interval()))
    assert first.se == pytest.approx(np.sqrt(10 / 9 * ((ONE - ONE.mean()) ** 2).sum()) / 3)  # as R's survey gives it


def test_a_difference_is_welchs_and_agrees_with_the_joint_test():
    gap, welch = TWO_GROUPS.difference(1), stats.ttest_ind(OTHER, ONE, equal_var=False)
    assert (gap.df, gap.p, *gap.interval) == pytest.approx((welch.df, welch.pvalue, *welch.confidence_interval()))
    assert TWO_GROUPS.test.p == pytest.approx(welch.pvalue)


def test_a_domain_that_fills_its_strata_needs_no_widening():
    design = Design.of(12, clusters=np.arange(12), strata=np.repeat([0, 1, 2], 4))
    assert [design.within(np.arange(size)).support.shortfall for size in (4, 8, 12)] == pytest.approx([1, 1, 1])
    assert design.within(np.arange(2)).support.shortfall == pytest.approx(2 * 3 / 4)


def test_a_group_with_too_few_records_is_neither_tested_nor_named():
    found = grouped(np.r_[ONE, OTHER + 9, ONE - 50], np.repeat([0, 1, 2], [3, 7, 3]), records=[25, 99, 24])
    assert (found.tested, found.extremes, found.test.df) == ([0, 1], (0, 1), 1)
    assert np.isnan(found.difference(2).p)


def test_groups_are_named_only_if_the_test_finds_a_difference():
    assert grouped(np.r_[ONE, ONE + 0.5], np.repeat([0, 1], 3)).extremes is None


@pytest.mark.parametrize(("count", "clusters"), [(2, 3), (5, 5), (5, 15)])
def test_intervals_cover_and_tests_keep_their_level_though_clusters_are_uneven(count, clusters):
    random, groups = np.random.default_rng(count), np.repeat(np.arange(count), clusters)
    draws = [grouped(random.normal(size=len(groups)), groups, random.lognormal(0, 1, len(groups))) for _ in range(500)]
    assert np.mean([each.low < 0 < each.high for found in draws for each in found.intervals()]) > 0.9
    assert np.mean([found.extremes is not None for found in draws]) < 0.09
