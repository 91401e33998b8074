"""Sterilization from a women's survey. Figures from R are by survey 4.1.1, on steps counted month by month."""

import json
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.fertility.analysis import ANALYSIS as FERTILITY
from core.problems import InputError
from core.stats.estimates import Estimates
from core.stats.support import Support
from core.sterilization.analysis import ANALYSIS
from core.sterilization.observed.survey_rates import SurveyRates
from tests.core.histories.surveys import NAN, linked, made_up, notes, row, survey_of

COLUMNS = made_up()
SURVEY = survey_of(COLUMNS)
QUICK = {"simulated": 0}


def rates(data):
    return ANALYSIS(data, QUICK).table("rates").rows


def test_rates_and_the_service_area_agree_with_r():
    result = ANALYSIS(linked(SURVEY, group="v025"), {"area_women": 50_000, "uptake": "10%"})
    two, rural = row(result, "rates", children=2), row(result, "area_by_group", group="v025 = 2")
    found = [two[name] for name in ("birth_rate", "birth_se", "death_rate", "death_se")]
    assert found == pytest.approx([0.1096770653, 0.0114572372, 0.02201062147, 0.00699938409])
    found = [result.value(name + end) for name in ("reaching_rate", "share_at_threshold") for end in ("", "_se")]
    assert found == pytest.approx([0.01789394197, 0.00209960193, 0.234733938, 0.020434803])
    assert (rural["yearly_clients"], rural["reaching_rate_se"]) == pytest.approx((5000 * 0.0186986208, 0.0036269246))
    assert "If 10% of those choose it, expect 89 clients a year" in result.finding


@pytest.mark.parametrize("options", [{}, {"area_women": 50_000}])
def test_without_an_uptake_women_are_eligible_and_never_demand(options):
    result = ANALYSIS(linked(SURVEY), options)
    shown = [result.finding, *(note.text for note in result.notes), *(value.label for value in result.values)]
    shown += (f"{each.title} {each.caption}" for each in (*result.tables, *result.figures))
    assert result.value("yearly_clients") is None
    assert "eligible for the voluntary service" in result.finding
    assert "demand" not in " ".join(shown).lower()


def test_the_design_gives_the_results_intervals():
    """With nobody dying, the share who reach the threshold rises with one rate alone."""
    result = ANALYSIS(linked(SURVEY, alive="none", age_at_death="none"), QUICK | {"horizon": 0.01})
    two = row(result, "rates", children=2)
    ends = [result.value(f"p_upper_{end}") / 0.01 for end in ("low", "high")]
    assert ends == pytest.approx([two["birth_low"], two["birth_high"]], rel=0.002)
    assert "no_deaths" in notes(result)


def test_draws_keep_the_designs_correlation():
    covariance = np.array([[1, 0.8], [0.8, 1]]) * 1e-4
    found = SurveyRates(Estimates(np.array([0.3, 0.2]), covariance), (Support(200),), np.ones(2), np.ones(2))
    assert np.cov(np.hstack(found.draws(np.random.default_rng(1))).T) == pytest.approx(covariance, rel=0.06)


@pytest.mark.parametrize("codes", [{1: 1, 0: 2}, {1: "Yes", 0: "No"}])
def test_alive_may_be_coded_as_mics_does_or_in_words(codes):
    blank = "" if isinstance(codes[1], str) else NAN
    recoded = {name: [codes.get(cell, blank) for cell in cells] for name, cells in COLUMNS.items() if name[:2] == "b5"}
    assert rates(linked(COLUMNS | recoded)) == rates(linked(SURVEY))


def test_columns_go_together_by_their_numbers_and_not_their_places():
    shuffled = dict(sorted(COLUMNS.items(), key=lambda pair: pair[0][:2] == "b7" and -int(pair[0][3:])))
    assert rates(linked(shuffled)) == rates(linked(SURVEY))


def test_a_death_with_no_age_is_counted_and_said():
    result = ANALYSIS(linked(COLUMNS | {"b7_01": [NAN] * SURVEY.size}), QUICK)
    assert row(result, "data_checks", name="undated_death")["found"] == COLUMNS["b5_01"].count(0)


@pytest.mark.parametrize(
    ("data", "options", "option"),
    [
        (linked(COLUMNS | {"b5_01": [7] * SURVEY.size}), {}, "alive"),
        (linked(SURVEY, age_at_death="none"), {}, "age_at_death"),
        (linked(SURVEY), {"upper": 20}, "upper"),
    ],
)
def test_what_cannot_be_used_is_marked_where_it_is_chosen(data, options, option):
    with pytest.raises(InputError) as raised:
        ANALYSIS(data, options)
    assert raised.value.problems[0].option == option


def test_mothers_alone_give_their_rates_but_no_service_area():
    mothers = ~np.isnan(COLUMNS["b3_01"])
    result = ANALYSIS(linked({name: np.array(cells)[mothers] for name, cells in COLUMNS.items()}), QUICK)
    assert row(result, "rates", children=2)["birth_rate"] == pytest.approx(0.1096770653)
    assert (result.value("reaching_rate"), result.table("rates").rows[0][0]) == (None, 1)
    assert "mothers_only" in notes(result)


def test_both_tabs_share_one_simulated_survey():
    (ours,), (theirs,) = (analysis.survey_examples.values() for analysis in (ANALYSIS, FERTILITY))
    assert ours().survey is theirs().survey
    assert 0 < ANALYSIS(ours(), QUICK).value("reaching_rate") < 0.1


@settings(max_examples=15)
@given(st.lists(st.integers(0, SURVEY.size - 1), max_size=5), st.sampled_from(["linearised", "jackknife"]))
def test_any_handful_of_women_gives_a_clean_result(rows, variance):
    two_children = next(
        at
        for at in range(SURVEY.size)
        if [COLUMNS[f"b5_0{n}"][at] for n in (1, 2)] == [1, 1] and np.isnan(COLUMNS["b3_03"][at])
    )
    few = {name: [cells[at] for at in (two_children, *rows)] for name, cells in COLUMNS.items()}
    result = ANALYSIS(linked(few, group="v025"), QUICK | {"variance": variance, "area_women": 10, "uptake": 0})
    assert not re.search(r"\b(nan|inf)\b|  ", json.dumps(result.to_json(), allow_nan=False))


def test_a_low_threshold_needs_no_other_setting():
    alone, stated = (ANALYSIS(linked(SURVEY), QUICK | {"upper": 2} | more) for more in ({}, {"start": 1}))
    assert alone.value("p_upper") == stated.value("p_upper")
    assert "start_lowered" in notes(alone)
