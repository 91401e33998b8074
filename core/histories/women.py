"""Birth histories as arrays. Every date is a whole number of months, in any calendar that has twelve a year."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from core.stats.design import Indices
from core.stats.estimates import Array

Months = NDArray[np.int64]

FIRST_AGE, END_AGE = 15, 50  # the years of childbearing run from the one to just under the other


class Confinements(NamedTuple):
    """Each month in which a woman gave birth, so that twins are one."""

    women: Indices
    months: Months
    orders: Indices  # her births so far, with these
    gaps: Array  # months to her next, or infinity


@dataclass(frozen=True, eq=False)
class Women:
    interview: Months  # of each woman, as are the next two
    born: Months
    factors: Array  # how many women each stands for, in a sample of the ever-married. Otherwise 1
    mothers: Indices  # of each child, in order of mother and then of birth, as are the next two
    births: Months
    deaths: Array  # infinity for a child who is alive

    @classmethod
    def of(
        cls,
        interview: ArrayLike,
        born: ArrayLike,
        births: ArrayLike,
        ages_at_death: ArrayLike = np.nan,
        factors: ArrayLike = 1,
    ) -> "Women":
        """`births` has a row for each woman, in any order and with NaN for no birth. `ages_at_death` matches it."""
        dates = np.asarray(births, float)
        filled = np.isfinite(dates)
        ages = np.broadcast_to(np.asarray(ages_at_death, float), dates.shape)[filled]
        return cls.of_children(interview, born, np.nonzero(filled)[0], dates[filled], ages, factors)

    @classmethod
    def of_children(
        cls,
        interview: ArrayLike,
        born: ArrayLike,
        mothers: Indices,
        births: Array,
        ages_at_death: Array,
        factors: ArrayLike = 1,
    ) -> "Women":
        """From an entry for each child, in any order. One who is alive has NaN for its age at death."""
        months, own_births = births.astype(np.int64), np.asarray(born, np.int64)
        order = in_order(mothers, months)
        return cls(
            np.broadcast_to(np.asarray(interview, np.int64), len(own_births)),
            own_births,
            np.broadcast_to(np.asarray(factors, float), len(own_births)),
            mothers[order],
            months[order],
            np.where(np.isnan(ages_at_death), np.inf, months + np.floor(ages_at_death))[order],
        )

    def __len__(self) -> int:
        return len(self.born)

    @cached_property
    def ages(self) -> Months:
        """In completed years, at the interview."""
        return (self.interview - self.born) // 12

    @cached_property
    def parities(self) -> Indices:
        """Children ever born."""
        return np.bincount(self.mothers, minlength=len(self))

    @cached_property
    def confinements(self) -> Confinements:
        last = np.flatnonzero(ends_of_runs(self.mothers, self.births))
        women, months = self.mothers[last], self.births[last]
        firsts = np.cumsum(self.parities) - self.parities
        gaps = np.where(ends_of_runs(women), np.inf, np.roll(months, -1) - months)
        return Confinements(women, months, last - firsts[women] + 1, gaps)

    def window(self, months: int, before: int = 0) -> tuple[Months, Months]:
        """Each woman's first month, and the one after her last. It ends `before` months ahead of her interview's."""
        return self.interview - before - months, self.interview - before


def in_order(women: Indices, months: Months) -> Indices:
    """The places that sort by woman, and then by month."""
    least, most = months.min(initial=0), months.max(initial=0)
    return np.argsort(women * (most - least + 1) + (months - least), kind="stable")


def ends_of_runs(*columns: NDArray[np.integer]) -> NDArray[np.bool_]:
    """Where the next entry differs in any column, and the last entry."""
    ends = np.ones(len(columns[0]), bool)
    ends[:-1] = np.any([column[1:] != column[:-1] for column in columns], axis=0)
    return ends
