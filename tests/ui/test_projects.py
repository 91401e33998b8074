import shutil
import weakref
from dataclasses import replace
from pathlib import Path
from unittest.mock import Mock

import pypdf
import pytest
from hypothesis import given
from hypothesis import strategies as st
from PySide6.QtGui import QSessionManager

from core.project.draft import Draft, DraftOrigin
from core.project.file import load, save
from core.project.project import Project
from core.project.state import empty_dataset, new_project
from core.registry import ANALYSES
from ui.project.session import Session


@pytest.fixture
def path(tmp_path):
    return tmp_path / "field work é.popdesk"


def reading(text, button="OK"):
    def answer(box):
        assert text in box.text()
        next(each for each in box.buttons() if each.text().replace("&", "") == button).click()

    return answer


def test_a_half_typed_cell_is_saved_and_opens_again_from_the_recent_files(user, path):
    user.press("Ctrl+3")
    user.type("19x")
    assert user.window.isWindowModified()
    user.answering(lambda: user.press("Ctrl+S"), user.naming(path))
    assert (user.window.windowTitle(), user.window.isWindowModified()) == ("field work é.popdesk[*] – Popdesk", False)
    user.press("Ctrl+N", "Ctrl+1")
    user.menu("File", "Open Recent", "1")
    assert user.rows[0][0] == "19x"


def test_closing_asks_first(user, path):
    user.type("9\n")
    user.answering(lambda: user.press("Ctrl+Q"), "Cancel")
    assert user.window.isVisible()
    user.answering(lambda: user.press("Ctrl+Q"), "Save", user.naming(path))
    assert not user.window.isVisible()
    assert load(path)["migration"].dataset.table.rows[0] == ("9", "401")


def test_a_damaged_file_gets_a_message_and_is_left_alone(user, path):
    path.write_text('{"format": "popd')
    user.answering(lambda: user.press("Ctrl+O"), user.naming(path), reading("damaged"))
    assert (path.read_text(encoding="utf-8"), user.window.session.path) == ('{"format": "popd', None)


def test_a_failed_save_keeps_the_work_and_the_window(user, tmp_path):
    (folder := tmp_path / "stick").mkdir()
    user.answering(lambda: user.press("Ctrl+S"), user.naming(folder / "a.popdesk"))
    folder.rename(tmp_path / "pulled out")
    user.type("9\n")
    user.answering(lambda: user.press("Ctrl+Q"), "Save", reading("Your work is still here"))
    assert (user.window.isVisible(), user.window.isWindowModified()) == (True, True)


def test_a_file_changed_elsewhere_is_not_replaced_without_asking(user, path):
    user.answering(lambda: user.press("Ctrl+S"), user.naming(path))
    elsewhere = {**new_project(), "fertility": new_project()["fertility"].with_option("loss", "0.1")}
    save(elsewhere, path)
    user.type("9\n")
    user.answering(lambda: user.press("Ctrl+S"), reading("changed elsewhere", "Cancel"))
    assert load(path) == elsewhere


def test_a_living_windows_draft_is_not_offered_and_goes_when_it_is_saved(new_user, data_folder, path):
    def drafts():
        return list(data_folder.glob("drafts/*.popdesk"))

    first = new_user()
    first.type("9")
    first.wait_until(lambda: len(drafts()) == 1)
    assert not new_user().window.project.offer_recovery()
    first.activate(first.window)
    first.answering(lambda: first.press("Ctrl+S"), first.naming(path))
    first.wait_until(lambda: not drafts())


def test_geometry_and_the_last_folder_are_remembered(new_user, path):
    first = new_user()
    first.answering(lambda: first.press("Ctrl+S"), first.naming(path))
    first.window.resize(790, 560)
    first.press("Ctrl+Q")
    second = new_user()

    def look(dialog):
        assert dialog.directory().absolutePath() == path.parent.as_posix()
        dialog.reject()

    second.answering(lambda: second.press("Ctrl+O"), look)
    second.window._restore_geometry()
    assert second.window.height() == 560


def test_a_report_of_the_project_computes_the_tabs_not_yet_seen(user, tmp_path):
    def choices(dialog):
        dialog.open_afterwards.setChecked(False)
        dialog.format.setCurrentText("PDF document")
        dialog.scope.setFocus()
        user.press("End", "Return")

    user.answering(lambda: user.press("Ctrl+R"), choices, user.naming(tmp_path / "all.pdf"))
    text = " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "all.pdf").pages).split())
    assert all(analysis().finding[:20] in text for analysis in ANALYSES.values())


def test_a_report_keeps_the_log_scale_and_says_which_tab_has_no_result(user, tmp_path):
    def choices(dialog):
        dialog.open_afterwards.setChecked(False)
        dialog.format.setCurrentText("PDF document")
        dialog.scope.setFocus()
        user.press("End", "Return")

    campaign = user.window.session.documents["campaign"]
    campaign.edit(campaign.state.with_option("horizon", "x"), "Horizon")
    user.tab.results.figures.log.click()
    user.answering(lambda: user.press("Ctrl+R"), choices, user.naming(tmp_path / "all.pdf"))
    text = " ".join(" ".join(page.extract_text() for page in pypdf.PdfReader(tmp_path / "all.pdf").pages).split())
    assert "Households, log scale" in text
    assert "The Campaign tab has no result" in text


def test_a_report_is_refused_while_a_cell_is_wrong(user):
    user.type("x\n")
    user.answering(lambda: user.press("Ctrl+R"), reading("Row 1, Migrants"))
    assert user.tab.chapter is None


def edit(data, document):
    state, table, analysis = document.state, document.table, document.analysis
    text, row = data.draw(st.text(max_size=6)), data.draw(st.integers(0, 10))

    def one_of(choices):
        return data.draw(st.sampled_from(list(choices)))

    edits = [
        lambda: state.with_table(table.with_cells({(row, one_of(document.layout.names)): text})),
        lambda: state.with_table(table.with_blank_row(row)),
        lambda: state.with_table(table.without_rows({row})),
        lambda: state.with_option(one_of(analysis.all_options), text),
        lambda: state.with_dataset(replace(state.dataset, name=text, source=text)),
        lambda: state.with_dataset(replace(state.dataset, layout=one_of(analysis.data.layouts).name)),
        lambda: state.with_dataset(replace(state.dataset, labels=((one_of(document.layout.names), text),))),
        lambda: state.adding(empty_dataset(analysis)),
        lambda: state.importing(one_of(analysis.examples)),
        state.without_dataset,
        lambda: replace(state, current=row % len(state.datasets), compared=(one_of(state.names),)),
        lambda: state.pinning(text),
        lambda: state.restoring(one_of(state.scenarios)) if state.scenarios else state,
    ]
    document.edit(one_of(edits)(), "Edit", one_of([None, "one spell", "another"]))


@given(st.data())
def test_any_edits_survive_saving_undo_to_the_start_and_redo_to_the_end(tmp_path_factory, data):
    session, path = Session(), tmp_path_factory.mktemp("edits") / "a.popdesk"
    for _ in range(data.draw(st.integers(1, 25))):
        edit(data, session.documents[data.draw(st.sampled_from(list(ANALYSES)))])
    end = session.project
    save(end, path)
    assert load(path) == end
    session.history.setIndex(0)
    assert session.project == new_project()
    session.history.setIndex(session.history.count())
    assert session.project == end


def test_recovery_returns_to_the_tab_that_was_last_edited(user, data_folder):
    project = {name: state.without_dataset() for name, state in new_project().items()}
    (data_folder / "drafts").mkdir(parents=True)
    Draft(data_folder / "drafts" / "left.popdesk").write(Project(project), DraftOrigin(None, "campaign"))
    user.answering(lambda: user.menu("File", "Recover"), "Later")
    user.answering(lambda: user.menu("File", "Recover"), "Recover")
    assert (user.window.session.project, user.tab.document.analysis.name) == (project, "campaign")


def test_the_keys_of_one_spell_keep_no_state_but_the_last():
    session, spell, states = Session(), object(), []
    document = session.documents["fertility"]
    for text in "12345":
        document.edit(document.state.with_option("age_end", text), "Typing", spell)
        states.append(weakref.ref(document.state))
    assert [state() is not None for state in states] == [False, False, False, False, True]
    assert session.history.count() == 1


@pytest.mark.parametrize(("answer", "told"), [("Cancel", "cancel"), ("Don't Save", "release")])
def test_logging_off_asks_to_save(user, answer, told):
    manager = Mock(spec=QSessionManager)
    user.type("9\n")
    user.answering(lambda: user.window.prepare_for_logout(manager), answer)
    assert (manager.method_calls[-1][0], user.window.isVisible()) == (told, told == "cancel")


def test_logging_off_with_no_question_allowed_leaves_a_draft(user, data_folder):
    user.type("9\n")
    user.window.prepare_for_logout(Mock(spec=QSessionManager, allowsInteraction=lambda: False))
    (draft,) = data_folder.glob("drafts/*.popdesk")
    assert Draft(draft).read()["migration"].dataset.table.rows[0][0] == "9"


@pytest.mark.parametrize("lock", [b"", bytes(64)])
def test_a_version_1_draft_is_offered_though_a_power_cut_left_its_lock_blank(user, data_folder, lock):
    (folder := data_folder / "drafts").mkdir(parents=True)
    shutil.copy(Path(__file__).parents[1] / "core/project/saved/version-1.popdesk", folder / "left.popdesk")
    (folder / "left.lock").write_bytes(lock)
    user.answering(lambda: user.menu("File", "Recover"), "Recover")
    assert user.rows[0] == ["east", "0", "40"]


def test_a_survey_that_a_kill_left_with_no_draft_is_not_kept(user, data_folder):
    (data_folder / "drafts").mkdir(parents=True)
    (data_folder / "drafts" / "left.0a1b.base").write_text("rows")
    assert not user.window.project.offer_recovery()
    assert not list(data_folder.glob("drafts/*"))
