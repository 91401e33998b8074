"""A workbook that Popdesk exported comes back whole, and keeps what was done to it in a spreadsheet."""

from datetime import date

import numpy as np
import openpyxl
import pytest
from hypothesis import given, settings

from core.export.survey import write_survey
from core.formulas.computing import with_computed
from core.problems import InputError
from core.project.soundness import check_survey
from core.reading.opening import open_table
from core.registry import ANALYSES
from core.survey.rosters import questionnaire_of, rosters_of
from core.survey.survey import Survey
from core.survey.variable import Variable
from core.tables.reader import read
from tests.core.export.forms import contents, households, surveys


@pytest.fixture
def path(tmp_path):
    write_survey(households(), tmp_path / "a.xlsx")
    return tmp_path / "a.xlsx"


def edited(path, edit, **chosen):
    book = openpyxl.load_workbook(path)
    edit(book)
    book.save(path)
    survey = open_table(path, chosen).load()
    for each in (survey, *survey.related):
        check_survey(each)
    return survey


def cells(survey, name):
    return contents(with_computed(survey))[name][1]


def notes(survey):
    return " ".join(note.text for note in survey.origin.notes)


def definitions(survey):
    formulas = [vars(formula) for formula in survey.formulas]
    return survey.name, contents(survey), survey.fieldwork.questions, formulas


def test_it_comes_back_with_its_rosters_rules_and_formulas(path):
    before, after = households(), open_table(path, {}).load()
    (was,), (now,) = rosters_of(before), rosters_of(after)
    assert definitions(after) == definitions(before)
    assert definitions(now.survey) == definitions(was.survey)
    assert (now.rules, now.name, now.link.keys, now.link.parent_name) == (was.rules, "members", was.link.keys, "home")
    assert not after.origin.notes


@settings(max_examples=40, deadline=None, derandomize=True)
@given(surveys())
def test_any_survey_comes_back(tmp_path_factory, survey):
    write_survey(survey, path := tmp_path_factory.mktemp("book") / "a.xlsx")
    back = open_table(path, {}).load()
    assert contents(back) == contents(survey)
    assert not back.origin.notes


def test_the_command_line_counts_no_missing_code(tmp_path):
    counts = Variable.of_numbers("migrants", np.tile([0, 0, 0, 1, 2, 99], 400), missing="99")
    write_survey(Survey("Long", (Variable.of_numbers("hh", np.arange(2400)), counts)), tmp_path / "a.xlsx")
    rows = read(tmp_path / "a.xlsx", ANALYSES["migration"].data, {"column": "migrants"}).table.rows
    assert [row[-2:] for row in rows] == [("0", "1200"), ("1", "400"), ("2", "400")]


def test_a_workbook_of_version_2_gets_what_its_codebook_has(tmp_path):
    book = openpyxl.Workbook()
    data, codebook = book.active, book.create_sheet("Codebook")
    data.title = "Data"
    for row in (["id", "born", "n", "sex"], ["007", date(2019, 3, 1), 99, 2], ["8", None, 1, 1]):
        data.append(row)
    for row in (
        ["Variable", "Question or label", "Type", "Missing codes", "Rules", "Code", "Label", "Rows"],
        ["id", None, "Text", None, "ID"],
        ["born", "Month of birth", "Month and year"],
        ["n", None, "Whole number", "99"],
        ["sex", None, "Category"],
        ["sex", None, None, None, None, "2", "Female", 1],
    ):
        codebook.append(row)
    book.save(tmp_path / "a.xlsx")
    survey = open_table(tmp_path / "a.xlsx", {}).load()
    assert [each.text(0) for each in survey.variables] == ["007", "2019-03", "99", "2"]
    assert (survey["n"].absent[0], survey["born"].label, survey["sex"].label_of("2")) == (
        True,
        "Month of birth",
        "Female",
    )


def test_added_rows_and_columns_and_changed_cells_are_kept(path):
    def edit(book):
        book["Data"].append(["013", "25/03/2024", 1, "No", 0, "b, r", "General", date(2020, 1, 1)])
        book["Data"]["E2"] = 7
        book["Data"].insert_cols(1)
        book["Data"]["A1"], book["Data"]["A3"] = "village", "Kosi"
        book["Data"].insert_rows(1, 2)
        book["Data"]["A1"] = "Round 1"
        book["members"].append(["013", 1, "Sita", "Female", 40])

    survey = edited(path, edit)
    assert [each.text(3) for each in survey.variables[1:]] == [
        "013",
        "2024-03-25",
        "1",
        "2",
        "0",
        "R B",
        "01",
        "2020-01",
    ]
    assert (cells(survey, "acres")[0], cells(survey, "village")[1], cells(survey, "adults")[3]) == ("7", "Kosi", "1")
    assert "not in the codebook: “village”" in notes(survey)
    assert survey.row_number(0) == 4


def test_a_cell_that_does_not_fit_is_named_and_kept(path):
    survey = edited(path, lambda book: book["members"].cell(2, 5, "thirty"))
    age = rosters_of(survey)[0].survey["age"]
    assert ([age.text(row) for row in range(3)], age.absent.tolist()) == (["thirty", "99", "70"], [False, True, False])
    assert "“thirty” does not fit its type, “Whole number”. Such cells: 1, from row 2." in notes(survey)


def test_an_edited_computed_column_is_kept_beside_its_formula(path):
    survey = edited(path, lambda book: book["Data"].cell(3, 9, 5))
    assert (cells(survey, "adults")[1], cells(survey, "adults_in_file")[1]) == ("1", "5")
    assert "another value: 1 (row 3)" in notes(survey)


def test_a_renamed_column_is_told_and_what_was_computed_from_it_keeps_its_values(path):
    survey = edited(path, lambda book: book["Data"].cell(1, 3, "people"))
    assert "lacks these variables of the codebook: “size”" in notes(survey)
    assert "The rule “count(members) = size”" in notes(survey)
    assert (cells(survey, "people"), survey["large"].text(0)) == (["2", "1", "99"], "1")


def test_a_row_of_totals_is_no_record(path):
    survey = edited(path, lambda book: book["Data"].append(["Total", None, 102]))
    assert survey.size == 3
    assert "Row 5 of the sheet “Data” holds totals" in notes(survey)
    assert "may hold totals" in notes(edited(path, lambda book: book["Data"].cell(5, 3, 7)))


def test_renamed_and_added_sheets(path):
    def edit(book):
        book["Data"].title, book["members"].title = "Homes", "People"
        book.create_sheet("Pivot", 0).append([1, 2, 3])

    survey = edited(path, edit)
    assert contents(survey) == contents(households())
    assert rosters_of(survey)[0].survey.size == 3
    assert "The sheet “Pivot” was not read" in notes(survey)


def test_a_chosen_copy_of_the_sheet_gets_the_codebook(path):
    survey = edited(path, lambda book: book.copy_worksheet(book["Data"]).cell(2, 5, 7), sheet="Data Copy")
    assert (survey["acres"].text(0), survey["size"].missing) == ("7", "99")


def test_a_sheet_that_the_codebook_does_not_fit_is_read_plainly_with_a_warning(path):
    def edit(book):
        for at, title in enumerate(book["Data"][1]):
            title.value = f"v{at}"

    survey = edited(path, edit, sheet="Data")
    assert (survey.size, "codebook does not fit" in notes(survey)) == (3, True)


def test_a_roster_can_be_chosen_as_the_sheet(path):
    members = open_table(path, {"sheet": "members"}).load()
    assert (members["age"].missing, questionnaire_of(members).name) == ("98, 99", "Households")


def test_lines_that_lost_their_questionnaire_are_kept(path):
    survey = edited(path, lambda book: book["Data"].delete_rows(3))
    assert rosters_of(survey)[0].survey.size == 3
    assert "matches no questionnaire, or more than one: 1 (row 4)" in notes(survey)


def test_a_roster_without_its_id_is_told_and_can_be_read_alone(path):
    survey = edited(path, lambda book: book["members"].delete_cols(1))
    assert "cannot be linked without “home id”" in notes(survey)
    assert (survey.related, survey["adults"].text(1)) == ((), "1")
    assert open_table(path, {"sheet": "members"}).load()["age"].missing == "98, 99"


def test_columns_that_are_left_out_never_break_the_link(path):
    survey = open_table(path, {}).load(["size"])
    assert (survey.names, len(rosters_of(survey))) == (["hh", "size"], 1)


def test_a_text_that_a_cell_would_cut_is_refused(tmp_path):
    with pytest.raises(InputError, match="too long for a workbook's cell"):
        write_survey(Survey("Long", (Variable.of_texts("x", ["x" * 40_000]),)), tmp_path / "a.xlsx")
