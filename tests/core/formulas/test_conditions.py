from datetime import date

import numpy as np
import pytest

from core.formulas.conditions import clauses, meeting, variables_in
from core.formulas.doubts import doubts, never_true
from core.formulas.renaming import Change, Passage, following, renaming
from core.formulas.wording import in_words
from core.problems import InputError
from core.survey.survey import Survey
from core.survey.variable import EPOCH, Variable


def days(*dates):
    return [(date.fromisoformat(each) - EPOCH).days if each else np.nan for each in dates]


SURVEY = Survey(
    "Made up",
    (
        Variable.of_numbers("size", [4, 2, 5, np.nan]),
        Variable.of_numbers("migrants", [1, 3, 99, 0], missing="99"),
        Variable.of_numbers("wealth", [1, 2, 3, 3], value_labels={"1": "Poor", "2": "Middle", "3": "Rich"}),
        Variable.of_texts("place", ["rural", "urban", "Rural", ""]),
        Variable.of_texts("rural", ["urban", "urban", "x", "x"], value_labels={"x": "Other"}),
        Variable.of_numbers("visit", days("2019-03-25", "2019-04-01", "2020-01-01", ""), "date"),
        Variable.of_numbers("revisit", days("2019-03-24", "2019-04-01", "2021-01-01", "2021-01-01"), "date"),
        Variable.of_numbers("born", [1431, 1433, 1400, 1400], "month"),  # March 2019, May 2019, August 2016
    ),
)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("migrants <= size", [0]),
        ("migrants > Size", [1]),
        ("size>2, wealth=1", [0]),
        ("wealth = rich", [2, 3]),
        ("wealth >= middle", [1, 2, 3]),
        ("place = rural", [0, 2]),  # an answer, though a variable has that name too
        ("rural = place", [1]),
        ("rural = X, rural = other", [2, 3]),
        ("place = nowhere", []),
        ("revisit >= visit", [1, 2]),
        ("born <= visit", [0, 2]),
        ("visit > 2019-03-25", [1, 2]),
        ("visit = 2019-03", [0]),
        ("visit >= 2020", [2]),
        ("born < 25/04/2019", [0, 2, 3]),
        ("born = 1433", [1]),
    ],
)
def test_rows_that_meet(text, rows):
    assert np.flatnonzero(meeting(text, SURVEY)).tolist() == rows


def test_a_missing_value_neither_meets_nor_fails():
    (compared,) = clauses("migrants <= size", SURVEY)
    assert compared.failed.tolist() == [False, True, False, False]


@pytest.mark.parametrize(
    ("text", "said"),
    [
        ("wealth = wealthy", "“Poor”, “Middle”, “Rich” or another variable"),
        ("size = large", "has no answer “large”"),
        ("visit > size", "not of one type"),
        ("size > place", "not of one type"),
        ("visit > 03/04/2019", "2019-03-25"),
        ("size", "not a condition"),
    ],
)
def test_what_cannot_be_meant_is_asked(text, said):
    with pytest.raises(InputError, match=said) as raised:
        meeting(text, SURVEY)
    assert raised.value.problems[0].option == "keep"


def test_both_variables_are_listed_and_renamed():
    assert [each.name for each in variables_in("migrants<=size, place=rural", SURVEY)] == ["migrants", "size", "place"]
    passage, change = Passage(SURVEY.id, "migrants<=Size, A>1"), Change({(SURVEY.id, "size"): "in"})
    _, texts = following([SURVEY], [renaming(SURVEY, "size", "in")], change, [passage])
    assert texts[passage] == "migrants<=[in], [in]>1"


ODD = Survey(
    "Odd names",
    (
        Variable.of_texts("region", ["North", "Far East", "North-East", "Smith, John", "Oil and gas", "15-19"]),
        Variable.of_numbers("Age (years)", [3, 5, 15, 30, 49, 1000], label="Age of the head"),
        Variable.of_numbers("members/sex", [1, 2, 1, 2, 1, 2], value_labels={"1": "Male", "2": "Female or other"}),
        Variable.of_numbers("Number of migrants", [0, 1, 0, 2, 0, 0]),
        Variable.of_numbers("2019", [0.5, 1.5, 0, 0, 0, 0]),
        Variable.of_texts("गाँव", ["पूर्व", "पश्चिम", "पूर्व", "", "", ""]),
        Variable.of_numbers("not.married", [1, 0, 1, 0, 0, 0]),
    ),
)


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("region = Far East", [1]),
        ("region=north-east", [2]),
        ("region = Smith, John", [3]),
        ("region = Oil and gas and Age (years) > 5", [4]),
        ("region = 15-19", [5]),
        ("region = 20-24", []),
        ("region != Other (say which, please), B = 3", [0]),
        ("region != South West; B < 10", [0, 1]),
        ("region = 'North' & b == 3", [0]),
        ("Age of the head ≥ 49", [4, 5]),
        ("age_years <> 1,000, age years > 15", [3, 4]),
        ("members/sex = Female or other", [1, 3, 5]),
        ("number of migrants>0", [1, 3]),
        ("4 = 2", [3]),
        ("1 = North", [0]),
        ("2019 > 0,75", [1]),
        ("गाँव = पूर्व", [0, 2]),
        ("B = १५", [2]),
        ("not.married = 1", [0, 2]),
    ],
)
def test_a_condition_of_version_2_keeps_its_meaning(text, rows):
    assert np.flatnonzero(meeting(text, ODD)).tolist() == rows


@pytest.mark.parametrize(
    ("text", "rows"),
    [
        ("5 <= Age (years)", [1, 2, 3, 4, 5]),
        ("15 <= [age (years)] <= 49", [2, 3, 4]),
        ("sex = Male or region = Far East", [0, 1, 2, 4]),
        ('region not in (North, Far East, "15-19")', [2, 3, 4]),
        ("NOT (sex = 1 AND [2019] > 0)", [1, 2, 3, 4, 5]),
        ("if(region = Far East, 1,5) = 1", [1]),
        ("[2019] + 0.1 + 0.2 = 0.3", [2, 3, 4, 5]),
        ("not.married", [0, 2]),
    ],
)
def test_what_version_2_could_not_say(text, rows):
    assert np.flatnonzero(meeting(text, ODD)).tolist() == rows


@pytest.mark.parametrize(
    ("text", "place", "said"),
    [
        ("region != North, South", "South", "region not in (North, South)"),
        ("sex != 1,2", "2", "sex not in (1, 2)"),
        ("regoin = North", "regoin", "Did you mean “region”?"),
        ("sex = 1 or 2", "2", "not a condition"),
        ("sex", "sex", "not a condition"),
        ("(sex + 1 > 2", "(sex + 1 > 2", "bracket is never closed"),
        ("region * 2 > 1", "region", "holds text"),
        ("rond(sex) = 1", "rond", "Did you mean “round”?"),
        ("count(members) > 1", "members", "No rows are linked"),
        ("(" * 40 + "sex = 1" + ")" * 40, None, "at most 30 brackets deep"),
        ("sex = 1 or " * 400 + "sex = 2", None, "at most 4,000 characters"),
    ],
)
def test_an_error_is_shown_at_its_place(text, place, said):
    with pytest.raises(InputError) as raised:
        meeting(text, ODD)
    assert said in str(raised.value)
    assert place in (None, text[slice(*raised.value.span)])


@pytest.mark.parametrize(
    ("text", "never"),
    [
        ("size = 1, size = 3", True),
        ("size > 5 and wealth = 1 and size < 5", True),
        ("place = rural, place = urban", True),
        ("wealth = Poor, wealth > 1", True),
        ("migrants = 99", True),
        ("size > 5 and size < 5.5", False),
        ("size = 1 or size = 3", False),
        ("place != rural, place != urban", False),
        ("size = 77", False),
    ],
)
def test_a_rule_that_can_never_hold_is_known(text, never):
    assert bool(never_true(text, SURVEY)) == never


def test_a_condition_in_words_uses_labels():
    assert in_words("sex = 1, (15 <= [Age (years)] or region not in (North, 3))", ODD) == (
        "“members/sex” is “Male” and (“Age of the head” is at least 15 or “region” is not “North” or 3)"
    )


def test_an_answer_that_no_row_has_is_doubted():
    assert doubts("region != Nroth", ODD) == ["No row has the answer “Nroth” in “region”. Did you mean “North”?"]
    assert doubts("region in (north, Far East)", ODD) == []
