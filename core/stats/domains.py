"""Estimates from different domains of one design, which may share clusters or even records."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.stats.design import Design, jackknife_between
from core.stats.estimates import Array
from core.stats.groups import GroupEstimates


@dataclass(frozen=True, eq=False)
class DomainEstimate:
    value: float
    domain: Design
    changes: Array  # for each of the domain's clusters: its total of weighted influence, or the change on dropping it
    by_jackknife: bool = False

    def shares_design_with(self, other: "DomainEstimate") -> bool:
        """Whether the two number their clusters and strata alike, and correct them alike. Their weights may differ."""
        ours, theirs = (each.domain.whole or each.domain for each in (self, other))
        pairs = ((ours.clusters, theirs.clusters), (ours.strata, theirs.strata), (ours.corrections, theirs.corrections))
        return all(np.array_equal(*pair) for pair in pairs)


def together(estimates: Sequence[DomainEstimate], design: Design) -> GroupEstimates:
    """With their covariance. `design` holds all their records. One in a single cluster has no error."""
    values, domains = np.array([each.value for each in estimates]), [each.domain for each in estimates]
    changes = [
        each.changes if len(each.changes) > 1 and np.isfinite(each.changes).all() else np.zeros(len(each.changes))
        for each in estimates
    ]
    if estimates[0].by_jackknife:
        return GroupEstimates(values, *jackknife_between(domains, changes), len(design.strata) - 1)
    supports = [each.support for each in domains]
    return GroupEstimates(values, design.covariance_between(domains, changes), supports, design.support.freedom)
