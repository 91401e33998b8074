"""From the user's table and limits to a chain, with a plain message for whatever is missing."""

import math
from collections.abc import Mapping
from typing import Any

import numpy as np

from core.columns import Column, Data
from core.histories.fields import BIRTHS as BIRTH_DATES
from core.histories.fields import WOMEN
from core.histories.sample import read_histories
from core.notation.formats import listed
from core.notation.numbers import AtLeast
from core.options import NONE
from core.problems import InputError, question, quoted
from core.records import Records
from core.sterilization.chain import Chain, Floats, states_between
from core.sterilization.data import BIRTH_RATE, BIRTHS, CHILDREN, COUNTS, DEATH_RATE, DEATHS, WINDOW, WOMAN_YEARS
from core.sterilization.options import LOWER, START, UPPER
from core.sterilization.poisson import EventCounts
from core.sterilization.wording import children

_MOST_EVENTS_A_YEAR = 100


def read_chain(data: Data, options: Mapping[str, Any]) -> tuple[Chain, EventCounts | None]:
    """The chain, and the counts behind its rates if the table holds counts."""
    start, lower, upper = _limits(options)
    rows = _rows(data, lower, upper)
    if data.layout.name == COUNTS.name:
        counts = EventCounts(*(_cells(data, rows, column) for column in (BIRTHS, DEATHS, WOMAN_YEARS)))
        _check_exposure(data, rows, counts)
        births, deaths = counts.births / counts.woman_years, counts.deaths / counts.woman_years
    else:
        counts, births, deaths = None, _cells(data, rows, BIRTH_RATE), _cells(data, rows, DEATH_RATE)
    return Chain(birth_rates=births, death_rates=deaths, start=start, lower=lower, upper=upper), counts


def rates_at(data: Data, state: int) -> tuple[float, float] | None:
    """The birth and death rates for one number of children, between the limits or not, if the table has them."""
    if state not in data.values[CHILDREN.name]:
        return None
    row = data.values[CHILDREN.name].index(state)
    birth, death, *exposure = (float(data.numbers(name)[row]) for name in data.layout.names[1:])
    years = exposure[0] if exposure else 1
    return (birth / years, death / years) if years > 0 and not math.isnan(birth + death) else None


def open_state(data: Data) -> int | None:
    """The 4 of a class such as 4+, whose row serves for every number of children from there up."""
    return min((int(state) for state in data.values[CHILDREN.name] if isinstance(state, AtLeast)), default=None)


def has_deaths_without_children(data: Data) -> bool:
    deaths = data.numbers(DEATHS.name if data.layout.name == COUNTS.name else DEATH_RATE.name)
    return bool((deaths[data.numbers(CHILDREN.name) == 0] > 0).any())


def _limits(options: Mapping[str, Any]) -> tuple[int, int | None, int]:
    start, lower, upper = options[START.name], options[LOWER.name], options[UPPER.name]
    if upper is not None and upper <= start:
        raise UPPER.error(f"It must be above the start, which is {children(start)}. Enter {start + 1} or more.")
    if lower == NONE or (lower is None and start == 0):
        return start, None, upper or start + 1
    if lower is not None and lower >= start:
        fix = f"{start - 1} or fewer, or none" if start else "none"
        raise LOWER.error(f"It must be below the start, which is {children(start)}. Enter {fix}.")
    return start, start - 1 if lower is None else lower, upper or start + 1


def _rows(data: Data, lower: int | None, upper: int) -> dict[int, int]:
    """The row of each state between the limits."""
    rows: dict[int, int] = {}
    for row, state in enumerate(map(int, data.values[CHILDREN.name])):
        if state in rows:
            first = data.row_number(rows[state])
            raise data.error(row, CHILDREN.name, f"Row {first} is already for {children(state)}. Keep one row for it.")
        rows[state] = row
    states = states_between(lower, upper)
    if (least := open_state(data)) is not None:
        if max(rows) > least:
            reason = f"{least}+ takes in the row for {children(max(rows))}. Only the last class can be open."
            raise data.error(rows[least], CHILDREN.name, reason)
        rows |= dict.fromkeys(range(least, upper), rows[least])
    if missing := [state for state in states if state not in rows]:
        named = listed([*map(str, missing[:-1]), children(missing[-1])])
        if data.records:
            _check_history(data.records, named)
            raise (UPPER if missing[0] else LOWER).error(
                f"The survey gives no rates for women with {named}, which these limits need. "
                "Change the start or the limits."
            )
        raise InputError(
            f"The table has no rates for mothers with {named}, which these limits need. "
            f"Add {'a row for each' if missing[1:] else 'that row'}, or change the start or the limits."
        )
    return {state: rows[state] for state in states}


def _check_history(records: Records, family: str) -> None:
    """Large families are absent from a survey when some of its birth columns are."""
    short = read_histories(records, WINDOW).shortfall if records.shape == WOMEN else None
    if short and short.is_serious:
        raise question(
            BIRTH_DATES.setting,
            f"The birth columns hold fewer births than children ever born, in {quoted(short.column)}, so there are no "
            f"rates for women with {family}. Choose every column of birth dates.",
        )


def _cells(data: Data, rows: Mapping[int, int], column: Column) -> Floats:
    cells = []
    for state, row in rows.items():
        cell = 0.0 if state == 0 and column in (DEATHS, DEATH_RATE) else data.values[column.name][row]
        if cell is None:
            reason = f"The cell is empty, but mothers with {children(state)} lie between the limits."
            raise data.error(row, column.name, f"{reason} Enter {column.range}.")
        cells.append(cell)
    return np.array(cells)


def _check_exposure(data: Data, rows: Mapping[int, int], counts: EventCounts) -> None:
    most_events = np.maximum(counts.births, counts.deaths)
    for (state, row), events, years in zip(rows.items(), most_events, counts.woman_years, strict=True):
        if max(events, 1) > _MOST_EVENTS_A_YEAR * years:
            fault = "With 0 woman-years there is no rate" if years == 0 else "These are too few to give a possible rate"
            fix = "Enter the years observed, added up over all those mothers"
            raise data.error(row, WOMAN_YEARS.name, f"{fault} for mothers with {children(state)}. {fix}.")
