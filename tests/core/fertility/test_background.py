"""The TFR by background variables. Groups are checked against R in test_survey.py, so here they are the reference."""

import numpy as np
import pytest

from core.fertility.analysis import ANALYSIS
from core.figure import Points
from core.problems import InputError
from core.project.project import Project
from core.project.state import new_project
from core.project.surveys import renaming_variable, without_variable
from core.result import RowHeading, display
from tests.core.histories.surveys import NAN, linked, made_up, notes, row

SIZE = 1200
WOMAN = np.arange(SIZE)
COLUMNS = made_up(SIZE)
COLUMNS |= {
    "v106": np.where(WOMAN % 50 == 0, NAN, WOMAN // 24 % 3),
    "zone": ["North" if cluster % 4 > 1 else "South" for cluster in COLUMNS["v021"]],  # which the births follow
    "caste": ["rare" if woman < 20 else "few" if woman < 60 else "usual" for woman in WOMAN],
    "coin": WOMAN // 48 % 2,
}
FACTORS = {"awfactt": [200] * SIZE, "awfactu": 100 + WOMAN % 7 * 50, "awfacte": 100 + WOMAN % 5 * 50}
FIGURES = ("tfr", "se", "low", "high", "women")


def figures(rows):
    return [[each[name] for name in FIGURES] for each in rows]


def block(result, name):
    return [each for each in result.table("tfr_by").records() if each["by"] == name]


def test_a_level_agrees_with_r():
    """By survey 4.1.1, as in test_survey.py."""
    level = row(ANALYSIS(linked(made_up(), by="v025")), "tfr_by", by="v025", level="2", sublevel="")
    assert (level["tfr"], level["se"]) == pytest.approx((4.975265562, 0.584136725))


@pytest.mark.parametrize("variance", ["linearised", "jackknife"])
@pytest.mark.parametrize("roles", [{}, {"keep": "coin = 1"}, {"all_women_factor": "awfactu"}])
def test_each_block_is_what_group_gives(variance, roles):
    names, columns = ["v025", "v106", "zone", "caste"], COLUMNS | FACTORS
    result = ANALYSIS(linked(columns, by=", ".join(names), **roles), {"variance": variance})
    for name in names:
        grouped = ANALYSIS(linked(columns, group=name, **roles), {"variance": variance})
        assert figures(block(result, name) + block(result, "all")) == figures(grouped.table("tfr_by_group").records())
        assert row(result, "tfr_by_tests", by=name)["p"] == grouped.value("tfr_groups_p")


@pytest.mark.parametrize("variance", ["linearised", "jackknife"])
def test_a_nested_level_is_a_group_under_a_filter(variance):
    result = ANALYSIS(linked(COLUMNS | FACTORS, by="v106*v025"), {"variance": variance})
    grouped = ANALYSIS(linked(COLUMNS | FACTORS, group="v025", keep="v106 = 1"), {"variance": variance})
    within = [each for each in block(result, "v106*v025") if each["level"] == "1"]
    assert [each["sublevel"] for each in within] == ["1", "2"]
    assert np.array(figures(within)) == pytest.approx(np.array(figures(grouped.table("tfr_by_group").records()[:2])))
    assert "all_women_factor" in notes(result)


def test_each_block_has_its_own_factor_and_one_that_has_none_is_named():
    factors = {"awfactt": [200] * SIZE, "awfactu": [300] * SIZE, "awfacte": [500] * SIZE}
    plain, result = (ANALYSIS(linked(COLUMNS | more, by="v025, v106, zone")) for more in ({}, factors))
    ratios = [block(plain, name)[0]["tfr"] / block(result, name)[0]["tfr"] for name in ("v025", "v106", "zone", "all")]
    assert ratios == pytest.approx([3, 5, 2, 2])
    assert "“awfactu” for “v025” and “awfacte” for “v106”" in notes(result)["factor_used"]
    warning = "The all-women factor “awfactt” was not made for “zone”, so the rates in that block are only approximate."
    assert notes(result)["all_women_factor"].startswith(f"{warning} DHS has")
    assert warning in result.table("tfr_by").footnotes
    filtered = ANALYSIS(linked(COLUMNS | factors, by="v106", keep="v025 = 1"))
    assert "“awfacte” was not made for “v106” among the women whom" in notes(filtered)["all_women_factor"]
    suited = ANALYSIS(linked(COLUMNS | factors, by="v025", all_women_factor="awfactu"))
    assert not {"all_women_factor", "factor_overruled"} & notes(suited).keys()


def test_the_table_comes_first_in_blocks_with_marks_and_footnotes():
    result = ANALYSIS(linked(COLUMNS, by="caste, v106", group="v025"))
    table = result.tables[0]
    assert (table.name, result.figures[0].name) == ("tfr_by", "tfr_by")
    assert table.row_headings == (RowHeading(0, "caste"), RowHeading(3, "v106"))
    shown = {label: display(rate) for label, rate, *_ in table.shown_rows()}
    assert list(shown) == ["few", "rare", "usual", "0", "1", "2", "All women"]
    assert (shown["few"][0], shown["rare"], shown["0"][-1]) == ("(", "*", "†")
    assert "Women with no value for “v106” are left out of that block only: 24." in table.footnotes
    assert "“rare”" in notes(result)["small_groups"]


def test_the_last_row_names_the_filter():
    last = ANALYSIS(linked(COLUMNS, by="zone", keep="coin = 1")).table("tfr_by").records()[-1]
    assert (last["by"], last["level"]) == ("all", "all")
    assert last["name"].startswith("All women where")


def test_the_figure_has_each_rate_beside_its_label_and_no_starred_one():
    result = ANALYSIS(linked(COLUMNS, by="caste, zone"))
    figure, rates = result.figure("tfr_by"), {x["name"]: x["tfr"] for x in result.table("tfr_by").records()}
    (points,) = (each for each in figure.series if isinstance(each, Points))
    drawn = {figure.y.names[int(y)]: x for x, y in zip(points.x, points.y, strict=True) if np.isfinite(x)}
    assert "rare" not in drawn
    assert {name: rates[name] for name in ("usual", "North", "South", "All women")}.items() <= drawn.items()


def test_a_long_table_is_drawn_in_parts_with_each_rate_in_its_place():
    many = {name: list(cells) * 8 for name, cells in COLUMNS.items()} | {"ward": np.arange(8 * SIZE) // 7 % 64}
    result = ANALYSIS(linked(many, by="ward"))
    rates = {each["name"]: each["tfr"] for each in result.table("tfr_by").records()}
    drawn = {}
    for figure in map(result.figure, ("tfr_by", "tfr_by_2")):
        points = figure.series[-1]
        drawn |= {figure.y.names[int(y)]: x for x, y in zip(points.x, points.y, strict=True)}
    assert drawn == rates


def test_the_finding_names_a_difference_only_if_a_test_finds_one():
    found = ANALYSIS(linked(COLUMNS, by="coin, zone")).finding
    assert "The clearest difference is by “zone”. The 2 groups differ in this rate" in found
    assert found.endswith("for “North”.")
    assert "No background variable shows a clear difference" in ANALYSIS(linked(COLUMNS, by="coin, v106")).finding
    assert "The 2 groups by “coin” do not clearly differ" in ANALYSIS(linked(COLUMNS, by="coin")).finding


def test_a_file_of_mothers_has_no_table_of_rates_in_view():
    mothers = ~np.isnan(COLUMNS["b3_01"])
    result = ANALYSIS(linked({name: np.array(cells)[mothers].tolist() for name, cells in COLUMNS.items()}, by="zone"))
    assert "tfr_by" not in [each.name for each in (*result.tables, *result.figures)]
    assert result.table("tfr_by").records()[0]["tfr"] is None


def test_a_woman_with_no_dates_is_in_no_block_and_in_no_count():
    undated = COLUMNS | {"v011": [NAN, *COLUMNS["v011"][1:]], "zone": ["Lost", *COLUMNS["zone"][1:]]}
    result = ANALYSIS(linked(undated, by="zone, v106"))
    assert [each["level"] for each in block(result, "zone")] == ["North", "South"]
    assert any(text.endswith("that block only: 23.") for text in result.table("tfr_by").footnotes)


def test_nested_variables_follow_a_new_name_and_a_deletion_is_marked():
    dataset = linked(COLUMNS, by="zone*v025, coin, zone*caste")
    project = Project.of(new_project()).with_survey(dataset.survey)
    project = project.with_tab("fertility", project["fertility"].adding(dataset))
    project = renaming_variable(project, project.surveys[0], "zone", "part")
    assert dict(project["fertility"].dataset.roles)["by"] == "part*v025, coin, part*caste"
    assert len(block(ANALYSIS(project["fertility"].dataset), "part*v025")) == 4
    with pytest.raises(InputError, match="v025"):
        ANALYSIS(without_variable(project, project.surveys[0], "v025")["fertility"].dataset)
