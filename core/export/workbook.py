"""A report as an Excel workbook: a summary and a sheet for each table, with numbers stored as numbers."""

import io
import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import xlsxwriter

from core.export.inputs import AS_ENTERED, data_tables, settings_table
from core.export.method import method
from core.export.report import Report, chapter_title, main_and_further_tables
from core.notation.formats import GENERAL
from core.problems import InputError, quoted
from core.project.chapter import Chapter
from core.result import Heading, ResultTable, Shown, display, plain

_HEADER_ROW = 2  # below the caption and a blank row
_LAST_ROW = 1_048_575
_WIDEST = 70  # characters
_LINE_HEIGHT = 15  # points
_MOST_LINES = 27  # Excel allows a row 409 points
_LONGEST_NAME = 31


def workbook(report: Report) -> bytes:
    """It has no figures, and shortens no table."""
    content, inventory = io.BytesIO(), report.inventory
    with xlsxwriter.Workbook(content, {"in_memory": True}) as book:
        book.set_properties({"title": report.title, "author": report.author})
        writer = _WorkbookWriter(book)
        for chapter in report.chapters:
            prefix = f"{chapter.analysis.title} - " if len(report.chapters) > 1 else ""
            for table in _tables(report, chapter):
                writer.add_sheet(prefix + table.title, table)
        if inventory:
            others = inventory.other_data(as_typed=False) if "data" in report.sections else []
            for table in (*inventory.lists(), *others):
                writer.add_sheet(table.title, table)
    return content.getvalue()


def _tables(report: Report, chapter: Chapter) -> Iterator[ResultTable]:
    yield _summary(report, chapter)
    main = main_and_further_tables(chapter.result)[0]
    further = [table for table in chapter.result.tables if table not in main]  # even those too long to print
    contents = {
        "main": main,
        "tables": further + _values(chapter),
        "data": data_tables(chapter, as_typed=False),
        "settings": [settings_table(chapter)],
    }
    for name, tables in contents.items():
        if name in report.sections:
            yield from tables


def _summary(report: Report, chapter: Chapter) -> ResultTable:
    result, with_finding = chapter.result, "finding" in report.sections
    warnings = [note.text for note in result.notes if note.level == "warning"]
    finding = [("Finding", result.finding)] if with_finding else []
    rows = (
        *finding,
        *(("Warning", text) for text in (*warnings, *(report.inventory.warnings if report.inventory else ()))),
        *(("Note", note.text) for note in result.notes if note.level == "info" and with_finding),
        *(method(chapter).items() if "method" in report.sections else ()),
    )
    headings = (Heading("item", "Item"), Heading("text", "Text"))
    title = " – ".join(dict.fromkeys(filter(None, (report.own_title.strip(), chapter_title(chapter)))))
    return ResultTable("summary", "Summary", title, headings, rows, (report.byline,))


def _values(chapter: Chapter) -> list[ResultTable]:
    headings = (Heading("label", "Quantity"), Heading("value", "Value", GENERAL), Heading("name", "Name in JSON"))
    rows = tuple((value.label, Shown(value.number, value.format), value.name) for value in chapter.result.values)
    caption = f"The single numbers of the {chapter.analysis.title} analysis."
    return [ResultTable("values", "Values", caption, headings, rows)] if rows else []


class _WorkbookWriter:
    def __init__(self, book: xlsxwriter.Workbook) -> None:
        self._book = book
        self._formats: dict[tuple[tuple[str, object], ...], Any] = {}
        self._names = {"history"}  # Excel keeps that one for itself

    def add_sheet(self, title: str, table: ResultTable) -> None:
        headings, rows = table.shown_headings, table.shown_rows()
        end = _HEADER_ROW + len(rows)
        if end + 1 + len(table.footnotes) > _LAST_ROW:
            raise InputError(f"{quoted(table.caption)} has more rows than a workbook's sheet can hold.")
        sheet = self._book.add_worksheet(self._sheet_name(title))
        sheet.freeze_panes(_HEADER_ROW + 1, 0)
        sheet.repeat_rows(_HEADER_ROW)
        sheet.fit_to_pages(1, 0)
        self._write(sheet, 0, 0, table.caption, bold=True)
        for column, heading in enumerate(headings):
            lengths = [len(_as_seen(row[column])) for row in rows[:200] + rows[-50:]]
            width = max(8, len(heading.label), *lengths)
            sheet.set_column(column, column, min(width, _WIDEST) + 3)
            side = {"align": "right"} if heading.format else {"align": "left", "indent": int(column > 0)}
            look = {**side, "valign": "top", "text_wrap": width > _WIDEST}
            self._write(sheet, _HEADER_ROW, column, heading.label, bold=True, top=1, bottom=1, **look)
            for at, row in enumerate(rows, _HEADER_ROW + 1):
                rules = {"top": int(at == end - table.summary_rows + 1), "bottom": int(at == end)}
                self._write(sheet, at, column, row[column], **look, **rules)
        for at, row in enumerate(rows, _HEADER_ROW + 1):  # LibreOffice does not make room for wrapped text
            if (lines := _lines(row)) > 1:
                sheet.set_row(at, _LINE_HEIGHT * min(lines, _MOST_LINES))
        for at, footnote in enumerate(table.footnotes, end + 2):
            self._write(sheet, at, 0, footnote, italic=True)

    def _write(self, sheet: Any, row: int, column: int, cell: str | Shown, **look: object) -> None:
        value = plain(cell)
        if isinstance(cell, Shown) and value is not None and not cell.format.withholds:
            sheet.write_number(row, column, value, self._format(num_format=_number_format(cell), **look))
            return
        text, style = display(cell), self._format(num_format="@" if len(display(cell)) < 256 else "General", **look)
        if not text:
            sheet.write_blank(row, column, None, self._format(**look))
        elif text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would copy this into its XML unescaped
            sheet.write_rich_string(row, column, text[0], text[1], text[2:], style)
        else:
            sheet.write_string(row, column, text, style)

    def _format(self, **look: object) -> Any:
        key = tuple(look.items())
        if key not in self._formats:
            self._formats[key] = self._book.add_format(look)
        return self._formats[key]

    def _sheet_name(self, title: str) -> str:
        stem = re.sub(r"[\[\]:*?/\\\x00-\x1f]", " ", title)[:_LONGEST_NAME].strip("' ") or "Table"
        name, number = stem, 1
        while name.lower() in self._names:
            number += 1
            name = f"{stem[: _LONGEST_NAME - 1 - len(str(number))]} {number}"
        self._names.add(name.lower())
        return name


def _lines(row: Sequence[str | Shown]) -> int:
    long = (cell for cell in row if isinstance(cell, str) and len(cell) > _WIDEST)
    return max((len(textwrap.wrap(cell, _WIDEST)) for cell in long), default=1)


def _as_seen(cell: str | Shown) -> str:
    return f"{cell.number or 0:.10g}" if isinstance(cell, Shown) and cell.format == AS_ENTERED else display(cell)


def _number_format(cell: Shown) -> str:
    """Excel's code for showing the number as the window does, with its footnote's mark."""
    kind, digits, size = cell.format.kind, cell.format.digits, abs(cell.number or 0)

    def decimals(count: int) -> str:
        return "." + "0" * count if count > 0 else ""

    if cell.format == AS_ENTERED or kind == "year":
        code = "General"
    elif size >= 1e15 or (kind in ("significant", "p") and 0 < size < 10 ** -(digits if kind == "p" else 4)):
        code = "0.00E+00"
    elif kind == "significant":
        code = "#,##0" + decimals(digits - 1 - math.floor(math.log10(size)) if size else 0)
    elif kind == "percent":
        code = "#,##0" + decimals(digits) + "%"
    else:
        code = "#,##0" + decimals(digits)
    if cell.format.caution == "brackets":
        code = f"\\({code}\\)"
    return code + "".join(f"\\{character}" for character in cell.mark)
