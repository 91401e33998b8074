import io
from dataclasses import replace

import numpy as np
import pytest
from pypdf import PdfReader
from PySide6.QtGui import QImage, QPageRanges, QPageSize

from core.export.outline import outline
from core.export.report import Report
from core.notation.formats import COUNT
from core.result import Heading, ResultTable
from tests.core.export.samples import example, text_table
from tests.ui.plots.samples import bars
from ui.export import paper
from ui.export.pages import paginate, paint_pages
from ui.export.strips import Strip, draw_strips
from ui.export.table_strips import table_strips

WIDE = ResultTable(
    "wide",
    "Wide",
    "Many columns.",
    (Heading("row", "Row"), *(Heading(f"c{at}", "Unbreakable" * (1 + at % 3), COUNT) for at in range(25))),
    (("word " * 30, *range(10**12, 10**12 + 25)),),
)


def heights(strips, page_height):
    return [[strip.height for strip in page] for page in paginate(strips, page_height)]


def strip(height, **settings):
    return Strip(height, lambda painter: None, **settings)


def test_a_caption_moves_to_the_next_page_with_its_figure():
    assert heights([strip(50), strip(45, with_next=True), strip(10)], 100) == [[50], [45, 10]]


def test_what_no_page_could_hold_together_is_parted():
    assert heights([strip(60, with_next=True), strip(61, with_next=True), strip(30)], 100) == [[60], [61, 30]]


def test_a_title_starts_a_page_but_never_leaves_one_blank():
    assert heights([strip(1, new_page=True), strip(2), strip(3, new_page=True)], 100) == [[1, 2], [3]]


@pytest.mark.parametrize("table", [WIDE, text_table(["x" * 500, "word " * 200])], ids=["columns", "text"])
def test_a_table_leaves_no_ink_in_the_margin(table):
    image = QImage(900, 2000, QImage.Format.Format_Grayscale8)
    image.fill(paper.WHITE)
    with paper.painting(image, paper.UNITS_PER_INCH) as painter:
        draw_strips(painter, table_strips("Table 1", table, 650))
    inked = np.flatnonzero((np.asarray(image.constBits()).reshape(2000, 900) < 255).any(axis=0))
    assert 600 < inked.max() <= 650


def test_chosen_pages_keep_their_numbers():
    buffer = paper.memory_file()
    writer = paper.pdf_writer(buffer, QPageSize(paper.PAPERS["a4"]), "")
    paint_pages(outline(Report([example("campaign")])), writer, QPageRanges.fromString("2,4-5"))
    texts = ["".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(paper.contents(buffer))).pages]
    assert [text.rpartition("Page")[2].partition("of")[0] for text in texts] == ["2", "4", "5"]


def test_a_figure_of_sixty_rows_shares_one_page_with_its_caption():
    chapter = example("campaign")
    chapter = replace(chapter, result=replace(chapter.result, figures=(bars(44),)))
    buffer = paper.memory_file()
    writer = paper.pdf_writer(buffer, QPageSize(paper.PAPERS["letter"]), "")
    paint_pages(outline(Report([chapter])), writer)
    texts = ["".join(page.extract_text().split()) for page in PdfReader(io.BytesIO(paper.contents(buffer))).pages]
    assert any("Urban" in text and "District44" in text and "Theshares." in text for text in texts)
