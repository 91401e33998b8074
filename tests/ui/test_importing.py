import pytest
from PySide6.QtCore import QMimeData, QPointF, Qt, QUrl
from PySide6.QtGui import QDragEnterEvent, QDropEvent
from PySide6.QtWidgets import QApplication
from xlsxwriter import Workbook

from core.reading.opening import open_table


@pytest.fixture
def households(tmp_path):
    path = tmp_path / "survey.csv"
    path.write_text("rooms,away,area\n2,0,town\n3,1,town\n1,0,farm\n2,99,farm\n4,2,farm\n2,0,farm\n")
    return path


def settle(user, dialog):
    user.wait_until(lambda: not dialog.runner.busy)


def accept(user):
    def answer(dialog):
        settle(user, dialog)
        user.click_button("Import", dialog)

    return answer


def test_the_preview_asks_what_is_in_doubt_and_the_import_is_one_step(user, households):
    def preview(dialog):
        settle(user, dialog)
        assert dialog.roles.field("column").widget.hasFocus()
        user.type("aw\n")
        dialog.columns.search.setFocus()
        user.type("roo\n")
        user.click_button("Import", dialog)

    user.answering(lambda: user.click_button("Import"), user.naming(households), preview)
    assert [survey.names for survey in user.window.session.project.surveys] == [["away", "area"]]
    assert user.result.value("n") == 6
    user.press("Ctrl+Z")
    assert (user.window.isWindowModified(), user.window.session.project.surveys) == (False, ())


def test_a_list_whose_roles_are_open_is_imported_and_the_tab_asks(user, households):
    user.answering(lambda: user.press("Ctrl+I"), user.naming(households), accept(user))
    user.settle()
    chooser = user.tab.data.survey.form.field("column").widget
    assert (user.tab.chapter, chooser.property("wrong"), chooser.hasFocus()) == (None, True, True)


def test_of_a_wide_file_only_what_is_recognised_or_ticked_is_loaded(user, tmp_path):
    def preview(dialog):
        settle(user, dialog)
        dialog.columns.search.setFocus()
        user.type("q29")
        user.click_button("All", dialog)
        user.click_button("Import", dialog)

    header = ["migrants", "v025", *(f"q{at}" for at in range(200, 500))]
    rows = [header, *([str(row * row % 5), *(str(row * at % 11) for at in range(301))] for row in range(40))]
    (path := tmp_path / "wide.csv").write_text("\n".join(map(",".join, rows)))
    user.answering(lambda: user.press("Ctrl+I"), user.naming(path), preview)
    assert user.tab.document.state.dataset.survey.names == ["migrants", "v025", *(f"q{at}" for at in range(290, 300))]


def test_a_dropped_workbook_offers_its_sheets(user, tmp_path):
    with Workbook(path := tmp_path / "book.xlsx") as book:
        for name, zeros in (("East", 30), ("West", 50)):
            sheet = book.add_worksheet(name)
            for at, row in enumerate([("migrants", "households"), (0, zeros), (1, 9), (2, 4)]):
                sheet.write_row(at, 0, row)

    def drop():
        data = QMimeData()
        data.setUrls([QUrl.fromLocalFile(path)])
        how = Qt.DropAction.CopyAction, data, Qt.MouseButton.LeftButton, Qt.KeyboardModifier.NoModifier
        QApplication.sendEvent(user.window, QDragEnterEvent(QPointF(500, 300), *how))
        QApplication.sendEvent(user.window, QDropEvent(QPointF(500, 300), *how))

    def preview(dialog):
        settle(user, dialog)
        assert not dialog.import_button.isEnabled()
        user.type("W")
        accept(user)(dialog)

    user.answering(drop, preview)
    assert user.rows[0] == ["0", "50"]


def test_the_clipboard_goes_through_the_same_preview(user):
    QApplication.clipboard().setText("year;women;percent\n2000;1000;10,5\n2005;1200;14\n2012;1500;21\n")
    user.answering(lambda: user.press("Ctrl+3", "Ctrl+Shift+V"), accept(user))
    assert user.rows[0] == ["2000", "1000", "0.105"]


def test_a_bad_cell_is_named_and_cancel_changes_nothing(user, tmp_path):
    def preview(dialog):
        settle(user, dialog)
        assert dialog.status.text().startswith("Row 3")
        assert not dialog.import_button.isEnabled()
        user.press("Escape")

    (path := tmp_path / "bad.csv").write_text("migrants,households\n0,40\n1,-3\n2,5\n")
    user.answering(lambda: user.press("Ctrl+I"), user.naming(path), preview)
    assert not user.window.isWindowModified()


def test_a_column_that_was_left_out_is_added_later_in_one_step(user, households):
    def tick(dialog):
        settle(user, dialog)
        user.type("roo\n")
        user.click_button("Add", dialog)

    user.start_form(open_table(households, {}).load(["away", "area"]))
    user.answering(lambda: user.menu("Data", "Add Columns"), user.naming(households), tick)
    assert user.window.session.project.surveys[0]["rooms"].numbers.tolist() == [2, 3, 1, 2, 4, 2]
    user.press("Ctrl+Z")
    assert user.window.session.project.surveys[0].names == ["away", "area"]
