"""Exports with their form, through `popdesk check` and `--form`. The faults are put in by hand."""

import json
from dataclasses import replace
from pathlib import Path

import pytest

from core.cli.check import check
from core.cli.run import run
from core.project.file import save
from core.project.linking import with_linked
from core.project.project import Project
from core.survey.fieldwork import Question
from core.survey.rosters import rosters_of
from core.xlsform.checking import form_checked
from core.xlsform.form import read_form
from core.xlsform.opening import open_export
from tests.core.xlsform.forms import CHOICES, HOUSEHOLD, workbook

HOMES = """start,home-place,home-size,home-why,home-visit,absent,KEY
2025-03-01T10:00:00.000Z,2,2,work school,2025-03-01,7,uuid:a
2025-03-01T11:00:00.000Z,1,1,work,2025-03-02,1,uuid:b
2025-03-01T12:00:00.000Z,-88,,,,0,uuid:c
"""
MEMBERS = """age,away,PARENT_KEY,KEY
130,yes,uuid:a,uuid:a/members[2]
40,dk,uuid:a,uuid:a/members[1]
33,no,uuid:b,uuid:b/members[1]
"""
FAULTS = [("uuid:b", None, "home-why"), ("uuid:c", None, "home-size"), ("uuid:a", 2, "age"), ("uuid:b", 1, "away")]
LABELLED = """
Home/Place | Home/How many **members**? | Home/Why did they leave? | Home/Why did they leave?/To find work | Home/Why did they leave?/School | _index
Village | 1 | To find work School | 1 | 1 | 1
Do not know | 1 | | | | 2
"""  # noqa: E501


@pytest.fixture(autouse=True)
def files(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    workbook("form.xlsx", survey=HOUSEHOLD, choices=CHOICES)
    Path("odk.csv").write_text(HOMES)
    Path("odk-members.csv").write_text(MEMBERS)


@pytest.fixture
def said(capsys):
    """The JSON, or else the one line of the refusal."""

    def said(command, *arguments):
        status = check([*arguments, "--json"]) if command == "check" else run([command, *arguments, "--json"], None)
        out, error = capsys.readouterr()
        assert (status, error.count("\n")) in ((0, 0), (2, 1))
        return error or json.loads(out)

    return said


def opened(text, form="form.xlsx"):
    Path("export.csv").write_text(text)
    return open_export(Path("export.csv"), read_form(Path(form))).survey


def texts(survey, name):
    return [survey[name].text(row) for row in range(survey.size)]


def places(result):
    return [(each["record"], each["line"], each["variable"]) for each in result["tables"]["faults"]]


def test_faults_are_listed_with_their_record_and_line(said):
    result = said("check", "odk.csv", "--form", "form.xlsx")
    assert places(result) == FAULTS
    assert result["values"] == {"questions": 6, "rules": 5, "rules_read": 5, "faults": 4, "records": 3}


def test_a_project_is_checked_by_its_own_rules_even_if_one_is_broken(said):
    survey = open_export(Path("odk.csv"), read_form(Path("form.xlsx"))).noted
    broken = {**survey.fieldwork.questions, "home-visit": Question(must="nobody > 1")}
    save(
        with_linked(Project(), replace(survey, fieldwork=replace(survey.fieldwork, questions=broken))),
        Path("a.popdesk"),
    )
    result = said("check", "a.popdesk")
    assert places(result) == FAULTS
    assert [each["name"] for each in result["tables"]["rules_not_read"]] == ["home-visit"]
    assert places(said("check", "a.popdesk", "--form", "form.xlsx")) == FAULTS


def test_a_form_alone_and_wrong_files(said, capsys):
    assert said("check", "--form", "form.xlsx")["values"]["rules_read"] == 5
    assert check(["odk.csv", "--form", "form.xlsx"]) == 0
    assert "found 4 faults" in capsys.readouterr().out
    assert "Put --form before" in said("check", "form.xlsx")
    assert "not a workbook" in said("check", "--form", "odk.csv")
    assert "nowhere.xlsx" in said("check", "--form", "nowhere.xlsx")
    assert "not an XLSForm" in said("check", "--form", str(workbook("b.xlsx", data="a | b\n1 | 2")))
    Path("other.csv").write_text("size,x,y,z\n1,2,3,4\n")
    assert "does not fit “other”, which has a column for 1 of its 4" in said(
        "check", "other.csv", "--form", "form.xlsx"
    )


@pytest.mark.parametrize("link", [(), ("--link", "members=odk-members.csv")])
def test_the_form_comes_before_the_other_steps(said, link):
    away = ("--compute", 'n = count(members, away = "Yes" and place = "Village")', "--set", "column=n")
    result = said("migration", "odk.csv", "--form", "form.xlsx", *link, *away, "--set", "models=poisson")
    assert result["values"]["mean"] == pytest.approx(1 / 3)


def test_a_repeats_own_file_takes_the_form_too(said):
    result = said("tables", "odk-members.csv", "--form", "form.xlsx", "--set", "column=away")
    assert {each["category"] for each in result["tables"]["cells"]} == {"Yes", "No"}


def test_a_stored_calculation_stays_and_so_does_a_time():
    survey = opened(HOMES)
    assert (texts(survey, "absent"), survey.formulas) == (["7", "1", "0"], ())
    assert (texts(survey, "start")[0], texts(survey, "start_with_time")[0]) == (
        "2025-03-01",
        "2025-03-01T10:00:00.000Z",
    )


def test_a_kobo_workbook_with_labels_as_headers_and_values():
    members = """Age | Away? | _index | _parent_table_name | _parent_index
        20 | Don't know | 1 | homes | 1
        9 | | 2 | homes | 2"""
    outcome = open_export(workbook(Path("kobo.xlsx"), homes=LABELLED, members=members), read_form(Path("form.xlsx")))
    survey, (roster,) = outcome.survey, rosters_of(outcome.survey)
    assert survey.names == ["_index", "place", "size", "why"]
    assert (texts(survey, "place"), texts(survey, "why")) == (["2", "-88"], ["work school", ""])
    assert texts(roster.survey, "away") == ["dk", ""]
    assert ("visit", "It is not in the export.") in [(each.name, each.reason) for each in outcome.omissions]


def test_columns_of_0_and_1_go_only_if_they_say_nothing_new():
    header = "place,size,why,why/work,why/school\n"
    assert opened(header + "2,1,work,1,0\n2,1,,,\n").names == ["place", "size", "why"]
    differing = opened(header + "2,1,work,1,1\n")
    assert (len(differing.names), differing.origin.notes[0].code) == (5, "flags_differ")
    alone = opened("place,size,why/work,why/school\n2,1,1,1\n2,1,0,1\n1,1,,\n")
    assert (alone.names, texts(alone, "why")) == (["place", "size", "why"], ["work school", "school", ""])


def test_no_value_is_lost_to_a_guess_of_its_type():
    survey = "type | name\nselect_one c | one\nselect_multiple c | many\ntext | phone\ninteger | n\ndate | day"
    workbook("codes.xlsx", survey=survey, choices="list_name | name | label\nc | 1 | A\nc | 100 | B\nc | na | C")
    found = opened("one,many,phone,n,day\nna,1 100,1.50,many,01/02/2024\n7,1,2,3,03/04/2024\n", "codes.xlsx")
    rows = [[found[name].text(row) for name in found.names] for row in range(2)]
    assert rows == [["na", "1 100", "1.50", "many", "01/02/2024"], ["7", "1", "2", "3", "03/04/2024"]]
    assert [note.code for note in found.origin.notes] == ["not_numbers", "not_dates", "not_choices"]


def test_a_label_that_two_choices_share_is_not_guessed_at():
    choices = "list_name | name | label\nc | a | Central\nc | b | Central\nc | n | North"
    workbook("twice.xlsx", survey="type | name\nselect_one c | area", choices=choices)
    assert texts(opened("area,_id\nNorth,1\nCentral,2\n", "twice.xlsx"), "area") == ["n", "Central"]


def test_a_repeat_whose_file_is_absent_is_listed(said):
    Path("odk-members.csv").unlink()
    result = said("check", "odk.csv", "--form", "form.xlsx")
    assert "members" in [each["name"] for each in result["tables"]["left_out"]]
    assert result["values"]["rules_read"] == 2


def exported(form, text, **beside):
    for name, lines in {"e": text, **{f"e-{name}": lines for name, lines in beside.items()}}.items():
        Path(f"{name}.csv").write_text(lines)
    heading = "type | name | label | relevant | constraint | repeat_count\n"
    return open_export(Path("e.csv"), read_form(workbook(Path("f.xlsx"), survey=heading + form, choices=CHOICES)))


def test_an_answer_that_says_total_is_a_record():
    survey = exported("text | damage | Damage\ninteger | n | N", "damage,n,KEY\npart,1,a\nnone,2,b\nTotal,3,c\n").survey
    assert survey.size == 3


def test_a_question_that_is_named_like_a_choice_keeps_its_column():
    survey = exported(
        "select_multiple why | why | Why\ninteger | why_work | Years", "why,why_work\nwork,1\nschool,\n"
    ).survey
    assert (survey["why_work"].label, survey["why_work"].text(0)) == ("Years", "1")


def test_questions_with_one_label_are_told_apart_by_their_groups():
    form = "".join(
        f"begin_group | {who} | {who.title()}\ninteger | {who}_age | Age\nend_group\n" for who in ("wife", "husband")
    )
    survey = exported(form, "Husband/Age,Wife/Age\n70,30\n").survey
    assert (survey["wife_age"].text(0), survey["husband_age"].text(0)) == ("30", "70")


@pytest.mark.parametrize(
    ("type", "cells"), [("time", "10:00:00,11:00:00"), ("dateTime", "2025-01-01T10:00,2025-01-01T11:00")]
)
def test_a_rule_that_needs_the_time_of_day_is_not_read(type, cells):
    outcome = exported(f"{type} | a | A\n{type} | b | B | | . > ${{a}}", f"a,b\n{cells}\n")
    assert (outcome.rules, outcome.rules_read) == (1, 0)


def test_a_repeat_with_no_rows_is_checked_and_rules_with_today_are_named():
    form = "integer | size | Size\ndate | day | Day | | . <= today()\n"
    form += "begin_repeat | m | M | | | ${size}\ninteger | age | Age\nend_repeat"
    result = form_checked(exported(form, "size,day,KEY\n2,2099-01-01,a\n0,,b\n", m="age,PARENT_KEY,KEY\n"))
    assert [row[1] for row in result.table("faults").rows] == ["a"]
    assert "rules_not_tried" in [note.code for note in result.notes]
