"""Rules that use formulas and links, while keying and in Checks; and forms that are copied or merged with theirs."""

from dataclasses import replace

import pytest

from core.entry import templates
from core.entry.checks import faults
from core.entry.emptying import empty_forms, forms_like
from core.entry.form import with_new_variable, with_question
from core.entry.keying import Keying
from core.entry.matching import gone_through, matches
from core.entry.overview import merge_overview
from core.entry.pairing import Pairing
from core.entry.prepared import PreparedForm
from core.entry.reconciling import merged
from core.formulas.computing import with_computed
from core.links.identifiers import known_keys
from core.links.making import linked
from core.problems import InputError
from core.project.project import Project
from core.survey.definitions import Formula, Link
from core.survey.editing import appended
from core.survey.family import with_families
from core.survey.survey import Survey
from core.survey.variable import Variable
from tests import flat_forms


def filled(survey, *lines):
    return appended(survey, [dict(zip(survey.names, line.split(), strict=False)) for line in lines])


def form(name, names, **formulas):
    variables = tuple(Variable.of_numbers(each, []) for each in names.split())
    return Survey(name, variables, id=name, formulas=tuple(Formula(*each) for each in formulas.items()))


def family(homes=("1 1 2", "2 2 1"), people=()):
    """Villages, their homes, and the people in those."""
    villages = filled(form("Villages", "village km"), "1 3", "2 30")
    parent = filled(form("Homes", "hh village size note", listed="count(members)", far="place.km > 10"), *homes)
    child = filled(form("People", "age hh job pay", adult="age >= 15", band="bands(age, 15, 65)"), *people)
    parent = replace(parent, links=(Link("Villages", (("village", "village"),), "place", "homes"),))
    child = replace(child, links=(Link("Homes", (("hh", "hh"),), "home", "members"),))
    return with_families([villages, parent, child])


def typing(survey, line):
    """The keying, and the first objection. A dash is a blank."""
    keying = Keying(PreparedForm(survey), "enter", {})
    for answer in line.split():
        keying.typed[keying.name] = answer.strip("-")
        if objection := keying.advance(survey):
            return keying, objection.reason
    return keying, None


@pytest.mark.parametrize(
    ("rule", "line", "skipped"),
    [
        ("adult", "14 1", True),
        ("adult", "15 1", False),
        ("band = 1", "14 1", True),
        ("band = 1", "15 1", False),
        ("home.size > 1 or age > 60", "30 1", False),
        ("home.size > 1 or age > 60", "30 2", True),
        ("home.far", "30 1", True),
        ("home.far", "30 2", False),
        ("home.far", "30 9", False),  # its household is not yet entered
        ("home.far, adult", "3 9", True),
        ("home.listed > 1", "30 1", False),  # more members may follow
    ],
)
def test_a_skip_uses_formulas_and_parents_and_asks_when_it_cannot_yet_tell(rule, line, skipped):
    keying, objection = typing(with_question(family()[2], "job", only_if=rule), line)
    assert (objection, keying.name) == (None, "pay" if skipped else "job")


@pytest.mark.parametrize("answer", ["7", "-"])
def test_a_question_that_waits_for_its_parent_takes_any_answer_and_is_judged_once_that_is_there(answer):
    people = with_question(family()[2], "job", only_if="home.size > 1", required=True)
    keying, objection = typing(people, f"30 9 {answer} 1")
    people = keying.entered(people, 1)
    assert (objection, faults(people)) == (None, [])
    villages, homes, _ = family(["9 1 1" if answer == "7" else "9 1 2"])
    (fault,) = faults(with_families([villages, homes, people])[2])
    assert ("asked only if" if answer == "7" else "required") in fault.rule


def test_a_skip_may_rest_only_on_earlier_answers():
    with pytest.raises(InputError, match="rests on “age”, which is not asked before “age”"):
        with_question(family()[2], "age", only_if="adult")
    with pytest.raises(InputError, match="rests on “hh”, which is not asked before “age”"):
        with_question(family()[2], "age", only_if="home.size > 1")


def test_a_check_falls_due_at_the_last_answer_that_it_rests_on():
    people = replace(family()[2], formulas=(Formula("rate", "pay / age"),))
    keying, objection = typing(with_question(people, "age", must="rate < 2"), "10 1 1 30")
    assert (keying.name, objection) == ("pay", "The rule is rate < 2. Here rate is 3.")
    keying, objection = typing(with_question(people, "age", must="age > 9 * home.size"), "10 1")
    assert (keying.name, objection) == ("hh", "The rule is age > 9 * home.size. Here age is 10 and home.size is 2.")


def test_a_check_whose_last_answer_is_skipped_still_falls_due():
    people = with_question(family()[2], "pay", only_if="job = 1", skipped="0")
    assert "Here age is 40 and pay is 0" in typing(with_question(people, "age", should="age < 30 + pay"), "40 1 2")[1]


@pytest.mark.parametrize("rule", ["count(members) = size", "listed = size"])
def test_a_count_of_members_is_judged_in_checks_and_never_stops_the_keying(rule):
    homes = with_question(family(people=["30 1", "31 1"])[1], "size", must=rule)
    keying, objection = typing(homes, "3 1 4 -")
    assert (objection, keying.complete) == (None, True)
    (fault,) = faults(homes)
    assert fault.rows.tolist() == [False, True]
    assert f"{rule.split()[0]} is 0" in fault.answers(1)


def test_a_rule_on_a_band_that_only_the_records_have_leaves_the_form_usable():
    people = with_question(family(people=["3 1"])[2], "job", only_if='band = "Under 15"')
    assert typing(people, "4 1")[0].name == "job"


def test_the_birth_history_comes_linked_and_checks_a_birth_against_its_mother():
    births, women = flat_forms.birth_history()
    births, _ = with_families([births, filled(women, "1 1 2024-01 2000-01")])
    assert "mother.interview is 2024-01" in typing(births, "1 1 3/2024")[1]
    assert typing(births, "1 1 3/2023")[1] is typing(births, "2 1 3/2024")[1] is None


@pytest.mark.parametrize("lines", [[], ["1 1 2019-03 1"]])
def test_the_forms_of_the_earlier_template_can_be_linked(lines):
    women, births = filled(flat_forms.women(), "1 1 2024-01 2000-01"), filled(flat_forms.births(), *lines)
    made = linked(women, births, known_keys(women, births), "births")
    assert (made.child.id, made.link.keys) == (births.id, (("woman", "woman"),))


def test_a_new_question_does_not_take_the_name_of_a_computed_variable():
    assert with_new_variable(form("Form", "a", q2="a + 1"))[1] == "q3"


def test_an_empty_form_brings_the_forms_that_it_needs_and_no_record():
    _, homes, people = family(people=["30 1"])
    (alone,) = empty_forms([people])
    assert (alone.links, alone.related, [each.text for each in alone.formulas]) == (
        (),
        (),
        ["age >= 15", "bands(age, 15, 65)"],
    )
    forms = empty_forms([homes])
    assert sorted((each.name, each.size, len(each.links)) for each in forms) == [
        ("Homes", 0, 1),
        ("People", 0, 1),
        ("Villages", 0, 0),
    ]


def test_forms_like_a_survey_are_linked_to_each_other_and_not_to_the_old_ones():
    old = family(people=["30 1"])
    project = Project().with_surveys(old).with_surveys(forms_like(old[1]))
    homes = project.surveys[-1]
    assert (homes.name, [each.name for each in homes.related]) == ("Homes 2", ["Villages 2", "People 2"])
    assert with_computed(filled(homes, "1 1 2"))["listed"].numbers.tolist() == [0]


def history(*births):
    children, women = flat_forms.birth_history()
    women = replace(filled(women, "1 1 2024-01 2000-01"), formulas=(Formula("parity", "count(births)"),))
    children = replace(filled(children, *births), formulas=(Formula("at", "months(mother.woman_born, birth)"),))
    return with_families([children, women])


def merging(ours, theirs, add=lambda _: True):
    outcome = gone_through(matches(ours, theirs), {}, lambda pairing: merged(pairing, {}, "theirs"), add)
    return {each.name: each for each in Project().with_surveys(ours).with_surveys(outcome.surveys).surveys}, outcome


@pytest.mark.parametrize("ours", [flat_forms.women, flat_forms.births])
def test_a_form_that_only_they_have_comes_linked_to_ours_of_another_id(ours):
    after, outcome = merging([ours()], history("1 1 2020-01 1", "1 2 2021-01 1"))
    assert [link.parent for link in after["Births"].links] == [after["Women"].id]
    if ours is flat_forms.women:
        assert with_computed(after["Births"])["at"].numbers.tolist() == [240, 252]
    else:
        assert with_computed(after["Women"])["parity"].numbers.tolist() == [2]
    assert outcome.remarks == []


def test_a_link_whose_other_end_is_skipped_is_left_out_and_said():
    after, outcome = merging([templates.blank()], history(), lambda survey: survey.name == "Births")
    assert after["Births"].links == ()
    assert "Their link of “Births” to “Women” does not fit" in outcome.remarks[1]
    assert "The formula of “at” in “Births” has an error here." in outcome.remarks[2]


def test_other_formulas_are_mentioned_and_their_values_are_not_compared():
    theirs = history("1 1 2020-01 1")[0]
    pairing = Pairing(replace(theirs, formulas=(Formula("at", "line + 1"),)), theirs)
    assert pairing.differences == []
    assert "“at”, formula: “line + 1” here, and “months(" in merge_overview(pairing, "theirs").summary
