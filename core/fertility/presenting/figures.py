"""The figures."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from core.fertility.couples import Couples, IntervalSample
from core.fertility.model import SHORTEST_INTERVAL, Parameters, class_shares, rates
from core.fertility.options import SENSITIVITY_OF
from core.fertility.presenting import tallied
from core.fertility.presenting.observed import figures as observed
from core.fertility.presenting.timeline import timeline
from core.fertility.sensitivity import levers, sweep, swings
from core.fertility.study import FertilityStudy
from core.figure import NEUTRAL, Axis, Bars, Figure, Guide, Line, Points, Series, Spans
from core.histories.presenting.figures import by_group
from core.problems import quoted

_INTERVAL = Axis("Birth interval, years")
_SHARE = Axis("Share of intervals", percent=True, from_zero=True, log_allowed=True)
_BIRTHS = Axis("Births per woman", from_zero=True)
_FEWEST_CLASSES, _MOST_CLASSES = 6, 51


def figures(study: FertilityStudy, plot_against: str, rate: str) -> Iterator[Figure]:
    """Nothing is drawn from too few records."""
    for figure in _figures(study, plot_against, rate):
        yield replace(figure, place="json") if study.couples.support.has_too_few_records else figure


def _figures(study: FertilityStudy, plot_against: str, rate: str) -> Iterator[Figure]:
    sides = [side for side in study.sides if not side.estimates["interval"].support.has_too_few_records]
    sides = [side for side in sides if not side.has_only_rates]
    couples, sample, given = study.couples, study.couples.sample, study.couples.parameters
    if couples.tallied:
        yield tallied.figure({side.name: side.tallied for side in study.sides if side.tallied})
        return
    if couples.observed:
        yield from observed.figures(couples.observed)
        if len(sides) > 1:
            yield replace(_intervals_compared(sides), place="further")
        return
    if sample:
        yield _intervals(couples)
        yield from _groups(sample)
    if len(sides) > 1:
        yield _intervals_compared(sides)
        yield _rates_compared(sides)
    yield _rates(given, plot_against)
    of_model = [_sensitivity(given, rate), timeline(given)]
    if not sample:
        of_model.append(_intervals(couples))
    yield from (replace(figure, place="further" if sample or study.others else "main") for figure in of_model)


def _intervals(couples: Couples) -> Figure:
    lengths = _lengths([couples])
    law = class_shares(couples.estimates["conception"].value, couples.estimates["exposed"].value, len(lengths))
    series: list[Series] = [Line(lengths, law, markers=True, label="Expected", headline=True)]
    caption = "The lengths of birth interval that yearly visits give at these parameters."
    if couples.sample:
        series.insert(0, Bars(lengths, couples.shares(len(lengths)), label="Observed", style=NEUTRAL))
        caption = "Observed intervals against the fitted model of yearly visits. The first bar is all under 1.75 years."
    return Figure("intervals", "Intervals", caption, _INTERVAL, _SHARE, tuple(series))


def _groups(sample: IntervalSample) -> Iterator[Figure]:
    if sample.groups is None:
        return
    each = zip(sample.groups.names, sample.groups.means.intervals("positive"), strict=True)
    if means := {name: mean for name, mean in each if not mean.support.has_too_few_records}:
        caption = "Each group's mean closed birth interval, with its 95% interval."
        yield by_group("intervals_by_group", "Groups", caption, _INTERVAL, means)


def _intervals_compared(sides: Sequence[Couples]) -> Figure:
    lengths = _lengths(sides)
    series = tuple(
        Line(lengths, couples.shares(len(lengths)), markers=True, label=couples.name, style=style)
        for style, couples in enumerate(sides)
    )
    caption = "Each data set's birth intervals, in classes a year wide. One with no data shows the model's."
    return Figure("intervals_compared", "Intervals compared", caption, _INTERVAL, _SHARE, series)


def _rates_compared(sides: Sequence[Couples]) -> Figure:
    series = tuple(
        Points([place], [rate.value], [rate.low], [rate.high], style=place)
        for place, rate in enumerate(couples.estimates["calendar"] for couples in sides)
    )
    names = Axis("Data set", names=tuple(couples.name for couples in sides))
    caption = "The calendar rate of each data set, with its 95% interval where it comes from data."
    return Figure("rates_compared", "Rates compared", caption, names, Axis(_BIRTHS.label), series)


def _rates(given: Parameters, plot_against: str) -> Figure:
    lever = levers(given)[plot_against]
    curve = sweep(given, lever)
    series: list[Series] = [
        Line(list(curve), [getattr(at, rate) for at in curve.values()], label=label, style=style, headline=not style)
        for style, (rate, label) in enumerate(SENSITIVITY_OF.choices.items())
    ]
    series.append(Guide(x=getattr(given, lever.name), label="Present value", style=NEUTRAL))
    caption = f"Births per woman by each formula, as {quoted(lever.label)} varies and the rest stay as they are."
    if lever.name != plot_against:
        caption = "Births per woman by each formula, against the mean birth interval."
    x = Axis(f"{lever.label}, {lever.unit}" if lever.unit else lever.label)
    # The name carries the parameter, so that a scenario is never drawn along an axis that is not its own.
    return Figure(f"rates_by_{lever.name}", "Rates", caption, x, _BIRTHS, tuple(series))


def _sensitivity(given: Parameters, rate: str) -> Figure:
    found = swings(given, rate)[::-1]
    present, label = getattr(rates(given), rate), SENSITIVITY_OF.choices[rate]
    rows, starts = range(len(found)), [present] * len(found)
    names = tuple(f"{swing.lever.label}: {swing.down:.3g} to {swing.up:.3g}" for swing in found)
    return Figure(
        "sensitivity",
        "Sensitivity",
        f"The {label.lower()}, in births per woman, as each parameter is moved down and up by the step shown. The top "
        "one moves it most, and one with no bar plays no part in it.",
        Axis(f"{label}, births per woman"),
        Axis("", names=names),
        (
            Spans(rows, starts, [swing.rate_down for swing in found], label="Parameter lowered", style=0),
            Spans(rows, starts, [swing.rate_up for swing in found], label="Parameter raised", style=1),
            Guide(x=present, label="Present rate", style=NEUTRAL),
        ),
    )


def _lengths(sides: Sequence[Couples]) -> NDArray[np.float64]:
    """The classes that hold all but the longest half per cent of each side's intervals."""
    needed = max(int(np.count_nonzero(couples.shares(_MOST_CLASSES).cumsum() < 0.995)) + 1 for couples in sides)
    return SHORTEST_INTERVAL + np.arange(max(needed, _FEWEST_CLASSES), dtype=float)
