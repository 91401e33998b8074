"""Plans in calendar years, money in words, and a survey's own standard error."""

import pytest

from core.campaign.analysis import ANALYSIS
from core.campaign.options import BUDGET, HORIZON
from core.problems import InputError
from core.tables.reader import read
from tests.core.campaign.reading import assert_presentable, notes

SERIES = read("year,population,share\n2012,400000,0.2\n2017,450000,0.23\n2021.5,500000,0.25", ANALYSIS.data)
YEARS = {"start_year": 2027, "end_year": 2032}


def test_years_say_the_delay_and_the_horizon():
    by_years, by_spans = (
        ANALYSIS(SERIES, {"budget": 1e5, **each}) for each in (YEARS, {"delay": 5.5, "horizon": 10.5})
    )
    for column in ("effort", "share", "user_years", "cost"):
        assert by_years.table("plans").column(column) == pytest.approx(by_spans.table("plans").column(column), rel=1e-3)
    assert min(by_years.table("plan_years").column("start")) == 2027
    assert by_years.table("forecast").column("year")[:3] == [2021.5, 2022, 2023]
    assert "spent steadily from 2027" in by_years.finding
    assert {"delay", "horizon"} <= set(by_years.hidden_options)
    assert_presentable(by_years)


def test_an_option_that_is_given_and_not_used_is_named():
    result = ANALYSIS(SERIES, {**YEARS, "horizon": 5})
    assert (result.value("end_year"), result.unused_options) == (2032, ("horizon",))
    assert "Years ahead" in notes(result)["years_used"]
    numbered = ANALYSIS(read("year,share\n1,0.2\n6,0.25", ANALYSIS.data), YEARS)
    assert numbered.value("end_year") == 16
    assert "Start year" in notes(numbered)["years_unused"]


@pytest.mark.parametrize(
    ("options", "marked"),
    [
        ({"start_year": 2020}, "start_year"),
        ({"start_year": 2032}, "start_year"),
        ({"start_year": 2030, "end_year": 2030}, "start_year"),
        ({"start_year": 2200, "end_year": 2300}, "start_year"),
        ({"end_year": 2021}, "end_year"),
        ({"end_year": 32}, "end_year"),
    ],
)
def test_impossible_years_are_marked(options, marked):
    with pytest.raises(InputError) as error:
        ANALYSIS(SERIES, options)
    assert error.value.problems[0].option == marked


@pytest.mark.parametrize(
    ("text", "value"),
    [
        ("100 million", 1e8),
        ("2 crore", 2e7),
        ("2,5 Crores", 2.5e7),
        ("1.5 lakh crore", 1.5e12),
        ("1.1bn", 1.1e9),
        ("750k", 750_000),
        ("२ lakh", 200_000),
    ],
)
def test_money_may_be_in_words(text, value):
    assert BUDGET.parse(text) == value


@pytest.mark.parametrize(
    ("option", "text"),
    [(BUDGET, each) for each in ("million", "1,250 million", "5 m", "2 crore 50 lakh", "-1 crore", "5% million")]
    + [(HORIZON, "0.01 thousand")],
)
def test_words_that_leave_doubt_are_refused(option, text):
    with pytest.raises(ValueError, match="“"):
        option.parse(text)


def test_a_precise_survey_counts_for_more():
    def start(error):
        text = f"year,share,se\n2010,0.2,\n2015,0.22,0.01\n2020,0.4,{error}"
        return ANALYSIS(read(text, ANALYSIS.data)).table("forecast").column("share")[0]

    assert 0.4 > start(0.002) > start(0.02) > start(0.08) > 0.22


@pytest.mark.parametrize(
    "text",
    [
        "year,share,se\n2010,0.2,0.003\n2015,0.25,0.004",
        "Year,Prevalence (%),Standard error\n2010,20,0.3\n2015,25,0.4",
        "year,share,SE\n2010,20,0.3\n2015,25,0.4",
        "year,share,se\n2010,20%,0.3%\n2015,25%,0.4%",
        "year,share,se\n2010,20%,0.3\n2015,25%,0.4",
        "year,share,SE (%)\n2010,0.2,0.3\n2015,0.25,0.4",
    ],
)
def test_a_standard_error_is_in_the_unit_of_its_share(text):
    assert list(map(float, read(text, ANALYSIS.data).table.column("se"))) == pytest.approx([0.003, 0.004])


def test_a_spare_column_is_never_taken_for_the_error_and_a_huge_error_is_warned_of():
    assert read("year,population,share,tfr\n2010,5000,0.2,0.3\n2015,6000,0.25,0.4", ANALYSIS.data).layout == "series"
    text = "year,share,se\n2010,0.2,0.3\n2015,0.25,0.4"
    assert "large_error" in notes(ANALYSIS(read(text, ANALYSIS.data, {"se_scale": 1})))


@pytest.mark.parametrize(
    "text", ["year,share,se\n2010,0.2,0.9\n2015,0.25,1.2", "year,share (%),se\n2010,20,0.01\n2015,25,0.01"]
)
def test_errors_in_an_unlikely_unit_are_left_out_with_a_warning(text):
    dataset = read(text, ANALYSIS.data)
    assert (dataset.layout, dataset.notes[-1].code) == ("series", "errors_left_out")


@pytest.mark.parametrize(
    ("rows", "code"), [("1,0.2\n2,0.22\n2015,0.25", "long_gap"), ("2015,0.2\n2015,0.3", "same_year")]
)
def test_rows_that_may_not_belong_together_are_warned_of(rows, code):
    assert code in notes(ANALYSIS(read(f"year,share\n{rows}", ANALYSIS.data)))
