"""A household form with a roster, and a question of every type."""

import numpy as np
from hypothesis import strategies as st

from core.survey.definitions import Formula, Link
from core.survey.family import with_families
from core.survey.fieldwork import Question, RosterRules
from core.survey.survey import Survey
from core.survey.variable import Variable

YES_NO = {"1": "Yes", "2": "No"}
ASSETS = {"R": "Radio", "B": "Bicycle", "P": "Mobile phone", "Z": "Don't know"}
QUESTIONS = {
    "hh": Question(type="text", identifies=True),
    "visit": Question(type="date", carried=True),
    "size": Question(type="whole", least="1", most="30", required=True),
    "owns land": Question(type="category"),
    "acres": Question(type="decimal", only_if="[owns land] = 1", skipped="0", should="acres < 50"),
    "assets": Question(type="several"),
    "caste": Question(type="category", only_if='selected(assets, "R") and size > 1'),
    "moved": Question(type="month", must="moved <= visit", explanation="It is after the visit."),
}


def households(more_columns=()):
    homes = Survey(
        "Households",
        (
            Variable.of_texts("hh", ["007", "010", "12"], label="Household number"),
            Variable.of_numbers("visit", [19807, 19808, np.nan], "date", label="Date of the visit"),
            Variable.of_numbers("size", [2, 1, 99], label="How many people live here?", missing="99"),
            Variable.of_numbers(
                "owns land", [1, 2, 8], label="Does it own land?", value_labels={**YES_NO, "8": "Don't know"}
            ),
            Variable.of_numbers("acres", [1.234, 0, -1], label="How many acres?", missing="-3 to -1"),
            Variable.of_texts(
                "assets", ["R P", "B", "Z"], label="What does it own?", value_labels=ASSETS, several=True
            ),
            Variable.of_texts(
                "caste", ["05", "01", "DK"], value_labels={"01": "General", "05": "Scheduled"}, missing="DK"
            ),
            Variable.of_numbers("moved", [1431, 1, np.nan], "month", label="When did it move here?"),
        ),
        formulas=(Formula("adults", "count(members, age >= 15)", "Adults"), Formula("large", "size > 1")),
    )
    members = Survey(
        "Household members",
        (
            Variable.of_texts("home id", ["007", "007", "010"]),
            Variable.of_numbers("line", [1, 2, 1]),
            Variable.of_texts("name", ["Asha", "राम", "Total"], label="Name"),
            Variable.of_texts("sex", ["F", "M", "F"], label="Sex", value_labels={"M": "Male", "F": "Female"}),
            Variable.of_numbers("age", [30, 99, 70], label="Age in years", missing="98, 99"),
            Variable.of_numbers("away", [1, np.nan, 2], label="Is away for work", value_labels=YES_NO),
            *more_columns,
        ),
        links=(Link(homes.id, (("home id", "hh"),), "home", "members"),),
        formulas=(Formula("share", "1 / home.size"),),
    )
    lines = {
        "home id": Question(type="text", identifies=True),
        "line": Question(type="whole", identifies=True),
        "age": Question(type="whole", least="0", most="97"),
        "away": Question(type="category", only_if="age >= 15"),
    }
    rules = RosterRules(after="size", lines="size", must="count(members) = size")
    homes = homes.with_fieldwork(questions=QUESTIONS, rosters={members.id: rules})
    return with_families([homes, members.with_fieldwork(questions=lines)])[0]


def contents(survey):
    """All that is known of each stored variable."""
    return {
        each.name: (
            each.kind,
            [each.text(row) for row in range(len(each))],
            each.absent.tolist(),
            each.label,
            list(each.value_labels.items()),
            each.missing,
            each.several,
        )
        for each in survey.variables
    }


_LETTERS = st.characters(exclude_categories=("Cs", "Cc", "Cn"))
_TEXTS = st.text(_LETTERS, max_size=8).map(str.strip) | st.sampled_from(
    [
        "007",
        "1.10",
        "NA",
        "Total",
        "=1+1",
        "2024-03-25",
        "7%",
        "<r>x</r>",
        "two\nlines",
        "long " * 70 + "end",
        "_x0041_",
    ]
)
_NUMBERS = st.sampled_from([np.nan, 99, -1, 100, 101, -127, -128, 32741, 2**31, 1.234, 1e-7, 10**15 + 2])


@st.composite
def _variables(draw, name, size):
    def cells(values):
        return draw(st.lists(values, min_size=size, max_size=size))

    def labels(codes):
        return draw(st.dictionaries(st.sampled_from(codes), _TEXTS.filter(bool) | st.just("Refused"), max_size=3))

    label = draw(_TEXTS)
    match draw(st.sampled_from(["number", "date", "month", "text", "coded", "several"])):
        case "number":
            missing = draw(st.sampled_from(["", "99", "98, 99", "-5 to -1"]))
            values, coded = cells(_NUMBERS | st.integers(0, 3)), labels(["1", "2", "99", "1.234"])
            return Variable.of_numbers(name, values, label=label, value_labels=coded, missing=missing)
        case "date" | "month" as kind:
            missing = draw(st.sampled_from(["", "1970-01-02" if kind == "date" else "1900-01"]))
            values = cells(st.sampled_from([np.nan, 1, 2, 721, 1431]) | st.integers(-2000, 3000))
            return Variable.of_numbers(name, values, kind, label=label, missing=missing)
        case "text":
            return Variable.of_texts(name, cells(_TEXTS), label=label, missing=draw(st.sampled_from(["", "007"])))
        case "coded":
            codes = draw(st.sampled_from([["1", "2", "9"], ["01", "1", "05"], ["M", "F", "DK"]]))
            values = cells(st.sampled_from([*codes, ""]))
            return Variable.of_texts(name, values, label=label, value_labels=labels(codes), missing=codes[-1])
    values = cells(st.sampled_from(["", "1", "1 3", "2 3", "9"]))
    return Variable.of_texts(name, values, label=label, value_labels=labels(["1", "2", "3"]), missing="9", several=True)


@st.composite
def surveys(draw):
    names = st.sampled_from(["a", "A", "a_1", "1st", "if", "_n", "आय", "two words", "x" * 40, "x" * 41, "#", "Total"])
    size, chosen = draw(st.integers(1, 6)), draw(st.lists(names, min_size=1, max_size=5, unique=True))
    return Survey("Any", tuple(draw(_variables(name, size)) for name in chosen))
