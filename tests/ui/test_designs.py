"""The design that a survey's tabs share, by keys and clicks."""

from dataclasses import replace

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from core.project.file import save
from core.project.project import Project
from core.survey.editing import with_cells
from tests.core.project.test_designs import COLUMNS, project_of, survey_of
from ui.survey.listing import FrequencyListing


def opening(user, tmp_path, project):
    save(project, path := tmp_path / "round.popdesk")
    user.window.open(path)


def choose_weight(user, name):
    user.settle()
    field = user.tab.data.survey.form.field("weight").widget
    if not field.isVisible():
        user.click_button("▸ Design")
    user.click(field)
    user.type(f"{name}\n")


def mean_in_migration(user):
    user.press("Ctrl+1")
    return user.result.value("mean")


def mean_by(weight):
    return pytest.approx(np.average(COLUMNS["migrants"], weights=COLUMNS.get(weight)))


def frequencies(user):
    if user.tab is not (tab := user.window.data_tab):
        user.click_button("Rows")
    tab.show_page(tab.variables)
    return tab.variables.codes


def copied(user, pane):
    pane.view.setFocus()
    user.press("Ctrl+C")
    return [line.split("\t") for line in QApplication.clipboard().text().splitlines()]


def test_a_weight_that_is_chosen_in_one_tab_reaches_the_others_and_is_undone_at_once(user, tmp_path):
    opening(user, tmp_path, project_of(survey_of()))
    assert "Weighted" not in copied(user, frequencies(user))[0]
    user.press("Ctrl+2")
    choose_weight(user, "w1")
    assert mean_in_migration(user) == mean_by("w1")
    choose_weight(user, "(none")
    assert mean_in_migration(user) == mean_by(None)
    user.press("Ctrl+Z")
    titles, first, *_ = copied(user, pane := frequencies(user))
    share = np.average(COLUMNS["migrants"] == 0, weights=COLUMNS["w1"])
    assert first[titles.index("Weighted")] == f"{share:.1%}"
    assert "The weight is “w1”" in pane.summary.text()
    user.press("Ctrl+Z")
    assert (mean_in_migration(user), user.window.isWindowModified()) == (mean_by(None), False)


def test_a_dhs_survey_is_weighted_in_the_frequencies_and_in_a_tab_that_comes_later(user, tmp_path):
    opening(user, tmp_path, Project(surveys=(survey_of(w1="v005"),)))
    assert "Weighted" in copied(user, frequencies(user))[0]
    user.menu("Data", "Analyse In", "Migration")
    assert mean_in_migration(user) == mean_by("w1")


def test_a_wrong_weight_is_named_beside_the_unweighted_frequencies(user, tmp_path):
    survey = replace(with_cells(survey_of(), {(4, "w1"): "-2"}), design={"weight": "w1"})
    opening(user, tmp_path, Project(surveys=(survey,)))
    pane = frequencies(user)
    assert "Row 5, column “w1”" in pane.weight_problem.text()
    assert pane.view.isColumnHidden(FrequencyListing.WEIGHTED)
    assert copied(user, pane)[1][2] == str((COLUMNS["migrants"] == 0).sum())


def test_an_older_project_with_two_designs_says_so_until_one_is_chosen(user, tmp_path):
    opening(user, tmp_path, project_of(survey_of(), migration={"weight": "w1"}, fertility={"weight": "w2"}))
    assert (mean_in_migration(user), user.window.isWindowModified()) == (mean_by("w1"), False)
    user.press("Ctrl+2")
    assert "“Round 1” in Migration" in user.tab.data.survey.other_designs.text()
    user.click_button("Give them this tab's design")
    assert mean_in_migration(user) == mean_by("w2")
    assert not user.tab.data.survey.share.isVisible()
