"""Rates of birth and child death from a survey, with limits and draws that allow for its design."""

from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import ArrayLike

from core.histories.limits import MOST_BIRTHS, if_possible, is_unbounded
from core.stats.estimates import Estimate, Estimates, errors_to
from core.stats.poisson import ENDS, rate_limit
from core.stats.support import Support
from core.sterilization.chain import Chain, Floats
from core.sterilization.poisson import DRAWS, LEVELS

_MOST_STEPS = 12  # a year, since only one a month can be counted


@dataclass(frozen=True, eq=False)
class SurveyRates:
    """The birth rates in some states, and then the death rates, with what was observed before weighting."""

    estimates: Estimates
    supports: tuple[Support, ...]  # of each state, since large families lie in fewer clusters
    steps: Floats
    woman_years: Floats

    def put_into(self, chain: Chain) -> Chain:
        births, deaths = np.split(self.estimates.values, 2)
        return replace(chain, birth_rates=births, death_rates=deaths)

    def intervals(self) -> list[Estimate]:
        each = zip(self.estimates.values, self.estimates.se, *self._limits(ENDS), self.supports * 2, strict=True)
        found = [
            Estimate(rate, se, low, high, support) if support.freedom else Estimate(rate, se, support=support)
            for rate, se, low, high, support in each
        ]
        return list(map(if_possible, found, np.repeat([MOST_BIRTHS, _MOST_STEPS], len(self.supports))))

    @property
    def has_limits(self) -> bool:
        """Otherwise draws would be impossible rates, or would show only where they are cut off."""
        return not any(map(is_unbounded, self.intervals()))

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
        errors = np.hstack([errors_to(levels, support) for support in self.supports] * 2)
        by_design = np.minimum(rates * np.exp(errors * se / rates), _MOST_STEPS)
        counted = rate_limit(self.steps, self.woman_years, levels)
        return np.where((se > 1e-12) & ~np.isnan(by_design), by_design, counted)
