"""A report as a file."""

from pathlib import Path

from PySide6.QtGui import QPageSize

from core.export.html import web_page
from core.export.outline import outline
from core.export.report import Report
from core.problems import InputError, quoted
from core.system.files import replacing
from ui.export.figures import figure_svg
from ui.export.pages import paint_pages
from ui.export.paper import PAPERS, contents, ensure_application, memory_file, pdf_writer


def write_report(report: Report, path: Path) -> None:
    """Write .docx, .pdf, .html or .xlsx, by the suffix. Raises InputError, and then leaves any old file whole."""
    if (write := _WRITERS.get(path.suffix.lower())) is None:
        mend = "End the name in .docx, .pdf, .html or .xlsx."
        raise InputError(f"Cannot save a report as {quoted(path.name, 80)}. {mend}")
    if report.paper not in PAPERS:
        raise InputError(f"{quoted(report.paper)} is not a paper size. Choose a4 or letter.")
    if not report.chapters:
        raise InputError("There is no result to report yet.")
    content = write(report)
    with replacing(path) as draft:
        draft.write_bytes(content)


def _pdf(report: Report) -> bytes:
    ensure_application()
    buffer = memory_file()
    paint_pages(outline(report), pdf_writer(buffer, QPageSize(PAPERS[report.paper]), report.title, report.author))
    return contents(buffer)


def _html(report: Report) -> bytes:
    ensure_application()
    return web_page(outline(report), figure_svg).encode(errors="replace")


def _docx(report: Report) -> bytes:
    from ui.export.word import word_document  # here, to keep python-docx out of the window's start

    ensure_application()
    return word_document(outline(report), QPageSize(PAPERS[report.paper]))


def _xlsx(report: Report) -> bytes:
    from core.export.workbook import workbook  # and XlsxWriter

    return workbook(report)


_WRITERS = {".docx": _docx, ".pdf": _pdf, ".html": _html, ".htm": _html, ".xlsx": _xlsx}
