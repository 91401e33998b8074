"""A Result as text for a terminal."""

import math
import textwrap
import unicodedata
from collections.abc import Iterator, Sequence

from core.export.layout import (
    bracketed_columns,
    digits_and_tail,
    in_lines,
    is_grid_of_numbers,
    lines,
    spans,
    split,
    widened,
)
from core.result import Result, ResultTable, display

_WIDTH = 110
_GAP = "  "
_INDENT = "  "
_LONGEST_LABEL = 18  # characters, past which a column's label takes more lines


def result_text(result: Result) -> str:
    notes = [_wrapped(f"{note.level.capitalize()}: {note.text}") for note in result.notes]
    tables = [_table_text(table) for table in result.tables if table.in_report]
    source = [_wrapped(f"Data: {result.source}")] if result.source else []
    return "\n\n".join([_wrapped(result.finding), *source, *notes, *tables])


def _table_text(table: ResultTable) -> str:
    parts = [table]
    if is_grid_of_numbers(table.shown_headings):
        widths = _widths(table, _cells(table))
        parts = split(table, [width + len(_GAP) for width in widths], max(_WIDTH, 2 * widths[0]) + len(_GAP))
    grids = "\n\nContinued.\n".join("\n".join(_grid(part)) for part in parts)
    return "\n".join([_wrapped(f"{table.title}. {table.caption}"), grids, *map(_wrapped, table.footnotes)])


def _grid(table: ResultTable) -> Iterator[str]:
    headings, cells = table.shown_headings, _cells(table)
    widths = _widths(table, cells)

    def joined(texts: Sequence[str]) -> str:
        return _GAP.join(
            _room(text, width) + text if heading.format else text + _room(text, width)
            for text, width, heading in zip(texts, widths, headings, strict=True)
        ).rstrip()

    rule = "-" * min(sum(widths) + len(_GAP) * (len(widths) - 1), 2 * _WIDTH)
    yield from _spanning(table, widths)
    yield from map(joined, _stacked([_label(heading.label) for heading in headings]))
    yield rule
    for line, texts in zip(lines(table), cells, strict=True):
        if line.is_ruled:
            yield rule
        yield _INDENT * line.indent + line.label if line.is_heading else joined(texts)


def _spanning(table: ResultTable, widths: Sequence[int]) -> Iterator[str]:
    """The headings over columns, each with a rule as wide as its columns."""
    if not (over := spans(table.shown_headings)):
        return
    rooms = [sum(widths[at] + len(_GAP) for at in span.columns) - len(_GAP) for span in over]
    blocks = [
        [*textwrap.wrap(span.text, room), "-" * room] if span.text else []
        for span, room in zip(over, rooms, strict=True)
    ]
    for texts in _stacked(blocks):
        centred = (text.center(room + len(text) - _length(text)) for text, room in zip(texts, rooms, strict=True))
        yield _GAP.join(centred).rstrip()


def _cells(table: ResultTable) -> list[list[str]]:
    """The text of each line. A heading has none here, since it may run past the first column."""
    body = lines(table)
    bracketed = bracketed_columns(body)
    found = []
    for line in body:
        texts = [
            display(cell) + (" " if at in bracketed and not digits_and_tail(cell)[1] else "")
            for at, cell in enumerate(line.cells)
        ]
        found.append(["" if line.is_heading else _INDENT * line.indent + texts[0], *texts[1:]])
    return found


def _widths(table: ResultTable, cells: Sequence[Sequence[str]]) -> list[int]:
    headings = table.shown_headings
    widths = [
        max(map(_length, [*_label(heading.label), *(texts[at] for texts in cells)]))
        for at, heading in enumerate(headings)
    ]
    return [math.ceil(width) for width in widened(widths, headings, lambda text: max(map(_length, _label(text))))]


def _label(text: str) -> list[str]:
    return in_lines(text, math.ceil(len(text) / _LONGEST_LABEL) or 1)


def _stacked(blocks: Sequence[Sequence[str]]) -> Iterator[Sequence[str]]:
    """Blocks of lines side by side, level at the bottom."""
    depth = max(map(len, blocks))
    return zip(*([*[""] * (depth - len(block)), *block] for block in blocks), strict=True)


def _room(text: str, width: int) -> str:
    return " " * (width - _length(text))


def _length(text: str) -> int:
    """In a terminal's cells: an accent takes none, and a Chinese character takes two."""
    spacing = (character for character in text if unicodedata.category(character) not in ("Mn", "Me", "Cf"))
    return sum(2 if unicodedata.east_asian_width(character) in "WF" else 1 for character in spacing)


def _wrapped(text: str) -> str:
    return textwrap.fill(text, _WIDTH)
