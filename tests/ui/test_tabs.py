import threading
from collections import Counter

import pytest
from PySide6.QtCore import QPoint, Qt
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QAbstractButton, QApplication, QLabel, QWidget

from core.registry import ANALYSES
from core.result import display
from ui.tab import tab as tab_module

each_tab = pytest.mark.parametrize("name", ANALYSES)


def turn_to(user, name):
    titles = [user.window.tab_bar.tabText(at) for at in range(user.window.tab_bar.count())]
    user.press(f"Ctrl+{titles.index(ANALYSES[name].title) + 1}")
    user.settle()


@each_tab
def test_a_tab_opens_computed_and_every_table_fits_a_small_screen(user, name):
    turn_to(user, name)
    result, pane = ANALYSES[name](), user.tab.results.tables
    assert user.tab.results.summary.finding.text() == result.finding
    assert (user.window.width(), user.window.height()) == (1366, 700)
    for table in result.tables:
        user.click_title(pane, table.title)
        QApplication.processEvents()
        last = [
            pane.view.item(pane.view.rowCount() - 2, at).text().rstrip("\u2008\u2060")
            for at in range(len(table.shown_headings))
        ]
        assert last == [display(cell) for cell in table.shown_rows()[-1]]
        assert pane.view.horizontalScrollBar().maximum() == 0, table.title
    for figure in result.figures:
        user.click_title(user.tab.results.figures, figure.title)
        assert user.tab.results.figures.view.accessibleName() == f"Figure: {figure.title}"
    user.click_title(pane, "Method")
    assert "Data" in pane.method.toPlainText()


@each_tab
def test_the_window_can_be_as_small_as_a_laptop_at_150_percent(user, name):
    turn_to(user, name)
    least = user.window.minimumSizeHint()
    assert least.width() <= 1366 / 1.5
    assert least.height() <= 768 / 1.5 - 40


@each_tab
def test_every_control_is_named_and_reached_by_the_tab_key(user, name):
    turn_to(user, name)
    if ANALYSES[name].more_options:
        user.click_button("▸ More options")
    controls = {
        widget
        for widget in user.window.centralWidget().findChildren(QWidget)
        if widget.isVisible() and widget.isEnabled() and widget.focusPolicy() & Qt.FocusPolicy.TabFocus
        if widget.focusProxy() is None
    }
    reached = set()
    for _ in range(150):
        user.press("Tab")
        reached.add(QApplication.focusWidget())
    assert controls - reached == set()
    assert [
        each for each in controls if not (each.accessibleName() or (isinstance(each, QAbstractButton) and each.text()))
    ] == []


@each_tab
def test_no_two_commands_share_a_shortcut_or_a_menu_letter(user, name):
    turn_to(user, name)
    menus = [entry.menu().actions() for entry in user.window.menuBar().actions()]
    commands = {command for menu in menus for command in menu} | set(user.tab.findChildren(QAction))
    keys = Counter(key.toString() for command in commands for key in command.shortcuts() if not key.isEmpty())
    assert [key for key, times in keys.items() if times > 1] == []
    for menu in menus:
        letters = Counter(each.text().partition("&")[2][:1].lower() for each in menu if "&" in each.text())
        assert [letter for letter, times in letters.items() if times > 1] == []


def test_a_wrong_parameter_is_marked_in_place_and_undo_returns_to_its_tab(user):
    turn_to(user, "fertility")
    field = user.fill("conception", "1.7")
    user.settle()
    assert field.property("wrong")
    assert any(
        "“1.7” is not allowed" in each.text() for each in user.tab.parameters.findChildren(QLabel) if each.isVisible()
    )
    user.press("Ctrl+1", "Ctrl+Z")
    assert user.result.value("interval") == pytest.approx(3.3155, abs=5e-5)
    assert (field.text(), field.property("wrong")) == ("0.414", False)


def test_ticking_a_model_adds_it_to_the_plot(user):
    view = user.tab.results.tables.view
    row = user.result.table("models").column("label").index("Pólya-Aeppli")
    cell = view.visualRect(view.model().index(row, 0))
    user.click(view.viewport(), QPoint(cell.left() + 14, cell.center().y()))
    assert "Pólya-Aeppli" in [series.label for series in user.result.figure("fit").series]
    user.press("Space")
    assert "Pólya-Aeppli" not in [series.label for series in user.result.figure("fit").series]


def test_long_work_shows_progress_and_is_cancelled_or_superseded(user):
    summary = user.tab.results.summary
    user.fill("bootstrap", "900000")
    user.wait_until(summary.bar.isVisible)
    user.press("Escape")
    assert (user.tab.busy, user.tab.chapter, summary.restart.isVisible()) == (False, None, True)
    user.click(summary.restart)
    user.wait_until(summary.bar.isVisible)
    user.fill("bootstrap", "100")
    assert "bootstrap p" in user.result.finding
    assert not summary.bar.isVisible()


def test_a_fault_in_the_worker_is_logged_told_plainly_and_loses_nothing(user, monkeypatch, data_folder):
    def broken(*arguments):
        raise ZeroDivisionError(threading.current_thread() is threading.main_thread())

    monkeypatch.setattr(tab_module, "analyse", broken)
    user.type("9")
    user.settle()
    assert user.tab.results.summary.status.text().startswith("Popdesk met a fault of its own")
    assert "ZeroDivisionError: False" in (data_folder / "errors.log").read_text(encoding="utf-8")
    assert user.rows[0] == ["9", "401"]


def test_data_sets_are_duplicated_renamed_compared_and_deleted_with_names_kept_as_text(user):
    name = "<b>A&B</b>"
    user.press("Ctrl+D")
    user.answering(lambda: user.menu("Data", "Rename Data Set"), user.naming(name))
    user.choose(user.tab.data.datasets, "Nepal")
    user.menu("Data", "Compare With", "<b>AB")
    assert user.result.table("groups").column("group") == ["Nepal", name]
    assert user.tab.results.tables.view.item(1, 0).text() == name
    assert {each.textFormat() for each in user.tab.findChildren(QLabel)} == {Qt.TextFormat.PlainText}
    user.menu("Data", "Delete")
    assert user.tab.document.state.names == ["Kosi river", "Varanasi", "Comilla", name]


def test_renaming_the_columns_rewords_the_finding(user):
    user.answering(lambda: user.menu("Data", "Rename Columns"), lambda _: user.type("Children\tWomen\n"))
    assert user.result.finding.startswith("40% of women have one or more children.")
    assert user.tab.data.editor.grid.cells.headerData(1, Qt.Orientation.Horizontal) == "Women"


def test_an_empty_table_says_what_to_do_and_shows_no_old_result(user):
    user.press("Ctrl+T")
    user.settle()
    assert "Type, paste or import" in user.tab.results.summary.status.text()
    assert not user.tab.results.figures.isVisible()


def test_a_scenario_is_pinned_shown_and_brought_back(user):
    turn_to(user, "sterilization")
    user.answering(lambda: user.click_button("Pin…"), user.naming("Now"))
    user.fill("cohort", "5000")
    user.settle()
    assert [heading.label for heading in user.tab.results.tables.table.headings] == ["Quantity", "Current", "Now"]
    user.menu("Data", "Pinned Scenarios", "Now", "Bring Back")
    assert user.result.finding.startswith("Of 1,000 mothers")


def test_copy_follows_the_focus(user):
    user.click_title(user.tab.results.tables, "Expected")
    user.press("Shift+F6", "Ctrl+C")
    assert "<table" in QApplication.clipboard().mimeData().html()
    user.press("Shift+F6", "Ctrl+C")
    assert not QApplication.clipboard().image().isNull()


def test_f1_opens_help_for_the_tab_in_view(user):
    turn_to(user, "campaign")
    user.press("F1")
    (page,) = (each.page for each in QApplication.topLevelWidgets() if each.windowTitle() == "Popdesk help")
    assert page.toPlainText().startswith("Campaign")
    assert "Greatest effort" in page.toPlainText()


def test_the_dark_theme_reaches_the_figure(user):
    def corner():
        return user.tab.results.figures.view.grab().toImage().pixelColor(1, 1).lightnessF()

    assert corner() > 0.9
    user.menu("View", "Theme", "Dark")
    user.wait_until(lambda: corner() < 0.2)


def test_a_result_is_greyed_and_cannot_be_copied_while_edits_keep_superseding_it(user):
    QApplication.clipboard().setText("untouched")
    user.fill("bootstrap", "900000")
    user.press("Ctrl+L")

    def greyed_after_one_more():
        user.type("1")
        return not user.tab.results.summary.finding.isEnabled()

    user.wait_until(greyed_after_one_more)
    user.press("Shift+F6", "Ctrl+C")
    assert QApplication.clipboard().text() == "untouched"


def test_the_best_model_stays_plotted_on_other_data_after_a_tick(user):
    user.click_cell(3, 1, view=user.tab.results.tables.view)
    user.press("Space", "Ctrl+T")
    user.type("0\n50\n1\n4\n2\n20\n3\n30\n4\n20\n5\n8\n")
    best = user.result.table("models").column("label")[0]
    assert best not in ("Negative binomial", "Pólya-Aeppli", "Model I", "Model II", "Model III")
    assert best in [series.label for series in user.result.figure("fit").series]


def test_parameters_that_the_data_overrides_are_hidden(user):
    turn_to(user, "fertility")
    user.choose(user.tab.data.datasets, "Migrants (simulated)")
    user.settle()
    assert [user.tab.parameters.form.field(name).widget.isVisible() for name in ("loss", "age_end")] == [False, True]


def test_a_short_window_shows_one_pane_at_a_time(user):
    figures, tables = user.tab.results.figures, user.tab.results.tables
    user.window.resize(911, 480)
    user.wait_until(lambda: tables.folded)
    user.click_title(tables, "Models")
    assert (figures.folded, tables.folded) == (True, False)
    user.window.resize(1366, 700)
    user.wait_until(lambda: not figures.folded and not tables.folded)


def test_the_inputs_fold_away_and_come_back_for_typing(user):
    width = user.tab.results.width()
    user.click(user.tab.fold_button)
    user.wait_until(lambda: user.tab.results.width() > width + 300)
    user.press("Ctrl+T")
    user.type("0\n5\n")
    assert (user.rows, user.tab.fold.isChecked()) == ([["0", "5"]], False)
