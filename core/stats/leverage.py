"""What a regression's coefficient rests on, when a few clusters may decide it.

A fit draws towards the clusters that have most leverage, so their residuals hide part of their error, and the sandwich
is both too small and unsteady. As Bell and McCaffrey (2002) do, this measures both under a working model. Here that is
a weighted linear regression, in which a cluster's scores vary as its information times its total weight.

The shortfall is exact under that model. The degrees of freedom are Satterthwaite's for the clusters' shares of the
true variance, over the shortfall. That gives k − 1 for the mean of k equal clusters, and 2k − 2 for two such groups.
They are raised where one heavy cluster stands among many light ones, which keep the sandwich from being very small.
A finite-population correction multiplies both a cluster's part of the true variance and its part of the sandwich.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
import scipy

from core.stats.design import Design, Indices
from core.stats.estimates import Array, Estimate, Estimates, WaldTest, critical_value, hotelling_p
from core.stats.support import Support

_LEAST_FOUND = 1e-4  # of the variance, when one cluster decides an estimate
_SINGULAR = 1e-10  # of the largest eigenvalue
_CELLS_AT_ONCE = 500_000
_SECOND_CHANCE = 2  # the factor on Bonferroni's bound, since it is tried as well as the joint test


class _Block(NamedTuple):
    """Clusters with equally many rows. A cluster's information is the sum of its rows' outer products."""

    clusters: Indices
    rows: Array  # by cluster, row and coefficient


class Separated(NamedTuple):
    """Estimates of one predictor, as sums of them that have unit true variance and are uncorrelated."""

    design: Design
    factors: Array  # a row for each sum, and a column for each estimate
    supports: list[Support]  # of each sum
    traces: Array  # each cluster's part of their true variances together
    squares: float  # the sum of the squares of every cluster's part of their true covariances
    singles: list[Support]  # of each estimate by itself


@dataclass(frozen=True, eq=False)
class Leverage:
    """Of each cluster on one linear predictor. It works on axes along which the total information is the identity,
    and the estimates of an infinite population are uncorrelated."""

    design: Design
    axes: Array  # a row for each coefficient, and a column for each axis
    covariance: Array  # true, on the axes
    expected: Array  # what the sandwich gives on average
    weights: Array  # of each cluster, times its correction
    blocks: list[_Block]

    @classmethod
    def of(cls, design: Design, matrix: Array, information: Array, cases: Indices) -> "Leverage":
        """Record i has the covariates in row `cases[i]` of `matrix`, and that row's unweighted `information`.

        The information is 0 for a row that takes no part.
        """
        used = np.flatnonzero(information[cases] > 0)
        weights, clusters = design.weights[used] / design.weights.mean(), design.clusters[used]
        totals = np.asarray(np.bincount(clusters, weights, len(design.strata)), float)
        blocks = _blocks(matrix, cases[used], np.sqrt(weights * information[cases[used]]), clusters)
        rows = np.concatenate([block.rows.reshape(-1, matrix.shape[1]) for block in blocks])
        owners = np.concatenate([np.repeat(block.clusters, block.rows.shape[1]) for block in blocks])

        axes = _whitening(rows.T @ rows)
        variances, turn = np.linalg.eigh(axes.T @ (rows.T * totals[owners]) @ rows @ axes)
        axes = axes @ turn
        blocks = [_Block(block.clusters, _times(block.rows, axes)) for block in blocks]
        expected = _of_clusters(design, blocks, totals, variances)
        expected -= _of_strata(design, rows @ axes, owners, totals, variances)
        corrected, covariance = totals * design.corrections[design.strata], np.diag(variances)
        if design.corrected:
            covariance = axes.T @ (rows.T * corrected[owners]) @ rows @ axes
        return cls(design, axes, covariance, expected, corrected, blocks)

    def by_cluster(self, along: Array) -> Array:
        """Each cluster's part of the true variance of each column of `along`, which is on the axes."""
        parts = np.zeros((len(self.weights), along.shape[1]))
        for clusters, rows in self.blocks:
            projected = _times(rows, along)
            parts[clusters] = np.einsum("crq,crq->cq", projected, projected)
        parts *= self.weights[:, None]
        if self.design.corrected:  # an estimate from strata that are wholly in the sample has only rounding here
            parts *= parts.sum(axis=0) > _SINGULAR * np.trace(self.covariance) * (along**2).sum(axis=0)
        return parts

    def found(self, along: Array) -> Array:
        """The variance that the sandwich gives on average to each column of `along`."""
        return np.asarray((self.expected @ along * along).sum(axis=0))

    def separated(self, slopes: Array) -> Separated:
        """For a test of the estimates that have these rows of slopes by the coefficients."""
        along = (slopes @ self.axes).T
        whitening = _whitening(along.T @ self.covariance @ along)
        factors = whitening @ np.linalg.eigh(whitening.T @ along.T @ self.expected @ along @ whitening)[1]
        along = along @ factors
        shares, squares = self.by_cluster(along), 0.0
        if along.shape[1] == 1:
            squares = float((shares**2).sum())
        else:
            for clusters, rows in self.blocks:
                projected = _times(rows, along)
                smaller = projected if rows.shape[1] < along.shape[1] else projected.mT
                squares += float(((smaller @ smaller.mT) ** 2).sum(axis=(1, 2)) @ self.weights[clusters] ** 2)
        own = _supports(self.design, shares, self.found(along))
        return Separated(self.design, factors.T, own, shares.sum(axis=1), squares, supports([(self, slopes)]))


def supports(parts: Sequence[tuple[Leverage, Array]]) -> list[Support]:
    """Of estimates that draw on several predictors. With each goes a row for each estimate, of its slopes by that
    predictor's coefficients."""
    shares, found = np.zeros((1, 1)), np.zeros(1)
    for leverage, slopes in parts:
        along = (np.nan_to_num(slopes, posinf=0, neginf=0) @ leverage.axes).T
        shares, found = shares + leverage.by_cluster(along), found + leverage.found(along)
    return _supports(parts[0][0].design, shares, found)


def wald_test(estimates: Estimates, parts: Sequence[Separated]) -> WaldTest:
    """That all are 0. The estimates are those of the first part, then those of the second, and so on.

    It is the approximate Hotelling T² of Pustejovsky and Tipton (2018). For one estimate it is that estimate's t test.
    Poorly measured estimates take that test's degrees of freedom, and could hide a clear one. So p is at most twice
    Bonferroni's bound over the estimates' own tests.
    """
    plain, count = estimates.test(), len(estimates.values)
    own = [support for part in parts for support in part.supports]
    if plain.p is None or len(own) < count or count > parts[0].design.support.freedom:
        return WaldTest(df=count)
    shortfalls = np.array([support.shortfall for support in own])
    freedom = _joint_freedom(parts, count, float(np.mean(1 / shortfalls)))

    sums = estimates.combined(scipy.linalg.block_diag(*(part.factors for part in parts)))
    covariance = sums.covariance * np.sqrt(np.outer(shortfalls, shortfalls))
    # One sum that rests on far fewer clusters than the rest has longer tails than their common F allows for.
    tails = np.array([critical_value(support.freedom) for support in own]) / critical_value(freedom - count + 1)
    covariance += np.diag(np.diag(covariance) * np.maximum(tails**2 - 1, 0))
    widened = Estimates(sums.values, covariance).test()
    if widened.p is None or (joint := hotelling_p(widened.statistic, count, freedom)) is None:
        return WaldTest(df=count)
    singles = [support for part in parts for support in part.singles]
    each = zip(estimates.values, np.diag(estimates.covariance), singles, strict=True)
    least = min(Estimate.of(value, variance, "plain", support).p for value, variance, support in each)
    return WaldTest(plain.statistic, count, min(joint, _SECOND_CHANCE * count * least))


def _supports(design: Design, shares: Array, found: Array) -> list[Support]:
    """From a column for each estimate of the clusters' parts of its true variance, and what the sandwich finds."""
    whole, variances = design.support, shares.sum(axis=0)
    with np.errstate(all="ignore"):
        found = np.clip(found / variances, _LEAST_FOUND, 1)
        freedoms = found * variances**2 / _unsteadiness(design, shares) * _steadying(shares, 1)
        freedoms = np.minimum(np.maximum(freedoms, 1), whole.freedom)
    return [
        Support(freedom, 1 / share, whole.clusters) if variance > 0 else Support(0, clusters=whole.clusters)
        for freedom, share, variance in zip(freedoms.tolist(), found.tolist(), variances.tolist(), strict=True)
    ]


def _joint_freedom(parts: Sequence[Separated], count: int, found: float) -> float:
    """Those of the Wishart law that varies as much as the sandwich does."""
    design, squares = parts[0].design, sum(part.squares for part in parts)
    traces = np.sum([part.traces for part in parts], axis=0)
    unsteadiness = float(_unsteadiness(design, traces[:, None])[0] * (1 + squares / (traces @ traces)))
    freedom = found * count * (count + 1) / unsteadiness * float(_steadying(traces[:, None], count)[0])
    return min(max(freedom, count), design.support.freedom)


def _steadying(variances: Array, count: int) -> Array:
    """A factor on Satterthwaite's degrees of freedom for a test of `count` estimates. It is 1 for equal clusters.

    His rule matches the sandwich's whole spread, much of which is the chance that a heavy cluster makes it large. But
    only a small sandwich makes a false rejection. So the clusters are counted where the sandwich is small: tilting its
    law by exp(−tilt · sandwich / 2) takes each share to share / (1 + tilt · share).
    """
    shares = variances / variances.sum(axis=0)
    tilted = shares / (1 + (count + 2) * shares)  # about two thirds of the χ² at which the test rejects
    return np.asarray((shares**2).sum(axis=0) * tilted.sum(axis=0) / (shares * tilted).sum(axis=0))


def _unsteadiness(design: Design, variances: Array) -> Array:
    """Half the variance of the design's variance, for independent clusters with each column of variances."""
    sizes, factors = design.stratum_sizes, design.uncorrected.stratum_factors  # the variances have the correction
    own = np.where(sizes > 1, factors**2 * (1 - 2 / sizes), 1)
    in_strata = np.array([np.bincount(design.strata, column, len(sizes)) for column in variances.T])
    return np.asarray(own[design.strata] @ variances**2 + in_strata.reshape(-1, len(sizes)) ** 2 @ (factors - 1) ** 2)


# The design's variance is Σ f · total² over clusters, less Σ f/m · total² over strata. A total with information P and
# uncorrected covariance S, out of a whole with V, has the covariance S − PS − SP + PVP after the fit.


def _of_clusters(design: Design, blocks: list[_Block], weights: Array, variances: Array) -> Array:
    total = np.zeros((len(variances), len(variances)))
    for clusters, rows in blocks:
        weight, factor = weights[clusters, None, None], design.stratum_factors[design.strata[clusters], None, None]
        after = factor * (weight * rows + (rows * (variances - 2 * weight)) @ rows.mT @ rows)
        total += np.tensordot(rows, after, axes=([0, 1], [0, 1]))
    return total


def _of_strata(design: Design, rows: Array, clusters: Indices, weights: Array, variances: Array) -> Array:
    total = np.zeros((len(variances), len(variances)))
    for strata, places in _batches(design.strata[clusters], len(variances)):
        own = rows.take(places, axis=0)
        information, true = own.mT @ own, own.mT @ (own * weights[clusters[places], None])
        crossed = information @ true
        after = true - crossed - crossed.mT + (information * variances) @ information
        total += np.tensordot(design.centring_factors[strata], after, axes=1)
    return total


def _blocks(matrix: Array, cases: Indices, factors: Array, clusters: Indices) -> list[_Block]:
    """A cluster with more rows than there are coefficients takes the root of its information in their place."""
    width, matrix, blocks, large = matrix.shape[1], np.ascontiguousarray(matrix), [], []
    for own, places in _batches(clusters, width):
        block = matrix.take(cases[places], axis=0) * factors[places, None]
        if places.shape[1] <= width:
            blocks.append(_Block(own, block))
        else:
            information = block.mT @ block
            ridge = 1e-13 * np.trace(information, axis1=1, axis2=2)[:, None, None] * np.eye(width)
            large.append(_Block(own, np.linalg.cholesky(information + ridge).mT))
    if large:
        blocks.append(_Block(*map(np.concatenate, zip(*large, strict=True))))
    return blocks


def _batches(units: Indices, width: int) -> Iterator[tuple[Indices, Indices]]:
    """Units that have equally many members, with a row for each of its members' places."""
    sizes, order = np.bincount(units), np.argsort(units, kind="stable")
    starts = np.cumsum(sizes) - sizes
    for size in np.unique(sizes[sizes > 0]).tolist():
        alike, step = np.flatnonzero(sizes == size), 1 + _CELLS_AT_ONCE // (width * max(width, size))
        for start in range(0, len(alike), step):
            own = alike[start : start + step]
            yield own, order[starts[own, None] + np.arange(size)]


def _times(rows: Array, matrix: Array) -> Array:
    """As one product, which is much quicker than one for each cluster."""
    return np.asarray(rows.reshape(-1, len(matrix)) @ matrix).reshape(*rows.shape[:2], matrix.shape[1])


def _whitening(covariance: Array) -> Array:
    """Columns along which it is the identity. A direction in which it is 0 is left out."""
    spreads, directions = np.linalg.eigh(covariance)
    kept = spreads > _SINGULAR * spreads.max(initial=0)
    return np.asarray(directions[:, kept] / np.sqrt(spreads[kept]))
