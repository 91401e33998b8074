"""The tables and the named values."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.fertility.closed import GroupMean
from core.fertility.couples import Group, Sample
from core.fertility.estimate import Bounded
from core.fertility.fit import CLASS_EDGE
from core.fertility.model import Parameters, rates
from core.fertility.options import SENSITIVITY_OF
from core.fertility.presenting.published import END_AGES, START_AGES
from core.histories.headings import difference_headings, group_headings
from core.histories.ledger import Difference
from core.notation.formats import COUNT, GENERAL, P_VALUE, Format, fixed, p_phrase
from core.problems import quoted
from core.result import Cell, Heading, ResultTable, Shown, Value
from core.stats.chi_square import LEAST_EXPECTED

RATE = fixed(2)
YEARS = fixed(2)
CHANCE = fixed(3)

# By the names of Group.estimates.
_QUANTITIES: dict[str, tuple[str, Format]] = {
    "interval": ("Mean birth interval, years", YEARS),
    "calendar": ("Calendar rate, births", RATE),
    "published": ("Paper's rate, births", RATE),
    "resident": ("Resident rate, births", RATE),
    "conception": ("A visit leads to a birth, p′", CHANCE),
    "exposed": ("Fertile again by the next visit, S", CHANCE),
}
_LIMITS = (
    "Limits for the mean are Student's, and are carried into the rates; those for p′ and S are by profile likelihood."
)
_INDEPENDENT = "All treat birth intervals as independent, so they are too narrow if women give several each."
_BY_DESIGN = (
    "All allow for any weights and clusters, and for a woman's several intervals where the file identifies her."
)


def values(group: Group) -> list[Value]:
    sample, given = group.sample, group.parameters
    found = [Value("n_intervals", "Intervals observed", sample.mean.n if sample else None, COUNT, headline=True)]
    for key, (label, shown) in _QUANTITIES.items():
        fitted = key in ("conception", "exposed")
        name = f"{key}_fitted" if fitted else key if key == "interval" else f"tfr_{key}"
        value, low, high = group.estimates[key] if sample or not fitted else Bounded(math.nan)
        found.append(Value(name, label, value, shown, headline=not fitted))
        if key != "resident":
            found.append(Value(f"{name}_low", f"{label}, 95% low", low, shown))
            found.append(Value(f"{name}_high", f"{label}, 95% high", high, shown))
    test = sample.fit.test if sample else None
    return [
        *found,
        Value("separation_ratio", "Pace of births apart, over that together", group.fitted.separation_ratio, CHANCE),
        Value("span", "Span after the first birth, years", given.span, YEARS),
        Value("chi2", "Chi-square", test.statistic if test else None),
        Value("df", "Degrees of freedom", test.df if test and test.df > 0 else None, COUNT),
        Value("p", "p-value of the fit", test.p if test else None, P_VALUE),
    ]


def estimates(group: Group) -> ResultTable:
    sample, given = group.sample, group.parameters
    source = "Fitted to the intervals" if sample else "As entered"
    meanings = {
        "interval": f"Observed, n = {COUNT(sample.mean.n)}" if sample else "From p*, S and foetal loss",
        "calendar": "Births per woman at that interval, if nobody stops",
        "published": "The paper's formula, which counts the absences twice",
        "resident": f"Births {YEARS(given.resident_interval)} years apart, at the monthly p as entered",
        "conception": source if sample else "p* less foetal loss",
        "exposed": source,
    }
    headings = (
        Heading("name", "Name", hidden=True),
        Heading("quantity", "Quantity"),
        Heading("estimate", "Estimate", GENERAL),
        *_limit_headings(hidden=not sample),
        Heading("meaning", "What it is"),
    )
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (key, label, *_cells(group.estimates[key], shown), meanings[key]) for key, (label, shown) in _QUANTITIES.items()
    )
    if not sample:
        apart = f"Births {YEARS(given.together_interval)} years apart, at the monthly chance that p* implies"
        births, ratio = _cells(Bounded(given.births_together), RATE), _cells(Bounded(given.separation_ratio), CHANCE)
        rows += (
            ("together", "Same couple together, births", *births, apart),
            ("separation_ratio", "Pace of births when apart", *ratio, "As a share of that couple's pace together"),
        )
    footnotes = (f"{_LIMITS} {_BY_DESIGN if sample.design else _INDEPENDENT}",) if sample else ()
    caption = (
        f"Births per woman from age {given.age_start:g} to {given.age_end:g}, if nobody stopped. The first birth "
        f"comes after {YEARS(given.first_birth_wait)} years, which leaves {YEARS(given.span)} years for the rest."
    )
    return ResultTable("estimates", "Estimates", caption, headings, rows, footnotes)


def expected(sample: Sample) -> ResultTable:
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
    if sample.design:
        footnote += f" Counts are weighted, and the test and residuals allow for a design effect of {RATE(effect)}."
    return ResultTable("expected", "Expected", caption, headings, tuple(rows), (footnote,), summary_rows=1)


def comparison(group: Group, others: Sequence[Group]) -> ResultTable:
    several = len(others) > 1
    headings = (
        Heading("compared_with", "Compared with", hidden=not several),
        Heading("name", "Name", hidden=True),
        Heading("quantity", "Quantity"),
        Heading("this", quoted(group.name, 24), GENERAL, "The data set in view"),
        Heading("other", "The other" if several else quoted(others[0].name, 24), GENERAL),
        Heading("difference", "Difference", GENERAL, "The data set in view, less the other"),
        *_limit_headings(hidden=False),
        Heading("p", "p", P_VALUE, "Welch's test of equal mean intervals"),
    )
    rows: list[tuple[Cell, ...]] = []
    for other in others:
        pair = (group, other)
        if group.study and other.study:
            totals = _cells([group.total.value, other.total.value, *group.total.minus(other.total)], RATE)
            rows.append((other.name, "tfr", "Total fertility rate, observed", *totals, None))
        for key, (label, shown) in _QUANTITIES.items():
            if key != "resident":
                difference, p = group.minus(other, key)
                sides = _cells([side.estimates[key].value for side in pair], shown)
                rows.append((other.name, key, label, *sides, *_cells(difference, shown), p))
        sizes = _cells([side.sample.mean.n if side.sample else math.nan for side in pair], COUNT)
        rows.append((other.name, "n_intervals", "Intervals observed", *sizes, None, None, None, None))
    footnotes = [
        "The difference in means has Welch's interval. The others combine the two sides' own intervals.",
        "The paper's rate, p′ and S have a meaning only for couples who meet on yearly visits.",
    ]
    if group.records and any(other.records and other.records.survey.id == group.records.survey.id for other in others):
        footnotes.append("The sides are taken as independent. For parts of one survey, a Group gives a better test.")
    if not all(side.sample for side in (group, *others)):
        footnotes.append("A data set with an empty table stands for the parameters entered, which are taken as known.")
    caption = "The data sets side by side, over the same reproductive span."
    return ResultTable("comparison", "Comparison", caption, headings, tuple(rows), tuple(footnotes))


def by_group(group: Group, sample: Sample) -> ResultTable:
    """With a women's survey, the formulas stand beside the rate that was observed."""
    given, study = group.parameters, group.study
    headings = (
        *group_headings(),
        Heading("n", "Intervals", COUNT, "Closed birth intervals, unweighted"),
        Heading("interval", "Mean, years", YEARS, "The mean closed birth interval"),
        Heading("se", "SE", CHANCE, "Standard error", hidden=True),
        *difference_headings(YEARS),
        Heading(
            "tfr", "Observed TFR", RATE, "The total fertility rate at ages 15–49", hidden=not group.total.value > 0
        ),
        Heading("tfr_calendar", "If nobody stopped", RATE, "Births per woman at that interval: the calendar rate"),
        Heading("tfr_published", "Paper's formula", RATE, "It counts the husband's absences twice"),
    )
    totals = [each.schedule.total.estimate for each in study.groups] if study else [math.nan] * len(sample.groups)
    everyone = GroupMean("All women", sample.mean, Difference())
    keys = [*(each.name for each in sample.groups), "all"]
    rows: list[tuple[Cell, ...]] = []
    for key, (name, mean, gap), total in zip(
        keys, (*sample.groups, everyone), (*totals, group.total.value), strict=True
    ):
        found = rates(replace(given, observed_interval=mean.value))
        rows.append((key, name, mean.n, mean.value, mean.se, *gap, total, found.calendar, found.published))
    if not sample.groups:
        headings = tuple(
            replace(each, hidden=True) if each in difference_headings(YEARS) else each for each in headings
        )
    caption = (
        "Mean closed birth intervals, and the births per woman that the formulas make of them from age "
        f"{given.age_start:g} to {given.age_end:g}."
    )
    footnote = (
        "The formulas assume that nobody stops or becomes sterile. The paper's is for a husband who is home for "
        f"{given.stay_months:g} months a year. Closed intervals under-represent long ones."
    )
    title = "Formula" if study else "Groups"
    return ResultTable("intervals_by_group", title, caption, headings, tuple(rows), (footnote,), bool(sample.groups))


def by_age(given: Parameters) -> ResultTable:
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
    return ResultTable("ages", "By age", caption, headings, rows)


def _cells(numbers: Sequence[float], shown: Format) -> list[Shown]:
    return [Shown(number, shown) for number in numbers]


def _limit_headings(*, hidden: bool) -> list[Heading]:
    reason = "Blank where the intervals are too few to give a limit, or play no part"
    return [Heading(end, f"95% {end}", GENERAL, reason, hidden) for end in ("low", "high")]


def _class_label(low: str, high: str) -> str:
    if low:
        return f"{low} to under {high}" if high else f"{low} or more"
    return f"Under {high}" if high else "All"
