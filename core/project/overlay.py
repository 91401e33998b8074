"""Pinned scenarios' lines, drawn over the current figures."""

import math
from collections import defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import count

import numpy as np

from core.dataset import DataSet
from core.figure import Axis, Figure, Series
from core.notation.formats import listed
from core.problems import quoted
from core.project.state import Scenario, same_data
from core.result import Note, Result

_MOST_STRETCH = 3  # times the length that an axis has without the pinned line
_ACROSS, _UP = ("x", "start", "end"), ("y", "low", "high")


def overlaid(
    figures: Sequence[Figure], pinned: Sequence[tuple[Scenario, Result]], current: DataSet
) -> tuple[tuple[Figure, ...], list[Note]]:
    """A pinned line keeps one style in every figure. One from other data is named so, and drawn only where it fits."""
    used = {series.style for figure in figures for series in figure.series}
    free = (style for style in count() if style not in used)
    styles: dict[tuple[str, int], int] = defaultdict(lambda: next(free))
    undrawn: dict[str, list[str]] = defaultdict(list)
    drawn = []
    for figure in figures:
        added = []
        for scenario, result in pinned:
            lines, data = _headlines(result, figure), scenario.dataset
            if not same_data(data, current) and _squeezes(figure, lines):
                undrawn[scenario.name].append(figure.title)
                continue
            name = scenario.name if data.name == current.name else f"{scenario.name} ({data.name})"
            for line in lines:
                label = f"{name}: {line.label}" if line.label else name
                added.append(replace(line, label=label, style=styles[scenario.name, line.style], headline=False))
        drawn.append(replace(figure, series=(*figure.series, *added)))
    return tuple(drawn), [_undrawn_note(name, titles) for name, titles in undrawn.items()]


def _headlines(result: Result, like: Figure) -> list[Series]:
    return [
        series
        for figure in result.figures
        if (figure.name, figure.x.label, figure.y.label) == (like.name, like.x.label, like.y.label)
        for series in figure.series
        if series.headline
    ]


def _squeezes(figure: Figure, lines: Sequence[Series]) -> bool:
    return any(
        0 < _MOST_STRETCH * _span(figure.series, axis, parts) < _span([*figure.series, *lines], axis, parts)
        for axis, parts in ((figure.x, _ACROSS), (figure.y, _UP))
    )


def _span(series: Iterable[Series], axis: Axis, parts: Sequence[str]) -> float:
    given = (getattr(each, part, None) for each in series for part in parts)
    values = [value for each in given if each is not None for value in np.ravel(each) if math.isfinite(value)]
    if axis.from_zero:
        values.append(0)
    return float(max(values, default=0) - min(values, default=0))


def _undrawn_note(name: str, titles: list[str]) -> Note:
    text = (
        f"Scenario {quoted(name)} was pinned from other data, and lies too far off to be drawn in {listed(titles)}. "
        "Its numbers are in the Scenarios table."
    )
    return Note("info", "scenario_not_drawn", text)
