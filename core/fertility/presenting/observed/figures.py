"""The figures of a women's survey."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np

from core.fertility.observed.age_rates import AGES
from core.fertility.observed.spacing import LOOK_BACK, Spacing
from core.fertility.observed.study import GroupRates, ObservedStudy, Subgroup
from core.fertility.presenting.observed.formats import AGE_LABELS, AGE_RATE, ages_named, period_label
from core.figure import NEUTRAL, Axis, Band, Figure, Guide, Line, Place, Points, Series
from core.histories.limits import is_unbounded
from core.histories.presenting.figures import by_group, values_and_limits
from core.histories.presenting.summary import background, grouping, period
from core.presenting.blocks import in_figures, row_axis
from core.stats.estimates import Estimate

_MOST_CURVES = 6
_PLACES = range(len(AGES))
_AGE = Axis("Mother's age, years", names=AGE_LABELS)
_RATE = Axis("Births per woman per year", from_zero=True)
_ANOTHER = Axis("Had another birth", percent=True, from_zero=True)
_LEFT_OUT = "Groups with too little data are not drawn."


def figures(study: ObservedStudy) -> Iterator[Figure]:
    if not study.histories.mothers_only:
        yield from _by_background(study)
        steady = [group for group in study.subgroups if _can_be_drawn(group)]
        yield _by_age(study, steady)
        if totals := {x.name: x.schedule.total for x in steady if math.isfinite(x.schedule.total.value)}:
            when, split = period(study.histories.window), grouping(study.histories.records)
            caption = f"The total fertility rate in {when}, {split}, with 95% intervals."
            if len(totals) < len(study.subgroups):
                caption += f" {_LEFT_OUT}"
            yield by_group("tfr_by_group", "Groups", caption, Axis("Births per woman"), totals)
        if study.trend:
            yield _trend(study)
    if (every := study.everyone.spacing.get(None)) and not every.by_60.support.has_too_few_records:
        yield from _spacings(study)
    if parities := [at for at, ratio in enumerate(study.progression) if not ratio.support.has_too_few_records]:
        yield _progression(study, parities)


def _can_be_drawn(group: GroupRates) -> bool:
    return not (group.schedule.total.support.has_too_few_records or group.schedule.is_unsteady)


def _by_background(study: ObservedStudy) -> Iterator[Figure]:
    """A row that is not drawn keeps its place, so that the figure reads like the table."""
    *totals, overall = (x.schedule.total if _can_be_drawn(x) else Estimate() for x in (*study.levels, study.everyone))
    if not any(math.isfinite(total.value) for total in totals):
        return
    blocks, when = [each.block for each in study.blocks], period(study.histories.window)
    parts = list(in_figures(blocks))
    for number, (shown, rows) in enumerate(parts, 1):
        axis, places = row_axis(shown, "All women")
        values, low, high = values_and_limits([*totals[rows], overall])
        series: list[Series] = [Points(values, places, low, high, level=True)]
        caption = f"The total fertility rate in {when}, {background(blocks)}, with 95% intervals."
        if math.isfinite(overall.value):
            series.insert(0, Guide(x=overall.value, style=NEUTRAL))
            caption += " The upright line is the rate for all women."
        if np.isnan(values).any():
            caption += f" {_LEFT_OUT}"
        if len(parts) > 1:
            caption += f" This is part {number} of {len(parts)}."
        name, title = ("tfr_by", "Background") if number == 1 else (f"tfr_by_{number}", f"Background {number}")
        place: Place = "main" if number == 1 else "further"
        yield Figure(name, title, caption, Axis("Births per woman"), axis, tuple(series), place)


def _by_age(study: ObservedStudy, groups: Sequence[Subgroup]) -> Figure:
    has_curves = 0 < len(groups) <= _MOST_CURVES
    whose = grouping(study.histories.records) if has_curves else "for all women"
    bands: list[Series] = []
    lines: list[Series] = []
    drawn = groups if has_curves else [study.everyone]
    every_rate = [rate for group in drawn for rate in group.schedule.rates]
    # The interval of a rate from one or two births can be so wide that it would flatten every curve.
    top = 2 * max((rate.value for rate in every_rate if rate.value > 0), default=0)
    for style, group in enumerate(drawn):
        rates, low, high = values_and_limits(group.schedule.rates)
        unbounded = list(map(is_unbounded, group.schedule.rates))
        low, high = np.where(unbounded, 0, low), np.where(unbounded, top, high)
        bands.append(Band(_PLACES, np.fmin(low, rates), np.minimum(np.fmax(high, rates), top), style=style))
        lines.append(Line(_PLACES, rates, markers=True, label=group.name, style=style, headline=not style))
    caption = f"Fertility by the mother's age in {period(study.histories.window)}, {whose}. Bands are 95% intervals."
    if any(rate.high > top for rate in every_rate):
        caption += f" They are cut off at {AGE_RATE(top)}."
    if has_curves and len(groups) < len(study.subgroups):
        caption += f" {_LEFT_OUT}"
    if study.everyone.schedule.partly_observed.any():
        caption += f" Ages {ages_named(study.everyone.schedule.partly_observed)} are only partly observed."
    return Figure("asfr", "By age", caption, _AGE, _RATE, (*bands, *lines))


def _trend(study: ObservedStudy) -> Figure:
    series = tuple(
        Line(
            _PLACES,
            [x.value for x in schedule.rates],
            markers=True,
            label=f"{period_label(back)} years before",
            style=back,
        )
        for back, schedule in enumerate(study.trend)
    )
    caption = "Fertility by age in five-year periods before the survey. Earlier periods lack the older ages."
    return Figure("trend", "Trend", caption, _AGE, _RATE, series)


def _spacings(study: ObservedStudy) -> Iterator[Figure]:
    by_order = study.everyone.spacing
    curves = _with_enough({group.name: group.spacing[None] for group in study.subgroups if group.spacing})
    if 0 < len(curves) <= _MOST_CURVES:
        yield _spacing("spacing", "Spacing", grouping(study.histories.records), curves, "main")
    else:
        yield _spacing("spacing", "Spacing", "for all women", {study.everyone.name: by_order[None]}, "main")
    orders = [order for order in range(1, _MOST_CURVES) if order in by_order]
    if curves := _with_enough({f"After birth {order}": by_order[order] for order in orders}):
        yield _spacing("spacing_by_order", "Birth order", "by birth order", curves, "further")


def _with_enough(curves: Mapping[str, Spacing]) -> dict[str, Spacing]:
    return {label: curve for label, curve in curves.items() if not curve.by_60.support.has_too_few_records}


def _spacing(name: str, title: str, whose: str, curves: Mapping[str, Spacing], place: Place) -> Figure:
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
        _ANOTHER,
        (*steps, Guide(y=0.5, label="Half", style=NEUTRAL)),
        place,
    )


def _progression(study: ObservedStudy, parities: list[int]) -> Figure:
    return Figure(
        "progression",
        "Progression",
        "Of women aged 40–49 with at least each number of births, the share who had another, with its 95% interval.",
        Axis("Births so far", whole=True),
        _ANOTHER,
        (Points(parities, *values_and_limits([study.progression[parity] for parity in parities])),),
        "further",
    )
