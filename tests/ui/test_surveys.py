"""The Data tab, worked by keys and clicks."""

import numpy as np
import pytest
from PySide6.QtCore import QPoint, QUrl
from PySide6.QtWidgets import QApplication, QPushButton

from core.formulas.computing import with_computed
from core.project.file import load, save
from core.project.project import Project
from core.survey.survey import Origin, Survey
from core.survey.variable import Variable

HOUSEHOLDS = Survey(
    "Simulated",
    (
        Variable.of_texts("village", ["Rampur", "Sonpur", "Rampur", "rampr", "Sonpur", "Rampur"]),
        Variable.of_numbers("caste", [1, 2, 3, 1, 2, 3], value_labels={"1": "SC", "2": "ST", "3": "Other"}),
        Variable.of_numbers("migrants", [0, 2, 0, 99, np.nan, 1], label="How many are away?"),
    ),
    Origin(source="simulated.csv"),
)


@pytest.fixture
def path(tmp_path):
    save(Project(surveys=(HOUSEHOLDS,)), tmp_path / "a.popdesk")
    return tmp_path / "a.popdesk"


@pytest.fixture
def tab(user, path):
    user.window.open(path)
    return user.window.tab


def column(tab, name):
    variable = with_computed(tab.document.survey)[name]
    return [variable.text(row) for row in range(len(variable))]


def on_screen(view, at):
    return [view.model().index(row, at).data() for row in range(view.model().rowCount())]


def test_with_no_survey_it_says_what_to_do_and_its_keys_do_no_harm(user):
    user.press("Ctrl+5", "Ctrl+F", "F3", "F7", "Ctrl+B", "Ctrl+J", "Ctrl+L", "F6", "Ctrl+V")
    assert QApplication.focusWidget().text() == "Import a Survey…"
    assert not user.window.isWindowModified()


def test_a_cell_takes_a_code_or_a_label_and_the_survey_says_that_it_is_edited(user, tab):
    assert not tab.edited.isVisible()
    user.press("Right")
    user.type("other\n1\n")
    assert column(tab, "caste")[:2] == ["3", "1"]
    assert on_screen(tab.sheet.grid, 1)[:2] == ["Other", "SC"]
    assert (tab.edited.isVisible(), len(tab.document.survey.fieldwork.corrections)) == (True, 2)
    user.press("Ctrl+L")
    assert on_screen(tab.sheet.grid, 1)[:2] == ["3", "1"]
    user.press("Ctrl+1", "Ctrl+Z", "Ctrl+Z")
    assert (user.window.tab, column(tab, "caste")[:2], tab.edited.isVisible()) == (tab, ["1", "2"], False)
    assert not user.window.isWindowModified()


def test_a_wrong_entry_stays_open_with_its_reason_and_a_save_takes_the_open_cell(user, tab, path):
    user.press("End")
    user.type("4x\n")
    assert tab.sheet.problem.text().startswith("Row 1, column “migrants”: “4x” is not a number")
    user.press("Backspace", "Ctrl+S")
    assert (load(path).surveys[0]["migrants"].text(0), tab.sheet.problem.isVisible()) == ("4", False)
    user.type("x\n")
    user.press("Esc")
    assert (column(tab, "migrants")[0], tab.sheet.problem.isVisible()) == ("4", False)


def test_sorting_changes_only_the_view_and_an_edit_goes_to_the_right_row(user, tab):
    header = tab.sheet.grid.horizontalHeader()
    for _ in range(2):
        user.click(header.viewport(), QPoint(header.sectionViewportPosition(2) + 20, 5))
    assert on_screen(tab.sheet.grid, 2) == ["99", "2", "1", "0", "0", ""]
    assert not user.window.isWindowModified()
    user.type("3\n")
    user.answering(lambda: user.press("Ctrl+-"), "Remove")
    assert column(tab, "migrants") == ["0", "0", "3", "", "1"]
    user.press("Alt+Home")
    assert [tab.sheet.cells.headerData(row, header.orientation().Vertical) for row in range(3)] == ["1", "3", "4"]
    user.press("Ins")
    user.type("New\n")
    assert column(tab, "village")[-1] == "New"


def test_find_leads_to_cells_and_a_condition_shows_its_rows(user, tab):
    user.press("Ctrl+F")
    user.type("sonp\n")
    user.press("F3")
    assert tab.sheet.grid.currentIndex().row() == 4
    user.press("Ctrl+F")
    user.type("migrants > 0\n")
    assert (on_screen(tab.sheet.grid, 2), tab.sheet.narrowing.text()) == (["2", "99", "1"], "Showing 3 of 6 rows")
    user.press("Esc", "Down", "Esc")
    assert (tab.sheet.cells.rowCount(), tab.sheet.grid.currentIndex().row()) == (6, 3)


def test_a_result_can_lead_to_rows(user, tab):
    user.press("Ctrl+1")
    user.tab.rows_wanted.emit(HOUSEHOLDS.id, (1, 4), "caste")
    assert (on_screen(tab.sheet.grid, 0), tab.sheet.grid.currentIndex().column()) == (["Sonpur"] * 2, 1)
    assert tab.sheet.grid.hasFocus()


def test_copy_paste_and_clear(user, tab):
    user.press("Shift+Right", "Shift+Down", "Ctrl+C")
    assert QApplication.clipboard().text() == "Rampur\tSC\nSonpur\tST\n"
    user.click_cell(5, 0, view=tab.sheet.grid)
    user.press("Ctrl+V")
    assert "does not fit" in tab.sheet.problem.text()
    user.press("Up", "Ctrl+V")
    assert column(tab, "caste")[4:] == ["1", "2"]
    user.answering(lambda: user.press("Ctrl+A", "Ctrl+C", "Del"), "Change the Answers")
    assert QApplication.clipboard().text().startswith("village\tcaste\tmigrants\n")
    assert set(column(tab, "village")) == {""}
    user.press("Ctrl+V")
    assert column(tab, "migrants") == ["0", "2", "0", "99", "", "1"]


def test_codes_are_labelled_marked_as_missing_and_merged(user, tab):
    codes = tab.variables.codes
    user.press("F7", "Ctrl+F")
    user.type("away\n")
    user.press("F6", "F6")
    user.type("None\n")
    user.press("Down", "Down", "Space")
    assert (on_screen(codes.view, 1)[0], on_screen(codes.view, 3)) == ("None", ["50.0%", "25.0%", "25.0%", ""])
    assert (tab.variables.missing_field.text(), on_screen(tab.variables.view, 3)) == ("99", ["2"])
    user.press("Ctrl+F", "Backspace", "Return", "Up", "Up", "F6", "F6", "Shift+Down")
    user.answering(lambda: user.press("Ctrl+J"), lambda _: user.press("Return"))
    assert (on_screen(codes.view, 0), on_screen(codes.view, 2)) == (["Rampur", "Sonpur"], ["4", "2"])


def test_a_number_is_cut_into_bands(user, tab):
    def cut(dialog):
        user.type("1, 0\n")
        assert "rising order" in dialog.outcome.text()
        user.press("Backspace")
        user.type("2")
        assert dialog.outcome.text() == "Rows in each: Under 1 (2); 1 (1); 2+ (2)."
        user.press("Return")

    user.press("F7", "Down", "Down")
    user.answering(lambda: user.press("Ctrl+B"), cut)
    assert (tab.variables.variable.name, column(tab, "migrants_band")) == (
        "migrants_band",
        ["0", "2", "0", "2", "", "1"],
    )
    user.press("Shift+F7", "End", "Left")
    user.type("5\n")
    assert on_screen(tab.sheet.grid, 3) == ["2+", "2+", "Under 1", "2+", "", "1"]


def test_a_variable_is_renamed_and_deleted(user, tab):
    user.press("F7", "Down", "F2")
    user.type("village\n")
    assert "Another variable is called" in tab.variables.name_field.problem.text()
    user.type("_group\nSocial group\n")
    assert tab.document.survey["village_group"].label == "Social group"
    user.answering(lambda: user.press("Esc", "Del"), "Delete")
    assert tab.document.survey.names == ["village", "migrants"]
    for _ in range(2):
        user.answering(lambda: user.press("Del"), "Delete")
    user.press("Del", "Shift+F7", "Ins", "Ctrl+C", "Del", *["Ctrl+Z"] * 5)
    assert tab.document.survey.names == HOUSEHOLDS.names


def test_a_survey_is_renamed_and_deleted(user, tab):
    user.answering(lambda: user.press("Ctrl+Shift+R"), user.naming("Round <b>2"))
    assert tab.chooser.currentText() == "Round <b>2"
    user.answering(lambda: user.menu("Data", "Delete Survey"), "Delete")
    assert (tab.document.survey, tab.chooser.isVisible()) == (None, False)
    user.press("Ctrl+Z")
    assert (column(tab, "caste")[0], tab.sheet.grid.hasFocus()) == ("1", True)


def test_a_flush_puts_the_edit_and_the_open_record_in_the_draft_at_once(new_user, user, tab, data_folder):
    user.type("Kept\n")
    user.press("Ctrl+T")
    user.type("Hal")
    tab.document.flush()
    (lock,) = data_folder.glob("drafts/*.lock")
    for file in list(lock.parent.iterdir()):  # as a power cut leaves them
        file.with_name("left" + file.name[16:]).write_bytes(bytes(40) if file == lock else file.read_bytes())
    other = new_user()
    other.answering(lambda: other.menu("File", "Recover"), "Recover")
    assert column(other.tab, "village")[0] == "Kept"
    assert "Hal" in other.tab.document.open_record[HOUSEHOLDS.id]
    assert other.window.isWindowModified()


def test_a_survey_is_analysed_and_its_results_follow_edits_and_a_new_name(user, tab):
    user.menu("Data", "Analyse In", "Migration")
    user.press("Ctrl+5", "End", "Down", "Down", "Down")
    user.type("3\n")
    user.press("F7", "Down", "Down", "F2")
    user.type("away\n")
    user.press("Ctrl+1")
    assert (user.result.value("n"), dict(user.tab.document.state.dataset.roles)["column"]) == (5, "away")
    assert [row[1] for row in user.tab.chapter.datasets[0].table.rows] == ["2", "1", "1", "1"]
    user.press("Ctrl+5")
    user.answering(lambda: user.menu("Data", "Delete Variable"), "Keep")
    assert "away" in tab.document.survey.names


def test_a_copy_can_leave_the_surveys_out(user, tab, path):
    user.menu("Data", "Analyse In", "Migration")
    user.answering(lambda: user.menu("File", "Save a Copy"), "Leave", user.naming(copy := path.with_stem("b")))
    assert (load(copy).surveys, load(copy)["migration"].dataset.table.rows[0]) == ((), ("0", "2"))
    assert b"Rampur" not in copy.read_bytes()
    assert (user.window.session.path, user.window.isWindowModified()) == (path, True)


def test_a_survey_is_imported(user, tmp_path):
    (file := tmp_path / "list.csv").write_text("village,size,migrants\nA,5,0\nB,6,1\nA,4,0\n")
    user.press("Ctrl+5")

    def accept(dialog):
        user.wait_until(lambda: any(each.isDefault() and each.isEnabled() for each in dialog.findChildren(QPushButton)))
        user.click_button("Import", dialog)

    user.answering(lambda: user.press("Return"), user.naming(file), accept)
    assert on_screen(user.tab.sheet.grid, 1) == ["5", "6", "4"]
    assert user.tab.sheet.grid.hasFocus()


def test_help_opens_on_the_surveys(user, tab):
    user.press("F1")
    assert user.window.help.page.toPlainText().startswith("Surveys")
    user.window.help.page.anchorClicked.emit(QUrl("data.md"))
    assert user.window.help.topics.currentItem().text() == "Importing"
    user.activate(user.window)
    user.menu("Help", "Tutorial")
    assert user.window.help.topics.currentItem().text() == "Tutorial"
