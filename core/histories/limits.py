"""Confidence limits that no population could reach."""

import math
from dataclasses import replace

from core.stats.estimates import Estimate

MOST_BIRTHS = 12 / 9  # a year, for a woman who is always pregnant


def if_possible(rate: Estimate, most: float) -> Estimate:
    """An interval that reaches `most` says nothing, so the rate is left with no limits."""
    return replace(rate, low=math.nan, high=math.inf) if rate.high >= most else rate


def is_unbounded(rate: Estimate) -> bool:
    return math.isinf(rate.high)
