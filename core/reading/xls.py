"""The marks and extents of the sheets in Excel's old format, as Microsoft's [MS-CFB] and [MS-XLS] lay it out."""

import io
import struct
from collections.abc import Iterator, Sequence

import numpy as np

from core.reading.binary import DamageError, Fields
from core.reading.extent import Extent
from core.reading.marks import PERCENT_FORMATS, Marks, shows_percent

_FORMULA, _END, _SHEET, _RUN, _STYLE = 0x006, 0x00A, 0x085, 0x0BD, 0x0E0
_NUMBER, _BOOLEAN_OR_ERROR, _ROW, _SHORT_NUMBER, _FORMAT, _START = 0x203, 0x205, 0x208, 0x27E, 0x41E, 0x809
_RICH_TEXT, _SHARED_TEXT, _TEXT = 0x0D6, 0x0FD, 0x204
_NUMERIC_CELLS = (_NUMBER, _SHORT_NUMBER, _RUN, _FORMULA, _BOOLEAN_OR_ERROR)
_CELLS = (*_NUMERIC_CELLS, _RICH_TEXT, _SHARED_TEXT, _TEXT)
_LEAST_BYTES = dict.fromkeys(_CELLS, 8) | {_FORMULA: 20, _ROW: 13, _SHEET: 6}
_HIDDEN = 0x20
_SMALL_STREAM, _SMALL_SECTOR, _ENTRY = 4096, 64, 128


def xls_extents(content: bytes) -> Iterator[Extent]:
    stream = _workbook_stream(content)
    for start in _sheet_starts(stream):
        rows = columns = written = 0
        for kind, record in _records(stream, start):
            if kind in _CELLS:
                row, first = struct.unpack_from("<HH", record)
                cells = len(_style_places(kind, record))
                rows, columns, written = max(rows, row + 1), max(columns, first + cells), written + cells
        yield Extent(rows, columns, written)


def xls_marks(content: bytes, sheet: int) -> Marks:
    """`sheet` counts from 0, among all of the workbook's."""
    stream, marks = _workbook_stream(content), Marks()
    starts, percent = _sheet_starts(stream), _percent_styles(stream)
    if sheet >= len(starts):
        raise DamageError("a sheet is missing")
    for kind, record in _records(stream, starts[sheet]):
        if kind == _ROW and record[12] & _HIDDEN:
            marks.hidden.add(int.from_bytes(record[:2], "little"))
        elif kind in _NUMERIC_CELLS:
            row, first = struct.unpack_from("<HH", record)
            for column, at in enumerate(_style_places(kind, record), first):
                if int.from_bytes(record[at : at + 2], "little") in percent:
                    marks.percentages.add((row, column))
            failed = kind == _FORMULA and record[6] == 2 and record[12:14] == b"\xff\xff"
            if failed or (kind == _BOOLEAN_OR_ERROR and record[7]):
                marks.errors.add((row, first))
    return marks


def _style_places(kind: int, record: bytes) -> Sequence[int]:
    """One for each of the record's cells."""
    return range(4, len(record) - 2, 6) if kind == _RUN else [4]


def _sheet_starts(stream: bytes) -> list[int]:
    return [int.from_bytes(record[:4], "little") for kind, record in _records(stream, 0) if kind == _SHEET]


def _percent_styles(stream: bytes) -> set[int]:
    percent, styles = set(PERCENT_FORMATS), []
    for kind, record in _records(stream, 0):
        if kind == _FORMAT:
            if shows_percent(record[5:].decode("utf-16-le" if record[4:5] == b"\1" else "latin-1", "replace")):
                percent.add(int.from_bytes(record[:2], "little"))
        elif kind == _STYLE:
            styles.append(int.from_bytes(record[2:4], "little"))
    return {at for at, number_format in enumerate(styles) if number_format in percent}


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the part that starts here. A chart within it has a start and an end of its own."""
    if int.from_bytes(stream[at : at + 2], "little") != _START:
        raise DamageError("a sheet does not start where it should")
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _START) - (kind == _END)
        if not depth:
            return
        if depth == 1:
            record = stream[at + 4 : at + 4 + size]
            if len(record) < max(size, _LEAST_BYTES.get(kind, 0)):
                raise DamageError("a record is cut short")
            yield kind, record
        at += 4 + size
    raise DamageError("a sheet has no end")


def _workbook_stream(content: bytes) -> bytes:
    """The file is a small file system, whose streams are chains of sectors."""
    header = Fields(io.BytesIO(content))
    shift, directory, small_table, more, more_count = header.unpack("30xH16xi8xi4x2i")
    if shift not in (9, 12):
        raise DamageError("its sectors have an impossible size")
    size = 1 << shift
    sectors, places = content[size:], list(header.numbers("i", 109))
    count = len(sectors) // size + 1
    for _ in range(min(more_count, count)):
        if not (further := _numbers(sectors[more * size : (more + 1) * size])):
            break
        more = further.pop()
        places += further
    table = _numbers(b"".join(sectors[at * size : (at + 1) * size] for at in places[:count] if at >= 0))
    entries = _chain(sectors, size, table, directory)
    for at in range(0, len(entries) - _ENTRY + 1, _ENTRY):
        if entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower() in ("workbook", "book"):
            first, length = struct.unpack_from("<iI", entries, at + 116)
            if length >= _SMALL_STREAM:
                return _chain(sectors, size, table, first)
            small_sectors = _chain(sectors, size, table, struct.unpack_from("<i", entries, 116)[0])
            return _chain(small_sectors, _SMALL_SECTOR, _numbers(_chain(sectors, size, table, small_table)), first)
    raise DamageError("it holds no workbook")


def _chain(sectors: bytes, size: int, table: Sequence[int], at: int) -> bytes:
    parts: dict[int, bytes] = {}
    while at >= 0:
        if at >= len(table) or at in parts:
            raise DamageError("a chain of sectors is broken")
        parts[at] = sectors[at * size : (at + 1) * size]
        at = table[at]
    return b"".join(parts.values())


def _numbers(data: bytes) -> list[int]:
    return list(map(int, np.frombuffer(data, "<i4", len(data) // 4)))
