from functools import partial

import numpy as np
import pytest
from scipy import stats

from benchmarks import coverage
from core.migration.analysis import ANALYSIS
from core.migration.examples import KOSI, NEPAL
from tests.core.migration.datasets import codes, rows_by, typed


def planned(dataset=None, **options):
    return rows_by("name", ANALYSIS(dataset, options), "planning")


def test_model_one_gives_its_closed_forms():
    alpha, theta = 263 / 664, 263 / 226
    plan = planned(model="model1", at_least=3, households=5000)
    assert plan["share"]["estimate"] == pytest.approx(alpha / (theta + 1) ** 2)
    assert plan["share"]["observed"] == pytest.approx(59 / 664)
    assert plan["households"]["estimate"] == pytest.approx(5000 * alpha / (theta + 1) ** 2)
    assert plan["migrants"]["estimate"] == pytest.approx(5000 * 489 / 664)


def test_errors_are_those_of_the_delta_method_worked_by_hand():
    mean = 489 / 664
    error = (mean / 664) ** 0.5
    plan = planned(model="poisson", at_least=2)
    assert plan["migrants"]["se"] == pytest.approx(1000 * error, rel=1e-5)
    assert plan["share"]["se"] == pytest.approx(stats.poisson.pmf(1, mean) * error, rel=1e-5)


def test_bootstrap_intervals_replace_the_delta_methods_and_lie_near_them():
    wald, drawn = planned(models="negbin"), planned(models="negbin", bootstrap=4000)
    for name in ("share", "migrants"):
        for end in ("low", "high"):
            assert 0 < abs(drawn[name][end] - wald[name][end]) < 0.25 * wald[name]["se"]


def test_the_range_for_a_new_count_matches_simulation():
    random = np.random.default_rng(4)
    means = random.poisson(489, 100_000) / 664
    found = planned(model="poisson", households=200)["found"]
    assert (found["low"], found["high"]) == pytest.approx(
        np.quantile(random.poisson(200 * means), [0.025, 0.975]), abs=1
    )


def test_an_open_class_hides_the_observed_figures_but_not_the_models():
    plan = planned(typed("0:400 1:150 2:60 3+:50"), at_least=5, model="model1")
    assert (plan["share"]["observed"], plan["migrants"]["observed"]) == (None, None)
    assert 0 < plan["share"]["low"] < plan["share"]["estimate"] < plan["share"]["high"] < 50 / 660


def test_a_model_that_the_table_does_not_pin_down_plans_nothing():
    table = ANALYSIS(typed("0:50 1+:30"), {"model": "model1"}).table("planning")
    assert {row["estimate"] for row in table.records()} == {None}
    assert "hides too much" in table.footnotes[0]


@pytest.mark.parametrize("options", [{}, {"model": "poisson"}, {"bootstrap": 100}])
def test_zero_and_one_or_more_give_a_share_and_no_total(options):
    result = ANALYSIS(typed("0:401 1+:263"), {"at_least": 1, **options})
    plan = rows_by("name", result, "planning")
    assert (plan["migrants"]["estimate"], plan["migrants"]["low"], plan["found"]["high"]) == (None, None, None)
    assert (plan["share"]["estimate"], plan["share"]["se"]) == pytest.approx((263 / 664, 0.01898), rel=1e-3)
    assert "not_identified" in codes(result)
    assert {row["chi2"] for row in result.table("models").records()} == {None}


def test_models_that_agree_only_up_to_the_open_class_are_not_called_the_same():
    table = ANALYSIS(typed("0:400 1:150 2+:110"), {"models": "model1,model2,zi_poisson,hurdle_poisson"}).table("models")
    assert [note[2:] for note in table.footnotes] == [
        "On this table it gives the very same fit as the zero-inflated Poisson."
    ]


def test_a_choice_by_aic_adds_the_rivals_to_the_variance_and_leaves_the_estimate():
    names = "model1", "model3", "polya_aeppli"
    shares = {name: planned(models=name, at_least=6)["share"] for name in names}
    result = ANALYSIS(options={"models": ",".join(names), "at_least": 6})
    ranked = [shares[name] for name in result.table("models").column("model")]
    first = ranked[0]
    errors = [one["se"] ** 2 + (one["estimate"] - first["estimate"]) ** 2 for one in ranked]
    share = rows_by("name", result, "planning")["share"]
    assert share["estimate"] == first["estimate"]
    assert share["se"] ** 2 == pytest.approx(np.dot(result.table("models").column("weight"), errors))


def test_the_far_tail_is_covered_though_the_model_is_chosen_by_aic():
    (figure,) = coverage.rates(partial(coverage.kosi_trial, name="model1"), 100, least=0.88)
    assert figure.met


def test_each_group_is_planned_for_as_if_alone():
    result = ANALYSIS(KOSI, {"model": "negbin"}, compared=[NEPAL])
    row, alone = rows_by("group", result, "group_plans")["Nepal"], planned(NEPAL, model="negbin")
    assert (row["share_low"], row["migrants_high"]) == pytest.approx((alone["share"]["low"], alone["migrants"]["high"]))
