"""The quick ways to follow an edit, against lists and against unpacking."""

import random

import numpy as np
import pytest

from core.survey.editing import with_levels
from core.survey.fieldwork import MARK, unpacked
from core.survey.patch import Splice
from core.survey.survey import Survey
from core.survey.variable import BLANK, Variable


@pytest.mark.parametrize("keys", [np.arange(12), np.arange(12) / 7, np.array(list("abcdefghijkl"), object)])
def test_a_splice_gives_the_new_keys_and_the_new_place_of_each_old_one(keys):
    draw = random.Random(1)
    for _ in range(500):
        old, new = (keys[sorted(draw.sample(range(12), draw.randint(0, 12)))] for _ in range(2))
        if shuffled := draw.random() < 0.3:
            draw.shuffle(new[2:6])
        splice = Splice.between(old, new)
        assert splice.applied(old).tolist() == new.tolist()
        places = [BLANK if at in splice.dropped else new.tolist().index(key) for at, key in enumerate(old)]
        assert splice.moves(len(old)).tolist() == [*places, BLANK]
        if not shuffled:
            assert set(splice.keys) == set(new) - set(old)


@pytest.mark.parametrize("count", [0, 124, 125, 126, 32_764, 32_765, 32_766])
def test_more_levels_leave_every_row_as_it_was_at_the_limits_of_the_codes(count):
    values = [*range(count), np.nan]
    wider = with_levels(Variable.of_numbers("n", values), {-1.0, 0.5})
    assert len(wider.levels) == count + 2
    np.testing.assert_array_equal(wider.numbers, values)


@pytest.mark.parametrize("count", [2, 3, 4])
def test_the_marks_of_a_survey_are_those_that_it_would_save(count):
    marks = np.ones(count, MARK)
    survey = Survey("", (Variable.of_numbers("n", range(3)),)).with_marks(marks)
    marks["sitting"] = 7
    assert survey.marks.tolist() == unpacked(survey.fieldwork.packed_marks, 3).tolist()
    assert not survey.marks.flags.writeable
