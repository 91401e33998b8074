"""A number with its 95% interval."""

import math
from typing import NamedTuple


class Bounded(NamedTuple):
    """The limits are NaN where they do not exist."""

    value: float
    low: float = math.nan
    high: float = math.nan

    def minus(self, other: "Bounded") -> "Bounded":
        """The difference of independent estimates. Their distances to the limits add in squares (the MOVER method)."""
        difference = self.value - other.value
        return Bounded(
            difference,
            difference - math.hypot(self.value - self.low, other.high - other.value),
            difference + math.hypot(self.high - self.value, other.value - other.low),
        )
