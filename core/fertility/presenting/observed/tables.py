"""The tables of a women's survey."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.fertility.observed.age_rates import AGES
from core.fertility.observed.preceding import RECENT_MONTHS
from core.fertility.observed.schedule import Schedule
from core.fertility.observed.spacing import LOOK_BACK
from core.fertility.observed.study import TREND_END_AGE, ObservedStudy
from core.fertility.presenting.observed import totals
from core.fertility.presenting.observed.formats import (
    AGE_LABELS,
    AGE_RATE,
    GFR,
    LAST_BIRTH_ONLY,
    MONTHS,
    PARTIAL_MARK,
    RATE_MARKS,
    TFR,
    mark_footnotes,
    median_support,
    period_label,
    rate_marks,
    total_mark,
)
from core.figure import Place
from core.histories.presenting.summary import grouping, method, period
from core.histories.presenting.tables import group_headings, unbounded_footnotes
from core.notation.formats import COUNT, PERCENT
from core.presenting.estimates import EstimateColumns, few_records_footnotes, marked
from core.presenting.subset import whom
from core.result import Cell, Heading, ResultTable

Row = tuple[Cell, ...]

_RATE = EstimateColumns("rate", "Rate", AGE_RATE, "Weighted births over weighted woman-years", prefix="")
_AGE_HEADINGS = (
    Heading("age", "From age", COUNT, hidden=True),
    Heading("ages", "Age"),
    *_RATE.headings,
    Heading("births", "Births", COUNT, "Unweighted"),
    Heading("woman_years", "Woman-years", COUNT, "Unweighted"),
)


def rate_tables(study: ObservedStudy, subset: str) -> Iterator[ResultTable]:
    """With only mothers they are blank, and are for the JSON alone."""
    main: Place = "json" if study.histories.mothers_only else "main"
    further: Place = "json" if study.histories.mothers_only else "further"
    if study.blocks:
        yield totals.by_background(study, subset, main)
        yield totals.background_tests(study)
    if study.groups:
        yield totals.by_group(study, study.groups, subset, main)
    yield _by_age(study, main)
    if study.groups:
        yield _by_group_and_age(study, further)
    if study.trend:
        yield _trend(study, further)


def _by_age(study: ObservedStudy, place: Place) -> ResultTable:
    schedule = study.everyone.schedule
    total = _RATE.cells(schedule.total, mark=total_mark(schedule))
    rows: tuple[Row, ...] = (
        *_age_rows(schedule),
        (None, "Total fertility rate", *total, schedule.births.sum(), schedule.years.sum()),
        (None, "General rate, per 1,000", *_RATE.cells(study.general, GFR, _general_mark(schedule)), None, None),
    )
    errors = method(study.histories, by_jackknife=study.by_jackknife)
    if study.deft > 0 and not schedule.total.support.has_too_few_records:
        errors += f" The total's design effect (DEFT) is {TFR(study.deft)}."
    footnotes = (
        *few_records_footnotes([schedule.total.support], "women"),
        *mark_footnotes(rows, RATE_MARKS),
        *unbounded_footnotes([*schedule.rates, schedule.total, study.general]),
        "The total is five times the sum of the rates. The general rate is all births per 1,000 woman-years at 15–44.",
        *([LAST_BIRTH_ONLY] if study.histories.last_birth_only else []),
        errors,
    )
    caption = f"Births per woman per year, by the mother's age, in {period(study.histories.window)}."
    return ResultTable("asfr", "Rates", caption, _AGE_HEADINGS, rows, footnotes, summary_rows=2, place=place)


def _by_group_and_age(study: ObservedStudy, place: Place) -> ResultTable:
    rows = tuple((group.name, *row) for group in study.subgroups for row in _age_rows(group.schedule))
    caption = (
        f"Births per woman per year, {grouping(study.histories.records)} and by the mother's age, in "
        f"{period(study.histories.window)}."
    )
    supports = (group.schedule.total.support for group in study.subgroups)
    footnotes = (
        *few_records_footnotes(supports, "women in the group"),
        *mark_footnotes(rows, RATE_MARKS),
        *unbounded_footnotes(rate for group in study.subgroups for rate in group.schedule.rates),
    )
    headings = (Heading("group", "Group"), *_AGE_HEADINGS)
    return ResultTable("asfr_by_group", "Group rates", caption, headings, rows, footnotes, place=place)


def _trend(study: ObservedStudy, place: Place) -> ResultTable:
    meaning = f"Births per woman from age 15 to {TREND_END_AGE - 1}"
    total = EstimateColumns("total", f"Births by {TREND_END_AGE}", TFR, meaning, prefix="", se="hidden")
    headings = (
        Heading("period", "Years before"),
        *(Heading(f"age_{age}", label, AGE_RATE) for age, label in zip(AGES, AGE_LABELS, strict=True)),
        *total.headings,
    )
    rows: tuple[Row, ...] = tuple(
        (
            period_label(back),
            *(
                marked(rate.value, AGE_RATE, rate.support, rate_marks(schedule, at))
                for at, rate in enumerate(schedule.rates)
            ),
            *total.cells(schedule.total, mark=total_mark(schedule)),
        )
        for back, schedule in enumerate(study.trend)
    )
    footnotes = (
        *few_records_footnotes([study.histories.support], "women"),
        *mark_footnotes(rows, RATE_MARKS),
        *unbounded_footnotes(schedule.total for schedule in study.trend),
        "Earlier periods lack the older ages, since women who are now over 49 were not interviewed. Births long ago "
        "are more often forgotten or misdated.",
    )
    caption = "Births per woman per year, by the mother's age, in five-year periods before the survey."
    return ResultTable("trend", "Trend", caption, headings, rows, footnotes, place=place)


def history_tables(study: ObservedStudy, subset: str) -> Iterator[ResultTable]:
    """With only last births they are empty, and are for the JSON alone."""
    for table in (_spacing(study, subset), _median_intervals(study, subset), _progression(study)):
        yield replace(table, place="json") if study.histories.last_birth_only else table


def _median_intervals(study: ObservedStudy, subset: str) -> ResultTable:
    headings = (
        *group_headings(),
        Heading("births", "Births", COUNT, "That follow an earlier birth, unweighted. Each twin counts"),
        Heading("median", "Median interval, months", MONTHS, "Since the preceding birth"),
    )
    named = [*((x.name, x.name, x) for x in study.subgroups), ("all", whom("All women", subset), study.everyone)]
    supports = [median_support(study, group) for _, _, group in named]
    rows: tuple[Row, ...] = tuple(
        (key, name, group.median_interval.births, marked(group.median_interval.months, MONTHS, support))
        for (key, name, group), support in zip(named, supports, strict=True)
    )
    caption = f"The median months since the preceding birth, for births in {period(RECENT_MONTHS)}, as DHS prints it."
    footnotes = (
        *few_records_footnotes(supports, "births"),
        "It leaves out the women who have not had another birth, so it is usually shorter than the median in Spacing.",
    )
    return ResultTable(
        "median_interval", "Median interval", caption, headings, rows, footnotes, int(bool(study.groups))
    )


def _spacing(study: ObservedStudy, subset: str) -> ResultTable:
    by_60 = EstimateColumns("by_60", "By 60 months", PERCENT, "Had another birth", se="hidden")
    headings = (
        *group_headings(hidden=not study.groups),
        Heading("order", "Order", hidden=True),
        Heading("after", "After birth", help="The number of births so far. Twins open one interval"),
        Heading("n", "Intervals", COUNT, "Closed or still open, unweighted"),
        Heading("closed", "Closed", COUNT, "Ended by another birth before the month of interview"),
        Heading("median", "Median, months", COUNT, "Blank if under half have closed"),
        *(Heading(f"by_{months}", f"By {months} months", PERCENT, "Had another birth") for months in (24, 36)),
        *by_60.headings,
    )
    named = [("all", whom("All women", subset), study.everyone), *((x.name, x.name, x) for x in study.subgroups)]
    rows: list[Row] = []
    supports = []
    for order in study.everyone.spacing:
        for key, name, group in named:
            if found := group.spacing.get(order):
                support = found.by_60.support
                counts = (key, name, order or "all", str(order or "Any"), found.n, found.closed)
                shares = (marked(found.shares[months], PERCENT, support) for months in (24, 36))
                rows.append((*counts, marked(found.median, COUNT, support), *shares, *by_60.cells(found.by_60)))
                supports.append(support)
    caption = (
        "The time to the next birth, and the share of women who have had it, after births in "
        f"{period(LOOK_BACK)}. Intervals that are still open count too (Kaplan-Meier)."
    )
    footnotes = (*few_records_footnotes(supports, "women"), "The limits are for 60 months.")
    return ResultTable("spacing", "Spacing", caption, headings, tuple(rows), footnotes)


def _progression(study: ObservedStudy) -> ResultTable:
    ratio = EstimateColumns("ratio", "Had another", PERCENT, "The parity progression ratio", prefix="")
    headings = (
        Heading("parity", "Births so far", COUNT),
        Heading("women", "Women", COUNT, "With at least that many births, unweighted"),
        *ratio.headings,
    )
    rows: tuple[Row, ...] = tuple(
        (parity, each.support.records, *ratio.cells(each)) for parity, each in enumerate(study.progression)
    )
    caption = "Parity progression: of women aged 40–49 with at least each number of births, the share who had another."
    footnotes = (
        *few_records_footnotes((each.support for each in study.progression if each.support.records), "women"),
        "Most of these births were long ago, so they show past fertility.",
    )
    return ResultTable("progression", "Progression", caption, headings, rows, footnotes, place="further")


def _age_rows(schedule: Schedule) -> Iterator[Row]:
    for at, rate in enumerate(schedule.rates):
        cells = _RATE.cells(rate, mark=rate_marks(schedule, at))
        yield AGES[at], AGE_LABELS[at], *cells, schedule.births[at], schedule.years[at]


def _general_mark(schedule: Schedule) -> str:
    """The general rate is for all the age groups but the last, and exists even if one of them has no women."""
    return PARTIAL_MARK if np.any((schedule.partly_observed | (schedule.years == 0))[:-1]) else ""
