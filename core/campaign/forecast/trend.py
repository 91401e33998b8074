"""Use grows logistically towards a ceiling, with runs of good and bad years, and is seen through noisy surveys.

Each candidate ceiling and pace has its own extended Kalman filter on the logit of the share and the run's push.
The surveys weight the candidates, so nothing is drawn at random.
"""

import math
from dataclasses import dataclass, fields
from functools import cache

import numpy as np
import scipy
from numpy.typing import ArrayLike

from core.campaign.model import Array
from core.campaign.period import FIRST_CALENDAR_YEAR
from core.stats.roots import find_root

_FADING = math.log(2)  # a year, so that half of a run's push is left the next year
_PUSH_VARIANCE = 0.065**2 / (1 - 0.5**2)
_SURVEY_ERROR, _RARITY_ERROR = 0.08, 0.02  # s₁ and s₂ of the method page
_USUAL_YEAR = 2000  # whose pace the candidates have. It also serves for years that are only numbered
_SLOWING, _SLOWING_YEARS = 0.05, (1990, 2020)  # the pace's yearly fall, and when it fell
_LEAST_SPREAD = 0.002  # of P(1 − P), below which the error on the logit scale would say nothing at all
_MOST_STEPS = 50
_WIDEST_LOGIT = 30


@dataclass(frozen=True)
class _Candidates:
    ceiling: Array
    pace: Array
    log_prior: Array


@cache
def _candidates() -> _Candidates:
    scores = np.linspace(-2.5, 2.5, 11)
    ceiling, pace = (axis.ravel() for axis in np.meshgrid(scores, scores))
    return _Candidates(
        0.5 + 0.45 * scipy.special.expit(0.9 * ceiling),
        0.065 * np.exp(0.7 * pace),
        -(ceiling**2 + pace**2) / 2,
    )


@dataclass(frozen=True)
class Belief:
    """What is known of the share at one time. Candidates are the last axis, and rows may hold several beliefs."""

    logit: Array
    push: Array
    logit_variance: Array
    covariance: Array
    push_variance: Array
    log_weight: Array
    year: Array  # with one entry for all the candidates. NaN if it is not a calendar year

    @classmethod
    def from_survey(cls, share: float, error: float = math.nan, year: float = math.nan) -> "Belief":
        candidates = _candidates()
        nil = np.zeros_like(candidates.pace)
        logit, variance = nil + scipy.special.logit(share), nil + _survey_variance(share, error)
        return cls(logit, nil, variance, nil, nil + _PUSH_VARIANCE, candidates.log_prior, np.array([year]))

    @classmethod
    def stacked(cls, beliefs: "list[Belief]") -> "Belief":
        return cls(*(np.array([getattr(belief, part.name) for belief in beliefs]) for part in fields(cls)))

    def after(self, years: ArrayLike) -> "Belief":
        """The belief that much later. Several spans give a row each."""
        left = np.asarray(years, dtype=float)[..., None]
        longest = np.maximum(left / _MOST_STEPS, 1)
        belief = self
        for _ in range(max(math.ceil((left / longest).max()), 1)):
            step = np.minimum(left, longest)
            belief, left = belief._stepped(step), left - step
        return belief

    def seeing(self, share: float, error: float = math.nan) -> "Belief":
        """The belief once a survey has found this share, with this standard error if it is known."""
        surprise = scipy.special.logit(share) - self.logit
        variance = self.logit_variance + _survey_variance(share, error)
        to_logit, to_push = self.logit_variance / variance, self.covariance / variance
        return Belief(
            self.logit + to_logit * surprise,
            self.push + to_push * surprise,
            self.logit_variance * (1 - to_logit),
            self.covariance * (1 - to_logit),
            self.push_variance - to_push * self.covariance,
            self.log_weight - (surprise**2 / variance + np.log(variance)) / 2,
            self.year,
        )

    def chance_above(self, share: float) -> Array:
        """The chance that a new survey finds more than this share."""
        weight, error = self._mixture()
        scores = (self.logit - scipy.special.logit(share)) / error
        return np.asarray((weight * scipy.special.ndtr(scores)).sum(axis=-1))

    def quantiles(self, chances: ArrayLike) -> Array:
        """For each chance, the shares below which a new survey falls with that chance."""
        weight, error = self._mixture()
        wanted = scipy.special.ndtri(np.reshape(chances, (-1, *[1] * (self.logit.ndim - 1))))

        def excess(logit: Array) -> Array:
            """On the scale of normal scores, where it is nearly straight."""
            below = (weight * scipy.special.ndtr((logit[..., None] - self.logit) / error)).sum(axis=-1)
            return np.asarray(scipy.special.ndtri(np.minimum(below, 1)) - wanted).round(7)

        each = self.logit + wanted[..., None] * error
        return np.asarray(scipy.special.expit(find_root(excess, each.min(axis=-1) - 0.01, each.max(axis=-1) + 0.01)))

    def _mixture(self) -> tuple[Array, Array]:
        """Each candidate's weight, and its standard error for the logit that a new survey finds."""
        variance = self.logit_variance + _survey_variance(scipy.special.expit(self.logit))
        return scipy.special.softmax(self.log_weight, axis=-1), np.sqrt(variance)

    def _stepped(self, years: Array) -> "Belief":
        """The logistic curve and the push, an Ornstein-Uhlenbeck process, are each solved exactly over the step."""
        logit = np.clip(self.logit, -_WIDEST_LOGIT, _WIDEST_LOGIT)
        logit, slope = _grown(logit, years * _relative_pace(self.year + years / 2))
        kept = np.exp(-_FADING * years)
        reach = (1 - kept) / _FADING  # how far a unit of push moves the logit
        shared = slope * self.covariance + reach * self.push_variance
        return Belief(
            logit + reach * self.push,
            kept * self.push,
            slope * (slope * self.logit_variance + reach * self.covariance)
            + reach * shared
            + _PUSH_VARIANCE * (2 * (years - reach) / _FADING - reach**2),
            kept * shared + _PUSH_VARIANCE * _FADING * reach**2,
            kept**2 * self.push_variance + _PUSH_VARIANCE * (1 - kept**2),
            self.log_weight,
            self.year + years,
        )


def follow(years: Array, shares: Array, errors: ArrayLike = math.nan) -> list[Belief]:
    """The belief just after each survey. They come in order of year, with NaN for a standard error that is unknown."""
    first, *later = zip(shares, np.broadcast_to(errors, len(shares)), strict=True)
    beliefs = [Belief.from_survey(*first, years[0] if years[-1] >= FIRST_CALENDAR_YEAR else math.nan)]
    for gap, survey in zip(np.diff(years), later, strict=True):
        beliefs.append(beliefs[-1].after(gap).seeing(*survey))
    return beliefs


def _relative_pace(year: Array) -> Array:
    return np.exp(-_SLOWING * (np.clip(np.nan_to_num(year, nan=_USUAL_YEAR), *_SLOWING_YEARS) - _USUAL_YEAR))


def _grown(logit: Array, years: Array) -> tuple[Array, Array]:
    """The logit after growth towards the ceiling, and its derivative. Above the ceiling it stays."""
    candidates = _candidates()
    odds = np.exp(logit)
    growth = np.where(odds < candidates.ceiling * (1 + odds), np.exp(candidates.pace * years), 1)
    brake = 1 + odds * (growth - 1) * (1 / candidates.ceiling - 1)
    return logit + np.log(growth / brake), 1 / brake


def _survey_variance(share: float | Array, error: float = math.nan) -> Array:
    """On the logit scale. A survey's own standard error leaves out the faults of fieldwork, so s₁ stays."""
    spread = np.maximum(share * (1 - share), _LEAST_SPREAD)
    sampling = _RARITY_ERROR**2 / spread if math.isnan(error) else (error / spread) ** 2
    return np.asarray(_SURVEY_ERROR**2 + sampling)
