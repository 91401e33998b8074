"""The share of each stratum's clusters that is in the sample, from the counts that the role `fpc` gives."""

import numpy as np

from core.notation.formats import counted
from core.notation.numbers import Range, readings, written
from core.problems import question, quoted
from core.roles.cells import RoleColumn
from core.roles.design import FPC
from core.stats.design import Design, Indices
from core.stats.estimates import Array
from core.survey.variable import Mask, Variable

_TYPED = Range(least=1, most=1e15, whole=True)


class Sampled:
    """The clusters that each stratum has in the sample. With no clusters, they are its rows."""

    def __init__(self, design: Design, strata: Variable | None, placed: Mask, kept: Mask) -> None:
        """`placed` are the rows that have their cluster and stratum, whether or not they are kept."""
        self._strata, self._placed, self._kept = strata, placed, kept
        self._units = ("cluster", "clusters") if design.clustered else ("row", "rows")
        self._of_row = design.strata[design.clusters]
        own = np.bincount(design.clusters[placed], minlength=len(design.strata)) > 0
        self._sizes = np.bincount(design.strata[own], minlength=len(design.stratum_sizes))

    def fractions_of_number(self, text: str) -> Array:
        """It is the count of every stratum. Raises InputError."""
        if "%" in text or all(0 < value < 1 for value in readings(text).values()):
            raise question(FPC.setting, f"{quoted(text)} looks like a sampling fraction. {self._not_fractions}")
        try:
            count = _TYPED.parse(text)
        except ValueError as error:
            raise question(FPC.setting, str(error)) from None
        sizes = np.where(self._kept, self._sizes[self._of_row], 0)
        if count < sizes.max():
            raise question(FPC.setting, self._too_few(int(sizes.argmax()), count))
        return self._fractions(np.full(len(self._sizes), count))

    def fractions_of_column(self, cells: RoleColumn, counts: Array) -> Array:
        """From each row's count. Raises InputError for the first wrong one among the kept rows."""
        for row in _first(self._kept & np.isnan(counts)):
            mend = "Fill it in, or leave such rows out with a condition."
            raise cells.error(row, f"The row has no count of the population's {self._units[1]}. {mend}", FPC.setting)
        firsts = self._first_rows(counts)
        too_few = _first(self._kept & (counts < self._sizes[self._of_row]))
        if too_few and counts[self._kept].max() <= 1:
            reason = f"The values are all at most 1, so they look like sampling fractions. {self._not_fractions}"
            raise cells.error(too_few[0], reason, FPC.setting)
        for row in _first(self._kept & (counts != counts[firsts][self._of_row])):
            first = int(firsts[self._of_row[row]])
            differs = f"It is {written(counts[row])} here, and {written(counts[first])} in row "
            differs += str(cells.survey.row_number(first))
            if self._strata:
                mend = f"All the rows of {self._stratum(row)} must have the same count."
            else:
                mend = "With no stratum, all the rows must have the same count. If there are strata, choose them."
            raise cells.error(row, f"{differs}. {mend}", FPC.setting)
        for row in too_few:
            raise cells.error(row, self._too_few(row, counts[row]), FPC.setting)
        return self._fractions(np.where(firsts >= 0, counts[firsts], np.nan))

    def _first_rows(self, counts: Array) -> Indices:
        """For each stratum its first kept row, or else another that has a count, or else −1."""
        firsts = np.full(len(self._sizes), -1)
        for among in (self._placed & ~np.isnan(counts), self._kept):
            rows = np.flatnonzero(among)
            strata, places = np.unique(self._of_row[rows], return_index=True)
            firsts[strata] = rows[places]
        return firsts

    def _fractions(self, counts: Array) -> Array:
        """A stratum with no kept row adds no variance, so a wrong count there stops nothing."""
        usable = counts >= np.maximum(self._sizes, 1)
        return np.asarray(np.divide(self._sizes, counts, out=np.zeros(len(counts)), where=usable))

    def _too_few(self, row: int, count: float) -> str:
        sampled = counted(int(self._sizes[self._of_row[row]]), *self._units)
        where = f" in {self._stratum(row)}" if self._strata else ""
        advice = "" if self._units[0] == "cluster" else " If it counts clusters, choose the cluster column too."
        return (
            f"The sample has {sampled}{where}, so the population cannot have only {written(count)}. "
            f"Give the number of {self._units[1]} that the sample was drawn from.{advice}"
        )

    def _stratum(self, row: int) -> str:
        assert self._strata
        return f"stratum {quoted(self._strata.text(row))}"

    @property
    def _not_fractions(self) -> str:
        return (
            "The finite population takes counts and not fractions. "
            f"Give the number of {self._units[1]} that the sample was drawn from."
        )


def _first(rows: Mask) -> list[int]:
    return list(np.flatnonzero(rows)[:1].tolist())
