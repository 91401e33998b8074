"""Tables from a survey with weights, clusters and strata."""

from functools import partial

import numpy as np
import pytest

from benchmarks import coverage
from core.migration.analysis import ANALYSIS
from core.migration.estimators import by_likelihood, by_moments
from core.migration.fitting import fit
from core.migration.models import MODELS
from core.migration.sample import Sample
from core.stats.design import Design
from core.stats.groups import GroupEstimates
from core.survey.variable import Variable
from tests.core.migration.datasets import codes, listed, numbers, rows_by

RANDOM, SIZE = np.random.default_rng(8), 900
CLUSTER, WEIGHT, GROUP = np.arange(SIZE) // 15, RANDOM.uniform(1, 5, SIZE), RANDOM.integers(3, size=SIZE)
Y = RANDOM.negative_binomial(4, 0.55, SIZE) * (RANDOM.random(SIZE) < RANDOM.uniform(0.2, 0.9, 60)[CLUSTER])
COLUMNS = {"migrants": Y, "weight": WEIGHT, "cluster": CLUSTER, "stratum": CLUSTER % 4, "group": GROUP}
ROLES = {"weight": "weight", "cluster": "cluster", "stratum": "stratum"}
DESIGN = Design.of(SIZE, WEIGHT, CLUSTER, CLUSTER % 4)


def influence(name, counts, estimator, among=True, open_ended=False):
    """Of each record on the parameters, by refitting the table with each class made a little heavier and lighter."""
    table = 1e4 * np.bincount(counts, WEIGHT * among)

    def refit(frequencies):
        found = fit(MODELS[name], Sample.of(frequencies, open_ended), estimator)
        return np.array([interval.estimate for interval in found.parameters.values()])

    moves = [(refit(table + step) - refit(table - step)) / 0.2 for step in 1e3 * np.diag(table > 0)]
    return np.array(moves)[counts] * np.reshape(among, (-1, 1))


@pytest.mark.parametrize(("name", "estimator"), [*((name, "ml") for name in MODELS), ("model_gamma", "moments")])
def test_errors_are_those_of_refitting_the_table_class_by_class(name, estimator):
    result = ANALYSIS(listed(COLUMNS, **ROLES), {"models": name, "estimator": estimator})
    moves = influence(name, Y, by_moments if estimator == "moments" else by_likelihood())
    assert numbers(result, "parameters", "se") == pytest.approx(np.diag(DESIGN.covariance(moves)) ** 0.5, rel=2e-3)


def test_an_open_class_has_its_own_score():
    texts = [f"{count}" if count < 5 else "5+" for count in Y]
    columns = COLUMNS | {"migrants": Variable.of_texts("migrants", texts)}
    result = ANALYSIS(listed(columns, **ROLES), {"models": "hurdle_poisson"})
    moves = influence("hurdle_poisson", np.minimum(Y, 5), by_likelihood(), open_ended=True)
    assert numbers(result, "parameters", "se") == pytest.approx(np.diag(DESIGN.covariance(moves)) ** 0.5, rel=2e-3)
    assert result.value("mean_se") is None


@pytest.mark.parametrize("roles", [ROLES, {"weight": "weight", "stratum": "stratum"}, {}])
def test_groups_are_domains_of_the_whole_design(roles):
    design = Design.of(SIZE, *(COLUMNS[role] if role in roles else None for role in ROLES))
    result, means = ANALYSIS(listed(COLUMNS, group="group", **roles), {"models": "poisson"}), design.means(Y, GROUP, 3)
    assert numbers(result, "group_means", "mean_se") == pytest.approx([*means.se, *design.means(Y).se])
    assert result.value("means_wald") == pytest.approx(means.differences().test().statistic)
    supports = [design.within(np.flatnonzero(group == GROUP)).support for group in range(3)]
    groups = GroupEstimates(means.values, means.covariance, supports, design.freedom)
    assert result.value("means_p") == pytest.approx(groups.test.p)


def test_homogeneity_is_the_wald_test_of_groups_that_share_clusters():
    result = ANALYSIS(listed(COLUMNS, group="group", **ROLES), {"models": "model1"})
    alpha, theta = (np.array(numbers(result, "groups", name)) for name in ("alpha", "theta"))
    moves = np.hstack([influence("model1", Y, by_likelihood(), group == GROUP) for group in range(3)])
    values = np.column_stack([np.log(alpha / (1 - alpha)), np.log(theta)]).ravel()
    covariance = DESIGN.covariance(moves / np.column_stack([alpha * (1 - alpha), theta]).ravel())
    contrasts = np.kron([[-1, 1, 0], [-1, 0, 1]], np.eye(2))
    statistic = contrasts @ values @ np.linalg.solve(contrasts @ covariance @ contrasts.T, contrasts @ values)
    assert rows_by("model", result, "homogeneity")["model1"]["statistic"] == pytest.approx(statistic, rel=2e-3)


def test_copying_each_household_within_its_cluster_adds_no_information():
    copied = listed({"migrants": np.repeat(Y, 4), "cluster": np.repeat(range(SIZE), 4)}, cluster="cluster")
    result, plain = ANALYSIS(copied), ANALYSIS(listed(COLUMNS))
    assert (result.value("n"), result.value("mean_se")) == pytest.approx((SIZE - 1, plain.value("mean_se")))
    assert result.value("mean_deft") == pytest.approx(2, rel=1e-3)
    assert ("design" in codes(result), "simple_sample" in codes(plain)) == (True, True)


def test_a_group_in_one_cluster_has_no_interval():
    columns = COLUMNS | {"group": CLUSTER == 0}
    result = ANALYSIS(listed(columns, group="group", **ROLES), {"models": "poisson"})
    assert [row["mean_se"] is None for row in result.table("group_means").records()] == [False, True, False]
    assert result.value("means_p") is None


@pytest.mark.parametrize("roles", [ROLES, {"weight": "weight"}])
def test_the_bootstrap_follows_the_design(roles):
    wald, drawn = (
        rows_by("name", ANALYSIS(listed(COLUMNS, **roles), {"models": "poisson", "bootstrap": draws}), "parameters")
        for draws in (0, 3000)
    )
    for end in ("low", "high"):
        assert 0 < abs(drawn["mean"][end] - wald["mean"][end]) < 0.3 * wald["mean"]["se"]


@pytest.mark.parametrize("clustered", [False, True])
def test_intervals_cover_and_tests_keep_their_level(clustered):
    # benchmarks/coverage.py does the same for every model, with more rounds.
    trials = (
        partial(coverage.table_trial, clustered=clustered, options={"models": "model1"}),
        partial(coverage.regression_trial, clustered=clustered, name="model1"),
    )
    figures = [figure for trial in trials for figure in coverage.rates(trial, 60)]
    misses = [figure.value if figure.label.startswith("test") else 1 - figure.value for figure in figures]
    assert np.mean(misses) < 0.08
    assert max(misses) < 0.1 + 2 * (0.1 * 0.9 / 60) ** 0.5  # none is clearly beyond its target
