"""Everything that a planner asks of a chain, with intervals when its rates come from counts or a survey."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from core.progress import Progress, unwatched
from core.stats.estimates import Estimate
from core.stats.poisson import ENDS
from core.sterilization.chain import Chain, Floats, eventual, outcomes, quantiles
from core.sterilization.observed.survey_rates import SurveyRates
from core.sterilization.poisson import DRAWS, EventCounts, central_range

SHARES = (0.1, 0.25, 0.5, 0.75, 0.9)
_BAND_POINTS = 25
_CELLS_AT_ONCE = 50_000  # keeps wide limits and long programmes within memory, and quick to cancel

Evidence = EventCounts | SurveyRates
"""What rates were estimated from, and so how far they may be out."""


@dataclass(frozen=True, kw_only=True, eq=False)
class Forecast:
    """Each Estimate has limits from the draws, which are NaN if the rates were given as known, and no error."""

    chain: Chain
    evidence: Evidence | None
    horizon: float
    year_ends: Floats  # 1, 2, … and last the horizon, which may cut a year short
    new_upper: list[Estimate]  # the share reaching the upper limit in each year
    p_upper: list[Estimate]  # by each year's end, as are the next three
    p_lower: list[Estimate]
    p_waiting: list[Estimate]
    mean_time: list[Estimate]
    eventual_p_upper: Estimate
    eventual_p_lower: Estimate
    eventual_p_never: Estimate
    eventual_mean_time: Estimate
    quantiles: list[Estimate]  # of the stopping time, at SHARES
    band_times: Floats
    band: list[Estimate]  # p_upper at those times

    @property
    def median_time(self) -> Estimate:
        return self.quantiles[SHARES.index(0.5)]


def forecast(
    chain: Chain, horizon: float, evidence: Evidence | None = None, seed: int = 1, progress: Progress = unwatched
) -> Forecast:
    year_ends = np.append(np.arange(1.0, horizon), horizon)
    band_times = np.linspace(0, horizon, _BAND_POINTS)
    batches = _drawn_chains(chain, evidence, seed, len(year_ends)) if evidence else []
    drawn: list[dict[str, Floats]] = []
    for batch in batches:
        progress(len(drawn) / len(batches))
        drawn.append(_results(batch, year_ends, band_times))
    found: dict[str, Any] = {}
    for name, values in _results(chain, year_ends, band_times).items():
        progress(1)
        low = high = np.full(values.shape, np.nan)
        if drawn:
            low, high = central_range(np.concatenate([results[name] for results in drawn]))
        # A result at its peak, as a later year's demand can be, may lie beyond nearly every draw.
        estimates = _estimates(values, np.minimum(low, values), np.maximum(high, values))
        found[name] = estimates if values.ndim else estimates[0]
    return Forecast(
        chain=chain, evidence=evidence, horizon=horizon, year_ends=year_ends, band_times=band_times, **found
    )


def rate_estimates(forecast: Forecast) -> tuple[list[Estimate], list[Estimate]]:
    """The birth rates and the death rates of a table, with their exact limits if it holds counts."""
    chain = forecast.chain
    birth_limits = death_limits = np.full((2, len(chain.states)), np.nan)
    if isinstance(forecast.evidence, EventCounts):
        birth_limits, death_limits = forecast.evidence.limits(ENDS)
        death_limits = _without_childless(chain, death_limits)
    return _estimates(chain.birth_rates, *birth_limits), _estimates(chain.death_rates, *death_limits)


def barrier(chain: Chain) -> int | None:
    """The first number of children, from the start up, at which nobody gives birth."""
    rates = dict(zip(chain.states, chain.birth_rates, strict=True))
    return next((state for state in range(chain.start, chain.upper) if rates[state] == 0), None)


def _estimates(values: Floats, lows: Floats, highs: Floats) -> list[Estimate]:
    rows = np.stack([values, lows, highs], axis=-1).reshape(-1, 3).tolist()
    return [Estimate(value, low=low, high=high) for value, low, high in rows]


def _without_childless(chain: Chain, death_rates: Floats) -> Floats:
    """A mother with no child cannot lose one."""
    return np.where(np.array(chain.states) > 0, death_rates, 0)


def _results(chain: Chain, year_ends: Floats, band_times: Floats) -> dict[str, Floats]:
    yearly, end = outcomes(chain, year_ends), eventual(chain)
    return {
        "new_upper": np.diff(yearly.p_upper, prepend=0),
        "p_upper": yearly.p_upper,
        "p_lower": yearly.p_lower,
        "p_waiting": yearly.p_waiting,
        "mean_time": yearly.mean_time,
        "eventual_p_upper": end.p_upper,
        "eventual_p_lower": end.p_lower,
        "eventual_p_never": end.p_never,
        "eventual_mean_time": end.mean_time,
        "quantiles": quantiles(chain, SHARES),
        "band": outcomes(chain, band_times).p_upper,
    }


def _drawn_chains(chain: Chain, evidence: Evidence, seed: int, years: int) -> list[Chain]:
    births, deaths = evidence.draws(np.random.default_rng(seed))
    deaths = _without_childless(chain, deaths)
    width = len(chain.states) + 3
    size = _CELLS_AT_ONCE // (width * (width + years // 10))
    return [
        replace(chain, birth_rates=births[first : first + size], death_rates=deaths[first : first + size])
        for first in range(0, DRAWS, size)
    ]
