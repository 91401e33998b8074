"""Births per woman from the length of the reproductive span and of the interval between births."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

PREGNANCY_MONTHS = 9
SHORTEST_INTERVAL = 1.25  # years; the law of yearly visits puts intervals at this plus a whole number


@dataclass(frozen=True, kw_only=True)
class Parameters:
    """The defaults are the paper's, except for the last two, which it does not have."""

    age_start: float = 21
    age_end: float = 40
    stay_months: float = 2  # t
    conception: float = 0.414  # p*
    exposed: float = 0.35  # S
    loss: float = 0  # a
    fecundability: float = 0.414  # p
    postpartum_months: float = 12
    observed_interval: float | None = None  # a mean in years, which replaces conception, exposed and loss

    @property
    def live_conception(self) -> float:
        """p′, the chance that a visit leads to a live birth."""
        return self.conception * (1 - self.loss)

    @property
    def interval(self) -> float:
        """d, the mean closed birth interval in years."""
        if self.observed_interval is not None:
            return self.observed_interval
        return SHORTEST_INTERVAL + 1 / self.live_conception - self.exposed

    @property
    def first_birth_wait(self) -> float:
        """Years from the start of the span to the first birth."""
        return (1 / self.fecundability + PREGNANCY_MONTHS) / 12

    @property
    def resident_interval(self) -> float:
        """Years between births for couples who live together."""
        return self.first_birth_wait + self.postpartum_months / 12

    @property
    def together_interval(self) -> float:
        """Years between births if the couple lived together, with the monthly chance that a visit implies."""
        chance = self.live_conception
        monthly = -math.expm1(math.log1p(-chance) / self.stay_months) if chance < 1 else 1
        return (1 / monthly + PREGNANCY_MONTHS + self.postpartum_months) / 12

    @property
    def births_together(self) -> float:
        """What the calendar rate would be at that interval."""
        return 1 + self.span / self.together_interval

    @property
    def separation_ratio(self) -> float:
        """The pace of births with yearly visits, as a share of the same couple's pace if they lived together."""
        return self.together_interval / self.interval

    @property
    def span(self) -> float:
        """L, the years left after the first birth. It is negative if there is no time for one."""
        return self.age_end - self.age_start - self.first_birth_wait


@dataclass(frozen=True)
class Rates:
    """Births per woman."""

    calendar: float
    published: float
    resident: float


def rates(parameters: Parameters) -> Rates:
    """The three total fertility rates, which are NaN if the span has no time for a first birth."""
    span = parameters.span if parameters.span >= 0 else math.nan
    later_births = span / parameters.interval if parameters.interval else math.inf
    return Rates(
        calendar=1 + later_births,
        published=1 + later_births * parameters.stay_months / 24,
        resident=1 + span / parameters.resident_interval,
    )


def class_shares(conception: float, exposed: float, classes: int) -> NDArray[np.float64]:
    """The law of yearly visits: the chance of an interval of 1.25 + k years, for k below `classes`."""
    first = exposed * conception
    return np.array([first, *((1 - first) * conception * (1 - conception) ** np.arange(classes - 1))])
