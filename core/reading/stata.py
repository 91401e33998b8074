"""Columns cut straight from a Stata file's rows, which are all of one length.

pyreadstat visits every cell even of the columns that it skips, and that takes minutes in a national survey.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from itertools import accumulate
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.reading.binary import DamageError, Fields

LARGEST = {"i1": 100, "i2": 32_740, "i4": 2_147_483_620, "f4": 1.701e38, "f8": 8.988e307}  # above are missing values
LETTERS = 26
MISSING_STEPS = {
    "i1": (101, 1),
    "i2": (32_741, 1),
    "i4": (2_147_483_621, 1),
    "f4": (2.0**127, 2.0**115),
    "f8": (2.0**1023, 2.0**1011),
}
"""By type, the plain missing value, and the step from it to .a, and from each letter to the next."""

_BATCH_BYTES = 1 << 24
_NAME_BYTES = 129
_OLD_TYPES = {251: "i1", 252: "i2", 253: "i4", 254: "f4", 255: "f8"}
_NEW_TYPES = {65530: "i1", 65529: "i2", 65528: "i4", 65527: "f4", 65526: "f8", 32768: "V8"}  # the last is a strL

_Layout = tuple[int, list[np.dtype[Any]], int]  # where the rows start, the columns' types, and how many rows there are


class StataRows:
    """Of formats 113 (Stata 8) to 119."""

    def __init__(self, path: Path, start: int, types: Sequence[np.dtype[Any]], rows: int) -> None:
        self._path, self._start, self._types, self._rows = path, start, types, rows
        *self._offsets, self._row_bytes = accumulate((each.itemsize for each in types), initial=0)

    @classmethod
    def of(cls, path: Path) -> "StataRows | None":
        """None for any other format. Raises DamageError unless the file holds the rows that it claims."""
        with path.open("rb") as file:
            fields = Fields(file)
            start = fields.take(31)
            if start[0] in (113, 114, 115):
                return cls(path, *_old_layout(fields))
            if start[28:] in (b"117", b"118", b"119"):
                return cls(path, *_new_layout(fields, int(start[28:])))
        return None

    def holds(self, column: int) -> bool:
        """A text of unlimited length is kept elsewhere in the file."""
        return self._types[column].kind != "V" and self._types[column].itemsize > 0

    def batches(
        self, columns: Sequence[int], rows: int, letters: Mapping[int, Sequence[float]]
    ) -> Iterator[list[NDArray[Any]]]:
        """Numbers with NaN for the missing ones, or bytes. They stop early if the file is cut short.

        `letters` has, for some columns, the numbers to give in place of .a, .b and so on.
        """
        rows = min(rows, self._rows)
        step = max(_BATCH_BYTES // self._row_bytes, 1)
        with self._path.open("rb") as file:
            file.seek(self._start)
            for done in range(0, rows, step):
                count = min(step, rows - done)
                data = file.read(count * self._row_bytes)
                if len(data) < count * self._row_bytes:
                    return
                cuts = (np.ndarray(count, self._types[at], data, self._offsets[at], self._row_bytes) for at in columns)
                yield [_values(cut, letters.get(at, ())) for at, cut in zip(columns, cuts, strict=True)]


class Characteristics(NamedTuple):
    by_variable: Mapping[str, Mapping[str, str]]
    has_time_stamp: bool


def characteristics_of(path: Path) -> Characteristics:
    """Only those of a Unicode file, of format 118 or 119, are read. Raises DamageError."""
    found: defaultdict[str, dict[str, str]] = defaultdict(dict)
    with path.open("rb") as file:
        fields = Fields(file)
        if (version := fields.take(31)[28:]) not in (b"118", b"119"):
            return Characteristics({}, True)
        header = _new_header(fields, int(version))
        fields.go_to(header.places[8])
        fields.expect(b"<characteristics>")
        while fields.take(4) == b"<ch>":
            content = fields.take(fields.number("I"))
            parts = content[:_NAME_BYTES], content[_NAME_BYTES : 2 * _NAME_BYTES], content[2 * _NAME_BYTES :]
            variable, name, text = (part.partition(b"\0")[0].decode(errors="replace") for part in parts)
            found[variable][name] = text
            fields.expect(b"</ch>")
    return Characteristics(dict(found), header.has_time_stamp)


def _values(column: NDArray[Any], letters: Sequence[float]) -> NDArray[Any]:
    if column.dtype.kind == "S":
        return column.copy()
    with np.errstate(invalid="ignore"):  # some bytes make a NaN that signals
        values = column.astype(float)
    storage = column.dtype.str[1:]
    missing = np.flatnonzero(values > LARGEST[storage])
    marks, (blank, step) = values[missing], MISSING_STEPS[storage]
    values[missing] = np.nan
    for letter, number in enumerate(letters[:LETTERS], 1):
        values[missing[marks == blank + letter * step]] = number
    return values


def _old_layout(fields: Fields) -> _Layout:
    fields.go_to(0)
    version, order = fields.take(2)
    fields.order = ">" if order == 1 else "<"
    columns, rows = fields.unpack("2xHI")
    fields.go_to(109)
    types = [np.dtype(fields.order + _OLD_TYPES.get(code, f"S{code}")) for code in fields.take(columns)]
    # Each column's name, place in the sort order, format, set of value labels, and label.
    fields.skip(columns * (33 + 2 + (12 if version == 113 else 49) + 33 + 81) + 2)
    while length := fields.number("xI"):  # notes
        fields.skip(length)
    start = fields.place
    _skip_rows(fields, types, rows)
    return start, types, rows


class _Header(NamedTuple):
    columns: int
    rows: int
    has_time_stamp: bool
    places: Sequence[int]  # of the file's sections


def _new_header(fields: Fields, version: int) -> _Header:
    fields.expect(b"</release><byteorder>")
    fields.order = ">" if fields.take(3) == b"MSF" else "<"
    fields.expect(b"</byteorder><K>")
    columns = fields.number("I" if version == 119 else "H")
    fields.expect(b"</K><N>")
    rows = fields.number("I" if version == 117 else "Q")
    fields.expect(b"</N><label>")
    fields.skip(fields.number("B" if version == 117 else "H"))
    fields.expect(b"</label><timestamp>")
    time_stamp = fields.take(fields.number("B"))
    fields.expect(b"</timestamp></header><map>")
    return _Header(columns, rows, bool(time_stamp), fields.numbers("Q", 14))


def _new_layout(fields: Fields, version: int) -> _Layout:
    columns, rows, _, places = _new_header(fields, version)
    fields.expect(b"</map><variable_types>")
    codes = fields.numbers("H", columns)
    fields.expect(b"</variable_types>")
    types = [np.dtype(fields.order + _NEW_TYPES.get(code, f"S{code}")) for code in codes]
    fields.go_to(places[9])
    fields.expect(b"<data>")
    start = fields.place
    _skip_rows(fields, types, rows)
    fields.expect(b"</data>")
    fields.go_to(places[10])
    fields.expect(b"<strls>")
    while fields.take(3) == b"GSO":  # a text of unlimited length
        fields.skip(fields.number("9xI" if version == 117 else "13xI"))
    return start, types, rows


def _skip_rows(fields: Fields, types: Sequence[np.dtype[Any]], rows: int) -> None:
    size = rows * sum(each.itemsize for each in types)
    if (rows and types and not size) or size > fields.length - fields.place:
        raise DamageError("it has fewer rows than it says")
    fields.skip(size)
