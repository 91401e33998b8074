"""Everything that is estimated from a women's survey, for all women and for each group."""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from core.fertility.observed import age_rates
from core.fertility.observed.age_rates import AGES, TOTAL
from core.fertility.observed.spacing import Curve, Spells, kaplan_meier, spells
from core.histories.headings import THIN_YEARS
from core.histories.ledger import Difference, Ledger, places_by
from core.histories.sample import Histories
from core.progress import Progress, part, unwatched
from core.stats.design import Design
from core.stats.estimates import Array, Estimate, Estimates

PERIODS, PERIOD_MONTHS = 4, 60
TREND_END_AGE = 35  # the oldest women were still under this in the earliest period

_UNTIL_TREND_END = [factor * (age < TREND_END_AGE) for age, factor in zip(AGES, TOTAL, strict=True)]


@dataclass(frozen=True, eq=False)
class Schedule:
    """Age-specific rates, with the unweighted births and woman-years behind them."""

    rates: Estimates
    births: Array
    years: Array

    @property
    def total(self) -> Estimate:
        return self.rates.combined(TOTAL).intervals()[0]

    @property
    def total_while_young(self) -> Estimate:
        return self.rates.combined(_UNTIL_TREND_END).intervals()[0]

    @property
    def thin(self) -> list[bool]:
        return [0 < years < THIN_YEARS for years in self.years.tolist()]


@dataclass(frozen=True, eq=False)
class Spacing:
    """What is kept of a Kaplan-Meier curve."""

    n: int
    closed: int
    median: float
    shares: Array
    by_60: Estimate

    @classmethod
    def of(cls, curve: Curve) -> "Spacing":
        return cls(
            len(curve.spells.closed), int(curve.spells.closed.sum()), curve.median, curve.shares, curve.closed_by(60)
        )


@dataclass(frozen=True, eq=False)
class Subgroup:
    name: str
    women: int
    schedule: Schedule
    difference: Difference  # of its total from the first group's
    spacing: dict[int | None, Spacing]  # by birth order, and None for all


@dataclass(frozen=True, eq=False)
class FertilityStudy:
    histories: Histories
    by_jackknife: bool
    everyone: Subgroup
    groups: tuple[Subgroup, ...]
    general: Estimate
    deft: float  # of the total
    trend: tuple[Schedule, ...]  # from the latest period back
    progression: Estimates
    progression_women: Array


def study(histories: Histories, *, by_jackknife: bool = False, progress: Progress = unwatched) -> FertilityStudy:
    progress(0)
    women, design, groups = histories.women, histories.design, histories.groups
    weighted, counted = _ledgers(histories, histories.window)
    intervals = spells(women)
    schedule = _schedule(weighted, counted, design, by_jackknife)
    everyone = Subgroup("All women", len(women), schedule, Difference(), _spacing(intervals, design))
    general = age_rates.general(women, histories.window).estimates(design, by_jackknife=by_jackknife)
    trend = []
    for period in range(PERIODS):
        part(progress, 0, 2)(period / PERIODS)
        trend.append(_schedule(*_ledgers(histories, PERIOD_MONTHS, period * PERIOD_MONTHS), design, by_jackknife))
    progression = age_rates.progression(women)
    if histories.mothers_only:
        progression = progression.taking(progression.cells > 0)

    def subgroups() -> Iterator[Subgroup]:
        if groups is None:
            return
        ledgers, counts = weighted.split(groups), counted.split(groups)
        sizes = np.bincount(groups.codes + 1, minlength=len(groups.names) + 1)[1:].tolist()
        for at, places in enumerate(places_by(groups.codes[intervals.women], len(groups.names))):
            part(progress, 1, 2)(at / len(groups.names))
            gap = ledgers[at].minus(ledgers[0], design, TOTAL, by_jackknife=by_jackknife) if at else Difference()
            own = _schedule(ledgers[at], counts[at], design, by_jackknife)
            yield Subgroup(groups.names[at], sizes[at], own, gap, _spacing(intervals.taking(places), design))

    return FertilityStudy(
        histories,
        by_jackknife,
        everyone,
        tuple(subgroups()),
        Estimate() if histories.mothers_only else general.intervals()[0],
        weighted.design_effect(design, TOTAL, schedule.total.se**2) if schedule.total.se > 0 else math.nan,
        tuple(trend),
        progression.estimates(design),
        np.bincount(progression.cells, minlength=progression.count).astype(float),
    )


def total_fertility(histories: Histories, *, by_jackknife: bool = False) -> Estimate:
    return _schedule(*_ledgers(histories, histories.window), histories.design, by_jackknife).total


def _ledgers(histories: Histories, months: int, before: int = 0) -> tuple[Ledger, Ledger]:
    """The one that gives the rates, and the one of what was really observed. Both are empty for mothers only."""
    women = histories.women
    if histories.mothers_only:
        return (Ledger.of(len(AGES), np.arange(0), 0, 0, 0),) * 2
    counted = age_rates.age_specific(women, months, before)
    return counted.scaled_below(women.factors), counted


def _schedule(weighted: Ledger, counted: Ledger, design: Design, by_jackknife: bool) -> Schedule:
    return Schedule(weighted.estimates(design, by_jackknife=by_jackknife), *counted.sums())


def _spacing(intervals: Spells, design: Design) -> dict[int | None, Spacing]:
    by_order = enumerate(places_by(intervals.orders, int(intervals.orders.max(initial=0)) + 1))
    chosen = [(None, intervals), *((order, intervals.taking(places)) for order, places in by_order)]
    return {order: Spacing.of(kaplan_meier(some, design)) for order, some in chosen if len(some.women)}
