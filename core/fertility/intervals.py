"""The mean of a frequency table of closed birth intervals."""

import numpy as np
from numpy.typing import ArrayLike

from core.stats.estimates import Estimate
from core.stats.support import Support


def mean_interval(years: ArrayLike, births: ArrayLike) -> Estimate:
    """With Student's interval. It has none if every interval has one length, which says nothing of their spread."""
    lengths, counts = np.asarray(years, dtype=float), np.asarray(births, dtype=float)
    n = float(counts.sum())
    mean = float(counts @ lengths) / n
    variance = 0 if np.ptp(lengths[counts > 0]) < 1e-9 else counts @ (lengths - mean) ** 2 / (n - 1) / n
    return Estimate.of(mean, variance, "positive", Support.of_simple_sample(n))
