"""Regressions against the models' definitions in reference.py, differentiated numerically, and against statsmodels."""

import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy.special import expit
from statsmodels.discrete import count_model, discrete_model
from statsmodels.tools.numdiff import approx_fprime, approx_hess

from benchmarks import regression_nulls as nulls
from core.export.text import result_text
from core.migration.analysis import ANALYSIS
from core.migration.models import MODELS
from core.migration.regression import study
from core.migration.regression.cases import Cases
from core.migration.regression.fitting import WITH_COVARIATES, Fitter
from core.migration.simulated import household_example
from core.problems import InputError
from core.result import display
from core.stats.design import Design
from core.survey.variable import Variable
from tests.core.migration import reference
from tests.core.migration.datasets import codes, listed, rows_by

RANDOM, SIZE = np.random.default_rng(5), 600
X, KIND, EXPOSURE = RANDOM.normal(3, 2, SIZE), RANDOM.integers(3, size=SIZE), RANDOM.uniform(0.5, 2, SIZE)
MEANS = EXPOSURE * np.exp(0.2 * X + 0.4 * (KIND == 1))
Y = RANDOM.negative_binomial(3, 3 / (3 + MEANS)) * (RANDOM.random(SIZE) > expit(0.2 * X - 1.2))
WEIGHT, CLUSTER = RANDOM.uniform(1, 4, SIZE), np.arange(SIZE) // 10
MATRIX = np.column_stack([np.ones(SIZE), X, KIND == 1])
DESIGN = Design.of(SIZE, WEIGHT, CLUSTER, CLUSTER % 4)
COLUMNS = {"migrants": Y, "x": X, "kind": KIND, "size": EXPOSURE, "weight": WEIGHT, "cluster": CLUSTER}


def numbers(table, name):
    return [row[name] for row in table.records()]


def logliks(name, coefficients, open_from=None):
    """Of each record. The coefficients are each part's, then the logarithm of any size."""
    (log_probability, tail), _ = reference.LAWS_AND_TRUTHS[name]
    parts = 1 if name in ("poisson", "negbin") else 2
    *first, count = coefficients[: 3 * parts].reshape(parts, 3) @ MATRIX.T
    mean, sizes = np.exp(count) * EXPOSURE, np.outer(np.exp(coefficients[3 * parts :]), np.ones(SIZE))
    parameters = np.array([*expit(first), 1 / mean if name.startswith("model") else mean, *sizes])
    if name.startswith("model") or "negbin" in name:  # their tails take one record at a time
        tail = np.vectorize(tail, excluded=[0])
    if name.startswith(("zi_negbin", "hurdle_negbin")):
        above = 1 - (1 + mean / sizes[0]) ** -sizes[0]
        law = reference.NEGBIN[0](Y, mean, sizes[0])
        share = parameters[0] if name.startswith("hurdle") else (1 - parameters[0]) * above
        values = np.where(Y, np.log(share / above) + law, np.log1p(-share))
    else:
        values = log_probability(Y, *parameters)
    if open_from:
        values[open_from <= Y] = np.log(tail(open_from, *parameters[:, open_from <= Y]))
    return values


def fitted(name, design=None, open_from=None):
    counts = np.minimum(Y, open_from or np.inf)
    found = Fitter(Cases.of(counts, MATRIX.T[1:], EXPOSURE, design, counts == open_from)).fit(MODELS[name])
    return found, np.r_[found.estimates.values, np.log([found.size.value] if found.size else [])]


@pytest.mark.parametrize("open_from", [None, 9])
@pytest.mark.parametrize("name", WITH_COVARIATES)
def test_the_estimates_maximise_the_likelihood_as_it_is_defined(name, open_from):
    found, point = fitted(name, open_from=open_from)
    assert found.loglik == pytest.approx(logliks(name, point, open_from).sum())
    slopes = approx_fprime(point, lambda at: logliks(name, at, open_from).sum(), centered=True)
    assert slopes == pytest.approx(0, abs=0.01)


@pytest.mark.parametrize("name", WITH_COVARIATES)
def test_errors_with_a_design_are_the_sandwich_of_numerical_scores(name):
    found, point = fitted(name, DESIGN)
    scores = approx_fprime(point, lambda at: logliks(name, at), centered=True)
    bread = np.linalg.inv(approx_hess(point, lambda at: logliks(name, at) @ WEIGHT))
    errors = np.sqrt(np.diag(bread @ DESIGN.covariance(scores) @ bread))
    assert WEIGHT @ scores == pytest.approx(0, abs=0.03)
    assert found.estimates.se == pytest.approx(errors[: len(found.estimates.se)], rel=1e-3)


def test_the_whole_analysis_agrees_with_statsmodels():
    matrix = np.column_stack([np.ones(SIZE), np.log(EXPOSURE), KIND == 1, KIND == 2])
    theirs = count_model.ZeroInflatedPoisson(Y, matrix, exog_infl=matrix).fit(disp=False, maxiter=300, gtol=1e-8)
    result = ANALYSIS(listed(COLUMNS, covariates="log(size),kind", categories="kind"), {"models": "zi_poisson"})
    table = result.table("coefficients")
    assert table.column("term") == ["intercept", "log(size)", "kind=1", "kind=2"] * 2
    assert table.column("part") == ["zero"] * 4 + ["count"] * 4
    assert numbers(table, "estimate") == pytest.approx(theirs.params, abs=1e-4)
    assert result.table("regressions").column("aic") == pytest.approx([theirs.aic])
    assert rows_by("term", result, "ratios")["log(size)"]["count"] == pytest.approx(2 ** theirs.params[5], rel=1e-4)
    expected = theirs.predict(which="prob")[:, :3].sum(axis=0)
    assert result.figure("regression_fit").series[0].y[:3] == pytest.approx(np.sqrt(expected), rel=1e-4)


def test_predictions_and_joint_tests_agree_with_statsmodels():
    matrix = np.column_stack([np.ones(SIZE), X, KIND == 1, KIND == 2])
    theirs = discrete_model.Poisson(Y, matrix).fit(disp=False)
    result = ANALYSIS(listed(COLUMNS, covariates="x,kind", categories="kind", predict="kind"), {"models": "poisson"})
    assert rows_by("covariate", result, "joint_tests")["kind"]["statistic"] == pytest.approx(
        theirs.wald_test(np.eye(4)[2:], scalar=True).statistic, rel=1e-4
    )
    matrix[:, 2:] = 1, 0
    row, mean = rows_by("level", result, "predictions")["1"], theirs.get_prediction(matrix, average=True)
    assert (row["mean"], row["mean_se"]) == pytest.approx((mean.predicted, mean.se), rel=1e-4)
    assert row["share"] == pytest.approx(1 - np.exp(-theirs.predict(matrix)).mean(), rel=1e-5)
    assert (row["ratio"], row["ratio_low"]) == pytest.approx(np.exp([theirs.params[2], theirs.conf_int()[2, 0]]), 1e-4)


@pytest.mark.parametrize("name", WITH_COVARIATES)
def test_a_level_with_no_migrant_is_blank_and_the_rest_is_as_without_it(name):
    none = (Y == 0) & (np.arange(SIZE) % 9 == 0)
    columns = COLUMNS | {"place": Variable.of_texts("place", np.where(none, "remote", "near").tolist())}
    result = ANALYSIS(listed(columns, covariates="x,place"), {"models": name})
    without = ANALYSIS(listed(columns, covariates="x", keep="place=near"), {"models": name})
    rows = result.table("coefficients").records()
    assert {row["estimate"] for row in rows if row["term"] == "place=remote"} == {None}
    for figure in ("estimate", "se"):
        rest = [row[figure] for row in rows if row["term"] != "place=remote"]
        assert rest == pytest.approx(numbers(without.table("coefficients"), figure), rel=1e-3)
    assert "“place = remote”, none has a migrant" in next(n.text for n in result.notes if n.code == "separation")


@pytest.mark.parametrize(
    ("extra", "roles", "code", "blank"),
    [
        (np.ones(SIZE), {}, "constant", "estimate"),
        (3 * X - 1, {}, "collinear", "estimate"),
        (CLUSTER == 7, {"cluster": "cluster"}, "rare_level", "se"),
        (np.arange(SIZE) < 8, {}, "rare_level", None),
        (np.where(KIND, np.sin(X), np.nan), {}, "excluded", None),
        (CLUSTER % 5, {"cluster": "extra"}, "few_clusters", None),
    ],
)
def test_a_troublesome_covariate_gets_a_note(extra, roles, code, blank):
    result = ANALYSIS(listed(COLUMNS | {"extra": extra}, covariates="x,extra", **roles), {"models": "negbin"})
    rows = rows_by("term", result, "coefficients")
    assert code in codes(result)
    assert rows["x"]["se"] > 0
    assert next((name for name in ("estimate", "se") if rows["extra"][name] is None), None) == blank


def test_limits_of_the_negative_binomial_leave_the_slopes_standing():
    narrow = Fitter(Cases.of(RANDOM.binomial(4, expit(X - 3)), [X]))
    limit, poisson = (narrow.fit(MODELS[name]) for name in ("negbin", "poisson"))
    assert limit.size.value == np.inf
    assert limit.estimates.se == pytest.approx(poisson.estimates.se, rel=1e-4)
    wide = Fitter(Cases.of(np.minimum(RANDOM.zipf(2.5, SIZE), 90) * (KIND > 0), [X])).fit(MODELS["hurdle_negbin"])
    assert wide.size.value == 0
    assert np.isnan(wide.estimates.se).tolist() == [False, False, True, False]


@pytest.mark.parametrize(
    ("roles", "message"),
    [
        ({"covariates": "migrants"}, "is the count itself"),
        ({"covariates": "log(kind)"}, r"Row \d+: column “kind” is 0, which has no logarithm"),
        ({"covariates": "sqrt(x)"}, "is not known"),
        ({"covariates": "x", "categories": "x"}, "at most 100 terms"),
        ({"covariates": "x", "predict": "kind"}, "is not a covariate"),
        ({"exposure": "kind"}, "Row"),
    ],
)
def test_a_covariate_that_cannot_be_used_is_refused(roles, message):
    with pytest.raises(InputError, match=message):
        ANALYSIS(listed(COLUMNS, **roles))


def test_the_finding_gives_the_strongest_association_and_claims_none_from_noise():
    example = household_example()
    assert "households with residence = rural have 2." in ANALYSIS(example).finding
    assert "Simulated" in example.source
    assert ANALYSIS(listed(COLUMNS, covariates="weight,cluster")).finding.endswith("clearly associated with the count.")


def test_a_covariate_that_decides_the_outcome_leads_the_finding():
    result = ANALYSIS(listed(COLUMNS | {"any": Y > 0}, covariates="any,x"), {"models": "model1"})
    assert "“any = 0”, none has a migrant. That association is too strong to measure" in result.finding


def test_zero_and_one_or_more_predict_a_share_and_no_mean():
    columns = COLUMNS | {"migrants": Variable.of_texts("migrants", np.where(Y, "1+", "0").tolist())}
    result = ANALYSIS(listed(columns, covariates="kind", categories="kind"), {"model": "poisson"})
    shares = [np.mean(Y[at == KIND] > 0) for at in range(3)]
    assert numbers(result.table("predictions"), "share") == pytest.approx(shares)
    assert {row["mean"] for row in result.table("predictions").records()} == {None}


def test_many_even_clusters_give_nearly_what_r_gives():
    """From svyglm(family = quasipoisson), confint and regTermTest, in R's survey 4.1.1."""
    columns = nulls.survey(np.random.default_rng(3), nulls.Villages(900, 6, strata=30, rare=300))
    result = nulls.run(columns, "x,own,kind", "poisson")
    table = result.table("coefficients")
    assert numbers(table, "se") == pytest.approx([0.0332069, 0.0194857, 0.0158457, 0.0511694, 0.0480592], rel=1e-5)
    reaches = np.subtract(numbers(table, "high"), numbers(table, "low"))
    assert reaches == pytest.approx([0.1303507, 0.0764894, 0.0622008, 0.2008610, 0.1886523], rel=0.01)
    assert rows_by("covariate", result, "joint_tests")["kind"]["p"] == pytest.approx(0.87143, abs=0.002)


@pytest.mark.parametrize(
    "villages",
    [nulls.Villages(40, 5, heavy_weight=15, covariates="x"), nulls.Villages(30, 15, rare=2, covariates="kind")],
    ids=["three heavy villages", "a level in two villages"],
)
def test_a_true_null_is_seldom_rejected_when_few_clusters_decide(villages):
    assert max(nulls.rejections(villages, "poisson", 120).values()) <= nulls.MOST


@pytest.mark.parametrize("name", WITH_COVARIATES)
def test_a_one_term_covariate_has_one_p_which_agrees_with_its_intervals(name):
    columns = COLUMNS | {"weight": np.where(CLUSTER < 3, 8, 1), "side": CLUSTER % 2}
    result = ANALYSIS(listed(columns, covariates="side", weight="weight", cluster="cluster"), {"models": name})
    (ratios,), (joint,) = (result.table(table).records() for table in ("ratios", "joint_tests"))
    rows = [row for row in result.table("coefficients").records() if row["term"] == "side"]
    for row in rows:
        part = row["part"]
        assert row["p"] == ratios[f"{part}_p"] == pytest.approx(joint[f"{part}_p" if len(rows) == 2 else "p"])
        assert (row["p"] < 0.05) == (row["low"] > 0 or row["high"] < 0)
        assert [ratios[f"{part}_low"], ratios[f"{part}_high"]] == pytest.approx(np.exp([row["low"], row["high"]]))
    if len(rows) == 1:
        assert rows_by("level", result, "predictions")["1"]["ratio_low"] == pytest.approx(ratios["count_low"], 1e-4)
    assert "clusters decide the ratios for “side”" in " ".join(note.text for note in result.notes)


def test_two_sets_of_three_villages_are_compared_as_by_students_t():
    columns = {"migrants": np.repeat([1, 2, 3, 3, 2, 1], 30), "village": np.arange(180) // 30}
    columns["side"] = columns["village"] // 3
    result = ANALYSIS(listed(columns, covariates="side", cluster="village"), {"models": "poisson"})
    # Each side's villages have the means 1, 2 and 3. The logarithm divides by their mean, and t is 2.7764 on 4 df.
    assert rows_by("term", result, "coefficients")["side"]["high"] == pytest.approx(2.7764 * (2 / 3) ** 0.5 / 2, 1e-4)


def test_the_finding_allows_for_the_number_of_covariates():
    """Bonferroni's correction. The rates are 1.24 and 1, and the other covariates are balanced."""
    places = np.arange(400)
    columns = {"side": places // 200, "a": places % 2, "b": places // 2 % 2}
    columns["migrants"] = np.where(places >= 352, 2, 1)
    alone, among = (ANALYSIS(listed(columns, covariates=own), {"models": "poisson"}) for own in ("side", "side,a,b"))
    assert 0.05 / 3 < rows_by("covariate", among, "joint_tests")["side"]["p"] < 0.05
    assert "side = 1 have" in alone.finding
    assert among.finding.endswith("Allowing for 3 tests, no covariate is clearly associated with the count.")


def small_levels(sizes, means):
    level = np.repeat(range(len(sizes)), sizes)
    columns = {"migrants": np.random.default_rng(2).poisson(np.array(means)[level]), "level": level, "all": level * 0}
    return ANALYSIS(listed(columns, covariates="level", categories="level", keep="all=0"), {"models": "poisson"})


def test_a_small_level_is_marked_and_is_not_drawn_tested_or_quoted():
    result = small_levels([200, 200, 30, 20], [1, 2, 1, 30])
    for name, column, first in (("ratios", "count", 0), ("predictions", "mean", 1), ("coefficients", "estimate", 1)):
        table = result.table(name)
        at = [heading.name for heading in table.shown_headings].index(column)
        plain, few, too_few = (display(row[at]) for row in table.shown_rows()[first:])
        assert (plain[0].isdigit(), few[0], too_few) == (True, "(", "*")
        assert any(text.startswith("* Fewer than 25 households") for text in table.footnotes)
    assert rows_by("term", result, "ratios")["level=3"]["count_p"] is None
    assert rows_by("covariate", result, "joint_tests")["level"]["df"] == 2
    assert np.isnan([result.figure("forest").series[0].x[0], result.figure("predicted_means").series[0].y[3]]).all()
    assert "level = 1 have" in result.finding
    assert "where “all” is 0" in result.finding


def test_a_small_reference_leaves_the_other_levels_to_be_tested():
    result = small_levels([20, 200, 200], [30, 1, 2])
    joint = rows_by("covariate", result, "joint_tests")["level"]
    assert (joint["df"], joint["p"] < 0.001) == (1, True)
    assert "level = 0" not in result.finding


def test_one_village_with_no_migrant_is_not_called_a_strong_association():
    columns = COLUMNS | {"village": np.arange(SIZE) // 60, "far": np.arange(SIZE) < 60}
    columns["migrants"] = np.where(columns["far"], 0, Y)
    result = ANALYSIS(listed(columns, covariates="far", cluster="village"), {"models": "poisson"})
    assert result.finding.endswith("No covariate could be tested: see the notes.")


def test_slow_work_shows_the_model_in_view_first(monkeypatch):
    monkeypatch.setattr(study, "_SLOW", 0)
    early = []
    final = ANALYSIS(listed(COLUMNS, covariates="x"), {"model": "zi_negbin"}, early=early.append)
    (first,) = early
    assert first.table("regressions").column("model") == ["zi_negbin"]
    assert first.table("ratios") == final.table("ratios")
    assert codes(first) - codes(final) == {"unfinished"}


rows = st.tuples(st.sampled_from([0, 0, 0, 1, 1, 2, 3, 40]), st.integers(0, 2), st.sampled_from([-1, 0.5, 2, 7, 1e6]))


@settings(max_examples=10)
@given(st.lists(rows, min_size=1, max_size=25), st.sampled_from([{}, {"cluster": "cluster"}, {"weight": "weight"}]))
def test_any_small_survey_gives_a_clean_result_with_no_huge_ratio(records, design):
    counts, kinds, values = np.array([(1, 0, 0), *records]).T
    places = np.arange(len(counts))
    columns = {"migrants": counts, "kind": kinds, "x": values, "cluster": places // 3, "weight": 1 + places % 4}
    result = ANALYSIS(replace(listed(columns, covariates="kind,x", categories="kind", **design), name="Small"))
    json.dumps(result.to_json(), allow_nan=False)
    assert not {"nan", "inf"} & set(result_text(result).lower().split())
    ratios = [
        row[part] for row in result.table("ratios").records() for part in ("any", "zero", "count") if row.get(part)
    ]
    assert all(1e-6 < ratio < 1e6 for ratio in ratios)
