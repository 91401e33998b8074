"""How far the error in the estimated rates and in the starting state moves a projection."""

from collections.abc import Mapping

import numpy as np

from core.campaign.estimation import Fit, Surveys
from core.campaign.model import Array, Plan, Rates, State, project
from core.progress import Progress, unwatched

QUANTITIES = ("new_adopters", "non_adopters", "adopters", "total", "share")

_BATCH = 250  # draws between reports of progress
_WIDEST_ERROR = 5  # in a logarithm; a t law on one degree of freedom would otherwise overflow


@np.errstate(all="ignore")
def draw_rates(fit: Fit, count: int, seed: int, fixed: Mapping[str, float]) -> Array | None:
    """Rows of γ₁, γ₂ and β₁ that the surveys allow, or None if their error is nil or unknown."""
    random = np.random.default_rng(seed)
    draws = np.zeros((count, 3))
    gammas = fit.logistic.draw(count, random)
    draws[:, : gammas.shape[1]] = gammas
    draws[:, 2] = fit.exponential.draw(count, random)[:, 0]
    if (negative := draws[:, 1] < 0).any():
        # As in the fit, a negative γ₂ becomes 0 and γ₁ is refitted, which moves it along their covariance.
        first, second = fit.logistic.spread
        draws[negative, 0] -= draws[negative, 1] * (first @ second) / (second @ second)
        draws[negative, 1] = 0
    for name, value in fixed.items():
        draws[:, Rates._fields.index(name)] = value
    return draws if np.isfinite(draws).all() and (draws != draws[:1]).any() else None


@np.errstate(all="ignore")
def draw_starts(surveys: Surveys, fit: Fit, count: int, seed: int) -> Array | None:
    """Rows of non-adopters and adopters, as far from the latest survey as the surveys lie from the fit."""
    random = np.random.default_rng([seed, 1])
    # Non-adopters are fitted from the survey before, so each of their residuals holds two surveys' errors.
    residuals = (1 - fit.non_adopters / surveys.non_adopters)[1:] / np.sqrt(2), np.log(surveys.adopters / fit.adopters)
    errors = [
        np.sqrt(each @ each / df) * random.standard_t(df, count) if (df := line.df) else np.full(count, np.nan)
        for each, line in zip(residuals, (fit.logistic, fit.exponential), strict=True)
    ]
    starts = np.multiply(surveys.latest, np.exp(np.clip(np.transpose(errors), -_WIDEST_ERROR, _WIDEST_ERROR)))
    return starts if np.isfinite(starts).all() else None


def bands(
    draws: Array, start: State | Array, plan: Plan, times: Array, progress: Progress = unwatched
) -> dict[str, Array]:
    """For each quantity, the two rows between which 95% of the draws lie when the plan is followed as it stands."""
    starts = np.broadcast_to(start, (len(draws), 2))
    values = np.empty((len(QUANTITIES), len(times), len(draws)))
    for first in range(0, len(draws), _BATCH):
        progress(first / len(draws))
        non_adopters, adopters = starts[first : first + _BATCH].T[..., None]
        paths = project(draws[first : first + _BATCH], (non_adopters, adopters), plan, times)
        values[..., first : first + _BATCH] = [getattr(paths, quantity).T for quantity in QUANTITIES]
    values.sort()
    outside = max(round(0.025 * (len(draws) + 1)) - 1, 0)
    return {name: rows[:, [outside, -1 - outside]].T for name, rows in zip(QUANTITIES, values, strict=True)}
