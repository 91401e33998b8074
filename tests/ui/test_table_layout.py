"""Headings over rows and columns, in the window."""

from dataclasses import replace

import pytest
from PySide6.QtGui import QGuiApplication

from core.result import RowHeading, Ticks
from tests.core.export.samples import BLOCKS, large_table


@pytest.fixture
def show(user):
    def shown(table):
        user.tab.results.tables.show_tables([table])
        user.settle()
        return user.tab.results.tables.view

    return shown


def firsts(view):
    return [view.item(row, 0) for row in range(view.rowCount() - 1)]


def assert_over(view, shown, first, last):
    left, right = view.columnViewportPosition(first), view.columnViewportPosition(last + 1)
    assert (shown.x(), shown.x() + shown.width()) == pytest.approx((left, right), abs=8)


def test_headings_are_bold_lines_and_a_span_stands_over_its_columns(show):
    view = show(BLOCKS)
    assert [item.text() for item in firsts(view) if item.font().bold()] == ["Residence", "Region", "North", "South"]
    assert [shown.text() for shown in view.header.over] == ["Method"]
    assert_over(view, view.header.over[0], 1, 2)
    assert "Uses no method" in view.horizontalHeaderItem(1).toolTip()


def test_the_next_table_keeps_nothing_of_them(show):
    tall = show(BLOCKS).header.height()
    plain = tuple(replace(heading, over="") for heading in BLOCKS.headings)
    view = show(replace(BLOCKS, headings=plain, row_headings=()))
    assert view.header.height() < tall
    assert not view.header.over[0].isVisible()
    assert [item.text() for item in firsts(view)] == BLOCKS.column("level")


def test_a_heading_that_moves_is_drawn_again(show):
    show(replace(BLOCKS, row_headings=(RowHeading(0, "Residence"),)))
    view = show(replace(BLOCKS, row_headings=(RowHeading(1, "Residence"),)))
    assert [item.font().bold() for item in firsts(view)[:2]] == [False, True]


def test_a_link_belongs_to_its_row_and_not_to_the_heading_above(user, show):
    view, followed = show(replace(BLOCKS, survey_rows=((1,), (2,), (), (), ()))), []
    view.followed.disconnect()
    view.followed.connect(followed.append)
    user.click_cell(0, 0, view=view)
    user.press("Return", "Down", "Down", "Return")
    assert followed == [(2,)]


def test_so_does_a_tick(user, show):
    view, ticked = show(replace(BLOCKS, ticks=Ticks("levels", "level", ()))), []
    view.ticked.disconnect()
    view.ticked.connect(lambda _, text: ticked.append(text))
    user.click_cell(0, 1, view=view)
    user.press("Space", "Down", "Down", "Space")
    assert ticked == ["Rural"]


def test_a_copy_has_the_headings_and_plain_numbers(user, show):
    user.click_cell(1, 1, view=show(BLOCKS))
    user.press("Ctrl+C")
    assert QGuiApplication.clipboard().text().splitlines()[2:4] == [
        "Residence\t\t\t",
        "\u00a0" * 3 + "Urban\t62.5%\t37.5%\t1400",
    ]


def test_the_first_column_stays_in_view_and_hides_no_part_of_a_number(user, show):
    view = show(large_table(12, 10))
    user.click_cell(1, 1, view=view)
    assert not view.first_column.isVisible()
    user.press(*["Right"] * 35, *["Down"] * 30)
    assert view.first_column.isVisible()
    assert view.first_column.rowViewportPosition(31) == view.rowViewportPosition(31)
    assert view.first_column.width() in map(view.columnViewportPosition, range(38))
    assert_over(view, view.header.over[11], 34, 36)
    user.press(*["Left"] * 25)
    assert view.columnViewportPosition(view.currentColumn()) >= view.first_column.width()
