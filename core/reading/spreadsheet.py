"""Excel and OpenDocument workbooks, through calamine."""

import zipfile
from collections.abc import Iterator
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from core.problems import InputError, quoted
from core.reading.grid import HEAD_ROWS, Block, Grid, Row, RowBlock, number_text
from core.reading.workbook import _check_size, _holds_table, _named

_BLOCK_ROWS = 2000


class Book(NamedTuple):
    grid: Grid
    sheet: str
    sheets: tuple[str, ...]
    rivals: tuple[str, ...]  # other sheets that hold a table, when none was asked for


def open_book(path: Path, wanted: str = "") -> Book:
    """The sheet with this name or number, or else the first in view that holds a table."""
    try:
        if zipfile.is_zipfile(path):
            _check_size(path)
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
            names = [sheet.name for sheet in sheets]
            visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]
            chosen = _named(names, wanted) if wanted else None
            tables = (sheet for sheet in map(book.get_sheet_by_name, visible) if _holds_table(sheet))
            first = book.get_sheet_by_name(chosen) if chosen else next(tables, None) or book.get_sheet_by_index(0)
            others = [] if chosen else [sheet.name for sheet in tables]
    except (InputError, OSError, KeyboardInterrupt):
        raise
    except BaseException as error:  # a panic in calamine is no Exception
        raise InputError(
            f"{quoted(path.name)} is damaged, locked with a password, or not a workbook. "
            "Open it in a spreadsheet program and save a copy as xlsx or CSV."
        ) from error

    def rest() -> Iterator[Block]:
        remaining, done = islice(_rows(first), HEAD_ROWS, None), HEAD_ROWS
        while rows := list(islice(remaining, _BLOCK_ROWS)):
            done += len(rows)
            yield RowBlock(rows, done / (first.total_height + 1))

    grid = Grid(head=list(islice(_rows(first), HEAD_ROWS)), rest=rest if first.total_height >= HEAD_ROWS else None)
    return Book(grid, first.name, tuple(names), tuple(others))


def _rows(sheet: CalamineSheet) -> Iterator[Row]:
    if sheet.start is None:
        return iter(())
    # calamine gives the empty rows above the data, but not the empty columns to its left.
    margin = [""] * sheet.start[1]
    return ([*margin, *map(_text, row)] for row in sheet.iter_rows())


def _text(value: object) -> str:
    return number_text(value) if isinstance(value, float) else str(value)
