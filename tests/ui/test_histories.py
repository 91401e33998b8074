"""A women's survey in the window, worked by keys and clicks."""

import numpy as np
import pytest

from core.project.file import save
from core.project.project import Project
from tests.core.histories.surveys import made_up, survey_of

COLUMNS = made_up()


@pytest.fixture
def two_files(tmp_path):
    """The women are in view. One birth is dated after the interview."""
    women = {name: cells for name, cells in COLUMNS.items() if name[0] == "v"} | {"caseid": range(600)}
    dates = np.array([cells for name, cells in COLUMNS.items() if name[:2] == "b3"]).T
    births = {"caseid": [*np.nonzero(dates > 0)[0], 7], "b3": [*dates[dates > 0], 1500]}
    save(Project(surveys=(survey_of(women), survey_of(births))), tmp_path / "a.popdesk")
    return tmp_path / "a.popdesk"


def test_two_files_are_linked_and_analysed_and_a_check_leads_to_its_row(user, two_files):
    def link(dialog):
        assert (dialog.link.keys.text(), dialog.link.name.text()) == ("caseid", "births")
        user.click(dialog.link.keys)
        user.type("x")
        assert "no column “caseidx”" in dialog.link.outcome.text()
        user.type("\b")
        user.click_button("Link", dialog)

    user.window.open(two_files)
    user.press("Ctrl+5")
    data = user.tab
    user.answering(lambda: user.menu("Data", "Link"), link)
    user.menu("Data", "Analyse In", "Fertility")
    assert user.result.value("tfr") == pytest.approx(4.357717389)  # from R, as in tests/core/fertility
    tables = user.tab.results.tables
    user.click_title(tables, "Data checks")
    user.click_cell(user.result.table("data_checks").column("name").index("after_interview"), 0, view=tables.view)
    assert user.tab is data
    assert data.sheet.grid.currentIndex().row() == 7
