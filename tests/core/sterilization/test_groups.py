"""Groups, filters and few clusters. Limits are worked out here from SciPy's t and the textbook formulas."""

import math

import numpy as np
import pytest
from scipy import stats

from core.result import display
from core.sterilization.analysis import ANALYSIS
from core.survey.variable import Variable
from tests.core.histories.surveys import linked, made_up, notes, row, survey_of

COLUMNS = made_up()
SIZE = len(COLUMNS["v021"])
WOMAN, CLUSTER = np.arange(SIZE), np.array(COLUMNS["v021"])
EVEN = COLUMNS | {"v005": [1] * SIZE, "v023": [1] * SIZE}
AREA = {"simulated": 0, "area_women": 10_000, "uptake": 0.2}
# For 3 equal clusters of 24 in one stratum, linearisation finds 24/23 × 2/3 of the variance.
REACH = stats.t.ppf(0.975, 2) * math.sqrt(23 / 24 * 3 / 2)


def grouped(names, columns=COLUMNS):
    return ANALYSIS(linked(columns | {"kind": list(names)}, group="kind"), AREA)


def shown(result, table):
    return [list(map(display, cells)) for cells in result.table(table).shown_rows()]


def test_a_group_in_three_clusters_has_two_degrees_of_freedom_and_is_widened():
    result = grouped(np.where(CLUSTER < 3, "few", "many"), EVEN)
    few = row(result, "area_by_group", group="few")
    share, rate = few["share_at_threshold"], few["reaching_rate"]
    odds = share / (1 - share) * math.exp(REACH * few["share_at_threshold_se"] / share / (1 - share))
    assert few["share_at_threshold_high"] == pytest.approx(odds / (1 + odds))
    assert few["yearly_clients_low"] == pytest.approx(2000 * rate / math.exp(REACH * few["reaching_rate_se"] / rate))
    assert "“few”" in notes(result)["few_clusters"]


def test_a_filter_to_three_clusters_widens_the_rates_and_the_draws():
    three = linked(EVEN, keep="v021 >= 12, v021 < 15", alive="none", age_at_death="none")
    result = ANALYSIS(three, AREA | {"horizon": 0.001})
    two = row(result, "rates", children=2)
    reach = math.log(two["birth_high"] / two["birth_rate"]) * two["birth_rate"] / two["birth_se"]
    assert REACH <= reach < 1.2 * REACH  # a little more, since the clusters' weights in this state differ
    assert result.value("p_upper_high") / 0.001 == pytest.approx(two["birth_high"], rel=0.005)
    assert "cluster" in notes(result)["few_clusters"]


def test_one_cluster_gives_no_intervals():
    result = ANALYSIS(linked(EVEN, keep="v021 = 3"), AREA)
    found = (
        result.value("p_upper_low"),
        result.value("yearly_clients_low"),
        row(result, "rates", children=2)["birth_low"],
    )
    assert found == (None, None, None)


def test_no_yearly_share_passes_all_the_women():
    result = grouped([f"pair {cluster // 2}" for cluster in CLUSTER])
    assert max(each["reaching_rate_high"] or 0 for each in result.table("area_by_group").records()) == 1


def test_small_groups_are_marked_and_a_starred_one_is_not_drawn_or_quoted():
    has_many = ~np.isnan(COLUMNS["b3_04"])
    starred = has_many & (np.cumsum(has_many) <= 24)
    result = grouped(np.where(starred, "c", np.where(WOMAN >= SIZE - 49, "b", "a")))
    large, bracketed, star, total = (cells[2:7] for cells in shown(result, "area_by_group"))
    assert not set("".join(large + total)) & set("(*")
    assert all(cell.startswith("(") for cell in bracketed)
    assert star == ["*"] * 5
    assert row(result, "area_by_group", group="c")["share_at_threshold"] > 0.5
    assert sorted(result.figure("area_by_group").y.names) == ["a", "b"]
    assert "“c”" not in result.finding + " ".join(result.table("area_by_group").footnotes)
    assert "“c”" in notes(result)["small_groups"]


def test_a_star_among_the_rates_means_few_women_and_nothing_else():
    result = ANALYSIS(linked(COLUMNS), AREA | {"horizon": 1.5})
    rates = shown(result, "rates")
    assert (rates[-1][1], rates[-1][-1][-1]) == ("*", "†")
    assert not any("*" in cell for cells in (*rates[:4], *shown(result, "demand")) for cell in cells)
    assert max(result.figure("rates").series[0].x) < int(rates[-1][0])


def test_groups_are_named_only_when_the_test_finds_a_difference():
    alike = grouped(np.where(WOMAN < SIZE / 2, "first", "second"))
    assert "do not clearly differ" in alike.finding
    assert "“first”" not in alike.finding
    unlike = grouped(np.where(np.isnan(COLUMNS["b3_04"]), "small", "large"))
    assert "for “small” to" in unlike.finding
    assert unlike.value("reaching_rate_p") < 0.05 < alike.value("reaching_rate_p")


def test_the_joint_test_of_groups_in_their_own_strata_is_welchs():
    result = grouped(np.where(CLUSTER < 4, "a", "b"), EVEN | {"v023": (CLUSTER < 4).astype(int)})
    a, b = (row(result, "area_by_group", group=name) for name in "ab")
    (mean_a, se_a), (mean_b, se_b) = ((each["share_at_threshold"], each["share_at_threshold_se"]) for each in (a, b))
    welch = stats.ttest_ind_from_stats(mean_a, se_a * 4**0.5, 4, mean_b, se_b * 20**0.5, 20, equal_var=False)
    assert result.value("share_at_threshold_p") == pytest.approx(welch.pvalue)


def test_a_filter_is_in_the_finding_and_the_total_row_by_its_labels():
    union = Variable.of_numbers("v502", WOMAN % 5 > 0, label="Marital status", value_labels={"1": "In union"})
    result = ANALYSIS(linked(survey_of(COLUMNS).with_variable(union), keep="v502 = 1", group="v025"), AREA)
    where = "where “Marital status” is “In union”"
    assert result.finding.startswith(f"Of 10,000 women {where}, ")
    assert "The 10,000 must be only those women in the area who meet the filter." in result.finding
    assert "15–49" not in result.finding
    assert row(result, "area_by_group", group="all")["group_name"] == f"All women {where}"
    assert f"an area with 10,000 women {where}" in result.table("area").caption


def test_a_long_period_lacks_the_older_women():
    usual, long = (notes(ANALYSIS(linked(COLUMNS, window_months=months), AREA)) for months in (60, 240))
    assert "long_window" not in usual
    assert "older" in long["long_window"]


def test_at_most_five_tables_and_figures_lead():
    for result in (ANALYSIS(), ANALYSIS(linked(COLUMNS, group="v025"))):
        for parts in (result.tables, result.figures):
            places = [each.place for each in parts]
            assert places == sorted(places, reverse=True)
            assert 0 < places.count("main") <= 5
