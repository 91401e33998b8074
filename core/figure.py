"""Figures as plain data. The screen and every export draw the same description."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any, Literal

import numpy as np
from numpy.typing import NDArray

Numbers = Sequence[float] | NDArray[Any]
"""Given as any sequence or array and kept as a tuple. A NaN or an infinity is a gap."""

Place = Literal["main", "further", "json"]
"""Of a table or a figure: among the first results, among those for a closer look, or in the JSON alone."""

NEUTRAL = -1
"""The grey style of observed data and other context."""


@dataclass(frozen=True)
class Axis:
    label: str
    whole: bool = False  # ticks only at whole numbers
    percent: bool = False  # values are shares, shown as percentages
    calendar: bool = False  # values are years: 2024, not 2,024
    from_zero: bool = False
    log_allowed: bool = False  # the user may ask for a logarithmic scale
    names: tuple[str, ...] = ()  # tick labels for 0, 1, 2, … in place of the numbers
    log: bool = False  # always logarithmic, as for ratios
    headings: tuple[int, ...] = ()  # the places in `names` that head the names after them, and have no data
    subheadings: tuple[int, ...] = ()  # those of the headings that stand within another
    totals: tuple[int, ...] = ()  # the places that stand under no heading, and sum up the others


@dataclass(frozen=True, kw_only=True)
class Series:
    label: str = ""  # blank keeps it out of the legend
    style: int = 0  # one number is one colour, dash and marker, in every figure
    headline: bool = False  # drawn again for each pinned scenario

    def __post_init__(self) -> None:
        for field in fields(self):
            values = getattr(self, field.name)
            if isinstance(values, list | tuple | range | np.ndarray):
                object.__setattr__(self, field.name, tuple(np.asarray(values, dtype=float).tolist()))


@dataclass(frozen=True)
class Line(Series):
    x: Numbers
    y: Numbers
    markers: bool = False
    faint: bool = False  # thin and pale, as for simulated paths
    bold: bool = False  # thick, solid and in front, with the figure's other lines made thinner


@dataclass(frozen=True)
class Points(Series):
    """Markers, with intervals if `low` and `high` are given."""

    x: Numbers
    y: Numbers
    low: Numbers = ()
    high: Numbers = ()
    level: bool = False  # the intervals run along x, as in a forest plot


@dataclass(frozen=True)
class Bars(Series):
    """Upright bars that reach `y` from `base`, or from zero."""

    x: Numbers
    y: Numbers
    base: Numbers = ()
    width: float = 0.8


@dataclass(frozen=True)
class Spans(Series):
    """Level bars from `start` to `end`, as in a timeline."""

    y: Numbers
    start: Numbers
    end: Numbers
    height: float = 0.6
    stacked: bool = False  # each is one segment of a bar, and its value is its length


@dataclass(frozen=True)
class Band(Series):
    x: Numbers
    low: Numbers
    high: Numbers


@dataclass(frozen=True)
class Guide(Series):
    """A reference line across the whole plot: upright at `x`, or level at `y`."""

    x: float | None = None
    y: float | None = None


@dataclass(frozen=True)
class Figure:
    name: str
    title: str  # a word or two, for its button
    caption: str  # a sentence that says how to read it
    x: Axis
    y: Axis
    series: tuple[Series, ...]
    place: Place = "main"
