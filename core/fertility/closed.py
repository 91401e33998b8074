"""Closed birth intervals from a survey's rows, with their weights, clusters and groups."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.fertility.birth_list import BIRTH_LIST, LONGEST_INTERVAL_YEARS, closed_intervals
from core.fertility.fit import interval_class
from core.histories.ledger import Ledger, places_by
from core.histories.sample import Histories
from core.problems import question
from core.records import Records
from core.roles.design import FPC
from core.stats.design import Design, Indices
from core.stats.domains import DomainEstimate, together
from core.stats.estimates import Array, Estimate
from core.stats.groups import GroupEstimates
from core.survey.variable import Categories, distinct

_NO_SPREAD = 1e-6  # a design effect that is only rounding
_LAST_CLASS = 6  # longer intervals are too few to have design effects of their own


@dataclass(frozen=True, eq=False)
class IntervalGroups:
    names: tuple[str, ...]
    sizes: list[int]  # intervals, unweighted
    means: GroupEstimates


@dataclass(frozen=True, eq=False)
class Closed:
    years: Array
    records: Indices  # of each interval: its woman in a women's survey, and its own row in a list
    design: Design  # with a record for each interval
    groups: Categories | None

    @classmethod
    def of(cls, years: Array, records: Indices, design: Design, groups: Categories | None) -> "Closed":
        """`records` are the intervals' places in the design and the groups. Those at one place share its cluster."""
        return cls(years, records, design.within(records), groups and Categories(groups.names, groups.codes[records]))

    @classmethod
    def of_women(cls, histories: Histories) -> "Closed":
        women, _, _, gaps = histories.women.confinements
        closed = gaps <= 12 * LONGEST_INTERVAL_YEARS
        return cls.of(gaps[closed] / 12, women[closed], histories.design, histories.groups)

    @classmethod
    def of_list(cls, records: Records, *, in_months: bool) -> "Closed | None":
        """From a row for each birth or for each interval. None if the rows say no more than their tally does."""
        design = records.design
        if records.shape == BIRTH_LIST:
            lengths, _, rows, women = closed_intervals(records)
        elif design.is_simple and not (records.groups or "woman" in records.variables):
            return None
        else:
            rows, women = np.flatnonzero(records.kept), np.arange(records.survey.size)
            lengths = records.numbers["column"][rows]
            for woman in records.variables.get("woman", ()):
                women = np.where(woman.absent, -1 - women, woman.codes)
        if not design.clustered:
            if design.corrected and "woman" in records.variables:
                text = (
                    "A woman has several rows here, so a finite population cannot be counted in rows. Choose the "
                    "cluster column. If the women were drawn one by one, choose their identifier as the cluster."
                )
                raise question(FPC.setting, text)
            of_women = Design.of(len(women), design.weights, women, design.strata[design.clusters])
            design = replace(of_women, fractions=design.fractions)
        return cls.of(lengths / (12 if in_months else 1), rows, design, records.groups)

    @property
    def counts(self) -> Array:
        """The weights, scaled to add up to the number of intervals."""
        return np.asarray(self.design.weights / self.design.weights.mean())

    @cached_property
    def mean_in_design(self) -> DomainEstimate:
        return self._mean(np.arange(len(self.years)))

    @property
    def mean(self) -> Estimate:
        return together([self.mean_in_design], self.design).intervals("positive")[0]

    @property
    def by_group(self) -> IntervalGroups | None:
        if not (self.groups and self.groups.names):
            return None
        members = places_by(self.groups.codes, len(self.groups.names))
        means = together([self._mean(own) for own in members], self.design)
        records = [len(distinct(self.records[own])[0]) for own in members]
        return IntervalGroups(self.groups.names, [len(own) for own in members], means.for_groups_of(records))

    @property
    def design_effect(self) -> float:
        """The classes' mean, by which Rao and Scott's first-order correction divides χ²."""
        effect = self._effect(self.design.uncorrected)
        return effect if effect > _NO_SPREAD else 1

    @property
    def correction(self) -> float:
        """The share of the classes' variance that a finite population leaves."""
        effect = self._effect(self.design) if self.design.corrected else 0
        return effect / self.design_effect if effect > _NO_SPREAD else 1

    def _effect(self, design: Design) -> float:
        totals = design.totals_by(np.minimum(interval_class(self.years), _LAST_CLASS), _LAST_CLASS + 1)
        totals = totals[:, totals.any(axis=0)]
        shares = design.ratios(totals, totals.sum(axis=1, keepdims=True))
        return float((len(self.years) - 1) * (shares.se**2 / shares.values).sum() / max(len(shares.values) - 1, 1))

    def _mean(self, chosen: Indices) -> DomainEstimate:
        found = Ledger.of(1, chosen, 0, self.years[chosen], 1).total(self.design)
        # Where every cluster has the same mean, rounding alone would give an error.
        return found if np.any(np.abs(found.changes) > 1e-12) else replace(found, changes=np.zeros(len(found.changes)))
