"""The figures of a women's survey."""

from collections.abc import Iterator

import numpy as np

from core.figure import NEUTRAL, Axis, Figure, Guide, Points, Series
from core.histories.figures import by_group
from core.histories.headings import THIN_YEARS
from core.histories.notes import grouping, period
from core.sterilization.observed.service import Service
from core.sterilization.observed.study import SterilizationStudy
from core.sterilization.presenting.survey.tables import state_intervals
from core.sterilization.wording import threshold


def figures(study: SterilizationStudy, service: Service) -> Iterator[Figure]:
    if study.groups and not study.histories.mothers_only:
        yield _groups(study, service)
    yield _rates(study)


def _groups(study: SterilizationStudy, service: Service) -> Figure:
    women = service.women or 1000
    caption = (
        f"Women who reach {threshold(study.upper)} each year, per {women:,} aged 15–49, "
        f"{grouping(study.histories.records)}, with 95% intervals."
    )
    arrivals = {group.name: group.reaching.times(women) for group in study.groups}
    return by_group("area_by_group", "Groups", caption, Axis(f"Newly eligible a year, per {women:,} women"), arrivals)


def _rates(study: SterilizationStudy) -> Figure:
    # The wide intervals of the largest families would flatten the rest.
    sound = {state: found for state, found in study.by_state.items() if found.woman_years[0] >= THIN_YEARS}
    drawn = sound or study.by_state
    kinds = zip(*(state_intervals(state, found) for state, found in drawn.items()), strict=True)
    series: list[Series] = []
    for style, (label, intervals) in enumerate(zip(("Birth rate", "Child death rate"), kinds, strict=True)):
        rates, _, low, high = np.transpose(intervals)
        series.append(Points(list(drawn), rates, low, high, label=label, style=style))
    series.append(Guide(x=study.upper, label="Threshold", style=NEUTRAL))
    caption = f"Yearly rates by a woman's surviving children in {period(study.histories.window)}, with 95% intervals."
    if len(drawn) < len(study.by_state):
        caption += f" Those on under {THIN_YEARS} woman-years are left to the table."
    x, y = Axis("Surviving children", whole=True), Axis("Rate per woman per year", from_zero=True)
    return Figure("rates", "Rates", caption, x, y, tuple(series))
