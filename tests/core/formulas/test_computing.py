"""Computed variables. The oracle is a plain evaluator that works one row at a time, with None for unknown."""

import math
import operator
import random
from dataclasses import replace
from decimal import ROUND_HALF_UP, Decimal

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from core.formulas.computing import Family, with_computed
from core.formulas.editing import with_formula
from core.links.making import linked
from core.survey.definitions import Formula
from core.survey.editing import appended, with_cells
from core.survey.family import relative, with_relative
from core.survey.survey import Survey
from core.survey.variable import Variable

_draw = random.Random(5)
PLACES = ["North", "Far East", "south", None]
HOMES = [{"id": at, "size": _draw.choice([0, 1, 2.5, 7, None]), "place": _draw.choice(PLACES)} for at in range(1, 13)]
MEMBERS = [{"id": _draw.randint(2, 13), "age": _draw.choice([-2, 0, 4, 15, 40, None])} for _ in range(30)]


def survey_of(name, rows):
    def variable(column):
        cells = [row[column] for row in rows]
        if column == "place":
            return Variable.of_texts(column, [cell or "" for cell in cells])
        blanks = (99 if cell is None and at % 2 else cell for at, cell in enumerate(cells))
        return Variable.of_numbers(column, [np.nan if cell is None else cell for cell in blanks], missing="99")

    return Survey(name, tuple(map(variable, rows[0])))


SURVEY = linked(survey_of("Homes", HOMES), survey_of("Members", MEMBERS), [("id", "id")], "members").parent


def computed(text, survey=SURVEY):
    formula = Formula("x", text)
    survey = replace(survey, formulas=(*survey.formulas, formula))
    return Family(survey).computed(survey, formula)


def cells(text, survey=SURVEY):
    found = computed(text, survey)
    assert found.error is None, found.error
    return [found.variable.value_labels.get(text := found.variable.text(row), text) for row in range(survey.size)]


def known(function):
    def apply(*values):
        try:
            return None if None in values else function(*values)
        except (ZeroDivisionError, ValueError):
            return None

    return apply


def both(one, other):
    return False if False in (one, other) else None if None in (one, other) else True


def either(one, other):
    return True if True in (one, other) else None if None in (one, other) else False


SIGNS = {"=": operator.eq, "!=": operator.ne, "<": operator.lt, ">=": operator.ge}
OF_TWO = {
    "({} + {})": known(operator.add),
    "({} - {})": known(operator.sub),
    "{} * {}": known(operator.mul),
    "({}) / ({})": known(operator.truediv),
    "min({}, {})": known(min),
    "MAX({}, {})": known(max),
    "coalesce({}, {})": lambda one, other: other if one is None else one,
}
OF_ONE = {
    "abs({})": known(abs),
    "-({})": known(operator.neg),
    "floor({})": known(math.floor),
    "log({})": known(math.log),
    "round({})": known(lambda x: float(Decimal(f"{x:.12f}").quantize(0, ROUND_HALF_UP))),
}
OVER = {
    "sum": sum,
    "mean": lambda found: sum(found) / len(found) if found else None,
    "min": lambda found: min(found, default=None),
    "max": lambda found: max(found, default=None),
    "first": lambda found: next(iter(found), None),
}


def number(draw, depth, in_members):
    """A formula's text, and a function of one row that gives its value."""
    choice = draw.randrange(6 if depth else 2)
    if choice == 0:
        value = draw.choice([0, 1, 2, 0.5, 15])
        return str(value), lambda row: value
    if choice == 1:
        name = draw.choice(["age", "size", "home.size"] if in_members else ["size", "[Size]"])
        return name, lambda row: row["age" if name == "age" else "size"]
    (text, one), (other_text, other) = (number(draw, depth - 1, in_members) for _ in range(2))
    if choice == 2:
        form = draw.choice(list(OF_TWO))
        return form.format(text, other_text), lambda row: OF_TWO[form](one(row), other(row))
    if choice == 3:
        form = draw.choice(list(OF_ONE))
        return form.format(text), lambda row: OF_ONE[form](one(row))
    if choice == 4 or in_members:
        test_text, holds = condition(draw, depth - 1, in_members)
        branches = {True: one, False: other, None: lambda row: None}
        return f"if({test_text}, {text}, {other_text})", lambda row: branches[holds(row)](row)
    (text, value), (test_text, holds) = number(draw, depth - 1, True), condition(draw, depth - 1, True)
    function = draw.choice([*OVER, "count"])

    def over(home):
        rows = [row for member in MEMBERS if member["id"] == home["id"] and holds(row := home | member)]
        return len(rows) if function == "count" else OVER[function]([x for x in map(value, rows) if x is not None])

    return f"count(members, {test_text})" if function == "count" else f"{function}(members, {text}, {test_text})", over


def condition(draw, depth, in_members):
    choice = draw.randrange(7 if depth else 4)
    (text, one), (other_text, other) = (number(draw, depth, in_members) for _ in range(2))
    if choice == 0:
        sign = draw.choice(list(SIGNS))
        return f"({text}) {sign} {other_text}", lambda row: known(SIGNS[sign])(one(row), other(row))
    if choice == 1:
        return f"{text} not in (0, 15)", lambda row: known(lambda x: x not in (0, 15))(one(row))
    if choice == 2:
        return f"missing({text})", lambda row: one(row) is None
    if choice == 3:
        return "place in (SOUTH, Far East)", lambda row: known(lambda x: x != "North")(row["place"])
    (text, one), (other_text, other) = (condition(draw, depth - 1, in_members) for _ in range(2))
    if choice == 4:
        return f"not ({text})", lambda row: known(operator.not_)(one(row))
    word, join = ("and", both) if choice == 5 else ("or", either)
    return f"({text} {word} {other_text})", lambda row: join(one(row), other(row))


@pytest.mark.parametrize("seed", range(10))
def test_random_formulas_agree_with_a_plain_evaluator(seed):
    draw = random.Random(seed)
    for _ in range(60):
        text, value = draw.choice([number, condition])(draw, 3, False)
        found, expected = computed(text), [np.nan if (x := value(row)) is None else float(x) for row in HOMES]
        assert found.error is None, text
        assert found.variable.numbers == pytest.approx(expected, nan_ok=True), text


PIECES = [
    *[
        "size",
        "place",
        "members",
        "home",
        "age",
        "id",
        "day",
        "born",
        "North",
        "1",
        "0.5",
        "99",
        "1e308",
        "2019-03-25",
        "2019-03",
        "and",
        "or",
        "not",
        "in",
    ],
    *[
        "if",
        "missing",
        "coalesce",
        "bands",
        "round",
        "floor",
        "log",
        "min",
        "year",
        "months",
        "length",
        "selected",
        "count",
        "sum",
        "first",
    ],
    *"()(),,.+-*/=<>\"'[]&;% ",
]
DATED = replace(
    SURVEY,
    variables=(
        *SURVEY.variables,
        Variable.of_numbers("day", np.arange(12) * 99.0, "date"),
        Variable.of_numbers("born", np.arange(12) + 1400.0, "month"),
    ),
)
ATOMS = st.sampled_from([*PIECES[:16], '"a"', '""', "1e308"])
CALLS = st.recursive(
    ATOMS,
    lambda inner: (
        st.builds("{}({})".format, st.sampled_from(PIECES[19:34]), st.lists(inner, max_size=4).map(", ".join))
        | st.builds("{} {} {}".format, inner, st.sampled_from([*"+-*/=<", "and", "or"]), inner)
    ),
    max_leaves=6,
)


@settings(max_examples=1500)
@given(st.lists(st.sampled_from(PIECES), max_size=12).map(" ".join) | st.text(max_size=20) | CALLS, st.booleans())
def test_any_text_gives_values_or_a_clear_error(text, squeezed):
    found = computed(text := text.replace(" ", "") if squeezed else text, DATED)
    assert [isinstance(found.variable.text(row), str) for row in range(12)] == [True] * 12
    if found.error:
        assert 0 <= found.error.span.start <= found.error.span.end <= len(text)
        assert str(found.error)[-1] in ".?)"


PEOPLE = Survey(
    "People",
    (
        Variable.of_numbers("age", [50, 14, 98, 70], missing="98"),
        Variable.of_numbers("born", [17980, 18000, np.nan, 0], "date"),  # 25 March and 14 April 2019
        Variable.of_numbers("seen", [1432, 1432, 1432, 1432], "month"),  # April 2019
        Variable.of_texts("why", ["work study", "homework", "", "study"], value_labels={"work": "For work"}),
    ),
)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("age >= 15", ["Yes", "No", "", "Yes"]),
        ("bands(age, 0, 15, 65)", ["15–64", "0–14", "", "65+"]),
        ('if(age < 15, "Child", age < 65, "Adult")', ["Adult", "Child", "", ""]),
        ("months(born, seen)", ["1", "0", "", "591"]),
        ("100 * year(born) + month(born)", ["201903", "201904", "", "197001"]),
        ("born + 7", ["2019-04-01", "2019-04-21", "", "1970-01-08"]),
        ("2019-04-14 - born", ["20", "0", "", "18000"]),
        ('selected(why, "For work")', ["Yes", "No", "", "No"]),
        ("length(why) + length(age)", ["12", "10", "", "7"]),
        ("round(age / 8 + 1.005 - 6.25, 2)", ["1.01", "-3.5", "", "3.51"]),
        ("1 + 2 * 3 - 4 / 2 - 1", ["4"] * 4),
    ],
)
def test_each_function_gives_what_is_worked_out_by_hand(text, expected):
    assert cells(text, PEOPLE) == expected


def test_a_computed_variable_follows_its_data_and_only_what_depends_on_an_edit_is_worked_out_again():
    formulas = Formula("twice", "2 * old"), Formula("old", "age >= 50"), Formula("length", "length(why)")
    before = with_computed(survey := replace(PEOPLE, formulas=formulas))
    after = with_computed(corrected := with_cells(survey, {(0, "age"): "3"}))
    assert [each["twice"].text(0) for each in (before, after)] == ["2", "0"]
    assert after["length"] is before["length"]
    assert with_computed(appended(corrected, [{"age": "60"}]))["twice"].text(4) == "2"


def test_a_formula_follows_an_edit_in_a_linked_survey():
    homes = replace(SURVEY, formulas=(Formula("members", "count(members)"),))
    members = appended(relative(homes, homes.related[0].id), [{"id": "1"}])
    assert [with_computed(each)["members"].text(0) for each in (homes, with_relative(homes, members))] == ["0", "1"]


def test_rows_that_are_passed_over_are_counted():
    unknown = sum(row["age"] is None and row["id"] <= 12 for row in MEMBERS)
    assert computed("count(members, age >= 15)").passed_over == (("members", unknown),)


def test_a_household_whose_identifier_is_repeated_has_an_unknown_count_and_not_0():
    assert cells("count(members)", with_cells(SURVEY, {(0, "id"): "3"}))[:3:2] == ["", ""]


def test_a_circle_and_too_long_a_chain_are_refused():
    circle = replace(PEOPLE, formulas=(Formula("a", "b + 1"), Formula("b", "x + 1")))
    assert "“x”, “a” and “b” are computed from each other" in str(computed("a", circle).error)
    chain = replace(PEOPLE, formulas=tuple(Formula(f"v{at + 1}", f"v{at}" if at else "age") for at in range(300)))
    assert (computed("v19", chain).error, "At most 20" in str(computed("v300", chain).error)) == (None, True)
    assert with_computed(chain)["v20"].text(0) == "50"


def test_a_bare_date_ends_at_its_closing_bracket():
    survey = Survey("s", (Variable.of_numbers("day", [18262, 18263], "date"),))
    survey = with_formula(survey, Formula("found", "if((holds(day = 2020-01-01)), 5, 6)"))
    assert with_computed(survey)["found"].numbers.tolist() == [5, 6]
