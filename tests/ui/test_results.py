"""The panes that show a Result."""

import pytest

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
