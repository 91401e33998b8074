"""Columns cut straight from a Stata file's rows, which are all of one length.

pyreadstat visits every cell even of the columns that it skips, and that takes minutes in a national survey.
"""

import struct
from collections.abc import Iterator, Sequence
from itertools import accumulate
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

_BATCH_BYTES = 1 << 24
_OLD_TYPES = {251: "i1", 252: "i2", 253: "i4", 254: "f4", 255: "f8"}
_NEW_TYPES = {65530: "i1", 65529: "i2", 65528: "i4", 65527: "f4", 65526: "f8", 32768: "V8"}  # the last is a strL
_LARGEST = {"i1": 100, "i2": 32_740, "i4": 2_147_483_620, "f4": 1.701e38, "f8": 8.988e307}  # above are missing values


class StataRows:
    """Of formats 113 (Stata 8) to 119."""

    def __init__(self, path: Path, start: int, types: Sequence[str]) -> None:
        self._path, self._start = path, start
        self._types = [np.dtype(each) for each in types]
        *self._offsets, self._row_bytes = accumulate((each.itemsize for each in self._types), initial=0)

    @classmethod
    def of(cls, path: Path, columns: int) -> "StataRows | None":
        """None for any other format. The file must be one that pyreadstat has opened."""
        with path.open("rb") as file:
            start = file.read(1024)
            if start[0] in (113, 114, 115):
                return cls(path, *_old_layout(file, start, columns))
            if start[28:31] in (b"117", b"118", b"119"):
                return cls(path, *_new_layout(file, start, columns))
        return None

    def holds(self, column: int) -> bool:
        """A text of unlimited length is kept elsewhere in the file."""
        return self._types[column].kind != "V"

    def batches(self, columns: Sequence[int], rows: int) -> Iterator[list[NDArray[Any]]]:
        """Numbers with NaN for the missing ones, or bytes. They stop early if the file is cut short."""
        step = max(_BATCH_BYTES // self._row_bytes, 1)
        with self._path.open("rb") as file:
            file.seek(self._start)
            for done in range(0, rows, step):
                count = min(step, rows - done)
                data = file.read(count * self._row_bytes)
                if len(data) < count * self._row_bytes:
                    return
                cuts = (np.ndarray(count, self._types[at], data, self._offsets[at], self._row_bytes) for at in columns)
                yield list(map(_values, cuts))


def _values(column: NDArray[Any]) -> NDArray[Any]:
    if column.dtype.kind == "S":
        return column.copy()
    values = column.astype(float)
    values[values > _LARGEST[column.dtype.str[1:]]] = np.nan
    return values


def _old_layout(file: BinaryIO, start: bytes, columns: int) -> tuple[int, list[str]]:
    order = ">" if start[1] == 1 else "<"
    file.seek(109)
    types = [order + _OLD_TYPES.get(code, f"S{code}") for code in file.read(columns)]
    # Each column's name, place in the sort order, format, set of value labels, and label.
    file.seek(columns * (33 + 2 + (12 if start[0] == 113 else 49) + 33 + 81) + 2, 1)
    while length := struct.unpack(order + "xi", file.read(5))[0]:  # notes
        file.seek(abs(length), 1)
    return file.tell(), types


def _new_layout(file: BinaryIO, start: bytes, columns: int) -> tuple[int, list[str]]:
    order = ">" if b"<byteorder>MSF" in start else "<"
    places = struct.unpack_from(order + "14Q", start, start.index(b"</header><map>") + len("</header><map>"))
    file.seek(places[2] + len("<variable_types>"))
    codes = struct.unpack(f"{order}{columns}H", file.read(2 * columns))
    return places[9] + len("<data>"), [order + _NEW_TYPES.get(code, f"S{code}") for code in codes]
