"""The years that were observed for the women who had the starting number of children, beside the model's years."""

from dataclasses import dataclass

import numpy as np

from core.histories.sample import Histories
from core.stats.estimates import Estimate
from core.sterilization.chain import Chain, Floats, outcomes
from core.sterilization.observed.families import Families


@dataclass(frozen=True, eq=False)
class Followed:
    """Each has an entry for each year of the period. The last may be part of a year."""

    women: int  # unweighted
    ends: Floats  # in years from the start of the period
    observed: list[Estimate]  # the share who reached the threshold in that year
    modelled: Floats


def follow(histories: Histories, families: Families, chain: Chain) -> Followed | None:
    """None if the survey has no such women. A file of mothers has only the childless who went on to give birth."""
    ledger = families.followed(chain.start, chain.upper, histories.window)
    if not len(ledger.records) or (histories.mothers_only and chain.start == 0):
        return None
    women = len(ledger.records) // ledger.count
    ends = np.minimum(np.arange(1, ledger.count + 1), histories.window / 12)
    observed = ledger.estimates(histories.design).for_group_of(women).intervals("logit")
    return Followed(women, ends, observed, np.diff(outcomes(chain, np.append(0, ends)).p_upper))
