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

from core.export.text import result_text
from core.migration.analysis import ANALYSIS
from core.migration.models import MODELS
from core.migration.regression import study
from core.migration.regression.cases import Cases
from core.migration.regression.fitting import WITH_COVARIATES, Fitter
from core.migration.simulated import household_example
from core.problems import InputError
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
    return found, np.r_[found.estimates.values, np.log([found.size.estimate] if found.size else [])]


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
    assert table.column("estimate") == pytest.approx(theirs.params, abs=1e-4)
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
        assert rest == pytest.approx(without.table("coefficients").column(figure), rel=1e-3)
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
    assert limit.size.estimate == np.inf
    assert limit.estimates.se == pytest.approx(poisson.estimates.se, rel=1e-4)
    wide = Fitter(Cases.of(np.minimum(RANDOM.zipf(2.5, SIZE), 90) * (KIND > 0), [X])).fit(MODELS["hurdle_negbin"])
    assert wide.size.estimate == 0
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
    assert result.table("predictions").column("share") == pytest.approx([np.mean(Y[at == KIND] > 0) for at in range(3)])
    assert {row["mean"] for row in result.table("predictions").records()} == {None}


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
    counts, kinds, numbers = np.array([(1, 0, 0), *records]).T
    places = np.arange(len(counts))
    columns = {"migrants": counts, "kind": kinds, "x": numbers, "cluster": places // 3, "weight": 1 + places % 4}
    result = ANALYSIS(replace(listed(columns, covariates="kind,x", categories="kind", **design), name="Small"))
    json.dumps(result.to_json(), allow_nan=False)
    assert not {"nan", "inf"} & set(result_text(result).lower().split())
    ratios = [
        row[part] for row in result.table("ratios").records() for part in ("any", "zero", "count") if row.get(part)
    ]
    assert all(1e-6 < ratio < 1e6 for ratio in ratios)
