"""Headings over rows and columns, in Word and in a PDF."""

import io

import docx
import pytest
from pypdf import PdfReader
from PySide6.QtGui import QPageSize

from core.export.outline import NumberedTable, Outline
from tests.core.export.samples import BLOCKS, large_table
from ui.export import paper
from ui.export.pages import paint_pages
from ui.export.word import word_document

A4 = QPageSize(paper.PAPERS["a4"])


def alone(table):
    return Outline("Title", "", (NumberedTable("Table 1", table),))


def pdf_pages(table):
    buffer = paper.memory_file()
    paint_pages(alone(table), paper.pdf_writer(buffer, A4, ""))
    pages = PdfReader(io.BytesIO(paper.contents(buffer))).pages
    return [" ".join(page.extract_text().split()) for page in pages]


def word_tables(table):
    return docx.Document(io.BytesIO(word_document(alone(table), A4))).tables


@pytest.mark.parametrize("levels", range(1, 6))
def test_every_page_has_the_header_and_a_heading_and_ends_in_a_row(levels):
    pages = pdf_pages(large_table(2, 45, levels, limits=False))
    assert len(pages) > 1
    for text in pages:
        assert text.index("Method") < text.index("Background") < text.index("Block") < text.index("Level")
        assert text.rindex("Level") > text.rindex("Block")


def test_a_long_label_is_printed_whole():
    label = "A label " + "that goes on " * 18 + "to its end {}"
    for limits in (False, True):
        text = " ".join(pdf_pages(large_table(12, 1, limits=limits, name=label)))
        assert all(label.format(at).replace(" ", "") in text.replace(" ", "") for at in range(12))


def test_word_repeats_both_header_rows_and_keeps_a_heading_with_its_row():
    (table,) = word_tables(large_table(2, 10, limits=False))
    assert [cell.text for cell in table.rows[0].cells] == ["", "Method", "Method", ""]
    assert table._tbl.xpath("w:tr[w:trPr/w:tblHeader]") == table._tbl.tr_lst[:2]
    heading, row = (table.cell(at, 0).paragraphs[0] for at in (22, 23))
    assert (heading.text, heading.runs[0].bold, heading.paragraph_format.keep_with_next) == ("Block 4", True, True)
    assert (row.text, row.runs[0].bold, row.paragraph_format.keep_with_next) == ("Level 4.0", None, None)
    assert row.paragraph_format.left_indent > 0


def test_word_leaves_room_for_a_bracket_beside_the_other_numbers():
    (table,) = word_tables(BLOCKS)
    plain, bracketed = (table.cell(at, 1).paragraphs[0] for at in (3, 4))
    assert (plain.text, bracketed.text) == ("62.5%", "(75.0%)")
    assert plain.paragraph_format.right_indent.pt == pytest.approx(3, abs=1)
    assert not bracketed.paragraph_format.right_indent


def test_the_parts_of_a_wide_table_keep_each_value_with_its_limits():
    tables = word_tables(large_table(12, 1))
    assert len(tables) > 1
    for table in tables:
        assert [table.cell(1, at).text for at in range(4)] == ["Background", "Value", "95% low", "95% high"]
    assert [float(cell.text) for table in tables for cell in table.rows[3].cells[1:]] == list(range(37))
