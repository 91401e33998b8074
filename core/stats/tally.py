"""Records gathered into cells whose members have the same influence, so that a variance costs little on any size.

The variance of core.stats.design is here a sum of squares over units, which are the clusters and the strata:

    V = Σ over clusters of f · total² − Σ over strata of f/m · total²,  with f = (1 − m/M) · m/(m − 1)

A record that is its own cluster needs no unit, since its cell's sum of squared weights says all.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from core.stats.design import Design, Indices
from core.stats.domain_supports import domain_supports
from core.stats.entries import Entries, added, entries_of
from core.stats.estimates import Array
from core.stats.support import Support
from core.survey.variable import Mask, combined, distinct

_PAIRS_AT_ONCE = 4096
_FEW_CELLS = 600


@dataclass(frozen=True, eq=False)
class Tally:
    records: Array  # in each cell
    weights: Array  # their sum in each cell
    squares: Array  # the sum of their squares
    groups: Indices  # of each cell, from 0 and in order. Each group has estimates of its own
    support: Support  # of all the groups together
    supports: Sequence[Support]  # of each group
    _alone: Array  # in each cell, what the records that are their own clusters add to V
    _entries: Entries
    _factors: Array  # of each unit
    _is_cluster: Mask  # of each unit
    _lone_records: Array  # in each cell that has weight, those that are their own clusters
    _drawn_squares: Array  # in each cell, the variance of its weight when records are drawn one by one
    _clustered: Design | None = None
    _uncorrected: "Tally | None" = None

    @classmethod
    def of(cls, design: Design, cells: Indices, groups: Indices) -> "Tally":
        """From the cell of each record, which is −1 for one outside the domain, and the group of each cell."""
        count, rows = len(groups), np.flatnonzero(cells >= 0)
        cells, weights, clusters = cells[rows], design.weights[rows], design.clusters[rows]
        strata = design.strata[clusters]
        records, totals, squares = (added(cells, weights**power, count) for power in (0, 1, 2))
        entries = entries_of(strata, cells, weights, count)
        if design.clustered:
            by_cluster = entries_of(clusters + len(design.stratum_sizes), cells, weights, count)
            entries = Entries._make(map(np.concatenate, zip(entries, by_cluster, strict=True)))

        def under(design: Design) -> "Tally":
            support, supports = domain_supports(design, clusters, groups[cells], weights, int(groups[-1]) + 1)
            factors, of_units = design.stratum_factors, -design.centring_factors
            if design.clustered:
                alone = lone_records = drawn = np.zeros(count)
                of_units = np.r_[of_units, factors[design.strata]]
            else:
                alone, lone_records = added(cells, factors[strata] * weights**2, count), records * (squares > 0)
                drawn = added(cells, design.corrections[strata] * weights**2, count) if design.corrected else squares
            units = alone, entries, of_units, np.arange(len(of_units)) >= len(factors), lone_records, drawn
            return cls(
                records, totals, squares, groups, support, supports, *units, design if design.clustered else None
            )

        return replace(under(design), _uncorrected=under(design.uncorrected)) if design.corrected else under(design)

    @classmethod
    def of_sums(cls, records: Array, weights: Array, squares: Array, groups: Indices) -> "Tally":
        """From a table, which can only stand for a sample with no clusters or strata."""
        size, cells = round(records.sum()), np.arange(len(records))
        extra = 1 / (size - 1) if size > 1 else 0.0
        # A table has no cubes of the weights. These are right where a cell's records weigh the same.
        cubes = squares * np.divide(squares, weights, out=np.zeros(len(cells)), where=weights > 0)

        def supports(domains: Indices) -> list[Support]:
            sums = np.array([np.bincount(domains, each) for each in (records, weights, squares, cubes)]).T.tolist()
            return [Support.of_domain(np.array([round(own)]), np.array([size]), tuple(powers)) for own, *powers in sums]

        (support,), entries = supports(np.zeros_like(cells)), Entries(np.zeros_like(cells), cells, weights)
        units = (1 + extra) * squares, entries, np.array([-extra]), np.zeros(1, bool), records * (squares > 0), squares
        return cls(records, weights, squares, groups, support, supports(groups), *units)

    @classmethod
    def joined(cls, tallies: Sequence["Tally"]) -> "Tally":
        """Independent samples, with the groups of one after those of another."""
        sizes = np.array([(len(one._factors), len(one.groups), one.group_count) for one in tallies])
        shifted = [
            (one.groups + groups, one._entries.units + units, one._entries.cells + cells, one._entries.totals)
            for one, (units, cells, groups) in zip(tallies, np.cumsum(sizes, axis=0) - sizes, strict=True)
        ]
        groups, *entries = map(np.concatenate, zip(*shifted, strict=True))
        parts = ((one.records, one.weights, one.squares, one._alone, one._factors) for one in tallies)
        records, weights, squares, alone, factors = map(np.concatenate, zip(*parts, strict=True))
        kinds = ((one._is_cluster, one._lone_records, one._drawn_squares) for one in tallies)
        is_cluster, lone_records, drawn = map(np.concatenate, zip(*kinds, strict=True))
        support = Support(sum(one.freedom for one in tallies), clusters=sum(one.support.clusters for one in tallies))
        supports = [own for one in tallies for own in one.supports]
        of_units = alone, Entries(*entries), factors, is_cluster, lone_records, drawn
        return cls(records, weights, squares, groups, support, supports, *of_units)

    @property
    def pooled(self) -> "Tally":
        """With every cell in one group."""
        if self.group_count == 1:
            return self
        uncorrected = self._uncorrected and self._uncorrected.pooled
        return replace(self, groups=np.zeros_like(self.groups), supports=[self.support], _uncorrected=uncorrected)

    @property
    def is_corrected(self) -> bool:
        return self._uncorrected is not None

    @property
    def uncorrected(self) -> "Tally":
        """With the variances and draws of `Design.uncorrected`."""
        return self._uncorrected or self

    @property
    def freedom(self) -> float:
        return self.support.freedom

    @property
    def is_clustered(self) -> bool:
        return self._clustered is not None

    @property
    def group_count(self) -> int:
        return int(self.groups[-1]) + 1

    def by_group(self, values: Array) -> Array:
        """Sums over each group's cells."""
        return added(self.groups, values, self.group_count)

    def clusters_among(self, chosen: np.typing.NDArray[np.bool_]) -> int:
        """How many clusters have a record in these cells."""
        units, cells, totals = self._entries
        units = units[chosen[cells] & (totals > 0) & self._is_cluster[units]]
        return int(np.count_nonzero(np.diff(units, prepend=-1)) + self._lone_records[chosen].sum())

    @cached_property
    def clusters(self) -> Array:
        """How many have a record in each group."""
        return np.array([support.clusters for support in self.supports], float)

    def covariances(self, influence: Array) -> Array:
        """Within each group, on the last axis, from a row of unweighted influence for each of its estimates.

        A group that lies in one cluster has none that can be measured, and gets NaN.
        """
        if (count := self.group_count) == 1 or self._has_few_cells:
            return np.asarray(
                np.einsum("gigj->ijg", self.covariance(influence).reshape(count, len(influence), count, -1))
            )
        _, units, groups = self._pairs
        terms = np.hstack([self._sums(influence), influence])
        scaled, owners = terms * np.r_[self._factors[units], self._alone], np.r_[groups, self.groups]
        sums = [[np.bincount(owners, one * other, self.group_count) for other in terms] for one in scaled]
        return np.where(self.clusters > 1, sums, np.nan)

    def covariance(self, influence: Array) -> Array:
        """Of all the groups' estimates together: the first group's, then the second's, and so on."""
        if self._has_few_cells:
            starts = np.searchsorted(self.groups, range(self.group_count))
            half = np.add.reduceat(self._of_cells[..., None] * influence.T, starts, axis=1).reshape(
                len(self.groups), -1
            )
            covariance = np.add.reduceat(influence.T[..., None] * half[:, None], starts).reshape(half.shape[1], -1)
        else:
            covariance = self._over_units(influence)
        unknown = np.repeat(np.where(self.clusters > 1, 0, np.nan), len(influence))
        return np.asarray(covariance + unknown + unknown[:, None])

    @property
    def _has_few_cells(self) -> bool:
        """Whether it pays to work out the covariance of the cells' weights, once, and derive all others from it."""
        return len(self.groups) <= _FEW_CELLS and 20 * len(self.groups) < len(self._entries.cells)

    @cached_property
    def _of_cells(self) -> Array:
        return replace(self, groups=np.arange(len(self.groups)))._over_units(np.ones((1, len(self.groups))))

    def _over_units(self, influence: Array) -> Array:
        count, each = self.group_count, len(influence)
        covariance = np.zeros((count * each, count * each))
        places = np.arange(count * each).reshape(count, each)
        starts = np.searchsorted(self.groups, range(count + 1))
        for own, cells in zip(places, map(slice, starts, starts[1:]), strict=True) if self._alone.any() else ():
            covariance[np.ix_(own, own)] = (influence[:, cells] * self._alone[cells]) @ influence[:, cells].T
        sums = self._sums(influence)
        for pairs, factors, rows, columns, groups in self._blocks:
            totals = np.zeros((len(factors), len(groups), each))
            totals[rows, columns] = sums[:, pairs].T
            flat, touched = totals.reshape(len(factors), -1), places[groups].ravel()
            covariance[np.ix_(touched, touched)] += (flat.T * factors) @ flat
        return covariance

    def resampled(self, draws: int, random: np.random.Generator) -> Array:
        """The weight in each cell, with a column for each bootstrap draw.

        Clusters are drawn within strata. Without clusters, a cell's weight is a Poisson number of equal parts, with
        the mean and variance that drawing its records would give.
        """
        if self._clustered:
            return np.asarray(self._clustered.replicates(draws, random) @ self._by_cluster).T
        varies = self._drawn_squares > 0
        part = np.divide(self._drawn_squares, self.weights, out=np.ones_like(self.weights), where=varies)
        drawn = random.poisson(self.weights * varies / part, (draws, len(part))) * part
        return np.where(varies, drawn, self.weights).T

    @property
    def draw_size(self) -> int:
        """How many numbers one draw takes up."""
        return len(self._factors) + len(self.groups)

    @cached_property
    def _by_cluster(self) -> Array:
        totals = np.zeros((len(self._factors), len(self.groups)))
        totals[self._entries.units, self._entries.cells] = self._entries.totals
        return totals[self._is_cluster]

    @cached_property
    def _pairs(self) -> tuple[Indices, Indices, Indices]:
        """Where each run of entries that share a unit and a group starts, with that unit and that group."""
        units, groups = self._entries.units, self.groups[self._entries.cells]
        starts = np.flatnonzero(np.diff(units * self.group_count + groups, prepend=-1))
        return starts, units[starts], groups[starts]

    def _sums(self, influence: Array) -> Array:
        _, cells, totals = self._entries
        if len(starts := self._pairs[0]) == len(cells):
            return np.asarray(influence[:, cells] * totals)
        return np.array([np.add.reduceat(row[cells] * totals, starts) for row in influence])

    @cached_property
    def _blocks(self) -> list[tuple[slice, Array, Indices, Indices, Indices]]:
        """Runs of whole units, each with only the groups that it touches, since most clusters lie in few."""
        _, units, groups = self._pairs
        starts = np.unique(np.searchsorted(units, units[::_PAIRS_AT_ONCE])).tolist()
        blocks = []
        for pairs in map(slice, starts, [*starts[1:], None]):
            (own, rows), (touched, columns) = distinct(units[pairs]), distinct(groups[pairs])
            blocks.append((pairs, self._factors[own], rows, columns, touched))
        return blocks


def gather(
    design: Design, rows: Indices, kinds: Sequence[Indices], groups: Indices | None = None
) -> tuple[Tally, Indices]:
    """The tally of these records, and one of them to stand for each cell.

    Each of `kinds` has a code for each of `rows`, and cells are in their order. `groups` covers every record.
    """
    cells = np.full(len(design.weights), -1)
    cells[rows] = places = combined(kinds if groups is None else [groups[rows], *kinds])
    examples = np.zeros(places.max() + 1, np.intp)
    examples[places] = rows
    return Tally.of(design, cells, np.zeros_like(examples) if groups is None else groups[examples]), examples
