"""A grid of text from any source, read a chunk at a time so that its size does not matter."""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field

from core.notation.numbers import readings, written
from core.problems import quoted
from core.reading.tally import Cells

MOST_FILE_BYTES = 4 * 10**9
MOST_UNPACKED_BYTES = 10**9
MOST_SHEET_CELLS = 40_000_000
MOST_COLUMNS = 40_000
MOST_TABLE_ROWS = 100_000

HEAD_ROWS = 1000
CHUNK_ROWS = 2000

Row = Sequence[str]


@dataclass(frozen=True)
class Chunk:
    """A run of a sheet's rows."""

    rows: Iterable[Row]
    size: int
    share: float  # of the source, up to this run's end
    # A quicker way to the same cells, if the rows can only be data. It takes columns' places, and may still decline.
    columns: Callable[[Sequence[int]], list[Cells] | None] | None = None


Chunks = Callable[[Sequence[int]], Iterator[Chunk]]
"""Takes the columns that are wanted, and gives all the rows from the first on."""


@dataclass(frozen=True, kw_only=True)
class Sheet:
    head: Sequence[Row]  # the first rows, from which the structure is worked out
    chunks: Chunks
    name: str = ""
    names: tuple[str, ...] = ()  # of all the workbook's sheets
    rivals: tuple[str, ...] = ()  # other sheets that hold numbers, when none was asked for
    separator: str = ""  # of a text file
    guessed_encoding: str = ""
    # A statistical file: its first row is the header, it has no titles or totals, and `chunks` gives only the
    # wanted columns.
    regular: bool = False
    value_labels: Mapping[int, Mapping[str, str]] = field(default_factory=dict)
    column_labels: Sequence[str] = ()
    transposed: bool = False

    def place(self, row: int, column: int, header: str) -> str:
        """A cell as a spreadsheet would name it. `row` counts from 1 and `column` from 0."""
        if self.transposed:
            return f"Row {column + 1}, column {column_letters(row - 1)}"
        return f"Row {row}, column {quoted(header) if header else column_letters(column)}"


def column_letters(index: int) -> str:
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)


def cell_text(value: object) -> str:
    """A typed cell as text that can be read in only one way."""
    if isinstance(value, str):
        return value
    if isinstance(value, float) and value == value:
        text = written(value)
        return text + "0" if text[-4:-3] == "." and len(readings(text)) == 2 else text
    return "" if value is None or value != value else str(value)
