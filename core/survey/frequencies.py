"""How often each of a variable's codes occurs. Rows are counted as they stand, with no weights."""

from collections.abc import Iterator
from contextlib import suppress
from typing import NamedTuple

import numpy as np

from core.notation.formats import COUNT, GENERAL
from core.survey.editing import Value, level_of, with_levels
from core.survey.recoding import value_of
from core.survey.variable import Variable


class Frequency(NamedTuple):
    code: str
    label: str
    rows: int
    share: float | None  # of the answers, which a missing code is not among
    missing: bool


class Frequencies:
    """A line for each code that has rows or a label, made when it is asked for, since an ID has as many as rows."""

    def __init__(self, variable: Variable) -> None:
        values = _labelled_values(variable)
        self._variable = with_levels(variable, values)
        self._labelled = np.zeros(len(self._variable.levels), bool)
        self._labelled[[level_of(self._variable, value) or 0 for value in values]] = True
        self._levels = np.flatnonzero(self._labelled | (self._variable.counts > 0))
        self.answers = answers(variable)
        self.blanks = len(variable) - int(variable.counts.sum())
        self.missing = len(variable) - self.answers - self.blanks

    def __len__(self) -> int:
        return len(self._levels)

    def __getitem__(self, line: int) -> Frequency:
        variable, level = self._variable, self._levels[line]
        code, rows, missing = variable.level_text(level), int(variable.counts[level]), variable.missing_levels[level]
        share = None if missing or not self.answers else rows / self.answers
        return Frequency(code, variable.value_labels.get(code, ""), rows, share, bool(missing))

    def __iter__(self) -> Iterator[Frequency]:
        return (self[line] for line in range(len(self)))

    @property
    def summary(self) -> str:
        counts = (
            f"Answers: {COUNT(self.answers)}. With a missing code: {COUNT(self.missing)}. Blank: {COUNT(self.blanks)}."
        )
        return f"{counts} {self.extent}".strip()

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
        return f"{span}, with an unweighted mean of {GENERAL(mean)}."


def answers(variable: Variable) -> int:
    """How many rows are neither blank nor missing."""
    return int(variable.counts[~variable.missing_levels].sum())


def _labelled_values(variable: Variable) -> set[Value]:
    values = set()
    for code in variable.value_labels:
        with suppress(ValueError):  # such as Stata's .a, which is read as a blank
            values.add(value_of(variable, code))
    return values - {None}
