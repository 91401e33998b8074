"""Figures with a table's rows down their side."""

import numpy as np

from core.figure import NEUTRAL, Axis, Figure, Guide, Points, Spans
from core.presenting.blocks import Block, Level, row_axis

LONG = "Completed secondary school or a higher course, in this district or in any other part of the country"


def blocks(districts):
    def block(title, levels):
        return Block(title, title, tuple(levels), np.zeros(0, int))

    return [
        block("Residence", [Level("Urban"), Level("Rural")]),
        block("Education", [Level("None"), Level(LONG), Level("Too few")]),
        block("Region and wealth", [Level(name, within) for within in ("North", "South") for name in ("Poor", "Rich")]),
        block("District", [Level(f"District {number + 1}") for number in range(districts)]),
    ]


def bars(districts=2, categories=("None", "One", "Two or more")):
    """The fifth row is a gap. The first has the shares 1, 2, 3, … over their sum."""
    axis, places = row_axis(blocks(districts), "All")
    shares = np.random.default_rng(1).dirichlet(np.full(len(categories), 2), len(places))
    shares[0] = np.arange(1, len(categories) + 1) / sum(range(len(categories) + 1))
    shares[4] = np.nan
    ends = shares.cumsum(axis=1)
    series = tuple(
        Spans(places, ends[:, at] - shares[:, at], ends[:, at], 0.8, stacked=True, label=label, style=at)
        for at, label in enumerate(categories)
    )
    return Figure("bars", "Bars", "The shares.", Axis("Share of women", percent=True), axis, series)


def dots(districts=2):
    axis, places = row_axis(blocks(districts), "All")
    means = 2 + np.arange(len(places)) % 7 / 2
    means[4] = np.nan
    series = Points(means, places, means - 0.5, means + 0.5, level=True), Guide(x=3, style=NEUTRAL, label="All")
    return Figure("dots", "Dots", "The means.", Axis("Mean children"), axis, series)
