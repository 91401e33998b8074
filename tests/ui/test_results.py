"""The panes that show a Result."""

from dataclasses import replace

import pytest
from PySide6.QtCore import QTimer

from core.result import Heading, ResultTable

DOUBTS = ResultTable(
    "doubts", "Doubts", "Rows to check.", (Heading("what", "What"),), (("Twins",), ("None",)), survey_rows=((3, 8), ())
)


@pytest.fixture
def followed(user):
    user.tab.results.tables.show_tables([DOUBTS])
    found = []
    user.tab.results.tables.view.followed.connect(found.append)
    return found


def test_a_click_on_a_row_leads_to_its_survey_rows(user, followed):
    view = user.tab.results.tables.view
    for row in (1, 0):
        user.click_cell(row, 0, view=view)
    assert followed == [(3, 8)]
    assert [view.item(row, 0).font().underline() for row in (0, 1)] == [True, False]


def test_so_does_enter(user, followed):
    user.click_cell(1, 0, view=user.tab.results.tables.view)
    user.press("Return", "Up", "Return")
    assert followed == [(3, 8)]


def test_a_new_result_rewrites_the_table_in_place(user):
    tables = user.tab.results.tables
    tables.show_tables([DOUBTS])
    tables.show_tables([replace(DOUBTS, rows=(("Triplets",), (None,)), caption="Others.")])
    assert [tables.view.item(row, 0).text() for row in range(3)] == ["Triplets", "", "Others."]


def test_titles_that_do_not_fit_are_listed_in_a_menu(user):
    tables = user.tab.results.tables
    tables.show_tables([DOUBTS])
    user.settle()
    assert not tables.chooser.overflow.isVisible()
    tables.show_tables([replace(DOUBTS, title=f"Table number {number}") for number in range(20)])
    user.settle()
    QTimer.singleShot(0, lambda: user.press("Up", "Up", "Return"))
    user.click(tables.chooser.overflow)
    user.wait_until(lambda: tables.table.title == "Table number 19")
    assert user.window.width() == 1366


def test_a_folded_pane_catches_up_when_it_is_unfolded(user):
    tables = user.tab.results.tables
    user.press("Shift+F7")
    tables.show_tables([DOUBTS])
    user.click_title(tables, "Doubts")
    assert tables.view.item(0, 0).text() == "Twins"


def test_the_caption_of_a_wide_table_stays_in_view(user):
    view = user.tab.results.tables.view
    headings = tuple(Heading(f"c{number}", "Heading") for number in range(40))
    user.tab.results.tables.show_tables([ResultTable("wide", "Wide", "A word. " * 60, headings, (("text",) * 40,))])
    user.settle()
    assert view.horizontalScrollBar().maximum() > 0
    assert view.viewport().width() / 2 < view.visualItemRect(view.item(1, 0)).width() <= view.viewport().width()
