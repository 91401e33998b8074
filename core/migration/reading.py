"""From a checked table to samples: the faults that only show across rows, and survey weights."""

from collections import defaultdict
from dataclasses import replace

import numpy as np

from core.columns import Data
from core.migration.counts import Array
from core.migration.data import GROUP, HOUSEHOLDS, MIGRANTS, SQUARES, WEIGHTS
from core.migration.sample import Sample
from core.notation.numbers import AtLeast, written
from core.problems import InputError, Problem, quoted

_ROUNDING = 1.01  # sums of weights may have been typed to a few digits


def is_weighted(data: Data) -> bool:
    return WEIGHTS.name in data.values


def read_groups(data: Data) -> list[Sample]:
    """A sample for each group that has households, in the table's order; one in all if there is no group column.

    Survey weights are scaled so that the whole table sums to Kish's effective sample size.
    """
    rows: dict[str, list[int]] = defaultdict(list)
    for row, name in enumerate(data.values.get(GROUP.name, (data.name,) * len(data))):
        rows[name].append(row)
    households = data.numbers(HOUSEHOLDS.name)
    weights, squares = (
        (data.numbers(WEIGHTS.name), data.numbers(SQUARES.name)) if is_weighted(data) else (households, households)
    )
    problems = [problem for group in rows.values() for problem in _class_problems(data, group)]
    problems += _weight_problems(data, households, weights, squares)
    if problems:
        raise InputError(*sorted(problems, key=lambda problem: problem.row or 0))
    if not weights.any():
        what = "Every weight is zero" if households.any() else "Every row has zero households"
        raise InputError(f"{what}, so there is nothing to fit. Enter how many households have 0, 1, 2, … migrants.")

    frequencies = weights * (weights.sum() / squares.sum())
    samples = []
    for name, group in rows.items():
        if weights[group].any():
            classes = [data.values[MIGRANTS.name][row] for row in group]
            table = np.bincount(np.array(classes, dtype=int), frequencies[group])
            sample = Sample.of(table, any(isinstance(count, AtLeast) for count in classes), name)
            effective = weights[group].sum() * (weights[group].sum() / squares[group].sum())
            samples.append(replace(sample, households=float(households[group].sum()), effective_size=float(effective)))
    return samples


def _class_problems(data: Data, rows: list[int]) -> list[Problem]:
    counts = data.values[MIGRANTS.name]
    where = f" in {quoted(data.values[GROUP.name][rows[0]])}" if GROUP.name in data.values else ""
    open_row = next((row for row in rows if isinstance(counts[row], AtLeast)), None)
    first_row: dict[float, int] = {}
    problems: list[Problem] = []
    for row in rows:
        count, reason = counts[row], ""
        if row == open_row:
            reason = "0+ takes in every household. Start the open class at 1 or more." if count == 0 else ""
        elif open_row is not None and (isinstance(count, AtLeast) or count >= counts[open_row] > 0):
            other = f"{written(counts[open_row])} in row {data.row_number(open_row)}"
            reason = (
                f"There is already an open class{where}, {other}. Keep one of them."
                if isinstance(count, AtLeast)
                else f"{written(count)} falls within {other}. Add its households there, or start the open class higher."
            )
        elif (first := first_row.setdefault(count, row)) != row:
            reason = (
                f"{written(count)} stands twice{where}, here and in row {data.row_number(first)}. "
                "Add the two rows together, or correct one."
            )
        if reason:
            problems += data.error(row, MIGRANTS.name, reason).problems
    return problems


def _weight_problems(data: Data, households: Array, weights: Array, squares: Array) -> list[Problem]:
    orphaned = (households == 0) & (weights > 0)
    most, least = weights**2, weights**2 / np.maximum(households, 1)
    impossible = (squares > most * _ROUNDING) | (squares * _ROUNDING < least) | ((squares == 0) & (weights > 0))
    problems: list[Problem] = []
    for row in np.flatnonzero(orphaned | impossible).tolist():
        if orphaned[row]:
            error = data.error(row, WEIGHTS.name, "The row has weight but no households. Correct one or the other.")
        else:
            span = f"between {least[row]:.6g} and {most[row]:.6g}"
            error = data.error(row, SQUARES.name, f"With these households and weights it must lie {span}. Correct it.")
        problems += error.problems
    return problems
