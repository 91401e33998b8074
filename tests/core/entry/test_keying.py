import numpy as np
import pytest

from core.entry import templates
from core.entry.answers import meaning, type_of
from core.entry.checks import faults
from core.entry.emptying import empty_form
from core.entry.form import moved, with_codes, with_new_variable, with_question, with_type
from core.entry.identity import rows_called
from core.entry.keying import Keying
from core.entry.prepared import PreparedForm
from core.links.joining import join
from core.problems import InputError
from core.project.project import Project
from core.project.surveys import renaming_variable
from core.registry import ANALYSES
from core.roles.deriving import dataset_from
from core.survey.editing import appended, with_cells, without_rows
from core.survey.survey import Survey
from core.survey.trail import corrected
from core.survey.variable import Variable
from tests import flat_forms


def typing(keying, survey, *answers):
    """The objection to the last answer."""
    for answer in answers:
        keying.typed[keying.name] = answer
        objection = keying.advance(survey)
    return objection


@pytest.mark.parametrize(
    ("answers", "reason"),
    [
        ([""], "An answer is required"),
        (["x"], "“x” is not a number"),
        (["1.5"], "whole number"),
        (["1" * 16], "only 15 digits"),
        (["1", "1"], "1-1 has been entered already, in row 1"),
        (["1", "2", "61"], "from 1 to 60"),
        (["1", "2", "4", "5"], "1, 2, 3, 4 or 9"),
        (["1", "2", "4", "1", "yes", "5"], "migrants <= size. Here migrants is 5 and size is 4"),
    ],
)
def test_a_wrong_answer_is_stopped_with_its_reason(keyed, answers, reason):
    survey = keyed(["1 1 4 1 2"])
    keying = Keying(PreparedForm(survey), "enter", {})
    objection = typing(keying, survey, *answers)
    assert reason in objection.reason
    assert objection.blocks
    assert keying.at == len(answers) - 1


def test_an_unusual_answer_is_confirmed_for_that_value_alone():
    survey = flat_forms.households()
    keying = Keying(PreparedForm(survey), "enter", {})
    objection = typing(keying, survey, "1", "1", "25")
    assert not objection.blocks
    keying.confirm(objection)
    assert typing(keying, survey, "26") is not None
    assert typing(keying, survey, "25") is None


def test_a_skipped_question_takes_its_value_only_when_the_deciding_answer_is_known(keyed):
    form = with_codes(flat_forms.households(), "any_away", "1 Yes, 2 No, 9 Don't know")
    survey = keyed(["1 1 4 1 2", "1 2 4 1 9", "1 3 99 - 1 ३"], form)
    assert [survey["migrants"].text(row) for row in range(3)] == ["0", "", "3"]
    assert faults(survey) == []


def test_going_back_makes_later_answers_pass_again():
    survey = flat_forms.households()
    keying = Keying(PreparedForm(survey), "enter", {})
    typing(keying, survey, "1", "1", "5", "1", "1", "4")
    keying.go_to(survey, 2)
    keying.typed["size"] = "3"
    assert "migrants is 4 and size is 3" in keying.go_to(survey, 6).reason


def test_a_check_on_a_later_question_falls_due_there():
    survey = with_question(flat_forms.households(), "size", must="size > migrants")
    keying = Keying(PreparedForm(survey), "enter", {})
    assert "size > migrants" in typing(keying, survey, "1", "1", "3", "1", "1", "3").reason
    assert keying.name == "migrants"


def test_a_new_village_clears_what_was_carried_after_it():
    survey = with_question(flat_forms.households(), "caste", carried=True)
    last = {"village": "1", "serial": "7", "caste": "3"}
    for village, caste in (("1", "3"), ("2", "")):
        keying = Keying.after(PreparedForm(survey), "enter", last)
        typing(keying, survey, village)
        assert (keying.typed["serial"], keying.typed["caste"]) == ("", caste)


def test_a_date_is_typed_day_first_and_shown_in_words():
    day = Variable.of_numbers("visit", [], "date")
    assert {meaning(day, typed) for typed in ("3/4/2019", "03042019", "2019-04-03", "3 apr 19")} == {"3 April 2019"}
    assert meaning(day, "4/13/2019") == meaning(day, "31/4/2019") == meaning(day, "4/2019") == ""


def test_an_open_record_is_resumed_after_rows_are_deleted(keyed):
    survey = keyed(["1 1 4 1 2", "1 2 5 1 2"])
    keying = Keying.correcting(PreparedForm(survey), survey, 1)
    typing(keying, survey, "1", "2", "6")
    saved = keying.saved(survey)
    resumed = Keying.resumed(keying.form, without_rows(survey, [0]), saved)
    assert (resumed.row, resumed.name, resumed.typed["size"]) == (0, "caste", "6")
    assert Keying.resumed(keying.form, without_rows(survey, [1]), saved) is None
    assert Keying.resumed(keying.form, survey, "[1, 2]") is None


def test_corrections_and_deletions_are_logged_and_follow_a_new_name(keyed):
    survey = keyed(["1 1 4 1 2", "1 2 5 1 1 2"])
    survey = corrected(survey, with_cells(survey, {(1, "size"): "3", (0, "size"): "4"}))
    survey = corrected(survey, without_rows(survey, [0]))
    (survey,) = renaming_variable(Project(surveys=(survey,)), survey, "size", "members").surveys
    assert [each[1:6] for each in survey.fieldwork.corrections] == [
        ("1-2", "members", "5", "3", "Edited in the sheet"),
        ("1-1", "", "", "", "Deleted"),
    ]
    assert survey.question("migrants").must == "migrants <= members"


def test_a_change_to_very_many_rows_is_one_line_of_the_log():
    survey = Survey("Many", (Variable.of_numbers("n", np.arange(3000)),))
    assert [each.record for each in corrected(survey, without_rows(survey, range(2000))).fieldwork.corrections] == [
        "2,000 records"
    ]


def test_checks_find_each_failing_cell_of_records_that_were_not_keyed():
    lines = ["1,1,4,1,2,0", "1,1,4,7,1,5", "1,3,25,9,2,2", "1,4,,1,1,", "1,5,4.5,1,2,"]
    form = flat_forms.households()
    survey = appended(form, [dict(zip(form.names, line.split(","), strict=True)) for line in lines])
    assert [
        (each.variables[0].name, each.rule[:16], np.flatnonzero(each.rows).tolist()) for each in faults(survey)
    ] == [
        ("village", "Another record h", [0, 1]),
        ("size", "An answer is req", [3]),
        ("size", "It must be a who", [4]),
        ("size", "Usually size <= ", [2]),
        ("caste", "It must be 1, 2,", [1]),
        ("migrants", "An answer is req", [3]),
        ("migrants", "It is asked only", [2, 4]),
        ("migrants", "The rule is migr", [1]),
    ]


def test_a_record_is_found_by_an_id_whose_parts_hold_dashes():
    survey = Survey("Named", (Variable.of_texts("block", ["A-1", "A", "B 2"]), Variable.of_numbers("n", [2, 1, 2])))
    assert rows_called(survey, "3") == [2]
    survey = with_question(with_question(survey, "block", identifies=True), "n", identifies=True)
    assert [rows_called(survey, typed) for typed in ("A-1-2", "A 1", "B 2/2", "A", "C-1")] == [[0], [1], [2], [], []]


@pytest.mark.parametrize(
    ("name", "parts", "reason"),
    [
        ("size", {"least": "70"}, "from 70 down to 60"),
        ("size", {"most": "many"}, "not a number"),
        ("size", {"only_if": "migrants > 0"}, "not asked before"),
        ("serial", {"only_if": "village = 1"}, "always asked"),
        ("size", {"must": "sise > 1"}, "no variable “sise”"),
    ],
)
def test_a_rule_that_cannot_be_followed_is_refused(name, parts, reason):
    with pytest.raises(InputError, match=reason):
        with_question(flat_forms.households(), name, **parts)


def test_a_rule_that_a_move_has_broken_stops_entry():
    with pytest.raises(InputError, match="rule of “migrants” needs mending"):
        PreparedForm(moved(flat_forms.households(), "migrants", -1))


@pytest.mark.parametrize(
    ("text", "labels"),
    [
        ("Yes, No", {"1": "Yes", "2": "No"}),
        ("01 हाँ; 2. नहीं", {"1": "हाँ", "2": "नहीं"}),
        ("1 = Farm, own, 2=Other", {"1": "Farm, own", "2": "Other"}),
        ("M = Male, F = Female", {"M": "Male", "F": "Female"}),
    ],
)
def test_codes_are_typed_on_one_line(text, labels):
    survey, name = with_new_variable(templates.blank())
    assert with_codes(survey, name, text)[name].value_labels == labels


def test_a_type_changes_only_if_every_value_suits_it():
    survey = Survey("Typed", (Variable.of_texts("n", ["7", "", "x"]),))
    with pytest.raises(InputError, match="Row 3, column “n”"):
        with_type(survey, "n", "whole")
    changed = with_type(without_rows(survey, [2]), "n", "whole")
    assert np.array_equal(changed["n"].numbers, [7, np.nan], equal_nan=True)


def test_an_empty_form_keeps_the_types_and_no_value():
    survey = Survey("Imported", (Variable.of_texts("head", ["Asha"]), Variable.of_numbers("land", [1.5])))
    form = empty_form(survey)
    assert [(type_of(form, each), len(each.levels)) for each in form.variables] == [("text", 0), ("decimal", 0)]


def analysed(name, survey):
    return ANALYSES[name](dataset_from(survey, ANALYSES[name].data, {}))


def test_the_household_template_feeds_migration_with_no_settings(keyed):
    result = analysed("migration", keyed(["1 1 4 1 2", "1 2 5 1 1 2", "2 1 5 1 1 1", "2 2 3 1 2", "2 3 3 1 1 99"]))
    assert result.value("mean") == pytest.approx(3 / 4)
    assert "Verified by double entry: 0 of 5 records." in [note.text for note in result.notes]


def test_the_birth_history_template_feeds_fertility_with_its_childless_women(keyed):
    # Both are aged 20-24 through the 36 months before the interview, and one has a birth in them.
    women = keyed(["1 1 1/2024 1/2000 1", "2 1 1/2024 1/2000 2"], flat_forms.women())
    births = keyed(["1 1 3/2019 2 4", "1 2 3/2022 1"], flat_forms.births())
    rates = analysed("fertility", join(women, births)).table("asfr").records()
    assert next(row["rate"] for row in rates if row["age"] == 20) == pytest.approx(1 / 6)
