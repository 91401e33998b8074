"""The figures."""

import math
from dataclasses import replace

import numpy as np

from core.figure import NEUTRAL, Axis, Band, Bars, Figure, Guide, Line, Points, Series
from core.stats.estimates import Estimate
from core.sterilization.chain import Floats, Outcomes, outcomes
from core.sterilization.forecast import SHARES, Forecast, rate_estimates
from core.sterilization.presenting.observed.figures import survey_figures
from core.sterilization.presenting.observed.followed import followed_points
from core.sterilization.simulation import Simulation
from core.sterilization.study import SterilizationStudy
from core.sterilization.wording import children, group, limits

_UPPER, _LOWER, _WAITING = 0, 1, 2  # styles
_CURVE_POINTS = 101
_LENGTH = Axis("Length of the programme, years", from_zero=True)
_SHARE = Axis("Share of mothers", percent=True, from_zero=True)


def figures(study: SterilizationStudy) -> tuple[Figure, ...]:
    forecast, simulation = study.forecast, study.simulation
    times = np.linspace(0, forecast.horizon, _CURVE_POINTS)
    exact = outcomes(forecast.chain, times)
    main = [
        _demand(forecast, study.cohort, followed_points(study)),
        _outcomes(forecast, times.tolist(), exact, simulation),
    ]
    observed = survey_figures(study.survey, study.service) if study.survey else []
    if not study.survey:
        main.append(_rates(forecast))
    further = [_mean_time(forecast, times.tolist(), exact, simulation), _stopping_time(forecast)]
    if simulation:
        further.append(_paths(forecast, simulation))
    if study.forecast_support.has_too_few_records:
        return *observed, *(replace(figure, place="json") for figure in (*main, *further))
    return *observed, *main, *(replace(figure, place="further") for figure in further)


def _demand(forecast: Forecast, cohort: int, observed: Points | None) -> Figure:
    chain, expected = forecast.chain, [share.times(cohort) for share in forecast.new_upper]
    year_numbers = range(1, len(forecast.year_ends) + 1)
    remarks = " The last bar is for part of a year." if forecast.horizon % 1 else ""
    if observed:
        remarks += " Beside the model's years are those that such women really had, before the survey."
    return Figure(
        "demand",
        "By year",
        f"Expected numbers reaching {children(chain.upper)} each year, among {group(chain, cohort)}.{remarks}",
        Axis("Year of the programme", whole=True),
        Axis("Mothers reaching the threshold", from_zero=True),
        (
            Bars(year_numbers, [each.value for each in expected], style=NEUTRAL),
            _points(year_numbers, expected, "Expected", _UPPER),
            *([observed] if observed else []),
        ),
    )


def _outcomes(forecast: Forecast, times: list[float], exact: Outcomes, simulation: Simulation | None) -> Figure:
    chain = forecast.chain
    series: list[Series] = []
    if forecast.evidence:
        _, low, high = _columns(forecast.band)
        series.append(Band(forecast.band_times, low, high, label="95% interval"))
    series.append(Line(times, exact.p_upper, label=f"Reached {children(chain.upper)}", style=_UPPER, headline=True))
    if chain.lower is not None:
        series.append(Line(times, exact.p_lower, label=f"Left at {children(chain.lower)}", style=_LOWER))
    series.append(Line(times, exact.p_waiting, label="Still waiting", style=_WAITING))
    if simulation:
        marks = _marks(simulation)
        upper, lower = (
            np.array([np.mean(reached <= mark) for mark in marks])
            for reached in (simulation.upper_times, simulation.lower_times)
        )
        shares = [upper, 1 - upper - lower] if chain.lower is None else [upper, 1 - upper - lower, lower]
        series.append(Points(marks * len(shares), np.concatenate(shares), label="Simulated", style=NEUTRAL))
    caption = (
        f"Of mothers who start with {children(chain.start)}, the shares who have reached {limits(chain)}, or are still "
        "waiting, when a programme of each length ends."
    )
    return Figure("outcomes", "Outcomes", caption, _LENGTH, _SHARE, tuple(series))


def _mean_time(forecast: Forecast, times: list[float], exact: Outcomes, simulation: Simulation | None) -> Figure:
    series: list[Series] = [Line(times, exact.mean_time, label="Mean wait", headline=True)]
    if simulation:
        marks, waits = _marks(simulation), simulation.waits
        means = [float(np.minimum(waits, mark).mean()) for mark in marks]
        series.append(Points(marks, means, label="Simulated", style=NEUTRAL))
    # Far above the curve, the line would only flatten it.
    if (ceiling := forecast.eventual_mean_time.value) < 2 * forecast.horizon:
        series.append(Guide(y=ceiling, label="With no time limit", style=NEUTRAL))
    caption = f"The mean time until a mother has {limits(forecast.chain)} or the programme ends, whichever is first."
    return Figure("mean_time", "Mean wait", caption, _LENGTH, Axis("Mean wait, years", from_zero=True), tuple(series))


def _stopping_time(forecast: Forecast) -> Figure:
    quantiles = [each.value for each in forecast.quantiles]
    longest = max([forecast.horizon, *(1.25 * time for time in quantiles if math.isfinite(time))])
    times = np.linspace(0, longest, _CURVE_POINTS)
    exact = outcomes(forecast.chain, times)
    return Figure(
        "stopping_time",
        "Waiting time",
        f"The share of mothers whose wait is over, because they have reached {limits(forecast.chain)}.",
        Axis("Years from the start", from_zero=True),
        _SHARE,
        (
            Line(times, exact.p_upper + exact.p_lower, label="Stopped waiting", headline=True),
            Points(quantiles, SHARES, label="10%, quartiles and 90%"),
            Guide(x=forecast.horizon, label="End of the programme", style=NEUTRAL),
        ),
    )


def _paths(forecast: Forecast, simulation: Simulation) -> Figure:
    chain = forecast.chain
    styles: dict[float | None, int] = {chain.upper: _UPPER, chain.lower: _LOWER}
    offsets = np.linspace(-0.15, 0.15, len(simulation.path_times) + 2)[1:-1]
    series: list[Series] = [Guide(y=chain.upper, label="Threshold", style=_UPPER)]
    if chain.lower is not None:
        series.append(Guide(y=chain.lower, label="Leaves the group", style=_LOWER))
    for padded_times, padded_counts, offset in zip(
        simulation.path_times, simulation.path_children, offsets, strict=True
    ):
        events = (np.diff(padded_counts, prepend=-1) != 0) & (padded_times <= simulation.until)
        times, counts = padded_times[events], padded_counts[events]
        end = times[-1] if counts[-1] in styles else simulation.until
        heights = np.where(np.isin(counts, chain.states), counts + offset, counts)
        style = styles.get(counts[-1], _WAITING)
        label = "Still waiting" if style == _WAITING else ""
        steps = np.append(times.repeat(2)[1:], end)
        series.append(Line(steps, heights.repeat(2), faint=True, label=label, style=style))
    caption = (
        f"The surviving children of {len(offsets)} simulated mothers, set slightly apart. A step is a birth or a death."
    )
    x, y = Axis("Years from the start", from_zero=True), Axis("Surviving children", whole=True)
    return Figure("paths", "Paths", caption, x, y, tuple(series))


def _rates(forecast: Forecast) -> Figure:
    series = tuple(
        _points(forecast.chain.states, rate, label, style)
        for style, (label, rate) in enumerate(zip(("Birth rate", "Death rate"), rate_estimates(forecast), strict=True))
    )
    x, y = Axis("Surviving children", whole=True), Axis("Rate per mother per year", from_zero=True)
    return Figure(
        "rates", "Rates", "Yearly births and child deaths per mother, by her surviving children.", x, y, series
    )


def _points(x: range, estimates: list[Estimate], label: str, style: int) -> Points:
    headline, (values, low, high) = style == _UPPER, _columns(estimates)
    if np.isnan(low).all():
        return Points(x, values, label=label, style=style, headline=headline)
    return Points(x, values, low, high, label=f"{label}, with 95% interval", style=style, headline=headline)


def _columns(estimates: list[Estimate]) -> Floats:
    """The values, the lower limits and the upper limits."""
    return np.transpose([(each.value, each.low, each.high) for each in estimates])


def _marks(simulation: Simulation) -> list[float]:
    """The times at which the simulation is drawn over a curve."""
    return [simulation.until * step / 10 for step in range(1, 11)]
