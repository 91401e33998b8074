"""Renaming and deleting, with formulas and links. The oracle is the values that each formula gave before."""

from dataclasses import replace

import pytest

from core.dataset import DataSet
from core.entry.form import with_question
from core.formulas.computing import Family, with_computed
from core.formulas.conditions import meeting
from core.links.making import households
from core.notation.table import Table
from core.problems import InputError
from core.project.project import Project
from core.project.results import analyse
from core.project.surveys import (
    leaving_out,
    renaming_link,
    renaming_variable,
    uses_of,
    uses_of_link,
    uses_of_survey,
    without_link,
    without_variable,
)
from core.registry import ANALYSES
from core.survey.definitions import Formula, Link
from core.survey.editing import with_cells
from core.survey.survey import Survey
from core.survey.variable import Variable


def made(name, formulas, **columns):
    variables = (
        Variable.of_texts(key, cells) if isinstance(cells[0], str) else Variable.of_numbers(key, cells)
        for key, cells in columns.items()
    )
    return Survey(name, tuple(variables), id=name, formulas=tuple(Formula(*each) for each in formulas.items()))


def family(homes=(), people=(), **roles):
    formulas = {"migrants": "count(members, adult and away = 1)", **dict(homes)}
    parent = made("Homes", formulas, hh=[1, 2, 3], size=[2, 3, 1], age=[70, 8, 9], place=["rural", "town", "rural"])
    child = made(
        "People",
        {"adult": "age >= 15", **dict(people)},
        hh=[1, 1, 2, 2, 2, 3],
        age=[40, 12, 30, 31, 50, 60],
        away=[1, 1, 1, 1, 0, 0],
        born=["rural", "town", "town", "town", "rural", "rural"],
    )
    child = replace(child, links=(Link("Homes", (("hh", "hh"),), "home", "members"),))
    project = Project().holding([parent, child])
    dataset = DataSet("Counted", "counts", Table(("migrants", "households")), survey=project.surveys[0])
    return project.with_tab("migration", project["migration"].adding(dataset).with_roles(roles.items()))


def values(project):
    """Of each formula, or None if it has an error."""
    found = [Family(survey).computed(survey, each) for survey in project.surveys for each in survey.formulas]
    return [None if each.error else list(map(each.variable.text, range(len(each.variable)))) for each in found]


def texts(project):
    return {each.name: each.text for survey in project.surveys for each in survey.formulas}


TRICKY = {
    "homes": {
        "large": "count(members, size > 2)",  # the parent's, with no link named
        "older": "count(members, members.age > home.age)",
        "lettered": "C > 8",
        "rustic": "count(members, born = place)",
        "twice": "2 * Migrants",
    },
    "people": {"moved": "born = home.place", "countryman": "born = rural", "crowded": "home.migrants > 1"},
}
EVERY_VARIABLE = [(each.id, name) for each in family(**TRICKY).surveys for name in with_computed(each).names]


@pytest.mark.parametrize("new", ["x", "size", "Migrants", "C", "place", "two words", "home.place", "count", "AGE"])
def test_no_new_name_changes_any_value(new):
    project = family(**TRICKY, keep="count(members, size > 1) > 0, C > 8")
    assert None not in values(project)
    for id, old in EVERY_VARIABLE:
        if new not in with_computed(survey := project.survey(id)).names:
            after = renaming_variable(project, survey, old, new)
            assert values(after) == values(project), (id, old)
            kept = meeting(dict(after["migration"].dataset.roles)["keep"], after.surveys[0])
            assert kept.tolist() == [True, False, False]


def test_a_rename_rewrites_only_what_it_must_in_formulas_rules_links_and_roles():
    project = family(column="migrants")
    project = project.with_survey(with_question(project.survey("People"), "away", must="adult, home.size > 1"))
    for id, old, new in [("People", "adult", "grown"), ("Homes", "size", "n"), ("Homes", "hh", "id")]:
        project = renaming_variable(project, project.survey(id), old, new)
    project = renaming_variable(project, project.survey("Homes"), "migrants", "gone")
    assert texts(project) == {"gone": "count(members, grown and away = 1)", "grown": "age >= 15"}
    assert project.survey("People").question("away").must == "grown, home.n > 1"
    assert project.survey("People").links[0].keys == (("hh", "id"),)
    assert dict(project["migration"].dataset.roles)["column"] == "gone"


@pytest.mark.parametrize(("id", "name"), EVERY_VARIABLE)
def test_after_a_deletion_each_formula_is_as_it_was_or_has_an_error(id, name):
    project = family(**TRICKY)
    before = dict(zip(texts(project), values(project), strict=True))
    uses = " ".join(uses_of(project, project.survey(id), name))
    after = without_variable(project, project.survey(id), name)
    for formula, now in zip(texts(after), values(after), strict=True):
        assert now == (None if f"“{formula}”" in uses else now and before[formula]), formula
    assert name not in with_computed(after.survey(id)).names


def test_a_deleted_variable_is_not_replaced_by_the_parents_even_in_a_formula_that_has_an_error():
    project = family(homes={"old": "count(members, age > 45 and away = 0)"})
    assert uses_of(project, project.survey("People"), "age") == [
        "the formula of “old” in “Homes”",
        "the formula of “adult”",
    ]
    for name in ("away", "age"):
        project = without_variable(project, project.survey("People"), name)
    assert texts(project)["old"] == "count(members, [age (deleted)] > 45 and away = 0)"


def test_a_role_does_not_fall_onto_a_variable_of_a_like_name():
    project = family(homes={"Size": "size + 1"}, column="size")
    with pytest.raises(InputError, match=r"no column “size \(deleted\)”"):
        analyse(ANALYSES["migration"], without_variable(project, project.surveys[0], "size")["migration"])


def test_deleting_an_identifier_names_its_link_and_removes_it():
    project = family()
    uses = uses_of(project, project.surveys[0], "hh")
    assert uses == ["the link of “People” to “Homes”", "the formula of “migrants”"]
    assert without_variable(project, project.surveys[0], "hh").survey("People").links == ()


def test_a_link_is_renamed_from_either_side():
    project = before = family(**TRICKY)
    for id, name in (("Homes", "all people"), ("People", "house")):
        project = renaming_link(project, project.survey(id), project.survey("People").links[0], name)
    assert values(project) == values(before)
    assert texts(project)["older"] == "count([all people], [all people].age > house.age)"


def test_a_name_for_a_link_that_would_change_a_formula_is_refused():
    project = family(homes={"capped": "min(size, 2)"})
    with pytest.raises(InputError, match=r"would change the meaning of “min\(size, 2\)”"):
        renaming_link(project, project.surveys[0], project.surveys[1].links[0], "size")


def test_without_its_link_a_formula_has_an_error_or_keeps_its_values():
    project = family(people={"moved": "born = home.place"}, keep="count(members) > 1")
    survey, (link,) = project.surveys[0], project.surveys[1].links
    uses = ["“Counted” in Migration", "the formula of “migrants”", "the formula of “moved” in “People”"]
    assert uses_of_link(project, survey, link) == uses
    assert values(without_link(project, survey, link)) == [None, values(project)[1], None]
    kept = without_link(project, survey, link, keep_values=True)
    assert (list(texts(kept)), kept.surveys[0]["migrants"].numbers.tolist()) == (["adult"], [1, 2, 0])


def test_households_keep_their_values_when_their_roster_is_deleted():
    roster = made("Roster", {}, hh=[1, 1, 2], weight=[5, 5, 7], age=[3, 4, 5])
    both = households(roster, ["hh"], "members")
    project = replace(Project().holding([both.child, both.parent]), open_record={"Roster": "a", both.parent.id: "b"})
    roster = project.surveys[0]
    assert uses_of_survey(project, roster) == ["the formula of “weight” in “Roster, households”"]
    after, _ = leaving_out(project, [roster])
    (homes,) = after.surveys
    assert (homes["weight"].numbers.tolist(), homes["weight"].formula, homes.formulas) == ([5, 7], "", ())
    assert (homes.related, after.open_record) == ((), {homes.id: "b"})
    assert values(leaving_out(project, [roster], keep_values=False)[0]) == [None]
    assert leaving_out(project, [project.surveys[1]])[0].surveys[0].links == ()


def test_a_project_never_stores_a_computed_variable():
    project = family()
    full = with_computed(project.surveys[1])
    assert project.with_survey(full).surveys[1].names == project.surveys[1].names
    assert project.with_survey(replace(full, formulas=())).surveys[1]["adult"].formula == ""


def test_an_edit_empties_the_tables_of_linked_surveys():
    project = family()
    state = project["migration"]
    project = project.with_tab("migration", state.with_table(Table(("migrants", "households"), (("0", "3"),))))
    after = project.with_survey(with_cells(project.survey("People"), {(0, "age"): "3"}))
    assert after["migration"].dataset.table.rows == ()
