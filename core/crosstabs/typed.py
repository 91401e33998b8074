"""A table of counts from paper, as an outcome and a block of rows."""

from typing import NamedTuple

import numpy as np

from core.columns import Column, Data
from core.crosstabs.data import CATEGORY, COUNT, ROW
from core.crosstabs.options import AUTOMATIC, MEAN, MEDIAN, PERCENT, STATISTIC
from core.crosstabs.outcomes import MOST_CATEGORIES, Outcome, Split
from core.notation.words import is_total
from core.presenting.blocks import Block, Level
from core.problems import InputError, quoted
from core.roles.background import MOST_LEVELS
from core.roles.groups import spelling_key
from core.stats.design import Indices
from core.stats.estimates import Array


class TypedCounts(NamedTuple):
    """Each line of the typed table stands for as many records as its count."""

    outcome: Outcome
    blocks: list[Block]
    counts: Array


def read_counts(data: Data, statistic: str) -> TypedCounts:
    """Raises InputError for a line that would be counted wrongly."""
    if statistic in (MEAN, MEDIAN):
        raise STATISTIC.error(f"A table of counts has no {statistic}. Choose a percent, or import the survey itself.")
    counts = data.numbers(COUNT.name)
    if not counts.sum():
        raise InputError("Every count is 0. Enter how many gave each answer.")
    categories, columns = _names(data, CATEGORY, MOST_CATEGORIES)
    blocks, rows = [], np.zeros_like(columns)
    if any(data.values[ROW.name]):
        levels, rows = _names(data, ROW, MOST_LEVELS)
        blocks.append(Block(ROW.name, data.layout.column(ROW.name).label, tuple(map(Level, levels)), rows))
    _refuse_repeats(data, rows * len(categories) + columns)
    title, statistic = data.layout.column(CATEGORY.name).label, PERCENT if statistic == AUTOMATIC else statistic
    split = Split(columns, len(categories), range(len(categories)))
    return TypedCounts(Outcome(CATEGORY.name, title, statistic, categories, splits=(split,)), blocks, counts)


def _names(data: Data, column: Column, most: int) -> tuple[tuple[str, ...], Indices]:
    """In the order in which they were typed. Names that are spelt alike are one."""
    places: dict[str, int] = {}
    names: list[str] = []
    codes = []
    for line, name in enumerate(data.values[column.name]):
        if name is None:
            raise data.error(line, column.name, "The cell is empty. Enter the row's name on each of its lines.")
        if is_total(name) or name.casefold() == "all":
            raise data.error(line, column.name, f"{quoted(name)} is added up for you. Remove this line.")
        if (key := spelling_key(name)) not in places:
            if len(names) == most:
                raise data.error(line, column.name, f"A table can show {most} different names here. Group them.")
            places[key] = len(names)
            names.append(name)
        codes.append(places[key])
    return tuple(names), np.array(codes, np.intp)


def _refuse_repeats(data: Data, cells: Indices) -> None:
    first_lines: dict[int, int] = {}
    for line, cell in enumerate(cells.tolist()):
        if (first := first_lines.setdefault(cell, line)) != line:
            reason = f"Row {data.row_number(first)} already has this count. Add them together, or change one."
            raise data.error(line, CATEGORY.name, reason)
