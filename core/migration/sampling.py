"""How a table's households were drawn, and what follows for the variance of anything worked out from it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.migration.counts import Array, CountCells
from core.stats.chi_square import cell_starts
from core.stats.design import Indices, design_effect
from core.stats.estimates import Estimate, Estimates, Scale, WaldTest
from core.stats.support import Support
from core.stats.tally import Tally

MOST_COMPARED = 700  # estimates in one Wald test, whose cost grows with their cube
_MOST_CLASSES = 30


class Observed(NamedTuple):
    """A mean in each group, with no model."""

    intervals: list[Estimate]
    defts: Array
    test: WaldTest  # that they are equal


@dataclass(frozen=True, eq=False)
class Sampling:
    """A tally whose cells each hold households of one group and one count."""

    tally: Tally
    counts: Indices
    open: NDArray[np.bool_]
    has_design: bool  # if not, it is a simple random sample

    @classmethod
    def joined(cls, parts: Sequence["Sampling"]) -> "Sampling":
        """Independent samples, with the groups of one after those of another."""
        counts, opened = np.concatenate([one.counts for one in parts]), np.concatenate([one.open for one in parts])
        return cls(Tally.joined([one.tally for one in parts]), counts, opened, any(one.has_design for one in parts))

    @property
    def pooled(self) -> "Sampling":
        return replace(self, tally=self.tally.pooled)

    @property
    def cells(self) -> CountCells:
        return CountCells(self.tally.groups, self.counts, self.open)

    @cached_property
    def freedoms(self) -> Array:
        """Of each group's intervals. A group in few clusters has fewer than the design."""
        return np.minimum(self.tally.clusters - 1, self.tally.freedom)

    def per_weight(self, sizes: Array | float = 1.0) -> Array:
        """For each cell, the frequency that a unit of weight adds to its group's table, given the tables' sizes."""
        return np.asarray((sizes / self.tally.by_group(self.tally.weights))[self.tally.groups])

    def mean(self) -> Observed:
        """An open class makes its group's mean a lower bound, with no error."""
        hidden = self.tally.by_group(self.tally.weights * self.open) > 0
        return self._observed(self.counts.astype(float), "log", np.where(hidden, np.nan, 0))

    def share(self, least: int = 1) -> Observed:
        """Of households with at least so many. It holds only if no open class starts lower."""
        return self._observed((self.counts >= least).astype(float), "logit", np.zeros(self.tally.group_count))

    def _observed(self, values: Array, scale: Scale, unknown: Array) -> Observed:
        tally, per_weight = self.tally, self.per_weight()
        means = tally.by_group(values * tally.weights) / tally.by_group(tally.weights)
        gaps = values - means[tally.groups]
        influence, test = ((gaps + unknown[tally.groups]) * per_weight)[None], WaldTest()
        variances = tally.covariances(influence)[0, 0]
        if 1 < len(means) <= MOST_COMPARED:
            test = Estimates(means, tally.covariance(influence), Support(tally.freedom)).differences().test()
        spreads = tally.by_group(gaps**2 * tally.weights * per_weight)
        figures = zip(means.tolist(), variances.tolist(), self.freedoms.tolist(), strict=True)
        intervals = [Estimate.of(mean, variance, scale, Support(freedom)) for mean, variance, freedom in figures]
        return Observed(intervals, design_effect(variances, spreads, tally.by_group(tally.records)), test)

    @cached_property
    def kish_size(self) -> float:
        return float(self.tally.weights.sum() * (self.tally.weights.sum() / self.tally.squares.sum()))

    @cached_property
    def effective_size(self) -> float:
        """Kish's, or with clusters the households over the classes' mean design effect (Rao and Scott)."""
        tally = self.tally.pooled
        if not tally.is_clustered:
            return self.kish_size
        starts = cell_starts(np.bincount(self.counts, tally.records * (tally.weights > 0)))
        starts = starts[:: 1 + len(starts) // _MOST_CLASSES] if len(starts) > 1 else (0, 1)
        inside = np.searchsorted(starts, self.counts, "right") - 1 == np.arange(len(starts))[:, None]
        shares = inside @ tally.weights / tally.weights.sum()
        variances = np.diag(tally.covariance((inside - shares[:, None]) / tally.weights.sum()))
        with np.errstate(all="ignore"):
            size = float((len(shares) - 1) / (variances / shares).sum())
        return size if 0 < size < 100 * tally.records.sum() else self.kish_size  # else the clusters show no spread
