"""The figures of a women's survey."""

from collections.abc import Iterator, Mapping

import numpy as np

from core.fertility.observed.age_rates import AGES
from core.fertility.observed.spacing import LOOK_BACK
from core.fertility.observed.study import FertilityStudy, Spacing, Subgroup
from core.fertility.presenting.observed.tables import AGE_LABELS, FEW, period_label
from core.figure import NEUTRAL, Axis, Band, Figure, Guide, Line, Points, Series
from core.histories.figures import by_group
from core.histories.notes import grouping, period

_MOST_CURVES = 6
_PLACES = range(len(AGES))
_AGE = Axis("Mother's age, years", names=AGE_LABELS)
_RATE = Axis("Births per woman per year", from_zero=True)


def figures(study: FertilityStudy) -> Iterator[Figure]:
    histories = study.histories
    split = grouping(histories.records) if study.groups else ""
    drawn, whose = (
        (study.groups, split) if 0 < len(study.groups) <= _MOST_CURVES else ((study.everyone,), "for all women")
    )
    if not histories.mothers_only:
        yield _by_age(study, drawn, whose)
        if study.groups:
            caption = f"The total fertility rate in {period(histories.window)}, {split}, with 95% intervals."
            totals = {group.name: group.schedule.total for group in study.groups}
            yield by_group("tfr_by_group", "Groups", caption, Axis("Births per woman"), totals)
        yield _trend(study)
    if by_order := study.everyone.spacing:
        curves = {group.name: group.spacing[None] for group in drawn if group.spacing}
        yield _spacing("spacing", "Spacing", whose, curves)
        curves = {f"After birth {order}": by_order[order] for order in range(1, _MOST_CURVES) if order in by_order}
        yield _spacing("spacing_by_order", "Birth order", "by birth order", curves)
    if study.progression_women.any():
        yield _progression(study)


def _by_age(study: FertilityStudy, groups: tuple[Subgroup, ...], whose: str) -> Figure:
    bands: list[Series] = []
    lines: list[Series] = []
    for style, group in enumerate(groups):
        rates, _, low, high = np.transpose([each[:] for each in group.schedule.rates.intervals("log")])
        bands.append(Band(_PLACES, np.fmin(low, rates), np.fmax(high, rates), style=style))
        lines.append(Line(_PLACES, rates, markers=True, label=group.name, style=style, headline=not style))
    caption = f"Fertility by the mother's age in {period(study.histories.window)}, {whose}. Bands are 95% intervals."
    return Figure("asfr", "By age", caption, _AGE, _RATE, (*bands, *lines))


def _trend(study: FertilityStudy) -> Figure:
    series = tuple(
        Line(_PLACES, schedule.rates.values, markers=True, label=f"{period_label(back)} years before", style=back)
        for back, schedule in enumerate(study.trend)
    )
    caption = (
        "All women's fertility by age in five-year periods before the survey. Earlier periods lack the older ages."
    )
    return Figure("trend", "Trend", caption, _AGE, _RATE, series)


def _spacing(name: str, title: str, whose: str, curves: Mapping[str, Spacing]) -> Figure:
    months = np.arange(LOOK_BACK + 1).repeat(2)
    steps = (
        Line(months[1:], curve.shares.repeat(2)[:-1], label=label, style=style)
        for style, (label, curve) in enumerate(curves.items())
    )
    return Figure(
        name,
        title,
        f"The share who have had another birth, after births in {period(LOOK_BACK)}, {whose} (Kaplan-Meier).",
        Axis("Months since a birth", whole=True, from_zero=True),
        Axis("Had another birth", percent=True, from_zero=True),
        (*steps, Guide(y=0.5, label="Half", style=NEUTRAL)),
    )


def _progression(study: FertilityStudy) -> Figure:
    ratios, _, low, high = np.transpose([each[:] for each in study.progression.intervals("logit")])
    counts = study.progression_women
    drawn = np.flatnonzero(counts >= min(FEW, counts.max()))  # the table has those that rest on a few women
    return Figure(
        "progression",
        "Progression",
        "Of women aged 40–49 with at least each number of births, the share who had another, with its 95% interval.",
        Axis("Births so far", whole=True),
        Axis("Had another birth", percent=True, from_zero=True),
        (Points(drawn, ratios[drawn], low[drawn], high[drawn]),),
    )
