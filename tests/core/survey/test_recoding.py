from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st

from core.problems import InputError
from core.survey.browsing import block_cells, block_text, code_of, find, in_order
from core.survey.editing import with_cells
from core.survey.frequencies import Frequencies
from core.survey.recoding import banded, labelled, marked, merged, new_name, suggested_cuts, with_missing
from core.survey.survey import Survey
from core.survey.variable import Variable

CASTE = Variable.of_numbers("caste", [1, 2, 2, 3, 9, np.nan], value_labels={"1": "SC", "2": "ST", "4": "Other"})
PLACE = Variable.of_texts("place", ["Rampur", "=1+1", "rampr", "", "Rampur", "a\tb"])
SURVEY = Survey("", (CASTE, PLACE))


def texts(variable):
    return [variable.text(row) for row in range(len(variable))]


def test_frequencies_list_a_labelled_code_with_no_rows_and_take_shares_of_the_answers():
    found = Frequencies(marked(CASTE, "9", True))
    assert list(found) == [
        ("1", "SC", 1, 0.25, False),
        ("2", "ST", 2, 0.5, False),
        ("3", "", 1, 0.25, False),
        ("4", "Other", 0, 0, False),
        ("9", "", 1, None, True),
    ]
    assert found.summary == "Answers: 4. With a missing code: 1. Blank: 1."
    assert (
        "From 1 to 3, with an unweighted mean of 2.000"
        in Frequencies(replace(CASTE, value_labels={}, missing="9")).summary
    )


def test_a_code_that_cannot_be_unticked_says_why():
    assert marked(marked(CASTE, "9", True), "9", False).missing == ""
    with pytest.raises(InputError, match="among the missing codes “7-9”"):
        marked(with_missing(CASTE, "7-9"), "9", False)
    with pytest.raises(InputError, match="Its label"):
        marked(labelled(CASTE, "9", "Don't know"), "9", False)
    with pytest.raises(InputError, match="“9x” is not a number"):
        with_missing(CASTE, "8, 9x")


def test_merging_moves_the_rows_and_the_labels_but_never_into_a_third_code():
    thirds = Variable.of_numbers("x", [1 / 3, 2 / 3])
    both = merged(CASTE, ["1", "2"], "1", "SC or ST")
    assert (texts(both), both.value_labels) == (["1", "1", "1", "3", "9", ""], {"1": "SC or ST", "4": "Other"})
    assert texts(merged(PLACE, ["Rampur", "rampr"], "Rāmpur", "")).count("Rāmpur") == 3
    assert len(Frequencies(merged(thirds, texts(thirds), "1", ""))) == 1
    for taken in ("3", "4"):
        with pytest.raises(InputError, match="meaning of its own"):
            merged(CASTE, ["1", "2"], taken, "")


@given(st.lists(st.integers(-20, 99), min_size=1), st.sets(st.integers(-10, 60), min_size=1, max_size=6))
def test_bands_agree_with_pandas(values, cuts):
    bands = banded(Variable.of_numbers("x", values, missing="99"), "b", ", ".join(map(str, sorted(cuts))))
    answers = pd.Series(values).where(lambda each: each != 99)
    edges = [-np.inf, *sorted(cuts), np.inf]
    assert np.array_equal(bands.numbers, pd.cut(answers, edges, right=False, labels=False), equal_nan=True)


def test_bands_are_named_by_what_they_hold():
    ages = Variable.of_numbers("age", range(15, 50))
    assert suggested_cuts(ages) == "15, 20, 25, 30, 35, 40, 45"
    assert list(banded(ages, "b", "18 19 25").value_labels.values()) == ["Under 18", "18", "19–24", "25+"]
    assert banded(Variable.of_numbers("x", [1.5]), "b", "1, 2").value_labels["1"] == "1 to under 2"
    for wrong in ("", "20, 15", "x"):
        with pytest.raises(InputError):
            banded(ages, "b", wrong)


@pytest.mark.parametrize("name", [" ", "place", "a, b", "a=b"])
def test_a_name_that_would_confuse_a_role_is_refused(name):
    with pytest.raises(InputError):
        new_name(SURVEY, name)


def test_a_date_that_could_be_read_two_ways_is_refused_at_its_cell():
    survey = Survey("", (Variable.of_numbers("born", [0], "date"),))
    assert with_cells(survey, {(0, "born"): "25/03/2024"})["born"].text(0) == "2024-03-25"
    with pytest.raises(InputError, match=r"Row 1, column “born”.*day or the month first"):
        with_cells(survey, {(0, "born"): "05/03/2024"})


def test_sorting_finding_and_copying():
    rows = np.arange(6)
    assert list(in_order(rows, CASTE, descending=True)) == [4, 3, 1, 2, 0, 5]
    assert [find(SURVEY, rows, "RAMP", (0, 1), back) for back in (False, True)] == [(2, 1), (4, 1)]
    assert [find(SURVEY, rows, text, (5, 1), False) for text in ("st", "9", "other")] == [(1, 0), (4, 0), None]
    text = block_text(SURVEY.variables, rows[[1, 5]], labels=True, headed=True)
    assert text == 'caste\tplace\nST\t\'=1+1\n\t"a\tb"\n'
    assert block_cells(text)[1:] == [["ST", "=1+1"], ["", "a\tb"]]
    shifted = Variable.of_numbers("n", [1, 2], value_labels={"1": "0", "2": "1"})
    assert [code_of(shifted, "1", labels) for labels in (True, False)] == ["2", "1"]
