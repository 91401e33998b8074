"""Tables that run across, turned so that they run down."""

import re
from collections.abc import Iterable, Sequence
from itertools import islice, pairwise, zip_longest

from core.notation.values import is_value
from core.notation.words import is_total, words
from core.problems import question
from core.reading.grid import MOST_COLUMNS, Grid, Row, cell, check_cells, filled
from core.reading.shapes import is_figure, is_period, is_void, is_year

_LOOK_ROWS = 60
_FEW_ROWS = 6
_SERIES = re.compile(r"\b(?:series|indicators?|indicateur|indicador|serie)\b")
_PLACE = re.compile(r"\b(?:country|location|region|economy|pays|pais)\b")
_CODE = re.compile(r"\b(?:code|id|iso\d?|index|notes?)\b")


def runs_across(grid: Grid) -> bool:
    """Whether a row of classes or years stands where a header would."""
    rows = grid.head[:_LOOK_ROWS]
    if _years_row(rows) is not None:
        return True
    numbered = [at for at, row in enumerate(rows) if sum(map(is_value, row)) >= 2]
    if len(numbered) < 2 or grid.rest:
        return False
    lines = [
        [text for text in filled(rows[at]).values() if not is_total(text) or text == rows[at][0]] for at in numbered
    ]
    above = [cells for row in rows[: numbered[0]] if len(cells := filled(row)) > 1]
    if len(set().union(*above)) >= max(min(len(lines[0]) - 1, _FEW_ROWS), 2):
        return False
    keys = _leading_numbers(lines[0])
    steps = {after - before for before, after in pairwise(keys)}
    if any(is_figure(line[0]) or is_void(line[0]) for line in lines[1:]):
        return len(keys) >= 3 and min(steps) > 0 and len(lines) < min(len(keys), 5) and is_value(lines[0][0])
    if len({line[0] for line in lines}) < len(lines) or not steps:
        return False
    values, few = list(filter(is_value, lines[0])), len(lines) <= _FEW_ROWS
    if (steps == {1} or all(map(is_year, values))) and len(keys) >= 3:
        return True
    if steps == {1} or all(map(is_period, values)):
        return few
    only_numbers = all(is_figure(text) or is_void(text) or is_total(text) for line in lines for text in line[1:])
    return few and only_numbers and len(keys) >= 3 and (min(steps) > 0 or len(keys) > len(lines))


def turned(grid: Grid) -> Grid:
    """Each row is one of the file's columns, and keeps its number."""
    rows = list(islice(grid.rows(), MOST_COLUMNS + 1))
    if len(rows) > MOST_COLUMNS:
        text = f"A table that runs across may have {MOST_COLUMNS:,} rows. Save only those you need, or choose down."
        raise question("direction", text)
    period = 0
    if (years := _years_row(rows[:_LOOK_ROWS])) is not None:
        kept, period = _series(rows[years], rows[years + 1 :])
    else:
        least = min(2, max(sum(map(is_figure, row)) for row in rows))
        kept = [row for row in rows if sum(map(is_figure, row)) >= least or _is_mistyped(row)]
    head = list(zip_longest(*kept, fillvalue=""))
    return Grid(
        head=head, separator=grid.separator, aligned=True, guessed_encoding=grid.guessed_encoding, period=period
    )


def title_above(grid: Grid) -> str:
    """The text above a table that runs across."""
    first = next((at for at, row in enumerate(grid.head) if sum(is_value(x) or is_year(x) for x in row) >= 2), 0)
    return "\n".join(" ".join(cells.values()) for row in grid.head[:first] if (cells := filled(row)))


def _is_mistyped(row: Row) -> bool:
    return len(filled(row)) > 2 and any(map(is_figure, row[1:]))


def _leading_numbers(line: Row) -> list[float]:
    """What each value starts with, as the class 12-23 starts with 12."""
    found = (re.search(r"\d+(?:[.,]\d+)?", text) for text in line if is_value(text))
    return [float(each[0].replace(",", ".")) for each in found if each]


def _years_row(rows: Sequence[Row]) -> int | None:
    """The header of a download such as the World Bank's, which has a row for each series and a column for each year."""
    for at, row in enumerate(rows):
        years = [place for place, text in enumerate(row) if is_year(text.strip())]
        names = words(" ".join(row[: years[0]])) if len(years) > 1 else ""
        if (_SERIES.search(names) or _PLACE.search(names)) and not any(map(is_value, row[: years[0]])):
            return at
        if sum(map(is_value, row)) > 1:
            break
    return None


def _series(header: Row, rows: Sequence[Row]) -> tuple[list[Row], int]:
    """A row of years and one for each series that has a value, each led by its name, and the length of one place.

    Several places follow one another, with a row that names them, so that a condition can keep one.
    """
    years = [at for at, text in enumerate(header) if is_year(text.strip())]
    rows = [row for row in rows if any(is_value(cell(row, at)) for at in years)]
    years = [at for at in years if not all(is_void(cell(row, at)) for row in rows)] or years
    naming = [at for at, text in enumerate(header[: years[0]]) if not (is_year(text) or _CODE.search(words(text)))]
    series = [at for at in naming if _SERIES.search(words(header[at]))]
    varying = [at for at in naming if at not in series and len({cell(row, at) for row in rows}) > 1]
    if not series:
        series, varying = varying or naming[:1], []
    places = list(dict.fromkeys(tuple(cell(row, at) for at in varying) for row in rows)) or [()]
    named: dict[str, dict[tuple[str, ...], Row]] = {}
    for row in rows:
        name, place = ", ".join(filter(None, (cell(row, at) for at in series))), tuple(cell(row, at) for at in varying)
        while place in named.setdefault(name, {}):  # two series may share a name
            name += " "
        named[name][place] = row
    period = years[-1] + 1
    check_cells(len(places) * period, len(named))

    def line(name: str, parts: Iterable[Row]) -> Row:
        return [name, *[cell(part, at) if at in years else "" for part in parts for at in range(period)][1:]]

    return [
        line("Year", [[text.partition(" [")[0] for text in header]] * len(places)),
        *(line(header[at], ([place[order]] * period for place in places)) for order, at in enumerate(varying)),
        *(line(name, (parts.get(place, ()) for place in places)) for name, parts in named.items()),
    ], period
