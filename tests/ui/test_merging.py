"""Which record is which, when files are merged through the window."""

from dataclasses import replace

import pytest

from core.entry.answers import answers_in
from core.entry.emptying import empty_form
from core.entry.form import with_new_variable
from core.project.file import load, save
from core.project.project import Project
from core.survey.editing import appended, with_cells
from core.survey.trail import corrected
from tests import flat_forms


def filled(form, *lines):
    return appended(form, [dict(zip(form.names, line.split(), strict=False)) for line in lines])


def rows(user, name="Households"):
    (survey,) = (each for each in user.window.session.project.surveys if each.name == name)
    return [" ".join(answers_in(survey, row).values()).strip() for row in range(survey.size)]


@pytest.fixture
def file(tmp_path):
    def saved(*surveys, name="theirs", **more):
        save(Project(surveys=surveys, **more), path := tmp_path / f"{name}.popdesk")
        return path

    return saved


@pytest.fixture
def shared(user, file):
    """The survey that is open, of which a team member has a copy."""
    survey = filled(flat_forms.households(), "1 2 5 1 2 0", "1 3 4 1 2 0")
    user.window.open(file(survey, name="ours"))
    user.activate(user.window)
    return survey


def merge(user, path, *answers, keys="Ctrl+M"):
    user.answering(lambda: user.press(keys), user.naming(path), *answers)


def pressing(user, said, *keys):
    """An answer that notes what the dialog says."""

    def answer(dialog):
        said.append(dialog.summary.text() if hasattr(dialog, "summary") else dialog.text())
        user.press(*keys, "Return")

    return answer


def turn_to(user, title):
    bar = user.tab.page_bar
    user.click(bar, bar.tabRect([bar.tabText(at) for at in range(bar.count())].index(title)).center())


def begin_correcting_the_size(user):
    user.press("Ctrl+G")
    user.type("1-3\n\n\n9")


def delete_the_last_row(user):
    turn_to(user, "Sheet")
    user.click_cell(1, 0, view=user.tab.sheet.grid)
    user.answering(lambda: user.press("Ctrl+-"), "Remove")
    assert rows(user) == ["1 2 5 1 2 0"]


def test_an_id_that_is_corrected_here_does_not_come_back_as_both(user, shared, file):
    user.press("Ctrl+G")
    user.type("1-3\n\n30")
    user.press("Ctrl+Return")
    merge(user, file(shared), pressing(user, said := []))
    assert rows(user) == ["1 2 5 1 2 0", "1 30 4 1 2 0"]
    assert (
        "0 new, 1 identical and 1 conflicting.\nRecords that have one ID here and another in their file: 1." in said[0]
    )


def test_their_corrected_id_brings_the_earlier_corrections(user, shared, file):
    theirs = corrected(shared, with_cells(shared, {(1, "size"): "6"}))
    theirs = corrected(theirs, with_cells(theirs, {(1, "serial"): "30"}))
    merge(user, file(theirs), pressing(user, [], "Right", "Right"))
    assert rows(user) == ["1 2 5 1 2 0", "1 30 6 1 2 0"]
    assert user.window.session.project.surveys[0].fieldwork.corrections[2:] == theirs.fieldwork.corrections


def test_the_dialog_refuses_to_give_two_records_one_id(user, shared, file):
    def answer(dialog):
        user.press("Right", "Return")
        assert dialog.isVisible()
        assert dialog.problem.text().startswith("Two records would have the ID 1-2.")
        user.press("Left", "Return")

    merge(user, file(with_cells(shared, {(1, "serial"): "2"})), answer)
    assert rows(user) == ["1 2 5 1 2 0", "1 3 4 1 2 0"]


def test_a_deleted_record_comes_back_only_with_a_tick(user, shared, file):
    def tick(dialog):
        bar = dialog.lists.tabBar()
        assert bar.tabText(1) == "Deleted here (1)"
        user.click(bar, bar.tabRect(1).center())
        user.click_cell(0, 0, view=dialog.lists.currentWidget())
        user.press("Space")
        user.click(dialog.go)

    delete_the_last_row(user)
    merge(user, file(shared), pressing(user, said := []))
    assert (len(rows(user)), "Deleted here, but still in their file: 1." in said[0]) == (1, True)
    merge(user, file(shared), tick)
    assert rows(user) == ["1 2 5 1 2 0", "1 3 4 1 2 0"]


def test_a_half_typed_correction_does_not_land_on_another_household(user, shared, file):
    begin_correcting_the_size(user)
    delete_the_last_row(user)
    merge(user, file(filled(empty_form(shared), "2 7 3 1 2 0")), "Merge")
    turn_to(user, "Entry")
    assert user.tab.page.heading.text() == "New questionnaire"
    user.press("Ctrl+Return")
    assert rows(user) == ["1 2 5 1 2 0", "2 7 3 1 2 0"]


def test_a_half_typed_correction_asks_before_it_replaces_what_a_merge_changed(user, shared, file):
    begin_correcting_the_size(user)
    theirs = with_cells(shared, {(1, "size"): "6", (1, "caste"): "2"})
    merge(user, file(theirs), pressing(user, [], "Right", "Right"))
    user.press("Ctrl+Return")
    assert "“size” was changed to “6” after you began." in user.tab.page.questionnaire.objection.text()
    user.press("F8", "Ctrl+Return")
    assert rows(user)[1] == "1 3 9 2 2 0"


@pytest.fixture
def histories(user, file):
    """Their copy of the open birth-history forms, with records in both."""
    births, women = flat_forms.births(), flat_forms.women()
    user.window.open(file(births, women, name="ours"))
    user.activate(user.window)
    return filled(births, "1 1 2019-03 1", "1 2 2021-05 1"), filled(women, "1 4 2024-01 1995-02 1")


def test_a_merge_takes_every_form_in_one_step_of_undo(user, histories, file):
    merge(user, file(*histories, filled(flat_forms.households(), "1 1 4")), "Merge", "Merge", "Add It")
    assert [len(rows(user, name)) for name in ("Births", "Women", "Households")] == [2, 1, 1]
    user.press("Ctrl+Z")
    assert [each.size for each in user.window.session.project.surveys] == [0, 0]


def test_cancelling_at_the_second_form_merges_neither(user, histories, file):
    merge(user, file(*histories), "Merge", "Cancel")
    assert [each.size for each in user.window.session.project.surveys] == [0, 0]


@pytest.mark.parametrize("keys", ["Ctrl+M", "Ctrl+Shift+D"])
def test_the_forms_that_are_left_and_a_half_typed_questionnaire_are_named(user, histories, file, keys):
    births, women = histories
    path = file(births, with_new_variable(women)[0], open_record={births.id: "[]"})
    merge(user, path, "Skip This Form", pressing(user, said := []), keys=keys)
    assert "“Births” was left out. Records in it: 2. You skipped it." in said[0]
    assert "“Women” was left out. Records in it: 1. The two forms differ." in said[0]
    assert "half-typed questionnaire in “Births”" in said[0]


def test_a_form_with_another_name_is_merged_only_on_the_users_word(user, shared, file):
    path = file(filled(replace(flat_forms.households(), name="Round 2"), "5 5 5 1 2 0"))
    merge(user, path, "Two Forms", "Add It")
    assert (len(rows(user)), len(rows(user, "Round 2"))) == (2, 1)
    user.press("Ctrl+Z")
    merge(user, path, "One Form", "Merge")
    assert len(rows(user)) == 3


def save_the_form_over(user, path, *answers):
    def naming(dialog):
        dialog.setOption(dialog.Option.DontConfirmOverwrite)  # Qt's own question never gets the focus off screen
        user.naming(path)(dialog)

    user.answering(lambda: user.menu("Data", "Save the Empty"), naming, *answers)


@pytest.mark.parametrize("kind", ["records", "half-typed", "damaged", "newer"])
def test_the_empty_form_replaces_no_file_that_may_hold_records(user, shared, file, kind):
    path = file(empty_form(shared), open_record={shared.id: "[]"}) if kind == "half-typed" else file(shared)
    if kind in ("damaged", "newer"):
        path.write_bytes(path.read_bytes()[:-30] if kind == "damaged" else b'{"format": "popdesk", "version": 99}')
    before = path.read_bytes()
    save_the_form_over(user, path, pressing(user, said := []))
    assert said[0].endswith("Give the form another name.")
    assert path.read_bytes() == before


def test_the_empty_form_replaces_an_older_empty_form(user, shared, file):
    path = file(flat_forms.women())
    save_the_form_over(user, path)
    assert [(each.id, each.size) for each in load(path).surveys] == [(shared.id, 0)]
