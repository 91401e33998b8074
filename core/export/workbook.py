"""A report as an Excel workbook: a summary and a sheet for each table, with numbers stored as numbers."""

import io
import math
import re
import textwrap
from collections.abc import Iterator, Sequence
from typing import Any

import xlsxwriter

from core.export.inputs import AS_ENTERED, data_tables, settings_table
from core.export.layout import TableLine, bracketed_columns, digits_and_tail, is_grid_of_numbers, lines, spans, widened
from core.export.method import method
from core.export.report import Report, chapter_title, main_and_further_tables
from core.notation.formats import GENERAL
from core.problems import InputError, quoted
from core.project.chapter import Chapter
from core.result import Heading, ResultTable, Shown, display, plain

_HEADER_ROW = 2  # below the caption and a blank row
_LAST_ROW = 1_048_575
_WIDEST = 70  # characters
_WIDEST_STUB = 44  # of the first column, where all the others are numbers
_WIDEST_LABEL = 20  # characters, past which a column's label wraps
_PAGE_WIDTHS = 110, 170  # characters that are still legible across a page, upright and on its side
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
        headings, body = table.shown_headings, lines(table)
        first = _HEADER_ROW + (2 if spans(headings) else 1)
        end = first + len(body) - 1
        if end + 1 + len(table.footnotes) > _LAST_ROW:
            raise InputError(f"{quoted(table.caption)} has more rows than a workbook's sheet can hold.")
        sheet = self._book.add_worksheet(self._sheet_name(title))
        widths, bracketed = _widths(headings, body), bracketed_columns(body)
        _set_up(sheet, headings, widths, first)
        self._write(sheet, 0, 0, table.caption, bold=True)
        self._write_header(sheet, headings, widths)
        for row, line in enumerate(body, first):
            if line.is_heading:
                self._write(sheet, row, 0, line.label, bold=True, align="left", indent=line.indent)
                continue
            rules = {"top": int(line.is_ruled), "bottom": int(row == end)}
            for at, (heading, cell) in enumerate(zip(headings, line.cells, strict=True)):
                look = {**_side(heading, at, line.indent), "valign": "top", "text_wrap": isinstance(cell, str)}
                padding = "_)" if at in bracketed and not digits_and_tail(cell)[1] else ""  # as wide as a bracket
                self._write(sheet, row, at, cell, padding, **look, **rules)
            _make_room(
                sheet,
                row,
                [(cell, width) for cell, width in zip(line.cells, widths, strict=True) if isinstance(cell, str)],
            )
        for row, footnote in enumerate(table.footnotes, end + 2):
            self._write(sheet, row, 0, footnote, italic=True)

    def _write_header(self, sheet: Any, headings: Sequence[Heading], widths: Sequence[float]) -> None:
        row, over = _HEADER_ROW, spans(headings)
        if over:
            for text, columns in over:
                look = {"bold": True, "align": "center", "text_wrap": True, "top": 1, "bottom": int(bool(text))}
                if len(columns) > 1:
                    sheet.merge_range(row, columns[0], row, columns[-1], "", self._format(**look))
                self._write(sheet, row, columns[0], text, "", **look)
            _make_room(sheet, row, [(text, sum(widths[at] for at in columns)) for text, columns in over])
            row += 1
        for at, heading in enumerate(headings):
            look = {**_side(heading, at), "bold": True, "text_wrap": True, "top": int(not over), "bottom": 1}
            self._write(sheet, row, at, heading.label, "", **look)
        _make_room(sheet, row, [(heading.label, width) for heading, width in zip(headings, widths, strict=True)])

    def _write(self, sheet: Any, row: int, column: int, cell: str | Shown, padding: str = "", **look: object) -> None:
        value = plain(cell)
        if isinstance(cell, Shown) and value is not None and not cell.format.withholds:
            sheet.write_number(row, column, value, self._format(num_format=_number_format(cell) + padding, **look))
            return
        text = display(cell)
        style = self._format(num_format=f"@{padding}" if len(text) < 256 else "General", **look)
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


def _widths(headings: Sequence[Heading], body: Sequence[TableLine]) -> list[float]:
    """In characters."""
    rows = [line for line in (*body[:1000], *body[1000:][-50:]) if not line.is_heading]
    widths, widest = [], _WIDEST_STUB if is_grid_of_numbers(headings) else _WIDEST
    for at, heading in enumerate(headings):
        lengths = (len(_as_seen(line.cells[at])) + (0 if at else 2 * line.indent) for line in rows)
        widths.append(min(max(8, min(len(heading.label), _WIDEST_LABEL), *lengths), widest))
    return widened(widths, headings, lambda text: min(len(text), _WIDEST_LABEL))


def _set_up(sheet: Any, headings: Sequence[Heading], widths: Sequence[float], first_row: int) -> None:
    """The header stays in view and on every printed page. So does the first column of a wide table."""
    for at, width in enumerate(widths):
        sheet.set_column(at, at, width + 3)
    upright, sideways = _PAGE_WIDTHS
    whole = sum(widths) + 3 * len(widths)
    is_wide = whole > upright and is_grid_of_numbers(headings)
    sheet.freeze_panes(first_row, int(is_wide))
    sheet.repeat_rows(_HEADER_ROW, first_row - 1)
    sheet.fit_to_pages(math.ceil(whole / sideways) if is_wide else 1, 0)
    if is_wide:
        sheet.set_landscape()
        sheet.repeat_columns(0)


def _side(heading: Heading, column: int, indent: int = 0) -> dict[str, object]:
    return {"align": "right"} if heading.format else {"align": "left", "indent": 1 if column else indent}


def _make_room(sheet: Any, row: int, texts: Sequence[tuple[str, float]]) -> None:
    """For texts wrapped to their widths, which LibreOffice does not do by itself."""
    depth = max((len(textwrap.wrap(text, int(width))) for text, width in texts if len(text) > width), default=1)
    if depth > 1:
        sheet.set_row(row, _LINE_HEIGHT * min(depth, _MOST_LINES))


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
