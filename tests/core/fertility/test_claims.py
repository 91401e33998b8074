"""Fertility says no more than its clusters, women and ages support."""

import numpy as np
import pytest
from scipy import stats

from core.fertility.analysis import ANALYSIS
from core.fertility.fit import fit
from core.fertility.observed.coverage import coverage, unseen
from core.result import display
from core.stats.support import Support
from tests.core.histories.surveys import NAN, linked, made_up, notes, row, survey_of

COLUMNS = made_up()
AGES = np.subtract(COLUMNS["v008"], COLUMNS["v011"]) // 12
SURVEY = survey_of(COLUMNS | {"age": AGES, "block": np.array(COLUMNS["v021"]) // 3})
EVERY_AGE = np.arange(180, 600)


def shown(result, table, **keys):
    found = result.table(table)
    cells = found.shown_rows()[found.records().index(row(result, table, **keys))]
    return {heading.name: display(cell) for heading, cell in zip(found.shown_headings, cells, strict=True)}


def with_group(members, **changed):
    """Those women are group "b", and the others "a"."""
    return linked(COLUMNS | changed | {"g": ["b" if at in members else "a" for at in range(600)]}, group="g")


def test_three_clusters_have_two_degrees_of_freedom_and_a_wider_error():
    result = ANALYSIS(linked(SURVEY, group="block", weight="none", stratum="none"))
    # The variance is short by (2/3)(24/23), less a little for uneven clusters.
    reach = stats.t.ppf(0.975, 2) * np.sqrt(3 / 2 * 23 / 24)
    total = row(result, "tfr_by_group", group="block = 1")
    assert np.log(total["high"] / total["tfr"]) == pytest.approx(reach * total["se"] / total["tfr"], rel=0.02)
    mean = row(result, "intervals_by_group", group="block = 1")
    assert mean["high"] - mean["interval"] >= reach * mean["se"]  # its clusters have uneven numbers of births
    assert (mean["difference_high"] - mean["difference"]) / mean["difference_se"] > stats.t.ppf(0.975, 4)
    assert "fewer than 10 clusters" in notes(result)["few_clusters"]
    alone = ANALYSIS(linked(SURVEY, keep="block=1", weight="none", stratum="none"))
    assert alone.value("tfr_high") == pytest.approx(total["high"])


def test_a_rate_or_share_takes_the_clusters_of_its_own_women():
    old_in_four_clusters = np.where((AGES >= 40) & (np.array(COLUMNS["v021"]) > 3), 0, 1)
    result = ANALYSIS(linked(COLUMNS | {"k": old_in_four_clusters}, keep="k=1"))
    young, old = (row(result, "asfr", age=age) for age in (20, 40))
    reaches = [np.log(each["high"] / each["rate"]) * each["rate"] / each["se"] for each in (young, old)]
    assert reaches[0] == pytest.approx(stats.t.ppf(0.975, 21), rel=0.02)
    assert reaches[1] > stats.t.ppf(0.975, 3)


def test_a_group_of_few_women_is_a_star_everywhere_and_is_not_drawn_or_tested():
    result = ANALYSIS(with_group(range(24)))
    assert (shown(result, "tfr_by_group", group="b")["tfr"], row(result, "tfr_by_group", group="b")["p"]) == ("*", None)
    assert shown(result, "asfr_by_group", group="b", age=25)["rate"] == "*"
    assert shown(result, "spacing", group="b", order="all")["by_24"] == "*"
    assert {shown(result, "intervals_by_group", group="b")[x] for x in ("interval", "tfr", "tfr_calendar")} == {"*"}
    assert result.figure("tfr_by_group").y.names == ("a",)
    assert "b" not in [series.label for figure in result.figures for series in figure.series]
    assert "“b”" not in result.finding
    assert "“b”" in notes(result)["small_groups"]


def test_brackets_and_thin_cells_have_signs_of_their_own():
    result = ANALYSIS(with_group(range(49)))
    assert shown(result, "tfr_by_group", group="b")["tfr"].endswith(")†")
    assert shown(result, "asfr", age=20)["rate"].endswith("†")
    assert any(note.startswith("†") for note in result.table("asfr").footnotes)


def test_a_total_from_a_few_births_has_no_interval_or_test():
    childless = {name: [NAN] * 95 + cells[95:] for name, cells in COLUMNS.items() if name[0] == "b"}
    childless["b3_01"][:2] = [1390, 1391]
    result = ANALYSIS(with_group(range(100), **childless))
    found = row(result, "tfr_by_group", group="b")
    assert found["tfr"] > found["se"] > 0
    assert (found["low"], found["p"], result.value("tfr_groups_p")) == (None, None, None)
    assert "“b”" in notes(result)["few_births"]


@pytest.mark.parametrize("has_birth", [False, True])
def test_a_birth_in_very_few_woman_years_leaves_the_total_untested(has_birth):
    oldest = int(np.flatnonzero(AGES == 46)[0])
    births = {name: list(cells) for name, cells in COLUMNS.items() if name[:2] == "b3"}
    for cells in births.values():
        cells[oldest] = NAN
    births["b3_01"][oldest] = 1398 if has_birth else 1200
    members = {oldest, *np.flatnonzero(AGES < 45)[::2]}
    assert (row(ANALYSIS(with_group(members, **births)), "tfr_by_group", group="b")["p"] is None) == has_birth


def test_groups_are_named_only_when_they_differ():
    recent = np.array(COLUMNS["b3_01"]) > 1375
    members = set(np.flatnonzero(recent & (np.arange(600) % 5 > 0) | (np.arange(600) % 2 == 0)))
    assert "for “a” to " in ANALYSIS(with_group(members)).finding
    assert "for “" not in ANALYSIS(with_group(range(300))).finding


class TestAgesObserved:
    def test_coverage_is_the_area_in_the_lexis_diagram(self):
        """Women aged 20–49 cross a triangle of 3 × 3 / 2 in the 3 × 5 rectangle at 15–19, and miss one at 45–49."""
        assert coverage(np.arange(240, 600), 36) == pytest.approx([0.3, 1, 1, 1, 1, 1, 0.7], abs=0.01)
        assert coverage(EVERY_AGE, 240) == pytest.approx([1, 1, 1, 7 / 8, 5 / 8, 3 / 8, 1 / 8], abs=0.01)

    @pytest.mark.parametrize("months", [1, 12, 36, 60])
    def test_ordinary_samples_of_any_size_lack_nothing(self, months):
        random = np.random.default_rng(months)
        for size in (10, 30, 100, 300, 5000):
            for _ in range(20):
                ages = random.choice(EVERY_AGE, size, p=(shares := np.linspace(3, 1, 420)) / shares.sum())
                assert not unseen(ages, months).any()
        assert not unseen(EVERY_AGE.repeat(20) // 12 * 12, months).any()

    def test_a_gap_in_the_middle_is_found(self):
        ages = EVERY_AGE[(EVERY_AGE < 300) | (EVERY_AGE >= 360)]
        assert np.flatnonzero(unseen(ages, 36)).tolist() == [1, 2]

    @pytest.mark.parametrize(
        ("roles", "code", "words"),
        [
            ({"keep": "age>=20"}, "partial_ages", "15–19"),
            ({"keep": "age>=20", "window_months": 60}, "partial_ages", "15–19"),
            ({"keep": "age<47"}, "partial_ages", "45–49"),
            ({"window_months": 240}, "long_window", "older ages (35–39, 40–44 and 45–49)"),
        ],
    )
    def test_a_total_with_partly_observed_ages_is_marked_and_not_stated(self, roles, code, words):
        result = ANALYSIS(linked(SURVEY, **roles))
        assert words in notes(result)[code]
        assert "is not reliable" in result.finding
        assert f"{result.value('tfr'):.2f}" not in result.finding
        assert shown(result, "asfr", ages="Total fertility rate")["rate"].endswith("‡")

    def test_a_group_with_no_young_women_is_warned_of_only_if_it_had_births_at_those_ages(self):
        members = set(np.flatnonzero(AGES >= 20)[::2])
        assert "“b”" in notes(ANALYSIS(with_group(members)))["partial_ages"]
        born = np.array(COLUMNS["v011"])
        later = {name: np.where(cells - born < 240, NAN, cells) for name, cells in COLUMNS.items() if name[:2] == "b3"}
        assert "partial_ages" not in notes(ANALYSIS(with_group(members, **later)))


class TestComparing:
    @pytest.mark.parametrize("variance", ["linearised", "jackknife"])
    def test_two_filters_of_one_survey_give_the_test_of_two_groups(self, variance):
        options = {"variance": variance}
        grouped = ANALYSIS(linked(SURVEY, group="v025"), options)
        opened_again = linked(COLUMNS, keep="v025=1")
        compared = ANALYSIS(linked(SURVEY, keep="v025=2"), options, compared=[opened_again])
        for name, table in (("tfr", "tfr_by_group"), ("interval", "intervals_by_group")):
            wanted, found = row(grouped, table, group="v025 = 2"), row(compared, "comparison", name=name)
            assert (found["low"], found["p"]) == pytest.approx((wanted["difference_low"], wanted["p"]))
        assert row(compared, "comparison", name="calendar")["low"] is None
        assert compared.finding.count(" where ") == 2

    def test_one_survey_under_two_designs_is_not_tested(self):
        result = ANALYSIS(linked(SURVEY, keep="v025=2"), compared=[linked(SURVEY, cluster="none")])
        assert (row(result, "comparison", name="tfr")["p"], "interval" in result.finding) == (None, False)

    def test_separate_surveys_have_welchs_test(self):
        sides = linked(SURVEY), linked(made_up(480) | {"v005": [1] * 480})
        (one, one_se), (two, two_se) = ((each.value("tfr"), each.value("tfr_se")) for each in map(ANALYSIS, sides))
        peer = stats.ttest_ind_from_stats(one, one_se * 22**0.5, 22, two, two_se * 22**0.5, 22, equal_var=False)
        found = row(ANALYSIS(sides[0], compared=sides[1:]), "comparison", name="tfr")
        assert found["p"] == pytest.approx(peer.pvalue, rel=0.01)


def test_the_finding_and_the_total_row_say_whom_they_are_about():
    result = ANALYSIS(linked(SURVEY, keep="v025=2", group="v023"))
    assert result.finding.startswith("Among women where “v025” is 2, the total fertility rate is 4.98")
    for table in ("tfr_by_group", "intervals_by_group"):
        assert row(result, table, group="all")["group_name"] == "All women where “v025” is 2"


def test_a_groups_rate_takes_its_own_all_women_factor():
    plain = ANALYSIS(linked(SURVEY, group="v025"))
    result = ANALYSIS(linked(COLUMNS | {"awfactt": [200] * 600, "awfactu": [400] * 600}, group="v025"))
    for group, factor in (("all", 2), ("v025 = 2", 4)):
        found, unscaled = (row(each, "tfr_by_group", group=group)["tfr"] for each in (result, plain))
        assert found == pytest.approx(unscaled / factor)


def test_last_births_alone_are_not_given_as_a_result():
    result = ANALYSIS(linked(COLUMNS | {"v201": [3] * 600}, births="b3_01"))
    assert result.finding.startswith("Do not use these results")


def test_at_most_five_tables_and_five_figures_are_main():
    paper, migrants, *_ = ANALYSIS.examples
    for data in (linked(SURVEY, group="v025"), paper, migrants):
        result = ANALYSIS(data, compared=[migrants])
        for pieces in (result.tables, result.figures):
            assert sum(piece.place == "main" for piece in pieces) <= 5


def test_the_fitted_chances_limits_widen_for_few_clusters_and_never_claim_more_intervals():
    years, births = [1.25, 2.25, 3.25, 4.25], [200, 440, 300, 140]
    plain = fit(years, births).conception
    few = fit(years, births, support=Support(freedom=4)).conception
    assert (few.high - few.low) / (plain.high - plain.low) == pytest.approx(stats.t.ppf(0.975, 4) / 1.96, rel=0.01)
    assert fit(years, births, design_effect=0.5).conception.interval == pytest.approx(plain.interval)


def test_very_wide_bands_are_cut_off_and_the_caption_says_so():
    figure = ANALYSIS(linked(SURVEY, keep="block=1")).figure("asfr")
    band, line = figure.series
    assert max(band.high) == pytest.approx(2 * max(line.y))
    assert "cut off" in figure.caption
