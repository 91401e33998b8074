import pytest

from core.entry import templates
from core.entry.answers import holding, meaning
from core.entry.checks import value_faults
from core.entry.drafting import Draft
from core.entry.form import codes_in_words, rules_in_words, with_codes, with_type
from core.problems import InputError
from core.project.forms import with_drafts
from core.project.project import Project
from core.survey.editing import appended
from core.survey.rosters import rosters_of, steps_of


def drafted(*rows):
    form = templates.blank()
    return with_drafts(Project(surveys=(form,)), form, [Draft(*row.split("|")) for row in rows]).survey(form.id)


def test_rows_become_questions_with_their_types_rules_and_rosters():
    form = drafted(
        "How many live here?|size||1 to 30|99|yes||size >= count(members)",
        "",
        "Age|age||0-120|||||members",
        "Married?|married||Yes, No|||age >= 15 and questionnaire.size > 1||Members",
        "Land, in acres|||0 to 99.5",
        "Day of the visit|visit|da|1/1/2024 to 31/12/2024",
    )
    (roster,) = rosters_of(form)
    assert steps_of(form) == ["serial", "size", roster.step, "q3", "visit"]
    assert [form.question(name).type for name in form.names[1:]] == ["whole", "decimal", "date"]
    assert rules_in_words(form, "size") == "required; from 1 to 30; size >= count(members)"
    assert rules_in_words(form, "visit") == "from 2024-01-01 to 2024-12-31"
    assert (form["size"].missing, roster.asked) == ("99", ["age", "married"])
    assert codes_in_words(roster.survey["married"]) == "1 = Yes, 2 = No"
    assert roster.survey.question("married").only_if.startswith("age >= 15")


@pytest.mark.parametrize(
    ("row", "heading", "said"),
    [
        ("Again|serial", "Name", "Another variable"),
        ("Day|day|d", "Type", "does not name one type"),
        ("Age|age|whole|0 up to 9", "Codes or range", "Type a range"),
        ("Age|age||9 to 0", "Codes or range", "cannot run"),
        ("Age|age||||perhaps", "Required", "Type yes"),
        ("Age|age|||||agge > 1", "Ask only if", "no variable"),
    ],
)
def test_an_error_names_its_cell(row, heading, said):
    with pytest.raises(InputError, match=f"Row 2, “{heading}”: .*{said}") as raised:
        drafted("First", row)
    assert (raised.value.problems[0].row, raised.value.problems[0].column) == (1, heading)


@pytest.mark.parametrize("typed", ["1 3", "3,1", "13", "radio; bicycle", "1 1 3"])
def test_several_answers_are_typed_in_any_order_and_stored_in_one(typed):
    owns = drafted("What do you own?|owns|several|Radio, Phone, Bicycle")["owns"]
    assert (holding(owns, typed).text(0), meaning(owns, typed)) == ("1 3", "Radio; Bicycle")


def test_each_of_several_answers_must_be_a_code():
    form = drafted("What do you own?|owns|several|Radio, Phone, Bicycle|9")
    refused = [any(each.rows[0] for each in value_faults(form, holding(form["owns"], typed))) for typed in ("1 4", "9")]
    assert refused == [True, False]


@pytest.mark.parametrize(
    ("typed", "codes"),
    [
        ("0 to 4, 5 to 9", "0 = 0 to 4, 5 = 5 to 9"),
        ("0 - 4, 5 - 9", "0 = 0 - 4, 5 = 5 - 9"),
        ("1 room, 2 or more", "1 = 1 room, 2 = 2 or more"),
        ("1 = Yes\n2 = No", "1 = Yes, 2 = No"),
        ("1 - Yes, 2 - No", "1 = Yes, 2 = No"),
    ],
)
def test_codes_are_read_as_questionnaires_print_them(typed, codes):
    assert codes_in_words(drafted(f"Which?|which||{typed}")["which"]) == codes


def test_codes_with_nothing_between_them_are_asked_about():
    with pytest.raises(InputError, match="seems to hold more codes"):
        drafted("Which?|which||1. Yes 2. No")


def test_stored_answers_are_split_when_a_question_comes_to_take_several():
    survey = appended(drafted("Which?|which|text"), [{"which": "AC"}, {"which": "C,B"}, {}])
    which = with_codes(with_type(survey, "which", "several"), "which", "A = Radio, B = Phone, C = Cart")["which"]
    assert list(map(which.text, range(3))) == ["A C", "B C", ""]
