"""The numbers in the body of a survey report's table: shares, totals, means and medians, each with its interval."""

import math
from typing import NamedTuple

import numpy as np

from core.stats.cross_table import CrossTable, FTest, covariance_of_cells
from core.stats.design import Design, Indices, design_effect
from core.stats.domain_sizes import DomainSizes
from core.stats.entries import added, entries_of
from core.stats.estimates import Z_95, Array, Estimate, Scale, widening
from core.stats.groups import GroupEstimates
from core.stats.support import Support
from core.survey.variable import distinct

_TAIL = 0.025
_HALF = 0.5 - 1e-12  # so that rounding cannot put an exact half on the wrong side


class CellEstimate(NamedTuple):
    estimate: Estimate
    deft: float
    records: float  # in its denominator
    weight: float  # of those records


def shares(table: CrossTable, whole: CrossTable) -> list[list[CellEstimate]]:
    """Of each row. `whole` has the same columns, and all the records in one row."""
    values, variances = table.shares()
    sizes = table.rows
    defts = design_effect(variances, values * (1 - values), sizes.records[:, None])
    effective = _effective_sizes(sizes, whole)

    def cell(row: int, column: int) -> CellEstimate:
        value, support = values.item(row, column), sizes.supports[row]
        if value in (0, 1):
            estimate = _at_boundary(value, effective.item(row, column), support)
        else:
            estimate = Estimate.of(value, variances.item(row, column), "logit", support)
        return _sized(estimate, defts.item(row, column), sizes, row)

    return [[cell(row, column) for column in range(values.shape[1])] for row in range(len(values))]


def counts(table: CrossTable) -> list[list[CellEstimate]]:
    """The weighted number in each cell."""
    sizes, (values, _), variances = table.rows, table.shares(), table.variances
    defts = design_effect(variances, values * (1 - values) * sizes.weights[:, None] ** 2, sizes.records[:, None])

    def cell(row: int, column: int) -> CellEstimate:
        estimate = Estimate.of(table.totals[row, column], variances[row, column], "positive", sizes.supports[row])
        return _sized(estimate, defts.item(row, column), sizes, row)

    return [[cell(row, column) for column in range(values.shape[1])] for row in range(len(values))]


class NumberInDomains:
    """One number of each record, in each of `count` domains. A record whose domain is −1 is in none."""

    def __init__(self, design: Design, values: Array, domains: Indices, count: int, *, as_groups: bool) -> None:
        self._design, self._count = design, count
        self._rows = rows = np.flatnonzero((domains >= 0) & ~np.isnan(values))
        self._values, self._domains, self._weights = values[rows], domains[rows], design.weights[rows]
        sizes = DomainSizes.of(design, rows, self._domains, count)
        self.sizes = sizes.as_groups() if as_groups else sizes
        self._least, self._most = self._values.min(initial=math.inf), self._values.max(initial=-math.inf)

    def means(self) -> tuple[list[CellEstimate], FTest]:
        """With Wald's test that they are equal."""
        means, spreads = self._moments()
        influence = (self._values - means[self._domains]) / self.sizes.weights[self._domains]
        covariance = self._covariance(np.where(spreads[self._domains] > 0, influence, 0))
        groups = GroupEstimates(means, covariance, self.sizes.supports, self.sizes.freedom)
        scale: Scale = "plain" if self._least < 0 else "clipped" if self._most <= 1 else "positive"
        cells = self._cells(groups.intervals(scale), design_effect(np.diag(covariance), spreads, self.sizes.records))
        test = groups.test
        if test.p is None:
            return cells, FTest()
        return cells, FTest(test.statistic / test.df, test.df, test.freedom - test.df + 1, test.p)

    def totals(self) -> list[CellEstimate]:
        totals, variances = self._sums(self._values), np.diag(self._covariance(self._values))
        defts = design_effect(variances, self._moments()[1] * self.sizes.weights**2, self.sizes.records)
        scale: Scale = "plain" if self._least < 0 else "positive"
        each = zip(totals.tolist(), variances.tolist(), self.sizes.supports, strict=True)
        return self._cells([Estimate.of(total, variance, scale, support) for total, variance, support in each], defts)

    def medians(self) -> list[CellEstimate]:
        """With Woodruff's (1952) interval: that of the share up to the median, read back through the distribution."""
        levels, ranks = distinct(self._values)
        owners, ranks, weights = entries_of(self._domains, ranks, self._weights, len(levels))
        starts = np.searchsorted(owners, range(self._count + 1)).tolist()
        distributions = [_Distribution.of(levels[ranks[own]], weights[own]) for own in map(slice, starts, starts[1:])]
        medians = np.array([each.quantile(_HALF) for each in distributions])
        below = self._values <= medians[self._domains]
        with np.errstate(all="ignore"):
            reached = self._sums(below) / self.sizes.weights
        variances = np.diag(self._covariance((below - reached[self._domains]) / self.sizes.weights[self._domains]))
        each = zip(distributions, variances.tolist(), self.sizes.supports, strict=True)
        return self._cells([one.median(variance, support) for one, variance, support in each], medians * np.nan)

    def _moments(self) -> tuple[Array, Array]:
        """Each domain's mean and variance. Where all values are equal, the variance is exactly 0."""
        with np.errstate(all="ignore"):
            means = self._sums(self._values) / self.sizes.weights
            spreads = self._sums((self._values - means[self._domains]) ** 2) / self.sizes.weights
        return means, np.where(spreads > 1e-24 * means**2, spreads, 0)

    def _sums(self, values: np.ndarray) -> Array:
        return added(self._domains, self._weights * values, self._count)

    def _covariance(self, influence: Array) -> Array:
        return covariance_of_cells(self._design, self._rows, self._domains, self._weights * influence, self._count)

    def _cells(self, estimates: list[Estimate], defts: Array) -> list[CellEstimate]:
        return [_sized(estimate, defts.item(row), self.sizes, row) for row, estimate in enumerate(estimates)]


class _Distribution(NamedTuple):
    values: Array  # distinct and in order
    reached: Array  # the weighted share up to each

    @classmethod
    def of(cls, values: Array, weights: Array) -> "_Distribution":
        return cls(values, np.cumsum(weights) / (weights.sum() or 1))

    def quantile(self, share: float) -> float:
        """The least value at which the weighted share reaches this one."""
        if not len(self.values):
            return math.nan
        return float(self.values[min(int(np.searchsorted(self.reached, share)), len(self.values) - 1)])

    def median(self, variance_of_share: float, support: Support) -> Estimate:
        errors, median = Z_95 * widening(support), self.quantile(_HALF)
        if not (variance_of_share > 0 and support.clusters > 1 and math.isfinite(errors)):
            return Estimate(median, support=support)
        reach = errors * math.sqrt(variance_of_share)
        low, high = self.quantile(_HALF - reach), self.quantile(_HALF + reach)
        # Among tied values the limits may be equal, which does not mean that the error is 0.
        return Estimate(median, (high - low) / (2 * errors) or math.nan, low, high, support)


def _sized(estimate: Estimate, deft: float, sizes: DomainSizes, row: int) -> CellEstimate:
    if not sizes.records[row]:
        estimate = Estimate(support=estimate.support)
    return CellEstimate(estimate, deft if estimate.se > 0 else math.nan, sizes.records[row], sizes.weights[row])


def _at_boundary(share: float, effective_size: float, support: Support) -> Estimate:
    """Clopper and Pearson's interval for none or for all."""
    if support.freedom <= 0:
        return Estimate(share, support=support)
    reach = 1 - _TAIL ** (1 / effective_size)
    low, high = (0.0, reach) if share == 0 else (1 - reach, 1.0)
    return Estimate(share, 0.0, low, high, support)


def _effective_sizes(sizes: DomainSizes, whole: CrossTable) -> Array:
    """For a share of 0 or 1, which has no design effect of its own, by row and column.

    It takes Kish's: that of the row's weights, times 1 + (b − 1)ρ for its b records in a cluster. ρ is that of the
    column's share among all the records.
    """
    overall, variances = whole.shares()
    with np.errstate(all="ignore"):
        effects = design_effect(variances, overall * (1 - overall), whole.rows.records) ** 2
        correlations = (effects / whole.rows.weighting_effects - 1) / (whole.rows.cluster_sizes - 1)
        correlations = np.clip(np.nan_to_num(correlations), 0, 1)
        return np.asarray(
            (sizes.records / sizes.weighting_effects)[:, None] / (1 + (sizes.cluster_sizes[:, None] - 1) * correlations)
        )
