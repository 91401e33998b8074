"""Fertility rates from a table of women and last year's births by age, with Poisson errors."""

import math
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from core.columns import Data
from core.fertility.age_table import AGE, RECENT_BIRTHS, WOMEN, written_ages
from core.histories.women import END_AGE, FIRST_AGE
from core.problems import quoted
from core.stats.estimates import Estimate
from core.stats.poisson import ENDS, rate_limit

_GENERAL_END_AGE = 45  # so few births come later that a total to this age is still a total fertility rate
_WIDEST_GROUP = 15
_USUAL_WIDTH = 5


class AgeGroup(NamedTuple):
    start: int
    end: int  # the first age that is not in it
    women: float
    births: float

    @property
    def label(self) -> str:
        return ages_label(self.start, self.end)

    @property
    def is_summed(self) -> bool:
        return self.start < END_AGE and self.end > FIRST_AGE

    @property
    def rate(self) -> Estimate:
        return _poisson_rate(self.births, self.women)


@dataclass(frozen=True)
class TalliedRates:
    groups: tuple[AgeGroup, ...]  # in order, and with no gap

    @property
    def summed(self) -> list[AgeGroup]:
        return [group for group in self.groups if group.is_summed]

    @property
    def span(self) -> tuple[int, int]:
        """The first age that the sum is for, and the one after its last."""
        return self.summed[0].start, self.summed[-1].end

    @property
    def is_whole(self) -> bool:
        return self.span[0] <= FIRST_AGE and self.span[1] >= _GENERAL_END_AGE

    @property
    def sum_of_rates(self) -> Estimate:
        """Births per woman over `span`."""
        starts, ends, women, births = np.array(self.summed, float).T
        each_birth = (ends - starts) / women
        return Estimate.of(float(each_birth @ births), float(each_birth**2 @ births), "log")

    @property
    def total(self) -> Estimate:
        return self.sum_of_rates if self.is_whole else Estimate()

    @property
    def general(self) -> Estimate:
        """All the table's births, per 1,000 women aged 15–44. It does not exist if a group crosses those ages."""
        starts, ends = {group.start for group in self.groups}, {group.end for group in self.groups}
        if FIRST_AGE not in starts or _GENERAL_END_AGE not in ends:
            return Estimate()
        women = sum(group.women for group in self.groups if FIRST_AGE <= group.start < _GENERAL_END_AGE)
        return _poisson_rate(sum(group.births for group in self.groups), women).times(1000)


def ages_label(start: int, end: int) -> str:
    return str(start) if end == start + 1 else f"{start}–{end - 1}"


def read_rates(data: Data) -> TalliedRates:
    """Raises InputError for the first row that is wrong."""
    women, births = data.numbers(WOMEN.name), data.numbers(RECENT_BIRTHS.name)
    rows = sorted(zip(_ages(data), range(len(data)), strict=True))
    filled = [place for place, (_, at) in enumerate(rows) if np.nansum([women[at], births[at]]) > 0]
    if not filled:
        raise data.error(0, WOMEN.name, "Enter the women of that age, and their births in the last 12 months.")
    rows = rows[filled[0] : filled[-1] + 1]
    for _, at in rows:
        _check_counts(data, at, women[at], births[at])
    for ((_, end), before), ((start, _), at) in pairwise(rows):
        if start < end:
            reason = f"Row {data.row_number(before)} has some of these ages too. Give each age once, for one place."
            raise data.error(at, AGE.name, reason)
        if start > end:
            raise data.error(at, AGE.name, f"No row has ages {ages_label(end, start)}. Add a row for them.")
    found = TalliedRates(tuple(AgeGroup(*ages, float(women[at]), float(births[at])) for ages, at in rows))
    if not found.summed:
        raise data.error(rows[0][1], AGE.name, "No row is for ages 15–49. Check the ages.")
    return found


def _ages(data: Data) -> list[tuple[int, int]]:
    """The start and the end of each row. Ages such as 15, 20, 25 start five-year groups, and 15, 16, 17 are years."""
    written = []
    for at, text in enumerate(data.values[AGE.name]):
        ages = written_ages(text)
        if ages is None or not 0 <= (ages.last or ages.first) - ages.first < _WIDEST_GROUP:
            advice = f"Write its first and last age, as in 15-19, for at most {_WIDEST_GROUP} years. Or remove the row."
            raise data.error(at, AGE.name, f"{quoted(text)} cannot be read as an age group. {advice}")
        written.append(ages)
    starts = {ages.first for ages in written}
    in_years = any(ages.last is None and ages.first + 1 in starts for ages in written)
    for at, ages in enumerate(written):
        if ages.last is None and not in_years and ages.first % _USUAL_WIDTH:
            raise data.error(at, AGE.name, "Write the group's first and last age, as in 15-19.")
    width = 1 if in_years else _USUAL_WIDTH
    return [(first, first + width if last is None else last + 1) for first, last in written]


def _check_counts(data: Data, at: int, women: float, births: float) -> None:
    if not women > 0:
        raise data.error(at, WOMEN.name, "Enter how many women are of that age. A rate needs at least one.")
    if math.isnan(births):
        raise data.error(at, RECENT_BIRTHS.name, "The cell is empty. Enter the births, or 0 for none.")
    if births > women:
        reason = "There are more births than women. Enter only the births of the last 12 months, in the same unit."
        raise data.error(at, RECENT_BIRTHS.name, reason)


def _poisson_rate(births: float, women: float) -> Estimate:
    low, high = rate_limit(births, women, ENDS).ravel().tolist()
    return Estimate(births / women, math.sqrt(births) / women, low, high)
