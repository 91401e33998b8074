"""A sample's design. An estimator hands it each record's influence, and gets a variance back."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from core.stats.estimates import Array, Estimates
from core.stats.products import Sparse
from core.stats.support import Support
from core.survey.variable import distinct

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
    whole: "Design | None" = None  # for a domain, the design that it lies in
    places: Indices | None = None  # for a domain, the number that each of its clusters has in the whole
    # Of each stratum, m / M: the share of the population's clusters that is in the sample. None for no correction.
    fractions: Array | None = None

    @classmethod
    def of(
        cls,
        size: int,
        weights: ArrayLike | None = None,
        clusters: ArrayLike | None = None,
        strata: ArrayLike | None = None,
        fpc: ArrayLike | None = None,
    ) -> "Design":
        """From a value for each record. With no clusters each record is one. Their names may repeat between strata.

        `fpc` is how many clusters the record's stratum has in the population. One number serves for every stratum.
        """
        in_stratum = np.zeros(size, np.intp) if strata is None else _numbered(strata)
        in_cluster = np.arange(size) if clusters is None else _numbered(in_stratum * size + _numbered(clusters))
        of_cluster = np.zeros(in_cluster.max(initial=-1) + 1, np.intp)
        of_cluster[in_cluster] = in_stratum
        each = np.ones(size) if weights is None else np.asarray(weights, float)
        design = cls(each, in_cluster, of_cluster, weights is not None, clusters is not None, strata is not None)
        if fpc is None:
            return design
        given, counts = np.asarray(fpc, float), np.zeros(len(design.stratum_sizes))
        counts[in_stratum] = given
        if np.any(counts[in_stratum] != given) or np.any(counts < design.stratum_sizes):
            raise ValueError("fpc must be the same within a stratum, and at least its number of sampled clusters.")
        return replace(design, fractions=design.stratum_sizes / counts)

    def within(self, rows: Indices) -> "Design":
        """A domain: these records, which may repeat, and their clusters. The other clusters count as totals of 0."""
        own, clusters = distinct(self.clusters[rows])
        places = own if self.places is None else self.places[own]
        whole, weights = self.whole or self, self.weights[rows]
        return replace(self, weights=weights, clusters=clusters, strata=self.strata[own], whole=whole, places=places)

    @property
    def is_simple(self) -> bool:
        return not (self.weighted or self.clustered or self.stratified or self.corrected)

    @property
    def corrected(self) -> bool:
        """Whether it has the finite-population correction."""
        return self.fractions is not None

    @property
    def uncorrected(self) -> "Design":
        """For testing a model's fit. A finite population differs from a true model by chance, as a sample does."""
        return replace(self, fractions=None, whole=self.whole and self.whole.uncorrected) if self.corrected else self

    @cached_property
    def stratum_sizes(self) -> Indices:
        """How many clusters each stratum has."""
        return self.whole.stratum_sizes if self.whole else np.bincount(self.strata)

    @property
    def corrections(self) -> Array:
        """1 − m/M for each stratum. It is 0 for one that is wholly in the sample, which so has no variance."""
        return np.ones(len(self.stratum_sizes)) if self.fractions is None else 1 - self.fractions

    @property
    def stratum_factors(self) -> Array:
        """f = (1 − m/M) · m / (m − 1) for a stratum of m clusters, and 1 − 1/M for a stratum of one.

        A variance is Σ over clusters of f · total², less Σ over strata of `centring_factors` · total².
        """
        return np.asarray(self.corrections * self.stratum_sizes / np.maximum(self.stratum_sizes - 1, 1))

    @property
    def centring_factors(self) -> Array:
        """f / m, and 0 for a stratum of one."""
        return np.where(self.stratum_sizes > 1, self.stratum_factors / self.stratum_sizes, 0)

    @property
    def freedom(self) -> int:
        """The degrees of freedom of intervals and tests. A stratum that has no variance adds none."""
        return int((self.stratum_sizes - 1) @ (self.corrections > 0))

    @cached_property
    def support(self) -> Support:
        """What an estimate from all these records rests on. A domain in few clusters has less than the design."""
        own = np.bincount(self.strata, minlength=len(self.stratum_sizes))
        weights = np.bincount(self.clusters, self.weights)
        powers = float(weights.sum()), float(weights @ weights), float(weights**2 @ weights)
        support = Support.of_domain(own, self.stratum_sizes, powers)
        return support.with_drawn(int(own @ (self.corrections > 0)), self.freedom) if self.corrected else support

    @property
    def lonely_strata(self) -> int:
        """Those with one cluster in the sample, and more in the population."""
        return int(np.count_nonzero((self.stratum_sizes == 1) & (self.corrections > 0)))

    def totals(self, values: ArrayLike) -> Array:
        """The weighted sums within clusters, from a row for each record and a column for each quantity."""
        columns = np.asarray(values, float).reshape(len(self.weights), -1).T
        return np.stack([np.bincount(self.clusters, column * self.weights, len(self.strata)) for column in columns], 1)

    def totals_by(self, cells: ArrayLike, count: int, values: ArrayLike = 1.0) -> Array:
        """The weighted sums within clusters, with a column for each cell. A record in cell −1 is left out."""
        places = self.clusters * (count + 1) + np.asarray(cells) + 1
        sums = np.bincount(places, self.weights * np.asarray(values, float), len(self.strata) * (count + 1))
        return np.asarray(sums, float).reshape(-1, count + 1)[:, 1:]

    def covariance(self, influence: ArrayLike) -> Array:
        """Of the estimates whose unweighted influence values are the columns, by linearisation."""
        return self.covariance_of_totals(self.totals(influence))

    def covariance_of_totals(self, totals: Array) -> Array:
        """From the clusters' totals of weighted influence. A stratum's only cluster adds its total squared."""
        sizes, factors = self.stratum_sizes, self.stratum_factors
        means = np.stack([np.bincount(self.strata, column, len(sizes)) / sizes for column in totals.T], 1)
        means[sizes == 1] = 0
        centred, absent = totals - means[self.strata], sizes - np.bincount(self.strata, minlength=len(sizes))
        covariance: Array = (centred.T * factors[self.strata]) @ centred + (means.T * factors * absent) @ means
        return covariance

    def covariance_between(self, domains: Sequence["Design"], totals: Sequence[Array]) -> Array:
        """Of one estimate in each domain of this design, from its own clusters' totals of weighted influence.

        It equals `covariance_of_totals`, but the work does not grow with the domains times the clusters.
        """
        whole = self.whole or self
        columns = _columns(domains, totals)
        sums = columns._replace(rows=whole.strata[columns.rows])
        return columns.products(whole.stratum_factors[whole.strata]) - sums.products(whole.centring_factors)

    def estimates(self, values: ArrayLike, totals: Array) -> Estimates:
        """From the clusters' totals of weighted influence, with a column for each value."""
        return Estimates(np.asarray(values, float), self.covariance_of_totals(totals), self.support)

    def ratios(self, above: Array, below: Array) -> Estimates:
        """Σ above / Σ below for each column of the clusters' totals. NaN where there is nothing below."""
        return self.estimates(*linearised_ratios(above, below))

    def means(self, values: ArrayLike, groups: ArrayLike | None = None, count: int = 1) -> Estimates:
        """The mean in each of `count` groups. A record whose value is NaN, or whose group is −1, is in none."""
        numbers = np.asarray(values, float)
        cells = np.where(np.isnan(numbers), -1, 0 if groups is None else groups)
        return self.ratios(self.totals_by(cells, count, np.nan_to_num(numbers)), self.totals_by(cells, count))

    def replicates(self, draws: int, random: np.random.Generator) -> Array:
        """Rao and Wu's bootstrap: a row for each draw, of the factors on each cluster's weights.

        A stratum of m clusters draws m − 1 of them. A stratum's only cluster is dropped or doubled, which adds its
        total squared to the variance, as linearisation does. The correction moves each factor towards 1, by √(1 − m/M).
        """
        if self.whole:
            return self.whole.replicates(draws, random)[:, self.places]
        sizes = self.stratum_sizes
        ordered, firsts = np.argsort(self.strata, kind="stable"), np.cumsum(sizes) - sizes
        picks = np.repeat(np.arange(len(sizes)), sizes - 1)
        drawn = ordered[firsts[picks] + random.integers(sizes[picks], size=(draws, len(picks)))]
        drawn += len(self.strata) * np.arange(draws)[:, None]
        times = np.bincount(drawn.ravel(), minlength=draws * len(self.strata)).reshape(draws, -1)
        factors: Array = times * self.uncorrected.stratum_factors[self.strata]
        factors[:, sizes[self.strata] == 1] = 2 * random.integers(2, size=(draws, np.count_nonzero(sizes == 1)))
        return 1 + (factors - 1) * np.sqrt(self.corrections[self.strata]) if self.corrected else factors


def linearised_ratios(above: Array, below: Array) -> tuple[Array, Array]:
    """Σ above / Σ below for each column of the clusters' totals, and the clusters' totals of their influence."""
    total = below.sum(axis=0)
    with np.errstate(all="ignore"):
        ratios = np.where(total != 0, above.sum(axis=0) / total, np.nan)
        return ratios, (above - ratios * below) / total


def jackknife(statistic: Callable[[Array], Array], totals: Array, corrections: ArrayLike = 1.0) -> Estimates:
    """As in DHS reports: drop in turn each of the k clusters that has any total, ignoring strata.

    `totals` has a row for each cluster. `statistic` takes rows of sums over clusters, and gives a row for each.
    A cluster's squared change is multiplied by its finite-population correction.
    """
    used = totals.reshape(len(totals), -1).any(axis=1)
    own, scales = totals[used], np.sqrt(np.broadcast_to(np.asarray(corrections, float), len(totals))[used])
    whole, k = own.sum(axis=0, keepdims=True), len(own)
    with np.errstate(all="ignore"):
        values = statistic(whole).reshape(-1)
        gaps = (statistic(whole - own).reshape(k, len(values)) - values) * scales[:, None]
        support = Support(k - 1, clusters=k).with_drawn(int(np.count_nonzero(scales)))
        return Estimates(values, gaps.T @ gaps * ((k - 1) / k if k > 1 else np.nan), support)


def jackknife_between(domains: Sequence[Design], gaps: Sequence[Array]) -> tuple[Array, list[Support]]:
    """The covariance and supports of one estimate in each domain, from its change as each own cluster is dropped."""
    scaled, supports = [], []
    for domain, own in zip(domains, gaps, strict=True):
        k, corrections = len(own), domain.corrections[domain.strata]
        scaled.append(own * np.sqrt(corrections * (k - 1) / k) if k > 1 else np.zeros(k))
        support = domain.support._replace(freedom=max(k - 1, 0), shortfall=1.0)
        supports.append(support.with_drawn(int(np.count_nonzero(corrections))))
    columns = _columns(domains, scaled)
    return columns.products(np.ones(columns.rows.max(initial=0) + 1)), supports


def design_effect(variance: ArrayLike, spread: ArrayLike, records: ArrayLike) -> Array:
    """DEFT of a mean: its standard error over that of a simple random sample of as many records.

    `spread` is the weighted variance of the values, with divisor n: p(1 − p) for a share.
    """
    with np.errstate(all="ignore"):
        return np.asarray(np.sqrt(np.asarray(variance) * (np.asarray(records) - 1) / np.asarray(spread, float)))


def _numbered(names: Any) -> Indices:
    values = np.asarray(names)
    return (distinct(values) if values.dtype.kind == "i" else np.unique(values, return_inverse=True))[1]


def _columns(domains: Sequence[Design], totals: Sequence[Array]) -> Sparse:
    """With a row for each cluster of the whole design, and a column for each domain."""
    places = np.concatenate([np.arange(len(each.strata)) if each.places is None else each.places for each in domains])
    columns = np.repeat(np.arange(len(domains)), [len(own) for own in totals])
    return Sparse(places, columns, np.concatenate(totals), len(domains))
