"""Fertility rates from birth histories, as in the Guide to DHS Statistics."""

import numpy as np

from core.histories.ledger import Ledger
from core.histories.women import END_AGE, FIRST_AGE, Women

GROUP_YEARS = 5
AGES = range(FIRST_AGE, END_AGE, GROUP_YEARS)  # at which each age group starts
TOTAL = (float(GROUP_YEARS),) * len(AGES)  # the factors that turn the rates into the total fertility rate

_GROUP_MONTHS = 12 * GROUP_YEARS
_GENERAL_END_AGE = 45


def age_specific(women: Women, months: int, before: int = 0) -> Ledger:
    """Births over woman-years in each age group, in the window that ends `before` months ahead of the interview.

    The years are those really observed, before any all-women factor.
    """
    start, end = (bound - women.born - 12 * FIRST_AGE for bound in women.window(months, before))
    at = women.births - (women.born + 12 * FIRST_AGE)[women.mothers]
    counted = (at >= start[women.mothers]) & (at < end[women.mothers]) & (at >= 0) & (at < len(AGES) * _GROUP_MONTHS)
    parts = [Ledger.of(len(AGES), women.mothers[counted], at[counted] // _GROUP_MONTHS, 1, 0)]
    start, end = np.maximum(start, 0), np.minimum(end, len(AGES) * _GROUP_MONTHS)
    who = np.flatnonzero(start < end)
    start, end = start[who], end[who]
    while len(who):  # each woman's first age group in the window, and then her next
        cells = start // _GROUP_MONTHS
        leaves = np.minimum(end, (cells + 1) * _GROUP_MONTHS)
        parts.append(Ledger.of(len(AGES), who, cells, 0, (leaves - start) / 12))
        older = np.flatnonzero(leaves < end)
        who, start, end = who[older], leaves[older], end[older]
    return Ledger.merged(parts)


def general(women: Women, months: int) -> Ledger:
    """All births in the window, at any age, over thousands of woman-years at 15–44."""
    start, end = women.window(months)
    counted = (women.births >= start[women.mothers]) & (women.births < end[women.mothers])
    spent = np.minimum(end, women.born + 12 * _GENERAL_END_AGE) - np.maximum(start, women.born + 12 * FIRST_AGE)
    births = np.bincount(women.mothers[counted], minlength=len(women))
    return Ledger.of(1, np.arange(len(women)), 0, births, np.maximum(spent, 0) * women.factors / 12_000)


def progression(women: Women) -> Ledger:
    """Of women aged 40–49 with at least each number of births, those who had another."""
    older = np.flatnonzero((women.ages >= 40) & (women.ages < END_AGE))
    parities = women.parities[older]
    parts = []
    for parity in range(parities.max(initial=0) + 1):
        who = older[parities >= parity]
        # The women whom an all-women factor stands for never married, and are taken to be childless.
        parts.append(
            Ledger.of(parity + 1, who, parity, women.parities[who] > parity, 1 if parity else women.factors[who])
        )
    return Ledger.merged(parts)
