"""What the surveys say of the years ahead with no new campaign, and how well they foretold one another."""

import math
from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np

from core.campaign.forecast.campaigns import LONGEST, Baseline
from core.campaign.forecast.trend import Belief, follow
from core.campaign.model import Array
from core.campaign.options import GROWTH
from core.campaign.period import Period
from core.columns import Data

LEAD = 4  # the years that a back-test looks ahead, at least, where the series is long enough
FAN = (0.95, 0.8, 0.5)  # the chance that a new survey falls in each band

_GROWTH_YEARS = 5
_MOST_TESTED = 20


@dataclass(frozen=True)
class Population:
    start: float  # at the latest survey; NaN if it is not known
    growth: float
    measured_over: tuple[float, float] | None = None  # the years that the growth comes from, if it comes from the table
    growth_unknown: bool = False

    @property
    def known(self) -> bool:
        return math.isfinite(self.start)

    @np.errstate(over="ignore")
    def at(self, times: Array) -> Array:
        return np.asarray(self.start * (1 + self.growth) ** times)


@dataclass(frozen=True)
class PastForecasts:
    """Later surveys, each beside the forecast from those up to `known_to`."""

    year: Array
    found: Array
    known_to: Array
    unchanged: Array  # the last share known then
    low: Array
    middle: Array
    high: Array

    @property
    def error(self) -> float:
        return float(abs(self.middle - self.found).mean())

    @property
    def error_of_no_change(self) -> float:
        return float(abs(self.unchanged - self.found).mean())

    @property
    def missed(self) -> int:
        return int(((self.found < self.low) | (self.found > self.high)).sum())


@dataclass(frozen=True, kw_only=True)
class Outlook:
    year: Array  # of each survey, in order
    share: Array
    error: Array  # its standard error, or NaN
    period: Period
    population: Population
    target: float
    times: Array  # in years from the latest survey, up to the horizon
    middle: Array
    bands: dict[float, Array]  # for each chance in FAN, rows of low and high ends; none if use is held flat
    chances: Array  # that a new survey finds the target reached
    expected_latest: tuple[float, float] | None  # the 99% band for the latest survey, from the earlier years'
    back_test: PastForecasts | None

    @property
    def flat(self) -> bool:
        return not self.bands

    @property
    def latest(self) -> float:
        return _latest_share(self.year, self.share)

    @property
    def band(self) -> Array:
        """Rows of the low and high ends of the 95% band, or of NaN."""
        return self.bands.get(FAN[0], np.full((2, len(self.times)), np.nan))

    @property
    def baseline(self) -> Baseline:
        """Without a population, it is that of one person."""
        population = self.population.at if self.population.known else np.ones_like
        return Baseline(self.period.length, lambda times: np.interp(times, self.times, self.middle), population)


def look_ahead(data: Data, options: Mapping[str, Any]) -> Outlook:
    year, share, people = (data.numbers(name) for name in ("year", "share", "population"))
    error = data.numbers("se") if "se" in data.values else np.full(len(data), np.nan)
    order = np.lexsort((error, share, year))
    year, share, people, error = year[order], share[order], people[order], error[order]
    beliefs = follow(year, share, error)
    horizon = float(min(options["horizon"], LONGEST))
    times = np.append(np.arange(horizon - 1e-6), horizon)
    if options["end_year"] is not None:  # so that the years are whole, though the survey's is not
        times = np.append(0, horizon - np.arange(horizon - 1e-6)[::-1])
    if options["baseline"] == "flat":
        middle, bands, chances = np.full_like(times, _latest_share(year, share)), {}, np.full_like(times, np.nan)
    else:
        ahead = beliefs[-1].after(times)
        middle, *ends = ahead.quantiles([0.5, *((1 + side * chance) / 2 for chance in FAN for side in (-1, 1))])
        bands = dict(zip(FAN, np.reshape(ends, (len(FAN), 2, -1)), strict=True))
        chances = ahead.chance_above(options["target_share"])
    return Outlook(
        year=year,
        share=share,
        error=error,
        period=Period(float(year[-1]), horizon),
        population=_population(year, people, options["start_population"], options["growth"]),
        target=options["target_share"],
        times=times,
        middle=middle,
        bands=bands,
        chances=chances,
        expected_latest=_expected_latest(year, beliefs),
        back_test=_back_test(year, share, beliefs),
    )


def _latest_share(year: Array, share: Array) -> float:
    return float(share[year == year[-1]].mean())


def _population(year: Array, people: Array, own_start: float | None, own_growth: float | None) -> Population:
    """The last population given, carried forward to the latest survey. Two in one year are averaged."""
    given = np.isfinite(people)
    years, places = np.unique(year[given], return_inverse=True)
    sizes = np.bincount(places, people[given]) / np.bincount(places)
    growth, measured_over = own_growth or 0.0, None
    if own_growth is None and len(years) > 1:
        spans = years[-1] - years[:-1]
        # A span under a year is the last resort: rounding in the populations would swamp its growth.
        base = np.argmin(np.where(spans >= 1, abs(spans - _GROWTH_YEARS), 1e4 - spans))
        limits = np.log1p([GROWTH.range.least, GROWTH.range.most])
        growth = float(np.expm1(np.clip((np.log(sizes[-1]) - np.log(sizes[base])) / spans[base], *limits)))
        measured_over = float(years[base]), float(years[-1])
    last = Population(sizes[-1], growth).at(np.minimum(year[-1] - years[-1], LONGEST)) if len(years) else math.nan
    return Population(float(own_start or last), growth, measured_over, own_growth is None and not measured_over)


def _expected_latest(year: Array, beliefs: list[Belief]) -> tuple[float, float] | None:
    before = int(year.searchsorted(year[-1])) - 1
    if before < 0:
        return None
    low, high = beliefs[before].after(year[-1] - year[before]).quantiles([0.005, 0.995])
    return float(low), float(high)


def _back_test(year: Array, share: Array, beliefs: list[Belief]) -> PastForecasts | None:
    """Each survey is forecast from those at least LEAD years before it, or in a short series from the first year's."""
    lead = min(LEAD, year[-1] - year[0])
    known = year.searchsorted(year - lead + 1e-9, side="right") - 1
    tested = np.flatnonzero((known >= 0) & (year > year[known]))[-_MOST_TESTED:]
    if not tested.size:
        return None
    known = known[tested]
    ahead = Belief.stacked([beliefs[at] for at in known]).after(year[tested] - year[known])
    unchanged = np.array([_latest_share(year[: at + 1], share[: at + 1]) for at in known])
    return PastForecasts(year[tested], share[tested], year[known], unchanged, *ahead.quantiles([0.025, 0.5, 0.975]))
