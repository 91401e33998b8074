"""Excel and OpenDocument workbooks, through calamine."""

import zipfile
import zlib
from collections import defaultdict
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path
from typing import NamedTuple
from xml.parsers.expat import ExpatError

from python_calamine import CalamineError, CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from core.notation.formats import listed
from core.notation.values import is_value
from core.problems import InputError, question, quoted
from core.reading.binary import DamageError
from core.reading.extent import check_archive, check_extents
from core.reading.grid import HEAD_ROWS, Block, Grid, Row, RowBlock, number_text
from core.reading.marks import Marks, ods_marks, xlsx_marks
from core.reading.repeats import INDEX, PARENT_INDEX
from core.reading.xls import xls_extents, xls_marks

_BLOCK_ROWS = 2000
_ZIP_ERRORS = (zipfile.BadZipFile, zlib.error, EOFError, NotImplementedError, UnicodeDecodeError)


class Book(NamedTuple):
    grid: Grid
    sheet: str
    sheets: tuple[str, ...]
    rivals: tuple[str, ...]  # other sheets that hold a table, when none was asked for
    repeats: dict[str, Grid]  # by name, the sheets of a Kobo workbook whose rows belong to this sheet's


class Sheets:
    """Of a workbook that is open."""

    def __init__(self, path: Path, book: CalamineWorkbook) -> None:
        self._path, self._book = path, book
        sheets = [sheet for sheet in book.sheets_metadata if sheet.typ == SheetTypeEnum.WorkSheet]
        self.names = [sheet.name for sheet in sheets]
        if not self.names:
            raise DamageError("it has no sheet")
        self._visible = [sheet.name for sheet in sheets if sheet.visible == SheetVisibleEnum.Visible]

    def grid(self, name: str) -> Grid:
        return _grid(self._path, self._book, self._book.get_sheet_by_name(name))

    def table(self, wanted: str = "") -> Book:
        """The sheet with this name or number, or else the first in view that holds a table."""
        path, book = self._path, self._book
        chosen = sheet_named(self.names, wanted) if wanted else None
        tables = (sheet for sheet in map(book.get_sheet_by_name, self._visible) if _holds_table(sheet))
        first = book.get_sheet_by_name(chosen) if chosen else next(tables, None) or book.get_sheet_by_index(0)
        others = [] if chosen else [sheet.name for sheet in tables]
        is_main = INDEX in _first_row(first) and PARENT_INDEX not in _first_row(first)
        candidates = map(book.get_sheet_by_name, self._visible) if is_main else ()
        repeats = [sheet for sheet in candidates if PARENT_INDEX in _first_row(sheet)]
        grids = {sheet.name: _grid(path, book, sheet) for sheet in repeats if sheet.height > 1}
        rivals = tuple(name for name in others if name not in grids)
        return Book(_grid(path, book, first), first.name, tuple(self.names), rivals, grids)


@contextmanager
def open_sheets(path: Path) -> Iterator[Sheets]:
    with _refusing_damage(path):
        if _is_archive(path):
            with zipfile.ZipFile(path) as archive:
                check_archive(archive, path.name)
        else:
            check_extents(xls_extents(path.read_bytes()), path.name)
        with path.open("rb") as file, CalamineWorkbook.from_filelike(file) as book:
            yield Sheets(path, book)


def _first_row(sheet: CalamineSheet) -> Sequence[object]:
    return next(_cells(sheet), ())


def _grid(path: Path, book: CalamineWorkbook, sheet: CalamineSheet) -> Grid:
    marks = _marks(path, sheet, book.sheet_names.index(sheet.name))

    def rest() -> Iterator[Block]:
        remaining, done = islice(_rows(sheet, marks), HEAD_ROWS, None), HEAD_ROWS
        while rows := list(islice(remaining, _BLOCK_ROWS)):
            done += len(rows)
            yield RowBlock(rows, done / (sheet.total_height + 1))

    return Grid(
        head=list(islice(_rows(sheet, marks), HEAD_ROWS)),
        rest=rest if sheet.total_height >= HEAD_ROWS else None,
        hidden=marks.hidden,
        errors=marks.errors,
        merged=[(top + 1, left) for (top, left), (bottom, _) in marks.merged if bottom > top],
    )


@contextmanager
def _refusing_damage(path: Path) -> Iterator[None]:
    try:
        yield
    except BaseException as error:
        if not (isinstance(error, (DamageError, CalamineError, ExpatError, *_ZIP_ERRORS)) or _is_panic(error)):
            raise
        raise InputError(
            f"{quoted(path.name)} is damaged, locked with a password, or not a workbook. "
            "Open it in a spreadsheet program and save a copy as xlsx or CSV."
        ) from error


def _is_panic(error: BaseException) -> bool:
    """A panic in calamine is no Exception, and its class cannot be imported."""
    return type(error).__name__ == "PanicException"


def _is_archive(path: Path) -> bool:
    with path.open("rb") as file:
        return file.read(2) == b"PK"


def _marks(path: Path, sheet: CalamineSheet, place: int) -> Marks:
    if _is_archive(path):
        with zipfile.ZipFile(path) as archive:
            if "content.xml" in archive.namelist():
                return ods_marks(archive, sheet.name, sheet.total_height + 1)
            marks = xlsx_marks(archive, sheet.name)
    else:
        marks = xls_marks(path.read_bytes(), place)
    marks.merged += sheet.merged_cell_ranges or ()
    return marks


def _cells(sheet: CalamineSheet) -> Iterator[Sequence[object]]:
    """calamine converts a row's dates and times only when it gives the row."""
    if sheet.start is None:
        return
    done = 0
    try:
        for cells in sheet.iter_rows():
            yield cells
            done += 1
    except BaseException as error:
        if not (isinstance(error, OverflowError | ValueError) or _is_panic(error)):
            raise
        raise InputError(
            f"Row {done + 1} of the sheet {quoted(sheet.name)} has a date or time that is not possible. "
            "Correct that cell, or give it the format of a number."
        ) from error


def _rows(sheet: CalamineSheet, marks: Marks) -> Iterator[Row]:
    """A merged cell is repeated down its rows, but not across, where a number would be counted twice."""
    if sheet.start is None:
        return
    # calamine gives the empty rows above the data, but not the empty columns to its left.
    margin = [""] * sheet.start[1]
    merges = defaultdict(list)
    for (top, left), (bottom, _) in marks.merged:
        merges[top].append((left, bottom))
    carried: dict[int, tuple[str, int]] = {}  # by column: a text, and the last row that it covers
    percent_columns = {column for _, column in marks.percentages}
    for number, cells in enumerate(_cells(sheet)):
        values = [*margin, *cells]
        row = list(map(_text, values))
        for at in percent_columns:
            if (number, at) in marks.percentages and at < len(row) and isinstance(value := values[at], int | float):
                row[at] = number_text(100.0 * value) + "%"
        carried |= {at: (row[at], bottom) for at, bottom in merges.get(number, ()) if at < len(row)}
        for at, (text, bottom) in carried.items():
            if number <= bottom:
                row[at] = text
        yield row


def _text(value: object) -> str:
    return number_text(value) if isinstance(value, float) else str(value)


def _holds_table(sheet: CalamineSheet) -> bool:
    """A cover sheet may well have one number or date on it."""
    top = sheet.start[0] if sheet.start else 0
    return sum(is_value(_text(cell)) for row in islice(_cells(sheet), top, top + 50) for cell in row) > 1


def sheet_named(names: list[str], wanted: str) -> str:
    matches = [name for name in names if name == wanted] or [
        name for number, name in enumerate(names, 1) if wanted.casefold() in (name.strip().casefold(), str(number))
    ]
    if not matches:
        raise question("sheet", f"There is no sheet {quoted(wanted)}. Choose {listed(list(map(quoted, names)), 'or')}.")
    return matches[0]
