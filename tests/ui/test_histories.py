"""A women's survey in the window, worked by keys and clicks."""

import numpy as np
import pytest

from core.links.making import linked
from core.project.file import load, save
from core.project.linking import with_linked
from core.project.project import Project
from core.project.surveys import renaming_variable
from tests.core.histories.surveys import made_up, survey_of
from ui.roles.form import RolesForm

COLUMNS = made_up()


@pytest.fixture
def two_files(tmp_path):
    """The women are in view. One birth is dated after the interview."""
    women = {name: cells for name, cells in COLUMNS.items() if name[0] == "v"} | {"caseid": range(600)}
    dates = np.array([cells for name, cells in COLUMNS.items() if name[:2] == "b3"]).T
    births = {"caseid": [*np.nonzero(dates > 0)[0], 7], "b3": [*dates[dates > 0], 1500]}
    save(Project(surveys=(survey_of(women), survey_of(births))), tmp_path / "a.popdesk")
    return tmp_path / "a.popdesk"


def test_a_linked_variable_is_ticked_for_a_role(user, two_files):
    women, births = load(two_files).surveys
    project = with_linked(Project(), linked(women, births, (("caseid", "caseid"),), "births").parent)
    women, births = sorted(project.surveys, key=lambda each: each.size)
    save(renaming_variable(project, births, "b3", "when"), two_files)
    user.window.open(two_files)
    user.press("Ctrl+5")
    user.tab.document.choose(women.id)
    user.menu("Data", "Analyse In", "Fertility")
    field = user.tab.findChild(RolesForm).field("births")
    user.click_button("Choose…", field.widget.parentWidget())
    user.type("births.wh\n")
    user.press("Escape")
    assert field.widget.text() == "births.when"
    assert user.result.value("tfr") == pytest.approx(4.357717389)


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


def test_a_table_by_age_is_typed_on_the_keypad_alone(user):
    user.press("Ctrl+2", "Ctrl+T")
    user.choose(user.tab.data.layouts, "Women and births by age")
    user.choose(user.tab.data.layouts, "Intervals in months")
    assert user.rows == []
    user.choose(user.tab.data.layouts, "Women and births by age")
    user.tab.data.editor.grid.setFocus()
    user.type("900\n45\n800\n160\n700\n154\n600\n90\n500\n40\n400\n12\n")
    assert "total fertility rate for ages 15–44 is 3.65" in user.result.finding


def test_with_only_the_last_birth_the_form_shows_the_period_of_12_months(user, tmp_path):
    women = {name: cells for name, cells in COLUMNS.items() if name[0] == "v"} | {"WDOBLC": COLUMNS["b3_01"]}
    save(Project(surveys=(survey_of(women),)), tmp_path / "a.popdesk")
    user.window.open(tmp_path / "a.popdesk")
    user.press("Ctrl+5")
    user.menu("Data", "Analyse In", "Fertility")
    assert "in the year before the survey" in user.result.finding
    assert user.tab.data.survey.form.field("window_months").widget.text() == "12"
