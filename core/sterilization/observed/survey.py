"""Everything that is estimated from a women's survey."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.histories.ledger import Ledger
from core.histories.sample import Histories
from core.progress import Progress, unwatched
from core.stats.estimates import Estimate
from core.stats.groups import GroupEstimates
from core.stats.support import Support
from core.sterilization.chain import Chain, Floats
from core.sterilization.observed.families import Families
from core.sterilization.observed.survey_rates import SurveyRates


class Area(NamedTuple):
    """Of women aged 15–49."""

    women: int  # in the sample
    at_threshold: Estimate  # a share
    reaching: Estimate  # a yearly rate


@dataclass(frozen=True, eq=False)
class GroupAreas:
    names: tuple[str, ...]
    at_threshold: GroupEstimates
    reaching: GroupEstimates

    @property
    def areas(self) -> list[Area]:
        pairs = zip(self.at_threshold.intervals("logit"), self.reaching.intervals("log"), strict=True)
        return [Area(int(share.support.records), share, _at_most_all(rate)) for share, rate in pairs]


@dataclass(frozen=True, eq=False)
class SurveyEstimates:
    histories: Histories
    by_jackknife: bool
    upper: int
    by_state: dict[int, SurveyRates]
    between_limits: SurveyRates
    everyone: Area | None  # None for a file of mothers only, as are the groups
    groups: GroupAreas | None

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
    return SurveyEstimates(histories, by_jackknife, chain.upper, by_state, between_limits, everyone, groups)


def _both(up: Ledger, down: Ledger, states: range) -> Ledger:
    return up.only(states).beside(down.only(states))


def _area(histories: Histories, families: Families, upper: int, by_jackknife: bool) -> Area:
    now, arrivals = families.at_threshold(upper), families.arrivals(upper, histories.window)
    (share,) = now.estimates(histories.design).intervals("logit")
    (rate,) = arrivals.estimates(histories.design, by_jackknife=by_jackknife).intervals("log")
    if histories.is_filtered:
        share, rate = (each.for_group_of(len(now.records)) for each in (share, rate))
    return Area(len(now.records), share, _at_most_all(rate))


def _groups(histories: Histories, families: Families, upper: int, by_jackknife: bool) -> GroupAreas | None:
    groups, design = histories.groups, histories.design
    if not (groups and groups.names):
        return None
    families = replace(families, women=histories.women_in_groups)
    now = families.at_threshold(upper)
    shares = now.by_group(groups, design)
    rates = families.arrivals(upper, histories.window).by_group(groups, design, by_jackknife=by_jackknife)
    # A group's marks go by its women aged 15–49, so that all its numbers have the same mark.
    sizes = np.bincount(groups.codes[now.records] + 1, minlength=len(groups.names) + 1)[1:].tolist()
    shares, rates = (
        replace(each, supports=list(map(Support.for_group_of, each.supports, sizes))) for each in (shares, rates)
    )
    return GroupAreas(groups.names, shares, rates)


def _at_most_all(rate: Estimate) -> Estimate:
    """With very few clusters, the upper limit would be more than all the women in a year."""
    return replace(rate, high=max(rate.value, 1)) if rate.high > 1 else rate


def _states(histories: Histories, rates: Floats) -> list[int]:
    """A file of mothers has only those childless women who went on to give birth."""
    return [state for state in np.flatnonzero(~np.isnan(rates)).tolist() if state or not histories.mothers_only]
