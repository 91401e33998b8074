"""What a regression is fitted to."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike, NDArray

from core.migration.counts import Array
from core.stats.design import Design, Indices
from core.stats.tally import Tally, gather
from core.survey.variable import combined, distinct

_DETERMINED = 1e-10  # the share of a column's variance that the earlier ones may leave, if they determine it


@dataclass(frozen=True, eq=False)
class Cases:
    """The distinct records, each with the weight of all that equal it. They are in order of count, the open last."""

    columns: Array  # a row for each covariate
    counts: Indices
    open: NDArray[np.bool_]  # whether the count is only the least that it can be
    offset: Array  # the logarithm of the exposure
    tally: Tally
    design: Design | None  # of the records that are used, or None for a simple sample
    of_record: Indices  # the case of each of those records

    @classmethod
    def of(
        cls,
        counts: ArrayLike,
        columns: Sequence[ArrayLike],
        exposure: ArrayLike | None = None,
        design: Design | None = None,
        open_ended: ArrayLike = False,
    ) -> "Cases":
        """From a value for each record. One with NaN anywhere is left out, and its cluster stays."""
        table = np.array([counts, np.ones(np.shape(counts)) if exposure is None else exposure, *columns], dtype=float)
        design = design or Design.of(table.shape[1])
        opened = np.broadcast_to(np.asarray(open_ended, bool), table[0].shape)
        rows = np.flatnonzero(np.isfinite(table).all(axis=0) & (design.weights > 0))
        kinds = [opened[rows].astype(np.intp), *(distinct(column[rows])[1] for column in table)]
        of_record = combined(kinds)
        tally, examples = gather(design, rows, [of_record])
        values, exposures, *_ = table = table[:, examples]
        used = None if design.is_simple else design.within(rows)
        return cls(table[2:], values.astype(np.intp), opened[examples], np.log(exposures), tally, used, of_record)

    @property
    def has_design(self) -> bool:
        return self.design is not None

    @cached_property
    def weights(self) -> Array:
        """Scaled to add up to the number of records."""
        return np.asarray(self.tally.weights * (self.tally.records.sum() / self.tally.weights.sum()))

    @cached_property
    def centres(self) -> Array:
        return np.asarray(self.columns @ self.weights / self.weights.sum())

    @cached_property
    def spreads(self) -> Array:
        """A telling change in each covariate: from one value to the other if it has two, or a standard deviation."""
        least, most = self.columns.min(axis=1, keepdims=True), self.columns.max(axis=1, keepdims=True)
        two_valued = ((self.columns == least) | (self.columns == most)).all(axis=1)
        deviations = np.sqrt((self.columns - self.centres[:, None]) ** 2 @ self.weights / self.weights.sum())
        return np.asarray(np.where(two_valued, (most - least)[:, 0], deviations))

    @cached_property
    def usable(self) -> NDArray[np.bool_]:
        """The covariates that vary, and that those before them do not determine."""
        usable = self.spreads > 0
        scaled = (self.columns - self.centres[:, None]) / np.where(usable, self.spreads, 1)[:, None]
        left = (scaled * self.weights) @ scaled.T
        for index, variance in enumerate(np.diag(left).tolist()):
            usable[index] &= left[index, index] > _DETERMINED * variance
            if usable[index]:
                left = left - np.outer(left[index], left[index] / left[index, index])
        return usable

    @cached_property
    def matrix(self) -> Array:
        return self.standardised(self.columns)

    @cached_property
    def unscaling(self) -> Array:
        """From the coefficients of `matrix` to the intercept and each covariate's own, which have a row each."""
        usable, centres, spreads = self.usable, self.centres[self.usable], self.spreads[self.usable]
        unscaling = np.zeros((1 + len(usable), 1 + len(centres)))
        unscaling[0], unscaling[1 + np.flatnonzero(usable), 1:] = np.r_[1, -centres / spreads], np.diag(1 / spreads)
        return unscaling

    def standardised(self, columns: Array) -> Array:
        """A row of ones, then the usable covariates in spreads from their centres."""
        usable = self.usable
        scaled = (columns[usable] - self.centres[usable, None]) / self.spreads[usable, None]
        return np.vstack([np.ones(columns.shape[1]), scaled])
