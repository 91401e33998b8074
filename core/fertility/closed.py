"""Closed birth intervals from a survey's rows, with their weights, clusters and groups."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.fertility.birth_list import BIRTH_LIST, LONGEST_INTERVAL_YEARS, closed_intervals
from core.fertility.fit import interval_class
from core.fertility.intervals import Mean
from core.histories.ledger import Difference, Ledger
from core.histories.sample import Histories
from core.records import Records
from core.stats.design import Design, Indices
from core.stats.estimates import Array
from core.survey.variable import Categories

_LAST_CLASS = 6  # longer intervals are too few to have design effects of their own


class GroupMean(NamedTuple):
    name: str
    mean: Mean
    difference: Difference  # from the first group's


@dataclass(frozen=True, eq=False)
class Closed:
    years: Array
    design: Design  # with a record for each interval
    groups: Categories | None

    @classmethod
    def of(cls, years: Array, records: Indices, design: Design, groups: Categories | None) -> "Closed":
        """`records` are the intervals' places in the design and the groups. Those at one place share its cluster."""
        return cls(years, design.within(records), groups and Categories(groups.names, groups.codes[records]))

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
            design = Design.of(len(women), design.weights, women, design.strata[design.clusters])
        return cls.of(lengths / (12 if in_months else 1), rows, design, records.groups)

    @property
    def counts(self) -> Array:
        """The weights, scaled to add up to the number of intervals."""
        return np.asarray(self.design.weights / self.design.weights.mean())

    @property
    def mean(self) -> Mean:
        return self._mean(self._ledger)

    @property
    def group_means(self) -> list[GroupMean]:
        if self.groups is None:
            return []
        ledgers = self._ledger.split(self.groups)
        return [
            GroupMean(name, self._mean(ledger), ledger.minus(ledgers[0], self.design) if at else Difference())
            for at, (name, ledger) in enumerate(zip(self.groups.names, ledgers, strict=True))
        ]

    @property
    def design_effect(self) -> float:
        """The classes' mean, by which Rao and Scott's first-order correction divides χ²."""
        totals = self.design.totals_by(np.minimum(interval_class(self.years), _LAST_CLASS), _LAST_CLASS + 1)
        totals = totals[:, totals.any(axis=0)]
        shares = self.design.ratios(totals, totals.sum(axis=1, keepdims=True))
        effect = (len(self.years) - 1) * (shares.se**2 / shares.values).sum() / max(len(shares.values) - 1, 1)
        return float(effect) if effect > 1e-6 else 1

    @property
    def _ledger(self) -> Ledger:
        return Ledger.of(1, np.arange(len(self.years)), 0, self.years, 1)

    def _mean(self, ledger: Ledger) -> Mean:
        found = ledger.estimates(self.design)
        (interval,) = found.intervals()
        return Mean(
            len(ledger.records), interval.estimate, interval.se if interval.se > 1e-9 else np.nan, found.freedom
        )
