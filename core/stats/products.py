"""Sums of products of a sparse matrix's columns. scipy.sparse is too large for the standalone build."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.stats.estimates import Array
from core.survey.variable import distinct

_ENTRIES_AT_ONCE = 1024


class Sparse(NamedTuple):
    """Entries at one place add up."""

    rows: NDArray[np.intp]
    columns: NDArray[np.intp]
    values: Array
    width: int

    def products(self, factors: Array) -> Array:
        """Mᵀ diag(factors) M. The work grows with the entries, and not with the rows times the columns."""
        size = len(factors) * self.width
        if size <= 4 * len(self.values):  # the whole matrix is hardly larger than its entries
            whole = np.bincount(self.rows * self.width + self.columns, self.values, size).reshape(-1, self.width)
            return np.asarray((whole.T * factors) @ whole, float)
        keys, places = distinct(self.rows * self.width + self.columns)
        (rows, columns), values = np.divmod(keys, self.width), np.bincount(places, self.values, len(keys))
        alone = np.bincount(rows)[rows] == 1
        products = np.diag(np.bincount(columns[alone], (factors[rows] * values**2)[alone], self.width)).astype(float)
        rows, columns, values = rows[~alone], columns[~alone], values[~alone]
        starts = np.unique(np.searchsorted(rows, rows[::_ENTRIES_AT_ONCE])).tolist()
        for block in map(slice, starts, [*starts[1:], None]):  # of whole rows, with only the columns that they touch
            (own, down), (touched, across) = distinct(rows[block]), distinct(columns[block])
            dense = np.zeros((len(own), len(touched)))
            dense[down, across] = values[block]
            products[np.ix_(touched, touched)] += (dense.T * factors[own]) @ dense
        return products
