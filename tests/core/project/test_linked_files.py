"""Saving, undo, rescue and copies of a project that has formulas and links."""

import json
import zipfile
from dataclasses import replace
from pathlib import Path

import pytest

from core.dataset import DataSet
from core.export.inventory import inventory
from core.formulas.computing import with_computed
from core.notation.table import Table
from core.problems import InputError
from core.project.file import load
from core.project.memory import Memory
from core.project.project import Project
from core.project.rescue import rescue
from core.project.surveys import leaving_out, rearranging
from core.survey.definitions import Formula
from core.survey.editing import with_cells

SAVED = Path(__file__).parent / "saved" / "version-3.popdesk"


def altered(path, change):
    with zipfile.ZipFile(SAVED) as saved, zipfile.ZipFile(path, "w") as new:
        document = json.loads(saved.read("project.json"))
        change(document["surveys"])
        for name in saved.namelist():
            new.writestr(name, json.dumps(document) if name.endswith(".json") else saved.read(name))
    return path


@pytest.mark.parametrize(
    ("change", "loss"),
    [
        (lambda surveys: surveys[0]["formulas"].append({"name": "migrants", "text": "1"}), "formula of “migrants”"),
        (lambda surveys: surveys[0]["formulas"].insert(0, 7), "a formula is lost"),
        (lambda surveys: surveys[0]["links"][0].update(keys=[]), "a link is lost"),
        (lambda surveys: surveys[0]["links"][0].update(parent=surveys[0]["id"]), "a link is lost"),
        (lambda surveys: surveys.pop(), "a link to a survey that is lost"),
        (lambda surveys: surveys[1]["variables"][1].update(formula="1"), "the answers to “km” are lost"),
    ],
)
def test_a_damaged_formula_or_link_is_refused_and_the_rest_is_rescued_with_a_warning(tmp_path, change, loss):
    path = altered(tmp_path / "a.popdesk", change)
    with pytest.raises(InputError, match="is damaged"):
        load(path)
    project, (said,) = rescue(path)
    homes = project.surveys[0]
    assert loss in said
    assert (homes.size, [each.name for each in homes.formulas]) == (300, ["far"])
    warned = [each for each in project.surveys if each is homes or each.related]
    assert all(loss in each.origin.notes[0].text for each in warned)


def test_undo_keeps_nothing_of_a_survey_whose_relative_was_edited_and_brings_its_values_back():
    before = load(SAVED)
    after = before.with_survey(with_cells(before.surveys[1], {(1, "km"): "1"}))
    memory = Memory.of(before, after)
    assert memory.surveys[0] is None
    far = [with_computed(each.surveys[0])["far"].counts[1] for each in (before, after, memory.recalled(after))]
    assert (far[1], far[2]) == (0, far[0]) != (0, 0)


def test_a_copy_without_surveys_has_the_table_that_the_link_gave_whichever_survey_goes_first():
    project = load(SAVED)
    capped = Formula("homes", "min(count(households), 3)")
    project = project.with_survey(replace(project.surveys[1], formulas=(capped,)))
    homes, villages = project.surveys
    roles = (("column", "homes"),)
    dataset = DataSet("Homes", "counts", Table(("migrants", "households")), survey=villages, roles=roles)
    project = project.with_tab("migration", project["migration"].adding(dataset))
    for order in ([homes, villages], [villages, homes]):
        copy, emptied = leaving_out(project, order)
        rows = copy["migration"].dataset.table.rows
        assert (copy.surveys, emptied) == ((), [])
        assert [row for row in rows if row[1] != "0"] == [("3", "2")]


def test_a_survey_that_joins_a_project_brings_its_parent():
    assert [each.name for each in Project().with_survey(load(SAVED).surveys[0]).surveys][1:] == ["Villages"]


def test_a_formula_that_names_a_column_by_its_letter_follows_a_move():
    project = load(SAVED)
    project = project.with_survey(replace(project.surveys[1], formulas=(Formula("far", "B > 10"),)))
    villages = project.surveys[1]
    after = rearranging(project, villages, replace(villages, variables=villages.variables[::-1]))
    assert after.surveys[1].formulas[0].text == "[km] > 10"


def test_a_reports_list_of_surveys_counts_computed_variables_and_names_the_link():
    table = inventory(load(SAVED), {}).lists()[1]
    assert [row[2:] for row in table.rows] == [(300, 7, 1), (2, 3, 1)]
    assert "is linked to a row of “Villages” by गाँव = name." in table.footnotes[0]
