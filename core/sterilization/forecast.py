"""Everything that a planner asks of a chain, with intervals when its rates come from counts or a survey."""

from dataclasses import dataclass, replace

import numpy as np

from core.progress import Progress, unwatched
from core.sterilization.chain import Chain, Floats, eventual, outcomes, quantiles
from core.sterilization.observed.study import SurveyRates
from core.sterilization.poisson import DRAWS, Counts, central_range

SHARES = (0.1, 0.25, 0.5, 0.75, 0.9)
_BAND_POINTS = 25
_CELLS_AT_ONCE = 50_000  # keeps wide limits and long programmes within memory, and quick to cancel

Evidence = Counts | SurveyRates
"""What rates were estimated from, and so how far they may be out."""


@dataclass(frozen=True, eq=False)
class Bounded:
    """A number or an array of them, with 95% limits that are NaN if the rates were given as known."""

    value: Floats
    low: Floats
    high: Floats

    def __getitem__(self, index: int) -> "Bounded":
        return Bounded(self.value[index], self.low[index], self.high[index])

    def numbers(self, scale: float = 1) -> tuple[float, float, float]:
        """The value and the limits of a single estimate."""
        return scale * float(self.value), scale * float(self.low), scale * float(self.high)


@dataclass(frozen=True, kw_only=True, eq=False)
class Forecast:
    chain: Chain
    counts: Evidence | None
    horizon: float
    year_ends: Floats  # 1, 2, … and last the horizon, which may cut a year short
    new_upper: Bounded  # the share reaching the upper limit in each year
    p_upper: Bounded  # by each year's end, as are the next three
    p_lower: Bounded
    p_waiting: Bounded
    mean_time: Bounded
    eventual_p_upper: Bounded
    eventual_p_lower: Bounded
    eventual_p_never: Bounded
    eventual_mean_time: Bounded
    quantiles: Bounded  # of the stopping time, at SHARES
    band_times: Floats
    band: Bounded  # p_upper at those times

    @property
    def median_time(self) -> Bounded:
        return self.quantiles[SHARES.index(0.5)]


def forecast(
    chain: Chain, horizon: float, counts: Evidence | None = None, seed: int = 1, progress: Progress = unwatched
) -> Forecast:
    year_ends = np.append(np.arange(1.0, horizon), horizon)
    band_times = np.linspace(0, horizon, _BAND_POINTS)
    values = _results(chain, year_ends, band_times)
    estimates = {name: Bounded(value, *np.full((2, *value.shape), np.nan)) for name, value in values.items()}
    if counts is not None:
        batches = _drawn_chains(chain, counts, seed, len(year_ends))
        drawn: list[dict[str, Floats]] = []
        for batch in batches:
            progress(len(drawn) / len(batches))
            drawn.append(_results(batch, year_ends, band_times))
        for name, value in values.items():
            progress(1)
            low, high = central_range(np.concatenate([results[name] for results in drawn]))
            # A result at its peak, as a later year's demand can be, may lie beyond nearly every draw.
            estimates[name] = Bounded(value, np.minimum(low, value), np.maximum(high, value))
    return Forecast(
        chain=chain, counts=counts, horizon=horizon, year_ends=year_ends, band_times=band_times, **estimates
    )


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


def _drawn_chains(chain: Chain, counts: Evidence, seed: int, years: int) -> list[Chain]:
    births, deaths = counts.draws(np.random.default_rng(seed))
    deaths = deaths * (np.array(chain.states) > 0)
    width = len(chain.states) + 3
    size = _CELLS_AT_ONCE // (width * (width + years // 10))
    return [
        replace(chain, birth_rates=births[first : first + size], death_rates=deaths[first : first + size])
        for first in range(0, DRAWS, size)
    ]
