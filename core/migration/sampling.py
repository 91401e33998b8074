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
from core.stats.estimates import Estimate, Scale, WaldTest
from core.stats.groups import GroupEstimates
from core.stats.support import Support
from core.stats.tally import Tally

MOST_COMPARED = 700  # estimates in one Wald test, whose cost grows with their cube
_MOST_CLASSES = 30
_ROUNDING = 1e-11


class Observed(NamedTuple):
    """A mean in each group, with no model."""

    intervals: list[Estimate]
    defts: Array
    compared: GroupEstimates | None  # None if the groups are not to be tested

    @property
    def test(self) -> WaldTest:
        """That they are equal."""
        return self.compared.test if self.compared else WaldTest()


@dataclass(frozen=True, eq=False)
class Sampling:
    """A tally whose cells each hold households of one group and one count."""

    tally: Tally
    counts: Indices
    open: NDArray[np.bool_]
    has_design: bool  # if not, it is a simple random sample
    divided: bool = False  # its groups are parts of one data set, and so are marked if they have few records
    testable: bool = True  # False if the covariance between its groups is not known

    @classmethod
    def joined(cls, parts: Sequence["Sampling"], independent: bool) -> "Sampling":
        """Whole data sets, with each as a group."""
        counts, opened = np.concatenate([one.counts for one in parts]), np.concatenate([one.open for one in parts])
        tally, has_design = Tally.joined([one.tally for one in parts]), any(one.has_design for one in parts)
        return cls(tally, counts, opened, has_design, testable=independent)

    @property
    def pooled(self) -> "Sampling":
        return replace(self, tally=self.tally.pooled, divided=False)

    @property
    def uncorrected(self) -> "Sampling":
        return replace(self, tally=self.tally.uncorrected)

    @property
    def cells(self) -> CountCells:
        return CountCells(self.tally.groups, self.counts, self.open)

    @cached_property
    def supports(self) -> Sequence[Support]:
        """Of each group."""
        if not self.divided:
            return self.tally.supports
        records = self.tally.by_group(self.tally.records).tolist()
        return [support.for_group_of(own) for support, own in zip(self.tally.supports, records, strict=True)]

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
        gaps[np.abs(gaps) < _ROUNDING] = 0  # or a group whose records are all alike would seem to have an error
        influence, compared = ((gaps + unknown[tally.groups]) * per_weight)[None], None
        variances = tally.covariances(influence)[0, 0]
        if self.testable and 1 < len(means) <= MOST_COMPARED:
            covariance = tally.covariance(np.nan_to_num(influence)) + unknown + unknown[:, None]
            compared = GroupEstimates(means, covariance, self.supports, tally.freedom)
        spreads = tally.by_group(gaps**2 * tally.weights * per_weight)
        each = zip(means.tolist(), variances.tolist(), self.supports, strict=True)
        intervals = [Estimate.of(mean, variance, scale, support) for mean, variance, support in each]
        return Observed(intervals, design_effect(variances, spreads, tally.by_group(tally.records)), compared)

    @cached_property
    def kish_size(self) -> float:
        return float(self.tally.weights.sum() * (self.tally.weights.sum() / self.tally.squares.sum()))

    @cached_property
    def effective_size(self) -> float:
        """Kish's, or with clusters the households over the classes' mean design effect (Rao and Scott).

        It is never above the number of records, though a few clusters may happen to be very much alike. It serves
        to judge models, so it has no finite-population correction.
        """
        tally = self.tally.uncorrected.pooled
        if not tally.is_clustered:
            return self.kish_size
        starts = cell_starts(np.bincount(self.counts, tally.records * (tally.weights > 0)))
        starts = starts[:: 1 + len(starts) // _MOST_CLASSES] if len(starts) > 1 else (0, 1)
        inside = np.searchsorted(starts, self.counts, "right") - 1 == np.arange(len(starts))[:, None]
        shares = inside @ tally.weights / tally.weights.sum()
        variances = np.diag(tally.covariance((inside - shares[:, None]) / tally.weights.sum()))
        with np.errstate(all="ignore"):
            size = float((len(shares) - 1) / (variances / shares).sum())
        records = float(tally.records @ (tally.weights > 0))
        return min(size, records) if 0 < size < 100 * records else self.kish_size  # else the clusters show no spread
