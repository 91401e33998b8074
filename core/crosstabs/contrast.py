"""Which difference in a tabulation is the clearest, if its tests find one."""

import math
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from core.crosstabs.options import COLUMN_PERCENT
from core.crosstabs.panels import ColumnTest, Panel
from core.notation.answers import is_yes
from core.stats.estimates import Estimate
from core.stats.groups import LEVEL


class Pair(NamedTuple):
    """Two groups, and the one number in which they are compared."""

    part: int  # the column; or the level, if percentages are of the column
    low: int
    high: int
    clarity: float  # above 1, the difference has a 95% interval that leaves out 0


class Contrast(NamedTuple):
    panel: Panel
    test: ColumnTest
    pair: Pair | None  # None if no two groups can be quoted


def p_values(panels: Sequence[Panel]) -> list[float]:
    return [each.test.p for panel in panels for each in panel.tests if not math.isnan(each.test.p)]


def clearest(panels: Sequence[Panel], statistic: str, columns: Sequence[str]) -> Contrast | None:
    """Among the tests that find a difference once Bonferroni's rule has allowed for their number."""
    level = LEVEL / max(len(p_values(panels)), 1)
    found = [
        Contrast(panel, test, max(_pairs(panel, test, statistic, columns), key=lambda pair: pair.clarity, default=None))
        for panel in panels
        for test in panel.tests
        if test.test.p < level
    ]
    return max(found, key=lambda each: each.pair.clarity if each.pair else -1, default=None)


def featured(names: Sequence[str], shares: Sequence[float]) -> int:
    """Of two answers, the one that a reader looks for: yes, or else the rarer."""
    return next((at for at, name in enumerate(names) if is_yes(name)), int(np.argmin(np.nan_to_num(shares))))


def _pairs(panel: Panel, test: ColumnTest, statistic: str, columns: Sequence[str]) -> Iterator[Pair]:
    by_level = [[row[column].estimate for column in test.columns] for row in panel.cells]
    if statistic == COLUMN_PERCENT:
        parts, names, first_part, first_group = by_level, list(map(str, panel.block.levels)), 0, test.columns[0]
    else:
        parts = [list(column) for column in zip(*by_level, strict=True)]
        names, first_part, first_group = [columns[at] for at in test.columns], test.columns[0], 0
    chosen = range(len(parts))
    if len(parts) == 2:  # each says the same as the other
        at = featured(names, [float(np.nansum([each.value for each in part])) for part in parts])
        chosen = range(at, at + 1)
    for at in chosen:
        if found := _clearest_pair(parts[at]):
            low, high, clarity = found
            yield Pair(first_part + at, first_group + low, first_group + high, clarity)


def _clearest_pair(groups: Sequence[Estimate]) -> tuple[int, int, float] | None:
    """By Newcombe's (1998) interval for a difference, which is made from the groups' own and so allows for the same."""
    usable = [at for at, each in enumerate(groups) if each.low <= each.high and not each.support.has_too_few_records]
    if len(usable) < 2:
        return None
    values, lows, highs = np.array([(groups[at].value, groups[at].low, groups[at].high) for at in usable]).T
    with np.errstate(all="ignore"):
        clarity = np.nan_to_num((values - values[:, None]) / np.hypot(values - lows, (highs - values)[:, None]))
    first, second = np.unravel_index(np.argmax(clarity), clarity.shape)
    low, high, best = usable[first], usable[second], float(clarity[first, second])
    # The test takes no account of how few clusters a row lies in, so such a row must stand apart by its interval.
    in_few_clusters = groups[low].support.has_few_clusters or groups[high].support.has_few_clusters
    return (low, high, best) if best > (1 if in_few_clusters else 0) else None
