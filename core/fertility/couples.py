"""One data set's couples: their parameters, and whatever their birth intervals show."""

from dataclasses import asdict, dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from core.columns import Data
from core.fertility.age_table import AGES
from core.fertility.closed import Closed, IntervalGroups
from core.fertility.data import BIRTHS, INTERVAL_YEARS, MONTHS, WINDOW
from core.fertility.fit import VisitFit, fit
from core.fertility.intervals import mean_interval
from core.fertility.model import Parameters, Rates, class_shares, rates
from core.fertility.observed.study import ObservedStudy, observe
from core.fertility.tallied import TalliedRates, read_rates
from core.histories.fields import WOMEN
from core.histories.sample import read_histories
from core.histories.women import END_AGE, FIRST_AGE
from core.notation.numbers import AtLeast
from core.problems import question
from core.progress import Progress, unwatched
from core.records import Records
from core.roles.design import WEIGHT
from core.stats.estimates import Estimate
from core.stats.support import Support


@dataclass(frozen=True, eq=False)
class IntervalSample:
    years: NDArray[np.float64]
    births: NDArray[np.float64]
    in_months: bool  # as the user gave them
    mean: Estimate
    fit: VisitFit
    open_ended: float  # how many are in an open class such as 60+, and so are taken at its lower end
    closed: Closed | None = None  # if they come from a survey's rows
    groups: IntervalGroups | None = None

    @property
    def n(self) -> float:
        return float(self.births.sum())


@dataclass(frozen=True, eq=False)
class Couples:
    name: str
    subset: str  # the filter in words
    parameters: Parameters
    sample: IntervalSample | None  # None when the table is empty
    records: Records | None = None
    observed: ObservedStudy | None = None  # of a women's survey
    tallied: TalliedRates | None = None  # of a table by age

    @cached_property
    def estimates(self) -> dict[str, Estimate]:
        """The mean interval, p′, S and the rates that depend on them. Only those from data have intervals."""
        given = self.parameters
        if self.sample is None:
            known = {"interval": given.interval, "conception": given.live_conception, "exposed": given.exposed}
            return {name: Estimate(value) for name, value in (known | asdict(rates(given))).items()}
        mean, fitted = self.sample.mean, self.sample.fit
        # The longest interval gives the lowest rate.
        at, low, high = (self.rates_at(years) for years in (mean.value, mean.high, mean.low))
        from_data = {
            "interval": mean,
            "conception": fitted.conception,
            "exposed": fitted.exposed,
            "calendar": Estimate(at.calendar, low=low.calendar, high=high.calendar),
            "published": Estimate(at.published, low=low.published, high=high.published),
        }
        return {
            **{name: each.for_group_of(mean.support.records) for name, each in from_data.items()},
            "resident": Estimate(at.resident),
        }

    @property
    def support(self) -> Support:
        """Of the women in a women's survey, and otherwise of the intervals. It counts them only under a filter."""
        if self.observed:
            return self.observed.histories.support
        return self.sample.mean.support if self.sample else Support()

    @property
    def total(self) -> Estimate:
        """The total fertility rate that was observed."""
        if self.tallied:
            return self.tallied.total
        return self.observed.everyone.schedule.total if self.observed else Estimate()

    @property
    def has_rates(self) -> bool:
        """Whether it has births by age. The model of yearly visits is then for the JSON alone."""
        return bool(self.observed or self.tallied)

    @property
    def has_only_rates(self) -> bool:
        """Whether its kind of data has no birth intervals."""
        return bool(self.tallied or (self.observed and self.observed.histories.last_birth_only))

    @property
    def span(self) -> tuple[int, int]:
        """The first age that the total is for, and the one after its last."""
        return self.tallied.span if self.tallied else (FIRST_AGE, END_AGE)

    @property
    def fitted(self) -> Parameters:
        """With p′ from the data, if there are any."""
        return replace(self.parameters, conception=self.estimates["conception"].value, loss=0)

    def rates_at(self, mean_interval: float) -> Rates:
        return rates(replace(self.parameters, observed_interval=mean_interval))

    def shares(self, classes: int) -> NDArray[np.float64]:
        """The share of intervals in each class: as observed, or by the law of yearly visits if there are no data."""
        if self.sample is None:
            return class_shares(self.parameters.live_conception, self.parameters.exposed, classes)
        return np.pad(self.sample.fit.observed, (0, classes))[:classes] / self.sample.n


def read_couples(
    data: Data, parameters: Parameters, *, by_jackknife: bool = False, progress: Progress = unwatched
) -> Couples:
    if data and data.layout.name == AGES.name:
        return Couples(data.name, data.subset, parameters, None, tallied=read_rates(data))
    records, observed, closed = data.records, None, None
    if records and records.shape == WOMEN:
        observed = observe(read_histories(records, WINDOW), by_jackknife=by_jackknife, progress=progress)
        closed = Closed.of_women(observed.histories)
    elif records and data:
        closed = Closed.of_list(records, in_months=data.layout.name == MONTHS.name)
    if not data:
        return Couples(data.name, data.subset, parameters, None, records, observed)
    sample = _sample(data, closed)
    return Couples(
        data.name, data.subset, replace(parameters, observed_interval=sample.mean.value), sample, records, observed
    )


def _sample(data: Data, closed: Closed | None) -> IntervalSample:
    births, in_months = data.numbers(BIRTHS.name), data.layout.name == MONTHS.name
    if not births.any():
        reason = "Every count is 0. Enter how many intervals have each length, or clear the table."
        raise data.error(0, BIRTHS.name, reason)
    years = data.numbers(INTERVAL_YEARS.name) / (12 if in_months else 1)
    open_ended = float(births @ [isinstance(length, AtLeast) for length in data.values[INTERVAL_YEARS.name]])
    if closed is None:
        mean = mean_interval(years, births)
        mean = mean.for_group_of(float(births.sum())) if data.subset else mean
        return IntervalSample(years, births, in_months, mean, fit(years, births), open_ended)
    if not closed.design.weights.any():
        raise question(WEIGHT.setting, "Every birth interval has a weight of 0. Choose another weight, or none.")
    fitted = fit(closed.years, closed.counts, closed.design_effect, closed.design.support, closed.correction)
    mean = closed.mean.for_group_of(len(np.unique(closed.records))) if data.subset else closed.mean
    return IntervalSample(years, births, in_months, mean, fitted, open_ended, closed, closed.by_group)
