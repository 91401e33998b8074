from datetime import date

import numpy as np
import pytest

from core.problems import InputError
from core.survey.conditions import comparisons, meeting, renamed, variables_in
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
    (compared,) = comparisons("migrants <= size", SURVEY)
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
    assert renamed("migrants<=Size, place=rural", SURVEY, "size", "n") == "migrants <= n, place = rural"
