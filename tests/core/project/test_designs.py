"""A survey's one design, judged by the weighted mean that each data set then gives."""

import random
from dataclasses import replace

import numpy as np
import pytest

from core.entry.pairing import Pairing
from core.entry.reconciling import merged
from core.export.inputs import settings_table
from core.links.making import households
from core.problems import InputError
from core.project.designs import (
    as_opened,
    restoring,
    sharing_design,
    with_another_design,
    with_arrivals_settled,
    with_roles_chosen,
)
from core.project.file import load, save
from core.project.memory import Memory
from core.project.project import Project
from core.project.results import analyse
from core.project.state import TabState, linked_dataset
from core.project.surveys import leaving_out, renaming_variable, uses_of, without_variable
from core.registry import ANALYSES
from core.roles.deriving import dataset_from, derive
from core.roles.design import DESIGN
from core.roles.matching import roles_in_force
from core.survey.fieldwork import Question
from core.survey.survey import Origin, Survey
from core.survey.variable import Variable

ROWS = 120
RANDOM = np.random.default_rng(5)
COLUMNS = {
    "migrants": RANDOM.poisson(1, ROWS),
    "interval": RANDOM.integers(12, 60, ROWS),
    "w1": RANDOM.integers(1, 9, ROWS),
    "w2": RANDOM.integers(1, 9, ROWS),
    "village": np.arange(ROWS) // 6,
}
ROLES = {
    "migration": {"layout": "records", "column": "migrants"},
    "fertility": {"layout": "records", "column": "interval", "unit": "months"},
}


def survey_of(**names):
    return Survey("Round 1", tuple(Variable.of_numbers(names.get(name, name), x) for name, x in COLUMNS.items()))


def dataset_on(survey, tab, **roles):
    return replace(linked_dataset(ANALYSES[tab], survey), roles=tuple((ROLES[tab] | roles).items()))


def project_of(survey, **own):
    """As an older project holds it."""
    return Project.of({tab: TabState((dataset_on(survey, tab, **own.get(tab, {})),)) for tab in ROLES})


def choosing(project, tab, **roles):
    shown = roles_in_force(project[tab].dataset, ANALYSES[tab].data)
    return with_roles_chosen(project, tab, {name: text for name, text in (shown | roles).items() if text})


def adding(project, tab, dataset):
    return with_arrivals_settled(project, project.with_tab(tab, project[tab].adding(dataset)))


def weight_in(tab, dataset):
    """The column whose numbers the analysis is given as weights."""
    design = derive(dataset, ANALYSES[tab].data).records.design
    return next(name for name in ("w1", "w2") if (design.weights == COLUMNS[name]).all()) if design.weighted else None


def weights(project):
    return [weight_in(tab, each) for tab in ROLES for each in project[tab].datasets if each.survey]


def test_a_variable_that_is_renamed_as_a_known_weight_changes_no_number():
    survey = survey_of()
    tables = replace(linked_dataset(ANALYSES["tables"], survey), roles=(("column", "migrants"),))
    project = Project.of({"tables": TabState((tables,))})
    renamed = with_arrivals_settled(project, renaming_variable(project, project.surveys[0], "w1", "hhweight"))
    assert weight_in("tables", renamed["tables"].dataset) is None
    assert weight_in("tables", choosing(renamed, "tables", weight="hhweight")["tables"].dataset) == "w1"


def test_choosing_changing_and_clearing_reach_every_tab():
    project = choosing(project_of(survey_of()), "migration", weight="w1")
    assert weights(project) == ["w1", "w1"]
    project = choosing(choosing(project, "fertility", cluster="village"), "fertility", weight="w2")
    assert project.surveys[0].design == {"weight": "w2", "cluster": "village"}
    chapter = analyse(ANALYSES["migration"], project["migration"])
    assert chapter.result.value("mean") == pytest.approx(np.average(COLUMNS["migrants"], weights=COLUMNS["w2"]))
    assert ("Survey weight", "w2", "weight") in settings_table(chapter).rows
    assert weights(choosing(project, "migration", weight="none")) == [None, None]
    assert choosing(project, "migration", cluster="").surveys[0].design == {"weight": "w2"}
    assert not project.surveys[0].edited


@pytest.mark.parametrize("role", DESIGN, ids=lambda role: role.setting)
def test_every_role_of_the_design_is_shared(role):
    project = choosing(project_of(survey_of()), "fertility", **{role.setting: "village"})
    assert roles_in_force(project["migration"].dataset, ANALYSES["migration"].data)[role.setting] == "village"


def test_a_later_data_set_starts_with_the_design_whatever_it_brings():
    project = choosing(project_of(survey_of()), "migration", weight="w1")
    project = adding(project, "fertility", dataset_on(project.surveys[0], "fertility", weight="w2"))
    assert weights(project) == ["w1", "w1", "w1"]


def test_a_dhs_design_is_taken_in_a_project_and_only_offered_outside_one():
    survey = survey_of(w1="v005", village="v021")
    project = adding(Project(), "migration", dataset_on(survey, "migration"))
    assert project.surveys[0].design == {"weight": "v005", "cluster": "v021"}
    assert weights(project) == ["w1"]
    assert weight_in("migration", dataset_from(survey, ANALYSES["migration"].data, ROLES["migration"])) is None
    refused = adding(Project(), "migration", dataset_on(survey, "migration", weight="none"))
    assert weights(refused) == [None]
    assert not adding(Project(), "migration", dataset_on(survey_of(w1="weight"), "migration")).surveys[0].design


def test_a_tallied_table_neither_takes_the_design_nor_clears_it():
    survey = replace(survey_of(), origin=Origin(weight="w1"))
    project = choosing(adding(Project(), "migration", dataset_on(survey, "migration")), "migration", cluster="village")
    tallied = choosing(project, "migration", layout="frequencies", frequency="w1", cluster="")
    assert "weight" not in roles_in_force(tallied["migration"].dataset, ANALYSES["migration"].data)
    tallied = choosing(tallied, "migration", weight="w2")
    assert dict(tallied["migration"].dataset.roles)["weight"] == "w2"
    assert tallied.surveys[0].design == {"weight": "w1", "cluster": "village"}
    assert weights(choosing(tallied, "migration", layout="records", frequency="")) == ["w1"]


def test_the_design_follows_a_new_name_and_asks_about_a_deleted_one():
    project = choosing(project_of(survey_of(w2="W 1", w1="w_1")), "migration", weight="w_1")
    renamed = renaming_variable(project, project.surveys[0], "w_1", "factor")
    assert (renamed.surveys[0].design, weights(renamed)) == ({"weight": "factor"}, ["w1", "w1"])
    assert not any("weight" in dict(renamed[tab].dataset.roles) for tab in ROLES)
    assert uses_of(project, project.surveys[0], "w_1")[0] == "the sample design"
    deleted = without_variable(project, project.surveys[0], "w_1")
    with pytest.raises(InputError, match="There is no column “w_1"):
        weights(deleted)


def test_a_typed_number_in_the_design_is_not_taken_for_a_variable_of_that_name():
    project = choosing(project_of(survey_of()), "migration", fpc="500")
    renamed = renaming_variable(project, project.surveys[0], "w1", "500")
    before, after = (analyse(ANALYSES["migration"], each["migration"]).result for each in (project, renamed))
    assert after.value("mean_se") == before.value("mean_se")


def test_a_pin_keeps_its_design_and_brings_it_back():
    project = project_of(survey_of())
    for name in ("w1", "w2"):
        project = choosing(project.with_tab("migration", project["migration"].pinning(name)), "fertility", weight=name)
    pins = project["migration"].scenarios
    assert [weight_in("migration", pin.dataset) for pin in pins] == [None, "w1"]
    table = analyse(ANALYSES["migration"], project["migration"]).result.table("scenarios")
    assert ("Survey weight", "w2", "none", "w1") in table.rows
    assert [weights(restoring(project, "migration", pin)) for pin in pins] == [[None, None], ["w1", "w1"]]


def test_an_older_project_whose_data_sets_agree_gives_their_design_to_the_survey():
    project = as_opened(project_of(survey_of(), migration={"weight": "w1"}, fertility={"weight": "w1"}))
    assert (project.surveys[0].design, weights(project)) == ({"weight": "w1"}, ["w1", "w1"])
    assert not with_another_design(project, "migration")


@pytest.mark.parametrize("other", [{}, {"weight": "w2"}])
def test_an_older_project_whose_data_sets_differ_is_left_alone_until_a_design_is_chosen(other):
    old = project_of(survey_of(), migration={"weight": "w1"}, fertility=other)
    assert as_opened(old) == old
    assert [tab for tab, _ in with_another_design(old, "migration")] == ["fertility"]
    assert weights(choosing(old, "migration", group="village")) == weights(old)
    assert weights(adding(old, "migration", old["migration"].dataset)) == ["w1", *weights(old)]
    assert weights(sharing_design(old, "migration")) == ["w1", "w1"]
    assert weights(choosing(old, "migration", cluster="village")) == ["w1", "w1"]
    assert weights(sharing_design(old, "fertility")) == [other.get("weight")] * 2


def test_the_design_is_saved_merged_and_used_in_a_copy_with_no_surveys(tmp_path):
    project = choosing(project_of(survey_of()), "migration", weight="w1")
    save(project, path := tmp_path / "round.popdesk")
    assert weights(load(path)) == ["w1", "w1"]
    ours = project.surveys[0].with_variable(Variable.of_numbers("id", np.arange(ROWS)))
    ours = ours.with_fieldwork(questions={"id": Question(identifies=True)})
    assert merged(Pairing(ours, replace(ours, design={"weight": "w2"})), {}, "theirs").design == {"weight": "w1"}
    alone = leaving_out(project, project.surveys)[0]["migration"].dataset
    assert alone.table.rows == derive(project["migration"].dataset, ANALYSES["migration"].data).dataset.table.rows
    assert "do not allow for the sample design" in alone.notes[0].text


def test_households_take_the_rosters_design_and_ask_about_a_variable_that_they_lack():
    home = np.arange(ROWS) // 2
    columns = {"home": home, "migrants": home % 3, "w1": 1 + home % 4, "w2": COLUMNS["w2"], "village": home // 3}
    roster = Survey("Roster", tuple(Variable.of_numbers(*each) for each in columns.items()))

    def design_with(weight):
        made = households(replace(roster, design={"weight": weight, "cluster": "village"}), ["home"]).parent
        return derive(dataset_on(made, "migration"), ANALYSES["migration"].data).records.design

    assert design_with("w1").weights.tolist() == columns["w1"][::2].tolist()
    with pytest.raises(InputError, match="There is no column “w2”"):
        design_with("w2")


@pytest.mark.parametrize("seed", range(8))
def test_after_any_edits_all_tabs_have_the_last_choice_and_every_pin_has_its_own(seed):
    chance, project, weight, pinned = random.Random(seed), project_of(survey_of()), None, {tab: [] for tab in ROLES}
    for _ in range(12):
        before, was, tab = project, weights(project), chance.choice(list(ROLES))
        match chance.choice(["choose", "choose", "add", "pin", "restore"]):
            case "choose":
                weight = chance.choice(["w1", "w2", None])
                project = choosing(project, tab, weight=weight or "none")
            case "add":
                project = adding(project, tab, dataset_on(project.surveys[0], tab))
            case "restore" if pinned[tab]:
                at = chance.randrange(len(pinned[tab]))
                project, weight = restoring(project, tab, project[tab].scenarios[at]), pinned[tab][at]
            case _:
                project = project.with_tab(tab, project[tab].pinning("Pin"))
                pinned[tab].append(weight)
        assert set(weights(project)) == {weight}
        assert {tab: [weight_in(tab, pin.dataset) for pin in project[tab].scenarios] for tab in ROLES} == pinned
        assert weights(Memory.of(before, project).recalled(project)) == was
