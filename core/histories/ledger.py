"""Rates, shares and means as ratios of sums, kept entry by entry so that any group can have its own, with errors."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from core.stats.design import Design, Indices, design_effect, jackknife, linearised_ratios
from core.stats.domains import DomainEstimate, together
from core.stats.estimates import Array, Estimate, Estimates, Scale
from core.stats.groups import GroupEstimates
from core.survey.variable import Categories, Mask, code_type


@dataclass(frozen=True, eq=False)
class Ledger:
    """Each entry adds something above and below the line of one of `count` ratios. A record may have many."""

    count: int
    records: Indices
    cells: Indices  # which ratio
    above: Array  # such as births
    below: Array  # such as woman-years

    @classmethod
    def of(cls, count: int, records: Indices, cells: ArrayLike, above: ArrayLike, below: ArrayLike) -> "Ledger":
        """A single number serves for every entry."""
        parts = (np.asarray(cells, np.intp), np.asarray(above, float), np.asarray(below, float))
        return cls(count, records, *(np.broadcast_to(part, len(records)) for part in parts))

    @classmethod
    def merged(cls, ledgers: Iterable["Ledger"]) -> "Ledger":
        """The entries of several that are for the same ratios."""
        counts, *parts = zip(*((x.count, x.records, x.cells, x.above, x.below) for x in ledgers), strict=True)
        return cls(max(counts), *map(np.concatenate, parts))

    def beside(self, other: "Ledger") -> "Ledger":
        """These ratios and then the other's, so that they can be estimated with their covariance."""
        moved = Ledger(self.count + other.count, other.records, other.cells + self.count, other.above, other.below)
        return Ledger.merged((self, moved))

    def taking(self, entries: Indices | Mask) -> "Ledger":
        return Ledger(self.count, self.records[entries], self.cells[entries], self.above[entries], self.below[entries])

    def only(self, cells: range) -> "Ledger":
        """These ratios alone, numbered from 0."""
        part = self.taking((self.cells >= cells.start) & (self.cells < cells.stop))
        return Ledger(len(cells), part.records, part.cells - cells.start, part.above, part.below)

    def scaled_below(self, factors: Array) -> "Ledger":
        """By a factor for each record."""
        return replace(self, below=self.below * factors[self.records])

    def split(self, groups: Categories) -> list["Ledger"]:
        return [self.taking(entries) for entries in places_by(groups.codes[self.records], len(groups.names))]

    def sums(self, weights: Array | None = None) -> tuple[Array, Array]:
        """Above and below each line."""
        each = 1 if weights is None else weights[self.records]
        above, below = (np.bincount(self.cells, each * part, self.count) for part in (self.above, self.below))
        return above.astype(float), below.astype(float)

    def values(self, weights: Array) -> Array:
        """NaN where there is nothing below."""
        return _divided(*self.sums(weights))

    def estimates(self, design: Design, *, by_jackknife: bool = False) -> Estimates:
        if not len(self.records):
            return Estimates(np.full(self.count, np.nan), np.full((self.count, self.count), np.nan))
        domain = design.within(self.records)
        above, below = (domain.totals_by(self.cells, self.count, part) for part in (self.above, self.below))
        if by_jackknife:
            totals, corrections = np.stack([above, below], axis=1), domain.corrections[domain.strata]
            return jackknife(lambda sums: _divided(sums[:, 0], sums[:, 1]), totals, corrections)
        return domain.ratios(above, below)

    def by_group(
        self, groups: Categories, design: Design, factors: Sequence[float] = (1,), *, by_jackknife: bool = False
    ) -> GroupEstimates:
        """The sum of the ratios times `factors` in each group. It is NaN where a ratio that it needs does not exist.

        Each group's Support counts all its records, whether or not they have an entry.
        """
        sums = [part.total(design, factors, by_jackknife=by_jackknife) for part in self.split(groups)]
        sizes = np.bincount(groups.codes + 1, minlength=len(sums) + 1)[1:]
        return together(sums, design).for_groups_of(sizes.tolist())

    def total(self, design: Design, factors: Sequence[float] = (1,), *, by_jackknife: bool = False) -> DomainEstimate:
        """The sum of the ratios times `factors`, ready to be compared with others from the same design."""
        domain, used, each = design.within(self.records), np.flatnonzero(factors), np.asarray(factors, float)
        above, below = (domain.totals_by(self.cells, self.count, part)[:, used] for part in (self.above, self.below))
        ratios, changes = linearised_ratios(above, below)
        if by_jackknife:
            changes = _divided(above.sum(axis=0) - above, below.sum(axis=0) - below) - ratios
        return DomainEstimate(float(ratios @ each[used]), domain, changes @ each[used], by_jackknife)

    def intervals(self, design: Design, scale: Scale, *, by_jackknife: bool = False) -> list[Estimate]:
        """Each ratio by itself. One whose entries lie in few clusters has few degrees of freedom."""
        found = self.estimates(design, by_jackknife=by_jackknife)
        if by_jackknife:
            return found.intervals(scale)
        supports = (design.within(self.records[own]).support for own in places_by(self.cells, self.count))
        each = zip(found.values.tolist(), np.diag(found.covariance).tolist(), supports, strict=True)
        return [Estimate.of(value, variance, scale, support) for value, variance, support in each]

    def design_effect(self, design: Design, factors: Sequence[float], variance: float) -> float:
        """DEFT of the sum of the ratios times `factors`, which has this variance under the design."""
        above, below = self.sums(design.weights)
        ratios, slopes = _divided(above, below)[self.cells], _divided(np.array(factors), below)[self.cells]
        influence = np.bincount(self.records, slopes * (self.above - ratios * self.below), len(design.weights))
        spread = design.weights.sum() * (design.weights @ influence**2)
        return float(design_effect(variance, spread, np.count_nonzero(np.bincount(self.records))))


def places_by(codes: ArrayLike, count: int) -> list[Indices]:
    """Where each code from 0 to below `count` stands."""
    small = np.asarray(codes).astype(code_type(count))  # which numpy sorts by counting
    order = np.argsort(small, kind="stable")
    return np.split(order, np.searchsorted(small[order], np.arange(count + 1)))[1:-1]


def _divided(above: Array, below: Array) -> Array:
    return above / np.where(below > 0, below, np.nan)
