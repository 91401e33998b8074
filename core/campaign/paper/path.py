"""The paper's path: non-adopters by its equation 3.14, effort by 3.16, and the adopters that follow from them."""

import math

import numpy as np
from numpy.typing import ArrayLike

from core.campaign.model import Path, Rates, State, accrued, logistic_growth


class Infeasible(ValueError):
    """The paper's path does not exist for these rates. The message is the reason, as a clause."""


@np.errstate(all="ignore")
def paper_path(rates: Rates, start: State, times: ArrayLike) -> Path:
    """The path at rising `times`. Raises Infeasible unless its effort stays between 0 and 1 up to the last.

    It is written in u = γ₁ − 2γ₂x, for which 3.14 is the logistic law u′ = u² − β₁u. Unlike the form in φ, this
    keeps its precision when β₁ is small.
    """
    gamma1, gamma2, beta1 = np.array(rates, dtype=float)
    u0 = gamma1 - 2 * gamma2 * start.non_adopters
    if gamma2 == 0:
        raise Infeasible("it divides by γ₂, which is 0")
    if beta1 == 0:
        raise Infeasible("it divides by β₁, which is 0")
    if math.isclose(beta1, u0, rel_tol=1e-12):
        raise Infeasible("its constant φ is undefined")

    # u is monotone, and the values of u with a feasible effort form an interval, so checking the ends is enough.
    t = np.append(0.0, np.asarray(times, dtype=float))
    shrinkage = np.exp(np.minimum(beta1 * t, 0)) - u0 * accrued(-abs(beta1), t)  # 1 − u₀·accrued, scaled to be finite
    u = u0 * logistic_growth(-beta1, -u0, t)
    effort = (gamma1**2 + u**2 - 2 * beta1 * u) / (2 * (gamma1 - u))
    if effort[0] <= 0 or (shrinkage[-1] > 0 and u[-1] < gamma1 and effort[-1] <= 0):
        raise Infeasible("it needs a negative effort")
    if not (shrinkage[-1] > 0 and u[-1] < gamma1 and effort.max() < 1):
        raise Infeasible("its effort does not stay between 0 and 100% a year")

    area = np.minimum(beta1 * t, 0) - np.log(shrinkage)  # under u
    won = (gamma1**2 * t + u - u0 - beta1 * area) / (4 * gamma2)
    mean_inflow = (gamma1**2 - beta1 * (u0 + u) + u0 * u) / (4 * gamma2)
    adopters = start.adopters * np.exp(beta1 * t) + accrued(beta1, t) * mean_inflow
    return Path(effort[1:], (gamma1 - u[1:]) / (2 * gamma2), adopters[1:], won[1:])
