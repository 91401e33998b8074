"""Headings over rows and columns, in every output that needs no Qt."""

import csv
import io
import random
from dataclasses import replace

import openpyxl
import pytest

from core.export.delimited import tab_separated, write_csv
from core.export.html import clipboard_html, web_page
from core.export.latex import latex_table
from core.export.layout import in_lines, lines, spans, split
from core.export.outline import NumberedTable, Outline, outline
from core.export.report import Report
from core.export.text import result_text
from core.export.workbook import workbook
from core.result import Result, RowHeading
from tests.core.export.samples import BLOCKS, Page, example, large_table

STEP = "\u00a0" * 3
LABELS = ["Residence", "Urban", "Rural", "Region", "North", "Urban", "South", "Urban", "All women"]
INDENTS = [0, 1, 1, 0, 1, 2, 1, 2, 0]
PASTED_LABELS = [STEP * indent + label for indent, label in zip(INDENTS, LABELS, strict=True)]


def report(table):
    chapter = example("fertility")
    return Report([replace(chapter, result=replace(chapter.result, tables=(table,)))], sections=("main",))


def sheet_of(table):
    return openpyxl.load_workbook(io.BytesIO(workbook(report(table))))[table.title]


def text_of(table):
    return result_text(Result("tables", "", tables=(table,))).splitlines()[3:]


def named(text):
    """With that text as the heading over the columns, and as that of the first block."""
    headings = tuple(replace(heading, over=heading.over and text) for heading in BLOCKS.headings)
    return replace(BLOCKS, headings=headings, row_headings=(RowHeading(0, text),))


def test_rows_are_indented_under_their_headings_but_the_summary_is_not():
    found = lines(BLOCKS)
    assert [(line.label, line.indent) for line in found] == list(zip(LABELS, INDENTS, strict=True))
    assert [line.row for line in found] == [None, 0, 1, None, None, 2, None, 3, 4]


def test_a_hidden_column_does_not_part_a_span():
    assert spans(BLOCKS.shown_headings) == [("", range(1)), ("Method", range(1, 3)), ("", range(3, 4))]


@pytest.mark.parametrize("seed", range(30))
def test_parts_fit_and_have_every_column_once_with_its_span_whole(seed):
    draw = random.Random(seed)
    table = large_table(draw.randint(1, 12), 2)
    width = {heading.name: draw.uniform(3, 20) for heading in table.headings}
    room = draw.uniform(80, 200)
    parts = split(table, list(width.values()), room)
    assert [heading for part in parts for heading in part.headings[1:]] == list(table.headings[1:])
    for part in parts:
        assert sum(width[heading.name] for heading in part.headings) <= room
        assert all(len(span.columns) == 3 for span in spans(part.headings) if span.text)
        assert [line.label for line in lines(part)] == [line.label for line in lines(table)]
        assert part.records() == [{name: row[name] for name in part.records()[0]} for row in table.records()]


def test_a_long_span_is_shared_evenly_and_repeated():
    parts = split(large_table(9, 1, limits=False), [1] * 11, 10)
    assert [(len(part.headings), spans(part.headings)[1].text) for part in parts] == [(6, "Method")] * 2


def test_a_label_is_broken_evenly_and_never_within_a_word():
    assert in_lines("Number of ever-married women", 2) == ["Number of", "ever-married women"]
    assert in_lines("Sterilization", 3) == ["Sterilization"]


def test_a_terminal_has_the_digits_in_line():
    assert text_of(BLOCKS)[:7] == [
        "                 Method",
        "            ----------------",
        "Background     None   Modern  Women",
        "-----------------------------------",
        "Residence",
        "  Urban      62.5%    37.5%   1,400",
        "  Rural     (75.0%)  (25.0%)     40",
    ]


def test_a_terminal_gives_a_chinese_character_two_cells():
    table = replace(BLOCKS, rows=(("城市", *BLOCKS.rows[0][1:]), *BLOCKS.rows[1:]))
    assert text_of(table)[5] == "  城市       62.5%    37.5%   1,400"


def test_a_wide_table_fits_a_terminal_and_loses_no_number():
    printed = text_of(large_table(12, 1))
    assert max(map(len, printed)) <= 110
    numbers = [float(word) for line in printed if "Level 0.0" in line for word in line.split()[2:]]
    assert numbers == list(range(37))


def test_each_row_of_a_csv_file_names_its_headings(tmp_path):
    write_csv(BLOCKS, tmp_path / "table.csv")
    assert (tmp_path / "table.csv").read_text("utf-8-sig").splitlines() == [
        "Heading,Subheading,Background,Method: None,Method: Modern,Women",
        "Residence,,Urban,0.625,0.375,1400",
        "Residence,,Rural,0.75,0.25,40",
        "Region,North,Urban,*,*,10",
        "Region,South,Urban,0.5,0.5,1390",
        ",,All women,0.6,0.4,1440",
    ]


def test_pasted_text_keeps_the_layout():
    upper, lower, *body = csv.reader(io.StringIO(tab_separated(BLOCKS)), delimiter="\t")
    assert [upper, lower] == [["", "Method", "", ""], ["Background", "None", "Modern", "Women"]]
    assert [row[0] for row in body] == PASTED_LABELS
    assert [row[1] for row in body[:3]] == ["", "62.5%", "\u200b(75.0%)"]


def test_so_does_a_pasted_table():
    page = Page(clipboard_html(BLOCKS))
    assert page.tables[0][0] == ["", "Method", ""]
    assert [row[0] for row in page.tables[0][2:]] == PASTED_LABELS
    assert [(tag, each["colspan"]) for tag, each in page.tags if "colspan" in each] == [("th", "2"), *[("th", "4")] * 4]


def test_a_web_page_indents_without_changing_the_text():
    page = Page(web_page(Outline("", "", (NumberedTable("Table 1", BLOCKS),)), draw=None))
    assert [row[0] for row in page.tables[0][2:]] == LABELS
    firsts = [page.tags[at + 1][1]["style"] for at, (tag, _) in enumerate(page.tags) if tag == "tr"][2:]
    assert [style.partition("padding-left:")[2] for style in firsts] == [("", "22px", "36px")[at] for at in INDENTS]


def test_a_workbook_merges_and_indents_and_keeps_numbers():
    sheet = sheet_of(BLOCKS)
    assert [str(merged) for merged in sheet.merged_cells.ranges] == ["B3:C3"]
    assert (sheet["B3"].value, sheet.freeze_panes, sheet.print_title_rows) == ("Method", "A5", "$3:$4")
    firsts = [row[0] for row in sheet["A5:A13"]]
    assert [(cell.value, cell.alignment.indent) for cell in firsts] == list(zip(LABELS, INDENTS, strict=True))
    assert [cell.value for cell in firsts if cell.font.bold] == ["Residence", "Region", "North", "South"]
    assert [(sheet[at].value, sheet[at].number_format) for at in ("B6", "B7", "B10")] == [
        (0.625, "#,##0.0%_)"),
        (0.75, r"\(#,##0.0%\)"),
        ("*", "@_)"),
    ]


def test_a_heading_is_never_a_formula_or_markup(tmp_path):
    table = named("=1+1<i>")
    assert [sheet_of(table)[at].data_type for at in ("B3", "A5")] == ["s", "s"]
    assert Page(clipboard_html(table)).text.count("\u200b=1+1<i>") == 2
    write_csv(table, tmp_path / "table.csv")
    for text in (tab_separated(table), (tmp_path / "table.csv").read_text("utf-8")):
        assert text.count("'=1+1") == text.count("=1+1") >= 2


def test_latex_spans_and_rules_the_columns():
    latex = latex_table(named("A & B"))
    assert " & \\multicolumn{2}{c}{A \\& B} &  \\\\\n\\cmidrule(lr){2-3}\n" in latex
    assert r"\multicolumn{4}{l}{\textbf{A \& B}} \\" in latex
    assert r"\hspace*{1em}Rural & (75.0\%\rlap{)}" in latex


@pytest.mark.parametrize("levels", range(1, 8))
def test_no_latex_float_ends_in_a_heading_or_starts_without_one(levels):
    floats = latex_table(large_table(2, 40, levels, limits=False)).split(r"\bottomrule")[:-1]
    assert len(floats) > 2
    for each in floats:
        rows = each.split("\\midrule\n")[1].splitlines()
        assert "Block" in rows[0]
        assert "Level" in rows[-1]


def test_a_shortened_table_has_no_heading_without_rows():
    (table,) = (
        block.table for block in outline(report(large_table(1, 300))).blocks if isinstance(block, NumberedTable)
    )
    assert [line.label for line in lines(table)[-3:]] == ["Level 249.2", "Level 249.3", "Level 300.0"]
