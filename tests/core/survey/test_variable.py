import numpy as np
from hypothesis import given, settings
from hypothesis import strategies as st
from hypothesis.extra.numpy import arrays

from core.survey.variable import Variable, distinct

HALVES = st.integers(-6, 6).map(lambda halves: halves / 2)
FLOATS = arrays(float, st.integers(0, 8), elements=HALVES | st.floats(allow_nan=False, allow_infinity=False))


@settings(derandomize=True, max_examples=300)
@given(FLOATS | arrays(st.sampled_from(["int8", "int64", "uint64"]), st.integers(0, 8)))
def test_distinct_values_agree_with_numpys_sort(values):
    for ours, theirs in zip(distinct(values), np.unique(values, return_inverse=True), strict=True):
        assert np.array_equal(ours, theirs)


def test_codes_and_labels_for_no_answer_are_absent():
    variable = Variable.of_numbers("away", [0, 8, np.nan, -2, 1], value_labels={"8": "Don't know"}, missing="-5 to -1")
    assert variable.absent.tolist() == [False, True, True, True, False]
