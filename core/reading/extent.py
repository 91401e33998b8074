"""Refusing a workbook that would exhaust memory. calamine holds a sheet's whole rectangle, out to its farthest cell."""

import math
import re
import zipfile
from typing import IO
from xml.parsers import expat

from core.problems import InputError, quoted
from core.reading.marks import column_number, overlapping_blocks

MOST_UNPACKED_BYTES = 10**9
MOST_SHEET_CELLS = 40_000_000


def check_size(archive: zipfile.ZipFile, file_name: str) -> None:
    if sum(member.file_size for member in archive.infolist()) > MOST_UNPACKED_BYTES:
        raise InputError(
            f"{quoted(file_name)} unpacks to more than the limit of {MOST_UNPACKED_BYTES / 1e9:g} GB. "
            "Save the sheet that you need as CSV."
        )
    for name in archive.namelist():
        if re.fullmatch(r"content\.xml|xl/worksheets/[^/]+\.xml", name):
            with archive.open(name) as member:
                rows, columns = _ods_extent(member) if name == "content.xml" else _xlsx_extent(member)
            if rows * columns > MOST_SHEET_CELLS:
                raise InputError(
                    f"A sheet of {quoted(file_name)} spans {rows:,} rows and {columns:,} columns, more than the "
                    f"limit of {MOST_SHEET_CELLS:,} cells. Delete any far-off cells, or save the sheet as CSV."
                )


def _xlsx_extent(member: IO[bytes]) -> tuple[int, int]:
    rows = columns = 1
    for block in overlapping_blocks(member):
        # A cell that closes itself is only formatted, and calamine skips it.
        if cells := re.findall(rb' r="([A-Z]+)(\d+)"[^>/]*>', block):
            letters, numbers = zip(*cells, strict=True)
            rows = max(rows, *map(int, set(numbers)))
            columns = max(columns, *map(column_number, set(letters)))
    return rows, columns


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
