"""Everything that is estimated from a women's survey, for all women and for each group."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace

import numpy as np

from core.fertility.observed import age_rates, coverage
from core.fertility.observed.age_rates import AGES, GROUP_YEARS, TOTAL
from core.fertility.observed.preceding import MedianInterval, preceding
from core.fertility.observed.schedule import Schedule
from core.fertility.observed.spacing import Spacing, Spells, by_order, closed_by_in_groups, spells
from core.histories.ledger import Ledger, places_by
from core.histories.limits import MOST_BIRTHS, if_possible
from core.histories.sample import Histories
from core.histories.women import FIRST_AGE, Months, Women
from core.presenting.blocks import Block
from core.progress import Progress, part, unwatched
from core.stats.domains import DomainEstimate
from core.stats.estimates import Array, Estimate
from core.stats.groups import GroupEstimates
from core.survey.variable import Categories

PERIODS, PERIOD_MONTHS = 4, 60
TREND_END_AGE = 35  # the oldest women were still under this in the earliest period


@dataclass(frozen=True, eq=False)
class GroupRates:
    name: str
    women: int
    schedule: Schedule

    @property
    def lacks_ages(self) -> bool:
        """Whether it has enough women, but no total, because an age group is empty."""
        return not (self.schedule.total.support.has_too_few_records or self.schedule.years.all())


@dataclass(frozen=True, eq=False)
class Subgroup(GroupRates):
    spacing: dict[int | None, Spacing]  # by birth order, and None for all
    median_interval: MedianInterval


@dataclass(frozen=True, eq=False)
class ComparedRates:
    each: tuple[GroupRates, ...]
    totals: GroupEstimates

    @property
    def names(self) -> list[str]:
        return [group.name for group in self.each]


@dataclass(frozen=True, eq=False)
class ObservedGroups(ComparedRates):
    each: tuple[Subgroup, ...]
    by_60: GroupEstimates  # the share of births that are followed by another within 60 months


@dataclass(frozen=True, eq=False)
class ObservedBlock(ComparedRates):
    block: Block


@dataclass(frozen=True, eq=False)
class ObservedStudy:
    histories: Histories
    by_jackknife: bool
    everyone: Subgroup
    total_in_design: DomainEstimate  # for comparing with other rows of the same survey
    groups: ObservedGroups | None
    general: Estimate
    deft: float  # of the total
    trend: tuple[Schedule, ...]  # from the latest period back
    progression: tuple[Estimate, ...]  # by parity. Each counts its women in its Support
    blocks: tuple[ObservedBlock, ...] = ()  # one for each background variable

    @property
    def subgroups(self) -> tuple[Subgroup, ...]:
        return self.groups.each if self.groups else ()

    @property
    def levels(self) -> list[GroupRates]:
        """Of all the blocks, in order."""
        return [level for block in self.blocks for level in block.each]


def observe(histories: Histories, *, by_jackknife: bool = False, progress: Progress = unwatched) -> ObservedStudy:
    progress(0)
    women, design, groups = histories.women, histories.design, histories.groups
    counted = _counted(histories, histories.window)
    weighted = counted.scaled_below(women.factors)
    total = _total(weighted, histories, by_jackknife).for_group_of(histories.support.records)
    schedule = _schedule(weighted, counted, total, _ages(women), histories, by_jackknife)
    general = age_rates.general(women, histories.window).estimates(design, by_jackknife=by_jackknife)
    (general_rate,) = general.for_group_of(histories.support.records).intervals("log")
    trend = []
    for back in range(0 if histories.last_birth_only else PERIODS):
        part(progress, 0, 3)(back / PERIODS)
        trend.append(_period(histories, back, by_jackknife))
    spacing = by_order(_spells(histories), design, is_group=histories.is_filtered)
    return ObservedStudy(
        histories,
        by_jackknife,
        Subgroup("All women", len(women), schedule, spacing, MedianInterval.of(preceding(women), design.weights)),
        weighted.total(design, TOTAL, by_jackknife=by_jackknife),
        _groups(histories, groups, counted, by_jackknife, part(progress, 1, 3)) if groups and groups.names else None,
        Estimate() if histories.mothers_only else if_possible(general_rate, 1000 * MOST_BIRTHS),
        weighted.design_effect(design, TOTAL, total.se**2) if total.se > 0 else math.nan,
        tuple(trend),
        () if histories.last_birth_only else _progression(histories),
        tuple(_blocks(histories, counted, by_jackknife, part(progress, 2, 3))),
    )


def total_fertility(histories: Histories, *, by_jackknife: bool = False) -> Estimate:
    return _total(_counted(histories, histories.window).scaled_below(histories.women.factors), histories, by_jackknife)


def _counted(histories: Histories, months: int, before: int = 0) -> Ledger:
    """What was really observed, before any all-women factor. It is empty for mothers only."""
    if histories.mothers_only:
        return Ledger.of(len(AGES), np.arange(0), 0, 0, 0)
    return age_rates.age_specific(histories.women, months, before)


def _spells(histories: Histories) -> Spells:
    """With only last births, every interval would seem to be open."""
    found = spells(histories.women)
    return found.taking(np.arange(0)) if histories.last_birth_only else found


def _total(weighted: Ledger, histories: Histories, by_jackknife: bool) -> Estimate:
    return weighted.estimates(histories.design, by_jackknife=by_jackknife).combined(TOTAL).intervals("log")[0]


def _schedule(
    weighted: Ledger, counted: Ledger, total: Estimate, ages: Months, histories: Histories, by_jackknife: bool
) -> Schedule:
    rates = weighted.intervals(histories.design, "log", by_jackknife=by_jackknife)
    births, years = counted.sums()
    unseen = coverage.unseen(ages, histories.window)
    rates = [if_possible(rate, MOST_BIRTHS).for_group_of(total.support.records) for rate in rates]
    return Schedule(rates, if_possible(total, MOST_BIRTHS * sum(TOTAL)), births, years, unseen)


def _period(histories: Histories, back: int, by_jackknife: bool) -> Schedule:
    counted, before = _counted(histories, PERIOD_MONTHS, back * PERIOD_MONTHS), back * PERIOD_MONTHS
    rates = counted.scaled_below(histories.women.factors).estimates(histories.design, by_jackknife=by_jackknife)
    rates = rates.for_group_of(histories.support.records)
    (total,) = rates.combined([GROUP_YEARS if age < TREND_END_AGE else 0 for age in AGES]).intervals("log")
    total = if_possible(total, MOST_BIRTHS * (TREND_END_AGE - FIRST_AGE))
    births, years = counted.sums()
    unseen = coverage.unseen_in_past(_ages(histories.women), PERIOD_MONTHS, before)
    return Schedule(rates.intervals("log"), total, births, years, unseen, (TREND_END_AGE - FIRST_AGE) // GROUP_YEARS)


def _groups(
    histories: Histories, groups: Categories, counted: Ledger, by_jackknife: bool, progress: Progress
) -> ObservedGroups:
    rates = _compared(histories, groups, histories.group_factors, counted, by_jackknife, part(progress, 0, 2))
    intervals, count = _spells(histories), len(groups.names)
    own_intervals = [intervals.taking(places) for places in places_by(groups.codes[intervals.women], count)]
    closed = preceding(histories.women)
    own_closed = [closed.taking(places) for places in places_by(groups.codes[closed.women], count)]
    each = []
    for at, group in enumerate(rates.each):
        part(progress, 1, 2)(at / count)
        spacing = by_order(own_intervals[at], histories.design, is_group=True)
        median = MedianInterval.of(own_closed[at], histories.design.weights)
        each.append(Subgroup(group.name, group.women, group.schedule, spacing, median))
    return ObservedGroups(tuple(each), rates.totals, closed_by_in_groups(60, own_intervals, histories.design))


def _blocks(histories: Histories, counted: Ledger, by_jackknife: bool, progress: Progress) -> Iterator[ObservedBlock]:
    for at, each in enumerate(histories.blocks):
        own_progress = part(progress, at, len(histories.blocks))
        rates = _compared(histories, each.groups, each.factors, counted, by_jackknife, own_progress)
        yield ObservedBlock(rates.each, rates.totals, each.block)


def _compared(
    histories: Histories, groups: Categories, factors: Array, counted: Ledger, by_jackknife: bool, progress: Progress
) -> ComparedRates:
    weighted, ages, count = counted.scaled_below(factors), _ages(histories.women), len(groups.names)
    totals = weighted.by_group(groups, histories.design, TOTAL, by_jackknife=by_jackknife)
    own_weighted, own_counted, members = weighted.split(groups), counted.split(groups), places_by(groups.codes, count)
    each = []
    for at, total in enumerate(totals.intervals("log")):
        progress(at / count)
        schedule = _schedule(own_weighted[at], own_counted[at], total, ages[members[at]], histories, by_jackknife)
        each.append(GroupRates(groups.names[at], len(members[at]), schedule))
    return ComparedRates(tuple(each), replace(totals, supports=[group.schedule.total.support for group in each]))


def _progression(histories: Histories) -> tuple[Estimate, ...]:
    ledger = age_rates.progression(histories.women)
    if histories.mothers_only:
        ledger = ledger.taking(ledger.cells > 0)
    pairs = zip(
        ledger.intervals(histories.design, "logit"), np.bincount(ledger.cells, minlength=ledger.count), strict=True
    )
    return tuple(ratio.for_group_of(int(women)) for ratio, women in pairs)


def _ages(women: Women) -> Months:
    return women.interview - women.born
