"""What an estimate rests on: its clusters and records. Intervals, tests and marks for few records follow from it."""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

FEW_CLUSTERS = 10  # with fewer, an error is itself uncertain
FEW_RECORDS, TOO_FEW_RECORDS = 50, 25  # as in DHS reports, which print brackets and a star

_LEAST_FOUND = 1e-4  # of the variance, when one cluster has nearly all the weight

Counts = NDArray[np.integer]


class Support(NamedTuple):
    """The default is a large simple sample."""

    freedom: float = math.inf  # of t and F. Infinite for the normal and χ²
    shortfall: float = 1.0  # the true variance over the linearised one. It widens intervals, and `se` stays R's
    clusters: float = math.inf  # or records, where there are no clusters
    records: float = math.inf  # unweighted. Given only for a group, since a whole survey's figure is always shown
    evenness: float = 1.0  # below 1 when some clusters carry more weight than others
    is_census: bool = False  # it lies only in strata that are wholly in the sample, and so has no sampling error

    @classmethod
    def of_domain(
        cls, own: Counts, sizes: Counts, powers: tuple[float, float, float], whole: tuple[int, int] | None = None
    ) -> "Support":
        """For a domain with a record in `own` clusters of each stratum, where the design has `sizes`.

        `powers` are the sums of its clusters' weights, of their squares and of their cubes. Strata in which it has
        no record may be left out, if `whole` gives the design's numbers of clusters and strata.
        """
        clusters, strata = whole or (int(sizes.sum()), len(sizes))
        k, design_freedom = int(own.sum()), clusters - strata
        freedom, (total, squares, cubes) = max(min(design_freedom, k - 1), 0), powers
        if k < 2 or not cubes > 0:
            return cls(freedom, 1.0, k)
        evenness = min(total**2 / squares / k, 1.0)
        if k == clusters:
            return cls(freedom, 1.0, k, evenness=evenness)
        # The k totals of a domain's influence add up to 0, so they vary less than independent totals would. The
        # design's factor m/(m − 1) makes up for that only where the domain fills its strata.
        centring = np.where(sizes > 1, own * (1 - own / k) / sizes, 0)
        found = float(sizes / np.maximum(sizes - 1, 1) @ (own * (1 - 1 / k) - centring)) / k
        # A heavy cluster draws the estimate towards itself, and so hides more of its own variation.
        found *= (1 - 2 * cubes / squares / total + squares / total**2) / (1 - 1 / k)
        return cls(freedom, 1 / min(max(found, _LEAST_FOUND), 1.0), k, evenness=evenness)

    @classmethod
    def of_simple_sample(cls, records: float) -> "Support":
        return cls(records - 1, clusters=records)

    def without_interval(self) -> "Support":
        """For an estimate whose standard error cannot be trusted. It has no interval and no test."""
        return self._replace(freedom=0)

    def with_drawn(self, clusters: int, freedom: float = math.inf) -> "Support":
        """When only so many of its clusters were drawn by chance, in a design with these degrees of freedom.

        The others lie in strata that are wholly in the sample, and add nothing to the variance.
        """
        return self._replace(freedom=min(self.freedom, clusters, freedom), is_census=self.clusters > clusters == 0)

    def for_group_of(self, records: float) -> "Support":
        return self._replace(records=records)

    def for_comparison_of(self, *records: float) -> "Support":
        """For a comparison of groups with these numbers of records. With a starred one, it has no interval or test."""
        support = self.for_group_of(min(records))
        return support._replace(freedom=0) if support.has_too_few_records else support

    @property
    def steady_freedom(self) -> float:
        """For comparing groups, where a heavy cluster makes a false difference. It counts light clusters for less."""
        return self.freedom * self.evenness

    @property
    def has_few_clusters(self) -> bool:
        return self.clusters < FEW_CLUSTERS

    @property
    def has_few_records(self) -> bool:
        """Its figure is shown in brackets."""
        return self.records < FEW_RECORDS

    @property
    def has_too_few_records(self) -> bool:
        """Its figure is shown as a star, has no test, and is never quoted."""
        return self.records < TOO_FEW_RECORDS


def satterthwaite(variances: NDArray[np.float64], freedoms: NDArray[np.float64]) -> float:
    """The degrees of freedom of a sum of independent variances, each of which has its own."""
    with np.errstate(all="ignore"):
        shares = variances / variances.sum()
        return float(1 / (shares**2 / freedoms).sum())
