"""Separated text, from a file or the clipboard."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import chain, islice
from typing import BinaryIO, TextIO

from core.notation.values import is_value
from core.problems import InputError
from core.reading.aligned import splitter
from core.reading.grid import HEAD_ROWS, Block, Grid, Row, RowBlock, check_columns, filled
from core.reading.packed import PackedBlock
from core.reading.separators import detect_separator
from core.reading.settings import SEPARATORS

BLOCK_ROWS = 50_000

_MOST_BLOCK_CHARACTERS = 4_000_000
_MOST_HEAD_CELLS = 200_000
_END_CHARACTERS = 2000
_MOST_CELL_LINES = 200
_MOST_TITLE_ROWS = 20
_QUOTED_LINE = re.compile(r'"((?:[^"]|"")*)"\s*')
_AFTER_COMMA = re.compile(r"\d{2,3}(?!\d)")  # in 100,000 and in 1,00,000
_R_VECTOR = re.compile(r" *\[\d+\] ")  # as R prints one, with the place of each line's first value


def text_grid(opener: Callable[[], BinaryIO], encoding: str, separator: str = "") -> Grid:
    """`separator` is one of SEPARATORS' names, or blank to have it worked out."""
    with io.TextIOWrapper(opener(), encoding, errors="replace") as text:
        lines = _first_lines(text)
    if not separator and lines and all(_R_VECTOR.match(line) for line in lines if line.strip()):
        with io.TextIOWrapper(opener(), encoding, errors="replace") as text:
            return Grid(head=[[value.strip('"')] for line in text for value in line.split()[1:]], separator=" ")
    if separator != "none" and _are_quoted_whole(lines):
        with io.TextIOWrapper(opener(), encoding, errors="replace") as text:
            inner = "".join(_without_quotes(line) for line in text).encode(errors="replace")
        return text_grid(lambda: io.BytesIO(inner), "utf-8", separator)
    mark = SEPARATORS[separator] if separator else detect_separator(lines)
    width = 1 if mark == " " else _usual(line.count(mark) + 1 for line in lines if line.strip())
    check_columns(width)
    split, aligned = splitter(lines if mark == " " else ())

    def rows(lines: Sequence[str], more: Iterable[str], done: int) -> list[Row]:
        return list(map(split, lines)) if mark == " " else _rows(lines, more, mark, width, done)

    def read_head(text: TextIO) -> list[Row]:
        return rows(list(islice(text, min(len(lines), _MOST_HEAD_CELLS // width + 30))), text, 0)

    with io.TextIOWrapper(opener(), encoding, errors="replace") as text:
        head = read_head(text)
        whole = not text.read(1)

    def rest() -> Iterator[Block]:
        stream = opener()
        size = stream.seek(0, io.SEEK_END) or 1
        stream.seek(0)
        with io.TextIOWrapper(stream, encoding, errors="replace") as text:
            done, usual = len(read_head(text)), _usual(len(row) for row in head if row)
            for part, inner in _parts(text, sum(map(len, lines)) * BLOCK_ROWS // len(lines)):
                share = stream.tell() / size
                packed = PackedBlock.of(part, mark, usual, share) if inner and mark != " " else None
                block = packed or RowBlock(rows(list(io.StringIO(part)), text, done), share)
                done += len(block)
                yield block

    head = _with_whole_headers(head) if mark == "," else head
    return Grid(head=head, rest=None if whole else rest, separator=mark, aligned=aligned)


def _are_quoted_whole(lines: Sequence[str]) -> bool:
    """As a spreadsheet saves a table that it has opened as one column.

    A line of several names shows that it is a table, and not one column of numbers such as "1,5".
    """
    rows = [found[1] for line in lines if (found := _QUOTED_LINE.fullmatch(line))]
    if len(rows) < 2 or 2 * len(rows) <= sum(bool(line.strip()) for line in lines):
        return False
    for mark in ",;\t":
        width = _usual(row.count(mark) + 1 for row in rows)
        full = [row for row in rows if row.count(mark) + 1 == width]
        names, values = full[0].split(mark), full[-1].split(mark)
        is_one_name = f"{mark} " in full[0] and f"{mark} " not in full[-1]  # as "Interval, months" is
        has_numbers = any(map(is_value, values)) and 2 * len(full) > len(rows)
        if width > 1 and has_numbers and not is_one_name and names[-1] and not any(map(is_value, names)):
            return True
    return False


def _without_quotes(line: str) -> str:
    return found[1].replace('""', '"') + "\n" if (found := _QUOTED_LINE.fullmatch(line)) else line


def _with_whole_headers(rows: list[Row]) -> list[Row]:
    """A header such as “per 100,000” that lacks quotation marks is split in two, and is then wider than the rows."""
    joined = [_with_numbers_joined(row) for row in rows[:_MOST_TITLE_ROWS]]
    first = next((at for at, row in enumerate(joined) if any(map(is_value, (*rows[at][:1], *row)))), 0)
    if all(len(new) == len(old) for old, new in zip(rows[:first], joined, strict=False)):
        return rows
    width = max((_width(row) for row in rows[first:] if any(map(is_value, row))), default=0)
    mended = [
        new if _width(old) > _width(new) == width else old for old, new in zip(rows[:first], joined, strict=False)
    ]
    return mended + rows[first:]


def _width(row: Row) -> int:
    return max(filled(row), default=-1) + 1


def _with_numbers_joined(row: Row) -> list[str]:
    cells: list[str] = []
    for text in row:
        if cells and cells[-1][-1:].isdecimal() and _AFTER_COMMA.match(text):
            cells[-1] += f",{text}"
        else:
            cells.append(text)
    return cells


def _first_lines(text: TextIO) -> list[str]:
    start = text.read(_MOST_BLOCK_CHARACTERS)
    lines = list(islice(io.StringIO(start), HEAD_ROWS))
    if len(start) == _MOST_BLOCK_CHARACTERS and not lines[-1].endswith("\n"):
        lines.pop()
        if not any(map(str.strip, lines)):
            raise InputError("The first row is millions of characters long, so this is not a table. Save it as CSV.")
    return lines


def _parts(text: TextIO, characters: int) -> Iterator[tuple[str, bool]]:
    """Whole lines, flagged if they are clear of the end, where totals and footnotes stand."""
    size = min(characters + _END_CHARACTERS, _MOST_BLOCK_CHARACTERS)
    while part := text.read(size):
        if len(part) == size:
            part += text.readline(_MOST_BLOCK_CHARACTERS)
            yield part + _rest_of_cell(text, part.count('"') if '"' in part else 0), True
            continue
        cut = part.rfind("\n", 0, max(len(part) - _END_CHARACTERS, 0)) + 1
        if part.count('"', 0, cut) % 2:  # the cut might fall inside a cell
            cut = 0
        yield part[:cut], True
        yield part[cut:], False


def _rest_of_cell(text: TextIO, quotes: int) -> str:
    """The lines that close a quotation mark, if one is open."""
    lines: list[str] = []
    while quotes % 2 and len(lines) < _MOST_CELL_LINES:
        lines.append(text.readline(_MOST_BLOCK_CHARACTERS))
        quotes += lines[-1].count('"')
    return "".join(lines)


def _rows(lines: Sequence[str], more: Iterable[str], mark: str, width: int, done: int) -> list[Row]:
    """The rows that start in these lines. The last may run on into `more`. `done` rows came before."""
    reader = csv.reader(chain(lines, more), delimiter=mark, skipinitialspace=True)
    rows: list[Row] = []
    try:
        while (before := reader.line_num) < len(lines):
            row = next(reader)
            if reader.line_num > before + 1 and _has_swallowed_rows(row, mark, width):
                raise csv.Error
            rows.append(row)
    except csv.Error:
        raise InputError(
            f"Row {done + len(rows) + 1} has a cell that does not end. Look for a quotation mark that is not closed."
        ) from None
    return rows


def _has_swallowed_rows(row: Row, mark: str, width: int) -> bool:
    """Whether a cell of several lines is no remark or wrapped header, but the rows after a stray quotation mark."""
    inner = (line.split(mark) for cell in row for line in cell.split("\n")[1:])
    return any(len(cells) >= width and any(map(is_value, cells)) for cells in inner)


def _usual(widths: Iterable[int]) -> int:
    return next((width for width, _ in Counter(widths).most_common(1)), 1)
