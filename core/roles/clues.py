"""What the first cells of a column say about what it holds."""

import re
from itertools import accumulate, pairwise

from core.dataformat import Field
from core.notation.numbers import is_number, open_class, readings
from core.notation.values import is_value
from core.notation.words import words
from core.reading.structure import Grid
from core.roles.headers import is_share, scale

_ID_WORDS = frozenset({"id", "code", "serial", "sl", "sn", "sr", "hhid", "caseid", "sno", "क्रम"})
_ROW_NUMBER_HEADERS = frozenset({"", "no", "s no", "row"})
_HOUSEHOLD_HEADERS = re.compile(r"(?:hh|household)(?: no| num| number)?")


def suits(grid: Grid, at: int, field: Field) -> bool:
    """Whether most of the first cells would do for this field."""
    if (allowed := field.column.range) is None:
        return field.known_by is None or grid.mostly(at, field.known_by)
    if allowed.whole and is_share(grid.heading(at)):
        return False
    factors = (scale(grid.heading(at), field.column), 0.01) if allowed.share else (1,)

    def fits(cell: str) -> bool:
        if found := readings(cell):
            return any(value * factor in allowed for value in found.values() for factor in factors)
        return open_class(cell) is not None or (field.stands_for is not None and field.stands_for(cell) is not None)

    return grid.mostly(at, fits)


def has_figures(grid: Grid, at: int) -> bool:
    return grid.mostly(at, lambda cell: is_value(cell) or cell[0].isdecimal())


def is_id(grid: Grid, at: int, *, by_header: bool = False) -> bool:
    """Whether the column numbers the rows. `by_header` wants the header to agree, since classes count up too."""
    said = words(grid.headers[at])
    if _ID_WORDS & set(said.split()) or said in ("woman", "mother", "respondent"):
        return True
    if _HOUSEHOLD_HEADERS.fullmatch(said):
        return is_rising(grid, at)
    if by_header:
        return grid.header_row is not None and said in _ROW_NUMBER_HEADERS and steps(grid, at) == {1}
    rows = len(grid.columns[at])
    return (rows > 2 and steps(grid, at) == {1}) or (rows > 12 and is_rising(grid, at))


def is_rising(grid: Grid, at: int) -> bool:
    return min(steps(grid, at), default=0) > 0


def first_numbers(grid: Grid, at: int) -> list[float]:
    return [open_class(cell) or min(readings(cell).values()) for cell in grid.columns[at][:100] if is_number(cell)]


def steps(grid: Grid, at: int) -> set[float]:
    return {after - before for before, after in pairwise(first_numbers(grid, at))}


def repeated_rows(grid: Grid, columns: list[int]) -> int:
    """How many rows are the same in these columns as a row above them."""
    keys = list(zip(*(accumulate(grid.columns[at], _merged) for at in columns), strict=True))
    return len(keys) - len(set(keys))


def _merged(above: str, cell: str) -> str:
    """A blank may be a merged cell, which stands for the one above it."""
    return cell or above
