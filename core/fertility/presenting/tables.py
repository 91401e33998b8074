"""The tables: which there are, and those of closed intervals and of the model."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from core.fertility.couples import Couples, IntervalSample
from core.fertility.fit import CLASS_EDGE
from core.fertility.model import Parameters, rates
from core.fertility.options import SENSITIVITY_OF
from core.fertility.presenting import published, tallied
from core.fertility.presenting.comparison import comparison
from core.fertility.presenting.formats import CHANCE, QUANTITIES, RATE, YEARS
from core.fertility.presenting.observed import tables as observed
from core.fertility.presenting.observed.formats import TOTAL_MARKS, mark_footnotes, total_mark
from core.fertility.presenting.published import END_AGES, START_AGES
from core.fertility.study import FertilityStudy
from core.histories.presenting.tables import checks_table, group_headings
from core.notation.formats import COUNT, GENERAL, fixed, p_phrase
from core.presenting.differences import difference_cells, difference_headings, joint_test_footnote
from core.presenting.estimates import EstimateColumns, few_records_footnotes, marked
from core.presenting.subset import whom
from core.result import Cell, Heading, ResultTable, Shown
from core.stats.chi_square import LEAST_EXPECTED
from core.stats.estimates import Estimate

_LIMITS = (
    "Limits for the mean are Student's, and are carried into the rates; those for p′ and S are by profile likelihood."
)
_INDEPENDENT = "All treat birth intervals as independent, so they are too narrow if women give several each."
_BY_DESIGN = (
    "All allow for any weights and clusters, and for a woman's several intervals where the file identifies her."
)


def tables(study: FertilityStudy) -> Iterator[ResultTable]:
    couples, sample, survey = study.couples, study.couples.sample, study.couples.observed
    if study.others:
        yield comparison(study)
    if survey:
        yield from observed.rate_tables(survey, couples.subset)
        yield from observed.history_tables(survey, couples.subset)
        if sample:
            yield _by_group(couples, sample)
        yield replace(checks_table(survey.histories), place="further")
        yield from (replace(table, place="json") for table in _of_model(couples))
    elif couples.tallied:
        yield tallied.table(couples.tallied)
    else:
        if sample and sample.groups:
            yield _by_group(couples, sample)
        if couples.support.has_too_few_records:
            estimates, *unmarked = _of_model(couples)
            yield estimates
            yield from (replace(table, place="json") for table in unmarked)
        else:
            yield from _of_model(couples)


def _of_model(couples: Couples) -> Iterator[ResultTable]:
    yield _estimates(couples)
    if couples.sample:
        yield _expected(couples.sample)
    yield _by_age(couples.parameters)
    yield published.table(couples.parameters)


def _estimates(couples: Couples) -> ResultTable:
    sample, given = couples.sample, couples.parameters
    source = "Fitted to the intervals" if sample else "As entered"
    meanings = {
        "interval": f"Observed, n = {COUNT(sample.n)}" if sample else "From p*, S and foetal loss",
        "calendar": "Births per woman at that interval, if nobody stops",
        "published": "The paper's formula, which counts the absences twice",
        "resident": f"Births {YEARS(given.resident_interval)} years apart, at the monthly p as entered",
        "conception": source if sample else "p* less foetal loss",
        "exposed": source,
    }
    columns = EstimateColumns("estimate", "Estimate", prefix="", se="absent", limits="shown" if sample else "hidden")
    headings = (
        Heading("name", "Name", hidden=True),
        Heading("quantity", "Quantity"),
        *columns.headings,
        Heading("meaning", "What it is"),
    )
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (key, label, *columns.cells(couples.estimates[key], shown), meanings[key])
        for key, (label, shown) in QUANTITIES.items()
    )
    if not sample:
        apart = f"Births {YEARS(given.together_interval)} years apart, at the monthly chance that p* implies"
        births = columns.cells(Estimate(given.births_together), RATE)
        ratio = columns.cells(Estimate(given.separation_ratio), CHANCE)
        rows += (
            ("together", "Same couple together, births", *births, apart),
            ("separation_ratio", "Pace of births when apart", *ratio, "As a share of that couple's pace together"),
        )
    footnotes: tuple[str, ...] = (f"{_LIMITS} {_BY_DESIGN if sample.closed else _INDEPENDENT}",) if sample else ()
    footnotes = (*few_records_footnotes([couples.support], "intervals"), *footnotes)
    caption = (
        f"Births per woman from age {given.age_start:g} to {given.age_end:g}, if nobody stopped. The first birth "
        f"comes after {YEARS(given.first_birth_wait)} years, which leaves {YEARS(given.span)} years for the rest."
    )
    return ResultTable("estimates", "Estimates", caption, headings, rows, footnotes)


def _expected(sample: IntervalSample) -> ResultTable:
    test, effect = sample.fit.test, sample.fit.design_effect
    headings = (
        Heading("interval", f"Interval, {'months' if sample.in_months else 'years'}"),
        Heading("observed", "Observed", COUNT),
        Heading("expected", "Expected", fixed(1), "By the model of yearly visits, at the fitted p′ and S"),
        Heading("residual", "Residual", fixed(2), "(observed − expected) / √expected. Beyond ±2 is a poor fit"),
    )
    seen, due = (np.add.reduceat(counts, test.starts).tolist() for counts in (sample.fit.observed, sample.fit.expected))
    edges = [f"{(CLASS_EDGE + start) * (12 if sample.in_months else 1):g}" for start in test.starts[1:]]
    labels = [_class_label(low, high) for low, high in zip(["", *edges], [*edges, ""], strict=True)]
    rows: list[tuple[Cell, ...]] = [
        (label, count, mean, (count - mean) / math.sqrt(mean * effect))
        for label, count, mean in zip(labels, seen, due, strict=True)
    ]
    rows.append(("Total", sum(seen), sum(due), None))
    verdict = (
        "There are too few cells for a chi-square test."
        if test.p is None
        else f"χ² = {fixed(2)(test.statistic)} on {test.df} df, {p_phrase(test.p)}."
    )
    caption = f"Observed intervals against the model of yearly visits. {verdict}"
    footnote = f"Classes are pooled until each cell expects {LEAST_EXPECTED}."
    if sample.closed:
        footnote += f" Counts are weighted, and the test and residuals allow for a design effect of {RATE(effect)}."
    return ResultTable("expected", "Expected", caption, headings, tuple(rows), (footnote,), summary_rows=1)


def _by_group(couples: Couples, sample: IntervalSample) -> ResultTable:
    """With a women's survey, the formulas stand beside the rate that was observed."""
    given, survey, groups = couples.parameters, couples.observed, sample.groups
    columns = EstimateColumns(
        "interval", "Mean, years", YEARS, "The mean closed birth interval", prefix="", se="hidden", limits="hidden"
    )
    headings = (
        *group_headings(),
        Heading("n", "Intervals", COUNT, "Closed birth intervals, unweighted"),
        *columns.headings,
        *(heading if groups else replace(heading, hidden=True) for heading in difference_headings(YEARS)),
        Heading(
            "tfr", "Observed TFR", RATE, "The total fertility rate at ages 15–49", hidden=not couples.total.value > 0
        ),
        Heading("tfr_calendar", "If nobody stopped", RATE, "Births per woman at that interval: the calendar rate"),
        Heading("tfr_published", "Paper's formula", RATE, "It counts the husband's absences twice"),
    )

    def row(key: str, name: str, n: float, mean: Estimate, at: int | None) -> tuple[Cell, ...]:
        found, total = couples.rates_at(mean.value), None
        if survey:
            schedule = (survey.everyone if at is None else survey.subgroups[at]).schedule
            total = marked(schedule.total.value, RATE, schedule.total.support, total_mark(schedule))
        gap = difference_cells(groups.means if groups else None, at, YEARS)
        formulas = (marked(rate, RATE, mean.support) for rate in (found.calendar, found.published))
        return key, name, n, *columns.cells(mean), *gap, total, *formulas

    rows = []
    supports = [sample.mean.support, *(groups.means.supports if groups else ())]
    footnotes = [*few_records_footnotes(supports, "women" if survey else "intervals")]
    if groups:
        for at, mean in enumerate(groups.means.intervals("positive")):
            rows.append(row(groups.names[at], groups.names[at], groups.sizes[at], mean, at))
        footnotes.append(joint_test_footnote(groups.names, groups.means))
    rows.append(row("all", whom("All women", couples.subset), sample.n, sample.mean, None))
    footnotes += mark_footnotes(rows, TOTAL_MARKS)
    footnotes.append(
        "The formulas assume that nobody stops or becomes sterile. The paper's is for a husband who is home for "
        f"{given.stay_months:g} months a year. Closed intervals under-represent long ones."
    )
    caption = (
        "Mean closed birth intervals, and the births per woman that the formulas make of them from age "
        f"{given.age_start:g} to {given.age_end:g}."
    )
    return ResultTable(
        "intervals_by_group",
        "Formula" if survey else "Groups",
        caption,
        headings,
        tuple(rows),
        tuple(footnotes),
        summary_rows=1 if groups else 0,
        place="further" if survey else "main",
    )


def _by_age(given: Parameters) -> ResultTable:
    starts, ends = sorted({*START_AGES, given.age_start}), sorted({*END_AGES, given.age_end})
    headings = (
        Heading("rate", "Rate"),
        Heading("age_start", "Start age", GENERAL),
        *(Heading(f"end_{end:.15g}", f"End age {end:g}", RATE) for end in ends),
    )
    grid = {start: [rates(replace(given, age_start=start, age_end=end)) for end in ends] for start in starts}
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (label, Shown(start, fixed(2 if start % 1 else 0)), *(getattr(found, rate) for found in grid[start]))
        for rate, label in SENSITIVITY_OF.choices.items()
        for start in starts
    )
    caption = "Births per woman by the ages at which the span starts and ends, as in the paper's table."
    return ResultTable("ages", "By age", caption, headings, rows, place="further")


def _class_label(low: str, high: str) -> str:
    if low:
        return f"{low} to under {high}" if high else f"{low} or more"
    return f"Under {high}" if high else "All"
