"""The forecast and its plans as a user meets them."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.campaign.analysis import ANALYSIS
from core.campaign.presenting.wording import about, rate_text, share_text, span_text
from core.dataset import DataSet
from core.notation.table import Table
from core.problems import InputError
from core.project.file import load, save
from core.project.results import analyse
from core.project.state import new_project
from core.tables.reader import read
from tests.core.campaign.reading import assert_presentable, notes

SURVEYS = [(2012, 400_000, 0.2), (2017, 450_000, 0.23), (2022, 500_000, 0.25)]


def run(rows=SURVEYS, **options):
    return ANALYSIS(DataSet("Surveys", "series", Table.of(("year", "population", "share"), rows)), options)


def plans(result):
    return {row["plan"]: row for row in result.table("plans").records()}


def test_one_model_is_shown_and_the_json_has_both():
    for result, shown, other in ((run(), "plans", "strategies"), (ANALYSIS(), "strategies", "plans")):
        names = [table.name for table in result.tables]
        assert (names[0], other in names) == (shown, False)
        assert {"plans", "strategies"} <= result.to_json()["tables"].keys()
        assert {"forecast_share", "share_none"} <= result.to_json()["values"].keys()


@pytest.mark.parametrize("model", ["forecast", "paper"])
def test_at_most_five_tables_and_figures_are_main_and_they_come_first(model):
    result = run(model=model, budget=50_000)
    for pieces in (result.tables, result.figures):
        places = [piece.place for piece in pieces]
        assert 1 <= places.count("main") <= 5
        assert places == sorted(places, key=["main", "further"].index)


@pytest.mark.parametrize("model", ["forecast", "paper"])
def test_a_filtered_series_is_named_even_after_saving(model, tmp_path):
    lines = [f"{name},{year},{women},{share}" for name in ("Chad", "Mali") for year, women, share in SURVEYS]
    dataset = read("\n".join(["Country,Year,Women,Share", *lines]), ANALYSIS.data, {"keep": "Country = Mali"})
    save({**new_project(), "campaign": new_project()["campaign"].importing(dataset)}, tmp_path / "saved.popdesk")
    result = ANALYSIS(load(tmp_path / "saved.popdesk")["campaign"].dataset, {"model": model})
    subset = "where “Country” is “Mali”"
    assert f"surveys {subset}" in result.finding.split(". ")[0]
    captions = [piece.caption for piece in (*result.tables, *result.figures) if piece.name != "published"]
    assert {text.count(subset) for text in (result.finding, *captions)} == {1}


def test_the_scenarios_show_one_model_and_their_json_begins_with_the_papers():
    state = new_project()["campaign"].with_option("model", "forecast").pinning("Before")
    result = analyse(ANALYSIS, state).result
    shown = [table for table in result.tables if table.place == "main"][-1]
    assert (shown.name, shown.column("quantity")[1]) == ("scenarios", "Share using, no campaign")
    assert "Effort for target" not in shown.column("quantity")
    rows = [row["quantity"] for row in result.to_json()["tables"]["scenarios"]]
    assert rows[:2] == ["Last year", "Effort for target"]
    assert "Share using, no campaign" in rows


def test_the_second_example_is_a_forecast_with_a_budget_and_says_that_it_is_simulated():
    district = ANALYSIS.examples[1]
    assert "simulated" in district.name
    assert list(plans(ANALYSIS(district))) == ["none", "target", "steady", "best"]


def test_one_survey_and_no_population_give_shares_and_efforts():
    result = run([(2022, "", 0.3)], horizon=5, target_share=0.5, budget=1000)
    assert result.value("forecast_low") < 0.3 < result.value("forecast_share") < result.value("forecast_high")
    assert (result.value("forecast_population"), plans(result)["target"]["cost"]) == (None, None)
    assert plans(result)["target"]["share"] == pytest.approx(0.5)
    assert "cost" not in [heading.name for heading in result.table("plans").shown_headings]
    assert "use the budget" in notes(result)["no_population"]
    assert "best" in plans(run([(2022, "", 0.3)], start_population=5000, budget=1000))


def test_the_papers_model_asks_for_a_blank_population_where_it_stands():
    with pytest.raises(InputError) as refusal:
        run([*SURVEYS, (2024, "", 0.3)], model="paper")
    assert [(problem.row, problem.column) for problem in refusal.value.problems] == [(3, "population")]


def test_the_population_grows_as_over_about_the_last_five_years_from_the_last_one_given():
    rows = [(2000, 100, 0.1), (2015, 1000, 0.2), (2019, 1200, 0.2), (2020, 1100, 0.2), (2025, "", 0.25)]
    assert run(rows).value("forecast_population") == pytest.approx(1100 * 1.1**3)
    assert run(rows, growth="1%").value("forecast_population") == pytest.approx(1100 * 1.01**15)


def test_the_chance_of_the_target_agrees_with_the_band():
    result = run()
    for name, chance in (("low", 0.975), ("share", 0.5), ("high", 0.025)):
        target = result.value(f"forecast_{name}")
        assert run(target_share=target).value("chance_of_target") == pytest.approx(chance, abs=1e-5)


def test_the_back_test_is_what_the_earlier_surveys_alone_would_have_said():
    last = run().table("forecast_back_test").records()[-1]
    assert last["forecast"] == pytest.approx(run(SURVEYS[:2], horizon=5).value("forecast_share"))
    assert last["error_of_no_change"] == pytest.approx(-2)


def test_a_sharp_fall_is_followed_and_questioned():
    result = run([(2005, "", 0.45), (2010, "", 0.52), (2015, "", 0.58), (2020, "", 0.3)], horizon=5)
    assert result.value("forecast_low") < 0.3 < result.value("forecast_high") < 0.58
    assert result.notes[0].code == "surprising_survey"


@pytest.mark.parametrize(("shares", "least", "most"), [((0.002, 0.003), 0.001, 0.03), ((0.93, 0.95), 0.88, 0.98)])
def test_shares_near_none_or_all_stay_sensible(shares, least, most):
    result = run([(2010, 1000, shares[0]), (2020, 1200, shares[1])], budget=500)
    assert least < result.value("forecast_low") < shares[1] < result.value("forecast_high") < most
    assert_presentable(result)


def test_two_surveys_in_one_year_count_alike_in_either_order():
    rows = [*SURVEYS, (2022, 500_000, 0.29)]
    assert run(rows).to_json()["values"] == run(rows[::-1]).to_json()["values"]
    assert run(rows, baseline="flat").value("forecast_share") == pytest.approx(0.27)


def test_the_years_add_up_to_the_plan():
    result = run(budget=2e6, unit_cost=12, delay=1.5, target_share=0.5)
    for name in ("target", "steady", "best"):
        years = [row for row in result.table("plan_years").records() if row["plan"] == name]
        assert (years[0]["start"], years[-1]["end"]) == (2023.5, 2032)
        assert years[-1]["share"] == plans(result)[name]["share"]
        assert sum(row["cost"] for row in years) == pytest.approx(plans(result)[name]["cost"])
    assert "best_stops_early" in notes(result)


def test_each_assumption_moves_the_plans_as_setting_it_would():
    options = {"budget": 2e5, "target_share": 0.45}
    for row in run(**options).table("assumptions").records():
        changed = plans(run(**options, **{row["name"]: row["higher"]}))
        assert row["target_cost_higher"] == pytest.approx(changed["target"]["cost"], rel=1e-5)
        assert row["user_years_higher"] == pytest.approx(changed["best"]["user_years"], rel=1e-5)


def test_the_curve_of_budgets_is_what_those_budgets_buy():
    best, steady, *_ = run(budget=2e5).figure("budgets").series
    bought = plans(run(budget=f"{best.x[4]:.6e}"))
    assert (best.y[4], steady.y[4]) == pytest.approx([bought[name]["user_years"] for name in ("best", "steady")], 1e-5)


@pytest.mark.parametrize(
    ("options", "code"),
    [
        ({"target_share": 0.9}, "target_unreachable"),
        ({"target_share": 0.6, "max_effort": 0.01}, "target_unreachable"),
        ({"target_share": 0.1}, "target_met"),
        ({"budget": 1e9, "max_effort": 0.05}, "budget_unspent"),
        ({"budget": 1e5, "ceiling": 0.1}, "budget_unspent"),
        ({"horizon": 30}, "long_horizon"),
        ({"horizon": 300}, "cut_short"),
    ],
)
def test_awkward_settings_get_a_plain_note(options, code):
    result = run(**options)
    assert code in notes(result)
    assert_presentable(result)


def test_no_figure_has_more_digits_than_it_deserves():
    assert [rate_text(rate) for rate in (6.64e-7, 0.00042, 0.07302, 1)] == ["under 0.01%", "0.04%", "7.3%", "100%"]
    assert [share_text(share) for share in (1e-5, 0.0123, 0.2843, 0.9999)] == [
        "under 0.1%",
        "1.2%",
        "28%",
        "over 99.9%",
    ]
    assert [span_text(years) for years in (0.52, 1, 7.04)] == ["6 months", "1 year", "7 years"]
    assert [about(people) for people in (493_613.2, 7_775_093)] == ["494,000", "7.78 million"]


@settings(max_examples=60)
@given(
    rows=st.lists(
        st.tuples(
            st.floats(0, 3000) | st.integers(2000, 2020), st.none() | st.floats(0.01, 1e11), st.floats(1e-6, 0.999999)
        ),
        min_size=1,
        max_size=5,
    ),
    options=st.fixed_dictionaries(
        {},
        optional={
            "horizon": st.floats(0.01, 40),
            "max_effort": st.floats(0, 1),
            "target_share": st.floats(0.001, 0.999),
            "budget": st.floats(0, 1e15),
            "ceiling": st.floats(0.01, 1),
            "dropout": st.floats(0, 1),
            "word_of_mouth": st.floats(0, 2),
            "doubling_effort": st.floats(0.001, 1000),
            "baseline": st.just("flat"),
        },
    ),
)
def test_any_valid_input_gives_a_presentable_result(rows, options):
    assert_presentable(run([["" if number is None else f"{number:.17e}" for number in row] for row in rows], **options))
