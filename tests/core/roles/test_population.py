"""The role `fpc`, from its setting to each analysis's result."""

import numpy as np
import pytest

from core.export.method import method
from core.histories import example
from core.problems import InputError
from core.project.chapter import Chapter
from core.project.project import Project
from core.project.surveys import renaming_variable, without_variable
from core.registry import ANALYSES
from core.roles.deriving import dataset_from, derive
from core.survey.survey import Survey
from core.survey.variable import Variable

MIGRATION = ANALYSES["migration"]
ROWS = np.arange(240)
VILLAGE = ROWS // 10
STRATUM = np.minimum(VILLAGE // 8, 2) + (VILLAGE == 23)  # of 8, 8, 7 and 1 villages
VILLAGES = np.array([20.0, 8, 21, 4])[STRATUM]  # so the second is wholly in the sample
COLUMNS = {
    "y": ROWS**2 % 7 // 2 + (VILLAGE % 3 == 0) * (ROWS % 3),
    **{"x": ROWS % 5, "g": ROWS % 2, "village": VILLAGE, "s": STRATUM, "w": 1 + VILLAGE % 4},
    **{"villages": VILLAGES, "homes": 10 * VILLAGES},
}
FULL = {"weight": "w", "cluster": "village", "stratum": "s", "fpc": "villages"}
WOMEN = {"layout": "women", "weight": "weight", "cluster": "cluster", "stratum": "stratum", "group": "residence"}


def survey_of(**columns):
    return Survey("Homes", tuple(Variable.of_numbers(name, values) for name, values in (COLUMNS | columns).items()))


def dataset_of(roles, **columns):
    return dataset_from(survey_of(**columns), MIGRATION.data, {"layout": "records", "column": "y", **roles})


def run(roles, options=(), **columns):
    return MIGRATION(dataset_of(roles, **columns), {"models": "poisson", **dict(options)})


def notes(result):
    return {note.code: note.text for note in result.notes}


@pytest.mark.parametrize(
    ("roles", "mean", "groups", "coefficients"),
    [
        (FULL, 0.07520143568, [0.0800188225, 0.07670626996], [0.1036117168, 0.02698963215]),
        (
            {"weight": "w", "stratum": "s", "fpc": "homes"},
            *(0.04834008832, [0.06910507705, 0.06925424564], [0.07622652992, 0.02913608792]),
        ),
        ({"cluster": "village", "fpc": "60"}, 0.07192991758, [0.0812493032, 0.0715764515], [0.084655493, 0.027085846]),
        ({"fpc": "600"}, 0.0530058811, [0.07761256279, 0.07213616444], [0.08094842432, 0.03192588198]),
    ],
)
def test_errors_agree_with_r_survey(roles, mean, groups, coefficients):
    # svymean, svyby and svyglm(y ~ x, family = quasipoisson) in survey 4.1.1, with survey.lonely.psu = "adjust".
    result = run(roles | {"group": "g"})
    assert result.value("mean_se") == pytest.approx(mean)
    assert result.table("parameters").column("se") == pytest.approx([mean], rel=1e-5)
    assert result.table("group_means").column("mean_se")[:2] == pytest.approx(groups)
    assert run(roles | {"covariates": "x"}).table("coefficients").column("se") == pytest.approx(coefficients, rel=1e-5)


def test_intervals_cover_when_30_to_50_percent_of_villages_are_enumerated():
    random, counts, sampled = np.random.default_rng(4), np.array([40, 50, 30]), np.array([12, 20, 15])
    village = np.repeat(np.arange(120), random.integers(10, 30, 120))
    stratum = np.repeat(range(3), counts)[village]
    y = random.poisson(random.gamma(8, 0.1, 120)[village] * (1 + stratum / 2))
    covered, errors, means = [], [], []
    for _ in range(300):
        starts = np.cumsum(counts) - counts
        drawn = [at + random.choice(*pair, replace=False) for at, *pair in zip(starts, counts, sampled, strict=True)]
        rows = np.isin(village, np.concatenate(drawn))
        own = stratum[rows]
        columns = {"y": y[rows], "village": village[rows], "s": own, "w": (counts / sampled)[own]}
        variables = tuple(Variable.of_numbers(*each) for each in (columns | {"villages": counts[own]}).items())
        dataset = dataset_from(Survey("Drawn", variables), MIGRATION.data, {"layout": "records", "column": "y", **FULL})
        (mean,) = derive(dataset, MIGRATION.data).records.design.means(y[rows]).intervals()
        covered.append(mean.low < y.mean() < mean.high)
        errors.append(mean.se)
        means.append(mean.value)
    assert 0.92 < np.mean(covered) < 0.98
    assert np.mean(errors) == pytest.approx(np.std(means), rel=0.1)


def test_the_bootstrap_narrows_and_tests_of_models_stay():
    options = {"models": "poisson,model1,model_gamma", "bootstrap": "400"}
    plain, corrected = (run({"cluster": "village", "fpc": fpc}, options) for fpc in ("none", "32"))
    assert corrected.table("models").records() == plain.table("models").records()
    assert corrected.table("models").footnotes == plain.table("models").footnotes
    before, after = (each.table("parameters").records()[0] for each in (plain, corrected))
    assert (after["high"] - after["low"]) / (before["high"] - before["low"]) == pytest.approx(0.5, abs=0.05)


@pytest.mark.parametrize("variance", ["linearisation", "jackknife"])
@pytest.mark.parametrize("name", ["fertility", "sterilization"])
def test_half_of_the_clusters_halve_every_variance_of_a_womens_survey(name, variance):
    analysis, options = ANALYSES[name], {"variance": variance} if variance == "jackknife" else {}
    plain, half, whole = (
        analysis(dataset_from(example.survey(), analysis.data, WOMEN | {"fpc": fpc}), options)
        for fpc in ("none", "40", "20")
    )
    errors = [value.name for value in plain.values if value.name.endswith("_se") and plain.value(value.name)]
    assert errors
    assert [half.value(each) for each in errors] == pytest.approx([plain.value(each) / 2**0.5 for each in errors])
    assert not any(whole.value(each) for each in errors)
    assert "no sampling error" in whole.finding


def test_a_list_of_intervals_keeps_its_correction_and_is_not_counted_in_rows_where_women_repeat():
    fertility, survey = ANALYSES["fertility"], survey_of(gap=1.25 + COLUMNS["y"])
    roles = {"layout": "records", "column": "gap"}
    plain, corrected = (fertility(dataset_from(survey, fertility.data, roles | {"fpc": n})) for n in ("1e12", "320"))
    for name in ("interval", "conception_fitted"):
        before, after = (each.value(f"{name}_high") - each.value(f"{name}_low") for each in (plain, corrected))
        assert after == pytest.approx(before / 2, rel=0.01)
    assert corrected.value("chi2") == pytest.approx(plain.value("chi2"))
    with pytest.raises(InputError, match="choose their identifier as the cluster"):
        fertility(dataset_from(survey, fertility.data, roles | {"fpc": "320", "woman": "village"}))


@pytest.mark.parametrize("roles", [{"cluster": "village", "fpc": "24"}, {"fpc": "240"}])
def test_a_whole_population_has_no_errors_and_says_why(roles):
    result = run(roles | {"group": "g", "covariates": "x"}, {"bootstrap": "1000", "models": "model1,poisson"})
    assert (result.value("mean"), result.value("mean_se")) == (pytest.approx(COLUMNS["y"].mean()), None)
    assert np.isnan([*result.table("coefficients").column("p"), *result.table("parameters").column("low")]).all()
    assert [note.code for note in result.notes if note.level == "warning"] == ["whole_population"]


def changed(row, value):
    return np.where(row == ROWS, value, VILLAGES)


@pytest.mark.parametrize(
    ("roles", "counts", "message"),
    [
        ({}, changed(13, 19), "Row 14, .*It is 19 here, and 20 in row 1. All the rows of stratum “0”"),
        ({"stratum": "none"}, VILLAGES, "Row 81, .*If there are strata, choose them"),
        ({}, changed(13, np.nan), "Row 14, .*no count of the population's clusters"),
        ({}, np.where(STRATUM == 2, 6, VILLAGES), "Row 161, .*7 clusters in stratum “2”, so .* only 6"),
        ({"cluster": "none"}, VILLAGES, "80 rows in stratum “0”.*choose the cluster column too"),
        ({}, 1 / VILLAGES, "Row 1, .*counts and not fractions"),
        ({"fpc": "0.3"}, VILLAGES, "counts and not fractions"),
        ({"fpc": "30%"}, VILLAGES, "counts and not fractions"),
        ({"fpc": "7"}, VILLAGES, "8 clusters in stratum “0”, so .* only 7"),  # the seventh column would have done
        ({"fpc": "-40"}, VILLAGES, "whole number of at least 1"),
    ],
)
def test_a_wrong_count_is_named(roles, counts, message):
    with pytest.raises(InputError, match=message) as caught:
        run(FULL | roles, villages=counts)
    assert caught.value.problems[0].option == "fpc"


def test_a_filter_keeps_every_cluster_in_the_fraction_and_passes_over_wrong_counts():
    roles = FULL | {"keep": "village > 3, s < 2"}
    result = run(roles, villages=np.where((VILLAGE < 2) | (STRATUM == 2), np.nan, changed(239, 0)))
    assert result.value("mean_se") == run(roles).value("mean_se")
    assert "from 40% to 100% of each stratum's clusters" in notes(result)["fpc"]


def test_a_row_with_no_stratum_is_not_counted_in_another():
    result = run({"stratum": "s", "fpc": "160", "keep": "village < 16"}, s=np.where(STRATUM < 2, STRATUM, np.nan))
    assert "has 50% of each stratum's rows" in notes(result)["fpc"]


def test_unequal_fractions_with_no_weight_are_warned_of():
    assert "from 25% to 100%" in notes(run(FULL | {"weight": "none"}))["fpc_without_weight"]
    assert "fpc_without_weight" not in {*notes(run(FULL)), *notes(run({"cluster": "village", "fpc": "60"}))}


def test_the_source_and_the_method_name_it():
    dataset = dataset_of({"cluster": "village", "fpc": "1,200"})
    said = method(Chapter(MIGRATION, (dataset,), {}, MIGRATION(dataset)))["Data"]
    assert dataset.source.endswith("finite population: 1,200")
    assert ("a finite population (1,200)" in said, "has 2% of" in said, "enumerated in full" in said) == (True,) * 3


def test_a_number_and_a_variable_of_that_name_never_take_each_others_place():
    def project_of(**columns):
        dataset = dataset_of({"cluster": "village", "fpc": "60"}, **columns)
        project = Project().holding([dataset.survey])
        return project.with_tab("migration", project["migration"].adding(dataset))

    def error(project):
        return MIGRATION(project["migration"].dataset, {"models": "poisson"}).value("mean_se")

    typed, named = project_of(), project_of(**{"60": np.full(240, 30)})
    assert error(named) == run({"cluster": "village", "fpc": "30"}).value("mean_se") < error(typed)
    assert error(renaming_variable(typed, typed.surveys[0], "x", "60")) == error(typed)
    assert error(without_variable(typed, typed.surveys[0], "x")) == error(typed)
    with pytest.raises(InputError, match="no column “60 \\(deleted\\)”"):
        error(without_variable(named, named.surveys[0], "60"))
