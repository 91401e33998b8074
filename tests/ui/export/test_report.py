import base64
import errno
import json
import os
import subprocess
import sys
from dataclasses import replace
from pathlib import Path
from xml.etree import ElementTree

import openpyxl
import pytest
from pypdf import PdfReader

from core import __version__
from core.export.delimited import write_csv
from core.export.report import BRIEF, Report, main_and_further_tables
from core.notation.formats import COUNT
from core.problems import InputError
from core.project import file as project_file
from core.project.results import analyse
from core.project.state import new_project
from core.registry import ANALYSES
from core.result import Heading, ResultTable
from tests.core.export.samples import (
    MARKUP,
    NAMES,
    NUMBERS,
    Page,
    as_stored,
    example,
    grid,
    oddly_named,
    project,
    reported,
)
from ui.export.figures import write_figure
from ui.export.report import write_report

MAIN = Path(__file__).parents[3] / "main.py"


def squeezed(text):
    """A PDF keeps letters and their places, and a reader can only guess at the spaces."""
    return "".join(text.split()).replace("ﬁ", "fi").replace("ﬂ", "fl").replace("ﬀ", "ff").replace("ﬃ", "ffi")


def page_texts(path):
    return [squeezed(page.extract_text()) for page in PdfReader(path).pages]


def holding(table):
    chapter = example("fertility")
    return replace(chapter, result=replace(chapter.result, tables=(table,), figures=()))


def run(*arguments, **environment):
    """The command line in a process of its own, with no display."""
    kept = {name: value for name, value in os.environ.items() if "DISPLAY" not in name and name != "QT_QPA_PLATFORM"}
    command = [sys.executable, MAIN, "run", *arguments]
    return subprocess.run(command, env=kept | environment, capture_output=True, encoding="utf-8", check=False)


@pytest.mark.parametrize("name", ANALYSES)
def test_the_pdf_has_the_finding_and_every_number_in_order(tmp_path, name):
    chapter = example(name)
    write_report(Report([chapter]), tmp_path / "report.pdf")
    pages = page_texts(tmp_path / "report.pdf")
    assert squeezed(chapter.result.finding) in pages[0]
    assert f"Popdesk{__version__}" in pages[0]
    for number, page in enumerate(pages, 1):
        assert page.endswith(f"Page{number}of{len(pages)}")
    rest = "".join(pages)
    main, further = main_and_further_tables(chapter.result)
    cells = (cell for table in main + further for row in table.shown_rows() for cell in row)
    for text in (squeezed(cell.format(cell.number)) for cell in cells if not isinstance(cell, str)):
        assert text in rest
        rest = rest[rest.index(text) + len(text) :]


@pytest.mark.parametrize(("paper", "points"), [("a4", (595, 842)), ("letter", (612, 792))])
def test_the_pdf_is_vectors_on_the_chosen_paper(tmp_path, paper, points):
    write_report(Report([example("fertility")], paper=paper), tmp_path / "report.pdf")
    for page in PdfReader(tmp_path / "report.pdf").pages:
        assert (page.mediabox.width, page.mediabox.height) == points
        assert not page.images


@pytest.mark.parametrize("name", ANALYSES)
def test_a_brief_is_at_most_three_pages_under_its_own_title(tmp_path, name):
    write_report(Report([example(name)], "Our district", "R. Jha", BRIEF), tmp_path / "brief.pdf")
    read = PdfReader(tmp_path / "brief.pdf")
    assert len(read.pages) <= 3
    assert (read.metadata.title, read.metadata.author) == ("Our district", "R. Jha")


def test_a_long_table_repeats_its_header_and_parts_no_row(tmp_path):
    rows = tuple((f"start{row}. " + "word " * 40 + f"end{row}.", row) for row in range(90))
    headings = (Heading("text", "Wording"), Heading("count", "Tally", COUNT))
    write_report(Report([holding(ResultTable("long", "Long", "Long.", headings, rows))]), tmp_path / "report.pdf")
    pages = [page for page in page_texts(tmp_path / "report.pdf") if "wordword" in page]
    assert len(pages) > 2
    assert all("WordingTally" in page for page in pages)
    for row in range(90):
        assert sum(f"start{row}." in page and f"end{row}." in page for page in pages) == 1


def test_a_wide_table_is_set_in_parts_that_each_name_the_row(tmp_path):
    numbers = range(10**9, 10**9 + 30)
    headings = (Heading("row", "Row"), *(Heading(f"c{at}", f"Column {at}", COUNT) for at in range(30)))
    write_report(
        Report([holding(ResultTable("wide", "Wide", "Wide.", headings, (("Only", *numbers),)))]), tmp_path / "wide.pdf"
    )
    parts = "".join(page_texts(tmp_path / "wide.pdf")).split("Only")[1:]
    assert len(parts) > 3
    assert all(sum(f"{number:,}" in part for part in parts) == 1 for number in numbers)


def test_the_pdf_shows_users_text_as_typed(tmp_path):
    write_report(Report([oddly_named()]), tmp_path / "report.pdf")
    text = "".join(page_texts(tmp_path / "report.pdf"))
    for typed in ("Migration: =1+1 <b>x</b>", "Source: <i>a_b</i> & 5%", "8675309", *MARKUP):
        assert squeezed(typed) in text


def test_the_web_page_has_every_table_and_figure_and_needs_no_other_file(tmp_path):
    write_report(Report(project()), tmp_path / "report.html")
    page = Page((tmp_path / "report.html").read_text(encoding="utf-8"))
    for chapter in project():
        assert chapter.result.finding in page.text
        assert all(grid(table) in page.tables for table in reported(chapter))
    sources = [attributes[key] for _, attributes in page.tags for key in ("src", "href") if key in attributes]
    drawings = [base64.b64decode(source.removeprefix("data:image/svg+xml;base64,")) for source in sources]
    titles = [ElementTree.fromstring(drawing).findtext("{*}title") for drawing in drawings]
    assert titles == [figure.title for chapter in project() for figure in chapter.result.figures]


def test_the_web_page_shows_users_text_as_typed(tmp_path):
    write_report(Report([oddly_named()]), tmp_path / "report.html")
    page = Page((tmp_path / "report.html").read_text(encoding="utf-8"))
    assert list(NAMES) in [[row[0] for row in table[1:]] for table in page.tables]
    assert page.text.count("Migration: =1+1 <b>x</b>") == 2  # the window's title, and the heading
    assert "Source: <i>a_b</i> & 5%" in page.text


@pytest.mark.parametrize(
    ("name", "write"),
    [
        *(
            (f"report.{kind}", lambda path: write_report(Report([holding(NUMBERS)]), path))
            for kind in ("docx", "pdf", "html", "xlsx")
        ),
        *(
            (f"figure.{kind}", lambda path: write_figure(example("fertility").result.figures[0], path))
            for kind in ("png", "svg", "pdf")
        ),
        ("table.csv", lambda path: write_csv(NUMBERS, path)),
    ],
)
def test_a_full_disk_is_named_and_leaves_the_old_file_whole(tmp_path, monkeypatch, name, write):
    def full(_):
        raise OSError(errno.ENOSPC, "No space left on device")

    (tmp_path / name).write_bytes(b"old")
    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(InputError, match=f"{name}.*disk is full"):
        write(tmp_path / name)
    assert [(path.name, path.read_bytes()) for path in tmp_path.iterdir()] == [(name, b"old")]


@pytest.mark.parametrize(
    ("name", "paper", "message"),
    [
        ("report.doc", "a4", r"End the name in \.docx, \.pdf, \.html or \.xlsx"),
        ("report.pdf", "a3", "Choose a4 or letter"),
        ("missing/report.pdf", "a4", "no such file or folder"),
    ],
)
def test_a_report_that_cannot_be_written_says_why(tmp_path, name, paper, message):
    with pytest.raises(InputError, match=message):
        write_report(Report([holding(NUMBERS)], paper=paper), tmp_path / name)
    assert not list(tmp_path.iterdir())


def test_the_command_line_draws_a_report_silently_with_no_display(tmp_path):
    done = run("fertility", "--json", "--report", tmp_path / "report.pdf")
    assert (done.returncode, done.stderr) == (0, "")
    assert squeezed(json.loads(done.stdout)["finding"]) in page_texts(tmp_path / "report.pdf")[0]


def test_the_command_line_reports_a_saved_project_with_its_scenarios(tmp_path):
    tabs = dict(new_project())
    tabs["fertility"] = tabs["fertility"].pinning("=1+1").with_option("conception", "0.3")
    project_file.save(tabs, tmp_path / "work.popdesk")
    assert run("fertility", tmp_path / "work.popdesk", "--report", tmp_path / "book.xlsx").returncode == 0
    table = analyse(ANALYSES["fertility"], tabs["fertility"]).result.table("scenarios")
    header, first, *_ = openpyxl.load_workbook(tmp_path / "book.xlsx")[table.title].iter_rows(3, values_only=True)
    assert header == ("Quantity", "Current", "=1+1")
    assert list(first) == [*map(as_stored, table.rows[0])]


@pytest.mark.skipif(sys.platform != "linux", reason="Only fontconfig can be told that there are no fonts")
def test_a_computer_without_fonts_is_told_so_and_gets_no_blank_pages(tmp_path):
    (tmp_path / "fonts.conf").write_text(f"<fontconfig><cachedir>{tmp_path}</cachedir></fontconfig>")
    done = run("fertility", "--report", tmp_path / "report.pdf", FONTCONFIG_FILE=str(tmp_path / "fonts.conf"))
    assert done.returncode == 2
    assert "no fonts" in done.stderr
    assert not (tmp_path / "report.pdf").exists()
