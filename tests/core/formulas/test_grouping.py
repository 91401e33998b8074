"""Recoding, against a plain dictionary from codes to groups; and the labels of computed variables."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.formulas.computing import with_computed
from core.formulas.editing import bands_text, rewritten, with_description, with_formula, with_new_formula
from core.formulas.grouping import Grouping, grouping_of
from core.formulas.preview import preview
from core.problems import InputError
from core.survey.definitions import Formula, Link
from core.survey.editing import with_cells
from core.survey.family import with_families
from core.survey.recoding import labelled
from core.survey.survey import Survey
from core.survey.variable import Variable

SOURCES = [
    Variable.of_numbers("x", [1, 2, -3, 1 / 3, 1e-9, 500, 99, np.nan], missing="99", value_labels={"1": "2", "7": "a"}),
    Variable.of_texts("in", ["a, b", 'say "c"', "x", "15-19", "(", "रामपुर", "7", ""]),
    Variable.of_texts("a b", ["R", "U", "T"], value_labels={"R": "Rural", "U": "Urban"}),
    Variable.of_numbers("day", [0, 19000, 19003], "date"),
    Variable.of_numbers("month", [1400, 1401], "month"),
]


def read(survey, name):
    variable = with_computed(survey)[name]
    return [variable.value_labels.get(variable.text(row), variable.text(row)) for row in range(survey.size)]


@given(st.sampled_from(SOURCES), st.data())
def test_each_row_gets_the_group_of_its_code_and_the_groups_open_again(source, data):
    grouping, expected = Grouping(source, {}), {}
    codes = st.lists(st.sampled_from([line.code for line in grouping.lines]), min_size=1, unique=True)
    steps = data.draw(st.lists(st.tuples(codes, st.sampled_from(["A", "B", "C", ""])), max_size=4))
    for chosen, name in [*steps, (data.draw(codes), "A")]:
        grouping = grouping.placing(chosen, name)
        expected |= dict.fromkeys(chosen, name)
    survey = with_new_formula(Survey("", (source,)), grouping.formula("g"))
    assert read(survey, "g") == [expected.get(source.text(row), "") for row in range(survey.size)]
    assert grouping_of(survey, survey.formulas[0]).groups == grouping.groups


def test_a_later_code_is_blank_and_is_named():
    survey = Survey("", (Variable.of_numbers("x", [1, 2, 2]),))
    survey = with_new_formula(survey, Grouping(survey["x"], {}).keeping_the_rest().formula("g"))
    assert grouping_of(survey, survey.formulas[0]).warning == ""
    survey = with_cells(survey, {(2, "x"): "3"})
    assert read(survey, "g") == ["1", "2", ""]
    assert grouping_of(survey, survey.formulas[0]).warning == "No group holds “3”. This leaves 1 row blank."


def test_texts_that_a_formula_cannot_tell_apart_move_together():
    grouping = Grouping(Variable.of_texts("x", ["Rampur", "rampur", "01", "1", "b"]), {})
    assert grouping.placing(["rampur", "1"], "A").places == dict.fromkeys(["Rampur", "rampur", "1"], "A")


def test_too_many_groups_are_refused():
    with pytest.raises(InputError, match="too many codes"):
        Grouping(Variable.of_numbers("x", range(1000)), {}).keeping_the_rest()


@pytest.mark.parametrize(
    "text", ["x", "if(x in (1), 1, 2)", "if(x not in (1), 1)", "if(x in (1), 1, y in (2), 2)", "if(x in (y), 1)", "("]
)
def test_other_formulas_are_not_taken_for_groups(text):
    survey = Survey("", (Variable.of_numbers("x", [1]), Variable.of_numbers("y", [1])), formulas=(Formula("g", text),))
    assert grouping_of(survey, survey.formulas[0]) is None


def test_labelled_bands_stay_true_when_the_data_or_the_cuts_change():
    survey = Survey("", (Variable.of_numbers("age", [20, 50, 60]),))
    survey = with_new_formula(survey, Formula("band", bands_text("age", "15 50")))
    survey = with_description(survey, labelled(with_computed(survey)["band"], "1", "Young"))
    survey = with_cells(survey, {(1, "age"): "3"})
    assert read(survey, "band") == ["Young", "Under 15", "50+"]
    survey = with_formula(survey, rewritten(survey, survey.formulas[0], "bands(age, 0, 18)"))
    assert read(survey, "band") == ["18+", "0–17", "18+"]


def test_a_preview_counts_the_unknown_rows_and_those_passed_over():
    homes = Survey("Homes", (Variable.of_numbers("id", [1, 2]), Variable.of_numbers("rooms", [2, 0])))
    members = Survey("Members", (Variable.of_numbers("id", [1, 1, 2]), Variable.of_numbers("age", [30, np.nan, 40])))
    homes, _ = with_families([homes, replace(members, links=(Link(homes.id, (("id", "id"),), "home", "members"),))])
    found = preview(with_new_formula(homes, Formula("x", "count(members, age > 15) / rooms")), "x")
    assert [(each.name, each.text(0)) for each in found.columns] == [
        ("x", "0.5"),
        ("count(members, age > 15)", "1"),
        ("rooms", "2"),
    ]
    assert found.summary.startswith("Rows with a value: 1. Rows where it is unknown: 1.")
    assert found.warnings == ["It leaves out 1 row of “members”, where the condition or the value is unknown."]
