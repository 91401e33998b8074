"""Groups and filters that lie in few clusters, and Rao and Scott's corrections.

With equal clusters, a mean is that of the clusters' means, so scipy's t and Welch tests are the source.
"""

import numpy as np
import pytest
from scipy import stats

from core.migration.analysis import ANALYSIS
from tests.core.migration.datasets import codes, listed, numbers, rows_by, typed

RANDOM = np.random.default_rng(4)
CLUSTER = np.arange(1200) // 30
Y = RANDOM.negative_binomial(2, 0.55, 1200) * (RANDOM.random(1200) < RANDOM.uniform(0.3, 0.9, 40)[CLUSTER])
COLUMNS = {"migrants": Y, "cluster": CLUSTER, "group": CLUSTER >= 3}
MEANS = Y.reshape(40, 30).mean(axis=1)
FEW, MANY = MEANS[:3], MEANS[3:]
LIMITS = np.exp(stats.t.interval(0.95, 2, np.log(FEW.mean()), stats.sem(FEW) / FEW.mean()))
POISSON = {"models": "poisson", "households": 1000}


def copied(times, **roles):
    """Each household is a cluster of so many copies, which tell no more than one."""
    columns = {"migrants": Y, "cluster": np.arange(len(Y)), "group": CLUSTER % 2}
    return listed({name: np.repeat(values, times) for name, values in columns.items()}, cluster="cluster", **roles)


@pytest.mark.parametrize(
    ("table", "column", "unit"), [("group_means", "mean", 1), ("groups", "mean", 1), ("group_plans", "migrants", 1000)]
)
def test_a_group_in_three_clusters_has_the_t_interval_of_their_means(table, column, unit):
    result = ANALYSIS(listed(COLUMNS, cluster="cluster", group="group"), POISSON)
    row = result.table(table).records()[0]
    assert [row[f"{column}_low"], row[f"{column}_high"]] == pytest.approx(LIMITS * unit, rel=1e-4)
    assert "few_clusters" in codes(result)


def test_a_filter_that_keeps_three_clusters_has_the_t_interval_of_their_means():
    result = ANALYSIS(listed(COLUMNS, cluster="cluster", keep="cluster < 3"), POISSON)
    (overall,), (fitted,) = (result.table(name).records() for name in ("overall", "parameters"))
    planned = rows_by("name", result, "planning")["migrants"]
    assert [overall["mean_low"], overall["mean_high"]] == pytest.approx(LIMITS)
    assert [fitted["low"], fitted["high"]] == pytest.approx(LIMITS, rel=1e-4)
    assert [planned["low"], planned["high"]] == pytest.approx(1000 * LIMITS, rel=1e-4)


def test_a_bootstrap_of_three_clusters_does_not_narrow_the_interval():
    result = ANALYSIS(listed(COLUMNS, cluster="cluster", keep="cluster < 3"), POISSON | {"bootstrap": 200})
    (fitted,) = result.table("parameters").records()
    assert [fitted["low"], fitted["high"]] == pytest.approx(LIMITS, rel=1e-4)


def test_two_groups_are_compared_by_welchs_test_of_their_clusters():
    result = ANALYSIS(listed(COLUMNS, cluster="cluster", group="group"), POISSON)
    assert result.value("means_p") == pytest.approx(stats.ttest_ind(FEW, MANY, equal_var=False).pvalue)
    few, many = ((np.log(own.mean()), own.std(ddof=1) / own.mean(), len(own)) for own in (FEW, MANY))
    on_logarithms = stats.ttest_ind_from_stats(*few, *many, equal_var=False)
    assert numbers(result, "homogeneity", "p") == pytest.approx([on_logarithms.pvalue], rel=1e-4)


def test_the_effective_size_is_never_above_the_number_of_records():
    alike = np.tile(np.repeat([0, 1, 2], [20, 10, 10]), 4)
    alike[[0, 1, 45]] = 1, 2, 1
    columns = {"migrants": alike, "cluster": np.arange(160) // 40, "group": np.arange(160) % 2}
    columns["weight"] = 1 + columns["group"]
    result = ANALYSIS(listed(columns, cluster="cluster", weight="weight", group="group"), POISSON)
    assert result.value("n") == pytest.approx(160)
    assert numbers(result, "groups", "n") == pytest.approx([80, 80])


def test_rounded_sums_of_weights_do_not_count_for_more_than_the_households():
    assert ANALYSIS(typed("0:40:13.33:4.44 1:20:6.67:2.22"), POISSON).value("n") == 60


def test_copies_within_clusters_change_neither_a_groups_effective_size_nor_its_plan():
    once, four = (ANALYSIS(copied(times, group="group"), {"at_least": 7}) for times in (1, 4))
    assert numbers(four, "groups", "n") == pytest.approx([600, 600], rel=0.01)
    assert numbers(four, "group_plans", "share_se") == pytest.approx(numbers(once, "group_plans", "share_se"), rel=0.01)


def test_groups_that_differ_only_in_their_weight_have_the_same_plan():
    # The models' Akaike weights must come from a group's own size, and not from its share of all the weight.
    group = np.repeat([0, 1], len(Y))
    columns = {"migrants": np.tile(Y, 2), "group": group, "weight": 1 + 99 * group}
    result = ANALYSIS(listed(columns, weight="weight", group="group"), {"at_least": 7})
    light, heavy = numbers(result, "group_plans", "share_se")
    assert light == pytest.approx(heavy, rel=1e-3)
    assert numbers(result, "groups", "n") == pytest.approx([len(Y), len(Y)])


def test_the_shape_test_is_divided_by_the_design_effect_of_the_shape():
    # Only households with a migrant tell the shape, so the weight of the others must not change its test.
    tests = [
        ANALYSIS(listed({"migrants": Y, "weight": np.where(Y == 0, weight, 1)}, weight="weight")).value("model1_lr")
        for weight in (2, 20)
    ]
    assert tests[0] > 0.1
    assert tests[0] == pytest.approx(tests[1], rel=1e-3)


def test_the_shape_test_has_the_designs_degrees_of_freedom():
    result = ANALYSIS(listed(COLUMNS | {"cluster": CLUSTER // 8}, cluster="cluster"))
    assert result.value("model1_lr_p") == pytest.approx(stats.f.sf(result.value("model1_lr"), 1, 4))
