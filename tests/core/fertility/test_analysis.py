import json
import re

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.dataset import DataSet
from core.fertility.analysis import ANALYSIS
from core.fertility.options import PLOT_AGAINST
from core.notation.table import Table
from core.problems import InputError

PAPER, MIGRANTS, RESIDENTS, _ = ANALYSIS.examples


def intervals(*rows, unit="years", name="Mine"):
    return DataSet(name, unit, Table.of(("interval", "births"), rows))


def notes(result):
    return {note.code: note.text for note in result.notes}


def test_it_opens_on_the_papers_parameters_with_both_rates():
    result = ANALYSIS()
    assert all(figure in result.finding for figure in ("3.32 years", "6.44 births", "gives 1.45"))
    assert "twice" in notes(result)["published_invalid"]
    assert (result.value("n_intervals"), result.value("conception_fitted")) == (None, None)


def test_with_no_data_migrants_and_residents_are_compared_at_the_same_monthly_chance():
    """A visit of two months with a chance of 0.75 is a monthly chance of 0.5, and so 2 + 9 + 12 months."""
    result = ANALYSIS(None, {"conception": 0.75})
    assert result.value("separation_ratio") == pytest.approx(23 / 12 / result.value("interval"))
    assert "against 1.92 if the same couple lived together" in result.finding
    assert "separation_ratio" not in notes(result)
    assert "separation_ratio" in notes(ANALYSIS(None, {"postpartum_months": 30}))


def test_with_the_users_intervals_the_papers_figure_is_left_to_the_tables():
    result = ANALYSIS(MIGRANTS)
    assert "If nobody stopped" in result.finding
    assert "paper" not in " ".join([result.finding, *notes(result).values()])
    assert {"conception", "exposed", "loss", "variance"} == set(result.hidden_options)


def test_an_open_class_gives_only_bounds():
    result = ANALYSIS(intervals((2, 30), ("5+", 10)))
    assert "average at least 2.75 years" in result.finding
    assert "10 of the intervals" in notes(result)["open_class"]


def test_the_published_table_agrees_with_its_printed_cells_whatever_the_inputs():
    papers, mine = ANALYSIS().table("published"), ANALYSIS(MIGRANTS, {"loss": 0.2}).table("published")
    agreeing = [row for row in papers.records() if row["reason"].startswith("Agrees")]
    assert [round(row["ours"], 2) for row in agreeing] == [float(row["printed"]) for row in agreeing]
    assert (len(agreeing), papers.rows, papers.in_report, mine.in_report) == (9, mine.rows, True, False)


def test_the_age_table_takes_in_the_users_ages_and_leaves_impossible_spans_blank():
    result = ANALYSIS(None, {"age_start": 36, "age_end": 49})
    (row,) = (r for r in result.table("ages").records() if (r["rate"], r["age_start"]) == ("Calendar rate", 36))
    assert (row["end_35"], row["end_49"]) == (None, result.value("tfr_calendar"))


def test_data_replace_three_parameters_and_the_user_is_told():
    result = ANALYSIS(MIGRANTS, {"conception": 0.9, "exposed": 0.1, "loss": 0.3})
    assert result.values == ANALYSIS(MIGRANTS).values
    assert "p*, S and foetal loss" in notes(result)["from_data"]
    assert "long ones" in notes(result)["closed_intervals"]
    assert [series.label for series in result.figures[0].series] == ["Observed", "Expected"]


def test_the_rates_carry_the_means_limits():
    result = ANALYSIS(MIGRANTS)
    for rate_end, mean_end in (("", ""), ("_low", "_high"), ("_high", "_low")):
        expected = 1 + result.value("span") / result.value(f"interval{mean_end}")
        assert result.value(f"tfr_calendar{rate_end}") == pytest.approx(expected)


def test_months_and_repeated_lengths_give_the_same_as_years():
    years = ANALYSIS(intervals((1.5, 4), (1.75, 7), (3, 5)))
    months = ANALYSIS(intervals((21, 3), (18, 4), (36, 5), (21, 4), (600, 0), unit="months"))
    assert months.to_json()["values"] == pytest.approx(years.to_json()["values"])
    assert months.value("conception_fitted") == pytest.approx(12 / 17)


def test_a_poor_fit_is_flagged_and_its_table_adds_up():
    result = ANALYSIS(intervals((1.25, 50), (2.25, 50), (3.25, 300), (4.25, 50)))
    *cells, total = result.table("expected").records()
    assert "poor_fit" in notes(result)
    assert "poor_fit" not in notes(ANALYSIS(MIGRANTS))
    assert (total["observed"], total["expected"]) == pytest.approx((450, 450))
    assert sum(cell["residual"] ** 2 for cell in cells) == pytest.approx(result.value("chi2"))


@pytest.mark.parametrize(
    ("data", "code", "words"),
    [
        (intervals((1, 20), (1.5, 20)), "boundary", "Every interval is under 1.75"),
        (intervals((1, 50), (2, 5), (4, 5)), "boundary", "S is held at 1"),
        (intervals((2, 50), (4, 5)), "boundary", "limit of 0"),
        (intervals((24, 50), (36, 5)), "implausible", "in months"),
        (intervals((2, 50), (3, 5), unit="months"), "implausible", "in years"),
        (intervals((0.1, 2), (3, 50)), "implausible", "2 intervals are under 6 months"),
        (intervals((2, 2), (3, 5)), "few_intervals", "only 7"),
    ],
)
def test_doubtful_data_get_a_note(data, code, words):
    assert words in notes(ANALYSIS(data))[code]


def test_one_interval_gives_rates_without_limits():
    result = ANALYSIS(intervals((2.5, 1)))
    assert result.finding.startswith("The one birth interval is 2.50 years. ")
    assert [result.value(name) for name in ("interval_low", "tfr_calendar_high", "p")] == [None] * 3


@pytest.mark.parametrize(
    ("options", "words"), [({"age_start": 40, "age_end": 21}, "above the age"), ({"age_end": 21.5}, "first birth")]
)
def test_an_impossible_span_is_marked_at_the_end_age(options, words):
    with pytest.raises(InputError, match=words) as raised:
        ANALYSIS(None, options)
    assert raised.value.problems[0].option == "age_end"


@pytest.mark.parametrize("name", PLOT_AGAINST.choices)
def test_the_rate_plot_follows_the_chosen_parameter(name):
    curve = ANALYSIS(None, {"plot_against": name}).figures[0].series[0]
    assert curve.y[40] == pytest.approx(ANALYSIS(None, {name: curve.x[40]}).value("tfr_calendar"))


def test_with_data_the_rate_plot_turns_to_the_mean_interval():
    assert ANALYSIS(MIGRANTS).figures[1].x.label == "Mean interval, years"


@pytest.mark.parametrize("options", [{}, {"conception": 1, "exposed": 1, "postpartum_months": 40}])
def test_in_the_timeline_a_migrants_wife_conceives_only_at_a_visit_and_after_amenorrhoea(options):
    figure = ANALYSIS(None, options).figure("timeline")
    visits, pregnancies, amenorrhoeas, _ = figure.series
    wife = figure.y.names.index("Migrant's wife")
    conceptions = np.array(pregnancies.start)[np.array(pregnancies.y) == wife]
    recoveries = np.array(amenorrhoeas.end)[np.array(amenorrhoeas.y) == wife]
    assert all(visits.start[int(time)] < time < visits.end[int(time)] for time in conceptions)
    assert len(conceptions) > 1
    assert (recoveries[: len(conceptions) - 1] <= conceptions[1:] + 1e-9).all()


class TestComparing:
    def test_each_side_is_what_it_is_alone(self):
        result = ANALYSIS(RESIDENTS, compared=[MIGRANTS])
        rows = {row["name"]: row for row in result.tables[0].records()}
        for name, value in (("interval", "interval"), ("calendar", "tfr_calendar"), ("exposed", "exposed_fitted")):
            this, other, row = ANALYSIS(RESIDENTS).value(value), ANALYSIS(MIGRANTS).value(value), rows[name]
            assert (row["this"], row["other"], row["difference"]) == pytest.approx((this, other, this - other))
            assert row["low"] < row["difference"] < row["high"]
        assert f"years shorter in “{RESIDENTS.name}”" in result.finding
        assert f"{-rows['interval']['high']:.2f} to {-rows['interval']['low']:.2f}" in result.finding
        assert [line.label for line in result.figure("intervals_compared").series] == [RESIDENTS.name, MIGRANTS.name]

    def test_an_empty_table_stands_for_known_parameters(self):
        result = ANALYSIS(MIGRANTS, compared=[PAPER])
        expected = result.value("interval_low") - ANALYSIS().value("interval")
        assert result.table("comparison").records()[0]["low"] == pytest.approx(expected)

    def test_an_error_names_the_other_data_set_and_marks_no_cell_here(self):
        with pytest.raises(InputError, match=r"In “Village”: .*Every count is 0") as raised:
            ANALYSIS(MIGRANTS, compared=[intervals((2, 0), name="Village")])
        assert raised.value.problems[0].row is None


ROWS = st.lists(st.tuples(st.sampled_from([1e-6, 1, 1.75, 3, 50]), st.sampled_from([1, 2, 40, 10**12])), max_size=4)
EXTREMES = st.fixed_dictionaries(
    {
        "conception": st.sampled_from([0.0001, 0.4, 1]),
        "exposed": st.sampled_from([0, 1]),
        "loss": st.sampled_from([0, 0.999999]),
        "age_end": st.sampled_from([22, 70]),
        "postpartum_months": st.sampled_from([0, 60]),
    }
)


@given(ROWS, st.lists(ROWS, max_size=2), EXTREMES)
def test_any_input_gives_a_clean_result(rows, others, options):
    result = ANALYSIS(intervals(*rows), options, [intervals(*other) for other in others])
    assert not re.search(r"\b(nan|inf)\b|  ", json.dumps(result.to_json(), allow_nan=False))
    assert 1 <= result.value("tfr_published") <= result.value("tfr_calendar")
