"""One quantity in several groups: each group's interval, their differences, and the test that they are equal."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from core.stats.estimates import Array, Estimate, Estimates, Scale, WaldTest, hotelling_p
from core.stats.support import Support, satterthwaite

LEVEL = 0.05  # a test with a smaller p finds a difference


@dataclass(frozen=True, eq=False)
class GroupEstimates:
    values: Array
    covariance: Array  # as linearisation or the jackknife gives it, so groups may share clusters
    supports: Sequence[Support]
    freedom: float = math.inf  # of all the groups' records together

    @classmethod
    def independent(cls, estimates: Sequence[Estimate]) -> "GroupEstimates":
        """From separate samples."""
        variances = np.nan_to_num([each.se**2 for each in estimates])
        return cls(
            np.array([each.value for each in estimates]), np.diag(variances), [each.support for each in estimates]
        )

    def for_groups_of(self, records: Sequence[float]) -> "GroupEstimates":
        """So that those with few records are marked."""
        pairs = zip(self.supports, records, strict=True)
        return replace(self, supports=[support.for_group_of(count) for support, count in pairs])

    def intervals(self, scale: Scale = "plain") -> list[Estimate]:
        each = zip(self.values.tolist(), np.diag(self.covariance).tolist(), self.supports, strict=True)
        return [Estimate.of(value, variance, scale, support) for value, variance, support in each]

    @cached_property
    def tested(self) -> list[int]:
        """The groups that can be compared: those with enough records, and an error that can be measured."""
        return np.flatnonzero(_comparable(self.values, self.covariance, self.supports)).tolist()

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
        """That the groups in `tested` are equal. For two, it is the test of their difference."""
        return joint_test(self.values[:, None], self.covariance, self.supports, self.freedom)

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


def joint_test(values: Array, covariance: Array, supports: Sequence[Support], freedom: float = math.inf) -> WaldTest:
    """Wald's test that groups are equal in several quantities. A group is left out of any that it has no error for.

    `values` has a row for each group, and `covariance` takes them row by row. The p is from the approximate
    Hotelling T² of Zhang (2012), which allows for each group's degrees of freedom.
    """
    flat, each = values.ravel(), values.shape[1]
    of_values = [support for support in supports for _ in range(each)]
    usable = np.flatnonzero(_comparable(flat, covariance, of_values))
    by_quantity = [usable[usable % each == quantity] for quantity in range(each)]
    later = np.concatenate([own[1:] for own in by_quantity])
    first = np.concatenate([np.repeat(own[:1], len(own[1:])) for own in by_quantity])
    if not (count := len(later)):
        return WaldTest()

    def of_differences(matrix: Array) -> WaldTest:
        half = matrix[later] - matrix[first]
        return Estimates(flat[later] - flat[first], half[:, later] - half[:, first]).test()

    factors = np.sqrt([support.shortfall for support in of_values])
    wider = covariance * factors * factors[:, None]
    plain, widened = of_differences(covariance), of_differences(wider)
    if widened.p is None or count > freedom:
        return WaldTest(df=count)
    leverages = np.zeros(len(flat))  # how much of the differences' variance each value brings
    for own in by_quantity:
        precisions = 1 / np.diag(wider)[own]
        leverages[own] = 1 - precisions / precisions.sum()
    groups = np.unique(usable // each)
    by_group, freedoms = leverages.reshape(-1, each)[groups], [supports[at].steady_freedom for at in groups]
    unsteadiness = float(((by_group.sum(axis=1) ** 2 + (by_group**2).sum(axis=1)) / freedoms).sum())
    freedom = min(count * (count + 1) / unsteadiness if unsteadiness else math.inf, freedom)
    return WaldTest(plain.statistic, count, hotelling_p(widened.statistic, count, freedom), freedom)


def _comparable(values: Array, covariance: Array, supports: Sequence[Support]) -> NDArray[np.bool_]:
    enough = [support.freedom > 0 and not support.has_too_few_records for support in supports]
    return np.asarray(np.isfinite(values) & (np.nan_to_num(np.diag(covariance)) > 0) & enough)
