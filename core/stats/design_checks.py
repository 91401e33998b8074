"""Signs that the columns chosen for a design are not what was meant."""

from enum import Enum, auto

import numpy as np

from core.stats.design import Indices
from core.stats.estimates import Array
from core.survey.variable import Codes, combined, distinct

_HEAVY = 10  # times the upper quartile
_VERY_HEAVY = 50  # times the median. A lost decimal point usually gives 100 times or more
_NEARLY_ALL = 0.9


def heavy(weights: Array) -> Indices:
    """The places of a few weights that decide the result, heaviest first. Usually there are none."""
    positive = weights[weights > 0]
    if not positive.size:
        return np.zeros(0, np.intp)
    median, quartile = np.quantile(positive, [0.5, 0.75], method="lower")
    found = np.flatnonzero(weights >= _VERY_HEAVY * median)
    # These need not have most of the weight. It is enough that they give most of the variance.
    if 2 * (weights[found] @ weights[found]) <= positive @ positive:
        found = np.flatnonzero(weights >= _HEAVY * quartile)
        if 2 * weights[found].sum() <= positive.sum():
            return np.zeros(0, np.intp)
    return found[np.argsort(-weights[found], kind="stable")]


class Nesting(Enum):
    NESTED = auto()  # each cluster lies in one stratum, though its number may be used again in another
    SWAPPED = auto()  # each stratum lies in one cluster
    CUT = auto()  # a cluster has rows in several strata
    UNCLEAR = auto()  # the numbers either start again in each stratum, or the strata cut the clusters


def nesting(clusters: Codes, strata: Codes, weights: Array) -> Nesting:
    """How clusters lie in strata, from each row's codes in the order of the file."""
    units = _Units(clusters, strata)
    if not units.shared.any():
        return Nesting.NESTED
    if units.strata_lie_in_clusters():
        return Nesting.SWAPPED
    if units.rows_are_mixed() or units.weight_follows_number(weights):
        return Nesting.CUT
    if units.weight_follows_piece(weights):
        return Nesting.NESTED
    if units.numbers_stand_together():
        return Nesting.UNCLEAR
    if units.are_numbered_afresh() or units.pieces_are_whole():
        return Nesting.NESTED
    return Nesting.UNCLEAR


def shared_numbers(clusters: Codes, strata: Codes) -> Indices:
    """The codes of the clusters that have rows in several strata."""
    return np.asarray(distinct(clusters)[0][_Units(clusters, strata).shared], np.intp)


class _Units:
    """A *number* is a value of the cluster column, and a *piece* is its rows in one stratum.

    The question is whether the numbers or the pieces are the real clusters.
    """

    def __init__(self, clusters: Codes, strata: Codes) -> None:
        self._numbers, self._strata = distinct(clusters)[1], distinct(strata)[1]
        self._pieces = combined([self._strata, self._numbers])
        self._sizes = np.bincount(self._pieces)
        self._number_of, self._stratum_of = np.zeros((2, len(self._sizes)), np.intp)
        self._number_of[self._pieces], self._stratum_of[self._pieces] = self._numbers, self._strata
        self.shared = np.bincount(self._number_of) > 1  # for each number, whether several strata have it

    def strata_lie_in_clusters(self) -> bool:
        return bool(np.mean(np.bincount(self._stratum_of) == 1) >= _NEARLY_ALL)

    def numbers_stand_together(self) -> bool:
        """A row seldom has another number than the row before it, even where the stratum changes."""
        returns = _runs(self._numbers) - 1
        return bool(returns[self.shared].sum() < (len(self._sizes) - len(self.shared)) / 2)

    def rows_are_mixed(self) -> bool:
        """A number's rows stand together, and among them a stratum stops and starts again."""
        broken = np.bincount(self._number_of, _runs(self._pieces) > 1) > 0
        return self.numbers_stand_together() and bool(broken[self.shared].mean() >= 0.5)

    def weight_follows_number(self, weights: Array) -> bool:
        """Each number has a weight of its own, which is the same in all its strata."""
        least, most = _ranges(self._numbers, weights)
        varied = len(np.unique(most)) > max(len(most) / 2, 2)
        return varied and bool(np.mean((least == most)[self.shared]) >= _NEARLY_ALL)

    def weight_follows_piece(self, weights: Array) -> bool:
        """The weight is constant in a piece, and changes with the stratum."""
        several = self._sizes > 1
        constant = np.equal(*_ranges(self._pieces, weights))
        changes = np.less(*_ranges(self._numbers, weights))
        return bool(several.mean() > 0.5 and constant[several].mean() >= _NEARLY_ALL and changes[self.shared].all())

    def are_numbered_afresh(self) -> bool:
        """Every stratum has the first numbers with no gap. They end at different places, or are only two or three."""
        counts = np.bincount(self._stratum_of)
        no_gaps = np.all(self._number_of < counts[self._stratum_of])
        return bool(no_gaps and (counts.min() < counts.max() or counts.max() <= min(3, len(counts) - 1)))

    def pieces_are_whole(self) -> bool:
        """They are of one size, as interviews are planned, or as large as the clusters that share no number."""
        if self.shared.mean() < 0.5:
            in_shared = self.shared[self._number_of]
            return bool(self._sizes[in_shared].min() > np.median(self._sizes[~in_shared]) / 2)
        # A cut by chance leaves a variance of at least half the mean.
        return bool(self._sizes.var() < (self._sizes.mean() - 1) / 10)


def _runs(codes: Indices) -> Indices:
    """For each code, how many separate blocks of rows have it."""
    return np.bincount(codes[np.diff(codes, prepend=-1) != 0])


def _ranges(codes: Indices, weights: Array) -> tuple[Array, Array]:
    """The least and greatest weight for each code. A weight of 0 is one that is missing."""
    least, most = np.full(codes.max() + 1, np.inf), np.zeros(codes.max() + 1)
    np.minimum.at(least, codes, np.where(weights > 0, weights, np.inf))
    np.maximum.at(most, codes, weights)
    return np.minimum(least, most), most
