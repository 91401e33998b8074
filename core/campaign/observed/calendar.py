"""Discontinuation within 12 months, from the DHS contraceptive calendar."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from core.histories.ledger import Ledger
from core.stats.design import Design, Indices
from core.stats.estimates import Estimate
from core.survey.variable import Mask, Variable

FIRST_MONTH, LAST_MONTH = 3, 62  # before the interview. In the latest months, a failure may not be known yet
FOLLOWED_MONTHS = 12

_NO_METHOD = np.array([ord(each) for each in "0BPT \0"])  # no use, a birth, pregnancy, a termination, and no month


class Episodes(NamedTuple):
    """Runs of one method. Months are counted back from the interview, which is month 0."""

    women: Indices
    began: Indices
    ended: Indices  # the last month of use
    switched: Mask  # another method followed at once


@dataclass(frozen=True)
class Discontinuation:
    episodes: int  # unweighted. As in DHS reports, those that enter late are not counted
    any_reason: Estimate
    switching: Estimate
    stopping: Estimate  # with no other method at once

    @property
    def dropout(self) -> float:
        """The constant yearly rate that gives `stopping`."""
        return -math.log1p(-self.stopping.value) if self.stopping.value < 1 else math.nan


def episodes(calendar: Variable, rows: Indices) -> Episodes:
    """Those that are in use in the months that count. A woman's oldest run is left out, since its start is unknown."""
    women = np.flatnonzero(~calendar.absent[rows])
    # One more month of use than can matter, so that a calendar of any length takes little memory.
    width = LAST_MONTH + FOLLOWED_MONTHS + 1
    texts = [text.strip().upper() for text in calendar.levels]
    months = np.array([_cut(text, width) for text in texts], f"U{width + 2}").view(np.uint32).reshape(-1, width + 2)
    levels, began = np.nonzero(months[:, :-1] != months[:, 1:])
    ended = np.where(np.diff(levels, prepend=-1) == 0, np.roll(began, 1) + 1, 0)
    is_method = ~np.isin(months[levels, began], _NO_METHOD)
    switched = (ended > 0) & np.roll(is_method, 1)
    has_start = months[levels, began + 1] != 0
    wanted = np.flatnonzero(is_method & has_start & (began >= FIRST_MONTH) & (ended <= LAST_MONTH))

    # So far each distinct calendar was read once. Now each woman takes the runs of her own.
    counts = np.bincount(levels[wanted], minlength=len(texts))
    own = calendar.codes[rows[women]]
    places = wanted[_ranges((np.cumsum(counts) - counts)[own], counts[own])]
    return Episodes(women.repeat(counts[own]), began[places], ended[places], switched[places])


def discontinuation(found: Episodes, design: Design) -> Discontinuation:
    """By Kaplan and Meier's method, with switching as a competing risk. It is NaN if some month has nobody at risk."""
    first = np.maximum(found.began - LAST_MONTH, 0)  # an episode that began earlier enters late
    last = np.minimum(found.began - np.maximum(found.ended, FIRST_MONTH), FOLLOWED_MONTHS - 1)
    spans = np.maximum(last - first + 1, 0)
    which, month = np.arange(len(spans)).repeat(spans), _ranges(first, spans)
    ends = found.began[which] - month == found.ended[which]
    ending, switching = (
        Ledger.of(FOLLOWED_MONTHS, found.women[which], month, events, 1)
        for events in (ends, ends & found.switched[which])
    )
    hazards = ending.beside(switching).estimates(design)
    any_hazard, switch_hazard = np.split(hazards.values, 2)
    if (gone := np.flatnonzero(any_hazard == 1)).size:  # later months cannot matter
        any_hazard[gone[0] + 1 :] = switch_hazard[gone[0] + 1 :] = 0
    still_using = np.cumprod(np.append(1, 1 - any_hazard))
    switches = still_using[:-1] * switch_hazard
    with np.errstate(all="ignore"):
        of_any = np.append(still_using[-1] / (1 - any_hazard), np.zeros(FOLLOWED_MONTHS))
        of_switching = np.append((switches.cumsum() - switches.sum()) / (1 - any_hazard), still_using[:-1])
    values = (1 - still_using[-1], switches.sum(), 1 - still_using[-1] - switches.sum())
    variances = (
        float(slopes @ hazards.covariance @ slopes) for slopes in (of_any, of_switching, of_any - of_switching)
    )
    support = hazards.support.for_group_of(int(np.count_nonzero(spans)))
    shares = (
        Estimate.of(max(value, 0), spread, "logit", support) for value, spread in zip(values, variances, strict=True)
    )
    return Discontinuation(int(np.count_nonzero(first == 0)), *shares)


def _cut(text: str, width: int) -> str:
    """A run that is cut began before any month that matters, and its start is known if anything else precedes it."""
    if len(text) <= width:
        return text
    return text[:width] + text[width:].lstrip(text[width - 1])[:1]


def _ranges(starts: Indices, lengths: Indices) -> Indices:
    """Each start, and the numbers after it, for its length."""
    return np.asarray(np.arange(lengths.sum()) + (starts - np.cumsum(lengths) + lengths).repeat(lengths))
