"""A questionnaire and its lines are one whole: in keying, correcting, checking, verifying and merging."""

import itertools
import random
from dataclasses import replace
from datetime import date
from pathlib import Path

import numpy as np
import pytest

from core.entry import templates
from core.entry.answers import answers_in
from core.entry.checks import faults
from core.entry.drafting import Draft
from core.entry.emptying import empty_forms, forms_like
from core.entry.form import with_question, with_type
from core.entry.keying import Keying, new_sitting
from core.entry.line_pairing import aligned
from core.entry.matching import gone_through, matches
from core.entry.overview import merge_overview, merge_report
from core.entry.pairing import Pairing
from core.entry.prepared import PreparedForm
from core.entry.reconciling import merged, verified
from core.entry.rostering import with_roster_rules
from core.entry.unfinished import following, typed_answers
from core.formulas.computing import with_computed
from core.problems import InputError
from core.project.file import load
from core.project.forms import with_drafts
from core.project.project import Project
from core.project.surveys import renaming_variable, with_edited
from core.survey.editing import appended, with_cells, without_rows
from core.survey.family import relative
from core.survey.recoding import with_missing
from core.survey.rosters import lines_of, parts_of_whole, rosters_of, with_parts

HEAD, WIFE, SON, GIRL = "1 1 45 2", "2 2 40 2", "3 1 20 1", "3 2 12 1"


def paper(serial, *members, size=None):
    return " ".join([f"3 {serial} 1 {size or len(members)}", *members])


def typing(keying, survey, answers):
    """Until the first objection, which is returned. A dash is a blank, and F8 confirms."""
    words = answers.split()
    while words:
        keying.type(keying.name, words.pop(0).replace("-", ""))
        while objection := keying.advance(survey):
            if words[:1] != ["F8"] or objection.blocks:
                return objection
            keying.confirm(objection)
            del words[0]
    return None


def keyed(survey, answers, task="enter"):
    keying = Keying(PreparedForm(survey), task, {})
    assert typing(keying, survey, answers) is None
    assert keying.complete
    return keying


def entered(*papers, survey=None):
    survey, sitting = survey or templates.households(), new_sitting()
    for answers in papers:
        survey = keyed(survey, answers).entered(survey, sitting)
    return survey


def lines(survey):
    return relative(survey, rosters_of(survey)[0].survey.id)


def listed(survey):
    """The lines of each questionnaire in turn, and nothing else."""
    roster = rosters_of(survey)[0]
    rows = lines_of(survey, roster, range(survey.size)).rows
    assert len(rows) == roster.survey.size
    return [" ".join(answers_in(roster.survey, row).values()).strip() for row in rows]


def finished(keying, survey):
    while objection := keying.go_to(survey, len(keying.form.names)):
        assert not objection.blocks, objection
        keying.confirm(objection)
    return keying.corrected(survey)


def as_project(survey):
    return Project().with_surveys(parts_of_whole(survey))


def test_a_roster_ends_after_the_stated_lines_and_the_household_counts_its_adult_migrants():
    survey = entered(paper(1, HEAD, WIFE, SON, GIRL), paper(2, HEAD), "3 3 1 99 - F8")
    assert listed(survey)[2:] == [f"3 1 3 {SON}", f"3 1 4 {GIRL}", f"3 2 1 {HEAD}"]
    assert [with_computed(survey)["migrants"].text(row) for row in range(3)] == ["1", "0", ""]


def test_a_roster_ends_at_an_empty_line_and_a_birth_is_checked_against_its_mother():
    form, woman = templates.birth_history(), "1 4 1/2024 2/1995 1"
    objection = typing(Keying(PreparedForm(form), "enter", {}), form, f"{woman} 1 3/1990")
    assert objection.blocks
    assert "mother.woman_born is 1995-02" in objection.reason
    survey = entered(f"{woman} 2 3/2019 2 4 5/2021 1 -", "2 4 1/2024 2/2003 3 0 -", survey=form)
    assert listed(survey) == ["1 1 2019-03 2 4", "1 2 2021-05 1"]


@pytest.mark.parametrize(
    ("answers", "said"),
    [
        (paper(1, HEAD, "-", size=3), "not as stated. Here size is 3 and count(members) is 1."),
        (paper(1, HEAD, HEAD), "A household has one head. Here count(members, relation = 1) is 2."),
    ],
)
def test_rules_reach_across_both_while_keying_and_in_checks(answers, said):
    form = templates.households()
    assert said in typing(Keying(PreparedForm(form), "enter", {}), form, answers).reason
    (fault,) = faults(entered(f"{answers} F8"))
    assert said in f"{fault.rule} Here {fault.answers(0)}."


def test_a_lines_check_on_the_other_lines_waits_until_they_are_all_there():
    form = templates.households()
    rule = "relation != 3 or age < household.eldest_head"
    form = replace(
        form, formulas=(replace(form.formulas[0], name="eldest_head", text="max(members, age, relation = 1)"),)
    )
    form = with_parts(form, [with_question(lines(form), "age", must=rule)])
    assert len(listed(entered(paper(1, SON, HEAD), survey=form))) == 2
    objection = typing(Keying(PreparedForm(form), "enter", {}), form, paper(1, "3 1 50 1", HEAD))
    assert "In line 1 of “members”" in objection.reason


def test_a_skip_cannot_rest_on_lines_that_are_still_to_come():
    form = templates.households()
    with pytest.raises(InputError, match="“members”, which is not asked before “size”"):
        with_question(form, "size", only_if="migrants > 0")
    counting = replace(form, formulas=(replace(form.formulas[0], text="count(members)"),))
    with pytest.raises(InputError, match="“members”, which is not asked before “age”"):
        with_question(lines(counting), "age", only_if="household.migrants > 0")


def test_a_correction_that_skips_a_roster_asks_before_it_drops_the_lines():
    form = templates.households()
    survey = entered(paper(1, HEAD, WIFE), survey=with_roster_rules(form, rosters_of(form)[0], only_if="caste = 1"))
    keying = Keying.correcting(PreparedForm(survey), survey, 0)
    assert typing(keying, survey, "3 1 2 2").reason == "“members” is skipped, so it will lose 2 lines."
    assert listed(finished(keying, survey)) == []


def test_a_correction_inserts_and_removes_lines_and_they_follow_a_new_id():
    survey = entered(paper(1, HEAD, SON, GIRL), paper(2, HEAD))
    survey = verified(Pairing(survey, keyed(survey, paper(1, HEAD, SON, GIRL), "verify").record), {})
    keying = Keying.correcting(PreparedForm(survey), survey, 0)
    assert finished(Keying.correcting(keying.form, survey, 0), survey) is survey
    typing(keying, survey, f"3 7 1 3 {HEAD}")
    keying.lines.insert(survey)
    typing(keying, survey, f"{WIFE} {SON}")
    keying.lines.remove(survey)
    after = finished(keying, survey)
    assert listed(after) == [f"3 7 1 {HEAD}", f"3 7 2 {WIFE}", f"3 7 3 {SON}", f"3 2 1 {HEAD}"]
    assert {"Deleted", "Corrected in the form: line added"} < {each.how for each in lines(after).fieldwork.corrections}
    assert (survey.marks["verified"][0], after.marks["verified"][0]) == (True, False)


def test_a_half_typed_line_comes_back_and_follows_a_renamed_question():
    form = templates.households()
    keying = Keying(PreparedForm(form), "enter", {})
    typing(keying, form, paper(1, HEAD, "2 2", size=2))
    keying.type(keying.name, "4")
    project = renaming_variable(as_project(form), as_project(form).surveys[1], "age", "years")
    form = project.survey(form.id)
    saved = following(keying.saved(form), form)
    assert typed_answers(saved)["members 2: years"] == "4"
    resumed = Keying.resumed(PreparedForm(form), form, saved)
    assert resumed.place == keying.place
    typing(resumed, form, "40 2")
    assert listed(resumed.entered(form, 1)) == [f"3 1 1 {HEAD}", f"3 1 2 {WIFE}"]


def test_a_resumed_correction_keeps_what_was_done_to_the_lines_meanwhile():
    survey = entered(paper(1, HEAD, WIFE, SON))
    keying = Keying.correcting(PreparedForm(survey), survey, 0)
    typing(keying, survey, "3 1 1 3 1 1 46")
    saved, changed = keying.saved(survey), without_rows(with_cells(lines(survey), {(1, "age"): "41"}), [2])
    added = dict(zip(changed.names, f"3 1 4 {GIRL}".split(), strict=True))
    survey = with_parts(survey, [appended(changed, [added])])
    after = finished(Keying.resumed(keying.form, survey, saved), survey)
    assert listed(after) == ["3 1 1 1 1 46 2", "3 1 2 2 2 41 2", f"3 1 4 {GIRL}"]


def test_a_line_left_out_is_one_difference_whichever_keying_lacks_it():
    whole, short = paper(1, HEAD, WIFE, SON, GIRL), paper(1, HEAD, SON, GIRL, "- F8", size=4)
    for first, second in ((whole, short), (short, whole)):
        survey = entered(first)
        pairing = Pairing(survey, keyed(survey, second, "verify").record)
        (difference,) = pairing.differences
        assert pairing.rosters["members"].place_of(difference) == "members, line 2"
        after = verified(pairing, {difference: "2, 2, 40, 2"})
        assert listed(after) == listed(entered(whole))
        assert after.marks[["verified", "compared", "differed"]].tolist() == [(True, 2 + 12 + 1, 1)]


@pytest.mark.parametrize("seed", range(20))
def test_the_alignment_costs_as_little_as_a_search_of_all_of_them(seed):
    costs = (draw := np.random.default_rng(seed)).random(draw.integers(0, 5, 2)).round(1)
    rows, columns = costs.shape
    every = (
        sum(costs[pair] for pair in zip(ours, theirs, strict=True)) + 0.6 * (rows + columns - 2 * count)
        for count in range(min(rows, columns) + 1)
        for ours in itertools.combinations(range(rows), count)
        for theirs in itertools.combinations(range(columns), count)
    )
    assert sum(0.6 if -1 in pair else costs[pair] for pair in aligned(costs)) == pytest.approx(min(every))


@pytest.mark.parametrize("seed", range(10))
def test_taking_all_of_theirs_gives_their_lines_and_taking_none_keeps_ours(seed):
    draw, form = random.Random(seed), templates.households()

    def papers(serials):
        return [paper(each, HEAD, *draw.choices([WIFE, SON, GIRL], k=draw.randrange(4))) for each in serials]

    ours, theirs = entered(*papers([1, 2, 3]), survey=form), entered(*papers([2, 3, 4]), survey=form)
    pairing = Pairing(ours, theirs)
    taken = merged(pairing, {each: each.theirs for each in pairing.differences}, "theirs")
    assert listed(taken) == [each for each in listed(ours) if each[2] == "1"] + listed(theirs)
    assert listed(merged(pairing, {}, "theirs")) == listed(ours) + [each for each in listed(theirs) if each[2] == "4"]
    assert Pairing(taken, theirs).differences == []


def test_a_roster_is_merged_with_its_form_and_is_added_with_it():
    theirs = as_project(entered(paper(1, HEAD, WIFE)))
    for ours in (as_project(entered(paper(2, HEAD))), Project()):
        found = matches(ours.surveys, theirs.surveys)
        outcome = gone_through(found, {}, lambda pairing: merged(pairing, {}, "theirs"), lambda _: True)
        households, _ = ours.with_surveys(outcome.surveys).surveys
        assert (len(found), outcome.remarks, listed(households)[-2:]) == (1, [], [f"3 1 1 {HEAD}", f"3 1 2 {WIFE}"])
        assert merge_report(outcome).startswith("Merged. Records added: 1.")


def test_lines_with_no_questionnaire_are_listed_and_are_never_taken_over():
    survey = entered(paper(1, HEAD))
    survey = with_parts(survey, [appended(lines(survey), [{"village": "3", "serial": "2", "line": "1"}])])
    assert any("needs exactly one questionnaire" in fault.rule for fault in faults(lines(survey)))
    assert "no questionnaire for them" in typing(Keying(PreparedForm(survey), "enter", {}), survey, "3 2").reason
    with pytest.raises(InputError, match="no questionnaire for them"):
        merged(Pairing(survey, entered(paper(2, HEAD))), {}, "theirs")
    assert "no questionnaire in their file: 1." in merge_overview(Pairing(entered(), survey), "theirs").summary


def test_lines_follow_an_edit_in_the_sheet():
    project = as_project(entered(paper(1, HEAD, WIFE), paper(2, HEAD)))
    survey = project.surveys[0]
    assert listed(with_edited(project, without_rows(survey, [0])).surveys[0]) == [f"3 2 1 {HEAD}"]
    assert listed(with_edited(project, with_cells(survey, {(1, "serial"): "8"})).surveys[0])[-1] == f"3 8 1 {HEAD}"
    assert listed(with_edited(project, with_type(survey, "serial", "text")).surveys[0]) == listed(survey)
    for text, said in (("1", "Two questionnaires would have the ID 3-1"), ("", "would lose its lines")):
        with pytest.raises(InputError, match=said):
            with_edited(project, with_cells(survey, {(1, "serial"): text}))


def test_an_empty_form_and_another_round_keep_the_roster():
    survey = entered(paper(1, HEAD))
    for form in (empty_forms([survey])[0], forms_like(survey)[-1]):
        assert listed(entered(paper(2, HEAD), survey=form)) == [f"3 2 1 {HEAD}"]


def test_today_is_known_only_while_keying_and_an_old_paper_can_be_confirmed():
    form = with_question(templates.birth_history(), "interview", must="year(interview) = year(today())")
    keying = Keying(PreparedForm(form), "enter", {})
    assert not typing(keying, form, "1 4 1/2001").blocks
    assert typing(keying, form, f"1/{date.today().year}") is None
    assert faults(entered("1 4 1/2001 F8 1/1980 1 0 -", survey=form)) == []


def drafted(*rows):
    form = templates.blank()
    return with_drafts(Project(surveys=(form,)), form, [Draft(*row.split("|")) for row in rows]).survey(form.id)


def test_a_roster_that_asks_nothing_is_passed_over_and_has_no_lines():
    form = drafted("|land||Yes, No", "|area|||||questionnaire.land = 1||plots", "|income")
    survey = entered("1 2 500", "2 1 7 8 - 600", survey=form)
    assert (survey["income"].text(0), listed(survey)) == ("500", ["2 1 7", "2 2 8"])
    keying = Keying.correcting(PreparedForm(survey), survey, 1)
    assert typing(keying, survey, "2 2").reason == "“plots” is skipped, so it will lose 2 lines."


def test_a_roster_ends_at_a_line_that_asks_nothing():
    form = drafted("|area|||||line <= 2||plots", "|income")
    keying = keyed(form, "1 7 8 500")
    keying.go_to(form, 1)
    typing(keying, form, "9 500")
    assert listed(keying.entered(form, 1)) == ["1 1 7", "1 2 9"]


def test_a_line_that_is_cleared_is_dropped_if_new_and_asked_about_if_stored():
    form = drafted("|name|text||||||kids", "|age|||||not missing(name)||kids")
    keying = Keying(PreparedForm(form), "enter", {})
    typing(keying, form, "1 A 5 B")
    keying.type(keying.name, "6")
    keying.go_back(form)
    typing(keying, form, "-")
    assert listed(survey := keying.entered(form, 1)) == ["1 1 A 5"]
    assert "no answers left" in typing(Keying.correcting(keying.form, survey, 0), survey, "1 - F8").reason


def test_an_id_that_means_no_answer_is_refused():
    form = templates.households()
    form = form.with_variable(with_missing(form["serial"], "99"))
    assert "means no answer" in typing(Keying(PreparedForm(form), "enter", {}), form, "3 99").reason


def test_a_line_that_they_moved_can_be_kept_in_both_households():
    ours = entered(paper(1, HEAD, SON), paper(2, HEAD))
    theirs = with_parts(ours, [with_cells(lines(ours), {(1, "serial"): "2", (0, "age"): "46"})])
    pairing = Pairing(ours, theirs)
    result = merged(pairing, {each: each.theirs for each in pairing.differences if each.theirs}, "theirs")
    assert listed(result) == ["3 1 1 1 1 46 2", f"3 1 2 {SON}", f"3 2 1 {HEAD}", f"3 2 2 {SON}"]


def test_a_resumed_correction_keeps_the_order_that_the_lines_have_now():
    survey = entered(paper(1, HEAD, WIFE, SON))
    keying = Keying.correcting(PreparedForm(survey), survey, 0)
    typing(keying, survey, "3 1 2")
    swapped = with_parts(survey, [with_cells(lines(survey), {(1, "line"): "3", (2, "line"): "2"})])
    assert listed(finished(Keying.resumed(keying.form, swapped, keying.saved(survey)), swapped)) == listed(swapped)


def test_a_roster_keeps_the_type_of_its_questionnaires_id():
    project = as_project(entered(paper(1, HEAD)))
    with pytest.raises(InputError, match="Change its type in “Households”"):
        with_edited(project, with_type(project.surveys[1], "serial", "text"))


def test_the_form_does_not_give_the_lines_of_a_repeated_id_to_one_record():
    survey = appended(entered(paper(1, HEAD)), [{"village": "3", "serial": "1"}])
    assert "lines are mixed" in typing(Keying.correcting(PreparedForm(survey), survey, 1), survey, "3 2").reason


def test_a_saved_project_of_format_3_opens_with_its_roster_and_its_half_typed_line():
    project = load(Path(__file__).with_name("roster-format-3.popdesk"))
    survey = project.surveys[0]
    keying = Keying.resumed(PreparedForm(survey), survey, project.open_record[survey.id])
    assert typing(keying, survey, "40 2") is None
    assert listed(keying.entered(survey, 1))[2:] == [f"3 1 3 {SON}", f"3 2 1 {HEAD}", f"3 2 2 {WIFE}"]
