"""What holds of every analysis's claims. benchmarks/groups.py has the long simulations."""

from dataclasses import replace

import pytest

from benchmarks import groups
from core.export.inputs import data_tables
from core.presenting.published import PUBLISHED
from core.project.results import analyse
from core.project.state import TabState
from core.registry import ANALYSES
from core.tables.reader import read

FILTERS = {"migration": "size > 3"} | dict.fromkeys(("fertility", "sterilization", "tables"), "residence = 1")


def filtered(name):
    analysis = ANALYSES[name]
    if name == "campaign":
        text = "country,year,share\nA,2000,20%\nA,2005,25%\nA,2010,31%\nB,2000,50%\n"
        return read(text, analysis.data, {"keep": "country = A"})
    (example,) = (make() for make in analysis.survey_examples.values())
    return replace(example, roles=(*example.roles, ("keep", FILTERS[name])))


@pytest.mark.parametrize("name", ANALYSES)
def test_a_filter_is_in_the_first_sentence_and_in_every_caption(name):
    result = ANALYSES[name](filtered(name))
    assert " where “" in result.finding.split(". ")[0]
    captions = [each.caption for each in (*result.tables, *result.figures) if each.name != PUBLISHED]
    assert [caption for caption in captions if "where “" not in caption] == []


@pytest.mark.parametrize("name", ANALYSES)
def test_at_most_five_tables_and_five_figures_are_main(name):
    for result in (ANALYSES[name](), ANALYSES[name](filtered(name))):
        counts = [sum(each.place == "main" for each in pieces) for pieces in (result.tables, result.figures)]
        assert 1 <= min(counts) <= max(counts) <= 5


@pytest.mark.parametrize("trial", [groups.migration, groups.fertility, groups.sterilization, groups.tables])
def test_groups_of_three_clusters_are_covered_and_seldom_said_to_differ(trial):
    assert [figure for figure in groups.rates(trial, clusters=3, rounds=50) if not figure.met] == []


def with_roles(name, **roles):
    (example,) = (make() for make in ANALYSES[name].survey_examples.values())
    return replace(example, roles=tuple((dict(example.roles) | roles).items()))


def warnings(result):
    return {note.code: note.text for note in result.notes if note.level == "warning"}


def test_a_pinned_scenario_keeps_its_warnings_and_its_filter():
    state = TabState((with_roles("fertility", weight="cluster", keep="residence = 1"),)).pinning("Wrong weight")
    alone = ANALYSES["fertility"](state.dataset)
    same_rows = analyse(ANALYSES["fertility"], state.with_dataset(filtered("fertility"))).result
    only_pinned = set(warnings(alone).values()) - {note.text for note in same_rows.notes}
    assert only_pinned
    assert {f"Scenario “Wrong weight”: {text}" for text in only_pinned} <= {note.text for note in same_rows.notes}
    assert "“Wrong weight”" in same_rows.table("scenarios").footnotes[0]
    assert "Only rows where “" in same_rows.table("scenarios").caption
    other_rows = analyse(ANALYSES["fertility"], state.with_dataset(with_roles("fertility"))).result
    assert ("Only rows where", "(all rows)") in [row[:2] for row in other_rows.table("scenarios").rows]


def test_a_reports_data_gives_no_starred_rate_away_and_names_the_filter():
    starred = analyse(ANALYSES["sterilization"], TabState((with_roles("sterilization", keep="cluster <= 4"),)))
    assert data_tables(starred, as_typed=True) == []
    (table,) = data_tables(analyse(ANALYSES["migration"], TabState((filtered("migration"),))), as_typed=True)
    assert "Only rows where “" in table.caption


def test_a_weight_that_drops_rows_or_has_another_role_is_warned_of():
    result = ANALYSES["migration"](with_roles("migration", weight="migrants"), {"models": "poisson"})
    assert {"zero_weights", "weight_has_two_roles"} <= warnings(result).keys()


def test_one_cluster_has_no_standard_error():
    assert ANALYSES["fertility"](with_roles("fertility", keep="cluster = 3", group="none")).value("tfr_se") is None


def test_a_filter_that_keeps_too_few_households_has_no_number_quoted():
    text = "migrants,village\n" + "0,A\n2,A\n1,A\n" * 3 + "0,B\n1,B\n" * 20
    result = ANALYSES["migration"](
        read(text, ANALYSES["migration"].data, {"column": "migrants", "keep": "village = A"})
    )
    assert result.finding.startswith("There are only 9 households where “village” is “A”.")
    assert "%" not in result.finding
