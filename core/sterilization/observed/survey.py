"""Everything that is estimated from a women's survey."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.histories.ledger import Ledger
from core.histories.sample import Histories
from core.progress import Progress, unwatched
from core.stats.estimates import Estimate
from core.stats.groups import GroupEstimates
from core.sterilization.chain import Chain, Floats
from core.sterilization.observed.conditions import STERILIZED, WANTS_NO_MORE, counted_women
from core.sterilization.observed.families import Families
from core.sterilization.observed.followed import Followed, follow
from core.sterilization.observed.survey_rates import SurveyRates


class Area(NamedTuple):
    """Of women aged 15–49."""

    women: int  # in the sample
    reaching: Estimate  # a yearly rate. The rest are shares
    at_threshold: Estimate
    unsterilized: Estimate  # and at the threshold. This and the next are blank unless their roles are filled
    wanting_no_more: Estimate  # and at the threshold, and not sterilized


@dataclass(frozen=True, eq=False)
class GroupAreas:
    names: tuple[str, ...]
    reaching: GroupEstimates
    at_threshold: GroupEstimates
    unsterilized: GroupEstimates | None
    wanting_no_more: GroupEstimates | None

    @property
    def areas(self) -> list[Area]:
        kinds = (self.at_threshold, self.unsterilized, self.wanting_no_more)
        shares = (each.intervals("logit") if each else [Estimate()] * len(self.names) for each in kinds)
        rows = zip(self.reaching.intervals("log"), *shares, strict=True)
        return [Area(int(rate.support.records), _at_most_all(rate), *rest) for rate, *rest in rows]


@dataclass(frozen=True, eq=False)
class SurveyEstimates:
    histories: Histories
    by_jackknife: bool
    upper: int
    by_state: dict[int, SurveyRates]
    between_limits: SurveyRates
    everyone: Area | None  # None for a file of mothers only, as are the groups
    groups: GroupAreas | None
    followed: Followed | None

    @property
    def knows_sterilized(self) -> bool:
        return STERILIZED.setting in self.histories.records.numbers

    @property
    def knows_wishes(self) -> bool:
        return WANTS_NO_MORE.setting in self.histories.records.numbers

    @property
    def has_errors(self) -> bool:
        """Whether the forecast can have intervals. Women who all live in one cluster give none."""
        return self.histories.design.support.freedom > 0 and self.between_limits.has_limits

    def women_at(self, state: int) -> float:
        """How many were observed with that number of children."""
        return self.by_state[state].supports[0].records

    def rates_at(self, state: int) -> tuple[Estimate, Estimate]:
        """The birth rate and the death rate. A woman with no child cannot lose one."""
        birth, death = self.by_state[state].intervals()
        return birth, death if state else Estimate(0, support=death.support)


def yearly_rates(histories: Histories) -> dict[int, tuple[float, float]]:
    """The birth and death rates in each state that was observed."""
    births, deaths = (
        each.values(histories.design.weights) for each in Families.of(histories.women).steps(histories.window)
    )
    return {state: (births[state], deaths[state]) for state in _states(histories, births)}


def estimate_survey(
    histories: Histories, chain: Chain, *, by_jackknife: bool = False, progress: Progress = unwatched
) -> SurveyEstimates:
    progress(0)
    families = Families.of(histories.women)
    up, down = families.steps(histories.window)
    by_state = {}
    for state in _states(histories, up.values(histories.design.weights)):
        progress(state / up.count)
        both = _both(up, down, range(state, state + 1))
        estimates = both.estimates(histories.design, by_jackknife=by_jackknife)
        support = estimates.support.for_group_of(int(np.count_nonzero(np.bincount(both.records))))
        by_state[state] = SurveyRates(estimates, (support,), *both.sums())
    both = _both(up, down, chain.states)
    supports = tuple(by_state[state].supports[0] for state in chain.states)
    between_limits = SurveyRates(both.estimates(histories.design, by_jackknife=by_jackknife), supports, *both.sums())
    everyone = groups = None
    if not histories.mothers_only:
        progress(1)
        everyone = _area(histories, families, chain.upper, by_jackknife)
        progress(1)
        groups = _groups(histories, families, chain.upper, by_jackknife)
    followed = follow(histories, families, between_limits.put_into(chain))
    return SurveyEstimates(histories, by_jackknife, chain.upper, by_state, between_limits, everyone, groups, followed)


def _both(up: Ledger, down: Ledger, states: range) -> Ledger:
    return up.only(states).beside(down.only(states))


def _shares(histories: Histories, families: Families, upper: int) -> tuple[Ledger, Ledger | None, Ledger | None]:
    """In the order of Area's."""
    counted = {setting: families.at_threshold(upper, women) for setting, women in counted_women(histories).items()}
    return families.at_threshold(upper), counted.get(STERILIZED.setting), counted.get(WANTS_NO_MORE.setting)


def _area(histories: Histories, families: Families, upper: int, by_jackknife: bool) -> Area:
    ledgers, design = _shares(histories, families, upper), histories.design
    (rate,) = families.arrivals(upper, histories.window).estimates(design, by_jackknife=by_jackknife).intervals("log")
    shares = (each.estimates(design).intervals("logit")[0] if each else Estimate() for each in ledgers)
    women, found = len(ledgers[0].records), [_at_most_all(rate), *shares]
    return Area(women, *(each.for_group_of(women) if histories.is_filtered else each for each in found))


def _groups(histories: Histories, families: Families, upper: int, by_jackknife: bool) -> GroupAreas | None:
    groups, design = histories.groups, histories.design
    if not (groups and groups.names):
        return None
    families = replace(families, women=histories.women_in_groups)
    now, unsterilized, wanting = _shares(histories, families, upper)
    # A group's marks go by its women aged 15–49, so that all its numbers have the same mark.
    sizes = np.bincount(groups.codes[now.records] + 1, minlength=len(groups.names) + 1)[1:].tolist()

    def by_group(ledger: Ledger, by_jackknife: bool = False) -> GroupEstimates:
        return ledger.by_group(groups, design, by_jackknife=by_jackknife).for_groups_of(sizes)

    rates = by_group(families.arrivals(upper, histories.window), by_jackknife)
    others = (by_group(each) if each else None for each in (unsterilized, wanting))
    return GroupAreas(groups.names, rates, by_group(now), *others)


def _at_most_all(rate: Estimate) -> Estimate:
    """With very few clusters, the upper limit would be more than all the women in a year."""
    return replace(rate, high=max(rate.value, 1)) if rate.high > 1 else rate


def _states(histories: Histories, rates: Floats) -> list[int]:
    """A file of mothers has only those childless women who went on to give birth."""
    return [state for state in np.flatnonzero(~np.isnan(rates)).tolist() if state or not histories.mothers_only]
