"""Computed variables in the Data tab, worked by keys and clicks."""

import numpy as np
import pytest
from PySide6.QtCore import Qt
from PySide6.QtTest import QTest
from PySide6.QtWidgets import QApplication

from core.formulas.computing import Family, with_computed
from core.project.file import save
from core.project.project import Project
from core.survey.definitions import Formula
from core.survey.survey import Origin, Survey
from core.survey.variable import Variable

PERSONS = Survey(
    "Simulated",
    (
        Variable.of_numbers("age", [50, 8, 31, np.nan]),
        Variable.of_numbers("q7", [1, 2, 3, 1], label="Caste", value_labels={"1": "SC", "2": "ST", "3": "Other"}),
    ),
    Origin(source="simulated.csv"),
    formulas=(Formula("adult", "age >= 15"), Formula("child", "not adult")),
)


@pytest.fixture
def tab(user, tmp_path):
    save(Project(surveys=(PERSONS,)), tmp_path / "a.popdesk")
    user.window.open(tmp_path / "a.popdesk")
    return user.window.tab


def on_screen(view, at):
    return [view.model().index(row, at).data() for row in range(view.model().rowCount())]


def closing(answer):
    """A dialog that stays open would hang the test."""

    def checked(dialog):
        answer(dialog)
        assert not dialog.isVisible()

    return checked


def values(tab, name):
    variable = with_computed(tab.document.survey)[name]
    return [variable.value_labels.get(variable.text(row), variable.text(row)) for row in range(len(variable))]


def test_a_formula_is_completed_previewed_and_kept(user, tab):
    def write(dialog):
        user.type("sc\tcast\n = ")
        offers = dialog.formula.offers
        QTest.keyClick(offers, Qt.Key.Key_Down)
        QTest.keyClick(offers, Qt.Key.Key_Escape)
        assert (dialog.isVisible(), offers.isVisible()) == (True, False)
        user.type("s")
        user.click(offers.viewport(), offers.visualRect(offers.model().index(0, 0)).center())
        user.type(" and agee > 9")
        user.wait_until(lambda: not dialog.busy)
        assert dialog.formula.text() == 'q7 = "SC" and agee > 9'
        assert (dialog.formula.underlined, "Did you mean “age”?" in dialog.formula.problem.text()) == ((14, 18), True)
        user.press("Return")
        assert dialog.isVisible()
        user.type("\b\b\b\b\b > 9")
        user.wait_until(lambda: not dialog.busy)
        assert [on_screen(dialog.rows, at) for at in (1, 3)] == [["Yes", "No", "No", ""], ["50", "8", "31", ""]]
        assert [on_screen(dialog.counts, at) for at in (0, 1)] == [["0 = No", "1 = Yes"], ["2", "1"]]
        assert dialog.summary.text() == "Rows with a value: 3. Rows where it is unknown: 1."
        user.type("\tAdult of SC\n")

    user.press("F7")
    user.answering(lambda: user.click_button("Compute"), closing(write))
    assert (tab.variables.variable.label, values(tab, "sc")) == ("Adult of SC", ["Yes", "No", "No", ""])
    user.press("Ctrl+Z")
    assert len(tab.document.survey.formulas) == 2


def test_a_new_variable_does_not_take_over_a_label_that_a_formula_uses(user, tab):
    user.press("F7")
    user.answering(lambda: user.click_button("Compute"), closing(lambda _: user.type("first\tCaste = 1 \tL\n")))
    user.answering(lambda: user.click_button("Compute"), closing(lambda _: user.type("caste\t2 \tM\n")))
    assert (values(tab, "first"), values(tab, "caste")) == (["Yes", "No", "No", "Yes"], ["2"] * 4)


def test_an_example_is_inserted_and_a_taken_name_is_refused(user, tab):
    def write(dialog):
        user.type("adult\t\t\t")
        user.press("Down", "Return")
        assert (dialog.formula.text(), dialog.formula.selectedText()) == ("missing(age)", "age")
        user.press("Return")
        assert "Another variable is called" in dialog.name_problem.text()
        user.press("End")
        user.type("_unknown\n")

    user.press("F7")
    user.answering(lambda: user.press("Ctrl+U"), closing(write))
    assert values(tab, "adult_unknown") == ["No", "No", "No", "Yes"]


def test_changing_a_formula_names_its_users_and_refuses_a_circle(user, tab):
    def change(dialog):
        assert "“child”" in dialog.used.text()
        user.press("End")
        user.type(" and child = 1\n")
        assert "circle" in dialog.formula.problem.text()
        user.press("Ctrl+A")
        user.type("age >= 40\n")

    user.press("F7", "Down", "Down")
    user.answering(lambda: user.click_button("Change formula"), closing(change))
    assert values(tab, "child") == ["No", "Yes", "Yes", ""]


def test_the_sheet_follows_an_edit_and_refuses_one_to_a_computed_cell(user, tab):
    grid = tab.sheet.grid
    user.type("3\n")
    assert on_screen(grid, 2) == ["No", "No", "Yes", ""]
    before = tab.document.survey
    user.press("Right", "Right")
    assert grid.formula.text() == "“adult” is computed as “age >= 15”."
    QApplication.clipboard().setText("1")
    for keys in (["1"], ["F2"], ["Del"], ["Ctrl+V"], ["Ctrl+X"], ["Shift+Left", "Del"]):
        tab.sheet.problem.clear()
        user.press(*keys)
        assert tab.sheet.problem.text().startswith("“adult” is computed, so")
        assert (tab.document.survey, grid.hasFocus()) == (before, True)
    user.press("Right", "Alt+Down")
    assert on_screen(grid, 0) == ["31", "3", "8", ""]
    user.press("Ctrl+F")
    user.type("child = yes\n")
    assert on_screen(grid, 0) == ["3", "8"]
    user.press("Esc", "Ins")
    user.type("70\n")
    assert (values(tab, "adult")[-1], tab.document.survey.names) == ("Yes", ["age", "q7"])


def test_it_is_renamed_labelled_broken_and_deleted_and_is_no_question(user, tab):
    page = tab.variables
    user.press("F7", "Down", "Down", "F2")
    user.type("grown\nAged 15 or more\n")
    fields = [each.accessibleName() for each in page.findChildren(type(page.name_field)) if each.isVisible()]
    assert fields == ["Name", "Question or label", "Missing codes"]
    assert on_screen(page.view, 0)[2:] == ["ƒ grown", "ƒ child"]
    assert on_screen(page.view, 1)[2:] == ["Aged 15 or more", "not grown"]
    user.press("Esc", "Ctrl+Shift+Up", "F6", "F6", "Shift+Down", "Ctrl+J")
    assert "cannot be merged" in page.codes.problem.text()
    user.type("Grown\n")
    assert values(tab, "grown") == ["Grown", "No", "Grown", ""]
    user.answering(lambda: user.press("Esc", "Del"), "Delete")
    assert on_screen(page.view, 1)[2].startswith("Error: There is no variable “grown”")
    assert page.formula.problem.isVisible()
    user.press("Ctrl+B")
    assert "Fix it first" in page.codes.problem.text()
    user.press("Shift+F7")
    assert tab.sheet.cells.headerData(2, Qt.Orientation.Horizontal) == "ƒ child (error)"
    user.press("F7", "Ctrl+Shift+A")
    assert tab.document.survey.names == ["age", "q7", "q3"]


def test_codes_are_put_into_groups_and_one_is_placed_later(user, tab):
    def group(dialog):
        user.type("Scheduled\n")
        assert on_screen(dialog.view, 3) == ["Scheduled", "Scheduled", ""]
        assert dialog.warning.text() == "No group holds “Other”. This leaves 1 row blank."
        user.press("Return")

    def regroup(dialog):
        user.click_cell(1, 0, view=dialog.view)
        user.press("Del")
        user.click_button("Keep Each", dialog)
        user.click_button("OK", dialog)

    user.press("F7", "Down", "F6", "F6", "Shift+Down")
    user.answering(lambda: user.click_button("Recode"), closing(group))
    assert values(tab, "q7_group") == ["Scheduled", "Scheduled", "", "Scheduled"]
    assert "“Other”" in tab.variables.formula.warning.text()
    user.answering(lambda: user.click_button("Change groups"), closing(regroup))
    assert values(tab, "q7_group") == ["Scheduled", "ST", "Other", "Scheduled"]
    assert not tab.variables.formula.warning.isVisible()


def test_entering_a_questionnaire_evaluates_no_formula(user, tab, monkeypatch):
    user.press("F7", "Down", "Down", "Ctrl+T")
    evaluated, computed = [], Family.computed
    monkeypatch.setattr(Family, "computed", lambda *given: evaluated.append(given[-1]) or computed(*given))
    user.type("40\n1\n\n")
    assert (tab.document.survey.size, evaluated) == (5, [])
