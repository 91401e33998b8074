"""A survey as an Excel workbook: its rows and its rosters', a codebook, its form, its links, and its corrections."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter

from core.export.links import links_in_words
from core.export.survey.codebook import codebook_rows, form_rows
from core.export.survey.columns import exported
from core.export.survey.parts import Part, parts_of
from core.problems import InputError, quoted
from core.progress import Progress, part
from core.reading.exported import layout
from core.survey.survey import Survey
from core.survey.variable import Variable
from core.system.files import replacing

_MOST_ROWS, _MOST_COLUMNS, _LONGEST_TEXT = 1_048_575, 16_384, 32_767
_LONGEST_SHOWN_AS_TEXT = 255  # Excel shows a longer one as #### in a cell that has the format of text
_FIRST_DAY = date(1900, 3, 1)  # spreadsheets disagree about any earlier
_DATE_FORMATS = {"date": "yyyy-mm-dd", "month": "yyyy-mm"}
_TEXT_FORMAT = "@"
_FORMATS = {**_DATE_FORMATS, "text": _TEXT_FORMAT}
_CODEBOOK = {
    layout.VARIABLE: 18,
    layout.QUESTION: 44,
    layout.TYPE: 15,
    layout.MISSING: 14,
    layout.RULES: 44,
    layout.CODE: 9,
    layout.LABEL: 30,
    layout.ROWS: 9,
}
_FORM = {layout.SHEET: 14, layout.VARIABLE: 18, layout.SETTING: 14, layout.VALUE: 60}
_LOG = {"Time": 26, "Record": 14, "Variable": 18, "Was": 18, "Became": 18, "How": 32}

_Cell = str | float | date | None
_Rows = Iterable[Sequence[_Cell]]


def write_survey_workbook(survey: Survey, path: Path, progress: Progress) -> None:
    tables = [(each, exported(each.survey)) for each in parts_of(survey)]
    if any(each.survey.size > _MOST_ROWS or len(variables) > _MOST_COLUMNS for each, variables in tables):
        raise InputError("This survey is larger than a workbook's sheet. Export it for Stata, or as CSV.")
    with replacing(path) as draft, draft.open("wb") as file:
        try:
            with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as book:
                for at, (table, variables) in enumerate(tables):
                    widths = {each.name: max(len(each.name) + 3, 12) for each in variables}
                    formats = [_FORMATS.get(each.kind, "") for each in variables]
                    _add_sheet(book, table.name, widths, _rows(variables, part(progress, at, len(tables))), formats)
                _add_descriptions(book, tables)
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None


def _add_descriptions(book: Any, tables: Sequence[tuple[Part, list[Variable]]]) -> None:
    _add_joined(book, layout.CODEBOOK, _CODEBOOK, {x.name: codebook_rows(x.survey, own) for x, own in tables})
    _add_sheet(book, layout.FORM, _FORM, (row for table, own in tables for row in form_rows(table, own)))
    if links := dict.fromkeys(text for table, _ in tables for text in links_in_words(table.survey)):
        _add_sheet(book, layout.LINKS, {"Link": 140}, ([text] for text in links))
    # Without the records' keys.
    logs = {table.name: [each[: len(_LOG)] for each in table.survey.fieldwork.corrections] for table, _ in tables}
    if any(logs.values()):
        _add_joined(book, layout.CORRECTIONS, _LOG, logs)


def _add_joined(book: Any, name: str, widths: dict[str, int], by_table: Mapping[str, _Rows]) -> None:
    """If there are several tables, a first column says which each row is about."""
    if len(by_table) == 1:
        _add_sheet(book, name, widths, by_table[layout.DATA])
    else:
        rows = ((table, *row) for table, rows in by_table.items() for row in rows)
        _add_sheet(book, name, {layout.SHEET: 14, **widths}, rows)


def _rows(variables: Sequence[Variable], progress: Progress) -> Iterator[Sequence[_Cell]]:
    columns = [np.array([*_values(each), None], dtype=object)[each.codes] for each in variables]
    for at, row in enumerate(zip(*columns, strict=True)):
        progress(at / len(columns[0]))
        yield row


def _values(variable: Variable) -> list[_Cell]:
    if variable.kind not in _DATE_FORMATS:
        return list(variable.levels.tolist())
    texts = list(map(variable.level_text, range(len(variable.levels))))
    days = (date.fromisoformat(f"{text}-01"[:10]) for text in texts)
    return [day if day >= _FIRST_DAY else text for day, text in zip(days, texts, strict=True)]


def _add_sheet(book: Any, name: str, widths: dict[str, int], rows: _Rows, formats: Sequence[str] = ()) -> None:
    """A whole column has its format, so that 007 stays text in a row that the user adds."""
    sheet, bold, plain = book.add_worksheet(name), book.add_format({"bold": True}), book.add_format()
    looks = {code: book.add_format({"num_format": code}) for code in _FORMATS.values()}
    sheet.freeze_panes(1, 0)
    for column, (title, width) in enumerate(widths.items()):
        sheet.set_column(column, column, width, looks.get(formats[column]) if formats else None)
        _write_text(sheet, 0, column, title, bold)
    for row, cells in enumerate(rows, 1):
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                look = looks[_TEXT_FORMAT] if len(cell) <= _LONGEST_SHOWN_AS_TEXT else plain
                _write_text(sheet, row, column, cell, look)
            elif isinstance(cell, date):
                sheet.write_datetime(row, column, cell, looks[formats[column]])
            elif cell is not None:
                sheet.write_number(row, column, cell)


def _write_text(sheet: Any, row: int, column: int, text: str, look: Any) -> None:
    if len(text) > _LONGEST_TEXT:
        raise InputError(f"The text {quoted(text)} is too long for a workbook's cell. Export it for Stata, or as CSV.")
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], look)
    elif text:
        sheet.write_string(row, column, text, look)
