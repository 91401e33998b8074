"""The differences between two data sets, which may be separate samples or rows of one survey."""

import math
from dataclasses import dataclass

import numpy as np

from core.fertility.couples import Couples
from core.records import Records
from core.roles.design import WEIGHT
from core.stats.domains import DomainEstimate, together
from core.stats.estimates import Estimate
from core.stats.groups import GroupEstimates
from core.stats.support import Support


@dataclass(frozen=True, eq=False)
class Pair:
    """Each difference is this less the other."""

    this: Couples
    other: Couples

    @property
    def shares_sample(self) -> bool:
        """Whether the two come from one survey, and so may have women or clusters in common."""
        ours, theirs = self.this.records, self.other.records
        if not (ours and theirs and _same_survey(ours, theirs)):
            return False
        are_plain_lists = all(side.sample and not side.sample.closed for side in (self.this, self.other))
        return not are_plain_lists or bool(np.any(ours.kept & theirs.kept))

    @property
    def total_difference(self) -> Estimate:
        return _marked(self._total_difference(), self.this.total, self.other.total)

    def difference(self, name: str) -> Estimate:
        """In one of `Couples.estimates`. It has a test only for two observed means. Parameters are taken as known."""
        return _marked(self._difference(name), self.this.estimates[name], self.other.estimates[name])

    def _total_difference(self) -> Estimate:
        this, other = self.this.observed, self.other.observed
        if not (self.this.has_rates and self.other.has_rates and self.this.span == self.other.span):
            return Estimate()
        if any(side.everyone.schedule.is_unsteady for side in (this, other) if side):
            return Estimate(self.this.total.value - self.other.total.value)
        in_design = (side.total_in_design if side else None for side in (this, other))
        return self._tested(self.this.total, self.other.total, *in_design)

    def _difference(self, name: str) -> Estimate:
        this, other = self.this.sample, self.other.sample
        if name == "interval" and this and other:
            in_design = (side.closed.mean_in_design if side.closed else None for side in (this, other))
            return self._tested(this.mean, other.mean, *in_design)
        if self.shares_sample or not (this or other):
            return Estimate(self.this.estimates[name].value - self.other.estimates[name].value)
        return difference_from_limits(_with_limits(self.this, name), _with_limits(self.other, name))

    def _tested(
        self, this: Estimate, other: Estimate, ours: DomainEstimate | None, theirs: DomainEstimate | None
    ) -> Estimate:
        if not self.shares_sample:
            return GroupEstimates.independent([other, this]).difference(1)
        if ours and theirs and ours.shares_design_with(theirs) and not math.isclose(ours.value, theirs.value):
            return together([theirs, ours], ours.domain.whole or ours.domain).difference(1)
        return Estimate(this.value - other.value)


def difference_from_limits(first: Estimate, second: Estimate) -> Estimate:
    """For independent estimates. Their distances to the limits add in squares (the MOVER method)."""
    difference = first.value - second.value
    return Estimate(
        difference,
        low=difference - math.hypot(first.value - first.low, second.high - second.value),
        high=difference + math.hypot(first.high - first.value, second.value - second.low),
    )


def _marked(gap: Estimate, this: Estimate, other: Estimate) -> Estimate:
    """A difference has the mark of its smaller side. With a starred side, it has no interval or test."""
    support = Support(records=min(this.support.records, other.support.records))
    return Estimate(gap.value, support=support) if support.has_too_few_records else gap.for_group_of(support.records)


def _with_limits(side: Couples, name: str) -> Estimate:
    found = side.estimates[name]
    return found if side.sample else Estimate(found.value, low=found.value, high=found.value)


def _same_survey(ours: Records, theirs: Records) -> bool:
    """A file that was opened twice is one survey too."""
    if ours.survey.id == theirs.survey.id:
        return True
    roles = ours.numbers.keys() & theirs.numbers.keys() - {WEIGHT.setting}
    return bool(roles) and all(
        np.array_equal(ours.numbers[role], theirs.numbers[role], equal_nan=True) for role in roles
    )
