import random
from dataclasses import replace

import pytest

from core.entry import templates
from core.entry.answers import answers_in
from core.entry.form import with_codes, with_new_variable, with_question
from core.entry.line_pairing import AnswerDifference
from core.entry.matching import gone_through, matches
from core.entry.overview import merge_overview, merge_report
from core.entry.pairing import Pairing
from core.entry.reconciling import left_out, merged, to_settle, verified
from core.problems import InputError
from core.survey.editing import appended, with_cells, without_rows
from core.survey.survey import Survey
from core.survey.trail import corrected, verification_notes
from core.survey.variable import Variable
from tests import flat_forms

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
    differences, unusable = set(), 0
    for record in records(theirs):
        key = id_of(record)
        if not all(key) or their_ids.count(key) > 1 or our_ids.count(key) > 1:
            unusable += 1
        elif key in our_ids:
            row = our_ids.index(key)
            differences |= {
                (row, name, text, record[name]) for name, text in expected[row].items() if text != record[name]
            }
        else:
            expected.append(record)
    for difference, text in settled.items():
        expected[difference.row][difference.variable] = text
    assert ({each[:4] for each in pairing.differences}, len(pairing.unmatchable)) == (differences, unusable)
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
    form = flat_forms.households()
    other = with_codes(with_new_variable(form)[0], "any_away", "No, Yes").with_variable(
        replace(form["size"], missing="9")
    )
    with pytest.raises(InputError) as raised:
        Pairing(form, other)
    assert str(raised.value).splitlines()[1:] == [
        "“q7” is only in the other file.",
        "“size”, missing codes: “99” here, and “9” in the other file.",
        "“any_away”, codes: “1 = Yes, 2 = No” here, and “1 = No, 2 = Yes” in the other file.",
    ]
    (named,) = Pairing(form, with_question(form, "size", most="50")).other_rules()
    assert "from 1 to 50" in named


def ids(survey):
    return [survey.record_name(row) for row in range(survey.size)]


def edited(survey, name, **answers):
    row = ids(survey).index(name)
    return corrected(survey, with_cells(survey, {(row, each): text for each, text in answers.items()}))


def deleting(survey, name):
    return corrected(survey, without_rows(survey, [ids(survey).index(name)]))


def merge(ours, theirs, *, take_theirs=False, taken=()):
    pairing = Pairing(ours, theirs)
    settled = {each: each.theirs for each in pairing.differences} if take_theirs else {}
    return merged(pairing, settled, "theirs", taken)


def titles(ours, theirs):
    groups = merge_overview(Pairing(ours, theirs), "theirs").groups
    return {each.title: [each.survey.record_name(row) for row in each.rows] for each in groups}


@pytest.fixture
def shared(keyed):
    return keyed(["1 3 4 1 2", "1 4 5 1 2"])


def test_a_corrected_id_is_a_difference_on_either_side_and_never_a_new_record(shared):
    mended = edited(shared, "1-3", serial="30")
    assert Pairing(shared, mended).differences == [AnswerDifference(0, "serial", "3", "30")]
    assert Pairing(mended, shared).differences == [AnswerDifference(0, "serial", "30", "3")]
    assert titles(shared, mended) == {"Identical": ["1-4"]}
    assert (merge(shared, mended), merge(mended, shared)) == (shared, mended)
    assert ids(merge(shared, mended, take_theirs=True)) == ["1-30", "1-4"]


def test_corrections_from_before_an_id_was_corrected_are_merged_once(shared):
    theirs = edited(edited(shared, "1-3", size="6"), "1-3", serial="30")
    result = merge(flat_forms.households(), theirs)
    assert result.fieldwork.corrections == theirs.fieldwork.corrections
    assert [each.key for each in result.fieldwork.corrections] == [result.record_keys[0]] * 2
    assert merge(result, theirs) is result


def test_an_answer_that_is_not_taken_leaves_its_corrections_behind(shared):
    pairing = Pairing(shared, edited(shared, "1-3", size="6", caste="2"))
    log = merged(pairing, {pairing.differences[0]: "6"}, "theirs").fieldwork.corrections
    assert [each[2:6] for each in log] == [
        ("size", "4", "6", "Merged from theirs"),
        ("size", "4", "6", "Edited in the sheet"),
    ]


def test_a_corrected_id_cannot_take_the_id_of_another_record_but_two_can_be_swapped(shared, keyed):
    with pytest.raises(InputError, match="Two records would have the ID 1-30"):
        merge(keyed(["1 30 7 1 2"], shared), edited(shared, "1-3", serial="30"), take_theirs=True)
    swapped = with_cells(shared, {(0, "serial"): "4", (1, "serial"): "3"})
    assert records(merge(shared, swapped, take_theirs=True)) == records(swapped)


def test_their_new_record_may_have_an_id_that_ours_has_given_up(shared, keyed):
    assert ids(merge(edited(shared, "1-3", serial="30"), keyed(["1 3 9 1 2"]))) == ["1-30", "1-4", "1-3"]


def test_their_new_record_waits_until_its_id_is_free(shared, keyed):
    theirs = keyed(["1 3 9 1 2"], edited(shared, "1-3", serial="30"))
    assert titles(shared, theirs)["ID in use"] == ["1-3"]
    assert left_out(Pairing(shared, theirs), merge(shared, theirs)).tolist() == [2]
    assert records(result := merge(shared, theirs, take_theirs=True)) == records(theirs)
    assert not len(left_out(Pairing(shared, theirs), result))
    assert titles(edited(shared, "1-3", serial="30"), keyed(["1 30 9 1 2"], shared))["ID in use"] == ["1-30"]


def test_two_keyings_of_one_id_still_pair_after_it_is_corrected(keyed):
    first, theirs = keyed(["1 3 4 1 2"]), keyed(["1 3 4 1 2"])
    ours = merge(first, theirs)
    office = merge(flat_forms.households(), ours)
    mended = edited(theirs, "1-3", serial="30")
    for one, other in ((ours, mended), (mended, ours), (office, mended), (edited(ours, "1-3", serial="30"), theirs)):
        assert ([each.variable for each in Pairing(one, other).differences], merge(one, other).size) == (["serial"], 1)
    result = merge(ours, mended, take_theirs=True)
    assert {each.key for each in result.fieldwork.corrections} == {first.record_keys[0]}
    assert titles(deleting(ours, "1-3"), mended) == {"Deleted here": ["1-30"]}
    assert titles(ours, deleting(theirs, "1-3")) == {"Deleted there": ["1-3"]}


def test_two_households_that_were_keyed_under_one_id_can_be_separated(keyed):
    theirs = keyed(["1 3 9 2 2"])
    ours, theirs = merge(keyed(["1 3 4 1 2"]), theirs), edited(theirs, "1-3", serial="30")
    assert titles(ours, theirs) == {"Perhaps different": ["1-30"]}
    result = merge(ours, theirs, taken=[0])
    assert [(each["serial"], each["size"]) for each in records(result)] == [("3", "4"), ("30", "9")]
    assert merge(result, theirs) is result
    assert titles(result, deleting(theirs, "1-30")) == {"Deleted there": ["1-30"]}


def test_a_deleted_record_comes_back_only_if_it_is_taken(shared, keyed):
    ours = deleting(shared, "1-3")
    assert titles(ours, shared) == {"Identical": ["1-4"], "Deleted here": ["1-3"]}
    assert titles(shared, ours) == {"Identical": ["1-4"], "Deleted there": ["1-3"]}
    assert (merge(ours, shared), merge(shared, ours)) == (ours, shared)
    result = merge(ours, shared, taken=[0])
    assert [each.how for each in result.fieldwork.corrections] == ["Deleted", "Restored from theirs"]
    assert titles(result, shared) == {"Identical": ["1-3", "1-4"]}
    assert titles(shared, result) == {"Identical": ["1-4", "1-3"]}
    with pytest.raises(InputError, match="Two records would have the ID 1-3"):
        merge(keyed(["1 3 8 1 2"], ours), shared, taken=[0])


def test_deleted_records_are_known_even_if_the_log_has_one_line_for_them_all():
    theirs = appended(FORM, [{"block": "a", "serial": str(number)} for number in range(1500)])
    ours = corrected(theirs, without_rows(theirs, range(1200)))
    assert (len(Pairing(ours, theirs).deleted_here), merge(ours, theirs)) == (1200, ours)


def test_a_copy_of_an_imported_survey_verifies_nothing():
    survey = with_question(Survey("Imported", (Variable.of_numbers("n", [1, 2]),)), "n", identifies=True)
    assert verified(Pairing(survey, survey), {}) is survey


def test_every_form_is_taken_or_named(keyed):
    women, births, plain = flat_forms.women(), flat_forms.births(), Survey("Plain", (Variable.of_numbers("n", [1]),))
    households, extra = flat_forms.households(), templates.blank()
    theirs = [
        appended(replace(women, name="Renamed"), [{"woman": "1"}]),
        appended(flat_forms.births(), [{"woman": "1", "line": "1"}, {"woman": "1", "line": "2"}]),
        with_new_variable(keyed(["1 1 4 1 2"], households))[0],
        plain,
        extra,
    ]
    found = matches([households, plain, women, births], theirs, births)
    assert [each.ours for each in found] == [births, women, households, plain, None]
    outcome = gone_through(found, {women.id: "[]"}, lambda pairing: merged(pairing, {}, ""), lambda _: True)
    assert [(each.id, each.size) for each in outcome.surveys] == [(births.id, 2), (women.id, 1), (extra.id, 0)]
    assert merge_report(outcome) == "Merged. Records added: 3. Answers changed: 0."
    half_typed, differing, without_id = outcome.remarks
    assert "half-typed questionnaire in “Renamed”" in half_typed
    assert differing.startswith("“Households” was left out. Records in it: 1. The two forms differ.")
    assert without_id.startswith("“Plain” was left out. Records in it: 1. Records are matched by their ID")
    skipping = gone_through(found, {}, lambda _: None)
    assert (skipping.surveys, len(skipping.remarks)) == ([], 5)


def test_one_of_our_forms_is_never_matched_with_two_of_theirs():
    ours, theirs = flat_forms.households(), [replace(flat_forms.households(), name=name) for name in "AB"]
    assert [(each.ours, each.certain) for each in matches([ours], theirs, ours)] == [(ours, False), (None, True)]
