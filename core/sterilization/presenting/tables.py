"""The tables and the named values."""

import math

import numpy as np

from core.notation.formats import COUNT, GENERAL, PERCENT, Format, fixed, percent
from core.result import Cell, Heading, ResultTable, Shown, Value
from core.sterilization.chain import outcomes, quantiles
from core.sterilization.forecast import SHARES, Bounded, Forecast
from core.sterilization.martingales import Stopped, optional_stopping
from core.sterilization.poisson import ENDS
from core.sterilization.simulation import Simulation
from core.sterilization.wording import children, group, limits, years

_YEARS = fixed(2)
_MOTHERS = fixed(1)
_HEADLINES = ("first_year_demand", "total_demand", "p_upper", "p_waiting", "mean_time", "median_time")

_Quantity = tuple[str, str, tuple[float, float, float], Format]


def values(forecast: Forecast, cohort: int) -> list[Value]:
    found = []
    for name, label, (value, low, high), shown in _quantities(forecast, cohort):
        found.append(Value(name, label, value, shown, headline=name in _HEADLINES))
        if forecast.counts:
            found.append(Value(f"{name}_low", f"{label}, 95% low", low, shown))
            found.append(Value(f"{name}_high", f"{label}, 95% high", high, shown))
    return found


def demand(forecast: Forecast, cohort: int) -> ResultTable:
    chain = forecast.chain
    headings = (
        Heading("year", "Year", COUNT, "Year 1 is the next twelve months"),
        Heading("demand", "Reach the threshold", _MOTHERS, "Expected mothers newly offered the service in that year"),
        *_limit_headings(forecast, _MOTHERS),
        Heading("sd", "Give or take, SD", _MOTHERS, "How far the actual number strays even if the rates are right"),
        Heading("reached", "Total so far", _MOTHERS, "Have reached the threshold by the year's end"),
        Heading("left", "Have left", _MOTHERS, "Have fallen to the lower limit", hidden=chain.lower is None),
        Heading("waiting", "Still waiting", _MOTHERS, "Have reached neither limit by the year's end"),
    )
    new = forecast.new_upper.value
    spread = np.sqrt(cohort * new * np.maximum(1 - new, 0))
    standing = cohort * np.transpose([forecast.p_upper.value, forecast.p_lower.value, forecast.p_waiting.value])
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (Shown(year + 1, COUNT, "*" * bool(end % 1)), *forecast.new_upper[year].numbers(cohort), spread[year], *rest)
        for year, (end, rest) in enumerate(zip(forecast.year_ends, standing, strict=True))
    )
    footnotes = ["Not every mother who is offered the service will want it, and nobody joins the group later."]
    if forecast.horizon % 1:
        footnotes.insert(0, f"* Part of a year: the programme ends after {years(forecast.horizon)}.")
    if forecast.counts:
        footnotes.append(forecast.counts.footnote)
    caption = f"Expected numbers reaching {children(chain.upper)} each year, among {group(chain, cohort)}."
    return ResultTable("demand", "By year", caption, headings, rows, tuple(footnotes))


def summary(forecast: Forecast, cohort: int) -> ResultTable:
    headings = (
        Heading("name", "Name", hidden=True),
        Heading("quantity", "Quantity"),
        Heading("estimate", "Estimate", GENERAL, "Blank where it does not exist, because some mothers wait for ever"),
        *_limit_headings(forecast, GENERAL),
    )
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (name, label, *(Shown(number, shown) for number in numbers))
        for name, label, numbers, shown in _quantities(forecast, cohort)
    )
    caption = (
        f"Outcomes for {group(forecast.chain, cohort)}, followed for {years(forecast.horizon)}. "
        f"The wait ends at {limits(forecast.chain)}."
    )
    footnotes = (forecast.counts.footnote,) if forecast.counts else ()
    return ResultTable("outcomes", "Outcomes", caption, headings, rows, footnotes)


def stopping_time(forecast: Forecast) -> ResultTable:
    chain = forecast.chain
    headings = (
        Heading("share", "Share of mothers", percent(0)),
        Heading("time", f"Years to {limits(chain)}", _YEARS, "Quantiles of the wait T; 50% is its median"),
        *_limit_headings(forecast, _YEARS),
        Heading(
            "upper_time",
            f"Years to {children(chain.upper)}",
            _YEARS,
            "When this share of the whole group has reached the threshold",
            hidden=chain.lower is None,
        ),
    )
    to_upper = quantiles(chain, SHARES, upper_only=True)
    rows = tuple((share, *forecast.quantiles[row].numbers(), to_upper[row]) for row, share in enumerate(SHARES))
    caption = (
        f"The years until each share of mothers with {children(chain.start)} has {limits(chain)}, with no time limit."
    )
    endless = np.isinf([to_upper, forecast.quantiles.high]).any()
    footnotes = ("A blank means that so large a share may never get there.",) if endless else ()
    return ResultTable("quantiles", "Waiting time", caption, headings, rows, footnotes)


def rates(forecast: Forecast) -> ResultTable:
    headings = [Heading("children", "Children", COUNT)]
    columns = [np.array(forecast.chain.states, dtype=float)]
    for kind, rate in rate_estimates(forecast).items():
        headings.append(Heading(f"{kind}_rate", f"{kind.title()} rate", fixed(4), "Per mother per year"))
        headings += _limit_headings(forecast, fixed(4), f"{kind}_")
        columns += [rate.value, rate.low, rate.high]
    caption = "Yearly births and child deaths per mother, by her surviving children" + (
        ", with exact Poisson intervals." if forecast.counts else "."
    )
    footnote = "Only mothers between the limits need rates, so any other row of the data is not used."
    return ResultTable("rates", "Rates", caption, tuple(headings), tuple(zip(*columns, strict=True)), (footnote,))


def rate_estimates(forecast: Forecast) -> dict[str, Bounded]:
    """The birth rates and the death rates, with their exact limits."""
    chain, counts = forecast.chain, forecast.counts
    birth_limits = death_limits = np.full((2, len(chain.states)), np.nan)
    if counts:
        birth_limits, death_limits = counts.limits(ENDS)
        death_limits = death_limits * (np.array(chain.states) > 0)
    return {"birth": Bounded(chain.birth_rates, *birth_limits), "death": Bounded(chain.death_rates, *death_limits)}


def checks(forecast: Forecast, simulation: Simulation | None) -> ResultTable:
    chain = forecast.chain
    shown = fixed(4)
    headings = (
        Heading("quantity", "Quantity"),
        Heading("exact", "Exact", shown, "The exact result, from the generator of the process"),
        Heading("martingale", "Martingales", shown, "Optional stopping. Blank if a birth rate is zero or nearly so"),
        Heading("simulated", "Simulated", shown, "The average over the simulated mothers"),
        Heading("se", "Simulation's SE", shown, "The simulation should lie within two or three of these"),
    )
    unknown = Stopped(math.nan, math.nan, math.nan)
    at_horizon = optional_stopping(chain, outcomes(chain, forecast.horizon).p_states[0]) or unknown
    at_last = optional_stopping(chain) or unknown
    simulated: list[tuple[Cell, Cell]] = [(None, None)] * 3
    if simulation and simulation.until == forecast.horizon:
        samples = (np.isfinite(simulation.upper_times), np.isfinite(simulation.lower_times), simulation.waits)
        simulated = [(float(sample.mean()), float(sample.std()) / math.sqrt(sample.size)) for sample in samples]
    rows = (
        ("Share reaching the threshold", float(forecast.p_upper[-1].value), at_horizon.p_upper, *simulated[0]),
        ("Share leaving", float(forecast.p_lower[-1].value), at_horizon.p_lower, *simulated[1]),
        ("Mean wait in the programme, years", float(forecast.mean_time[-1].value), at_horizon.mean_time, *simulated[2]),
        ("Share ever reaching the threshold", float(forecast.eventual_p_upper.value), at_last.p_upper, None, None),
        (
            "Mean wait with no time limit, years",
            float(forecast.eventual_mean_time.value),
            at_last.mean_time,
            None,
            None,
        ),
    )
    return ResultTable(
        "checks",
        "Cross-check",
        "The shares who reach each limit and the mean wait, worked out in three ways as a check.",
        headings,
        rows,
    )


def _quantities(forecast: Forecast, cohort: int) -> list[_Quantity]:
    return [
        ("first_year_demand", "Eligible in year 1, mothers", forecast.new_upper[0].numbers(cohort), _MOTHERS),
        ("total_demand", "Eligible in all, mothers", forecast.p_upper[-1].numbers(cohort), _MOTHERS),
        ("p_upper", "Reach the threshold", forecast.p_upper[-1].numbers(), PERCENT),
        ("p_lower", "Leave the group", forecast.p_lower[-1].numbers(), PERCENT),
        ("p_waiting", "Still waiting", forecast.p_waiting[-1].numbers(), PERCENT),
        ("mean_time", "Mean wait in the programme, years", forecast.mean_time[-1].numbers(), _YEARS),
        ("median_time", "Median wait, years", forecast.median_time.numbers(), _YEARS),
        ("eventual_p_upper", "Reach the threshold sooner or later", forecast.eventual_p_upper.numbers(), PERCENT),
        ("eventual_p_lower", "Leave the group sooner or later", forecast.eventual_p_lower.numbers(), PERCENT),
        ("eventual_mean_time", "Mean wait with no time limit, years", forecast.eventual_mean_time.numbers(), _YEARS),
    ]


def _limit_headings(forecast: Forecast, shown: Format, prefix: str = "") -> list[Heading]:
    return [
        Heading(prefix + end, f"95% {end}", shown, "Allows for the sampling error of the counts", not forecast.counts)
        for end in ("low", "high")
    ]
