"""A survey as an Excel workbook: its rows, a codebook, its links, and its log of corrections."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date
from pathlib import Path
from typing import Any

import numpy as np
import xlsxwriter

from core.entry.answers import type_of
from core.entry.form import rules_in_words
from core.export.links import links_in_words
from core.export.survey.columns import exported
from core.problems import InputError
from core.progress import Progress
from core.survey.frequencies import Frequencies
from core.survey.survey import Survey
from core.survey.types import TYPES
from core.survey.variable import Variable
from core.system.files import replacing

_MOST_ROWS, _MOST_COLUMNS = 1_048_575, 16_384
_FIRST_DAY = date(1900, 3, 1)  # spreadsheets disagree about any earlier
_DATE_FORMATS = {"date": "yyyy-mm-dd", "month": "yyyy-mm"}
_CODEBOOK = {
    "Variable": 18,
    "Question or label": 44,
    "Type": 15,
    "Missing codes": 14,
    "Rules or formula": 44,
    "Code": 9,
    "Label": 30,
    "Rows": 9,
}
_LOG = {"Time": 26, "Record": 14, "Variable": 18, "Was": 18, "Became": 18, "How": 32}

_Cell = str | float | date | None


def write_survey_workbook(survey: Survey, path: Path, progress: Progress) -> None:
    variables = exported(survey)
    if survey.size > _MOST_ROWS or len(variables) > _MOST_COLUMNS:
        raise InputError("This survey is larger than a workbook's sheet. Export it as CSV.")
    with replacing(path) as draft, draft.open("wb") as file:
        try:
            with xlsxwriter.Workbook(file, {"constant_memory": True, "use_zip64": True}) as book:
                widths = {each.name: max(len(each.name) + 3, 12) for each in variables}
                formats = [_DATE_FORMATS.get(each.kind, "") for each in variables]
                _add_sheet(book, "Data", widths, _rows(variables, progress), formats)
                _add_sheet(book, "Codebook", _CODEBOOK, _codebook(survey, variables))
                if links := links_in_words(survey):
                    _add_sheet(book, "Links", {"Link": 140}, ([text] for text in links))
                if survey.fieldwork.corrections:
                    log = (each[: len(_LOG)] for each in survey.fieldwork.corrections)  # without the records' keys
                    _add_sheet(book, "Corrections", _LOG, log)
        except xlsxwriter.exceptions.FileCreateError as error:
            raise error.args[0] from None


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


def _codebook(survey: Survey, variables: Sequence[Variable]) -> Iterator[Sequence[_Cell]]:
    for each in variables:
        rules = f"Computed as {each.formula}" if each.formula else rules_in_words(survey, each.name)
        yield each.name, each.label, TYPES[type_of(survey, each)], each.missing, rules
        if each.value_labels:
            lines = Frequencies(each)
            labelled = (line for line in map(lines.__getitem__, range(len(lines))) if line.label)
            yield from ((each.name, *[None] * 4, line.code, line.label, line.rows) for line in labelled)


def _add_sheet(
    book: Any, name: str, widths: dict[str, int], rows: Iterable[Sequence[_Cell]], dates: Sequence[str] = ()
) -> None:
    sheet, bold, as_text = (
        book.add_worksheet(name),
        book.add_format({"bold": True}),
        book.add_format({"num_format": "@"}),
    )
    date_formats = [code and book.add_format({"num_format": code}) for code in dates]
    sheet.freeze_panes(1, 0)
    for column, (title, width) in enumerate(widths.items()):
        sheet.set_column(column, column, width)
        _write_text(sheet, 0, column, title, bold)
    for row, cells in enumerate(rows, 1):
        for column, cell in enumerate(cells):
            if isinstance(cell, str):
                _write_text(sheet, row, column, cell, as_text if len(cell) < 256 else None)
            elif isinstance(cell, date):
                sheet.write_datetime(row, column, cell, date_formats[column])
            elif cell is not None:
                sheet.write_number(row, column, cell)


def _write_text(sheet: Any, row: int, column: int, text: str, look: Any) -> None:
    if text.startswith("<r>") and text.endswith("</r>"):  # XlsxWriter would take it for its own markup
        looks = [look] if look else []
        sheet.write_rich_string(row, column, text[0], text[1], text[2:], *looks)
    elif text:
        sheet.write_string(row, column, text, look)
