"""A start year and an end year, as the delay and the horizon that both models take."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

from core.campaign.forecast.campaigns import LONGEST
from core.campaign.options import DELAY, END_YEAR, FORECAST_MODEL, HORIZON, MODEL, START_YEAR
from core.campaign.period import FIRST_CALENDAR_YEAR
from core.notation.formats import YEAR
from core.options import NumberOption

_REPLACED = {START_YEAR: DELAY, END_YEAR: HORIZON}


@dataclass(frozen=True)
class Timing:
    options: Mapping[str, Any]  # with the delay and the horizon that hold
    idle: tuple[NumberOption, ...]  # those that have no bearing, and that were left at their defaults
    overruled: tuple[NumberOption, ...]  # those that were given, and are not used


def timed(options: Mapping[str, Any], latest: float) -> Timing:
    """`latest` is the year of the latest survey. Raises InputError."""
    if latest >= FIRST_CALENDAR_YEAR:
        given = {year: span for year, span in _REPLACED.items() if options[year.name] is not None}
        unused = list(given.values())
        used = {**options, **{span.name: options[year.name] - latest for year, span in given.items()}}
        _check(used, latest)
    else:
        unused, used = list(_REPLACED), {**options, START_YEAR.name: None, END_YEAR.name: None}
    overruled = tuple(option for option in unused if options[option.name] != option.default)
    return Timing(used, tuple(option for option in unused if option not in overruled), overruled)


def _check(options: Mapping[str, Any], latest: float) -> None:
    survey, horizon = f"The latest survey is of {YEAR(latest)}.", options[HORIZON.name]
    if options[END_YEAR.name] is not None and horizon not in HORIZON.range:
        raise END_YEAR.error(f"{survey} Enter a later year, by at most {HORIZON.range.most:,g}.")
    if options[START_YEAR.name] is None or (MODEL.name, options[MODEL.name]) != FORECAST_MODEL:
        return
    if options[DELAY.name] < 0:
        raise START_YEAR.error(f"{survey} Enter that year or a later one, or leave it blank.")
    if options[DELAY.name] >= min(horizon, LONGEST):
        end = YEAR(latest + min(horizon, LONGEST))
        raise START_YEAR.error(f"The forecast ends in {end}. Enter an earlier start year, or a later end year.")
