"""A sample's design. An estimator hands it each record's influence, and gets a variance back."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

Array = NDArray[np.float64]
Indices = NDArray[np.intp]


@dataclass(frozen=True, eq=False)
class Design:
    """It covers every record. One outside a group or a filter has no influence, and its cluster stays."""

    weights: Array  # of each record
    clusters: Indices  # of each record, numbered from 0 across all the strata
    strata: Indices  # of each cluster, numbered from 0
    weighted: bool = False
    clustered: bool = False
    stratified: bool = False

    @classmethod
    def of(
        cls,
        size: int,
        weights: ArrayLike | None = None,
        clusters: ArrayLike | None = None,
        strata: ArrayLike | None = None,
    ) -> "Design":
        """From a value for each record. With no clusters each record is one. Their names may repeat between strata."""
        in_stratum = np.zeros(size, np.intp) if strata is None else _numbered(strata)
        in_cluster = np.arange(size) if clusters is None else _numbered(in_stratum * size + _numbered(clusters))
        of_cluster = np.zeros(in_cluster.max(initial=-1) + 1, np.intp)
        of_cluster[in_cluster] = in_stratum
        given = (part is not None for part in (weights, clusters, strata))
        return cls(np.ones(size) if weights is None else np.asarray(weights, float), in_cluster, of_cluster, *given)

    @property
    def is_simple(self) -> bool:
        return not (self.weighted or self.clustered or self.stratified)

    @cached_property
    def stratum_sizes(self) -> Indices:
        """How many clusters each stratum has."""
        return np.bincount(self.strata)

    @property
    def freedom(self) -> int:
        """The degrees of freedom of intervals and tests."""
        return len(self.strata) - len(self.stratum_sizes)

    @property
    def lonely_strata(self) -> int:
        return int(np.count_nonzero(self.stratum_sizes == 1))

    def totals(self, values: ArrayLike) -> Array:
        """The weighted sums within clusters, from a row for each record and a column for each quantity."""
        columns = np.asarray(values, float).reshape(len(self.weights), -1).T
        return np.stack([np.bincount(self.clusters, column * self.weights, len(self.strata)) for column in columns], 1)

    def covariance(self, influence: ArrayLike) -> Array:
        """Of the estimates whose unweighted influence values are the columns, by linearisation."""
        return self.covariance_of_totals(self.totals(influence))

    def covariance_of_totals(self, totals: Array) -> Array:
        """From the clusters' totals of weighted influence. A stratum's only cluster adds its total squared."""
        sizes = self.stratum_sizes
        means = np.stack([np.bincount(self.strata, column) / sizes for column in totals.T], 1)
        centred = totals - np.where(sizes[:, None] > 1, means, 0)[self.strata]
        covariance: Array = (centred * (sizes / np.maximum(sizes - 1, 1))[self.strata, None]).T @ centred
        return covariance


def _numbered(names: Any) -> Indices:
    return np.unique(np.asarray(names), return_inverse=True)[1]
