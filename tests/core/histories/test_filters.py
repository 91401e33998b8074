"""What both analyses may say of the women whom a filter keeps, and of rates that rest on very little."""

import numpy as np
import pytest

from core.fertility.analysis import ANALYSIS as FERTILITY
from core.problems import InputError
from core.result import display
from core.sterilization.analysis import ANALYSIS as STERILIZATION
from tests.core.histories.surveys import linked, made_up, notes, row, survey_of

COLUMNS = made_up()
AGES = np.subtract(COLUMNS["v008"], COLUMNS["v011"]) // 12
SURVEY = survey_of(COLUMNS | {"n": np.arange(600), "age": AGES, "pair": np.array(COLUMNS["v021"]) // 2})
AREA = {"simulated": 0, "area_women": 10_000, "uptake": 0.2}
FACTORS = {"awfactt": [200] * 600, "awfactu": [300] * 600}
# Each woman has births 12, 24 and 48 months apart, and her children are a boy, a girl, a boy and a girl.
BIRTHS = {
    "caseid": np.repeat(np.arange(60), 4),
    "b3": np.tile([1200, 1212, 1236, 1284], 60),
    "bord": np.tile([1, 2, 3, 4], 60),
    "sex": ["boy", "girl"] * 120,
}


def shown(result, table, column):
    found = result.table(table)
    at = [heading.name for heading in found.shown_headings].index(column)
    return [display(cells[at]) for cells in found.shown_rows()]


def said(result):
    return " ".join(note.text for note in result.notes)


@pytest.mark.parametrize(("keep", "count", "years"), [("sex=boy", 60, 2), ("bord=4", 60, 4), ("bord>=2", 180, 7 / 3)])
def test_a_filter_on_a_list_of_births_chooses_the_birth_that_ends_an_interval(keep, count, years):
    result = FERTILITY(linked(BIRTHS, keep=keep))
    assert (result.value("n_intervals"), result.value("interval")) == (count, pytest.approx(years))
    assert "previous birth" in notes(result)["closing_births"]


def test_first_births_end_no_interval():
    with pytest.raises(InputError, match="follows an earlier birth"):
        FERTILITY(linked(BIRTHS, keep="bord=1"))


@pytest.mark.parametrize(
    ("analysis", "options", "table", "column", "value"),
    [(FERTILITY, {}, "asfr", "rate", "tfr"), (STERILIZATION, AREA, "area", "estimate", "yearly_clients")],
)
def test_the_women_whom_a_filter_keeps_are_marked_as_a_group_is(analysis, options, table, column, value):
    starred, few, enough = (analysis(linked(SURVEY, keep=f"n<{size}"), options) for size in (24, 49, 50))
    assert (
        starred.finding == "The data has only 24 women where “n” is under 24. At least 25 are needed to give a result."
    )
    assert set(shown(starred, table, column)) - {""} == {"*"}
    assert not starred.figures
    assert {each.format(1) for each in starred.values if each.headline} == {"*"}
    assert starred.value(value) > 0
    assert "only 24 women" in said(starred)
    assert few.finding.endswith("This rests on only 49 women, so treat it with caution.")
    assert all(cell.startswith("(") for cell in shown(few, table, column))
    assert "caution" not in enough.finding
    assert "few_records" not in notes(enough)


def test_a_small_whole_survey_is_not_a_group():
    result = FERTILITY(linked({name: cells[:24] for name, cells in COLUMNS.items()}))
    assert "*" not in shown(result, "asfr", "rate")


def test_few_filtered_intervals_are_not_quoted_or_compared():
    few = linked(BIRTHS, keep="caseid<8")
    result = FERTILITY(few)
    assert result.finding.startswith("The data has only 24 birth intervals where")
    assert (shown(result, "estimates", "estimate")[0], result.figures) == ("*", ())
    compared = FERTILITY(linked(BIRTHS), compared=[few])
    assert compared.finding.startswith("The data sets cannot be compared.")
    assert shown(compared, "comparison", "other")[0] == shown(compared, "comparison", "difference")[0] == "*"


def test_no_forecast_is_shown_from_a_starred_rate():
    result = STERILIZATION(linked(SURVEY, keep="n<60"), AREA)
    assert shown(result, "rates", "birth_rate")[2] == "*"
    assert not {"demand", "outcomes", "quantiles"} & {each.name for each in (*result.tables, *result.figures)}
    assert "is not shown" in notes(result)["thin_forecast"]
    assert result.value("p_upper") > 0


def test_a_forecast_from_a_rate_in_brackets_is_in_brackets():
    result = STERILIZATION(linked(SURVEY, keep="n<150"), AREA)
    cells = shown(result, "rates", "birth_rate")[2], *shown(result, "demand", "demand")
    assert all(cell.startswith("(") for cell in (*cells, *shown(result, "demand", "waiting")))


def test_draws_that_reach_impossible_rates_give_no_limits():
    two_clusters = COLUMNS | {"v021": np.arange(600) // 300, "v023": [1] * 600}
    result = STERILIZATION(linked(two_clusters), AREA | {"lower": "none", "upper": 5})
    rates = result.table("rates").records()
    assert max(each["death_high"] or 0 for each in rates) < 12
    assert max(each["birth_high"] or 0 for each in rates) < 12 / 9
    assert (result.value("median_time_low"), result.value("p_waiting_high")) == (None, None)
    assert "no_intervals" in notes(result)


def test_no_limit_of_a_fertility_rate_is_above_a_birth_every_nine_months():
    result = FERTILITY(linked(SURVEY, group="pair"))
    table = result.table("asfr_by_group")
    assert max(each["high"] or 0 for each in table.records()) < 12 / 9
    assert max(each["high"] or 0 for each in result.table("tfr_by_group").records()) < 35 * 12 / 9
    assert "impossible rate" in " ".join(table.footnotes)


def test_no_factor_for_ever_married_women_gets_a_warning():
    assert "ever-married women only" in said(FERTILITY(linked(COLUMNS | FACTORS, all_women_factor="none")))
    assert "ever-married" not in said(FERTILITY(linked(COLUMNS | {"awfactt": [100] * 600}, all_women_factor="none")))


def test_a_factor_that_is_chosen_but_not_used_gets_a_warning():
    alone, grouped = (linked(COLUMNS | FACTORS, all_women_factor="awfactu", group=name) for name in ("none", "v025"))
    assert "“awfactu”, but “awfactt” is used instead" in notes(FERTILITY(alone))["factor_overruled"]
    assert "factor_overruled" not in notes(FERTILITY(grouped))


def test_groups_by_age_cannot_be_compared_because_they_lack_ages():
    result = FERTILITY(linked(COLUMNS | {"g": np.where(AGES < 30, "young", "old").tolist()}, group="g"))
    assert "lack women of some ages" in result.finding
    assert "too few" not in result.finding


def test_differences_are_from_the_first_group_that_can_be_tested():
    result = FERTILITY(linked(COLUMNS | {"g": ["a"] * 10 + ["b"] * 290 + ["c"] * 300}, group="g"))
    for table, value in (("tfr_by_group", "tfr"), ("intervals_by_group", "interval")):
        b, c = (row(result, table, group=name) for name in "bc")
        assert b["difference"] is None
        assert c["difference_low"] < c["difference"] == pytest.approx(c[value] - b[value])
        assert "from “b”, the first group that can be tested" in " ".join(result.table(table).footnotes)


def test_mothers_are_said_to_have_higher_rates():
    assert "higher than the rates for all women" in said(FERTILITY(linked(SURVEY, keep="b3_01>0")))


def test_no_advice_or_warning_is_given_twice():
    assert said(FERTILITY(linked(SURVEY, keep="age<=29"))).count("needs both younger and older") == 1
    urban, rural = (linked(SURVEY, keep=f"v025={code}", window_months=240) for code in (1, 2))
    result = FERTILITY(urban, compared=[rural])
    (warning,) = (note.text for note in result.notes if note.code == "long_window")
    assert warning.startswith("In “Made up” and “Made up”: ")
