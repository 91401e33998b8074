"""Counting members with no formula typed. The expected counts are read off the six rows."""

from dataclasses import replace

import pytest

from core.formulas.computing import with_computed
from core.formulas.conditions import FormulaInputError
from core.links.making import households
from core.registry import ANALYSES
from core.roles.choosing import as_answer
from core.roles.counting import all_or_any, carried_settings, comparison, counting, lost_design
from core.roles.matching import match
from core.survey.variable import Variable
from tests.core.links.test_making import NAN, survey

ROSTER = survey(
    "roster",
    id=[1, 1, 1, 2, 2, 3],
    age=[40, 15, 3, NAN, 70, 9],
    job=["farm", "shop, town", "none yet", "farm", "mill", "farm"],
    share=[1, 2, 3, 4, 5, 6],
)
LINKED = households(ROSTER, ["id"])


@pytest.mark.parametrize(
    ("condition", "counts"),
    [
        ("", [3, 2, 1]),
        (comparison("age", ">=", "15"), [2, 1, 0]),
        (comparison("job", "=", '"shop, town"'), [1, 0, 0]),
        (comparison("job", "!=", "farm, mill"), [2, 0, 0]),
        ("age >= 15, job = farm", [1, 0, 0]),
        ("job = none yet", [1, 0, 0]),
        (all_or_any("age < 5 or age > 60", ["job = mill"], "and"), [0, 1, 0]),
        (all_or_any("", ["age > 60", "job = farm"], "or"), [1, 2, 1]),
    ],
)
def test_members_who_meet_the_condition_are_counted(condition, counts):
    counted = counting(LINKED, condition, "n")
    assert with_computed(counted.households)["n"].numbers.tolist() == counts
    assert f"counted: {sum(counts)} of 6." in counted.summary


@pytest.mark.parametrize(
    ("condition", "is_warned"), [("age > 5", True), ("age > 5 and job = mill", False), ("", False)]
)
def test_members_whose_answer_is_unknown_are_told_of(condition, is_warned):
    assert any("missing: 1." in text for text in counting(LINKED, condition, "n").warnings) == is_warned


def test_an_error_has_its_place_in_the_condition():
    with pytest.raises(FormulaInputError) as raised:
        counting(LINKED, " age > 1 and agee < 3", "n")
    assert tuple(raised.value.span) == (13, 17)


def test_a_second_count_has_another_name():
    assert (
        counting(replace(LINKED, parent=counting(LINKED, "", "Old men").households), "", "old men").name == "old_men2"
    )


def test_a_weight_that_differs_among_members_is_asked_about_and_missing_codes_are_not_carried():
    data = ANALYSES["migration"].data
    found = match(ROSTER, data, {"layout": "records", "weight": "share", "missing": "2"})
    counted = counting(LINKED, "", "n")
    homes = counted.households
    settings = carried_settings(found, found.shape.fields[0], counted)
    assert settings == {"layout": "records", "weight": "share", "column": "n", "migrants_label": "n"}
    assert "“share”" in lost_design(found, homes)[0]
    assert match(homes, data, settings).doubt.problems[0].option == "weight"


@pytest.mark.parametrize("answer", ["age", "status", "or", "not", "home", "count", "A", 'say "no", or not', "7"])
@pytest.mark.parametrize("is_coded", [False, True])
def test_a_chosen_answer_is_never_taken_for_a_name(answer, is_coded):
    status = Variable.of_texts("status", [answer, "x", "y"])
    if is_coded:
        status = Variable.of_numbers("status", [1, 2, 3], value_labels={"1": status.text(0), "2": "x", "3": "y"})
    linked = households(survey("roster", id=[1, 2, 3], age=[2, 2, 3]).with_variable(status), ["id"])
    first, second = (as_answer(status, status.text(row)) for row in (0, 1))
    for answers, counts in ((first, [1, 0, 0]), (f"{first}, {second}", [1, 1, 0])):
        counted = counting(linked, comparison("status", "=", answers), "n")
        assert with_computed(counted.households)["n"].numbers.tolist() == counts
