"""Fields of percentages, and options that come and go."""

import pytest

from core.options import NumberOption
from core.registry import ANALYSES

PERCENTAGES = [
    (analysis.name, option)
    for analysis in ANALYSES.values()
    for option in analysis.all_options.values()
    if isinstance(option, NumberOption) and option.as_percent
]


@pytest.fixture
def planner(user):
    user.window.turn_to("campaign")
    user.settle()
    return user


@pytest.mark.parametrize(("typed", "saved"), [("5", "5%"), ("1", "1%"), ("0.5", "0.5%"), ("5%", "5%")])
def test_a_number_typed_in_a_field_of_percentages_is_a_percentage(planner, typed, saved):
    field = planner.fill("max_effort", typed + "\n")
    assert planner.tab.document.state.options["max_effort"] == saved
    assert field.text() + "%" == saved


def test_a_saved_share_is_shown_as_a_percentage_and_keeps_its_meaning(planner):
    planner.tab.parameters.set_option("max_effort", "0.07")
    assert planner.tab.parameters.form.field("max_effort").widget.text() == "7"
    assert planner.tab.document.state.options["max_effort"] == "0.07"


@pytest.mark.parametrize(("analysis", "option"), PERCENTAGES, ids=[option.name for _, option in PERCENTAGES])
def test_every_such_field_speaks_in_percentages(analysis, option):
    assert option.parse(option.from_field("1")) == 0.01
    with pytest.raises(ValueError, match=r"“999999” is not allowed\. Enter a percentage"):
        option.parse(option.from_field("999999"))


def test_a_hidden_option_comes_back_while_it_holds_an_error(planner):
    form = planner.tab.parameters.form
    form.hide_options(["horizon"])
    assert not form.field("horizon").widget.isVisible()
    planner.tab.parameters.set_option("horizon", "soon")
    planner.settle()
    assert form.field("horizon").widget.isVisible()


def test_the_form_and_results_follow_the_model_switch(planner):
    def in_view():
        return [name for name in ("budget", "use_latest") if form.field(name).widget.isVisible()]

    form = planner.tab.parameters.form
    assert (in_view(), planner.result.tables[0].name) == (["use_latest"], "strategies")
    planner.choose(form.field("model").widget, "Forecast and plans")
    planner.fill("budget", "500000")
    assert (in_view(), planner.result.tables[0].name) == (["budget"], "plans")
    assert "A budget of 500,000" in planner.tab.results.summary.finding.text()
