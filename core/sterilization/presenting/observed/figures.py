"""The figures of a women's survey."""

from core.figure import NEUTRAL, Axis, Figure, Guide, Points, Series
from core.histories.presenting.figures import by_group, values_and_limits
from core.histories.presenting.summary import grouping, period
from core.histories.presenting.tables import THIN_YEARS
from core.stats.support import TOO_FEW_RECORDS
from core.sterilization.observed.service import Service
from core.sterilization.observed.survey import SurveyEstimates
from core.sterilization.wording import threshold


def survey_figures(survey: SurveyEstimates, service: Service) -> list[Figure]:
    return [figure for figure in (_groups(survey, service), _rates(survey)) if figure]


def _groups(survey: SurveyEstimates, service: Service) -> Figure | None:
    if (groups := survey.groups) is None:
        return None
    women = service.women or 1000
    arrivals = {
        name: area.reaching.times(women)
        for name, area in zip(groups.names, groups.areas, strict=True)
        if not area.reaching.support.has_too_few_records
    }
    if not arrivals:
        return None
    caption = (
        f"Women who reach {threshold(survey.upper)} each year, per {women:,} aged 15–49, "
        f"{grouping(survey.histories.records)}, with 95% intervals."
    )
    if len(arrivals) < len(groups.names):
        caption += f" Groups of under {TOO_FEW_RECORDS} women are not drawn."
    return by_group("area_by_group", "Groups", caption, Axis(f"Newly eligible a year, per {women:,} women"), arrivals)


def _rates(survey: SurveyEstimates) -> Figure | None:
    shown = [state for state, found in survey.by_state.items() if not found.supports[0].has_too_few_records]
    # The wide intervals of the largest families would flatten the rest.
    drawn = [state for state in shown if survey.by_state[state].woman_years[0] >= THIN_YEARS] or shown
    if not drawn:
        return None
    kinds = zip(*map(survey.rates_at, drawn), strict=True)
    series: list[Series] = []
    for style, (label, rates) in enumerate(zip(("Birth rate", "Child death rate"), kinds, strict=True)):
        values, low, high = values_and_limits(rates)
        series.append(Points(drawn, values, low, high, label=label, style=style))
    series.append(Guide(x=survey.upper, label="Threshold", style=NEUTRAL))
    caption = f"Yearly rates by a woman's surviving children in {period(survey.histories.window)}, with 95% intervals."
    if len(drawn) < len(survey.by_state):
        caption += " Rates from few women or woman-years are not drawn."
    x, y = Axis("Surviving children", whole=True), Axis("Rate per woman per year", from_zero=True)
    return Figure("rates", "Rates", caption, x, y, tuple(series))
