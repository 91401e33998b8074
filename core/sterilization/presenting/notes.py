"""The notes."""

import math
from dataclasses import replace

from core.notation.formats import GENERAL, PERCENT, counted
from core.result import Note
from core.stats.support import TOO_FEW_RECORDS
from core.sterilization.forecast import barrier
from core.sterilization.presenting.observed.notes import area_notes
from core.sterilization.presenting.published import formula_notes
from core.sterilization.rates import has_deaths_without_children, open_state
from core.sterilization.simulation import MOST_EVENTS
from core.sterilization.study import SterilizationStudy
from core.sterilization.wording import children, limits, years

_HIGHEST_PLAUSIBLE_RATE = 1


def notes(study: SterilizationStudy) -> tuple[Note, ...]:
    of_survey = area_notes(study.survey, study.service) if study.survey else []
    of_forecast = [*_closed_group(study), *formula_notes(study)]
    if study.forecast_support.has_too_few_records:
        of_forecast = [replace(note, hidden=True) for note in of_forecast]
    return *of_survey, *_thin_forecast(study), *of_forecast


def _thin_forecast(study: SterilizationStudy) -> list[Note]:
    support = study.forecast_support
    if study.survey is None:
        return []
    found = []
    if support.has_few_records:
        women = counted(int(support.records), "woman", "women")
        cause = f"The rates at {children(study.thinnest_state)} rest on only {women}."
        if support.has_too_few_records:
            text = f"{cause} The forecast for a group of mothers needs at least {TOO_FEW_RECORDS}, so it is not shown."
            return [Note("warning", "thin_forecast", text)]
        text = f"{cause} So the forecast for a group of mothers is uncertain, and is shown in brackets."
        found.append(Note("warning", "thin_forecast", text))
    if not study.survey.between_limits.has_limits:
        text = (
            "The forecast for a group of mothers has no intervals, because a rate that it needs is too uncertain. "
            "Use more women or clusters if you can."
        )
        found.append(Note("warning", "no_intervals", text))
    return found


def _closed_group(study: SterilizationStudy) -> list[Note]:
    data, forecast, chain, simulation = study.data, study.forecast, study.forecast.chain, study.simulation
    found = []
    if study.start_lowered:
        text = f"The group that is followed starts with {children(chain.start)}, since it must be below the threshold."
        found.append(Note("info", "start_lowered", text))
    if 0 in chain.states and has_deaths_without_children(data):
        text = "The table gives child deaths to mothers with 0 children, which cannot be. That rate is taken as 0."
        found.append(Note("warning", "excluded", text))
    if (least := open_state(data)) is not None and least < chain.upper:
        text = (
            f"The row for {least}+ serves for every number of children from {least} up. Birth rates usually fall as "
            "families grow, so results that rest on it are rough."
        )
        found.append(Note("warning", "open_class", text))
    for kind, rates in (("birth", chain.birth_rates), ("death", chain.death_rates)):
        if rates.max() > _HIGHEST_PLAUSIBLE_RATE:
            is_starred = bool(study.survey and study.survey.women_at(chain.states[rates.argmax()]) < TOO_FEW_RECORDS)
            text = (
                f"A {kind} rate of {GENERAL(rates.max())} a year at {children(chain.states[rates.argmax()])} is beyond "
                "any real population's. Rates are per mother per year, so 50 per 1,000 is 0.05."
            )
            found.append(Note("warning", "implausible", text, hidden=is_starred))
    if (stuck := barrier(chain)) is not None:
        text = f"The birth rate at {children(stuck)} is 0, so no mother can reach {children(chain.upper)}."
        found.append(Note("warning", "unreachable", text))
    if (never := forecast.eventual_p_never.value) > 0:
        who = "No mother ever reaches" if math.isclose(never, 1) else f"{PERCENT(never)} of mothers never reach"
        text = f"{who} {limits(chain)}, so with no end to the programme there is no mean wait."
        found.append(Note("info", "never_stops", text))
    elif chain.lower is not None and forecast.eventual_p_lower.value == 0:
        text = f"At these death rates no mother falls to {children(chain.lower)}, so nobody leaves the group."
        found.append(Note("info", "nobody_leaves", text))
    if simulation and simulation.until < forecast.horizon:
        text = (
            f"The simulation stops after {years(simulation.until)}, when a mother has had {MOST_EVENTS} births and "
            "deaths. The exact results cover the whole programme."
        )
        found.append(Note("info", "simulation_cut", text))
    return found
