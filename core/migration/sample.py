"""One observed table, with what is known of how it was collected."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import ArrayLike

from core.migration.counts import Array, Counts
from core.migration.likelihood import Solution
from core.migration.sampling import Sampling
from core.stats.support import Support


@dataclass(frozen=True, eq=False)
class Sample:
    name: str
    counts: Counts  # a single table
    strata: Mapping[int | None, float]  # its size, by where the open class was set; None where there was none
    households: float  # as counted, whatever their weights
    effective_size: float  # it differs from `size` for a group, whose weights are scaled with all the others
    design: Sampling | None = None  # None for a simple random sample

    @classmethod
    def of(cls, frequencies: ArrayLike, open_ended: bool = False, name: str = "") -> "Sample":
        """From the households with 0, 1, 2, … migrants. If `open_ended`, the last class is "or more"."""
        counts = Counts.of(frequencies, open_ended)
        size = float(counts.size[0])
        return cls(name, counts, {counts.highest if open_ended else None: size}, size, size)

    @classmethod
    def pooled(cls, samples: Sequence["Sample"], name: str = "") -> "Sample":
        """All together. Each household keeps its own open class."""
        apart = Counts.side_by_side([sample.counts for sample in samples])
        counts = Counts(
            apart.exact.sum(axis=1, keepdims=True),
            {least: households.sum(keepdims=True) for least, households in apart.open_classes.items()},
        )
        strata: Counter[int | None] = Counter()
        for sample in samples:
            strata.update(sample.strata)
        households = sum(sample.households for sample in samples)
        # Sums of weights are rounded in a table, which can put its size just above its households.
        return cls(name, counts, strata, households, min(float(counts.size[0]), households))

    @cached_property
    def size(self) -> float:
        return float(self.counts.size[0])

    @property
    def support(self) -> Support:
        """Of its fits."""
        return self.design.tally.support if self.design else Support()

    @property
    def freedom(self) -> float:
        return float(self.support.freedom)

    def designed(self, estimate: Solution) -> Solution:
        """The estimate with the covariance that the design gives it: the sandwich of its scores."""
        if not self.design:
            return estimate
        influence = estimate.influence(self.design.cells) * self.design.per_weight(self.size)
        return replace(estimate, covariance=self.design.tally.covariances(influence))

    @cached_property
    def is_censored(self) -> bool:
        """Whether any household stands in an open class."""
        return bool(self.counts.censored[0])

    @property
    def has_tail(self) -> bool:
        """Whether any count above 0 is exact. If none is, the table says nothing of how large the counts are."""
        return bool(self.counts.exact[1:].any())

    @cached_property
    def open_from(self) -> int | None:
        """The lowest open class, which no cell may split. An empty one does not hide exact counts beyond it."""
        return min(
            (
                least
                for least, households in self.counts.open_classes.items()
                if households[0] or not self.counts.exact[least:].any()
            ),
            default=None,
        )

    @property
    def mean(self) -> float:
        """A lower bound, if it is censored."""
        return float(self.counts.mean_and_variance[0][0])

    def observed(self, classes: int) -> Array:
        """Households in classes 0 … classes − 1, the last taking all above."""
        return self.counts.classes(classes)[:, 0]

    def share_with(self, least: int) -> float:
        """The share with at least so many migrants, or NaN if an open class hides it."""
        hidden = self.is_censored and self.open_from is not None and least > self.open_from
        return np.nan if hidden else float(self.observed(least + 1)[-1] / self.size)
