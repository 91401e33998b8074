"""The rows of a survey report's table: a block for each background variable, under its heading."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import NamedTuple

from core.figure import Axis
from core.notation.formats import COUNT
from core.result import Note, RowHeading
from core.survey.variable import Codes, Variable

ALL = "all"  # in the JSON, the `by` and the `level` of the last row
MOST_LINES = 60  # in one figure, with the headings and the total


class Level(NamedTuple):
    name: str
    within: str = ""  # in a nested block, the level of the outer variable

    @property
    def keys(self) -> tuple[str, str]:
        """As the JSON has it: the level and the sublevel."""
        return (self.within, self.name) if self.within else (self.name, "")

    def __str__(self) -> str:
        return f"{self.within}, {self.name}" if self.within else self.name


@dataclass(frozen=True, eq=False)
class Block:
    name: str  # as the setting has it, such as "division*rural"
    title: str
    levels: tuple[Level, ...]
    codes: Codes  # each record's place in `levels`. BLANK if it is not kept, or has no value
    variables: tuple[Variable, ...] = ()  # the outer one first
    missing: int = 0  # how many kept records have no value
    notes: tuple[Note, ...] = ()


class Stub(NamedTuple):
    """A table's first column, with a label for each level of each block."""

    labels: tuple[str, ...]
    headings: tuple[RowHeading, ...]


def stub(blocks: Sequence[Block]) -> Stub:
    labels: list[str] = []
    headings = []
    for block in blocks:
        headings.append(RowHeading(len(labels), block.title))
        within = ""
        for level in block.levels:
            if level.within != within:
                within = level.within
                headings.append(RowHeading(len(labels), within, depth=1))
            labels.append(level.name)
    return Stub(tuple(labels), tuple(headings))


def row_axis(blocks: Sequence[Block], total: str) -> tuple[Axis, list[int]]:
    """For a figure with the table's rows down its side. Also the place of each level, and last that of the total."""
    labels, headings = stub(blocks)
    lines: list[tuple[str, int | None]] = []  # a heading has a depth
    for row, label in enumerate((*labels, total)):
        lines += [(heading.text, heading.depth) for heading in headings if heading.row == row]
        lines.append((label, None))
    lines.reverse()  # an axis counts from the bottom
    axis = Axis(
        "",
        names=tuple(text for text, _ in lines),
        headings=tuple(place for place, (_, depth) in enumerate(lines) if depth is not None),
        subheadings=tuple(place for place, (_, depth) in enumerate(lines) if depth),
        totals=(0,),
    )
    return axis, [place for place, (_, depth) in enumerate(lines) if depth is None][::-1]


def in_figures(blocks: Sequence[Block]) -> Iterator[tuple[list[Block], slice]]:
    """The blocks of each figure, and which of the table's rows those are. Only a block too long for one is cut."""
    shown: list[Block] = []
    start = end = 0
    for piece in (piece for block in blocks for piece in _pieces(block)):
        if _lines([*shown, piece]) > MOST_LINES:
            yield shown, slice(start, end)
            shown, start = [], end
        shown.append(piece)
        end += len(piece.levels)
    if shown:
        yield shown, slice(start, end)


def _pieces(block: Block) -> list[Block]:
    """The fewest of about equal length that each fit in a figure. Their `codes` are still those of the whole."""
    size, count = len(block.levels), 1
    while True:
        ends = [size * at // count for at in range(count + 1)]
        pieces = [replace(block, levels=block.levels[start:end]) for start, end in pairwise(ends)]
        if all(_lines([piece]) <= MOST_LINES for piece in pieces):
            return pieces
        count += 1


def _lines(blocks: Sequence[Block]) -> int:
    labels, headings = stub(blocks)
    return len(labels) + len(headings) + 1


def missing_footnotes(blocks: Sequence[Block], records: str) -> Iterator[str]:
    """`records` is a plural, such as "women"."""
    for block in blocks:
        if block.missing:
            yield (
                f"{records.capitalize()} with no value for “{block.title}” are left out of that block only: "
                f"{COUNT(block.missing)}."
            )
