"""Everything that is estimated from a women's survey."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np
import scipy
from numpy.typing import ArrayLike

from core.histories.ledger import Ledger
from core.histories.sample import Histories
from core.progress import Progress, unwatched
from core.stats.estimates import Estimate, Estimates
from core.sterilization.chain import Chain, Floats
from core.sterilization.observed.families import Families
from core.sterilization.poisson import DRAWS, LEVELS, rate_limit


@dataclass(frozen=True, eq=False)
class SurveyRates:
    """The birth rates in some states, and then the death rates, with what was observed before weighting."""

    estimates: Estimates
    steps: Floats
    woman_years: Floats

    footnote = f"Intervals carry the rates' design-based errors through the model, by {DRAWS} seeded draws."

    def put_into(self, chain: Chain) -> Chain:
        births, deaths = np.split(self.estimates.values, 2)
        return replace(chain, birth_rates=births, death_rates=deaths)

    def limits(self, levels: ArrayLike) -> tuple[Floats, Floats]:
        births, deaths = np.split(self._limits(levels), 2, axis=-1)
        return births, deaths

    def draws(self, random: np.random.Generator) -> tuple[Floats, Floats]:
        """Each rate's limits at evenly spaced levels, in the order of normal draws with the design's correlations."""
        covariance = np.nan_to_num(self.estimates.covariance)
        spreads, directions = np.linalg.eigh(covariance + np.diag(np.diag(covariance) <= 0))
        normal = random.standard_normal((DRAWS, len(spreads))) * np.sqrt(np.maximum(spreads, 0)) @ directions.T
        ranks = normal.argsort(axis=0).argsort(axis=0)
        births, deaths = np.split(np.take_along_axis(self._limits(LEVELS), ranks, axis=0), 2, axis=-1)
        return births, deaths

    @np.errstate(all="ignore")
    def _limits(self, levels: ArrayLike) -> Floats:
        """On the log scale. A rate with no standard error, as when nothing happened, has its Poisson limits."""
        rates, se = self.estimates.values, self.estimates.se
        by_design = rates * np.exp(scipy.special.stdtrit(self.estimates.freedom, np.asarray(levels)) * se / rates)
        counted = rate_limit(self.steps, self.woman_years, levels)
        # With very few clusters, t's far tail passes the one step a month that can be counted.
        return np.where((se > 1e-12) & ~np.isnan(by_design), np.minimum(by_design, 12), counted)


class Area(NamedTuple):
    """Of women aged 15–49."""

    name: str
    women: int  # in the sample
    at_threshold: Estimate  # a share
    reaching: Estimate  # a yearly rate


@dataclass(frozen=True, eq=False)
class SterilizationStudy:
    histories: Histories
    by_jackknife: bool
    upper: int
    by_state: dict[int, SurveyRates]
    between_limits: SurveyRates
    everyone: Area
    groups: tuple[Area, ...]


def yearly_rates(histories: Histories) -> dict[int, tuple[float, float]]:
    """The birth and death rates in each state that was observed."""
    births, deaths = (
        each.values(histories.design.weights) for each in Families.of(histories.women).steps(histories.window)
    )
    return {state: (births[state], deaths[state]) for state in _states(histories, births)}


def study(
    histories: Histories, chain: Chain, *, by_jackknife: bool = False, progress: Progress = unwatched
) -> SterilizationStudy:
    progress(0)
    design, groups, families = histories.design, histories.groups, Families.of(histories.women)
    up, down = families.steps(histories.window)

    def rates(states: range) -> SurveyRates:
        progress(min(states.start / up.count, 1))
        both = up.only(states).beside(down.only(states))
        return SurveyRates(both.estimates(design, by_jackknife=by_jackknife), *both.sums())

    def area(name: str, now: Ledger, arrivals: Ledger) -> Area:
        progress(1)
        if histories.mothers_only:
            return Area(name, len(now.records), Estimate(), Estimate())
        (share,) = now.estimates(design).intervals("logit")
        (rate,) = arrivals.estimates(design, by_jackknife=by_jackknife).intervals("log")
        return Area(name, len(now.records), share, rate)

    by_state = {state: rates(range(state, state + 1)) for state in _states(histories, up.values(design.weights))}
    now, arrivals = families.at_threshold(chain.upper), families.arrivals(chain.upper, histories.window)
    areas = tuple(map(area, groups.names, now.split(groups), arrivals.split(groups))) if groups else ()
    everyone = area("All women", now, arrivals)
    return SterilizationStudy(histories, by_jackknife, chain.upper, by_state, rates(chain.states), everyone, areas)


def _states(histories: Histories, rates: Floats) -> list[int]:
    """A file of mothers has only those childless women who went on to give birth."""
    return [state for state in np.flatnonzero(~np.isnan(rates)).tolist() if state or not histories.mothers_only]
