import subprocess
import sys
from dataclasses import replace

import docx
import pytest

from core.export.report import BRIEF, Report, main_and_further_tables
from tests.core.export.samples import MARKUP, SCRIPTS, example, grid, text_table
from tests.ui.export.test_pages import WIDE
from ui.export.report import write_report


@pytest.fixture
def saved(tmp_path):
    def read_back(*chapters, **choices):
        write_report(Report(chapters, **{"sections": BRIEF, **choices}), tmp_path / "report.docx")
        return docx.Document(tmp_path / "report.docx")

    return read_back


def holding(table):
    chapter = example("fertility")
    return replace(chapter, result=replace(chapter.result, tables=(table,), figures=()))


def styled(document, *styles):
    return [paragraph.text for paragraph in document.paragraphs if paragraph.style.name in styles]


def cells(table):
    return [[cell.text for cell in row.cells] for row in table.rows]


def test_a_brief_has_real_headings_tables_captions_and_sharp_figures(saved):
    chapter = example("migration")
    document = saved(chapter, own_title="Kosi", author="R. Jha")
    assert styled(document, "Title", "Heading 1", "Finding") == ["Kosi", chapter.result.finding, "Results", "Method"]
    assert (document.core_properties.title, document.core_properties.author) == ("Kosi", "R. Jha")
    assert list(map(cells, document.tables)) == list(map(grid, main_and_further_tables(chapter.result)[0]))
    assert [len(table._tbl.xpath("w:tr[1]/w:trPr/w:tblHeader")) for table in document.tables] == [1, 1]
    captions = styled(document, "Caption", "Table Caption")
    assert [caption.split(".")[0] for caption in captions] == ["Figure 1", "Table 1", "Figure 2", "Table 2"]
    assert len(document.element.xpath("//w:instrText[starts-with(., 'SEQ')]")) == 4
    images = [part.image for part in document.part.package.image_parts]
    sharpness = [
        image.px_width / shape.width.inches for image, shape in zip(images, document.inline_shapes, strict=True)
    ]
    assert sharpness == pytest.approx([300, 300], abs=1)


def test_every_style_in_use_is_defined_and_chapters_stand_over_sections(saved):
    document = saved(holding(WIDE), example("campaign"))
    used = document.element.xpath("//w:pStyle/@w:val | //w:tblStyle/@w:val")
    assert set(used) <= {style.style_id for style in document.styles}
    assert styled(document, "Heading 2") == ["Results", "Method"] * 2


@pytest.mark.parametrize(("paper", "width"), [("a4", 210), ("letter", 215.9)])
def test_a_wide_table_stays_on_the_paper_and_loses_no_number(saved, paper, width):
    document = saved(holding(WIDE), paper=paper)
    page = document.sections[0]
    assert page.page_width.mm == pytest.approx(width, abs=0.1)
    for table in document.tables:
        assert sum(column.width.mm for column in table.columns) <= width - 2 * page.left_margin.mm + 0.1
    assert [cell for table in document.tables for cell in cells(table)[1][1:]] == grid(WIDE)[1][1:]


def test_users_text_stays_text_and_what_xml_forbids_is_dropped(saved):
    document = saved(holding(text_table([*MARKUP, *SCRIPTS, "a\x00b"])), own_title="<w:p>\x0b" + "x" * 300)
    assert [text for (text,) in cells(document.tables[0])[1:]] == [*MARKUP, *SCRIPTS, "a b"]
    assert styled(document, "Title") == ["<w:p> " + "x" * 300]


def test_python_docx_waits_until_it_is_needed(pytestconfig):
    script = "import sys, ui.export.commands; sys.exit('docx' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], cwd=pytestconfig.rootpath, check=False).returncode == 0
