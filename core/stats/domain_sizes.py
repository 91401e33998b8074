"""How large each row of a cross-table is, and what its estimates rest on."""

from dataclasses import dataclass, replace

import numpy as np

from core.stats.design import Design, Indices
from core.stats.domain_supports import domain_supports
from core.stats.entries import added
from core.stats.estimates import Array
from core.stats.support import Support


@dataclass(frozen=True, eq=False)
class DomainSizes:
    records: Array  # in each domain
    weights: Array  # their sum
    squares: Array  # the sum of their squares
    supports: list[Support]
    freedom: float  # as R counts it: the clusters that have any of these records, less their strata

    @classmethod
    def of(cls, design: Design, rows: Indices, domains: Indices, count: int) -> "DomainSizes":
        """From the domain of each of these records."""
        weights, clusters = design.weights[rows], design.clusters[rows]
        together, supports = domain_supports(design, clusters, domains, weights, count)
        strata = design.strata[np.bincount(clusters, minlength=len(design.strata)) > 0]
        freedom = len(strata) - int(np.count_nonzero(np.bincount(strata)))
        records = np.bincount(domains, minlength=count).astype(float)
        totals, squares = added(domains, weights, count), added(domains, weights**2, count)
        return cls(records, totals, squares, supports, freedom or together.freedom)

    @classmethod
    def of_counts(cls, counts: Array) -> "DomainSizes":
        """In a simple random sample."""
        size = np.array([round(counts.sum())])
        supports = [Support.of_domain(np.array([round(own)]), size, (own, own, own)) for own in counts.tolist()]
        return cls(counts, counts, counts, supports, float(size[0] - 1))

    def as_groups(self) -> "DomainSizes":
        """So that those with few records are marked."""
        pairs = zip(self.supports, self.records.tolist(), strict=True)
        return replace(self, supports=[support.for_group_of(records) for support, records in pairs])

    @property
    def comparable(self) -> Indices:
        """The domains that a test can take: those with enough records, in more than one cluster."""
        return np.flatnonzero([each.freedom > 0 and not each.has_too_few_records for each in self.supports])

    @property
    def weighting_effects(self) -> Array:
        """Kish's design effect of unequal weights."""
        with np.errstate(all="ignore"):
            return np.asarray(self.records * self.squares / self.weights**2)

    @property
    def cluster_sizes(self) -> Array:
        """The mean number of a domain's records in each of its clusters."""
        return np.asarray(self.records / np.maximum([each.clusters for each in self.supports], 1))
