import pytest
from PySide6.QtCore import QLocale, Qt
from PySide6.QtWidgets import QApplication

NEPAL = [["0", "623"], ["1", "126"], ["2", "42"], ["3", "13"], ["4", "4"], ["5", "2"], ["6", "1"]]
SHIFT = Qt.KeyboardModifier.ShiftModifier


def keys_for(rows, between="\n"):
    return "".join(between.join(row) + "\n" for row in rows)


def paste(user, text):
    QApplication.clipboard().setText(text)
    user.press("Ctrl+V")


@pytest.fixture
def decimal_comma():
    usual = QLocale()
    QLocale.setDefault(QLocale("de_DE"))
    yield
    QLocale.setDefault(usual)


@pytest.mark.parametrize("between", ["\n", "\t"])
def test_a_table_typed_from_paper_gives_the_papers_estimate(user, between):
    user.click_button("New")
    user.type(keys_for(NEPAL, between))
    assert user.rows == NEPAL
    assert user.tab.data.editor.grid.cells.rowCount() == len(NEPAL) + 1
    assert user.tab.data.editor.totals.texts == {"households": "811"}
    theta = next(
        row for row in user.result.table("parameters").records() if row["model"] == "model1" and row["name"] == "theta"
    )
    assert theta["estimate"] == pytest.approx(188 / 93)  # households with a migrant, over migrants beyond the first


def test_enter_goes_down_a_column_that_is_being_corrected(user):
    user.click_cell(0, 1)
    user.type("400\n150\n")
    assert user.rows[:3] == [["0", "400"], ["1", "150"], ["2", "57"]]


def test_results_and_totals_follow_a_cell_that_is_still_open_and_escape_takes_it_back(user):
    user.click_cell(0, 1)
    user.type("501")
    assert (user.result.value("n"), user.tab.data.editor.totals.texts["households"]) == (764, "764")
    user.press("Escape")
    assert user.result.value("n") == 664
    assert not user.window.isWindowModified()


def test_a_typo_is_marked_where_it_stands_kept_and_undone_in_one_step(user):
    user.click_cell(2, 1)
    user.type("5x7\n")
    user.settle()
    editor, results = user.tab.data.editor, user.tab.results
    assert user.rows[2] == ["2", "5x7"]
    assert list(editor.grid.cells.problems) == [(2, "households")]
    assert editor.reason.text().startswith("Row 3, Households: “5x7” is not a number. Enter a whole number")
    assert user.tab.chapter is None
    assert not any(each.isEnabled() for each in (results.summary.finding, results.figures.view, results.tables.view))
    user.press("Ctrl+Z")
    assert user.result.value("n") == 664
    assert not editor.reason.isVisible()
    user.press("Ctrl+Y")
    assert user.rows[2] == ["2", "5x7"]


def test_a_blank_is_marked_only_once_its_row_is_left(user):
    user.click_cell(8, 0)
    user.type("8\t")
    user.settle()
    assert user.tab.results.summary.status.text() == "Results will follow once row 9 is complete."
    assert not user.tab.data.editor.grid.cells.problems
    user.press("Up")
    assert list(user.tab.data.editor.grid.cells.problems) == [(8, "households")]


def test_a_block_is_cut_and_pasted_back(user):
    before = user.rows
    user.click_cell(1, 0)
    user.click_cell(2, 1, SHIFT)
    user.press("Ctrl+X")
    assert QApplication.clipboard().text() == "1\t147\n2\t57\n"
    assert user.rows[1:3] == [["", ""], ["", ""]]
    user.click_cell(1, 0)
    user.press("Ctrl+V")
    assert user.rows == before


def test_a_paste_grows_the_table_and_is_one_step(user):
    before = user.rows
    user.click_cell(8, 0)
    paste(user, "8\t2\r\n9\t1\r\n")
    assert user.rows == [*before, ["8", "2"], ["9", "1"]]
    user.press("Ctrl+Z")
    assert user.rows == before


def test_a_table_pasted_with_its_header_and_total_replaces_the_one_in_view_but_not_an_example(user):
    paste(user, "Migrants\tHouseholds\n0\t9\n1\t4\n2\t3\n3\t1\n")
    paste(user, "Households\tMigrants\n30\t0\n12\t1\n5\t2+\n48\tTotal\n")
    assert user.rows == [["0", "30"], ["1", "12"], ["2+", "5"]]
    assert user.tab.document.state.datasets[:-1] == user.tab.document.analysis.examples
    assert "total_mismatch" in [note.code for note in user.result.notes]


def test_a_block_too_wide_to_paste_is_explained_and_changes_nothing(user):
    user.click_cell(0, 1)
    paste(user, "1\t2\t3\n4\t5\t6\n")
    assert "do not fit here" in user.tab.data.editor.reason.text()
    assert not user.window.isWindowModified()


def test_decimal_commas_are_typed_pasted_and_copied(user, decimal_comma):
    user.press("Ctrl+4")
    user.click_cell(1, 1)
    user.type("1,250\n")
    user.click_cell(1, 2)
    paste(user, "0,435\n")
    assert user.result.value("eventual_p_upper") == pytest.approx(1.25 / (1.25 + 0.435))
    user.click_cell(0, 0)
    user.click_cell(1, 2, SHIFT)
    user.press("Ctrl+C")
    assert QApplication.clipboard().text() == "1\t0,1\t0,1\n2\t1,25\t0,435\n"


def test_rows_are_inserted_cleared_and_removed(user):
    user.click_cell(1, 0)
    user.press("Ins")
    assert user.rows[:3] == [["0", "401"], ["", ""], ["1", "147"]]
    user.click_cell(2, 0, SHIFT)
    user.press("Ctrl+-", "Delete")
    assert user.rows[:2] == [["0", "401"], ["", "57"]]


def test_changing_the_columns_loses_nothing(user):
    user.press("Ctrl+4")
    finding = user.result.finding
    user.choose(user.tab.data.layouts, "Births, deaths and woman-years")
    user.click_cell(1, 1)
    user.type("310\t42\t1800\n")
    assert user.result.value("eventual_p_upper") == pytest.approx(310 / 352)
    user.choose(user.tab.data.layouts, "Yearly rates")
    assert user.result.finding == finding


def test_tally_counts_shows_and_takes_back(user):
    user.press("Ctrl+T", "Ctrl+L")
    user.type("00120+12\n7\b")
    assert user.rows == [["0", "3"], ["1", "1"], ["2", "1"], ["12", "1"]]
    assert user.tab.data.tally_strip.keys.text() == "6 tallied:  0 0 1 2 0 12"
    user.press("Backspace", "Escape")
    assert user.rows[-1] == ["2", "1"]
    assert user.tab.data.editor.grid.hasFocus()


def test_tally_asks_for_a_group_and_counts_into_it(user):
    user.press("Ctrl+T")
    user.choose(user.tab.data.layouts, "Counts by group")
    user.click_button("Tally")
    user.type("East\n11")
    assert user.rows == [["East", "1", "2"]]


def test_verify_hides_the_first_entry_and_settles_each_difference(user):
    def second_entry(dialog):
        assert not user.tab.data.isVisible()
        assert not user.tab.results.isVisible()
        user.type(keys_for([["0", "623"], ["1", "126"], ["2", "24"], ["3", "18"]]))
        user.click_button("Compare", dialog)

    def settle(dialog):
        assert (dialog.left, dialog.go.isEnabled()) == (3, False)
        user.press("Right")
        user.click_cell(1, 2, view=dialog.lists.currentWidget())
        user.type("1x\n")
        assert (dialog.left, dialog.problem.isVisible()) == (1, True)
        user.type("\b3\n")
        user.wait_until(dialog.go.isEnabled)
        user.click_button("Done", dialog)

    user.press("Ctrl+T")
    user.type(keys_for([["0", "623"], ["1", "162"], ["2", "42"], ["3", "31"]]))
    user.answering(lambda: user.click_button("Verify"), second_entry, settle)
    assert user.rows == NEPAL[:4]
    assert user.window.announcement.text() == "Verified. Cells that differed: 3. Corrected: 2."
    assert user.tab.data.remarks.text() == "Verified by double entry: 3 of 8 cells differed (37.5%)."
    user.type("7\n")
    assert not user.tab.data.remarks.isVisible()
    user.press("Ctrl+Z", "Ctrl+Z")
    assert (user.rows[1], user.rows[3]) == (["1", "162"], ["3", "31"])


def test_back_from_the_differences_changes_nothing_and_keeps_the_second_entry(user):
    def second_entry(dialog):
        user.type("0\n623\n")
        user.click_button("Compare", dialog)
        user.activate(dialog)
        user.type("1\n162\n")
        user.click_button("Compare", dialog)

    def go_back(dialog):
        user.press("Right", "Right")
        user.click_button("Back", dialog)

    user.press("Ctrl+T")
    user.type(keys_for([["0", "623"], ["1", "162"]]))
    user.answering(lambda: user.click_button("Verify"), second_entry, go_back, "Done")
    assert user.rows == [["0", "623"], ["1", "162"]]
    assert user.window.announcement.text() == "Verified. Cells that differed: 0. Corrected: 0."


def test_a_second_entry_is_not_thrown_away_without_asking(user):
    def leave(dialog):
        user.type("0\n")
        user.press("Escape")

    user.answering(lambda: user.click_button("Verify"), leave, "Leave")
    assert user.tab.data.isVisible()
    assert not user.window.isWindowModified()


@pytest.mark.parametrize("command", [("Data", "Add Example", "Nepal"), ("Data", "New Data Set"), ("Data", "Delete")])
def test_an_open_cell_never_writes_into_the_data_set_that_follows(user, command):
    user.click_cell(2, 1)
    user.type("99")
    user.menu(*command)
    expected = user.tab.document.analysis.examples[2 if "Nepal" in command else 1].table.rows
    shown = user.rows
    assert shown == ([] if "New Data Set" in command else [list(row) for row in expected])
    user.tab.data.editor.grid.setFocus()
    user.type("5")
    user.press("Escape")
    assert user.rows == shown
    user.press("Ctrl+Z")
    assert user.rows[2] == ["2", "99"]


def test_undo_in_an_open_cell_lets_typing_start_afresh(user):
    user.click_cell(0, 1)
    user.type("4x")
    user.press("Ctrl+Z")
    user.type("410\n")
    assert user.rows[0] == ["0", "410"]


def test_columns_are_pasted_one_at_a_time_with_their_headings(user):
    user.press("Ctrl+T")
    paste(user, "Migrants\n0\n1\n2\n")
    user.click_cell(0, 1)
    paste(user, "Households\n9\n4\n4\n")
    assert user.rows == [["0", "9"], ["1", "4"], ["2", "4"]]


def test_a_pasted_list_is_tallied_only_into_a_blank_table(user):
    paste(user, "Migrants\n0\n0\n1\n")
    assert [row[1] for row in user.rows[:3]] == ["401", "147", "57"]
    user.press("Ctrl+T")
    paste(user, "Migrants\n0\n0\n1\n")
    assert user.rows == [["0", "2"], ["1", "1"]]


def test_a_block_that_fits_is_not_taken_for_a_table_that_runs_across(user):
    user.choose(user.tab.data.layouts, "Counts by group")
    user.click_cell(0, 0)
    paste(user, "0\t1\t2\n5\t3\t1\n")
    assert user.rows[:3] == [["0", "1", "2"], ["5", "3", "1"], ["", "2", "57"]]


def test_the_keys_for_rows_do_nothing_in_other_panes(user):
    user.press("F6", "Ins", "F6", "Ctrl+-")
    assert not user.window.isWindowModified()


def test_a_thousands_point_is_settled_at_once_in_cells_and_fields(user, decimal_comma):
    user.press("Ctrl+3")
    user.click_cell(0, 1)
    user.type("2.000")
    assert user.rows[0][1] == "2000"
    user.click_button("▸ More options")
    field = user.fill("start_population", "5.000")
    assert (field.text(), user.tab.document.state.options_in_force["start_population"]) == ("5.000", "5000")


def test_undoing_a_take_back_restores_the_entry(user):
    user.press("Ctrl+L")
    user.type("012\b")
    user.press("Ctrl+Z")
    assert user.tab.data.tally_strip.keys.text() == "3 tallied:  0 1 2"


def test_a_result_is_copied_with_the_systems_decimal_mark(user, decimal_comma):
    user.press("Ctrl+Shift+C")
    copied = QApplication.clipboard().mimeData()
    assert "Negative binomial\t-783,24\t1570,49\t" in copied.text()
    assert ">1570,49<" in copied.html()


def test_typing_goes_to_the_table_once_its_columns_are_chosen(user):
    user.press("Ctrl+4", "Ctrl+T")
    user.click(user.tab.data.layouts)
    user.wait_until(user.tab.data.layouts.view().hasFocus)
    user.press("Down", "Return")
    user.wait_until(user.tab.data.editor.grid.hasFocus)
    user.type("2\n310\n42\n1800\n")
    assert user.rows == [["2", "310", "42", "1800"]]


def test_a_weighted_table_is_given_the_width_that_it_needs(user):
    user.press("Ctrl+T")
    user.choose(user.tab.data.layouts, "Weighted counts by group")
    user.click_cell(0, 0)
    paste(user, "Northern district\t0\t1200\t412.170012\t1409.31250044\n")
    user.settle()
    assert user.tab.data.editor.grid.horizontalScrollBar().maximum() == 0


def test_a_second_entry_is_kept_in_the_project_and_taken_up_again(user):
    drafts = []

    def begin(dialog):
        user.type("0\n401\n")
        drafts.append(user.window.session.project)
        user.press("Escape")

    def resume(dialog):
        user.type(keys_for(user.rows[1:]))
        user.click_button("Compare", dialog)

    user.answering(lambda: user.click_button("Verify"), begin, "Leave")
    user.window.session.begin(drafts[0], None)
    assert "to finish" in user.tab.data.remarks.text()
    user.answering(lambda: user.click_button("Verify"), resume, "Done")
    assert user.tab.data.remarks.text().startswith("Verified by double entry: 0 of")


@pytest.mark.parametrize(("keys", "warned"), [("12\n", True), ("1\n2\n", False), ("+12\n", False), ("02\n", False)])
def test_tally_warns_of_two_digits_and_enter(user, keys, warned):
    user.press("Ctrl+T", "Ctrl+L")
    user.type(keys)
    assert ("If you meant" in user.tab.data.tally_strip.advice.text()) == warned


def test_going_from_grouped_to_plain_counts_adds_the_rows_up_and_keeps_the_groups(user):
    user.press("Ctrl+T")
    user.choose(user.tab.data.layouts, "Counts by group")
    user.click_cell(0, 0)
    paste(user, "a\t0\t9\na\t1\t4\na\t2+\t3\nb\t0\t5\nb\t2\t2\nb\t3\t1\n")
    user.choose(user.tab.data.layouts, "Counts")
    assert user.rows == [["0", "14"], ["1", "4"], ["2+", "6"]]
    assert len(user.tab.document.state.datasets[-2].table.rows) == 6


def test_the_cell_being_typed_stays_in_view_when_the_grid_loses_room(user):
    user.click_button("New")
    user.type("0\n623\n1\n126\n2\n42\n3\n13\n4\n4\n5\n2\n6\n1\n")
    user.window.resize(910, 500)
    user.settle()
    grid = user.tab.data.editor.grid
    assert grid.viewport().rect().contains(grid.visualRect(grid.currentIndex()).center())
