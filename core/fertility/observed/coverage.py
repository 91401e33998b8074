"""Whether the women's ages let each age group be observed at all its ages, and throughout the period."""

from functools import cache

import numpy as np

from core.fertility.observed.age_rates import AGES, GROUP_YEARS
from core.histories.women import END_AGE, FIRST_AGE, Months
from core.stats.estimates import Array
from core.survey.variable import Mask

_ENOUGH = 0.8  # of what an ordinary survey covers
_FIRST, _END = 12 * FIRST_AGE, 12 * END_AGE
_LONGEST_USUAL_WINDOW = 60
_SHORTEST_GAP = 24  # months. Ages that are known only in whole years leave shorter gaps
_NEIGHBOURS = 25  # women beside a gap, in as many months of age. With fewer, the gap may be chance
_ALL_AGES = np.arange(_FIRST, _END)


def coverage(ages: Months, months: int, before: int = 0) -> Array:
    """For each age group, the share of its ages and of the window's months in which the women could be observed.

    `ages` are in months at the interview. This is the share of a rectangle of the Lexis diagram that their lives cross.
    """
    present = np.cumsum(_present(ages, _END + before + months))
    # One who was aged a in the window is aged a + before + 1 to a + before + months at the interview.
    seen: Months = present[_ALL_AGES + before + months] - present[_ALL_AGES + before]
    return np.asarray(seen.reshape(len(AGES), 12 * GROUP_YEARS).mean(axis=1) / months)


def unseen(ages: Months, months: int) -> Array:
    """The share of each age group that is not covered.

    It is 0 unless that is much more than in a survey of women aged 15–49 with a usual window.
    """
    covered = coverage(ages, months)
    return np.where(covered < _ENOUGH * _usual(min(months, _LONGEST_USUAL_WINDOW)), 1 - covered, 0)


def unseen_in_past(ages: Months, months: int, before: int) -> Array:
    """Likewise for a period of the trend, where the loss of the oldest ages counts too."""
    covered = coverage(ages, months, before)
    return np.where(covered < _ENOUGH, 1 - covered, 0)


def cut_by_window(months: int) -> Mask:
    """The age groups that are partly observed even if women of all the ages 15–49 were interviewed."""
    return unseen(_ALL_AGES, months) > 0


@cache
def _usual(months: int) -> Array:
    return coverage(_ALL_AGES, months)


def _present(ages: Months, size: int) -> Mask:
    """For each month of age, whether the sample stands for women of that age. It does in a gap that may be chance."""
    ordered = np.sort(ages[(ages >= _FIRST) & (ages < size)])
    edges = np.unique(np.concatenate([[_FIRST - 1, _END], ordered]))
    present = np.arange(size) < max(_END, ordered.max(initial=0) + 1)
    for at in np.flatnonzero(np.diff(edges) > _SHORTEST_GAP):
        start, end = edges[at] + 1, edges[at + 1]
        younger, _, older = np.diff(np.searchsorted(ordered, [2 * start - end, start, end, 2 * end - start]))
        if start >= _END or max(younger, older) >= _NEIGHBOURS:
            present[start:end] = False
    return present
