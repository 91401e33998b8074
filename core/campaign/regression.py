"""Ordinary least squares with its t and F tests."""

import math
from dataclasses import dataclass

import numpy as np
import scipy

from core.campaign.model import Array
from core.stats.estimates import Estimate
from core.stats.support import Support

UNTESTED = Support(math.nan)  # of a rate with no standard error

_ROUNDING = 1e-12  # in a response of about unit size, anything smaller is rounding error


@dataclass(frozen=True)
class LeastSquares:
    coefficients: Array
    spread: Array  # times its transpose, the coefficients' covariance: 0 for a perfect fit, NaN with no df
    fitted: Array
    df: int
    r_squared: float
    f: float
    f_p: float

    def estimate(self, index: int) -> Estimate:
        se = math.hypot(*self.spread[index])
        value = float(self.coefficients[index])
        return Estimate.of(value, se * se, support=Support(self.df) if se > 0 else UNTESTED)

    def draw(self, count: int, random: np.random.Generator) -> Array:
        """Rows of coefficients from the multivariate t law that gives the confidence intervals."""
        normal = random.standard_normal((count, len(self.coefficients)))
        scale = np.sqrt(random.chisquare(max(self.df, 1), (count, 1)) / max(self.df, 1))
        return np.asarray(self.coefficients + normal @ self.spread.T / scale)


@np.errstate(all="ignore")
def least_squares(columns: list[Array], response: Array, *, intercept: bool) -> LeastSquares | None:
    """The fit, with any intercept last, or None if the columns cannot be told apart.

    Without an intercept, R² and F compare the fit with a response of 0, as R and statsmodels do.
    """
    design = np.column_stack([*columns, np.ones_like(response)] if intercept else columns)
    sizes = abs(design).max(axis=0)
    if not (np.isfinite(design / sizes).all() and np.isfinite(response).all()):
        return None
    left, singular, right = np.linalg.svd(design / sizes, full_matrices=False)
    if len(singular) < len(sizes) or singular[-1] < 1e-9 * singular[0]:
        return None
    inverse = right.T / singular
    scaled = inverse @ left.T @ response
    fitted = design / sizes @ scaled
    coefficients = np.where(abs(scaled) > _ROUNDING, scaled / sizes, 0.0)

    df = len(response) - len(sizes)
    unexplained = _sum_of_squares(response - fitted)
    total = _sum_of_squares(response - response.mean() if intercept else response)
    variance = unexplained / df if df else np.float64(np.nan)
    f = float(max(total - unexplained, 0) / len(columns) / variance) if variance > 0 else math.nan
    return LeastSquares(
        coefficients,
        np.sqrt(variance) * inverse / sizes[:, None],
        fitted,
        df,
        float(max(1 - unexplained / total, 0)) if df and total else math.nan,
        f,
        float(scipy.special.fdtrc(len(columns), df, f)),
    )


def _sum_of_squares(values: Array) -> np.float64:
    return np.float64(values @ values if abs(values).max() > _ROUNDING else 0)
