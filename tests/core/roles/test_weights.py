"""Weighted frequencies, against sums that are small enough to check by eye."""

from dataclasses import replace

import numpy as np
import pytest

from core.problems import InputError
from core.roles.weights import weights_of
from core.survey.definitions import Formula
from core.survey.frequencies import Frequencies
from core.survey.survey import Survey
from core.survey.variable import Variable

SIZE = Variable.of_numbers("size", [1, 1, 2, 4, 99, np.nan], missing="99")


def weighed(weights, variable=SIZE):
    survey = Survey("", (variable, Variable.of_numbers("w", weights)), design={"weight": "w"})
    return Frequencies(variable, weights_of(survey))


def shares(found):
    return [found.weighted_share(line) for line in range(len(found))]


def test_shares_and_the_mean_leave_out_missing_answers_and_rows_with_no_weight():
    found = weighed([1, np.nan, 3, 4, 50, 60])
    assert shares(found) == [1 / 8, 3 / 8, 4 / 8, None]
    assert found.summary.endswith(
        "2.000 and a weighted mean of 2.875. The weight is “w”. Answers left out because they have no weight: 1."
    )


def test_a_labelled_code_with_no_rows_has_no_weight():
    labelled = replace(SIZE, value_labels={"0": "Nobody", "3": "Three"})
    assert shares(weighed([1, 1, 3, 5, 50, 60], labelled)) == [0, 0.2, 0.3, 0, 0.5, None]


@pytest.mark.parametrize("weight", [0, np.nan])
def test_answers_with_no_weight_at_all_have_no_share(weight):
    assert shares(weighed([weight] * 6)) == [None] * 4


def test_no_weight_is_no_error():
    assert [weights_of(Survey("", (SIZE,), design=each)) for each in ({}, {"weight": "none"})] == [None, None]


def test_a_wrong_cell_a_lost_variable_and_a_broken_formula_are_named():
    with pytest.raises(InputError, match="Row 3, column “w”"):
        weighed([1, 1, -3, 4, 5, 6])
    lost = Survey("", (SIZE,), design={"weight": "factor"})
    with pytest.raises(InputError, match="There is no column “factor”"):
        weights_of(lost)
    with pytest.raises(InputError, match="The formula of “factor” has an error"):
        weights_of(replace(lost, formulas=(Formula("factor", "1 / nothing"),)))
    assert weights_of(replace(lost, formulas=(Formula("factor", "1 / size"),))).values[3] == 0.25
