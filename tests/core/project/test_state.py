from dataclasses import replace

import pytest

from core.export.inputs import data_tables
from core.project.results import analyse
from core.project.state import TabState, empty_dataset, new_project
from core.registry import ANALYSES


def test_names_stay_distinct_and_a_comparison_follows_a_rename():
    state = replace(new_project()["migration"], compared=("Kosi river",))
    assert state.adding(state.dataset).dataset.name == "Kosi river 2"
    assert state.with_dataset(replace(state.dataset, name="Nepal")).compared == ("Nepal 2",)


def test_deleting_the_last_data_set_leaves_a_blank_one():
    state = TabState(ANALYSES["campaign"].examples[:1]).without_dataset()
    assert (state.names, state.dataset.table.rows) == (["New data"], ())


def test_an_import_replaces_only_a_new_data_set_that_is_still_blank():
    state = new_project()["fertility"]  # its first example is blank too
    imported = replace(state.datasets[1], name="Survey")
    assert state.importing(imported).names == [*state.names, "Survey"]
    assert state.adding(empty_dataset(ANALYSES["fertility"])).importing(imported).names == [*state.names, "Survey"]


@pytest.mark.parametrize(
    ("name", "option", "text"),
    [("fertility", "age_end", "45"), ("campaign", "horizon", "6"), ("sterilization", "cohort", "50")],
)
def test_a_pinned_scenario_keeps_its_numbers_in_the_table_and_the_first_figure(name, option, text):
    analysis = ANALYSES[name]
    result = analyse(analysis, new_project()[name].pinning("Before").with_option(option, text)).result
    for column, alone in (("scenario_0", analysis(options={option: text})), ("scenario_1", analysis())):
        wanted = [alone.value(value.name) for value in alone.values if value.headline]
        assert [row[column] for row in result.table("scenarios").records()][: len(wanted)] == wanted
    pinned = [series.y for series in result.figures[0].series if series.label.startswith("Before")]
    assert pinned == [series.y for series in analysis().figures[0].series if series.headline] != []


def test_a_scenario_brings_back_data_that_has_been_edited_since():
    state = TabState(ANALYSES["campaign"].examples[:1]).pinning("Before")
    edited = state.with_table(state.dataset.table.without_rows({0}))
    restored = edited.restoring(state.scenarios[0])
    assert [dataset.table for dataset in restored.datasets] == [edited.dataset.table, state.dataset.table]
    assert restored.current == 1


def test_a_scenario_with_bad_inputs_is_noted_and_the_rest_still_shows():
    state = new_project()["campaign"].with_option("horizon", "x").pinning("Broken").with_option("horizon", None)
    assert "“Broken” is left out" in analyse(ANALYSES["campaign"], state).result.notes[0].text


def test_a_data_sets_own_option_and_comparison_stay_with_it():
    state = new_project()["migration"].with_option("seed", "4", of_data=True).comparing(["Nepal"])
    other = state.importing(replace(state.datasets[1], name="Mine"))
    assert (other.options_in_force, other.compared_datasets) == ({}, ())
    renamed = replace(other, current=other.names.index("Nepal"))
    back = replace(renamed.with_dataset(replace(renamed.dataset, name="Hills")), current=0)
    assert (back.options_in_force, [each.name for each in back.compared_datasets]) == ({"seed": "4"}, ["Hills"])


def test_filing_a_version_1_tab_keeps_its_numbers_and_spares_a_later_import():
    analysis = ANALYSES["campaign"]
    old = new_project()["campaign"].with_option("start_share", "5%").pinning("Low").with_option("start_share", "7%")
    state = old.filed(analysis)
    assert analyse(analysis, state).result.to_json() == analyse(analysis, old).result.to_json()
    assert state.importing(empty_dataset(analysis)).options_in_force == {}
    restored = state.restoring(state.scenarios[0])
    assert (restored.names, restored.options, restored.options_in_force["start_share"]) == (old.names, {}, "5%")


def test_an_example_says_that_it_is_edited_until_it_is_put_back_and_typed_data_never_does():
    state = new_project()["migration"]
    changed = state.with_table(state.dataset.table.with_cells({(0, "households"): "400"}))
    assert changed.dataset.remarks.startswith("Edited")
    assert changed.with_table(state.dataset.table).dataset.remarks == ""
    typed = state.adding(replace(empty_dataset(ANALYSES["migration"]), source="Field book"))
    assert typed.with_table(state.dataset.table).dataset.remarks == ""


def test_a_pin_from_other_data_is_not_drawn_where_it_would_squeeze_the_plot():
    state = new_project()["campaign"].pinning("Paper")
    table = state.dataset.table
    later = table.with_cells({(at, "year"): str(2000 + at) for at in range(len(table.rows))})
    result = analyse(ANALYSES["campaign"], state.importing(replace(state.dataset, name="Later", table=later))).result
    assert not [series for series in result.figures[0].series if series.label.startswith("Paper (")]
    assert "scenario_not_drawn" in [note.code for note in result.notes]
    near = analyse(ANALYSES["campaign"], state.adding(state.dataset)).result
    assert [series for series in near.figures[0].series if series.label.startswith("Paper (")]


def test_a_reports_data_table_says_that_it_was_edited_and_verified():
    state = new_project()["migration"]
    state = state.with_table(state.dataset.table.with_cells({(0, "households"): "400"}))
    chapter = analyse(ANALYSES["migration"], state.with_dataset(state.dataset.as_verified(16, 2)))
    (table,) = data_tables(chapter, as_typed=True)
    assert table.footnotes[-1].startswith("Edited")
    assert table.footnotes[-1].endswith("2 of 16 cells differed (12.5%).")
