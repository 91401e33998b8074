import numpy as np
import pytest
from scipy import stats
from statsmodels.stats.proportion import confint_proportions_2indep, proportion_confint

from core.fertility.comparison import difference_from_limits
from core.fertility.intervals import mean_interval
from core.stats.estimates import Estimate
from core.stats.groups import GroupEstimates

FIRST = ([1.5, 2.1, 2.1, 4.0, 9.0], [3, 5, 2, 4, 0])
SECOND = ([1.2, 2.0, 2.6], [6, 9, 4])


def test_the_mean_has_scipys_t_interval():
    raw = np.repeat(*FIRST)
    mean = mean_interval(*FIRST)
    assert (mean.value, *mean.interval) == pytest.approx((raw.mean(), *stats.ttest_1samp(raw, 0).confidence_interval()))


def test_the_difference_is_scipys_welch_test():
    peer = stats.ttest_ind(np.repeat(*FIRST), np.repeat(*SECOND), equal_var=False)
    difference = GroupEstimates.independent([mean_interval(*SECOND), mean_interval(*FIRST)]).difference(1)
    assert (difference.low, difference.high, difference.p) == pytest.approx((*peer.confidence_interval(), peer.pvalue))


def test_combined_limits_give_newcombes_interval_for_two_proportions():
    first, second = (
        Estimate(x / n, np.nan, *proportion_confint(x, n, method="wilson")) for x, n in ((56, 70), (48, 80))
    )
    assert difference_from_limits(first, second).interval == pytest.approx(
        confint_proportions_2indep(56, 70, 48, 80, method="newcomb")
    )
