"""From a checked table to samples: the faults that only show across rows, and the sample design."""

from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.columns import Data
from core.migration.counts import Array
from core.migration.data import COUNTED, GROUP, HOUSEHOLDS, MIGRANTS, SQUARES, WEIGHTS
from core.migration.sample import Sample
from core.migration.sampling import Sampling
from core.notation.numbers import AtLeast, written
from core.problems import InputError, Problem, quoted
from core.records import Records
from core.stats.design import Indices
from core.stats.tally import Tally, gather
from core.survey.survey import Survey

_ROUNDING = 1.01  # sums of weights may have been typed to a few digits


class Source(NamedTuple):
    """A data set as a whole, and by group. With no group column it is its own only group."""

    sample: Sample
    sampling: Sampling
    groups: list[Sample]
    by_group: Sampling
    subset: str  # its filter, in words
    survey: Survey | None

    def shares_survey_with(self, other: "Source") -> bool:
        """Whether both come from one survey, or from one file that was opened twice."""
        if self.survey is None or other.survey is None:
            return False
        ours, theirs = ((one.origin.source, one.size, one.names) for one in (self.survey, other.survey))
        return self.survey.id == other.survey.id or (bool(self.survey.origin.source) and ours == theirs)


def is_weighted(data: Data) -> bool:
    return WEIGHTS.name in data.values


def read_source(data: Data) -> Source:
    """A table can hold weights. Clusters and strata need the records behind it."""
    records, rows = data.records, _group_rows(data)
    if records is None or records.design.is_simple:
        groups = _samples(data, rows)
        by_group = _tabled(data, [rows[group.name] for group in groups])
        sampling = by_group.pooled
    else:
        sampling = by_group = _recorded(records, np.where(records.kept, 0, -1))
        groups = _samples(data, rows, sampling.effective_size / sampling.kish_size)
        if records.groups:
            places = {group.name: place for place, group in enumerate(groups)}  # none for a group with no weight
            codes = np.array([*(places.get(name.strip(), -1) for name in records.groups.names), -1])
            by_group = _recorded(records, codes[records.groups.codes])
    sample = replace(Sample.pooled(groups, data.name), design=sampling if sampling.has_design else None)
    survey = records.survey if records else None
    return Source(sample, sampling, groups, replace(by_group, divided=True), data.subset, survey)


def read_groups(data: Data) -> list[Sample]:
    """A sample for each group that has households, in the table's order; one in all if there is no group column.

    Survey weights are scaled so that the whole table sums to Kish's effective sample size.
    """
    return _samples(data, _group_rows(data))


def open_ended(records: Records) -> np.typing.NDArray[np.bool_]:
    """The records whose count is an open class."""
    return records.open_ended.get(COUNTED, np.zeros_like(records.kept))


def _group_rows(data: Data) -> dict[str, list[int]]:
    """Raises InputError for a class that stands twice in a group, and for sums of weights that cannot be."""
    rows: dict[str, list[int]] = defaultdict(list)
    for row, name in enumerate(data.values.get(GROUP.name, (data.name,) * len(data))):
        rows[name].append(row)
    households, weights, squares = _sums(data)
    problems = [problem for group in rows.values() for problem in _class_problems(data, group)]
    if is_weighted(data):
        problems += _weight_problems(data, households, weights, squares)
    if problems:
        raise InputError(*sorted(problems, key=lambda problem: problem.row or 0))
    if not weights.any():
        what = "Every weight is zero" if households.any() else "Every row has zero households"
        raise InputError(f"{what}, so there is nothing to fit. Enter how many households have 0, 1, 2, … migrants.")
    return rows


def _sums(data: Data) -> tuple[Array, Array, Array]:
    """Each row's households, weights and squared weights."""
    households = data.numbers(HOUSEHOLDS.name)
    if not is_weighted(data):
        return households, households, households
    return households, data.numbers(WEIGHTS.name), data.numbers(SQUARES.name)


def _samples(data: Data, rows: dict[str, list[int]], shrinkage: float = 1) -> list[Sample]:
    """`shrinkage` is the effective size as a share of Kish's."""
    households, weights, squares = _sums(data)
    frequencies = weights * (shrinkage * weights.sum() / squares.sum())
    samples = []
    for name, group in rows.items():
        if total := float(weights[group].sum()):
            classes = [data.values[MIGRANTS.name][row] for row in group]
            table = np.bincount(np.array(classes, dtype=int), frequencies[group])
            sample = Sample.of(table, any(isinstance(count, AtLeast) for count in classes), name)
            counted, kish = float(households[group].sum()), total * (total / float(squares[group].sum()))
            samples.append(replace(sample, households=counted, effective_size=min(shrinkage * kish, counted)))
    return samples


def _tabled(data: Data, groups: list[list[int]]) -> Sampling:
    rows = [row for group in groups for row in group]
    classes = [data.values[MIGRANTS.name][row] for row in rows]
    households, weights, squares = (sums[rows] for sums in _sums(data))
    tally = Tally.of_sums(households, weights, squares, np.repeat(range(len(groups)), list(map(len, groups))))
    opened = np.array([isinstance(count, AtLeast) for count in classes])
    return Sampling(tally, np.array(classes, np.intp), opened, is_weighted(data))


def _recorded(records: Records, groups: Indices) -> Sampling:
    """From each record's group, which is −1 for one that is left out."""
    rows = np.flatnonzero(groups >= 0)
    counts, opened = records.numbers[COUNTED], open_ended(records)
    classes = 2 * counts[rows].astype(np.intp) + opened[rows]
    tally, examples = gather(records.design, rows, [classes], groups)
    return Sampling(tally, counts[examples].astype(np.intp), opened[examples], has_design=True)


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
