import io
from dataclasses import replace

import openpyxl
import pytest

from core.export.report import BRIEF, Report
from core.export.workbook import workbook
from core.registry import ANALYSES
from tests.core.export.samples import (
    FORMULAS,
    NAMES,
    NUMBERS,
    archive,
    as_stored,
    example,
    oddly_named,
    project,
    reported,
    text_table,
)


@pytest.fixture
def saved():
    def read_back(*chapters, **choices):
        return openpyxl.load_workbook(io.BytesIO(workbook(Report(chapters, **choices))))

    return read_back


def holding(*tables):
    chapter = example("fertility")
    return replace(chapter, result=replace(chapter.result, tables=tables))


def body(sheet, count):
    return list(sheet.iter_rows(min_row=4, max_row=3 + count, values_only=True))


@pytest.mark.parametrize("name", ANALYSES)
def test_each_table_has_a_sheet_of_numbers_at_full_precision(saved, name):
    chapter = example(name)
    book = saved(chapter)
    assert book["Summary"]["B4"].value == chapter.result.finding
    for table in chapter.result.tables:
        sheet = book[table.title]
        upper = any(heading.over for heading in table.shown_headings)
        header, *rows = sheet.iter_rows(min_row=3 + upper)
        assert [cell.value for cell in header] == [heading.label for heading in table.shown_headings]
        values = [[cell.value for cell in row] for row in rows if not row[0].font.bold]
        for row, cells in zip(values[: len(table.rows)], table.shown_rows(), strict=True):
            assert list(row) == [*map(as_stored, cells)]
    listed = body(book["Values"], len(chapter.result.values)) if chapter.result.values else []
    values = {name: number for _, number, name in listed}
    assert values == {value.name: as_stored(value.number) for value in chapter.result.values}


def test_the_data_are_numbers_with_their_source_and_the_seed(saved):
    book = saved(oddly_named())
    assert body(book["Data"], 2) == [("=1+1", 0, 200), ("=1+1", 1, 70)]
    assert "Source: <i>a_b</i> & 5%" in [cell.value for cell in book["Data"]["A"]]
    assert ("8675309", "seed") in [row[1:] for row in book["Settings"].values]


def test_numbers_are_shown_as_in_the_window(saved):
    sheet = saved(holding(NUMBERS))["Numbers"]
    assert [cell.number_format for cell in sheet[4][1:]] == ["#,##0", "#,##0.0%", "#,##0.0000", "#,##0.000"]
    assert (sheet["B5"].value, sheet["B5"].number_format) == (5.25, r"#,##0.00\ᵃ")


def test_users_text_is_never_a_formula_or_a_link(saved):
    texts = [*FORMULAS, *NAMES, "{=1+1}", "mailto:x", "007"]
    sheet = saved(holding(text_table(texts)))["Texts"]
    cells = [cell for cell in sheet["A"] if cell.value]
    assert [cell.value for cell in cells] == [texts[0], texts[0], *texts]
    assert {(cell.data_type, cell.hyperlink) for cell in cells} == {("s", None)}


def test_sheet_names_are_legal_and_distinct(saved):
    titles = ["a/b: [c]?", "Same", "same", "History", "'", "x" * 40, "x" * 41]
    book = saved(holding(*(replace(NUMBERS, title=title) for title in titles)))
    assert book.sheetnames[1:8] == ["a b   c", "Same", "same 2", "History 2", "Table", "x" * 31, "x" * 29 + " 2"]


def test_a_wrapped_cell_has_room_for_its_lines(saved):
    sheet = saved(holding(text_table(["short", "word " * 50])))["Texts"]
    assert [sheet.row_dimensions[row].height for row in (4, 5)] == [None, 60]


def test_a_project_names_each_sheet_after_its_tab(saved):
    names = saved(*project()).sheetnames
    for chapter in project():
        assert {f"{chapter.analysis.title} - {table.title}"[:31] for table in reported(chapter)} <= set(names)


def test_a_workbook_has_its_title_author_and_ticked_sections(saved):
    book = saved(example("migration"), own_title="Kosi, 2010", author="R. Jha", sections=BRIEF)
    assert book.sheetnames == ["Summary", "Models", "Expected"]
    assert (book.properties.title, book.properties.creator) == ("Kosi, 2010", "R. Jha")
    assert book["Summary"]["A1"].value.startswith("Kosi, 2010")


def test_an_archive_loses_no_table_and_holds_no_record(saved):
    book = saved(example("fertility"), inventory=archive())
    assert body(book["Ward 9"], 2) == [(0, 71), (1, 13)]
    assert [body(sheet, 2) for sheet in book if "as pinned" in sheet.title] == [[(0, 70), (1, 13)]]
    assert body(book["Village"], 3) == [(0, 4), (1, 2), (2, 1)]
    assert body(book["Surveys"], 1) == [("Village", "village.csv", 8, 3)]
    assert not any("Sita" in str(cell) for sheet in book for row in sheet.values for cell in row)
