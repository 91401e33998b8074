"""The time from one birth to the next by weighted Kaplan-Meier, so that intervals which are still open count."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.histories.women import Women
from core.stats.design import Design, Indices
from core.stats.estimates import Array, Estimate
from core.survey.variable import Mask

LOOK_BACK = 120  # months before the interview in which an interval may open


class Spells(NamedTuple):
    """Birth intervals, closed or open."""

    women: Indices
    orders: Indices  # her births so far
    months: Indices  # whole months at risk. An open one is censored half a month later
    closed: Mask

    def taking(self, chosen: Indices) -> "Spells":
        return Spells(self.women[chosen], self.orders[chosen], self.months[chosen], self.closed[chosen])


def spells(women: Women) -> Spells:
    who, opened, orders, gaps = women.confinements
    elapsed = women.interview[who] - opened
    every = Spells(who, orders, np.minimum(gaps, elapsed - 1).astype(np.intp), gaps < elapsed)
    return every.taking(np.flatnonzero((elapsed >= 1) & (elapsed <= LOOK_BACK)))


@dataclass(frozen=True, eq=False)
class Curve:
    spells: Spells
    domain: Design  # with a record for each spell
    at_risk: Array  # weighted, in each month from 0, as are the next two
    hazards: Array
    shares: Array  # closed by then. NaN once nobody is followed, unless all have closed

    @property
    def median(self) -> float:
        """The first month at which half or more have closed."""
        reached = np.flatnonzero(self.shares >= 0.5 - 1e-12)
        return float(reached[0]) if len(reached) else math.nan

    def closed_by(self, month: int) -> Estimate:
        share = float(self.shares[month])
        if not 0 < share < 1:
            return Estimate(share)
        # A spell's influence is its closing, less the closing that was expected of it, month by month.
        steps = np.zeros(LOOK_BACK + 1)
        steps[: month + 1] = (1 - share) / (self.at_risk * (1 - self.hazards))[: month + 1]
        influence = steps[self.spells.months] * self.spells.closed - np.cumsum(steps * self.hazards)[self.spells.months]
        return Estimate.of(share, float(self.domain.covariance(influence)[0, 0]), "logit", self.domain.support)


def kaplan_meier(chosen: Spells, design: Design) -> Curve:
    domain = design.within(chosen.women)
    at_risk = np.bincount(chosen.months, domain.weights, LOOK_BACK + 1)[::-1].cumsum()[::-1].astype(float)
    closings = np.bincount(chosen.months, domain.weights * chosen.closed, LOOK_BACK + 1)
    hazards = closings / np.where(at_risk > 0, at_risk, 1)
    still_open = np.cumprod(1 - hazards)
    return Curve(chosen, domain, at_risk, hazards, np.where((at_risk > 0) | (still_open == 0), 1 - still_open, np.nan))
