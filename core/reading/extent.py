"""Refusing a workbook that would exhaust memory. calamine holds a sheet's whole rectangle, out to its farthest cell."""

import re
import zipfile
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import IO
from xml.parsers import expat

from core.problems import InputError, quoted
from core.reading.binary import DamageError
from core.reading.marks import CELL_ADDRESS, column_number, count_in, overlapping_blocks

MOST_UNPACKED_BYTES = 10**9
MOST_SHEET_CELLS = 40_000_000

# What a workbook may span beyond the cells that it writes out, so that a small file cannot claim much memory.
_FREE_CELLS, _SPAN_PER_WRITTEN_CELL = 5_000_000, 100
_MOST_REPEATED_CHARACTERS = 10**8

_ENCRYPTED = 0x1
_WORKSHEET = re.compile(rb"<(?:\w+:)?worksheet\b")
_FILLED_CELL = re.compile(CELL_ADDRESS + rb"[^>/]*>")  # one that closes itself is only formatted, and calamine skips it
_UNUSUAL_CELL = re.compile(rb"<c(?=[\s>])(?![^>]*?%s)[^>]*>" % CELL_ADDRESS)
_ANY_ADDRESS = re.compile(r"([A-Za-z]{1,7})([0-9]{1,10})")
_ODS_VALUES = {
    f"office:{kind}" for kind in ("value-type", "value", "string-value", "date-value", "time-value", "boolean-value")
}


@dataclass
class Extent:
    """Of a sheet, from A1 to its farthest filled cell."""

    rows: int = 0
    columns: int = 0
    written: int = 0  # cells that the file writes out one by one
    repeated_characters: int = 0  # that it gives only as a count

    @property
    def cells(self) -> int:
        return self.rows * self.columns

    def add(self, row: int, column: int, written: int = 1) -> None:
        self.rows, self.columns = max(self.rows, row), max(self.columns, column)
        self.written += written


def check_extents(extents: Iterable[Extent], file_name: str) -> None:
    sheets = list(extents)
    largest = max(sheets, key=lambda sheet: sheet.cells, default=Extent())
    span = f"A sheet of {quoted(file_name)} spans {largest.rows:,} rows and {largest.columns:,} columns"
    advice = "Delete any far-off cells, or save the sheet as CSV."
    if largest.cells > MOST_SHEET_CELLS:
        raise InputError(f"{span}, more than the limit of {MOST_SHEET_CELLS:,} cells. {advice}")
    if sum(sheet.cells - _SPAN_PER_WRITTEN_CELL * sheet.written for sheet in sheets) > _FREE_CELLS:
        raise InputError(f"{span}, and nearly all of its cells are empty or repeated. {advice}")
    if sum(sheet.repeated_characters for sheet in sheets) > _MOST_REPEATED_CHARACTERS:
        raise InputError(
            f"{quoted(file_name)} repeats text to more than the limit of {_MOST_REPEATED_CHARACTERS:,} characters. "
            "Save the sheet that you need as CSV."
        )


def check_archive(archive: zipfile.ZipFile, file_name: str) -> None:
    for member in archive.infolist():
        usual = member.compress_type in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED)
        if not usual or member.flag_bits & _ENCRYPTED or not 0 <= member.header_offset < archive.start_dir:
            raise DamageError("a file inside it cannot be unpacked")
    if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise InputError(
            f"{quoted(file_name)} unpacks to more than the limit of {MOST_UNPACKED_BYTES / 1e9:g} GB. "
            "Save the sheet that you need as CSV."
        )
    check_extents(_archive_extents(archive), file_name)


def _archive_extents(archive: zipfile.ZipFile) -> Iterator[Extent]:
    for entry in archive.infolist():
        if entry.filename.lower().endswith(".xml"):
            with archive.open(entry) as member:
                if entry.filename == "content.xml":
                    yield from _ods_extents(member)
                elif _WORKSHEET.search(member.read(4096)):
                    yield _scanned_extent(member) or _parsed_extent(member)


def _scanned_extent(member: IO[bytes]) -> Extent | None:
    """The quick way through an xlsx sheet. None unless every cell gives its address as Excel does."""
    member.seek(0)
    extent = Extent()
    for block in overlapping_blocks(member):
        if b":sheetData" in block or _UNUSUAL_CELL.search(block):
            return None
        if cells := _FILLED_CELL.findall(block):
            letters, numbers = zip(*cells, strict=True)
            extent.add(max(map(int, set(numbers))), max(map(column_number, set(letters))), len(cells))
    return extent


def _parsed_extent(member: IO[bytes]) -> Extent:
    """An xlsx row or cell with no address follows the one before it."""
    extent, row, column = Extent(), 0, 0

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column
        match tag.rpartition(":")[2]:
            case "row":
                row, column = count_in(attributes, "r") if "r" in attributes else row + 1, 0
            case "c" if "r" not in attributes:
                column += 1
            case "c":
                if not (address := _ANY_ADDRESS.fullmatch(attributes["r"])):
                    raise DamageError("a cell has an impossible address")
                row, column = int(address[2]), column_number(address[1].upper().encode())
            case "v" | "is":
                extent.add(row, column)

    member.seek(0)
    parser = expat.ParserCreate("utf-8")
    parser.StartElementHandler = start
    parser.ParseFile(member)
    return extent


def _ods_extents(member: IO[bytes]) -> list[Extent]:
    """OpenDocument writes a run of equal rows, cells or spaces once, with a count."""
    sheets = [Extent()]
    row = column = 0
    row_copies = copies = 1

    def text(characters: str) -> None:
        sheets[-1].repeated_characters += (copies - 1) * len(characters)

    def start(tag: str, attributes: dict[str, str]) -> None:
        nonlocal row, column, row_copies, copies
        if tag == "table:table":
            sheets.append(Extent())
            row, copies = 0, 1
        elif tag == "table:table-row":
            row_copies = count_in(attributes, "table:number-rows-repeated")
            row, column = row + row_copies, 0
        elif tag.endswith("table-cell"):
            across = count_in(attributes, "table:number-columns-repeated")
            column, copies = column + across, 1
            if not _ODS_VALUES.isdisjoint(attributes):
                sheets[-1].add(row, column)
                copies = max(row_copies * across, 1)
                text(attributes.get("office:string-value", ""))
        elif tag == "text:s":
            sheets[-1].repeated_characters += copies * count_in(attributes, "text:c")

    parser = expat.ParserCreate("utf-8")
    parser.StartElementHandler, parser.CharacterDataHandler = start, text
    parser.ParseFile(member)
    return sheets
