"""What the estimates of many groups rest on, worked out for all of them at once."""

import numpy as np

from core.stats.design import Design, Indices
from core.stats.entries import added, entries_of
from core.stats.estimates import Array
from core.stats.support import Support


def domain_supports(
    design: Design, clusters: Indices, groups: Indices, weights: Array, count: int
) -> tuple[Support, list[Support]]:
    """Of these records together, and of each of `count` groups of them, as `Design.support` has it for a domain."""
    sizes = design.stratum_sizes
    whole = int(sizes.sum()), len(sizes)
    if design.clustered:
        groups, clusters, weights = entries_of(groups, clusters, weights, len(design.strata))

    def of_domains(domains: Indices, clusters: Indices, weights: Array, count: int) -> list[Support]:
        """Each cluster stands once in each domain. One with no weight adds nothing."""
        owners, strata, own = entries_of(domains, design.strata[clusters], np.sign(weights), len(sizes))
        powers = np.array([added(domains, each, count) for each in (weights, weights**2, weights**2 * weights)])
        starts, counts, own_sizes = np.searchsorted(owners, range(count + 1)).tolist(), own.astype(int), sizes[strata]
        supports = [
            Support.of_domain(counts[part], own_sizes[part], tuple(sums), whole)
            for part, sums in zip(map(slice, starts, starts[1:]), powers.T.tolist(), strict=True)
        ]
        if not design.corrected:
            return supports
        drawn, freedom = added(owners, own * (design.corrections[strata] > 0), count).tolist(), design.freedom
        return [support.with_drawn(int(own), freedom) for support, own in zip(supports, drawn, strict=True)]

    supports = of_domains(groups, clusters, weights, count)
    if count == 1:
        return supports[0], supports
    totals = added(clusters, weights, len(design.strata))
    return of_domains(np.zeros(len(totals), np.intp), np.arange(len(totals)), totals, 1)[0], supports
