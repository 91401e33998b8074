"""Totals, which must not be counted as data, and which show whether a row has been lost."""

import math
import re
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from core.notation.formats import COUNT
from core.notation.numbers import open_class, readings
from core.notation.words import is_missing, is_total, words
from core.problems import quoted
from core.roles.cells import RoleColumn
from core.roles.frequencies import filled_down
from core.survey.variable import BLANK, Mask, Variable, combined

Array = NDArray[np.float64]

_ROUNDED_FROM = 300  # weighted counts are rounded, and a part of this size is not within 1 of the rest by chance
_WHOLE = re.compile(r"all(?: \w+)?|both(?: \w+)?|overall|combined|n|σ|∑")


def sum_rows(cells: RoleColumn) -> Mask:
    """A list's rows that only add up or count the others, and have no name of their own."""
    variable, survey, rows = cells.variable, cells.survey, np.zeros(len(cells.variable), bool)
    if len(variable) < 5:
        return rows
    values, last = np.nan_to_num(_plain_numbers(variable)), len(variable) - 1
    unnamed = (each.codes == BLANK for each in survey.variables if BLANK in each.codes[[0, last]])
    rows = next((blanks for blanks in unnamed if _are_sums(values, np.flatnonzero(blanks))), rows)
    if not rows.any():
        if not _are_sums(values, np.array([last])):
            return rows
        rows[last] = any(_WHOLE.fullmatch(words(other.text(last))) for other in survey.variables)
    first = int(np.argmax(rows)) if rows.any() else last
    outcome = ", so it was left out" if rows.any() else ". If it is a total, delete it, or it is counted as data"
    more = f", with {COUNT(rows.sum() - 1)} more like it" if rows.sum() > 1 else ""
    place = f"The {variable.text(first)} in row {survey.row_number(first)}"
    cells.warn("sum_row", f"{place} is the sum of other rows{outcome}{more}.")
    return rows


def _are_sums(values: Array, rows: NDArray[np.intp]) -> bool:
    """Whether each of these rows adds up all the others, or those since the one before it. Or it counts them."""
    others = values.copy()
    others[rows] = 0
    runs = np.diff(np.cumsum(others)[rows], prepend=0)
    adds_up = (np.isclose(values[rows], others.sum()) | np.isclose(values[rows], runs)) & (values[rows] > 0)
    counts = values[rows] == len(values) - len(rows)
    return bool(adds_up[0] and (adds_up | counts).all() and np.count_nonzero(others) >= 3 * len(rows))


def unnamed_totals(classes: RoleColumn, frequencies: RoleColumn) -> Mask:
    """A frequency table's rows that have no class, and add up those above them."""
    values, rows = _plain_numbers(frequencies.variable), np.zeros(len(classes.variable), bool)
    everything = run = 0.0
    for row, (code, value) in enumerate(zip(classes.variable.codes, np.nan_to_num(values).tolist(), strict=True)):
        if code == BLANK and value in (everything, run, np.nansum(values[classes.variable.codes != BLANK])):
            rows[row], run = True, 0.0
        else:
            everything, run = everything + value, run + value
    return rows


def wholes(classes: RoleColumn, frequencies: Array, parts: Sequence[Variable]) -> Mask:
    """The rows of a part that is all the others together, as Total is beside Rural and Urban."""
    rows = np.zeros(len(frequencies), bool)
    amounts = np.where(classes.among, np.nan_to_num(frequencies), 0)
    for variable in parts:
        codes = filled_down(variable.codes)
        others = [filled_down(other.codes) for other in parts if other is not variable]
        cell = combined([classes.variable.codes, *others])
        present = np.unique(codes[classes.among & (codes != BLANK)]).tolist()
        for level in present if len(present) > 1 else ():
            text = variable.level_text(level)
            name, own = variable.value_labels.get(text, text), codes == level
            slack = 1 if amounts[own].sum() >= _ROUNDED_FROM else 0
            adds_up = np.allclose(np.bincount(cell, amounts * own), np.bincount(cell, amounts * ~own), atol=slack)
            if is_total(name) or _WHOLE.fullmatch(words(name)) or (len(present) > 2 and adds_up):
                classes.note("whole", f"The rows for {quoted(name)} add up the others, so they were not counted again.")
                rows |= own
    return rows


def check_totals(cells: RoleColumn, values: Array, counts: Sequence[int], classes: Variable) -> None:
    """Warn of a Total row that the column does not add up to. `counts` are what a list's total may give instead."""
    sums = np.concatenate([[0], np.cumsum(np.nan_to_num(values))])
    before = 0.0
    for total in cells.survey.origin.totals:
        cell, so_far = total.cells.get(cells.variable.name, ""), sums[min(total.above, len(values))]
        sensible = [sums[-1], so_far, so_far - before, *counts, *_class_sums(total.cells, classes, values)]
        before = so_far
        if is_missing(cell) or is_total(cell):
            continue
        scale = np.nansum(values) / (np.nansum(_plain_numbers(cells.variable)[~np.isnan(values)]) or np.nan)
        stated = [one * factor for one in readings(cell).values() for factor in (1, scale)]
        if not any(math.isclose(one, other) for one in stated for other in sensible):
            row = "" if cells.survey.origin.across else f" in row {total.row}"
            cells.warn(
                "total_mismatch",
                f"The total{row} is {quoted(cell)}, but {cells.field.column.label} adds up to {sums[-1]:,.15g}. "
                "Look for a mistyped or lost row.",
            )


def warn_of_unchecked(cells: RoleColumn) -> None:
    """Where nothing is added up, a Total row with a year or an answer of its own may be data."""
    for total in cells.survey.origin.totals:
        if not (is_missing(cell := total.cells.get(cells.variable.name, "")) or is_total(cell)):
            text = (
                f"Row {total.row} was taken as a total and left out. If it is data, give it another name in the file."
            )
            cells.warn("total_left_out", text)


def _class_sums(stated: dict[str, str], classes: Variable, values: Array) -> Iterator[float]:
    """A total may be of one class, over all the groups."""
    for level in range(len(classes.levels) if len(classes.levels) < 1000 else 0):
        if classes.level_text(level) == stated.get(classes.name):
            yield float(np.nansum(values[classes.codes == level]))


def _plain_numbers(variable: Variable) -> Array:
    """The cells as they are written, with no unit or label looked at."""
    if variable.kind != "text":
        return variable.numbers
    by_level = [open_class(text) or max(readings(text).values(), default=np.nan) for text in variable.levels]
    return variable.spread(by_level, np.nan)
