"""The marks of a sheet in Excel's old format, as Microsoft's [MS-CFB] and [MS-XLS] lay it out."""

import struct
from collections.abc import Iterator, Sequence

import numpy as np

from core.reading.marks import PERCENT_FORMATS, Marks, shows_percent

_FORMULA, _END, _SHEET, _RUN, _STYLE = 0x006, 0x00A, 0x085, 0x0BD, 0x0E0
_NUMBER, _BOOLEAN_OR_ERROR, _ROW, _SHORT_NUMBER, _FORMAT, _START = 0x203, 0x205, 0x208, 0x27E, 0x41E, 0x809
_HIDDEN = 0x20
_SMALL_STREAM, _SMALL_SECTOR, _ENTRY = 4096, 64, 128


def xls_marks(content: bytes, sheet: int) -> Marks:
    """`sheet` counts from 0, among all of the workbook's."""
    stream, marks = _workbook_stream(content), Marks()
    percent, styles, starts = set(PERCENT_FORMATS), [], []
    for kind, record in _records(stream, 0):
        if kind == _FORMAT and shows_percent(
            record[5:].decode("utf-16-le" if record[4] == 1 else "latin-1", "replace")
        ):
            percent.add(int.from_bytes(record[:2], "little"))
        elif kind == _STYLE:
            styles.append(int.from_bytes(record[2:4], "little"))
        elif kind == _SHEET:
            starts.append(int.from_bytes(record[:4], "little"))
    for kind, record in _records(stream, starts[sheet]):
        if kind == _ROW and record[12] & _HIDDEN:
            marks.hidden.add(int.from_bytes(record[:2], "little"))
        elif kind in (_NUMBER, _SHORT_NUMBER, _RUN, _FORMULA, _BOOLEAN_OR_ERROR):
            row, first = struct.unpack_from("<HH", record)
            for column, at in enumerate(range(4, len(record) - 2, 6) if kind == _RUN else [4], first):
                if styles[int.from_bytes(record[at : at + 2], "little")] in percent:
                    marks.percentages.add((row, column))
            failed = kind == _FORMULA and record[6] == 2 and record[12:14] == b"\xff\xff"
            if failed or (kind == _BOOLEAN_OR_ERROR and record[7]):
                marks.errors.add((row, first))
    return marks


def _records(stream: bytes, at: int) -> Iterator[tuple[int, bytes]]:
    """Those of the part that starts here. A chart within it has a start and an end of its own."""
    depth = 0
    while at + 4 <= len(stream):
        kind, size = struct.unpack_from("<HH", stream, at)
        depth += (kind == _START) - (kind == _END)
        if not depth:
            return
        if depth == 1:
            yield kind, stream[at + 4 : at + 4 + size]
        at += 4 + size


def _workbook_stream(content: bytes) -> bytes:
    """The file is a small file system, whose streams are chains of sectors."""
    size = 1 << content[30]
    directory, _, _, small_table, _, more, more_count = struct.unpack_from("<7i", content, 48)
    sectors = content[size:]
    places = _numbers(content[76:512])
    for _ in range(min(more_count, len(sectors) // size)):
        *further, more = _numbers(sectors[more * size : (more + 1) * size])
        places += further
    table = _numbers(b"".join(sectors[at * size : (at + 1) * size] for at in places if at >= 0))
    entries = _chain(sectors, size, table, directory)
    for at in range(0, len(entries), _ENTRY):
        if entries[at : at + 64].decode("utf-16-le", "replace").partition("\0")[0].lower() in ("workbook", "book"):
            first, length = struct.unpack_from("<iI", entries, at + 116)
            if length >= _SMALL_STREAM:
                return _chain(sectors, size, table, first)
            small_sectors = _chain(sectors, size, table, struct.unpack_from("<i", entries, 116)[0])
            return _chain(small_sectors, _SMALL_SECTOR, _numbers(_chain(sectors, size, table, small_table)), first)
    return b""


def _chain(sectors: bytes, size: int, table: Sequence[int], at: int) -> bytes:
    parts: list[bytes] = []
    while at >= 0 and len(parts) < len(table):
        parts.append(sectors[at * size : (at + 1) * size])
        at = table[at]
    return b"".join(parts)


def _numbers(data: bytes) -> list[int]:
    return list(map(int, np.frombuffer(data, "<i4")))
