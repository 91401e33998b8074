"""Each survey here is made with real keys, which are then taken away. They are the truth to compare with."""

import random
from dataclasses import replace

import numpy as np
import pytest

from core.entry.form import with_question
from core.entry.pairing import Pairing
from core.project.project import Project
from core.project.soundness import check_project
from core.survey.editing import appended, with_cells, without_rows
from core.survey.keys import NO_KEY, Register
from core.survey.survey import Origin, Survey
from core.survey.trail import corrected
from core.survey.upgrading import with_keys_from_format_2
from core.survey.variable import Variable
from tests import flat_forms

FORM = flat_forms.households()


def keyed(survey, sitting, *serials):
    longer = appended(survey, [{"village": "1", "serial": str(serial), "size": "4"} for serial in serials])
    marks = longer.marks.copy()
    marks["sitting"][survey.size :] = sitting
    return longer.with_marks(marks)


def logged(before, after, time=""):
    """As an edit that has a second to itself."""
    survey, old = corrected(before, after), before.fieldwork.corrections
    new = (each._replace(time=time or str(len(old))) for each in survey.fieldwork.corrections[len(old) :])
    return survey.with_fieldwork(corrections=(*old, *new))


def edited(survey, cells, time=""):
    return logged(survey, with_cells(survey, cells), time)


def upgraded(survey):
    log = tuple(each._replace(key=NO_KEY) for each in survey.fieldwork.corrections)
    result = with_keys_from_format_2(replace(survey, register=Register()).with_fieldwork(corrections=log))
    check_project(Project(surveys=(result,)))
    return result


def worked_on(survey, draw):
    for _ in range(15):
        row, other = draw.sample(range(survey.size), 2)
        serials = survey["serial"]
        free = draw.choice(sorted(set(range(1, 30)) - set(serials.numbers)))
        match draw.choice(["id", "whole id", "swap", "answer", "answer", "key"]):
            case "id":
                survey = edited(survey, {(row, "serial"): str(free)})
            case "whole id":
                survey = edited(survey, {(row, "village"): str(draw.randint(1, 3)), (row, "serial"): str(free)})
            case "swap":
                survey = edited(survey, {(row, "serial"): serials.text(other), (other, "serial"): serials.text(row)})
            case "answer":
                survey = edited(survey, {(row, "size"): str(draw.randint(1, 5))})
            case "key":
                survey = keyed(survey, draw.randint(100, 10**9), free)
    return survey


@pytest.mark.parametrize("seed", range(40))
def test_copies_of_a_record_get_one_key_and_the_log_finds_its_records(seed):
    draw, shared = random.Random(seed), keyed(keyed(FORM, 1, 1, 2, 3), 2, 4, 5, 6)
    truths = worked_on(shared, draw), worked_on(without_rows(shared, [0]), draw)
    ours, theirs = map(upgraded, truths)
    assert np.array_equal(*(np.equal.outer(a.record_keys, b.record_keys) for a, b in (truths, (ours, theirs))))
    new_key = dict(zip(truths[0].record_keys, ours.record_keys, strict=True))
    assert [each.key for each in ours.fieldwork.corrections] == [
        new_key[each.key] for each in truths[0].fieldwork.corrections
    ]


def test_typists_who_opened_one_empty_form_share_no_key():
    def typist(sitting):
        survey = appended(keyed(FORM, sitting, 1, 2), [{}, {}])  # and two rows that are added in the sheet
        survey = edited(survey, {(2, "village"): "1"}, f"{sitting}a")
        return upgraded(edited(survey, {(2, "serial"): "3"}, f"{sitting}b"))

    assert not np.isin(typist(1).record_keys, typist(2).record_keys).any()
    assert np.array_equal(typist(1).record_keys, typist(1).record_keys)


def test_an_id_that_was_used_twice_in_one_sitting_gives_two_keys():
    first = keyed(FORM, 1, 3)
    later = upgraded(keyed(edited(first, {(0, "serial"): "30"}), 1, 3))
    assert np.isin(later.record_keys, upgraded(first).record_keys).tolist() == [True, False]


def test_a_deleted_record_is_known_by_its_id_and_its_lines_go_to_no_other():
    theirs = keyed(FORM, 1, 1, 2)
    ours = edited(theirs, {(1, "size"): "5"})
    ours = logged(ours, without_rows(ours, [1]))
    assert Pairing(upgraded(ours), upgraded(theirs)).deleted_here.tolist() == [1]
    assert Pairing(upgraded(theirs), upgraded(ours)).deleted_there.tolist() == [1]
    assert [each.key for each in upgraded(keyed(ours, 2, 2)).fieldwork.corrections] == [NO_KEY] * 2


def test_an_import_stores_keys_only_for_its_added_rows_unless_it_has_an_id():
    survey = Survey("Imported", (Variable.of_numbers("n", range(50)),), Origin(source="a.csv"))
    assert not len(upgraded(survey).register.stored)
    survey = edited(survey, {(3, "n"): "300"})
    ours, theirs = (upgraded(edited(appended(survey, [{}]), {(50, "n"): n}, n)) for n in ("77", "88"))
    assert (len(ours.register.stored), ours.fieldwork.corrections[0].key) == (1, ours.record_keys[3])
    assert (ours.record_keys == theirs.record_keys).tolist() == [True] * 50 + [False]
    survey = with_question(survey, "n", identifies=True)
    assert np.array_equal(upgraded(edited(survey, {(9, "n"): "900"})).record_keys, upgraded(survey).record_keys)


def test_a_record_does_not_take_the_key_of_a_deleted_one_that_first_had_its_id():
    both = keyed(edited(keyed(FORM, 7, 3), {(0, "serial"): "30"}), 7, 3)
    pairing = Pairing(upgraded(both), upgraded(logged(both, without_rows(both, [0]))))
    assert (pairing.our_rows.tolist(), pairing.differences, pairing.deleted_there.tolist()) == ([1], [], [0])


def test_a_record_keyed_after_both_deleted_its_id_is_new():
    first = keyed(FORM, 7, 1, 3)
    both = logged(first, without_rows(first, [1]))
    assert Pairing(upgraded(both), upgraded(keyed(both, 8, 3))).new.tolist() == [1]
