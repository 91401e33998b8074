"""--collapse, --link and --compute. Each expected number is counted by hand from the small files."""

import json
from pathlib import Path

import pytest
import xlsxwriter

from core.cli import run as cli
from core.export.method import method
from core.migration import simulated
from core.project import file as project_file
from core.project.results import analyse
from core.project.state import TabState
from core.reading.opening import open_table
from core.registry import ANALYSES
from core.tables.preparing import Steps
from core.tables.reader import read

MIGRATION = ANALYSES["migration"]
HOMES = "village,home,weight\n1,1,2\n1,2,2\n2,1,1\n2,2,1\n"
MEMBERS = "HH1,HH2,age,hhweight\n1,1,40,2\n1,1,20,2\n1,1,3,2\n1,2,9,2\n2,1,,1\n2,1,33,1\n3,1,50,4\n"
LINK = ("--link", "members=members.csv", "--link-by", "members=village=HH1,home=HH2")
ADULTS = ("--compute", "adults = count(members, age >= 15)", "--set", "column=adults")


@pytest.fixture
def run(capsys, tmp_path, monkeypatch):
    """The JSON, or else the one line of the refusal."""
    monkeypatch.chdir(tmp_path)
    Path("homes.csv").write_text(HOMES)
    Path("members.csv").write_text(MEMBERS)

    def run(*arguments):
        status = cli.run(["migration", *arguments, "--set", "models=poisson", "--json"], None)
        out, error = capsys.readouterr()
        assert (status, error.count("\n")) in ((0, 0), (2, 1))
        return error or json.loads(out)

    return run


def notes(result):
    return {note["code"]: note["text"] for note in result["notes"]}


def test_linked_members_are_counted_and_every_row_is_accounted_for(run):
    result = run("homes.csv", *LINK, *ADULTS)
    assert result["values"]["mean"] == pytest.approx(3 / 4)
    said = notes(result)
    assert said["unknown_rows"].endswith("“adults” left out because an answer is blank or missing: 1.")
    assert "match no row of “homes”: 1 (row 8)" in said["unmatched"]
    assert "6 of the 7 rows" in said["linked"]
    assert said["linked"].endswith("that have no “members”: 1.")


def test_a_household_with_no_identifier_is_left_out_and_named(run):
    Path("homes.csv").write_text(HOMES + "1,,2\n")
    result = run("homes.csv", *LINK, *ADULTS)
    assert result["values"]["households"] == 4
    assert "1 (row 6)" in notes(result)["doubtful_id"]


def test_a_roster_gives_its_households_and_their_design_without_notes_on_that(run):
    Path("members.csv").write_text(MEMBERS + "4,1,70,\n")
    result = run("members.csv", "--collapse", "members=HH1,HH2", *ADULTS, "--set", "weight=hhweight")
    assert result["values"]["mean"] == pytest.approx((2 * 2 + 1 + 4) / 9)
    assert sum(note["code"] == "unknown_rows" for note in result["notes"]) == 1


def test_the_method_gives_each_formula_and_link_that_is_used(run):
    formulas = (("adults", "count(members, age >= 15)"), ("spare", "1"), ("others", "count(members) - adults"))
    steps = Steps(collapse=(("members", "HH1,HH2"),), compute=formulas)
    dataset = read(Path("members.csv"), MIGRATION.data, {"column": "others", "weight": "hhweight"}, steps=steps)
    text = method(analyse(MIGRATION, TabState((dataset,), options={"models": "poisson"})))["Data"]
    assert "“adults” was computed as count(members, age >= 15). The variable “others” was computed as" in text
    assert "Each row takes “hhweight” from the first of its “members”" in text
    assert text.count("Linked by HH1 and HH2") == 1
    assert "spare" not in text


@pytest.mark.parametrize(
    ("flags", "said"),
    [
        (("--compute", "x = 1 + wieght"), "--compute “x”, at character 5 of “1 + wieght”: There is no variable"),
        (("--compute", "x"), "Write --compute NAME=FORMULA."),
        (("--compute", "home = 1"), "--compute “home”: "),
        (("--collapse", "members=nothing"), "--collapse “members”: There is no column “nothing”"),
        (("--link", "members=members.csv"), "Use --link-by members=…"),
        (("--link", "members=lost.csv"), "--link “members”: "),
        (("--link-by", "members=home"), "belongs to no link"),
        ((*LINK[:3], "members=village=HH1"), "--link-by “members”: These identifiers repeat in both"),
        ((*LINK, "--compare", "homes.csv"), "--link belongs to one survey"),
        (("--set", "column=weight", "--set", "keep=home = 1, home = 2"), "No row meets the condition. No answer can"),
    ],
)
def test_an_error_names_its_flag(run, flags, said):
    assert said in run("homes.csv", *flags)


def test_an_answer_that_no_row_has_is_a_warning(run):
    Path("homes.csv").write_text("region,migrants\nNorth,0\nSouth,1\nSouth,2\n")
    assert "Did you mean “South”?" in notes(run("homes.csv", "--set", 'keep=region != "Suoth"'))["doubtful_condition"]


def test_the_flags_work_on_a_projects_survey(run):
    project_file.save({"migration": TabState((simulated.household_example(),))}, Path("saved.popdesk"))
    result = run("saved.popdesk", "--compute", "n = count(members, away = 2) - size", "--set", "keep=n = 0")
    assert result["values"]["households"] == 3000
    assert "need a survey" in run("--compute", "n = 1")


def test_the_examples_roster_counts_the_migrants_that_were_drawn():
    example = simulated.household_example()
    counted = analyse(MIGRATION, TabState((example,), options={"models": "poisson"})).result
    drawn = simulated.household_survey()
    weights = drawn["weight"].numbers
    assert counted.value("mean") == pytest.approx(weights @ drawn["migrants"].numbers / weights.sum(), rel=1e-12)
    assert not [note for note in counted.notes if note.code in ("unknown_rows", "unmatched", "repeated_household")]


def widened(text):
    header, *rows = text.splitlines()
    spare = ",".join(f"q{at}" for at in range(250))
    return "\n".join([f"{spare},{header}", *(f"{'7,' * 249}{at % 2},{row}" for at, row in enumerate(rows))])


def test_of_wide_files_only_what_is_needed_is_loaded(run):
    for name, text in (("homes.csv", HOMES), ("members.csv", MEMBERS)):
        Path(name).write_text(widened(text))
    keys = {"members": "village=HH1,home=HH2"}
    steps = Steps(link=(("members", "members.csv"),), link_by=keys, compute=(("n", "count(members, age >= 15)"),))
    survey = read(Path("homes.csv"), MIGRATION.data, {"column": "n"}, steps=steps).survey
    assert max(len(each.variables) for each in (survey, *survey.related)) < 10
    assert run("homes.csv", *LINK, *ADULTS)["values"]["mean"] == pytest.approx(3 / 4)
    assert run("homes.csv", *LINK, *ADULTS, "--set", "keep=IP = 0")["values"]["mean"] == pytest.approx(3 / 2)
    assert "Did you mean “age”?" in run("homes.csv", *LINK, "--compute", "n = sum(members, agee)")
    assert "Which column" in run("homes.csv", "--compute", "n = 1")


def kobo(path, main="Form"):
    repeat = ["_index", "_parent_table_name", "_parent_index"]
    sheets = {
        main: [["size", "_index"], [2, 1], [1, 2], [0, 3]],
        "members": [["members/age", *repeat], [40, 1, "Form", 1], [20, 2, "Form", 1], [9, 3, "Form", 2]],
        "trips": [["days", *repeat], [5, 1, "members", 2], [7, 2, "members", 2], [1, 3, "members", 3]],
    }
    with xlsxwriter.Workbook(path) as book:
        for name, rows in sheets.items():
            sheet = book.add_worksheet(name)
            for at, row in enumerate(rows):
                sheet.write_row(at, 0, row)


@pytest.mark.parametrize("main", ["Form", "Renamed"])
def test_a_kobo_workbook_comes_with_its_repeats_linked(run, main):
    kobo("kobo.xlsx", main)
    survey = open_table(Path("kobo.xlsx"), {}).load(["size"])
    assert [each.name for each in survey.related] == ["kobo, members", "kobo, trips"]
    assert run("kobo.xlsx", *ADULTS)["values"]["mean"] == pytest.approx(2 / 3)
    days = run("kobo.xlsx", "--compute", "n = sum(members, sum(trips, days))", "--set", "column=n")
    assert days["values"]["mean"] == pytest.approx(13 / 3)


def test_a_roster_is_asked_about_and_the_user_can_overrule_that(run):
    assert '--collapse "members=HH1,HH2"' in run("members.csv", "--set", "column=age")
    assert run("members.csv", "--set", "column=age", "--set", "each_row=unit")["values"]["households"] == 6


def test_a_list_with_no_zero_gives_no_share(run):
    result = run("homes.csv", "--set", "column=weight")
    assert "no_zeros" in notes(result)
    assert "%" not in result["finding"]
    assert f"their mean is {result['values']['mean']:.2f}." in result["finding"]
    assert "no_zeros" not in notes(run("homes.csv", *LINK, *ADULTS))
