"""Separated text, from a file or the clipboard."""

import csv
import io
import re
from collections import Counter
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from itertools import chain, islice, zip_longest
from typing import BinaryIO, TextIO

from core.columns import Column
from core.notation.values import is_value
from core.problems import InputError
from core.reading.separator import SEPARATORS, detect_separator, split_on_spaces
from core.reading.sheet import HEAD_ROWS, MOST_COLUMNS, Chunk, Row, Sheet
from core.reading.tally import Cells, PlainBlock

BLOCK_ROWS = 50_000

_MOST_BLOCK_CHARACTERS = 4_000_000
_END_CHARACTERS = 2000
_MOST_RUNS = 1000  # in a block; shorter runs are as quick to read row by row


def text_sheet(opener: Callable[[], BinaryIO], encoding: str, separator: str = "", lone: Column | None = None) -> Sheet:
    """`lone` is the column that the values belong to if each line holds just one."""
    with io.TextIOWrapper(opener(), encoding, errors="replace") as text:
        lines = _first_lines(text)
    mark = SEPARATORS[separator] if separator else detect_separator(lines, lone)
    width = _usual(line.count(mark) + 1 for line in lines if line.strip())
    if width > MOST_COLUMNS:
        raise InputError(
            f"The table has {width:,} columns, more than the limit of {MOST_COLUMNS:,}. "
            "Save a copy with only the columns that you need."
        )
    head = _rows(lines, (), mark, width, 0)
    width = _usual(len(row) for row in head if row)

    def chunks(_: Sequence[int]) -> Iterator[Chunk]:
        stream = opener()
        size = stream.seek(0, io.SEEK_END) or 1
        stream.seek(0)
        done = 0
        with io.TextIOWrapper(stream, encoding, errors="replace") as text:
            for block, inner in _blocks(text, lines):
                share = stream.tell() / size
                found = _plain_chunks(block, mark, width, share) if inner and mark != " " else None
                if found is None:
                    rows = _rows(list(io.StringIO(block)), text, mark, width, done)
                    found = [Chunk(rows, len(rows), share)]
                done += sum(chunk.size for chunk in found)
                yield from found

    return Sheet(head=head, chunks=chunks, separator=mark)


def _first_lines(text: TextIO) -> list[str]:
    start = text.read(_MOST_BLOCK_CHARACTERS)
    lines = list(islice(io.StringIO(start), HEAD_ROWS))
    if len(start) == _MOST_BLOCK_CHARACTERS and not lines[-1].endswith("\n"):
        lines.pop()
        if not any(map(str.strip, lines)):
            raise InputError("The first row is millions of characters long, so this is not a table. Save it as CSV.")
    return lines


def _blocks(text: TextIO, first_lines: Sequence[str]) -> Iterator[tuple[str, bool]]:
    """Whole lines, flagged if they are clear of the two ends, where titles, totals and footnotes stand."""
    first = sum(map(len, first_lines))
    yield text.read(first), False
    size = min(first * BLOCK_ROWS // HEAD_ROWS + _END_CHARACTERS, _MOST_BLOCK_CHARACTERS)
    while block := text.read(size):
        if len(block) == size:
            yield block + text.readline(_MOST_BLOCK_CHARACTERS), True
            continue
        cut = block.rfind("\n", 0, max(len(block) - _END_CHARACTERS, 0)) + 1
        if block.count('"', 0, cut) % 2:  # the cut might fall inside a cell
            cut = 0
        yield block[:cut], True
        yield block[cut:], False


def _plain_chunks(block: str, mark: str, width: int, share: float) -> list[Chunk] | None:
    """The block as runs of plain rows and the blank rows between them. None if it holds anything else."""

    def plain_chunk(run: str) -> Chunk | None:
        plain = PlainBlock.of(run, mark, width)
        return Chunk(_lazy_rows(run, mark), len(plain), share, partial(_columns, plain)) if plain else None

    if whole := plain_chunk(block):
        return [whole]
    runs = re.split(rf"(\n(?:{re.escape(mark)}*\n)+)", "\n" + block, maxsplit=_MOST_RUNS)
    chunks = []
    for run, blanks in zip_longest(runs[::2], runs[1::2], fillvalue=""):
        # The line end before the blanks is the run's own.
        if filled := (run + blanks[:1]).removeprefix("\n"):
            if (chunk := plain_chunk(filled)) is None:
                return None
            chunks.append(chunk)
        chunks.append(Chunk(_lazy_rows(blanks[1:], mark), blanks[1:].count("\n"), share))
    return chunks


def _columns(block: PlainBlock, picks: Sequence[int]) -> list[Cells] | None:
    if max(picks) >= block.width or block.mentions("total"):
        return None
    columns = [column for at in picks if (column := block.column(at)) is not None]
    return columns if len(columns) == len(picks) else None


def _lazy_rows(block: str, mark: str) -> Iterator[Row]:
    yield from csv.reader(io.StringIO(block), delimiter=mark, skipinitialspace=True)


def _rows(lines: Sequence[str], more: Iterable[str], mark: str, width: int, done: int) -> list[Row]:
    """The rows that start in these lines. The last may run on into `more`. `done` rows came before."""
    if mark == " ":
        return list(map(split_on_spaces, lines))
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
