import random
from dataclasses import replace

import pytest

from core.entry import templates
from core.entry.form import with_codes, with_new_variable, with_question
from core.entry.keying import answers_in
from core.entry.pairing import Pairing
from core.entry.reconciling import merged, to_settle, verified
from core.problems import InputError
from core.survey.editing import appended, with_cells
from core.survey.survey import Survey
from core.survey.trail import corrected, verification_notes
from core.survey.variable import Variable

FORM = Survey(
    "Simulated",
    (
        Variable.of_texts("block", []),
        Variable.of_numbers("serial", []),
        Variable.of_numbers("size", []),
        Variable.of_texts("head", []),
        Variable.of_numbers("visit", [], "date"),
    ),
)
FORM = with_question(with_question(FORM, "block", identifies=True), "serial", identifies=True)
CHOICES = {
    "block": ["a", "A", "10", "9", "गाँव", ""],
    "serial": [str(number) for number in range(1, 9)],
    "size": ["", "1", "2.5"],
    "head": ["", "Asha", "asha"],
    "visit": ["", "2024-03-25"],
}


def records(survey):
    return [answers_in(survey, row) for row in range(survey.size)]


def id_of(record):
    return record["block"], record["serial"]


def simulated(draw):
    rows = [{name: draw.choice(texts) for name, texts in CHOICES.items()} for _ in range(draw.choice([0, 3, 25, 25]))]
    survey = appended(FORM, rows)
    marks = survey.marks.copy()
    marks["verified"] = [draw.random() < 0.4 for _ in rows]
    survey = survey.with_marks(marks)
    return corrected(survey, with_cells(survey, {(0, "size"): "7"})) if rows else survey


@pytest.mark.parametrize("seed", range(60))
def test_merging_agrees_with_plain_dictionaries_and_twice_adds_nothing(seed):
    draw = random.Random(seed)
    ours, theirs = simulated(draw), simulated(draw)
    pairing = Pairing(ours, theirs)
    settled = {each: draw.choice([each.ours, each.theirs]) for each in pairing.differences if draw.random() < 0.7}
    result = merged(pairing, settled, "theirs")

    expected, our_ids, their_ids = records(ours), *(list(map(id_of, records(each))) for each in (ours, theirs))
    vouched = [
        each
        for survey in (ours, theirs)
        for each, mark in zip(records(survey), survey.marks, strict=True)
        if mark["verified"]
    ]
    differences, left_out = set(), 0
    for record in records(theirs):
        key = id_of(record)
        if not all(key) or their_ids.count(key) > 1 or our_ids.count(key) > 1:
            left_out += 1
        elif key in our_ids:
            row = our_ids.index(key)
            differences |= {
                (row, name, text, record[name]) for name, text in expected[row].items() if text != record[name]
            }
        else:
            expected.append(record)
    for difference, text in settled.items():
        expected[difference.row][difference.variable] = text
    assert (set(pairing.differences), len(pairing.unmatchable)) == (differences, left_out)
    assert records(result) == expected
    assert all(record in vouched for record, mark in zip(expected, result.marks, strict=True) if mark["verified"])
    logged = [each for each in result.fieldwork.corrections if each.how == "Merged from theirs"]
    assert len(logged) == sum(text != each.ours for each, text in settled.items())
    assert merged(Pairing(result, theirs), {}, "theirs") is result


def test_a_new_record_brings_its_mark_and_its_corrections(keyed):
    theirs = keyed(["2 1 4 1 2"])
    pairing = Pairing(theirs, keyed(["2 1 5 1 2"]))
    theirs = verified(pairing, {pairing.differences[0]: "5"})
    result = merged(Pairing(keyed(["1 1 4 1 2"]), theirs), {}, "theirs")
    assert result.marks["verified"].tolist() == [False, True]
    assert [each[1:5] for each in result.fieldwork.corrections] == [("2-1", "size", "4", "5")]


def test_the_rate_counts_a_first_comparison_whether_or_not_it_is_settled(keyed):
    ours, theirs = keyed(["1 1 4 1 2", "1 2 5 - 1 2", "1 3 4 1 2"]), keyed(["1 2 6 - 1 2", "1 1 4 1 2"])
    once = verified(Pairing(ours, theirs), {})
    pairing = Pairing(once, theirs)
    twice = verified(pairing, {pairing.differences[0]: "6"})
    edited = corrected(twice, with_cells(twice, {(0, "caste"): "2"}))
    for survey, count in ((once, 1), (twice, 2), (edited, 1)):
        assert verification_notes(survey)[0].text == (
            f"Verified by double entry: {count} of 3 records. "
            "The two keyings differed in 1 of the 7 answers compared (14.3%)."
        )


def test_a_copy_of_one_keying_verifies_nothing(keyed):
    theirs = keyed(["2 1 4 1 2", "2 2 4 1 2"])
    ours = merged(Pairing(keyed(["1 1 4 1 2"]), theirs), {}, "theirs")
    pairing = Pairing(ours, with_cells(theirs, {(0, "size"): "5"}))
    assert to_settle(pairing) == []
    assert verified(pairing, {}) is ours


def test_forms_that_differ_in_meaning_are_named_and_not_merged():
    form = templates.households()
    other = with_codes(with_new_variable(form)[0], "any_away", "No, Yes").with_variable(
        replace(form["size"], missing="9")
    )
    with pytest.raises(InputError) as raised:
        Pairing(form, other)
    assert str(raised.value).splitlines()[2:] == [
        "“q7” is only in the other file.",
        "“size”, missing codes: “99” here, and “9” in the other file.",
        "“any_away”, codes: “1 = Yes, 2 = No” here, and “1 = No, 2 = Yes” in the other file.",
    ]
    (named,) = Pairing(form, with_question(form, "size", most="50")).other_rules()
    assert "from 1 to 50" in named
