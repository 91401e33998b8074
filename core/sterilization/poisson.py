"""Exact intervals for rates that come from counts, and draws that carry them into any result."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from core.stats.poisson import rate_limit
from core.sterilization.chain import Floats

DRAWS = 999  # so that the 25th and the 975th in order stand at exactly 2.5% and 97.5%
LEVELS = np.arange(1, DRAWS + 1)[:, None] / (DRAWS + 1)
_TAIL = 25


@dataclass(frozen=True, eq=False)
class EventCounts:
    """What was observed in each state between the limits."""

    births: Floats
    deaths: Floats
    woman_years: Floats

    def limits(self, levels: ArrayLike) -> tuple[Floats, Floats]:
        """Of the birth rates and the death rates, with a row for each level."""
        return rate_limit(self.births, self.woman_years, levels), rate_limit(self.deaths, self.woman_years, levels)

    def draws(self, random: np.random.Generator) -> tuple[Floats, Floats]:
        return draw_rates(self.births, self.woman_years, random), draw_rates(self.deaths, self.woman_years, random)


def draw_rates(events: Floats, exposure: Floats, random: np.random.Generator) -> Floats:
    """DRAWS rows of rates. Each column holds its exact limits at evenly spaced levels, in an order of its own."""
    return random.permuted(rate_limit(events, exposure, LEVELS), axis=0)


def central_range(results: Floats) -> tuple[Floats, Floats]:
    """The 95% interval of results that have a row for each draw."""
    ordered = np.sort(results, axis=0)
    return ordered[_TAIL - 1], ordered[-_TAIL]
