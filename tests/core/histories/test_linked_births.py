"""Births that are linked to women must give what the same births give in numbered columns."""

from dataclasses import replace

import numpy as np
import pytest

from core.formulas.editing import with_new_formula
from core.histories import example
from core.links.identifiers import known_keys
from core.links.making import linked
from core.problems import InputError
from core.project.linking import with_linked
from core.project.project import Project
from core.project.surveys import renaming_link, renaming_variable, uses_of, uses_of_survey, without_variable
from core.registry import ANALYSES
from core.roles.deriving import dataset_from
from core.survey.definitions import Formula
from core.survey.survey import Survey
from core.survey.variable import Variable

STEMS = ("birth", "alive", "age_at_death")
WIDE = example.survey()


def files(names=STEMS):
    """The example's women, and their births in no order."""
    tables = [np.stack([each.numbers for each in WIDE.variables if each.name.startswith(stem)]).T for stem in STEMS]
    mothers, orders = np.random.default_rng(1).permutation(np.argwhere(np.isfinite(tables[0]))).T
    own = [each for each in WIDE.variables if not each.name.startswith(STEMS) and each.name != "woman"]
    columns = (Variable.of_numbers(name, table[mothers, orders]) for name, table in zip(names, tables, strict=True))
    women = Survey("women", (Variable.of_numbers("woman", np.arange(WIDE.size)), *own))
    return women, Survey("bh", (Variable.of_numbers("woman", mothers), *columns))


def result(name, women, births=None, /, **settings):
    survey = linked(women, births, known_keys(women, births), "children").parent if births else women
    return ANALYSES[name](dataset_from(survey, ANALYSES[name].data, {"weight": "weight", **settings}))


def numbers(result):
    return pytest.approx(result.to_json()["values"])


def changed(survey, name, row, value):
    values = survey[name].numbers
    values[row] = value
    return survey.with_variable(Variable.of_numbers(name, values))


@pytest.mark.parametrize("analysis", ["fertility", "sterilization"])
@pytest.mark.parametrize("names", [STEMS, ("B3", "B5", "B7"), ("BH4C", "BH5", "BH9C")])
def test_known_names_need_no_choice(analysis, names):
    assert result(analysis, *files(names)).to_json()["values"] == numbers(result(analysis, WIDE))


def test_other_names_and_computed_variables_are_chosen():
    women, births = files(("when", "lives", "died"))
    with pytest.raises(InputError, match=r"write children\.NAME"):
        result("sterilization", women, births)
    with pytest.raises(InputError, match=r"There is no variable “children.wen”.*“children.when”"):
        result("sterilization", women, births, births="children.wen")
    births = with_new_formula(births, Formula("month", "when + 0"))
    roles = {"births": "children.month", "alive": "children.lives", "age_at_death": "children.died"}
    assert result("sterilization", women, births, **roles).to_json()["values"] == numbers(result("sterilization", WIDE))
    with pytest.raises(InputError, match="The formula of “month” has an error"):
        result("sterilization", women, replace(births, formulas=(Formula("month", "wen"),)), **roles)


def test_a_wrong_cell_is_named_in_the_births_survey():
    women, births = files()
    with pytest.raises(InputError, match="Row 8, column “age_at_death” of “bh”"):
        result("sterilization", women, changed(births, "age_at_death", 7, -4))


def test_no_birth_is_lost_without_a_warning_and_a_doubtful_woman_is_not_childless():
    women, births = files()
    births = changed(changed(births, "birth", 4, np.nan), "woman", 5, 99999)
    found = result("fertility", changed(women, "woman", 0, np.nan), births)
    notes = {note.code: note.text for note in found.notes}
    assert notes["undated_rows"].endswith("1 (row 5).")
    assert {"unmatched", "doubtful_id"} <= notes.keys()
    assert notes["excluded"] == "Left out as missing: 1 of 4,000."


def test_a_role_follows_its_linked_variable_and_is_named_before_a_deletion():
    def fertility(project):
        return ANALYSES["fertility"](project["fertility"].dataset)

    women, births = files()
    project = with_linked(Project(), linked(women, births, known_keys(women, births), "children").parent)
    dataset = dataset_from(project.survey(women.id), ANALYSES["fertility"].data, {})
    project = project.with_tab("fertility", project["fertility"].adding(replace(dataset, roles=())))
    before = numbers(fertility(project))

    project = renaming_variable(project, project.survey(births.id), "birth", "when")
    (link,) = project.survey(births.id).links
    project = renaming_link(project, project.survey(women.id), link, "kids")
    assert fertility(project).to_json()["values"] == before

    births, used = project.survey(births.id), [f"“{dataset.name}” in Fertility"]
    assert uses_of(project, births, "when") == uses_of_survey(project, births) == used
    with pytest.raises(InputError, match=r"no variable “kids.when”"):
        fertility(without_variable(project, births, "when"))
