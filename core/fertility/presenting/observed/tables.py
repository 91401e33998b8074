"""The tables and the named values of a women's survey."""

from collections.abc import Iterator

from core.fertility.observed.age_rates import AGES, GROUP_YEARS
from core.fertility.observed.spacing import LOOK_BACK
from core.fertility.observed.study import TREND_END_AGE, FertilityStudy, Schedule, Subgroup
from core.histories.headings import (
    THIN_FOOTNOTE,
    THIN_YEARS,
    difference_headings,
    group_headings,
    interval_headings,
    method,
)
from core.histories.notes import grouping, period
from core.notation.formats import COUNT, PERCENT, Format, fixed
from core.result import Cell, Heading, ResultTable, Shown, Value
from core.stats.estimates import Estimate

TFR = fixed(2)
AGE_LABELS = tuple(f"{age}–{age + GROUP_YEARS - 1}" for age in AGES)

_RATE, _GFR = fixed(3), fixed(1)
FEW = 50  # women or intervals
NOT_RANDOM = (
    "A difference does not show a cause: who is in each group is not random, and the group is the one at the "
    "interview, which may not have held in the years before."
)

Row = tuple[Cell, ...]


def values(study: FertilityStudy | None) -> list[Value]:
    """All are blank without a women's survey."""
    total, general = (study.everyone.schedule.total, study.general) if study else (Estimate(), Estimate())
    label = "Total fertility rate, observed"
    return [
        Value("tfr", label, total.estimate, TFR, headline=study is not None),
        Value("tfr_se", f"{label}, standard error", total.se, _RATE),
        Value("tfr_low", f"{label}, 95% low", total.low, TFR),
        Value("tfr_high", f"{label}, 95% high", total.high, TFR),
        Value("tfr_deft", f"{label}, design effect (DEFT)", study.deft if study else None, TFR),
        Value("gfr", "General fertility rate, per 1,000", general.estimate, _GFR),
        Value("gfr_se", "General fertility rate, standard error", general.se, _GFR),
        Value("n_women", "Women", study.everyone.women if study else None, COUNT),
    ]


def by_age(study: FertilityStudy) -> ResultTable:
    schedule = study.everyone.schedule
    rows: list[Row] = [
        *_age_rows(schedule),
        (None, "Total fertility rate", *_shown(schedule.total, _RATE), schedule.births.sum(), schedule.years.sum()),
        (None, "General rate, per 1,000", *_shown(study.general, _GFR), None, None),
    ]
    footnotes = (
        *[THIN_FOOTNOTE] * any(schedule.thin),
        "The total is five times the sum of the rates. The general rate is all births per 1,000 woman-years at 15–44.",
        method(study.histories, by_jackknife=study.by_jackknife)
        + (f" The total's design effect (DEFT) is {TFR(study.deft)}." if study.deft > 0 else ""),
    )
    caption = f"Births per woman per year, by the mother's age, in {period(study.histories.window)}."
    return ResultTable("asfr", "Rates", caption, _age_headings(), tuple(rows), footnotes, summary_rows=2)


def by_group(study: FertilityStudy) -> ResultTable:
    headings = (
        *group_headings(),
        Heading("women", "Women", COUNT, "Unweighted"),
        Heading("tfr", "Total fertility rate", _RATE, "Births per woman"),
        *interval_headings(_RATE),
        *difference_headings(_RATE),
    )
    rows: tuple[Row, ...] = tuple(
        (
            key,
            group.name,
            group.women,
            *_shown(group.schedule.total, _RATE, any(group.schedule.thin)),
            *group.difference,
        )
        for key, group in _keyed(study, everyone_first=False)
    )
    thin = any(any(group.schedule.thin) for group in study.groups)
    footnotes = (
        *[f"* An age group has under {THIN_YEARS} woman-years, so treat it with caution."] * thin,
        *["A rate is blank if the group has no women of some age."]
        * any(0 in group.schedule.years for group in study.groups),
        f"Differences are from the first group. {NOT_RANDOM}",
        method(study.histories, by_jackknife=study.by_jackknife),
    )
    caption = (
        f"The total fertility rate {grouping(study.histories.records)}, in births per woman, in "
        f"{period(study.histories.window)}."
    )
    return ResultTable("tfr_by_group", "Groups", caption, headings, rows, footnotes, summary_rows=1)


def by_group_and_age(study: FertilityStudy) -> ResultTable:
    rows = tuple((group.name, *row) for group in study.groups for row in _age_rows(group.schedule))
    caption = (
        f"Births per woman per year, {grouping(study.histories.records)} and by the mother's age, in "
        f"{period(study.histories.window)}."
    )
    footnotes = (THIN_FOOTNOTE,) * any(any(group.schedule.thin) for group in study.groups)
    headings = (Heading("group", "Group"), *_age_headings())
    return ResultTable("asfr_by_group", "Group rates", caption, headings, rows, footnotes)


def trend(study: FertilityStudy) -> ResultTable:
    headings = (
        Heading("period", "Years before"),
        *(Heading(f"age_{age}", label, _RATE) for age, label in zip(AGES, AGE_LABELS, strict=True)),
        Heading("total", f"Births by {TREND_END_AGE}", TFR, f"Births per woman from age 15 to {TREND_END_AGE - 1}"),
        *interval_headings(TFR, se_hidden=True),
    )
    rows: tuple[Row, ...] = tuple(
        (
            period_label(back),
            *(
                Shown(rate, _RATE, ("*" * thin + "†" * (at == len(AGES) - 1 - back)) * (rate >= 0))
                for at, (rate, thin) in enumerate(zip(schedule.rates.values.tolist(), schedule.thin, strict=True))
            ),
            *schedule.total_while_young,
        )
        for back, schedule in enumerate(study.trend)
    )
    footnotes = (
        *[THIN_FOOTNOTE] * any(any(schedule.thin) for schedule in study.trend),
        "† Mostly the younger part of the age group, since women who are now over 49 were not interviewed. "
        "Births long ago are more often forgotten or misdated.",
    )
    caption = "Births per woman per year, by the mother's age, in five-year periods before the survey."
    return ResultTable("trend", "Trend", caption, headings, rows, footnotes)


def spacing(study: FertilityStudy) -> ResultTable:
    headings = (
        *group_headings(hidden=not study.groups),
        Heading("order", "Order", hidden=True),
        Heading("after", "After birth", help="The number of births so far. Twins open one interval"),
        Heading("n", "Intervals", COUNT, "Closed or still open, unweighted"),
        Heading("closed", "Closed", COUNT, "Ended by another birth before the month of interview"),
        Heading("median", "Median, months", COUNT, "Blank if under half have closed"),
        *(Heading(f"by_{months}", f"By {months} months", PERCENT, "Had another birth") for months in (24, 36, 60)),
        *interval_headings(PERCENT, "by_60_", se_hidden=True),
    )
    rows: tuple[Row, ...] = tuple(
        (
            *(key, group.name, order or "all", str(order or "Any")),
            *(Shown(found.n, COUNT, "*" * (found.n < FEW)), found.closed, found.median),
            *(found.shares[24], found.shares[36], *found.by_60),
        )
        for order in study.everyone.spacing
        for key, group in _keyed(study)
        if (found := group.spacing.get(order))
    )
    caption = (
        "The time to the next birth, and the share of women who have had it, after births in "
        f"{period(LOOK_BACK)}. Intervals that are still open count too (Kaplan-Meier)."
    )
    footnotes = (f"* Under {FEW} intervals, so treat the row with caution. The limits are for 60 months.",)
    return ResultTable("spacing", "Spacing", caption, headings, rows, footnotes)


def progression(study: FertilityStudy) -> ResultTable:
    headings = (
        Heading("parity", "Births so far", COUNT),
        Heading("women", "Women", COUNT, "With at least that many births, unweighted"),
        Heading("ratio", "Had another", PERCENT, "The parity progression ratio"),
        *interval_headings(PERCENT),
    )
    rows: tuple[Row, ...] = tuple(
        (parity, Shown(women, COUNT, "*" * (0 < women < FEW)), *ratio)
        for parity, (women, ratio) in enumerate(
            zip(study.progression_women.tolist(), study.progression.intervals("logit"), strict=True)
        )
    )
    caption = "Parity progression: of women aged 40–49 with at least each number of births, the share who had another."
    footnotes = (f"* Under {FEW} women. Most of these births were long ago, so they show past fertility.",)
    return ResultTable("progression", "Progression", caption, headings, rows, footnotes)


def period_label(back: int) -> str:
    return f"{GROUP_YEARS * back}–{GROUP_YEARS * (back + 1) - 1}"


def _age_headings() -> tuple[Heading, ...]:
    return (
        Heading("age", "From age", COUNT, hidden=True),
        Heading("ages", "Age"),
        Heading("rate", "Rate", _RATE, "Weighted births over weighted woman-years"),
        *interval_headings(_RATE),
        Heading("births", "Births", COUNT, "Unweighted"),
        Heading("woman_years", "Woman-years", COUNT, "Unweighted"),
    )


def _age_rows(schedule: Schedule) -> Iterator[Row]:
    for at, rate in enumerate(schedule.rates.intervals("log")):
        yield AGES[at], AGE_LABELS[at], *_shown(rate, _RATE, schedule.thin[at]), schedule.births[at], schedule.years[at]


def _keyed(study: FertilityStudy, *, everyone_first: bool = True) -> list[tuple[str, Subgroup]]:
    groups, everyone = [(group.name, group) for group in study.groups], [("all", study.everyone)]
    return everyone + groups if everyone_first else groups + everyone


def _shown(interval: Estimate, shown: Format, thin: bool = False) -> list[Shown]:
    mark = "*" * (thin and interval.estimate >= 0)
    return [Shown(interval.estimate, shown, mark), *(Shown(figure, shown) for figure in interval[1:])]
