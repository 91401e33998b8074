"""The Tables tab, by keys and clicks."""

import pytest
from PySide6.QtWidgets import QApplication

from tests.core.crosstabs.sample import cell, columns, survey_of


@pytest.fixture
def user(user):
    user.press("Ctrl+6")
    user.settle()
    return user


def tick(user, role, *names):
    user.click(user.tab.data.survey.form.field(role).button)
    user.type("".join(f"{name}\n" for name in names))
    user.press("Escape")
    user.settle()


def copied(user):
    user.tab.results.tables.view.setFocus()
    user.press("Ctrl+C")
    return [line.split("\t") for line in QApplication.clipboard().text().splitlines()]


def test_a_table_from_paper_is_pasted_and_corrected(user):
    user.click_button("New")
    QApplication.clipboard().setText("Town\tno\t70\nTown\tyes\t30\nVillage\tno\t45\nVillage\tyes\t55")
    user.click_cell(0, 0)
    user.press("Ctrl+V")
    assert cell(user.result, level="Town", category="yes")["estimate"] == pytest.approx(0.3)
    user.click_cell(1, 2)
    user.type("70\n")
    assert cell(user.result, level="Town", category="yes")["estimate"] == pytest.approx(0.5)


def test_an_outcome_and_its_rows_are_ticked_and_one_switch_adds_the_intervals(user):
    given = columns()
    user.tab.analyse_survey(survey_of(**given, area=["country" if each else "town" for each in given["rural"]]))
    user.settle()
    tick(user, "column", "income")
    tick(user, "by", "area")
    mean = given["income"][given["rural"]].mean()
    assert ["country", f"{mean:.1f}", "480"] in [[text.strip() for text in line] for line in copied(user)]
    user.tab.parameters.form.field("intervals").widget.setFocus()
    user.type(" ")
    limits = cell(user.result, level="country")
    (line,) = (line for line in copied(user) if line[0].strip() == "country")
    assert f"{limits['low']:.1f}" in " ".join(line)
    assert f"{limits['high']:.1f}" in " ".join(line)
