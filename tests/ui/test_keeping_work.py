"""Keyed records outlast crashes, other people's saves and damaged files, or the user is told what will be lost."""

import shutil
import zipfile

import pytest

from core.project.backups import Backups
from core.project.file import load, save
from core.project.project import Project
from core.survey.editing import appended
from tests import flat_forms


def with_records(survey, village, count):
    lines = ([village, serial, 4, 1, 2, 0] for serial in range(1, count + 1))
    return appended(survey, [dict(zip(survey.names, map(str, line), strict=True)) for line in lines])


def size_in(path):
    return load(path).surveys[0].size


def size_in_window(user):
    return user.window.session.project.surveys[0].size


def key(user, *serials):
    user.press("Ctrl+T")
    for serial in serials:
        user.type(f"1\n{serial}\n4\n1\n2\n")


def reading(button, *texts):
    def answer(box):
        assert all(text in box.text() for text in texts), box.text()
        next(each for each in box.buttons() if each.text().replace("&", "").startswith(button)).click()

    return answer


def after_a_crash(user, new_user, data_folder):
    """Another window, with the drafts as they stood."""
    shutil.copytree(data_folder / "drafts", kept := data_folder / "kept", ignore=shutil.ignore_patterns("*.lock"))
    user.window.project._autosave.close()
    shutil.copytree(kept, data_folder / "drafts", dirs_exist_ok=True)
    return new_user()


@pytest.fixture
def path(tmp_path):
    save(Project(surveys=(with_records(flat_forms.households(), 9, 300),)), tmp_path / "team.popdesk")
    return tmp_path / "team.popdesk"


@pytest.fixture
def typist(user, path):
    user.window.open(path)
    return user


@pytest.fixture
def backups(data_folder):
    return Backups(data_folder / "earlier saves")


def colleague_saves(path, count):
    save(Project(surveys=(with_records(load(path).surveys[0], 7, count),)), path)


@pytest.mark.parametrize("before_the_draft", [True, False])
def test_a_colleagues_records_are_not_replaced_unasked_after_a_recovery(
    typist, new_user, data_folder, path, before_the_draft
):
    if before_the_draft:
        colleague_saves(path, 40)
    key(typist, 1)
    if not before_the_draft:
        colleague_saves(path, 40)
    user = after_a_crash(typist, new_user, data_folder)
    user.answering(lambda: user.menu("File", "Recover"), "Recover")
    mine = path.with_name("mine.popdesk")
    user.answering(lambda: user.press("Ctrl+S"), reading("Save As", "Keyed records: 40"), user.naming(mine))
    assert (size_in(path), size_in(mine), user.window.session.path) == (340, 301, mine)


def test_a_file_that_is_replaced_on_request_is_kept_among_the_earlier_saves(typist, path, backups):
    key(typist, 1)
    colleague_saves(path, 40)
    typist.answering(lambda: typist.press("Ctrl+S"), reading("Replace", "changed elsewhere", "Keyed records: 40"))
    assert [(each.project, size_in(each.path)) for each in backups.all()] == [("team", 301), ("team, replaced", 340)]


def overwriting(user, path):
    def answer(dialog):
        dialog.setOption(dialog.Option.DontConfirmOverwrite)  # Qt's own question says nothing of records
        user.naming(path)(dialog)

    return answer


def test_a_copy_without_its_surveys_does_not_replace_an_exact_copy_unasked(typist, path):
    safe = shutil.copy(path, path.with_name("safe.popdesk"))
    answers = "Leave Surveys Out", overwriting(typist, safe), reading("Cancel", "Keyed records: 300")
    typist.answering(lambda: typist.menu("File", "Save a Copy"), *answers)
    assert size_in(safe) == 300


def test_a_colleagues_verifications_count_as_work(typist, path):
    (survey,) = load(path).surveys
    marks = survey.marks.copy()
    marks["verified"][:7] = True
    save(Project(surveys=(survey.with_marks(marks),)), path)
    typist.answering(lambda: typist.press("Ctrl+S"), reading("Cancel", "Verifications: 7"))


def test_the_oldest_earlier_save_opens_though_saving_first_deletes_it(typist, backups):
    def oldest(dialog):
        dialog.list.setFocus()
        typist.press("End", "Return")

    for serial in range(1, 5):
        key(typist, serial)
        typist.press("Ctrl+S")
    key(typist, 5)
    typist.answering(lambda: typist.menu("File", "Earlier Saves"), oldest, "Save")
    assert (size_in_window(typist), backups.all()[-1].records) == (300, 301)


def test_an_earlier_save_is_never_the_windows_own_file(typist, backups):
    typist.press("Ctrl+S")
    typist.window.open(backups.all()[0].path)
    assert (size_in_window(typist), typist.window.session.path) == (300, None)


def test_undo_says_which_record_it_took_back(typist):
    key(typist, 1)
    typist.press("Ctrl+Z")
    assert typist.tab.page.status.text().startswith("Removed from the survey: 1-1.")


def test_a_correction_asks_before_a_skip_changes_another_answer(typist):
    key(typist)
    typist.type("1\n1\n4\n1\n1\n3\n")
    typist.press("Ctrl+G")
    typist.type("1-1\n\n\n\n\n2\n")
    (survey,) = typist.window.session.project.surveys
    assert "its answer “3” will become “0”" in typist.tab.page.sign.reason.text()
    typist.press("F8")
    assert [each["migrants"].text(300) for each in (survey, *typist.window.session.project.surveys)] == ["3", "0"]


def test_saving_another_project_over_keyed_records_says_how_many_there_are(user, path):
    question = reading("Cancel", "holds a project", "Keyed records: 300")
    user.answering(lambda: user.press("Ctrl+S"), overwriting(user, path), question)
    assert size_in(path) == 300


def test_identical_bytes_copied_over_the_project_change_nothing(typist, new_user, data_folder, path):
    key(typist, 1)
    path.write_bytes(path.read_bytes())
    user = after_a_crash(typist, new_user, data_folder)
    user.answering(lambda: user.menu("File", "Recover"), "Recover")
    user.press("Ctrl+S")
    assert size_in(path) == 301


@pytest.mark.parametrize("fate", ["deleted", "replaced", "damaged"])
def test_closing_asks_if_the_saved_file_is_no_longer_there(typist, path, fate):
    key(typist, 1)
    typist.press("Ctrl+S")
    {"deleted": path.unlink, "replaced": lambda: save(Project(), path), "damaged": lambda: path.write_text("")}[fate]()
    question, again = reading("Save", "only copy", "Keyed records: 301"), path.with_name("again.popdesk")
    typist.answering(lambda: typist.press("Ctrl+Q"), question, typist.naming(again))
    assert (size_in(again), typist.window.isVisible()) == (301, False)


def test_not_saving_says_what_will_be_lost(typist):
    key(typist, *range(1, 13))
    typist.type("1\n13\n")
    typist.answering(
        lambda: typist.press("Ctrl+N"), reading("Cancel", "Keyed records: 12", "Unfinished questionnaires: 1")
    )
    assert size_in_window(typist) == 312


def test_discarding_a_draft_says_what_will_be_lost(typist, new_user, data_folder):
    key(typist, 1, 2)
    user = after_a_crash(typist, new_user, data_folder)
    user.answering(lambda: user.menu("File", "Recover"), "Discard", reading("Keep", "Keyed records: 2"))
    user.answering(lambda: user.menu("File", "Recover"), "Discard", "Discard")
    assert not list(data_folder.glob("drafts/*.popdesk"))


def test_a_failing_autosave_is_shown_until_it_works_again(typist, data_folder):
    data_folder.mkdir(exist_ok=True)
    (data_folder / "drafts").write_text("in the way")
    key(typist, 1)
    warning = typist.window.warning
    typist.window._fading.timeout.emit()
    key(typist, 2)
    assert (warning.isVisible(), warning.text()[:23]) == (True, "Autosave is not working")
    (data_folder / "drafts").unlink()
    key(typist, 3)
    assert not warning.isVisible()


def test_a_file_that_has_lost_its_end_opens_whole_and_is_repaired_by_saving(user, path):
    path.write_bytes(path.read_bytes()[:-30])
    user.answering(lambda: user.window.open(path), reading("OK", "all of its data could be read"))
    assert (size_in_window(user), user.window.isWindowModified()) == (300, True)
    user.press("Ctrl+S")
    assert zipfile.is_zipfile(path)


def damage_a_variable(path):
    with zipfile.ZipFile(path) as archive:
        start = archive.getinfo("arrays/3").header_offset + 40
    path.write_bytes(path.read_bytes()[:start] + b"\xff\xff" + path.read_bytes()[start + 2 :])


def test_the_rest_of_a_damaged_file_opens_as_a_new_project(user, path):
    damage_a_variable(path)
    before = path.read_bytes()
    user.answering(lambda: user.window.open(path), reading("Open the Rest", "the answers to “size” are lost"))
    assert (size_in_window(user), user.window.session.path, path.read_bytes()) == (300, None, before)


def test_a_damaged_file_leads_to_its_last_save(typist, path):
    key(typist, 1)
    typist.press("Ctrl+S", "Ctrl+N")
    damage_a_variable(path)
    typist.answering(lambda: typist.window.open(path), reading("Earlier Saves", "is damaged"), "Open")
    (survey,) = typist.window.session.project.surveys
    assert (survey.size, survey["size"].text(300), typist.window.session.path) == (301, "4", None)


def test_earlier_saves_are_opened_and_deleted_from_the_file_menu(typist, backups):
    def oldest(dialog):
        assert str(backups.folder) in dialog.place.text()
        dialog.list.setFocus()
        typist.press("End", "Return")

    def delete_all(dialog):
        typist.click_button("Delete All", dialog)
        assert not dialog.list.topLevelItemCount()
        dialog.reject()

    for serial in (1, 2):
        key(typist, serial)
        typist.press("Ctrl+S")
    assert [each.records for each in backups.all()] == [302, 301, 300]
    typist.answering(lambda: typist.menu("File", "Earlier Saves"), oldest)
    assert size_in_window(typist) == 300
    typist.answering(lambda: typist.menu("File", "Earlier Saves"), delete_all, "Delete")
    assert not backups.all()


def test_a_project_with_no_keyed_records_leaves_no_copy(user, tmp_path, backups):
    user.answering(lambda: user.press("Ctrl+S"), user.naming(tmp_path / "a.popdesk"))
    assert not backups.folder.exists()
