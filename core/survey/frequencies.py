"""How often each of a variable's codes occurs: in rows, and as a share with and without weights."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.notation.formats import COUNT, GENERAL
from core.problems import quoted
from core.survey.editing import Value, level_of, with_levels
from core.survey.recoding import value_of
from core.survey.variable import BLANK, Variable


class Weights(NamedTuple):
    name: str
    values: NDArray[np.float64]  # NaN for a row that has none


class Frequency(NamedTuple):
    code: str
    label: str
    rows: int
    share: float | None  # of the answers, which a missing code is not among
    missing: bool


class Frequencies:
    """A line for each code that has rows or a label, made when it is asked for, since an ID has as many as rows."""

    def __init__(self, variable: Variable, weights: Weights | None = None) -> None:
        values = _labelled_values(variable)
        self._variable = with_levels(variable, values)
        self._labelled = np.zeros(len(self._variable.levels), bool)
        self._labelled[[level_of(self._variable, value) or 0 for value in values]] = True
        self._levels = np.flatnonzero(self._labelled | (self._variable.counts > 0))
        self.answers = answers(variable)
        self.blanks = len(variable) - int(variable.counts.sum())
        self.missing = len(variable) - self.answers - self.blanks
        self.weights = weights
        self._weighted_shares = _weighted_shares(self._variable, weights) if weights else None

    def __len__(self) -> int:
        return len(self._levels)

    def __getitem__(self, line: int) -> Frequency:
        variable, level = self._variable, self._levels[line]
        code, rows, missing = variable.level_text(level), int(variable.counts[level]), variable.missing_levels[level]
        share = None if missing or not self.answers else rows / self.answers
        return Frequency(code, variable.value_labels.get(code, ""), rows, share, bool(missing))

    def weighted_share(self, line: int) -> float | None:
        level = self._levels[line]
        if self._weighted_shares is None or self._variable.missing_levels[level]:
            return None
        return float(self._weighted_shares[level])

    def __iter__(self) -> Iterator[Frequency]:
        return (self[line] for line in range(len(self)))

    @property
    def summary(self) -> str:
        counts = (
            f"Answers: {COUNT(self.answers)}. With a missing code: {COUNT(self.missing)}. Blank: {COUNT(self.blanks)}."
        )
        return " ".join(filter(None, [counts, self.extent, self._weighting]))

    @property
    def _weighting(self) -> str:
        if self.weights is None:
            return ""
        named = f"The weight is {quoted(self.weights.name)}."
        lacking = int((np.isnan(self.weights.values) & ~self._variable.absent).sum())
        return f"{named} Answers left out because they have no weight: {COUNT(lacking)}." if lacking else named

    @property
    def extent(self) -> str:
        """The least and the greatest answer, and their mean. Blank for texts and labelled codes."""
        variable = self._variable
        given = np.flatnonzero((variable.counts > 0) & ~variable.missing_levels)
        if variable.kind == "text" or not len(given) or self._labelled[given].any():
            return ""
        span = f"From {variable.level_text(given[0])} to {variable.level_text(given[-1])}"
        if variable.kind != "number":
            return f"{span}."
        mean = variable.levels[given] @ (variable.counts[given] / self.answers)
        if self._weighted_shares is None:
            return f"{span}, with an unweighted mean of {GENERAL(mean)}."
        weighted = variable.levels[given] @ self._weighted_shares[given]
        return f"{span}, with an unweighted mean of {GENERAL(mean)} and a weighted mean of {GENERAL(weighted)}."


def answers(variable: Variable) -> int:
    """How many rows are neither blank nor missing."""
    return int(variable.counts[~variable.missing_levels].sum())


def _weighted_shares(variable: Variable, weights: Weights) -> NDArray[np.float64] | None:
    """Of each level, among the answers. None if the answers have no weight at all."""
    rows = (variable.codes != BLANK) & ~np.isnan(weights.values)
    sums = np.bincount(variable.codes[rows], weights.values[rows], len(variable.levels))
    sums[variable.missing_levels] = 0
    return sums / total if (total := float(sums.sum())) else None


def _labelled_values(variable: Variable) -> set[Value]:
    values = set()
    for code in variable.value_labels:
        with suppress(ValueError):  # such as Stata's .a, which is read as a blank
            values.add(value_of(variable, code))
    return values - {None}
