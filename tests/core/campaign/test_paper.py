"""The paper's model as a user meets it."""

import math
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.campaign.analysis import ANALYSIS
from core.dataset import DataSet
from core.figure import Band, Line
from core.notation.table import Table
from core.problems import InputError
from core.progress import Cancelled
from tests.core.campaign.reading import assert_presentable, notes

PAPER = ANALYSIS.examples[0].table.rows
# An invented country whose share of adopters rises and then stalls.
STALLED = [(1980 + 4 * step, round(1e7 * 1.08**step), 0.65 / (1 + 7 * 0.5**step)) for step in range(11)]
SPEEDING_UP = [(2015, 1000, 0.1), (2016, 1020, 0.105), (2017, 1050, 0.11), (2018, 1092, 0.112), (2019, 1148, 0.118)]


def run(rows=PAPER, **options):
    return ANALYSIS(
        DataSet("Surveys", "series", Table.of(("year", "population", "share"), rows)), {"model": "paper", **options}
    )


def strategies(result):
    return {row["strategy"]: row for row in result.table("strategies").records()}


def test_the_papers_settings_give_its_estimates():
    result = run(use_latest=False)
    assert result.value("gamma1") == pytest.approx(0.2893, rel=2e-4)  # section 4 of the paper
    assert result.value("gamma2") == pytest.approx(5.1278e-8, rel=1e-5)
    assert result.value("beta1") == pytest.approx(0.1593, rel=3e-4)


def test_what_is_given_as_printed_follows_from_the_papers_equation_and_program():
    result = run(use_latest=False)
    g1, g2, b1 = map(result.value, ("gamma1", "gamma2", "beta1"))
    x0, y0, decay = 4_510_500, 339_500, math.exp(-10 * b1)
    phi = (g1 - 2 * g2 * x0) / (b1 - g1 + 2 * g2 * x0)
    ends = (1 + phi) * (1 + phi * decay)
    bracket = 2 * math.log((1 + phi) / (1 + phi * decay)) - phi * (1 - decay) * (1 + ends) / ends
    equation, program = (
        (y0 + squared**2 / (4 * g2 * b1) * (1 - decay) + b1 * (phi + 1) / (2 * g2 * phi**2) * bracket) / decay
        for squared in (g1, g2)
    )
    path, optimal = strategies(result)["published"], strategies(result)["optimal"]
    theirs = [equation, program, program + path["non_adopters"], path["new_adopters"]]
    table = ANALYSIS().table("published")
    assert table.column("printed")[-4:] == [f"{value / 1e6:.2f} million" for value in theirs]
    assert [row["ours"] for row in table.records()[-4:]] == pytest.approx(
        [path["adopters"], path["adopters"], path["total"], optimal["new_adopters"]]
    )


def test_as_published_ignores_the_users_inputs_and_is_reported_only_with_the_papers():
    ours, theirs = run(STALLED, horizon=3).table("published"), ANALYSIS().table("published")
    assert ours.rows == theirs.rows
    assert (ours.in_report, theirs.in_report) == (False, True)


def test_the_example_sets_the_target_beside_the_optimum_and_says_what_is_doubtful():
    result = ANALYSIS()
    rows = strategies(result)
    assert list(rows) == ["none", "constant", "optimal", "published"]
    assert rows["constant"]["share"] == pytest.approx(0.4)
    assert rows["optimal"]["new_adopters"] > rows["published"]["new_adopters"] > rows["constant"]["new_adopters"]
    assert f"{result.value('effort_for_target'):.2%}" in result.finding
    assert "not a forecast" in result.finding
    assert "40% in 10 years" in result.finding
    assert "7.78 million" in result.finding
    assert {"raises_total", "outruns_data", "not_significant", "unbounded_growth"} <= set(notes(result))
    assert notes(result)["not_significant"].startswith("γ₂ (p = 0.13) is")


@pytest.mark.parametrize("rows", [PAPER, STALLED, SPEEDING_UP])
def test_the_result_fits_the_window(rows):
    result = run(rows, target_share=0.9)
    assert_presentable(result)
    assert len(result.finding) <= 260
    assert max(len(note.text) for note in result.notes) <= 200
    assert max(len(table.shown_headings) for table in result.tables) <= 9


def test_figures_and_tables_tell_one_story():
    result = run(STALLED, horizon=7.5, target_share=0.9, effort=0.02)
    yearly = result.table("yearly").records()
    assert [row["year"] for row in yearly if row["strategy"] == "optimal"] == [*range(2020, 2028), 2027.5]
    assert list(strategies(result)) == ["none", "target", "constant", "optimal", "published"]
    for name, final in strategies(result).items():
        last = [row for row in yearly if row["strategy"] == name][-1]
        for quantity in ("share", "non_adopters", "adopters", "total"):
            (line,) = (series for series in result.figure(quantity).series if series.label == final["label"])
            assert (line.x[-1], line.y[-1]) == (2027.5, final[quantity])
            assert last[quantity] == final[quantity]


def test_the_optimal_effort_is_drawn_in_steps():
    (line,) = (series for series in ANALYSIS().figure("effort").series if series.label == "Optimal")
    jumps = np.flatnonzero(np.diff(line.y))
    assert np.diff(line.x)[jumps] == pytest.approx([0, 0], abs=1e-9)


def test_rows_may_come_in_any_order():
    assert run(PAPER[3:] + PAPER[2::-1]).to_json() == ANALYSIS().to_json() | {"source": ""}


def test_a_repeated_year_is_refused_where_it_stands():
    with pytest.raises(InputError, match=r"Row 9, Year: 3 stands twice: it is also in row 3") as refusal:
        run([*PAPER, (3, 2e6, 0.05)])
    assert [(problem.row, problem.column) for problem in refusal.value.problems] == [(8, "year")]


def test_two_rows_are_too_few_and_three_give_estimates_without_tests():
    with pytest.raises(InputError, match=r"row 2.*at least 3"):
        run(PAPER[:2])
    result = run([(2000, 1000, 0.1), (2005, 1200, 0.12), (2010, 1300, 0.15)])
    assert result.value("gamma2") > 0
    assert result.value("gamma2_p") is None
    assert "γ₁ and γ₂" in notes(result)["exact_fit"]
    assert result.table("back_test").rows == result.table("intervals").rows == ()


@pytest.mark.parametrize(
    ("options", "field"),
    [({"effort": 0.3, "max_effort": 0.2}, "effort"), ({"held_out": 6}, "held_out"), ({"draws": 5}, "draws")],
)
def test_options_that_clash_are_refused_in_their_field(options, field):
    with pytest.raises(InputError) as refusal:
        run(**options)
    assert [problem.option for problem in refusal.value.problems] == [field]


def test_overrides_drive_the_projections_and_leave_the_estimates():
    result = run(gamma1=0, gamma2=0, beta1=0, start_population=1000, start_share="10%", effort=0.1)
    assert strategies(result)["constant"]["non_adopters"] == pytest.approx(900 / math.e)
    assert strategies(result)["constant"]["total"] == pytest.approx(1000)
    assert result.value("effort_for_target") == pytest.approx(math.log(0.9 / 0.6) / 10)
    assert result.table("estimates").column("estimate") == ANALYSIS().table("estimates").column("estimate")
    assert "overridden" in notes(result)
    assert not {"not_significant", "raises_total", "outruns_data", "unbounded_growth"} & set(notes(result))


def test_no_crowding_is_a_boundary_and_leaves_the_published_row_blank():
    result = run(SPEEDING_UP)
    assert (result.value("gamma2"), result.value("gamma2_p")) == (0, None)
    assert "boundary" in notes(result)
    assert "published_invalid" not in notes(result)
    assert "infeasible here" in result.table("strategies").footnotes[-1]
    assert "non-adopters" in notes(result)["unbounded_growth"]
    assert strategies(result)["published"]["new_adopters"] is None
    assert {row["value"] for row in result.table("fixed_total").records()} == {None}


def test_a_target_out_of_reach_is_blank_and_names_the_effort_that_it_needs():
    result = run(max_effort=0.005)
    assert result.value("effort_for_target") is None
    assert f"{ANALYSIS().value('effort_for_target'):.2%}" in notes(result)["target_unreachable"]
    assert "above your limit" in strategies(result)["published"]["effort"]
    assert "Even 100%" in notes(run(horizon=0.1))["target_unreachable"]


def test_a_target_met_with_no_campaign_needs_no_effort():
    result = run(target_share=0.2)
    assert result.value("effort_for_target") == 0
    assert "target_met" in notes(result)


def test_a_stalled_country_is_told_so_and_the_suggested_rate_mends_it():
    result = run(STALLED)
    assert "even with no campaign" in notes(result)["outruns_data"]
    assert "too high" in notes(result)["poor_back_test"]
    mended = run(STALLED, beta1=re.search(r"enter (\S+)", notes(result)["trend_changed"])[1], max_effort=0)
    assert not {"trend_changed", "outruns_data"} & set(notes(mended))


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"gamma1": -0.05}, "negative_growth"),
        ({"beta1": -0.05}, "negative_growth"),
        ({"beta1": 0}, "published_invalid"),
        ({"horizon": 1000, "beta1": 1}, "overflow"),
        ({"horizon": 1000, "gamma1": 2, "gamma2": 0}, "overflow"),
        ({"horizon": 1000}, "outruns_data"),
        ({"max_effort": 0, "start_share": 0}, "target_unreachable"),
    ],
)
def test_awkward_settings_get_a_plain_note(options, code):
    result = run(**options, draws=100)
    assert code in notes(result)
    assert_presentable(result)


def test_a_population_that_never_changes_fits_exactly():
    result = run([(year, 5000, 0.3) for year in range(2000, 2006)])
    assert [result.value(name) for name in ("gamma1", "gamma2", "beta1", "beta1_p")] == [0, 0, 0, None]
    assert "exact_fit" in notes(result)
    assert_presentable(result)


def test_bands_are_seeded_hold_their_lines_and_can_be_turned_off():
    def drawn(kind, **options):
        return [series for series in run(**options).figure("share").series if isinstance(series, kind)]

    assert drawn(Band, seed=7) == drawn(Band, seed=7) != drawn(Band, seed=8)
    assert drawn(Band, draws=0) == []
    lines = {line.style: line for line in drawn(Line)}
    assert [band.low[-1] < lines[band.style].y[-1] < band.high[-1] for band in drawn(Band)] == [True] * 3


def test_the_bands_have_the_error_in_the_start_or_say_that_they_lack_it():
    def at_the_start(result):
        band = next(series for series in result.figure("share").series if isinstance(series, Band))
        return band.low[0], band.high[0]

    low, high = at_the_start(by_hand := run(beta1=0.1))
    assert low < 0.06 < 0.08 < high
    assert "lack the error in any rate that you set" in by_hand.table("intervals").footnotes[0]
    assert at_the_start(own_start := run(start_share=0.1)) == pytest.approx((0.1, 0.1))
    assert "lack the error in the starting state" in own_start.table("intervals").footnotes[0]


def test_many_draws_report_progress_and_can_be_cancelled():
    seen = []

    def stop_half_way(share):
        seen.append(share)
        if share > 0.5:
            raise Cancelled

    with pytest.raises(Cancelled):
        ANALYSIS(options={"draws": 5000}, progress=stop_half_way)
    assert seen == sorted(seen)
    assert len(seen) > 20


@settings(max_examples=40)
@given(
    rows=st.lists(
        st.tuples(
            st.integers(0, 30_000).map(lambda tenths: tenths / 10), st.floats(0.01, 1e11), st.floats(1e-6, 0.999999)
        ),
        min_size=3,
        max_size=7,
        unique_by=lambda row: row[0],
    ),
    options=st.fixed_dictionaries(
        {},
        optional={
            "horizon": st.floats(0.01, 1000),
            "max_effort": st.floats(0, 1),
            "use_latest": st.booleans(),
            "gamma1": st.floats(-5, 5),
            "gamma2": st.floats(0, 1000),
            "beta1": st.floats(-5, 5),
            "start_share": st.floats(0, 0.99),
        },
    ),
)
def test_any_valid_input_gives_a_presentable_result(rows, options):
    written = [[f"{number:.17e}" for number in row] for row in rows]
    assert_presentable(run(written, **options, draws=100))
