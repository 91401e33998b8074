"""Campaign's start year, and a women's survey in it, by keys and clicks."""

from datetime import date

import pytest
from PySide6.QtWidgets import QApplication

from core.project.file import load, save
from core.project.project import Project
from tests.core.campaign.test_survey import COLUMNS, R_VALUES, SURVEY
from tests.core.histories.surveys import survey_of

NEXT_YEAR = date.today().year + 1


def open_in_campaign(user, survey, path):
    save(Project(surveys=(survey,)), path)
    user.window.open(path)
    user.press("Ctrl+5")
    user.menu("Data", "Analyse In", "Campaign")


def test_own_data_starts_next_year_and_reset_brings_that_back(user):
    user.press("Ctrl+3", "Ctrl+T")
    user.type("2015\t40000\t0.2\t2021\t50000\t0.25\t")
    user.fill("budget", "2 crore")
    assert f"A budget of 20.0 million, spent steadily from {NEXT_YEAR}," in user.result.finding
    assert user.tab.parameters.form.field("horizon").widget.isHidden()
    user.fill("start_year", "2022")
    assert min(user.result.table("plan_years").column("start")) == 2022
    user.click_button("Reset", user.tab.parameters)
    assert user.tab.parameters.form.field("start_year").widget.text() == str(NEXT_YEAR)


def test_one_click_takes_the_dropout_and_one_adds_the_survey_to_a_series(user, tmp_path):
    open_in_campaign(user, SURVEY, tmp_path / "a.popdesk")
    assert user.result.value("prevalence") == pytest.approx(R_VALUES["prevalence"])
    user.click(user.tab.offers.buttons[1])
    assert "dropout_measured" in [note.code for note in user.result.notes]
    user.click_button("Add to a series", user.tab.offers)
    assert user.rows[0][0] == "2016.7"
    assert "dropout_measured" in [note.code for note in user.result.notes]
    assert user.result.value("end_year") == NEXT_YEAR + 5
    assert user.tab.offers.isHidden()
    user.press("Ctrl+S")
    assert load(tmp_path / "a.popdesk")["campaign"].dataset.table.column("se") != [""]
    user.press("Ctrl+Z")
    assert user.tab.document.state.dataset.survey


def test_a_series_that_is_there_already_is_chosen_from_a_menu(user, tmp_path):
    open_in_campaign(user, SURVEY, tmp_path / "a.popdesk")
    user.press("Ctrl+T")
    user.type("2005\t\t0.3\t")
    user.choose(user.tab.data.datasets, "Made up")
    user.settle()
    user.click_button("Add to a series", user.tab.offers)
    assert QApplication.activePopupWidget()
    user.press("Down", "Return")
    assert [row[0] for row in user.rows] == ["2005", "2016.7"]


def test_a_condition_is_asked_for_and_typed(user, tmp_path):
    columns = {"WDOI": COLUMNS["v008"], "MA1": COLUMNS["v502"], "CP2": COLUMNS["v313"]}
    open_in_campaign(user, survey_of(columns), tmp_path / "a.popdesk")
    user.settle()
    form = user.tab.data.survey.form
    assert "marked choice" in user.tab.results.summary.status.text()
    for setting, text in (("using", "CP2 > 0"), ("married", "MA1 = 1")):
        user.click(form.field(setting).widget)
        user.type(text)
    assert user.result.value("prevalence") == pytest.approx((COLUMNS["v313"][COLUMNS["v502"] == 1] > 0).mean())
