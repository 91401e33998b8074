"""One quantity in several groups: each group's interval, their differences, and the test that they are equal."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.stats.estimates import Array, Estimate, Estimates, Scale, WaldTest, hotelling_p
from core.stats.support import Support, satterthwaite

LEVEL = 0.05  # a test with a smaller p finds a difference


@dataclass(frozen=True, eq=False)
class GroupEstimates:
    values: Array
    covariance: Array  # as linearisation or the jackknife gives it, so groups may share clusters
    supports: Sequence[Support]
    freedom: float = math.inf  # of all the groups' records together

    def intervals(self, scale: Scale = "plain") -> list[Estimate]:
        each = zip(self.values.tolist(), np.diag(self.covariance).tolist(), self.supports, strict=True)
        return [Estimate.of(value, variance, scale, support) for value, variance, support in each]

    @cached_property
    def tested(self) -> list[int]:
        """The groups that can be compared: those with enough records, and an error that can be measured."""
        usable = np.isfinite(self.values) & (np.nan_to_num(np.diag(self.covariance)) > 0)
        enough = (support.freedom > 0 and not support.has_too_few_records for support in self.supports)
        return [at for at, is_enough in enumerate(enough) if is_enough and usable[at]]

    def difference(self, group: int, base: int = 0) -> Estimate:
        """With Satterthwaite's degrees of freedom. It has no error or test unless both groups can be compared."""
        pair, signs = [group, base], np.array([1, -1])
        value, records = float(self.values[pair] @ signs), min(self.supports[at].records for at in pair)
        if group == base or not set(pair) <= set(self.tested):
            return Estimate(value, support=Support(records=records))
        variance, widened = float(signs @ self.covariance[np.ix_(pair, pair)] @ signs), self._widened(pair)
        freedom = min(satterthwaite(np.diag(widened), self._freedoms(pair)), self.freedom)
        shortfall = float(signs @ widened @ signs) / variance if variance > 0 else 1.0
        return Estimate.of(value, variance, "plain", Support(freedom, shortfall, records=records))

    @cached_property
    def test(self) -> WaldTest:
        """Wald's test that the groups in `tested` are equal. For two, it is the test of their difference.

        Its p is from the approximate Hotelling T² of Zhang (2012), which allows for each group's degrees of freedom.
        """
        groups, count = self.tested, len(self.tested) - 1
        if count < 1:
            return WaldTest()
        plain, widened = (
            Estimates(self.values[groups], covariance).differences().test()
            for covariance in (self.covariance[np.ix_(groups, groups)], self._widened(groups))
        )
        if widened.p is None or count > self.freedom:
            return WaldTest(df=count)
        precisions = 1 / np.diag(self._widened(groups))
        unsteadiness = float(((1 - precisions / precisions.sum()) ** 2 / self._freedoms(groups)).sum())
        freedom = min(count * (count + 1) / 2 / unsteadiness if unsteadiness else math.inf, self.freedom)
        return WaldTest(plain.statistic, count, hotelling_p(widened.statistic, count, freedom))

    @property
    def extremes(self) -> tuple[int, int] | None:
        """The lowest and the highest group, only if the test finds a difference."""
        if self.test.p is None or self.test.p >= LEVEL:
            return None
        return min(self.tested, key=self.values.item), max(self.tested, key=self.values.item)

    def _widened(self, groups: list[int]) -> Array:
        factors = np.sqrt([self.supports[at].shortfall for at in groups])
        return np.asarray(self.covariance[np.ix_(groups, groups)] * factors * factors[:, None])

    def _freedoms(self, groups: list[int]) -> Array:
        return np.array([self.supports[at].steady_freedom for at in groups])
