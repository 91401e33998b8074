"""An XLSForm as a form to key into."""

import pytest

from core.entry.checks import faults
from core.formulas.computing import with_computed
from core.problems import InputError
from core.project.file import load, save
from core.project.linking import with_linked
from core.project.project import Project
from core.survey.editing import appended
from core.survey.family import relative
from core.survey.rosters import rosters_of, with_parts
from core.xlsform.form import read_form
from core.xlsform.labels import plain
from core.xlsform.outcome import account_of
from core.xlsform.paper import empty_form
from tests.core.xlsform.forms import CHOICES, HOUSEHOLD, workbook

HEADER = "type | name | relevant | required | calculation\n"


@pytest.fixture
def read(tmp_path):
    def read(survey, language="", choices=CHOICES, **sheets):
        return empty_form(read_form(workbook(tmp_path / "f.xlsx", survey=survey, choices=choices, **sheets), language))

    return read


def test_a_repeat_is_a_roster_and_the_form_has_an_id(read):
    outcome = read(HOUSEHOLD)
    survey, (roster,) = outcome.survey, rosters_of(outcome.survey)
    assert survey.names == ["serial", "place", "size", "why", "visit"]
    assert [survey.question(name).type for name in survey.names] == ["whole", "category", "whole", "several", "date"]
    assert (survey["size"].label, survey["place"].kind, survey["why"].several) == ("How many members?", "number", True)
    assert (roster.name, roster.keys, roster.line.name, roster.asked) == (
        "members",
        ["serial"],
        "line",
        ["age", "away"],
    )
    assert (roster.rules.after, roster.rules.lines, roster.rules.only_if) == ("visit", "size", "size > 0")
    assert roster.survey.question("away").only_if == "age >= 15 and not holds(home.place = 1)"
    assert [each.text for each in (*survey.formulas, *roster.survey.formulas)] == ["count(members)", "line"]
    assert (outcome.questions, outcome.rules, outcome.rules_read) == (6, 5, 5)
    assert [(each.row, each.name) for each in outcome.omissions] == [(2, "start"), (15, "thanks")]


def test_what_was_left_out_is_saved_with_the_project(read, tmp_path):
    save(with_linked(Project(), read(HOUSEHOLD).noted), tmp_path / "a.popdesk")
    summary, lines = account_of(load(tmp_path / "a.popdesk").surveys[1])
    assert "5 of 5" in summary
    assert lines[1] == "Row 15, thanks, type: “note”. It is a note, and takes no answer."


def test_a_skip_that_is_not_read_leaves_its_questions_asked_and_not_required(read):
    outcome = read(
        HEADER
        + """integer | a | | yes
        calculate | outside | | | pulldata('x', 'y', 'z', ${a})
        begin group | one | ${a} > 1
        integer | b | ${outside} = 1 | yes
        integer | c | ${a} < 9 | yes
        end group
        begin group | two | ${later} = 1
        integer | d | | yes
        end group
        integer | later"""
    )
    asked = [(each.only_if, each.required) for each in map(outcome.survey.question, "abcd")]
    assert asked == [("", True), ("a > 1", False), ("a > 1 and a < 9", True), ("", False)]
    assert (outcome.rules, outcome.rules_read) == (4, 2)


def test_or_other_adds_a_code_and_a_question_but_no_rule(read):
    outcome = read(HEADER + "select_one place or_other | p")
    assert outcome.survey["p"].value_labels["other"] == "Other"
    assert (outcome.survey.question("p_other").only_if, outcome.rules) == ('p = "other"', 0)


def test_a_calculation_with_today_is_spelt_out_in_its_rules(read):
    survey = read(
        HEADER + "date | born\ncalculate | age | | | int((today() - ${born}) div 365)\ntext | t | ${age} > 5"
    ).survey
    assert (survey.question("t").only_if, survey.formulas) == ("whole((today() - born) / 365) > 5", ())


def test_what_only_a_tablet_could_give_is_typed_if_it_is_needed(read):
    rows = "image | sign\nimage | photo\ninteger | shown | | | random()\ntext | t | ${sign} != '' and ${shown} > 1"
    outcome = read(HEADER + rows)
    assert (outcome.survey.names, outcome.rules_read) == (["serial", "sign", "shown", "t"], 1)


def test_a_line_reads_the_same_line_of_another_repeat_and_counts_it(read):
    survey = read(
        HEADER
        + """begin_repeat | people
        integer | age
        end_repeat
        begin_repeat | health
        calculate | own_age | | | indexed-repeat(${age}, ${people}, position(..))
        calculate | share | | | ${own_age} div sum(${age})
        text | t
        end_repeat
        calculate | first_age | | | indexed-repeat(${age}, ${people}, 1)"""
    ).survey
    people, health = (each.survey for each in rosters_of(survey))
    lines = [
        {"serial": s, "line": n, "age": age} for s, n, age in (("1", "2", "10"), ("2", "1", "7"), ("1", "1", "30"))
    ]
    asked = [{"serial": s, "line": n} for s, n in ("11", "12", "21", "22")]
    survey = with_parts(
        appended(survey, [{"serial": "1"}, {"serial": "2"}]), [appended(people, lines), appended(health, asked)]
    )
    shares = with_computed(relative(survey, health.id))["share"]
    assert [shares.text(row) for row in range(4)] == ["0.75", "0.25", "1", ""]
    assert with_computed(survey)["first_age"].numbers.tolist() == [30, 7]


def test_a_repeat_cannot_rest_on_later_answers(read):
    rows = "type | name | relevant | repeat_count\nbegin_repeat | a | ${n} > 0\ntext | t\nend_repeat\n"
    outcome = read(rows + "begin_repeat | b | | ${n}\ntext | u\nend_repeat\ninteger | n")
    assert [each.header for each in outcome.omissions] == ["relevant", "repeat_count"]
    assert [(each.rules.only_if, each.rules.lines) for each in rosters_of(outcome.survey)] == [("", "")] * 2


def test_a_repeat_inside_a_repeat_is_linked_to_it(read):
    rows = """integer | n
        begin_repeat | women
        integer | age
        begin_repeat | births
        text | t | ${age} > ${n}
        end_repeat
        end_repeat"""
    outcome = read(HEADER + rows)
    births = relative(outcome.survey, outcome.survey.related[1].id)
    assert [each.name for each in births.identifiers] == ["serial", "line", "line_2"]
    assert (births.question("t").only_if, faults(births)) == ("home.age > home.n", [])


@pytest.mark.parametrize(
    ("wanted", "labels"), [("", ["Âge", "Oui"]), ("en", ["Age", "Oui"]), ("english", ["Age", "Oui"])]
)
def test_a_language_is_chosen_and_the_default_fills_its_gaps(read, wanted, labels):
    survey = "type | name | label::English (en) | label::Français\nselect_one yn | a | Age | Âge"
    choices = "list name | name | label::English (en) | label::Français\nyn | 1 | | Oui"
    variable = read(survey, wanted, choices, settings="default_language\nFrançais").survey["a"]
    assert [variable.label, variable.value_labels["1"]] == labels
    with pytest.raises(InputError, match="Choose “English"):
        read(survey, "Hindi", choices)


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("begin_group | g\ntext | t", "Row 2 .* never ends"),
        ("begin_group | g\ntext | t\nend_repeat", "Row 4 .* no such group"),
        ("integer", "Row 2 .* no name"),
        ("note | n", "no question"),
    ],
)
def test_a_broken_form_is_refused_at_its_row(read, rows, said):
    with pytest.raises(InputError, match=said):
        read(HEADER + rows)


def test_labels_are_plain_text():
    label = '## <span style="color:red">**Is ${name}</span>** _here_?<br>a_b_c &amp; 1 < 2, ____'
    assert plain(label) == "Is [name] here? a_b_c & 1 < 2, ____"
