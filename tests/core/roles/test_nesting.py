"""The text of `by`, as ticks and lists change it."""

import pytest

from core.roles.background import BY
from core.roles.nesting import ALONE, Nesting
from core.survey.survey import Survey
from core.survey.variable import Variable

SURVEY = Survey("Village", tuple(Variable.of_numbers(name, [1, 2]) for name in ("sex", "zone", "rural", "age")))


@pytest.mark.parametrize(
    ("before", "names", "after"),
    [
        ("", "rural sex", "rural, sex"),
        ("none", "sex", "sex"),
        ("zone*rural, sex", "zone rural sex age", "zone*rural, sex, age"),
        ("zone * RURAL, sex", "zone rural", "zone*rural"),
        ("zone*rural, sex", "rural sex", "rural, sex"),
        ("zone*rural, zone*sex", "zone sex", "zone*sex"),
        ("zone*rural, zone*sex", "rural sex", "rural, sex"),
        ("zone, zone*rural", "zone rural age", "zone, zone*rural, age"),
        ("zone*rural", "", ""),
        ("zone*rur", "sex", "sex"),
    ],
)
def test_ticks_keep_the_order_and_the_nesting(before, names, after):
    assert Nesting(SURVEY, BY, before).ticked(names.split()) == after


@pytest.mark.parametrize(
    ("before", "name", "outer", "after"),
    [
        ("zone, rural, sex", "rural", "zone", "zone*rural, sex"),
        ("zone, rural, sex", "sex", "zone", "zone*sex, rural"),
        ("zone*rural, sex", "sex", "zone", "zone*rural, zone*sex"),
        ("zone*rural, sex", "rural", "sex", "zone, sex*rural"),
        ("zone*rural, sex", "rural", ALONE, "zone, rural, sex"),
        ("zone*rural, zone*sex", "sex", ALONE, "zone*rural, sex"),
    ],
)
def test_a_variable_moves_within_another_and_back(before, name, outer, after):
    assert Nesting(SURVEY, BY, before).moved(name, outer) == after
    assert Nesting(SURVEY, BY, after).outer_of(name) == outer


def test_no_choice_would_nest_three_variables():
    choices = Nesting(SURVEY, BY, "sex, zone*rural, age").choices()
    assert choices == {"rural": ["sex", "zone", "age"], "age": ["sex", "zone"]}
