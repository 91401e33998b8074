"""Weights added up by unit and cell, with no entry for a pair that has no record."""

from typing import NamedTuple

import numpy as np

from core.stats.design import Indices
from core.stats.estimates import Array
from core.survey.variable import distinct


class Entries(NamedTuple):
    """The weight that each unit has in each cell, in order of unit and then of cell."""

    units: Indices
    cells: Indices
    totals: Array


def entries_of(units: Indices, cells: Indices, weights: Array, count: int) -> Entries:
    keys, places = distinct(units * count + cells)
    return Entries(keys // count, keys % count, added(places, weights, len(keys)))


def added(places: Indices, values: Array, count: int) -> Array:
    return np.asarray(np.bincount(places, values, count), float)
