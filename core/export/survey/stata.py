"""Stata's own file, in format 118, which Stata has read since version 14."""

import struct
from collections.abc import Iterable, Iterator, Mapping, Sequence
from itertools import accumulate
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from numpy.typing import NDArray

from core.export.links import links_in_words
from core.export.survey.columns import columns_of, one_line
from core.export.survey.stata_columns import LONGEST_LABEL, StataColumn, stata_columns
from core.problems import InputError
from core.progress import Progress
from core.survey.survey import Survey

_MOST_VARIABLES = 32_767
_WIDEST_TEXT = 244  # bytes. A column with a longer text is kept apart from the rows, as a strL
_TYPES = {"i1": 65530, "i2": 65529, "i4": 65528, "f8": 65526, "u8": 32768}  # the last is a strL
_NAME_BYTES, _FORMAT_BYTES, _LABEL_BYTES = 129, 57, 321
_SECTIONS = 14
_BATCH_BYTES = 1 << 22


def write_stata(survey: Survey, path: Path, progress: Progress) -> None:
    """Raises InputError."""
    columns = stata_columns(columns_of(survey), _identifiers(survey))
    if len(columns) > _MOST_VARIABLES:
        raise InputError(f"A Stata file holds at most {_MOST_VARIABLES:,} variables. Export this survey as CSV.")
    long_texts: dict[tuple[int, int], bytes] = {}
    cells = [_cells(column, number, long_texts) for number, column in enumerate(columns, 1)]
    links = {f"link{at}": one_line(text) for at, text in enumerate(links_in_words(survey), 1)}
    sections: dict[str, Iterable[bytes]] = {
        "map": [bytes(8 * _SECTIONS)],
        "variable_types": (struct.pack("<H", _TYPES.get(each.dtype.str[1:], each.itemsize)) for each in cells),
        "varnames": (_padded(column.name, _NAME_BYTES) for column in columns),
        "sortlist": [bytes(2 * len(columns) + 2)],
        "formats": (
            _padded(_display(column, each), _FORMAT_BYTES) for column, each in zip(columns, cells, strict=True)
        ),
        "value_label_names": (_padded(column.name if column.value_labels else "", _NAME_BYTES) for column in columns),
        "variable_labels": (_padded(column.label[:LONGEST_LABEL], _LABEL_BYTES) for column in columns),
        "characteristics": _characteristics({"_dta": links} | {each.name: each.characteristics for each in columns}),
        "data": _rows(columns, cells, progress),
        "strls": _long_texts(long_texts),
        "value_labels": (_value_labels(column) for column in columns if column.value_labels),
    }
    with path.open("wb") as file:
        file.write(b"<stata_dta>" + _header(survey, len(columns)))
        _write_sections(file, sections)


def _identifiers(survey: Survey) -> set[str]:
    """The names of its ID, and of the variables by which it is linked."""
    below = (link for other in survey.related for link in other.links if link.parent == survey.id)
    return {
        *(each.name for each in survey.identifiers),
        *(ours for link in survey.links for ours, _ in link.keys),
        *(theirs for link in below for _, theirs in link.keys),
    }


def _header(survey: Survey, variables: int) -> bytes:
    """It has no time stamp. Stata always adds one, so our reader can tell when the file has been saved again."""
    label = one_line(survey.name)[:LONGEST_LABEL].encode(errors="replace")
    parts = {
        "release": b"118",
        "byteorder": b"LSF",
        "K": struct.pack("<H", variables),
        "N": struct.pack("<Q", survey.size),
        "label": struct.pack("<H", len(label)) + label,
        "timestamp": b"\0",
    }
    return _tagged("header", b"".join(_tagged(tag, content) for tag, content in parts.items()))


def _write_sections(file: BinaryIO, sections: Mapping[str, Iterable[bytes]]) -> None:
    """The first is the map of where they all start, which is filled in last."""
    starts = [0]
    for tag, pieces in sections.items():
        starts.append(file.tell())
        file.write(f"<{tag}>".encode())
        file.writelines(pieces)
        file.write(f"</{tag}>".encode())
    starts.append(file.tell())
    file.write(b"</stata_dta>")
    starts.append(file.tell())
    file.seek(starts[1] + len("<map>"))
    file.write(struct.pack(f"<{_SECTIONS}Q", *starts))


def _cells(column: StataColumn, number: int, long_texts: dict[tuple[int, int], bytes]) -> NDArray[Any]:
    """What a row holds for each value. A long text is added to `long_texts`, by the first row and column with it."""
    if column.values.dtype != object:
        return column.values
    if (width := max(map(len, column.values))) <= _WIDEST_TEXT:
        return column.values.astype(f"S{max(width, 1)}")
    references = np.zeros(len(column.values), "<u8")
    levels, rows = np.unique(column.codes, return_index=True)
    for level, row in zip(levels.tolist(), (rows + 1).tolist(), strict=True):
        if text := column.values[level]:
            long_texts[row, number] = text
            references[level] = row << 16 | number
    return references


def _display(column: StataColumn, cells: NDArray[Any]) -> str:
    return column.display or f"%-{max(cells.itemsize, 9) if cells.dtype.kind == 'S' else 40}s"


def _rows(columns: Sequence[StataColumn], cells: Sequence[NDArray[Any]], progress: Progress) -> Iterator[bytes]:
    layout = np.dtype([(column.name, each.dtype) for column, each in zip(columns, cells, strict=True)])
    size, step = len(columns[0].codes), max(_BATCH_BYTES // layout.itemsize, 1)
    for start in range(0, size, step):
        progress(start / size)
        rows = np.empty(min(step, size - start), layout)
        for column, each in zip(columns, cells, strict=True):
            rows[column.name] = each[column.codes[start : start + step]]
        yield rows.tobytes()


def _long_texts(texts: Mapping[tuple[int, int], bytes]) -> Iterator[bytes]:
    """Readers search them, and so need them in the order of the rows."""
    for (row, number), text in sorted(texts.items()):
        yield b"GSO" + struct.pack("<IQBI", number, row, 130, len(text) + 1) + text + b"\0"


def _characteristics(by_owner: Mapping[str, Mapping[str, str]]) -> Iterator[bytes]:
    for owner, characteristics in by_owner.items():
        for name, text in characteristics.items():
            content = _padded(owner, _NAME_BYTES) + _padded(name, _NAME_BYTES) + text.encode(errors="replace") + b"\0"
            yield _tagged("ch", struct.pack("<I", len(content)) + content)


def _value_labels(column: StataColumn) -> bytes:
    numbers = sorted(column.value_labels)
    texts = [column.value_labels[number].encode(errors="replace") + b"\0" for number in numbers]
    *starts, length = accumulate(map(len, texts), initial=0)
    table = struct.pack(f"<{2 + 2 * len(numbers)}i", len(numbers), length, *starts, *numbers) + b"".join(texts)
    return _tagged("lbl", struct.pack("<I", len(table)) + _padded(column.name, _NAME_BYTES + 3) + table)


def _tagged(tag: str, content: bytes) -> bytes:
    return f"<{tag}>".encode() + content + f"</{tag}>".encode()


def _padded(text: str, size: int) -> bytes:
    return text.encode(errors="replace").ljust(size, b"\0")
