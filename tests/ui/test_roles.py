"""A survey in an analysis tab."""

from collections import Counter

import numpy as np
import pytest
from PySide6.QtWidgets import QApplication

from core.registry import ANALYSES
from core.survey.survey import Survey
from core.survey.variable import Variable
from tests.core.histories.surveys import made_up, survey_of

ROWS = 240
RANDOM = np.random.default_rng(11)
MIGRANTS, RURAL, SIZE = RANDOM.poisson(0.8, ROWS), RANDOM.integers(0, 2, ROWS), RANDOM.integers(1, 5, ROWS)


@pytest.fixture
def form(user):
    """The roles of a simulated survey, which was chosen from the tab's Data list."""
    variables = (
        Variable.of_numbers("migrants", MIGRANTS),
        Variable.of_numbers("h6", RURAL, label="Area of residence", value_labels={"0": "urban", "1": "rural"}),
        Variable.of_numbers("size", SIZE),
        Variable.of_numbers("weight", 1e6 * SIZE),
        Variable.of_numbers("psu", np.arange(ROWS) // 10),
        Variable.of_numbers("stratum", np.arange(ROWS) // 60),
    )
    user.window.session.survey_document.edit(Survey("Village", variables), "Add")
    user.tab.data.datasets.setFocus()
    user.type("Vil")
    user.settle()
    return user.tab.data.survey.form


def roles(user):
    return dict(user.tab.document.state.dataset.roles)


def design(user):
    return user.tab.data.survey.form.match.settings


def test_a_group_is_found_by_its_label_recomputes_and_is_undone(user, form):
    assert not user.tab.data.editor.isVisible()
    user.tab.data.datasets.setFocus()
    user.type("\t" * 8)  # past five buttons, the layout and the count
    assert form.field("group").widget.hasFocus()
    user.type("resid\n")
    assert user.result.table("groups").column("group") == ["urban", "rural"]
    assert len(user.tab.data.survey.cells.table.rows) == len(set(zip(RURAL, MIGRANTS, strict=True)))
    user.press("Ctrl+Z")
    assert "groups" not in [table.name for table in user.result.tables]


def test_only_is_chosen_from_lists_and_a_wrong_condition_is_marked_there(user, form):
    only = form.field("keep")
    user.click(only.button)
    user.type("h6\nrur\n")
    assert (only.widget.text(), user.result.value("n")) == ("h6 = rural", RURAL.sum())
    user.click(only.widget)
    user.press("End")
    user.type(", nothing > 1")
    user.settle()
    assert (user.tab.chapter, only.widget.property("wrong")) == (None, True)
    assert not user.tab.data.survey.detach.isEnabled()


def test_an_offered_design_is_taken_in_one_click(user, form):
    user.click(form.offer)
    assert user.result.value("mean") == pytest.approx(np.average(MIGRANTS, weights=SIZE))
    assert (design(user)["cluster"], form.offer.isVisible()) == ("psu", False)


def test_a_finite_population_is_typed_as_a_number_or_chosen_as_a_variable(user, form):
    user.click_button("▸ Design")
    field = form.field("fpc").widget
    field.setFocus()
    user.type("960\n")
    assert user.result.value("mean_se") == pytest.approx(np.sqrt(0.75 * MIGRANTS.var(ddof=1) / ROWS))
    assert field.currentText() == "960"
    field.setFocus()
    user.type("size\n")
    user.settle()
    assert (field.currentText(), field.property("wrong")) == ("size", True)


def test_covariates_are_ticked_and_a_number_is_taken_as_a_logarithm_or_as_categories(user, form):
    user.click_button("▸ Covariates")
    user.click(form.field("covariates").button)
    user.type("size\nh6\n")
    user.press("Escape")
    user.settle()
    assert form.ways("covariates").lists["size"].isVisible()
    user.choose(form.ways("covariates").lists["size"], "As its logarithm")
    assert {"log(size)", "h6=rural"} < set(user.result.table("coefficients").column("term"))
    user.choose(form.ways("covariates").lists["size"], "As categories")
    assert "size=4" in user.result.table("coefficients").column("term")


def test_the_derived_table_is_copied_into_a_data_set_that_can_be_edited(user, form):
    user.click_button("Copy to a data set")
    assert user.rows == [[str(count), str(times)] for count, times in sorted(Counter(MIGRANTS).items())]
    assert user.tab.data.editor.isVisible()
    assert not form.isVisible()


def test_rows_leads_to_the_survey_in_the_data_tab(user, form):
    user.click_button("Rows")
    assert user.tab.document.survey.name == "Village"


def test_a_survey_is_offered_in_every_tab_that_takes_a_list(user, form):
    for keys in ("Ctrl+2", "Ctrl+3"):
        user.press(keys)
        assert user.tab.data.datasets.findText("Village") >= 0


def test_an_example_that_another_tab_added_comes_with_its_design(user):
    for keys in ("Ctrl+2", "Ctrl+4"):
        user.press(keys)
        user.choose(user.tab.data.datasets, "Women's survey (simulated)")
        user.activate(user.window)  # after the progress dialog
        user.settle()
        assert design(user)["cluster"] == "cluster"
    assert len(user.tab.document.surveys) == 1


def test_a_pasted_list_with_spare_columns_becomes_a_survey(user):
    QApplication.clipboard().setText("name\tmigrants\tcaste\n" + "".join(f"n{n}\t{n % 3}\ta\n" for n in range(12)))
    user.press("Ctrl+T", "Ctrl+V")
    assert user.tab.document.state.dataset.survey.names == ["name", "migrants", "caste"]
    assert user.result.value("n") == 12


def test_a_decimal_mark_that_only_a_role_puts_in_doubt_is_asked_there(user):
    weights = Variable.of_texts("weight", ["1,250", "2,500"] * (ROWS // 2))
    user.tab.analyse_survey(Survey("Village", (Variable.of_numbers("migrants", MIGRANTS), weights)))
    form = user.tab.data.survey.form
    user.settle()
    user.click(form.offer)
    user.settle()
    assert form.field("decimal").widget.isVisible()
    user.choose(form.field("decimal").widget, "Point: 1.25")
    assert user.result.value("mean") == pytest.approx(np.average(MIGRANTS, weights=[1, 2] * (ROWS // 2)))


@pytest.mark.parametrize("name", [name for name in ANALYSES if name != "campaign"])
def test_every_layout_has_a_form_that_computes_or_says_why_not(user, form, name, data_folder):
    survey = user.tab.document.state.dataset.survey
    user.window.turn_to(name)
    user.tab.analyse_survey(survey)
    for shape in ANALYSES[name].data.shapes:
        user.choose(user.tab.data.survey.form.field("layout").widget, shape.label)
        user.settle()
        assert user.tab.data.survey.form.match.shape is shape
        assert user.tab.chapter or user.tab.results.summary.status.text()
    assert not (data_folder / "errors.log").exists()


def test_background_variables_are_ticked_and_nested_without_typing_their_text(user):
    user.press("Ctrl+2")
    user.tab.analyse_survey(survey_of(made_up() | {"zone": ["North", "South", "South"] * 200}))
    user.settle()
    form = user.tab.data.survey.form
    user.click(form.field("by").button)
    user.type("zone\nv025\n")
    user.press("Escape")
    user.settle()
    assert (roles(user)["by"], list(form.ways("by").lists)) == ("zone, v025", ["v025"])
    user.choose(form.ways("by").lists["v025"], "Within zone")
    assert user.result.tables[0].column("sublevel") == ["1", "2", "1", "2", ""]
    user.click(form.field("by").button)
    user.type("v023\n")
    user.press("Escape")
    user.settle()
    assert roles(user)["by"] == "zone*v025, v023"
    user.choose(form.ways("by").lists["v025"], "In its own block")
    assert roles(user)["by"] == "zone, v025, v023"
    user.press("Ctrl+Z")
    assert form.ways("by").lists["v025"].currentText() == "Within zone"


def test_an_outcome_of_two_numbers_is_taken_as_a_number_or_as_categories(user):
    user.press("Ctrl+6")
    user.settle()
    user.tab.analyse_survey(Survey("Village", (Variable.of_numbers("sex", RURAL + 1), Variable.of_numbers("n", SIZE))))
    user.settle()
    form = user.tab.data.survey.form
    user.click(form.field("column").button)
    user.type("sex\n")
    user.press("Escape")
    user.settle()
    uses = form.ways("column").lists["sex"]
    assert [uses.itemText(at) for at in range(uses.count())] == ["As a number", "As categories"]
    assert user.result.table("cells").column("category") == ["mean"]
    user.choose(uses, "As categories")
    assert user.result.table("cells").column("category") == ["1", "2"]
