"""Surveys in a project: their edits, undo's memory of them, and drafts. The oracle is a plain list of rows."""

import shutil
import tracemalloc
from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.dataset import DataSet
from core.notation.table import Table
from core.problems import InputError
from core.project.draft import Draft, DraftOrigin
from core.project.file import save, write
from core.project.memory import Memory
from core.project.project import Project
from core.project.results import analyse
from core.project.surveys import leaving_out, renaming_variable, uses_of, without_variable
from core.registry import ANALYSES
from core.survey.editing import appended, with_cells, without_rows
from core.survey.survey import Survey
from core.survey.trail import corrected
from core.survey.variable import Variable, natural_order

UNTITLED = DraftOrigin(None, "")
NUMBERS = st.sampled_from(["", "0", "1", "2.5", "-3"]) | st.integers(0, 400).map(str)
RECORDS = st.fixed_dictionaries({"n": NUMBERS, "t": st.sampled_from(["", "a", "B", "b", "9", "10", "गाँव"])})


def rows_of(survey):
    return [{each.name: each.text(row) for each in survey.variables} for row in range(survey.size)]


def large(rows=60_000, columns=10):
    random = np.random.default_rng(1)
    numbers = (Variable.of_numbers(f"v{at}", random.integers(0, 50, rows) * 2) for at in range(columns))
    return Survey("Large", (Variable.of_texts("id", map(str, range(rows))), *numbers))


def linked(survey, **roles):
    dataset = DataSet("Linked", "counts", Table(("migrants", "households")), survey=survey, roles=tuple(roles.items()))
    return Project().with_tab("migration", Project()["migration"].adding(dataset).pinning("Pinned"))


def edited(data, survey, rows):
    """One edit at random, made to both."""
    places = st.integers(0, max(len(rows) - 1, 0))
    match data.draw(st.sampled_from(["append", "cell", "delete"])) if rows else "append":
        case "append":
            records = data.draw(st.lists(RECORDS, min_size=1, max_size=4))
            return appended(survey, records), rows + records
        case "cell":
            at, record = data.draw(places), data.draw(RECORDS)
            cells = {(at, name): text for name, text in record.items()}
            return with_cells(survey, cells), [*rows[:at], record, *rows[at + 1 :]]
    gone = data.draw(st.sets(places, min_size=1))
    return without_rows(survey, list(gone)), [row for at, row in enumerate(rows) if at not in gone]


@given(st.data())
def test_edits_do_what_they_do_to_a_list_and_can_all_be_taken_back(tmp_path_factory, data):
    survey, rows, past = Survey("Form", (Variable.of_numbers("n", []), Variable.of_texts("t", []))), [], []
    project = linked(survey)
    for _ in range(8):
        before, numbers = rows, [survey.row_number(row) for row in range(survey.size)]
        log, (after, rows) = survey.fieldwork.corrections, edited(data, survey, rows)
        survey = corrected(survey, after)
        assert rows_of(survey) == rows
        assert list(survey["t"].levels) == sorted(set(survey["t"].levels), key=natural_order)
        past.append((Memory.of(project, project := project.with_survey(survey)), before, numbers, log))
    draft = Draft(tmp_path_factory.mktemp("drafts") / "a.popdesk")
    draft.write(project, UNTITLED)
    assert rows_of(draft.read()["migration"].dataset.survey) == rows
    for memory, rows, numbers, log in reversed(past):
        project = memory.recalled(project)
        (survey,) = project.surveys
        assert (rows_of(survey), [survey.row_number(row) for row in range(survey.size)]) == (rows, numbers)
        assert (project["migration"].dataset.survey, survey.fieldwork.corrections) == (survey, log)


def test_a_value_that_needs_wider_codes_keeps_the_others():
    survey = Survey("", (Variable.of_numbers("n", range(127)),))
    wider = appended(survey, [{"n": "-1"}, {"n": "500"}, {}])
    assert [row["n"] for row in rows_of(wider)] == [*map(str, range(127)), "-1", "500", ""]
    present = Project(surveys=(wider,))
    assert rows_of(Memory.of(Project(surveys=(survey,)), present).recalled(present).surveys[0]) == rows_of(survey)


def test_undo_keeps_far_less_than_a_column_for_each_edit():
    project, memories = linked(large()), []
    tracemalloc.start()
    for turn in range(12):
        survey = project.surveys[0]
        survey = [
            appended(survey, [{"id": f"0{turn}", "v0": "1"}]),
            with_cells(survey, {(turn, "v1"): str(2 * turn + 1)}),
            without_rows(survey, [turn, 30_000, 50_000]),
        ][turn % 3]
        memories.append(Memory.of(project, project := project.with_survey(survey)))
    held = tracemalloc.get_traced_memory()[0]
    memories.clear()
    freed = held - tracemalloc.get_traced_memory()[0]
    tracemalloc.stop()
    assert freed / 12 < 30_000


def test_data_sets_and_pins_follow_their_survey_and_lose_its_old_table():
    project = linked(survey := large(5, 1))
    project = project.with_users(survey.id, lambda _, each: replace(each, table=Table(("migrants",), (("0",),))))
    project = project.with_survey(new := with_cells(survey, {(0, "v0"): "7"}))
    assert [(each.survey, each.table.rows) for _, each in project.users(survey.id)] == [(new, ())] * 2
    assert project.with_tab("migration", linked(survey)["migration"]).surveys == (new,)
    assert [each.name for each in project.with_survey(large(5, 1)).surveys] == ["Large", "Large 2"]


def households():
    random = np.random.default_rng(2)
    columns = {"migrants": random.poisson(1, 80), "size": random.integers(1, 9, 80), "w": random.integers(1, 4, 80)}
    return Survey("Simulated", tuple(Variable.of_numbers(*each) for each in columns.items()))


def result_of(project):
    return analyse(ANALYSES["migration"], project["migration"]).result


def test_roles_and_conditions_follow_a_renamed_variable_even_if_it_was_only_recognised():
    project = before = linked(households(), weight="C", keep="migrants < size, size > 1")
    for old, new in (("migrants", "q1"), ("size", "migrants"), ("w", "q3")):
        project = renaming_variable(project, project.surveys[0], old, new)
    for _, dataset in project.users(project.surveys[0].id):
        assert {"column": "q1", "weight": "q3", "keep": "q1 < migrants, migrants > 1"}.items() <= dict(
            dataset.roles
        ).items()
    assert result_of(project).value("mean") == result_of(before).value("mean")


def test_a_role_that_loses_its_variable_asks_and_does_not_take_another():
    project = linked(survey := replace(households(), variables=households().variables[:2]))
    assert [uses_of(project, survey, name) for name in survey.names] == [["“Linked” in Migration"], []]
    with pytest.raises(InputError, match="no column “migrants”"):
        result_of(without_variable(project, survey, "migrants"))


def test_a_survey_that_is_left_out_leaves_its_table_and_a_warning_of_the_lost_design():
    project = linked(households(), weight="w")
    copy, emptied = leaving_out(project, project.surveys)
    assert (copy.surveys, emptied, copy["migration"].scenarios[0].dataset.survey) == ((), [], None)
    assert result_of(copy).value("mean") == pytest.approx(result_of(project).value("mean"))
    assert ("warning", "survey_left_out") in [(note.level, note.code) for note in result_of(copy).notes]
    broken = linked(households(), column="absent")
    assert leaving_out(broken, broken.surveys)[1] == ["Linked"]


def test_a_draft_writes_a_survey_once_and_then_only_its_changes(tmp_path):
    draft, project = Draft(tmp_path / "a.popdesk"), linked(survey := large())
    draft.write(project, UNTITLED)
    (base,) = draft.bases
    before = base.stat()
    survey = appended(without_rows(with_cells(survey, {(9, "v3"): "1"}), [0]), [{"id": "new"}])
    draft.write(replace(project.with_survey(survey), open_record={"id": "half"}), UNTITLED)
    assert (draft.bases, base.stat().st_mtime_ns) == ([base], before.st_mtime_ns)
    assert draft.path.stat().st_size < before.st_size / 20
    found = Draft(draft.path).read()
    assert (found.surveys[0]["v3"].text(8), found.surveys[0]["id"].text(-1)) == ("1", "new")
    assert found.open_record == {"id": "half"}
    draft.remove()
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("change", ["saved again", "same bytes copied over", "other bytes copied over", "deleted"])
def test_a_draft_outlives_whatever_happens_to_the_file_that_it_adds_to(tmp_path, change):
    saved = write(project := linked(survey := large()), path := tmp_path / "own.popdesk")
    draft, content = Draft(tmp_path / "a.popdesk"), path.read_bytes()
    draft.write(project.with_survey(with_cells(survey, {(0, "v0"): "1"})), DraftOrigin(path, "", saved.digest), saved)
    assert draft.bases[0].read_bytes() == content
    {
        "saved again": lambda: save(Project(), path),
        "same bytes copied over": lambda: path.write_bytes(content),
        "other bytes copied over": lambda: path.write_bytes(content[::-1]),
        "deleted": path.unlink,
    }[change]()
    assert Draft(draft.path).read().surveys[0]["v0"].text(0) == "1"
    assert Draft(draft.path).origin == (path, "", saved.digest)


def test_a_draft_can_be_read_after_its_folder_is_copied(tmp_path):
    (tmp_path / "old").mkdir()
    Draft(tmp_path / "old/a.popdesk").write(linked(large()), UNTITLED)
    shutil.copytree(tmp_path / "old", tmp_path / "new", copy_function=shutil.copyfile)
    assert Draft(tmp_path / "new/a.popdesk").read().surveys[0].size == 60_000


def test_a_draft_is_never_applied_to_a_base_that_has_been_overwritten(tmp_path):
    draft, project = Draft(tmp_path / "a.popdesk"), linked(large())
    draft.write(project, UNTITLED)
    draft.bases[0].write_bytes(b"other")
    with pytest.raises(InputError, match="overwritten"):
        draft.read()
    draft.write(project, UNTITLED)
    assert draft.read().surveys[0].size == 60_000
