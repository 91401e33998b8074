"""Blocks of cells to and from the clipboard."""

import csv
import io
from collections.abc import Sequence
from dataclasses import replace

from core.columns import Column
from core.dataformat import DataFormat
from core.dataset import DataSet
from core.notation.formulas import could_run
from core.notation.numbers import DecimalMark, decimal_evidence, readings, tidy, written
from core.problems import InputError
from core.reading.opening import open_table, pasted_grid
from core.roles.deriving import MOST_TABLE_ROWS, dataset_from
from core.roles.headers import is_name, mentions


def pasted_table(text: str, data: DataFormat, *, lists: bool = False) -> DataSet | None:
    """The data set, if the text is a whole table with a header or a total, or runs across. Else it is just cells.

    A list of several columns keeps them all, as a survey. With `lists`, one named column that repeats is tallied.
    """
    try:
        survey = open_table(text, {}).load()
        origin, first = survey.origin, survey.variables[0]
        whole = origin.headed or origin.across or bool(origin.totals)
        if len(survey.variables) == 1:
            named = any(is_name(first.name, shape.fields[0].column) for shape in data.shapes if shape.is_list)
            whole &= lists and named and len(first.levels) < len(first)
        if not whole:
            return None
        dataset = dataset_from(survey, data, {})
    except InputError:
        return None
    # One column has no other roles to offer, so its tally is all that is needed.
    return replace(dataset, survey=None, roles=()) if len(survey.variables) == 1 and dataset.table.rows else dataset


def are_plain_cells(text: str, columns: Sequence[Column], decimal: DecimalMark) -> bool:
    """Whether every cell would be valid where it would land."""
    try:
        cells = (pair for row in _rows(text, columns, decimal) for pair in zip(row, columns, strict=False))
        return all(_is_valid(cell, column, decimal) for cell, column in cells if column.range and cell.strip())
    except InputError:
        return False


def pasted_cells(text: str, columns: Sequence[Column], decimal: DecimalMark) -> list[list[str]]:
    """The cells to write from `columns[0]` on. `decimal` is the system's mark, which its spreadsheets copy with."""
    rows = _rows(text, columns, decimal)
    headings = [mentions(cell, column) for cell, column in zip(rows[0], columns, strict=False) if column.range]
    if rows[1:] and headings and all(headings):
        rows = rows[1:]
    numbers = (cell for row in rows for cell, column in zip(row, columns, strict=False) if column.range)
    decimal = decimal_evidence(numbers) or decimal
    return [[settled(cell, column, decimal) for cell, column in zip(row, columns, strict=False)] for row in rows]


def _rows(text: str, columns: Sequence[Column], decimal: DecimalMark) -> list[list[str]]:
    lines = [line for line in text.splitlines() if line.strip()]
    body = lines[1:] if lines and is_name(lines[0], columns[0]) else lines
    single = len(columns) == 1 or len(lines) <= 1 or all(_is_valid(line, columns[0], decimal) for line in body)
    separator = "tab" if "\t" in text else "none" if single else ""
    rows = [list(row) or [""] for row in pasted_grid(text, separator).rows()]
    width = max((at + 1 for row in rows for at, cell in enumerate(row) if cell.strip()), default=1)
    if len(rows) > MOST_TABLE_ROWS or width > len(columns):
        raise InputError(
            f"The clipboard's {len(rows):,} rows and {width} columns do not fit here. "
            "Use Data ▸ Import from Clipboard to choose its columns."
        )
    return rows


def settled(text: str, column: Column, decimal: DecimalMark) -> str:
    """The text as it stands, unless it means one number here and another elsewhere: then that number, plainly."""
    text = text.strip()
    if text.startswith("'") and could_run(text[1:]):
        return text[1:]
    found = readings(text)
    if column.range is None or len(set(found.values())) < 2 or found[decimal] not in column.range:
        return text
    if decimal == "." and "," not in text:
        return text
    number = written(found[decimal])
    return f"{number}%" if tidy(text).endswith("%") else number


def copied_text(rows: Sequence[Sequence[str]], columns: Sequence[Column], decimal: DecimalMark) -> str:
    """Cells as a spreadsheet takes them: tab-separated, with its decimal mark, and with no formulas."""
    text = io.StringIO()
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    for row in rows:
        if any(row):
            writer.writerow(_copied(cell, column, decimal) for cell, column in zip(row, columns, strict=True))
        else:
            text.write("\t" * (len(columns) - 1) + "\n")
    return text.getvalue()


def _copied(cell: str, column: Column, decimal: DecimalMark) -> str:
    if not readings(cell):
        return "'" + cell if could_run(cell) else cell
    try:
        value = column.parse(cell)
    except ValueError:
        return cell
    return written(value).replace(".", decimal) if isinstance(value, float) else cell


def _is_valid(text: str, column: Column, decimal: DecimalMark) -> bool:
    try:
        column.parse(settled(text, column, decimal))
    except ValueError:
        return False
    return column.range is not None
