"""The rates that a series of surveys implies, and checks of how well they describe it."""

import math
from dataclasses import dataclass

import numpy as np

from core.campaign.model import Array, Path, Rates, State, constant_plan, project
from core.campaign.regression import UNTESTED, LeastSquares, least_squares
from core.stats.estimates import Estimate

FEWEST_SURVEYS = 3


@dataclass(frozen=True)
class Surveys:
    """At least three surveys, in order of year."""

    year: Array
    total: Array
    share: Array

    def __len__(self) -> int:
        return len(self.year)

    def __getitem__(self, part: slice) -> "Surveys":
        return Surveys(self.year[part], self.total[part], self.share[part])

    @property
    def non_adopters(self) -> Array:
        return self.total * (1 - self.share)

    @property
    def adopters(self) -> Array:
        return self.total * self.share

    @property
    def latest(self) -> State:
        return State(float(self.non_adopters[-1]), float(self.adopters[-1]))


@dataclass(frozen=True)
class Fit:
    logistic: LeastSquares  # of the yearly change in non-adopters on x and −x², or on x alone when γ₂ is held at 0
    exponential: LeastSquares  # of ln y on the year
    gamma1_alone: float  # what γ₁ would be if γ₂ were 0
    non_adopters: Array  # each predicted from the survey before, so the first is NaN
    adopters: Array

    @property
    def on_boundary(self) -> bool:
        """γ₂ came out negative or could not be told from γ₁, so it is held at 0."""
        return len(self.logistic.coefficients) == 1

    @property
    def estimates(self) -> dict[str, Estimate]:
        gamma2 = Estimate(0.0, support=UNTESTED) if self.on_boundary else self.logistic.estimate(1)
        return {"gamma1": self.logistic.estimate(0), "gamma2": gamma2, "beta1": self.exponential.estimate(0)}

    @property
    def rates(self) -> Rates:
        return Rates(*(estimate.value for estimate in self.estimates.values()))


@np.errstate(all="ignore")
def fit_surveys(surveys: Surveys, *, use_latest: bool = True) -> Fit:
    """The least-squares rates. The paper leaves the latest survey out of β₁, as `use_latest=False` does.

    Raises ArithmeticError for numbers so extreme that a rate is not finite.
    """
    x, gaps = surveys.non_adopters, np.diff(surveys.year)
    size = x.max()
    earlier, change = x[:-1] / size, np.diff(x) / gaps / size
    alone = least_squares([earlier], change, intercept=False)
    logistic = least_squares([earlier, -earlier * x[:-1]], change, intercept=False)
    if logistic is None or logistic.coefficients[1] <= 0:
        logistic = alone
    exponential = _log_trend(surveys if use_latest else surveys[:-1], degree=1)
    if alone is None or logistic is None or exponential is None or not np.isfinite(logistic.coefficients).all():
        raise ArithmeticError("The surveys give no finite rates.")
    slope, level = exponential.coefficients
    return Fit(
        logistic,
        exponential,
        float(alone.coefficients[0]),
        np.append(np.nan, x[:-1] + gaps * size * logistic.fitted),
        np.exp(level + slope * (surveys.year - surveys.year[0])),
    )


def changed_beta1(surveys: Surveys) -> tuple[float, float] | None:
    """If ln y bends significantly at 5%: the year in which the last third of the surveys begins, and β₁ since."""
    recent = surveys[-max(math.ceil(len(surveys) / 3), FEWEST_SURVEYS) :]
    bend, trend = _log_trend(surveys, degree=2), _log_trend(recent, degree=1)
    if bend is None or trend is None or not bend.estimate(1).p < 0.05:
        return None
    return float(recent.year[0]), float(trend.coefficients[0])


@np.errstate(all="ignore")
def _log_trend(surveys: Surveys, degree: int) -> LeastSquares | None:
    elapsed = surveys.year - surveys.year[0]
    return least_squares([elapsed**power for power in range(1, degree + 1)], np.log(surveys.adopters), intercept=True)


@dataclass(frozen=True)
class BackTest:
    """A projection from the earlier surveys alone. Both series begin at the last survey that was fitted."""

    observed: Surveys
    predicted: Path

    @np.errstate(all="ignore")
    def errors(self, quantity: str) -> Array:
        """Predicted over observed, less 1, at each survey that was held out."""
        return np.asarray(getattr(self.predicted, quantity) / getattr(self.observed, quantity) - 1)[1:]


def back_test(surveys: Surveys, held_out: int, *, use_latest: bool = True) -> BackTest:
    earlier, later = surveys[:-held_out], surveys[-held_out - 1 :]
    rates = fit_surveys(earlier, use_latest=use_latest).rates
    return BackTest(later, project(rates, earlier.latest, constant_plan(0), later.year - later.year[0]))
