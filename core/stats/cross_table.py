"""The weighted totals of a two-way table's cells, with their covariance. Shares, totals and the test follow from it."""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy

from core.stats.design import Design, Indices
from core.stats.domain_sizes import DomainSizes
from core.stats.entries import added
from core.stats.estimates import Array
from core.stats.products import Sparse

_ROUNDING = 1e-12  # of the terms that a variance is the difference of


class FTest(NamedTuple):
    f: float = math.nan
    df1: float = math.nan
    df2: float = math.nan
    p: float = math.nan


@dataclass(frozen=True, eq=False)
class CrossTable:
    totals: Array  # by row and column
    covariance: Array  # by the row and column of one cell, and those of another
    rows: DomainSizes

    @classmethod
    def of(cls, design: Design, rows: Indices, columns: Indices, shape: tuple[int, int]) -> "CrossTable":
        """From each record's row and column. A record with −1 for either is outside the table."""
        inside = np.flatnonzero((rows >= 0) & (columns >= 0))
        own_rows, count = rows[inside], shape[0] * shape[1]
        cells, weights = own_rows * shape[1] + columns[inside], design.weights[inside]
        covariance = covariance_of_cells(design, inside, cells, weights, count)
        sizes = DomainSizes.of(design, inside, own_rows, shape[0])
        return cls(added(cells, weights, count).reshape(shape), covariance.reshape(shape + shape), sizes)

    @classmethod
    def of_counts(cls, counts: Array) -> "CrossTable":
        """The same as for a list of these records, drawn as a simple random sample."""
        flat, size = counts.ravel(), counts.sum()
        covariance = (np.diag(flat) * size - np.outer(flat, flat)) / max(size - 1, 1)
        return cls(counts, covariance.reshape(counts.shape + counts.shape), DomainSizes.of_counts(counts.sum(axis=1)))

    def as_groups(self) -> "CrossTable":
        return replace(self, rows=self.rows.as_groups())

    @property
    def variances(self) -> Array:
        """Of the totals."""
        return np.asarray(np.einsum("rcrc->rc", self.covariance))

    def shares(self) -> tuple[Array, Array]:
        """Of each row, and their variances. NaN in a row with no record."""
        own = np.einsum("rcrd->rcd", self.covariance)
        with_row, of_row = own.sum(axis=2), own.sum(axis=(1, 2))[:, None]
        with np.errstate(all="ignore"):
            weights = self.totals.sum(axis=1, keepdims=True)
            shares = self.totals / weights
            squares = self.variances + shares**2 * of_row
            return shares, _without_rounding(squares - 2 * shares * with_row, squares) / weights**2

    def independence(self) -> FTest:
        """Rao and Scott's (1984) second-order correction of Pearson's χ², among the rows that can be compared."""
        rows = self.rows.comparable
        columns = np.flatnonzero(self.totals[rows].sum(axis=0) > 0)
        if len(rows) < 2 or len(columns) < 2:
            return FTest()
        totals = self.totals[np.ix_(rows, columns)]
        shares = totals / totals.sum()
        expected = np.outer(shares.sum(axis=1), shares.sum(axis=0))
        pearson = float(((shares - expected) ** 2 / expected).sum())
        covariance = self.covariance[np.ix_(rows, columns, rows, columns)].reshape(shares.size, -1) / totals.sum() ** 2
        effects, squared_effects = _design_effects(shares, covariance)
        if not effects > 0:
            return FTest()
        clusters = sum(self.rows.supports[row].clusters for row in rows)
        f, df1 = pearson / effects, effects**2 / squared_effects
        df2 = df1 * min(self.rows.freedom, clusters - 1)
        return FTest(f, df1, df2, float(scipy.special.fdtrc(df1, df2, f)))


def covariance_of_cells(design: Design, rows: Indices, cells: Indices, values: Array, count: int) -> Array:
    """Of the cells' sums of these records' weighted values. The work is linear in the records."""
    factors, clusters = design.stratum_factors, design.clusters[rows]
    by_cluster = Sparse(clusters, cells, values, count).products(factors[design.strata])
    by_stratum = Sparse(design.strata[clusters], cells, values, count).products(design.centring_factors)
    return _without_rounding(by_cluster - by_stratum, by_cluster)


def _design_effects(shares: Array, covariance: Array) -> tuple[float, float]:
    """The sum of the generalised design effects, and that of their squares, for a sample of one record.

    They are the eigenvalues of the standardised cells' covariance, once the margins' directions are projected out. So
    no matrix as large as the table is inverted. `covariance` is that of the totals, over the grand total squared.
    """
    (height, width), filled = shares.shape, shares.ravel() > 0
    roots = np.sqrt(shares.ravel()[filled])
    margins = np.hstack([np.repeat(np.eye(height), width, axis=0), np.tile(np.eye(width), (height, 1))])
    # R gives an empty cell no weight, which leaves free only those sums of margins that are 0 in every empty cell.
    if not filled.all():
        margins = margins @ scipy.linalg.null_space(margins[~filled])
    directions = scipy.linalg.orth(margins[filled] * roots[:, None]) if margins.size else margins[filled]
    # The totals become shares when their part along the shares themselves is taken out.
    within = _projected(covariance[np.ix_(filled, filled)] / np.outer(roots, roots), roots, directions)
    return float(np.trace(within)), float((within**2).sum())


def _projected(standardised: Array, roots: Array, directions: Array) -> Array:
    along = standardised @ roots
    of_shares = (
        standardised - np.outer(roots, along) - np.outer(along, roots) + np.outer(roots, roots) * (roots @ along)
    )
    half = of_shares - directions @ (directions.T @ of_shares)
    return np.asarray(half - (half @ directions) @ directions.T)


def _without_rounding(difference: Array, terms: Array) -> Array:
    return np.where(np.abs(difference) <= _ROUNDING * np.abs(terms), 0.0, difference)
