"""Rates that come from counts of independent events."""

import numpy as np
import scipy
from numpy.typing import ArrayLike

from core.stats.estimates import Array

ENDS = ((0.025,), (0.975,))  # the levels of a 95% interval, which give a row each


def rate_limit(events: ArrayLike, exposure: ArrayLike, level: ArrayLike) -> Array:
    """The exact (Garwood) confidence limit of a Poisson rate."""
    shape = np.add(events, np.greater(level, 0.5))
    mean = np.where(shape > 0, scipy.special.gammaincinv(np.maximum(shape, 1), np.asarray(level, dtype=float)), 0)
    return np.asarray(mean / np.asarray(exposure))
