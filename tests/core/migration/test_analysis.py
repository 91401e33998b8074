import json
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from core.export.text import result_text
from core.migration.analysis import ANALYSIS
from core.migration.models import MODELS
from core.problems import InputError
from core.tables.reader import read
from tests.core.migration import reference
from tests.core.migration.datasets import KOSI, codes, rows_by, typed

EXTRA_ZEROS = "0:500 1:60 2:90 3:90 4:68 5:40 6:20 7:9 8:4"
WIDE = " ".join(f"{x}:{1 + x % 3}" for x in range(0, 400, 3))


def test_the_ranking_is_by_aic_with_akaike_weights():
    rows = ANALYSIS().table("models").records()
    aic = np.array([2 * len(reference.TRUTH[row["model"]]) - 2 * row["loglik"] for row in rows])
    support = np.exp((aic[0] - aic) / 2)
    assert {row["model"] for row in rows} == set(MODELS)
    assert [row["aic"] for row in rows] == pytest.approx(sorted(aic))
    assert [row["weight"] for row in rows] == pytest.approx(support / support.sum())


@pytest.mark.parametrize("name", ["model1", "model2"])
def test_models_one_and_two_are_tested_inside_the_gamma_model(name):
    statistic = 2 * (reference.best_loglik("model_gamma", KOSI) - reference.best_loglik(name, KOSI))
    result = ANALYSIS()
    assert result.value(f"{name}_lr") == pytest.approx(statistic, rel=1e-4)
    assert result.value(f"{name}_lr_p") == pytest.approx(stats.chi2.sf(statistic, 1), rel=1e-4)


@pytest.mark.parametrize(
    ("table", "options", "words"),
    [
        (None, {}, "40% of households have a migrant. The negative binomial ranks first and fits well (p = 0.86)"),
        (None, {"models": "negbin,model1,poisson"}, "; Model I ties with it (AIC within 2)."),
        (None, {"models": "model1,poisson"}, "Model I ranks first and fits well (p = 0.73)."),
        (None, {"models": "poisson"}, "The Poisson does not fit (p < 0.001)."),
        (None, {"models": "poisson", "bootstrap": 5}, "The Poisson does not fit (p < 0.001)."),
        (EXTRA_ZEROS, {"models": "zi_poisson,hurdle_poisson"}, "; the hurdle Poisson gives the very same fit."),
        ("0:100 1:5 2:100 3:5 4:100 5:5 6:100", {}, "Even the best model, "),
        ("0:80 1:20", {}, "too few cells to test its fit"),
        ("0:1000000 1:3", {}, "Under 0.01% of households"),
    ],
)
def test_the_finding_says_how_the_best_model_stands(table, options, words):
    assert words in ANALYSIS(table and typed(table), options).finding


def test_rivals_are_counted_when_their_names_would_overrun_two_lines():
    finding = ANALYSIS(typed("0:400 1:140 2:50 3:9")).finding
    assert finding.endswith("; 3 other models give the very same fit; 2 other models tie with it (AIC within 2).")


def test_the_papers_three_and_the_best_start_ticked_and_ticks_choose_the_curves():
    assert ANALYSIS().table("models").ticks.ticked == ("model1", "model2", "model3", "negbin")
    result = ANALYSIS(options={"plot": "poisson"})
    assert [series.label for series in result.figure("fit").series] == ["Observed", "Poisson"]


def test_the_figures_show_what_scipy_expects():
    result = ANALYSIS(options={"model": "poisson", "plot": "poisson"})
    expected = 664 * np.append(stats.poisson.pmf(range(7), 489 / 664), stats.poisson.sf(6, 489 / 664))
    assert result.figure("fit").series[1].y == pytest.approx(expected)
    assert result.figure("rootogram").series[0].base == pytest.approx(np.sqrt(expected) - np.sqrt(KOSI))
    assert result.figure("cumulative").series[0].y == pytest.approx(np.cumsum(expected) / 664)
    assert result.figure("residuals").series[0].y == pytest.approx((KOSI - expected) / np.sqrt(expected))


def test_observed_moments_agree_with_scipy():
    rows, ours = np.repeat(range(8), KOSI), rows_by("model", ANALYSIS(), "moments")["observed"]
    theirs = (rows.var(), stats.variation(rows), stats.skew(rows), stats.kurtosis(rows, fisher=False))
    assert [ours[name] for name in ("variance", "cv", "skewness", "kurtosis")] == pytest.approx(theirs)


def test_pooled_classes_share_a_letter():
    cells = ANALYSIS(options={"pool_from": 5}).table("expected").column("model1")[:8]
    assert [cell.mark for cell in cells] == [""] * 5 + ["ᵃ"] * 3


def test_a_wide_row_that_is_divided_between_cells_has_no_letter():
    table = ANALYSIS(typed(WIDE), {"pool_from": 350}).table("expected")
    marks = {label: cell.mark for label, _, cell, *_ in table.rows[: -table.summary_rows]}
    assert {label for label, mark in marks.items() if mark} == {"360–379", "380+"}


@pytest.mark.parametrize("table", [WIDE, "0:400 1:140 2:50 10000:1"])
def test_a_long_tail_is_shown_in_few_classes_that_lose_no_household(table):
    result = ANALYSIS(typed(table))
    series = result.figure("fit").series
    assert len(series[0].y) <= 33
    assert [sum(one.y) for one in series] == pytest.approx([result.value("n")] * len(series))


def test_a_model_that_cannot_be_fitted_gets_a_footnote_and_the_rest_still_show():
    result = ANALYSIS(typed("1:8443 3+:4213057"))
    blank = [row["model"] for row in result.table("models").records() if row["loglik"] is None]
    assert blank == ["hurdle_negbin"]
    assert result.table("models").footnotes[-1][2:].startswith("Not fitted")
    assert "not_fitted" in codes(result)


@pytest.mark.parametrize(
    ("table", "options", "wanted"),
    [
        (None, {}, set()),
        (None, {"bootstrap": 5}, {"few_draws"}),
        ("0:10 1:60 2:30", {}, {"boundary"}),
        ("0:9 1:4 2:2", {"models": "poisson"}, {"small_sample"}),
        ("0:90 1:40 2+:20", {"models": "poisson", "estimator": "moments"}, {"open_class", "estimator"}),
        ("0:90 1:40 2+:20", {"models": "poisson", "pool_from": 4}, {"open_class", "pooling"}),
        ("0:900000 1:400000 2:200000", {"models": "poisson"}, {"large_sample"}),
    ],
)
def test_notes(table, options, wanted):
    assert codes(ANALYSIS(table and typed(table), options)) == {"simple_sample", *wanted}


@pytest.mark.parametrize(
    ("table", "options", "message"),
    [
        ("0:50", {}, "Every household has zero migrants"),
        ("0:0 1:0", {}, "Every row has zero households"),
        ("0:5 1:4 1:3", {}, "Row 3, Migrants: 1 stands twice"),
        ("0:5 2+:4 3:1", {}, "Row 3, Migrants: 3 falls within 2\\+"),
        ("0:5 2+:4 3+:1", {}, "Row 3, Migrants: There is already an open class"),
        ("0+:5", {}, "Row 1, Migrants: 0\\+ takes in every household"),
        ("0:5:5:5 1:4:4:99", {}, "Row 2, Σ weight²: .* between 4 and 16"),
        ("0:5:5:5 1:0:4:16", {}, "Row 2, Σ weight: The row has weight but no households"),
        ("0:5 1:4", {"models": "none"}, "No model is chosen"),
        ("0:5 1:4", {"models": "poisson", "model": "negbin"}, "not among the models to fit"),
    ],
)
def test_bad_input_is_refused_with_its_place(table, options, message):
    with pytest.raises(InputError, match=message):
        ANALYSIS(typed(table), options)


households = st.one_of(st.integers(0, 5), st.integers(0, 2000), st.integers(0, 10**9))
tables = st.tuples(st.dictionaries(st.integers(0, 12) | st.integers(0, 60), households, min_size=1), st.booleans())


@given(st.lists(tables, min_size=1, max_size=3), st.sampled_from([{}, {"estimator": "moments"}, {"bootstrap": 10}]))
def test_any_table_gives_a_clean_result_in_which_wider_models_fit_no_worse(groups, options):
    rows = [
        f"g{index}:{x}{'+' * (open_ended and 0 < x == max(table))}:{n}"
        for index, (table, open_ended) in enumerate(groups)
        for x, n in table.items()
    ]
    result = ANALYSIS(typed(" ".join([*rows, "last:1:1"])), options)
    json.dumps(result.to_json(), allow_nan=False)
    assert not {"nan", "inf"} & set(result_text(result).lower().split())
    assert len(result.finding) <= 240
    loglik = {row["model"]: row["loglik"] for row in result.table("models").records()}
    for chain in (
        ("model1", "model_gamma"),
        ("model2", "model_gamma"),
        ("poisson", "polya_aeppli"),
        ("geometric", "negbin", "zi_negbin", "hurdle_negbin"),
        ("poisson", "zi_poisson", "hurdle_poisson", "hurdle_negbin"),
    ):
        values = np.array([loglik[name] for name in chain if loglik[name] is not None])
        assert "estimator" in options or (np.diff(values) > -1e-5 + 1e-10 * values[1:]).all()


def test_renamed_columns_word_the_results_and_change_no_number():
    kosi = ANALYSIS.examples[0]
    result = ANALYSIS(replace(kosi, labels=(("migrants", "Children"), ("households", "women"))))
    assert result.finding.startswith("40% of women have one or more children.")
    assert (result.figure("fit").x.label, result.figure("fit").y.label) == ("Number of children", "Women")
    tables = [table for table in result.tables if table.name != "published"]
    shown = [
        *(text for table in tables for text in (table.caption, *table.footnotes)),
        *(heading.label + heading.help for table in tables for heading in table.shown_headings),
        *(cell for table in tables for row in table.shown_rows() for cell in row if isinstance(cell, str)),
        *(figure.caption + figure.x.label + figure.y.label for figure in result.figures),
    ]
    assert not [text for text in shown if "migrant" in text.lower() or "household" in text.lower()]
    assert result.to_json()["values"] == ANALYSIS(kosi).to_json()["values"]


def test_degrees_of_freedom_can_be_counted_from_the_journal_table():
    rows = "".join(f"{count},{households}\n" for count, households in enumerate([900, 800, 700, 500, 400, 300, 90]))
    result = ANALYSIS(read("migrants,households\n" + rows, ANALYSIS.data), {"plot": "model1"})
    table = result.table("expected")
    body = table.column("model1")[: -table.summary_rows]
    cells = len({cell.mark or at for at, cell in enumerate(body)})
    assert cells > 7
    assert cells - 1 - 2 == next(row["df"] for row in result.table("models").records() if row["model"] == "model1")
