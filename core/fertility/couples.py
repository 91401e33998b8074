"""One data set's couples: their parameters, and whatever their birth intervals show."""

import math
from dataclasses import asdict, dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from core.columns import Data
from core.fertility.closed import Closed, GroupMean
from core.fertility.data import BIRTHS, INTERVAL_YEARS, MONTHS, WINDOW
from core.fertility.estimate import Bounded
from core.fertility.fit import Fit, fit
from core.fertility.intervals import Mean, mean_interval, welch
from core.fertility.model import Parameters, Rates, class_shares, rates
from core.fertility.observed.study import FertilityStudy, study
from core.histories.fields import WOMEN
from core.histories.sample import read_histories
from core.notation.numbers import AtLeast
from core.problems import question
from core.progress import Progress, unwatched
from core.records import Records
from core.roles.design import WEIGHT
from core.stats.design import Design


@dataclass(frozen=True, eq=False)
class Sample:
    years: NDArray[np.float64]
    births: NDArray[np.float64]
    in_months: bool  # as the user gave them
    mean: Mean
    fit: Fit
    open_ended: float  # how many are in an open class such as 60+, and so are taken at its lower end
    design: Design | None = None  # of the intervals, if they come from a survey's rows
    groups: tuple[GroupMean, ...] = ()


@dataclass(frozen=True, eq=False)
class Group:
    name: str
    parameters: Parameters
    sample: Sample | None  # None when the table is empty
    records: Records | None = None
    study: FertilityStudy | None = None  # of a women's survey

    @cached_property
    def estimates(self) -> dict[str, Bounded]:
        """The mean interval, p′, S and the rates that depend on them. Only those from data have intervals."""
        given = self.parameters
        if self.sample is None:
            known = {"interval": given.interval, "conception": given.live_conception, "exposed": given.exposed}
            return {name: Bounded(value) for name, value in (known | asdict(rates(given))).items()}
        mean, fitted = self.sample.mean.estimate, self.sample.fit
        each = self.rates_at(mean)
        return {
            "interval": mean,
            "conception": fitted.conception,
            "exposed": fitted.exposed,
            "calendar": Bounded(*(found.calendar for found in each)),
            "published": Bounded(*(found.published for found in each)),
            "resident": Bounded(each[0].resident),
        }

    @property
    def total(self) -> Bounded:
        """The total fertility rate that was observed."""
        if self.study is None:
            return Bounded(math.nan)
        value, _, low, high = self.study.everyone.schedule.total
        return Bounded(value, low, high)

    @property
    def fitted(self) -> Parameters:
        """With p′ from the data, if there are any."""
        return replace(self.parameters, conception=self.estimates["conception"].value, loss=0)

    def rates_at(self, mean: Bounded) -> list[Rates]:
        """At a mean interval, and then their lower and upper limits. The longest interval gives the lowest rate."""
        lengths = (mean.value, mean.high, mean.low)
        return [rates(replace(self.parameters, observed_interval=years)) for years in lengths]

    def shares(self, classes: int) -> NDArray[np.float64]:
        """The share of intervals in each class: as observed, or by the law of yearly visits if there are no data."""
        if self.sample is None:
            return class_shares(self.parameters.live_conception, self.parameters.exposed, classes)
        return np.pad(self.sample.fit.observed, (0, classes))[:classes] / self.sample.mean.n

    def minus(self, other: "Group", name: str) -> tuple[Bounded, float | None]:
        """The difference in one estimate, and its p-value for two observed means. Parameters are taken as known."""
        if name == "interval" and self.sample and other.sample:
            return welch(self.sample.mean, other.sample.mean)
        if not self.sample and not other.sample:
            return Bounded(self.estimates[name].value - other.estimates[name].value), None
        first, second = (
            group.estimates[name] if group.sample else Bounded(*[group.estimates[name].value] * 3)
            for group in (self, other)
        )
        return first.minus(second), None


def read_group(
    data: Data, parameters: Parameters, *, by_jackknife: bool = False, progress: Progress = unwatched
) -> Group:
    records, observed, closed = data.records, None, None
    if records and records.shape == WOMEN:
        observed = study(read_histories(records, WINDOW), by_jackknife=by_jackknife, progress=progress)
        closed = Closed.of_women(observed.histories)
    elif records and data:
        closed = Closed.of_list(records, in_months=data.layout.name == MONTHS.name)
    if not data:
        return Group(data.name, parameters, None, records, observed)
    sample = _sample(data, closed)
    return Group(data.name, replace(parameters, observed_interval=sample.mean.value), sample, records, observed)


def _sample(data: Data, closed: Closed | None) -> Sample:
    births, in_months = data.numbers(BIRTHS.name), data.layout.name == MONTHS.name
    if not births.any():
        reason = "Every count is 0. Enter how many intervals have each length, or clear the table."
        raise data.error(0, BIRTHS.name, reason)
    years = data.numbers(INTERVAL_YEARS.name) / (12 if in_months else 1)
    open_ended = float(births @ [isinstance(length, AtLeast) for length in data.values[INTERVAL_YEARS.name]])
    if closed is None:
        return Sample(years, births, in_months, mean_interval(years, births), fit(years, births), open_ended)
    if not closed.design.weights.any():
        raise question(WEIGHT.setting, "Every birth interval has a weight of 0. Choose another weight, or none.")
    fitted = fit(closed.years, closed.counts, closed.design_effect)
    return Sample(years, births, in_months, closed.mean, fitted, open_ended, closed.design, tuple(closed.group_means))
