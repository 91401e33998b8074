import json
import math
import re

import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.dataset import DataSet
from core.notation.table import Table
from core.problems import InputError
from core.progress import Cancelled
from core.sterilization.analysis import ANALYSIS
from core.sterilization.data import COUNTS, RATES
from core.sterilization.paper import formulas

FIELD = ANALYSIS.examples[1]


def run(*rows, **options):
    layout = COUNTS if len(rows[0]) == 4 else RATES
    return ANALYSIS(DataSet("Mine", layout.name, Table.of(layout.names, rows)), options)


def notes(result):
    return {note.code: note.text for note in result.notes}


def test_next_years_demand_is_in_the_finding_the_first_table_and_the_first_figure():
    result = run((2, 180, 24, 1200), cohort=5000)
    expected = 5000 * 0.15 / 0.17 * (1 - math.exp(-0.17))
    low, high = result.value("first_year_demand_low"), result.value("first_year_demand_high")
    assert f"5,000 mothers with 2 children, expect 690 (95% interval {low:.0f} to {high:.0f})" in result.finding
    assert "voluntary" in result.finding
    assert result.tables[0].records()[0]["demand"] == pytest.approx(expected)
    assert result.figures[0].series[0].y[0] == pytest.approx(expected)
    assert low < expected < high


@pytest.mark.parametrize("horizon", [0.5, 1, 7.25])
def test_yearly_demand_accounts_for_every_mother(horizon):
    result = ANALYSIS(FIELD, {"horizon": horizon, "lower": 0, "upper": 4})
    rows = result.table("demand").records()
    assert [row["year"] for row in rows] == list(range(1, math.ceil(horizon) + 1))
    assert sum(row["demand"] for row in rows) == pytest.approx(1000 * result.value("p_upper"))
    assert [row["reached"] + row["left"] + row["waiting"] for row in rows] == pytest.approx([1000] * len(rows))


def test_the_seed_fixes_the_result_and_moves_no_estimate():
    first, again, other = (ANALYSIS(FIELD, {"seed": seed}) for seed in (1, 1, 2))
    assert first.to_json() == again.to_json()
    assert first.value("p_upper") == other.value("p_upper")
    assert first.value("p_upper_low") != other.value("p_upper_low")


def test_nobody_leaves_from_a_start_of_0():
    result = run((0, 0.25, ""), start=0)
    assert (result.value("p_lower"), result.value("eventual_mean_time")) == (0, 4)


def test_deaths_at_0_children_are_left_out_with_a_warning():
    result = run((0, 0.3, 0.2), (1, 0.2, 0.1), start=1, lower="None")
    assert "0 children" in notes(result)["excluded"]
    assert result.values == run((0, 0.3, 0), (1, 0.2, 0.1), start=1, lower="none").values


def test_zero_rates_get_a_plain_answer():
    result = run((2, 0, 0))
    assert "none can reach 3 children" in result.finding
    assert {"unreachable", "never_stops"} <= notes(result).keys()
    names = ("p_waiting", "mean_time", "eventual_p_upper", "eventual_mean_time", "median_time")
    assert [result.value(name) for name in names] == pytest.approx([1, 5, 0, None, None])


def test_no_observed_births_still_leave_room_for_demand():
    result = run((2, 0, 0, 100))
    assert result.value("first_year_demand") == 0
    assert result.value("first_year_demand_high") == pytest.approx(1000 * (1 - 0.025 ** (1 / 100)), rel=0.02)
    assert "allow up to 36" in result.finding


def test_huge_rates_are_queried_and_cut_the_simulation_short():
    result = run((0, 100, 0), (1, 0.001, 100), start=1, lower="none", horizon=1000)
    assert {"implausible", "simulation_cut"} <= notes(result).keys()
    assert result.value("p_upper") == pytest.approx(1 - math.exp(-0.5), rel=1e-4)  # half her time is spent at 1
    assert result.table("checks").column("simulated") == [None] * 5


def test_rows_outside_the_limits_may_be_blank_or_unobserved():
    assert run((1, 0, 0, 0), (2, 20, 0, 100), (3, "", "", "")).value("eventual_mean_time") == pytest.approx(5)


@pytest.mark.parametrize(
    ("rows", "options", "message", "place"),
    [
        ([(2, 0.2, 0.01)], {"upper": 4}, "mothers with 3 children", (None, None, None)),
        ([(2, 0.2, 0.01)], {"lower": "none"}, "0 and 1 child", (None, None, None)),
        ([(1, 0.2, 0), (2, 0.2, "")], {}, "mothers with 2 children", (1, "death_rate", None)),
        ([(2, 0.2, 0), (2, 0.1, 0)], {}, "Row 1 is already for 2 children", (1, "children", None)),
        ([(2, 5, 1, 0)], {}, "With 0 woman-years", (0, "woman_years", None)),
        ([(2, 5000, 1, 2)], {}, "too few", (0, "woman_years", None)),
        ([(2, 0.2, 0)], {"upper": 2}, "Enter 3 or more", (None, None, "upper")),
        ([(2, 0.2, 0)], {"lower": 2}, "Enter 1 or fewer, or none", (None, None, "lower")),
        ([(0, 0.2, 0)], {"start": 0, "lower": 0}, "Enter none", (None, None, "lower")),
    ],
)
def test_bad_input_is_marked_where_it_stands(rows, options, message, place):
    with pytest.raises(InputError, match=message) as raised:
        run(*rows, **options)
    (problem,) = raised.value.problems
    assert (problem.row, problem.column, problem.option) == place


@given(
    st.lists(st.tuples(*[st.sampled_from([0, 1e-320, 1e-9, 0.2, 100])] * 2), min_size=4, max_size=4),
    st.sampled_from(["", "none", 0]),
    st.sampled_from([1e-9, 2.5, 60]),
    st.booleans(),
)
def test_any_rates_give_a_clean_result(rates, lower, horizon, as_counts):
    rows = [(j, round(50 * b), round(50 * d), 50) if as_counts else (j, b, d) for j, (b, d) in enumerate(rates)]
    result = run(*rows, lower=lower, upper=4, horizon=horizon, simulated=20)
    assert not re.search(r"\b(nan|inf)\b", json.dumps(result.to_json(), allow_nan=False))
    assert sum(result.value(name) for name in ("p_upper", "p_lower", "p_waiting")) == pytest.approx(1)


def test_long_work_can_be_cancelled():
    def cancel_once_begun(share):
        if share > 0:
            raise Cancelled

    rows = [(j, 100, 10, 500) for j in range(31)]
    with pytest.raises(Cancelled):
        ANALYSIS(
            DataSet("Wide", COUNTS.name, Table.of(COUNTS.names, rows)),
            {"lower": "none", "upper": 31},
            progress=cancel_once_begun,
        )


def test_every_figure_but_the_paths_has_a_series_for_scenarios():
    figures = ANALYSIS(FIELD).figures
    assert [figure.name for figure in figures if not any(series.headline for series in figure.series)] == ["paths"]


class TestThePaper:
    @pytest.mark.parametrize(
        ("rates", "beta", "printed"),
        [  # Jha (2018), Table 1: the cells that follow from equation 15
            ((0.1, 0.1, 0.1, 0.2), 1.10517, 0.11453),
            ((0.1, 0.1, 0.1, 0.2), 1.2214, 0.35370),
            ((0.1, 0.1, 0.1, 0.2), 1.3499, 1.12290),
            ((0.1, 0.1, 0.1, 0.2), 1.4918, 31.62500),
            ((0.1, 0.1, 0.2, 0.1), 1.4918, 0.32876),
            ((0.1, 0.1, 0.2, 0.1), 1.6487, 0.73670),
        ],
    )
    def test_equation_15(self, rates, beta, printed):
        result = run((1, *rates[:2]), (2, *rates[2:]), published_beta=beta)
        assert result.value("published_mean_time") == pytest.approx(printed, rel=0.004)
        assert "published_invalid" in notes(result)

    def test_equations_4_and_5_solve_equation_3(self):
        found = formulas((0.3, 0.06, 0.2, 0.1), horizon=4)
        beta, (h1, h2, h3) = math.exp(-0.4), (1, 1.2, 1.3)
        assert found.p_upper * (beta * h2 + (1 - beta) * h3) + found.p_lower * h1 == pytest.approx(h2)

    @pytest.mark.parametrize(
        ("rows", "options"),
        [
            ([(2, 0.1, 0.1)], {}),
            ([(1, 0.1, 0.1), (2, 0.1, 0.1)], {"start": 1}),
            ([(1, 0.1, 0.1), (2, 0.1, 0.1)], {"published_beta": 2}),  # the pole
        ],
    )
    def test_equation_15_is_blank_where_it_does_not_exist(self, rows, options):
        assert run(*rows, **options).value("published_mean_time") is None

    def test_the_printed_table_does_not_depend_on_the_users_data(self):
        papers, mine = ANALYSIS().table("published"), ANALYSIS(FIELD).table("published")
        assert papers.rows == mine.rows
        assert (papers.in_report, mine.in_report) == (True, False)
        assert sum(reason.startswith("Follows") for reason in papers.column("reason")) == 6


def test_an_open_class_serves_for_every_larger_family():
    rows = [(2, 0.2, 0.01), ("3+", 0.1, 0.02)]
    found, spelt_out = run(*rows, upper=5), run(rows[0], (3, 0.1, 0.02), (4, 0.1, 0.02), upper=5)
    assert found.value("p_upper") == spelt_out.value("p_upper")
    assert ("open_class" in notes(found), "open_class" in notes(run(*rows))) == (True, False)
    with pytest.raises(InputError, match="Only the last class"):
        run(*rows, (4, 0.1, 0.02))


def test_the_papers_mistakes_are_out_of_view_with_the_users_rates():
    result = run((1, 0.3, 0.01), (2, 0.2, 0.01))
    assert ("published_invalid" in notes(result), "published_invalid" in notes(ANALYSIS())) == (False, True)
    assert result.table("published_formulas") not in result.tables
