"""The time from one birth to the next by weighted Kaplan-Meier, so that intervals which are still open count."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.histories.ledger import places_by
from core.histories.women import Women
from core.stats.design import Design, Indices
from core.stats.domains import DomainEstimate, together
from core.stats.estimates import Array, Estimate
from core.stats.groups import GroupEstimates
from core.survey.variable import Mask, distinct

LOOK_BACK = 120  # months before the interview in which an interval may open


class Spells(NamedTuple):
    """Birth intervals, closed or open."""

    women: Indices
    orders: Indices  # her births so far
    months: Indices  # whole months at risk. An open one is censored half a month later
    closed: Mask

    @property
    def mothers(self) -> int:
        return len(distinct(self.women)[0])

    def taking(self, chosen: Indices) -> "Spells":
        return Spells(self.women[chosen], self.orders[chosen], self.months[chosen], self.closed[chosen])


def spells(women: Women) -> Spells:
    who, opened, orders, gaps = women.confinements
    elapsed = women.interview[who] - opened
    every = Spells(who, orders, np.minimum(gaps, elapsed - 1).astype(np.intp), gaps < elapsed)
    return every.taking(np.flatnonzero((elapsed >= 1) & (elapsed <= LOOK_BACK)))


@dataclass(frozen=True, eq=False)
class SpacingCurve:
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
        share = self.closed_in_design(month)
        has_error = len(share.changes) > 1
        variance = float(self.domain.covariance_of_totals(share.changes[:, None])[0, 0]) if has_error else 0
        return Estimate.of(share.value, variance, "logit", self.domain.support)

    def closed_in_design(self, month: int) -> DomainEstimate:
        share = float(self.shares[month])
        if not 0 < share < 1:
            return DomainEstimate(share, self.domain, np.zeros(len(self.domain.strata)))
        # A spell's influence is its closing, less the closing that was expected of it, month by month.
        steps = np.zeros(LOOK_BACK + 1)
        steps[: month + 1] = (1 - share) / (self.at_risk * (1 - self.hazards))[: month + 1]
        influence = steps[self.spells.months] * self.spells.closed - np.cumsum(steps * self.hazards)[self.spells.months]
        return DomainEstimate(share, self.domain, self.domain.totals(influence)[:, 0])


def kaplan_meier(chosen: Spells, design: Design) -> SpacingCurve:
    domain = design.within(chosen.women)
    at_risk = np.bincount(chosen.months, domain.weights, LOOK_BACK + 1)[::-1].cumsum()[::-1].astype(float)
    closings = np.bincount(chosen.months, domain.weights * chosen.closed, LOOK_BACK + 1)
    hazards = closings / np.where(at_risk > 0, at_risk, 1)
    still_open = np.cumprod(1 - hazards)
    return SpacingCurve(
        chosen, domain, at_risk, hazards, np.where((at_risk > 0) | (still_open == 0), 1 - still_open, np.nan)
    )


@dataclass(frozen=True, eq=False)
class Spacing:
    """What is kept of a curve."""

    n: int
    closed: int
    median: float
    shares: Array
    by_60: Estimate

    @classmethod
    def of(cls, chosen: Spells, design: Design, *, is_group: bool) -> "Spacing":
        curve = kaplan_meier(chosen, design)
        by_60 = curve.closed_by(60).for_group_of(chosen.mothers) if is_group else curve.closed_by(60)
        return cls(len(chosen.closed), int(chosen.closed.sum()), curve.median, curve.shares, by_60)


def by_order(intervals: Spells, design: Design, *, is_group: bool = False) -> dict[int | None, Spacing]:
    """For each birth order that has intervals, and under None for all of them."""
    if not len(intervals.women):
        return {}
    found: dict[int | None, Spacing] = {None: Spacing.of(intervals, design, is_group=is_group)}
    for order, places in enumerate(places_by(intervals.orders, int(intervals.orders.max()) + 1)):
        if len(places):
            found[order] = Spacing.of(intervals.taking(places), design, is_group=True)
    return found


def closed_by_in_groups(month: int, groups: Sequence[Spells], design: Design) -> GroupEstimates:
    shares = [kaplan_meier(own, design).closed_in_design(month) for own in groups]
    return together(shares, design).for_groups_of([own.mothers for own in groups])
