"""Rates by age and their total, with what they rest on."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.fertility.observed.age_rates import AGES, GROUP_YEARS
from core.stats.estimates import Array, Estimate
from core.survey.variable import Mask

FEWEST_BIRTHS = 10  # with fewer, a low total has a small error only because it is low
FEWEST_YEARS = 5  # at any age. With fewer, one birth adds more than 1 to the total

_NOTABLE_BIRTHS = 0.1  # per woman
_HIGHEST_PLAUSIBLE_TOTAL = 12


@dataclass(frozen=True, eq=False)
class Schedule:
    rates: Sequence[Estimate]
    summed: Estimate  # as the design gives it, before `is_unsteady` is considered
    births: Array  # unweighted, as are the woman-years
    years: Array
    unseen: Array  # the share of each age group's ages and months that no woman could be observed in
    ages_summed: int = len(AGES)

    @property
    def total(self) -> Estimate:
        return self.summed.without_interval() if self.is_unsteady else self.summed

    @property
    def partly_observed(self) -> Mask:
        return (self.unseen > 0) & (self.years > 0)

    @property
    def is_partial(self) -> bool:
        """Whether the total credits a notable number of births to ages and months that were not observed."""
        credited = GROUP_YEARS * self.unseen * [rate.value for rate in self.rates]
        return bool(credited[: self.ages_summed].sum() > _NOTABLE_BIRTHS)

    @property
    def is_implausible(self) -> bool:
        return self.summed.value > _HIGHEST_PLAUSIBLE_TOTAL

    @property
    def is_unsteady(self) -> bool:
        """Whether the total rests on so little that its standard error cannot show how uncertain it is."""
        matters = np.ones(len(AGES), bool)
        matters[-1] = self.births[-1] > 0  # births at 45–49 are so rare that a rate of 0 is nearly right
        sparse = (matters & (self.years < FEWEST_YEARS))[: self.ages_summed]
        few_births = self.births[: self.ages_summed].sum() < FEWEST_BIRTHS
        return bool(np.isfinite(self.summed.value) and (few_births or sparse.any()))
