"""The finding and the notes."""

import math

from core.columns import Data
from core.notation.formats import GENERAL, PERCENT
from core.result import Note
from core.sterilization.chain import Chain
from core.sterilization.forecast import Forecast
from core.sterilization.rates import has_deaths_without_children, open_state
from core.sterilization.simulation import MOST_EVENTS, Simulation
from core.sterilization.wording import children, group, limits, mothers, years

_HIGHEST_PLAUSIBLE_RATE = 1


def finding(forecast: Forecast, cohort: int) -> str:
    chain = forecast.chain
    first, low, high = map(mothers, forecast.new_upper[0].numbers(cohort))
    interval = f" (95% interval {low} to {high})" if forecast.counts else ""
    opening, threshold = f"Of {group(chain, cohort)},", children(chain.upper)
    when = "next year" if forecast.horizon >= 1 else f"within {years(forecast.horizon)}"
    if _barrier(chain) is not None:
        doubt = f" The counts still allow up to {high} {when} (95% limit)." if forecast.counts and high != "0" else ""
        return f"{opening} none can reach {threshold} at these rates, so none becomes eligible.{doubt}"
    sentence = f"{opening} expect {first}{interval} to reach {threshold} {when} and be offered the voluntary service."
    if forecast.horizon <= 1:
        return sentence
    share = float(forecast.p_upper[-1].value)
    return f"{sentence} Within {years(forecast.horizon)}, expect {mothers(share * cohort)} ({PERCENT(share)})."


def summary(forecast: Forecast, cohort: int) -> str:
    """What was done to this data, for a report."""
    chain = forecast.chain
    return (
        f"A group of {group(chain, cohort)} was followed for {years(forecast.horizon)}, or until each had "
        f"{limits(chain)}, as a birth and death process at constant rates. "
        f"{forecast.counts.footnote if forecast.counts else 'The rates were taken as known.'} "
        "The service is voluntary, and the results describe groups, not people."
    )


def notes(data: Data, forecast: Forecast, simulation: Simulation | None) -> list[Note]:
    chain = forecast.chain
    found = []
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
            text = (
                f"A {kind} rate of {GENERAL(rates.max())} a year at {children(chain.states[rates.argmax()])} is beyond "
                "any real population's. Rates are per mother per year, so 50 per 1,000 is 0.05."
            )
            found.append(Note("warning", "implausible", text))
    if (barrier := _barrier(chain)) is not None:
        text = f"The birth rate at {children(barrier)} is 0, so no mother can reach {children(chain.upper)}."
        found.append(Note("warning", "unreachable", text))
    if (never := float(forecast.eventual_p_never.value)) > 0:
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


def _barrier(chain: Chain) -> int | None:
    """The first number of children, from the start up, at which nobody gives birth."""
    rates = dict(zip(chain.states, chain.birth_rates, strict=True))
    return next((state for state in range(chain.start, chain.upper) if rates[state] == 0), None)
