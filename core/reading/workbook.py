"""Excel and OpenDocument workbooks, through calamine."""

import math
import re
import zipfile
from collections.abc import Iterator, Sequence
from itertools import islice
from pathlib import Path
from typing import IO
from xml.parsers import expat

from python_calamine import CalamineSheet, CalamineWorkbook, SheetTypeEnum, SheetVisibleEnum

from core.formats import listed
from core.notation.values import is_value
from core.problems import InputError, question, quoted
from core.reading.sheet import (
    CHUNK_ROWS,
    HEAD_ROWS,
    MOST_SHEET_CELLS,
    MOST_UNPACKED_BYTES,
    Chunk,
    Row,
    Sheet,
    cell_text,
)

_BLOCK_BYTES = 1 << 22


def workbook_sheet(path: Path, wanted: str = "") -> Sheet:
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

    def chunks(_: Sequence[int]) -> Iterator[Chunk]:
        remaining, done = _rows(first), 0
        while chunk := list(islice(remaining, CHUNK_ROWS)):
            done += len(chunk)
            yield Chunk(chunk, len(chunk), done / (first.total_height + 1))

    head = list(islice(_rows(first), HEAD_ROWS))
    return Sheet(head=head, chunks=chunks, name=first.name, names=tuple(names), rivals=tuple(others))


def _rows(sheet: CalamineSheet) -> Iterator[Row]:
    if sheet.start is None:
        return iter(())
    # calamine gives the empty rows above the data, but not the empty columns to its left.
    margin = [""] * sheet.start[1]
    return ([*margin, *map(cell_text, row)] for row in sheet.iter_rows())


def _holds_table(sheet: CalamineSheet) -> bool:
    """A cover sheet may well have one number or date on it."""
    return sum(is_value(cell_text(cell)) for row in sheet.to_python(nrows=50) for cell in row) > 1


def _named(names: list[str], wanted: str) -> str:
    matches = [name for name in names if name == wanted] or [
        name for number, name in enumerate(names, 1) if wanted.casefold() in (name.strip().casefold(), str(number))
    ]
    if not matches:
        raise question("sheet", f"There is no sheet {quoted(wanted)}. Choose {listed(list(map(quoted, names)), 'or')}.")
    return matches[0]


def _check_size(path: Path) -> None:
    """calamine holds a sheet's whole rectangle in memory, so one far-off cell could exhaust it."""
    with zipfile.ZipFile(path) as archive:
        if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
            raise InputError(
                f"{quoted(path.name)} unpacks to more than the limit of {MOST_UNPACKED_BYTES / 1e9:g} GB. "
                "Save the sheet that you need as CSV."
            )
        for name in archive.namelist():
            if re.fullmatch(r"content\.xml|xl/worksheets/[^/]+\.xml", name):
                with archive.open(name) as member:
                    rows, columns = _ods_extent(member) if name == "content.xml" else _xlsx_extent(member)
                if rows * columns > MOST_SHEET_CELLS:
                    raise InputError(
                        f"A sheet of {quoted(path.name)} spans {rows:,} rows and {columns:,} columns, more than the "
                        f"limit of {MOST_SHEET_CELLS:,} cells. Delete any far-off cells, or save the sheet as CSV."
                    )


def _xlsx_extent(member: IO[bytes]) -> tuple[int, int]:
    rows, columns, carried = 1, 1, b""
    while block := member.read(_BLOCK_BYTES):
        # A cell that closes itself is only formatted, and calamine skips it.
        cells = re.findall(rb' r="([A-Z]+)(\d+)"[^>/]*>', carried + block)
        carried = block[-200:]
        if cells:
            letters, numbers = zip(*cells, strict=True)
            rows = max(rows, *map(int, set(numbers)))
            columns = max(columns, *map(_column_number, set(letters)))
    return rows, columns


def _column_number(letters: bytes) -> int:
    return sum(int(26**place) * (letter - ord("A") + 1) for place, letter in enumerate(reversed(letters)))


def _ods_extent(member: IO[bytes]) -> tuple[int, int]:
    """The largest sheet's extent. OpenDocument writes a run of equal rows or cells once, with a count."""
    largest = extent = (0, 0)
    row = column = 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal largest, extent, row, column
        if tag == "table:table":
            extent, row = (0, 0), 0
        elif tag == "table:table-row":
            row, column = row + int(attributes.get("table:number-rows-repeated", 1)), 0
        elif tag.endswith("table-cell"):
            column += int(attributes.get("table:number-columns-repeated", 1))
            if "office:value-type" in attributes:
                extent = (row, max(extent[1], column))
                largest = max(largest, extent, key=math.prod)

    parser = expat.ParserCreate()
    parser.StartElementHandler = start
    parser.ParseFile(member)
    return largest
