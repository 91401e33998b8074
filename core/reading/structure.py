"""Where the table stands in a sheet: its header, its first row, and which way it runs."""

import re
from collections import Counter
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import filterfalse, islice, pairwise, zip_longest
from statistics import median_high, median_low

from core.formats import listed
from core.notation.numbers import is_number, open_class, readings
from core.notation.values import is_value
from core.notation.words import is_missing, is_total, words
from core.problems import InputError, question, quoted
from core.reading.asides import is_rule
from core.reading.sheet import HEAD_ROWS, Chunk, Row, Sheet, column_letters

_LOOK_ROWS = 60
_MOST_LISTED = 30
_UNIT = re.compile(r"[(\[].*[)\]]|'?000s?")


@dataclass(frozen=True)
class Grid:
    """A sheet with its table located."""

    sheet: Sheet
    headers: tuple[str, ...]  # one for each column, blank where there is none
    header_row: int | None
    first_row: int

    @property
    def under_header(self) -> Sequence[Row]:
        """Further lines of the header, such as units."""
        return () if self.header_row is None else self.sheet.head[self.header_row + 1 : self.first_row]

    def heading(self, column: int) -> str:
        """All the lines of a column's header."""
        return " ".join(
            [self.headers[column], *(row[column] for row in self.under_header if column < len(row))]
        ).strip()

    @cached_property
    def columns(self) -> list[list[str]]:
        """The first cells of each column, from the rows that look like data."""
        rows = [
            row
            for row in self.sheet.head[self.first_row :]
            if self.sheet.regular or (any(map(is_value, row)) and not any(map(is_total, row[:3])))
        ]
        return [[row[at].strip() if at < len(row) else "" for row in rows] for at in range(len(self.headers))]

    @cached_property
    def numeric(self) -> list[int]:
        """The columns that mostly hold numbers."""
        return [at for at in range(len(self.headers)) if self.mostly(at, is_number)]

    def mostly(self, column: int, test: Callable[[str], bool]) -> bool:
        """Whether at least half of the first cells that are not missing pass the test."""
        cells = list(islice(filterfalse(is_missing, self.columns[column]), _LOOK_ROWS))
        return bool(cells) and sum(map(test, cells)) * 2 >= len(cells)

    def name(self, column: int) -> str:
        """What to call a column: its header if that is unique, or else its letter."""
        header = self.headers[column]
        return header if header and self.headers.count(header) == 1 else column_letters(column)

    def choices(self, columns: Sequence[int]) -> str:
        names = [quoted(self.name(column)) for column in columns[:_MOST_LISTED]]
        return listed(names + [f"{len(columns) - _MOST_LISTED} more"] * (len(columns) > _MOST_LISTED), "or")

    def find(self, name: str, setting: str) -> int:
        """The column with this header, letter or number."""
        everything = range(len(self.headers))
        for matches in (
            [at for at in everything if self.headers[at] == name],
            [at for at in everything if words(self.headers[at]) == words(name) != ""],
            [at for at in everything if name.upper() in (column_letters(at), str(at + 1))],
        ):
            if len(matches) > 1:
                letters = listed([column_letters(at) for at in matches], "or")
                raise question(setting, f"Several columns are called {quoted(name)}. Choose by letter: {letters}.")
            if matches:
                return matches[0]
        raise question(setting, f"There is no column {quoted(name)}. Choose {self.choices(everything)}.")


def locate(sheet: Sheet, is_telling: Callable[[str], bool], direction: str = "", header_row: str = "") -> Grid:
    """`is_telling` says whether a cell names a wanted column. `header_row` counts from 1, with 0 for none."""
    if sheet.regular:
        return Grid(sheet, tuple(sheet.head[0]), 0, 1)
    if not any(map(_filled, sheet.head)):
        raise InputError("The table is empty. Choose a file or sheet that holds one.")
    if direction == "across" or (not direction and _runs_across(sheet.head, is_telling)):
        sheet = _transposed(sheet)
    rows = sheet.head
    numbered = [at for at, row in enumerate(rows[: 5 * _LOOK_ROWS]) if any(map(is_value, row))]
    if not numbered:
        raise InputError(
            "The table is empty: no row of it holds a number or a date. Check the file, sheet and separator."
        )
    least = min(2, median_low(_filled(rows[at]) for at in numbered))
    data = [at for at in numbered if _filled(rows[at]) >= least]
    if not header_row:
        header, first = _find_header(sheet, data, least, is_telling)
    elif int(header_row) > len(rows):
        raise question("header_row", f"There is no row {header_row}. Choose one from 1 to {len(rows)}, or 0 for none.")
    else:
        header, first = (int(header_row) - 1, int(header_row)) if int(header_row) else (None, data[0])
    return Grid(sheet, _headers(sheet, header, [rows[at] for at in data if at >= first]), header, first)


def _find_header(
    sheet: Sheet, data: list[int], least: int, is_telling: Callable[[str], bool]
) -> tuple[int | None, int]:
    rows = sheet.head
    widest = median_high(len(rows[at]) for at in data)
    worded = [
        at
        for at, row in enumerate(rows[: min(data[-1], _LOOK_ROWS)])
        if not all(map(is_missing, row))
        and not is_rule(row)
        and sum(map(is_value, row)) * 2 < _filled(row) - (at in data)
        # A header has several names, or stands clear of a first column of row names. A title does neither.
        and (_filled(row) >= least or (not row[0].strip() and at + 1 == data[0]))
        and (sheet.separator != " " or len(row) <= widest)
    ]
    scores = {at: sum(map(is_telling, rows[at])) for at in worded}
    # Lines such as "Year: 2024" may stand above a header, but a header does not stand below the table's own rows.
    patterns = {at: _pattern(rows[at]) for at in data[:_LOOK_ROWS]}
    usual = Counter(patterns.values()).most_common(1)[0][0]
    first_usual = next(at for at, pattern in patterns.items() if pattern == usual)
    sure = [at for at in worded if scores[at] >= least and not _rows_above(rows, data, at)]
    above = sure or [at for at in worded if at < first_usual and at not in data]
    if not above:
        return None, data[0]
    header = max(above, key=lambda at: (scores[at], _filled(rows[at]), -at if scores[at] else at))
    first = header + 1
    # In a single column, a second line of words could as well be a mistyped value.
    while least > 1 and first < len(rows) and _continues_header(rows[first], usual):
        first += 1
    return header, first


def _pattern(row: Row) -> frozenset[int]:
    """Where the row has values."""
    return frozenset(at for at, cell in enumerate(row) if is_value(cell))


def _continues_header(row: Row, valued: frozenset[int]) -> bool:
    """Whether the row holds units, column numbers or a translation, and not the first data mistyped or missing."""
    cells = [cell.strip() for cell in row]
    if any(is_value(cell) or re.match(r"\w{0,2}\d", cell) for cell in cells if not _UNIT.fullmatch(cell)):
        return False
    named = [cell for at, cell in enumerate(cells) if cell and at not in valued]
    over_numbers = [cell for at, cell in enumerate(cells) if at in valued and not is_missing(cell)]
    if not named:
        return bool(over_numbers) or "-" in cells
    return len(over_numbers) > 1 or all(_UNIT.fullmatch(cell) for cell in named)


def _rows_above(rows: Sequence[Row], data: list[int], header: int) -> bool:
    return any(
        all(is_number(cell) for cell in rows[at] if cell.strip()) and _filled(rows[at]) > 1
        for at in data
        if at < header
    )


def _headers(sheet: Sheet, header_row: int | None, data: list[Row]) -> tuple[str, ...]:
    width = median_low(map(len, data)) if data else 0
    if header_row is None:
        return ("",) * width
    headers = [" ".join(cell.split()).lstrip("\ufeff#").strip(" '") for cell in sheet.head[header_row]]
    if width == len(headers) + 1 and [row[0] for row in data[:3]] == ["1", "2", "3"] and sheet.separator != ",":
        headers.insert(0, "")  # R leaves its column of row numbers without a name
    # Extra cells between commas may be the halves of a number, so the scan questions them.
    return tuple(headers + [""] * (0 if sheet.separator == "," else width - len(headers)))


def _runs_across(rows: Sequence[Row], is_telling: Callable[[str], bool]) -> bool:
    """Whether the first row of numbers is a rising run of classes or years, with no header over it."""
    numbered = [at for at, row in enumerate(rows[:_LOOK_ROWS]) if sum(map(is_value, row)) >= 2]
    if len(numbered) < 2 or len(rows) >= HEAD_ROWS:
        return False
    first, second = ([cell for cell in rows[at] if cell.strip() and not is_total(cell)] for at in numbered[:2])
    labelled = not is_value(second[0])
    if labelled and is_telling(first[0]) and is_telling(second[0]) and first[0] != second[0]:
        return True
    above = [row for row in rows[: numbered[0]] if _filled(row)]
    if above and _filled(above[-1]) >= len(first) - 1 > 1:
        return False
    values = [open_class(cell) or min(readings(cell).values()) for cell in first if is_number(cell)]
    rising = len(values) >= 3 and all(before < after for before, after in pairwise(values))
    return rising and (labelled or len(numbered) < min(len(values), 5))


def _transposed(sheet: Sheet) -> Sheet:
    if len(sheet.head) >= HEAD_ROWS:
        raise question("direction", f"A table that runs across must have fewer than {HEAD_ROWS:,} rows. Choose down.")
    # Titles and footnotes become blank columns, so that the other rows keep their numbers.
    kept = [row if sum(map(is_value, row)) >= 2 else () for row in sheet.head]
    rows = list(zip_longest(*kept, fillvalue=""))
    return replace(sheet, head=rows, chunks=lambda _: iter([Chunk(rows, len(rows), 1)]), transposed=True)


def _filled(row: Row) -> int:
    return sum(map(bool, map(str.strip, row)))
