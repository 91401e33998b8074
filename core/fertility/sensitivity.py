"""How the rates respond to one parameter at a time."""

from dataclasses import dataclass, replace

import numpy as np

from core.fertility import options
from core.fertility.model import Parameters, Rates, rates
from core.options import NumberOption


@dataclass(frozen=True)
class Lever:
    """A field of Parameters that can be moved."""

    name: str
    label: str
    unit: str
    least: float  # of the range worth plotting
    most: float
    step: float  # a change of ordinary size

    def around(self, parameters: Parameters) -> tuple[float, float, float]:
        """Its value, and the ends of the range, widened to take that in."""
        value = getattr(parameters, self.name)
        return value, min(self.least, value), max(self.most, value)

    def rates_at(self, parameters: Parameters, value: float) -> Rates:
        return rates(replace(parameters, **{self.name: value}))


@dataclass(frozen=True)
class LeverSwing:
    """One rate with a lever a step down and a step up."""

    lever: Lever
    down: float
    up: float
    rate_down: float
    rate_up: float


def _lever(option: NumberOption, least: float, most: float, step: float) -> Lever:
    return Lever(option.name, options.PLOT_AGAINST.choices[option.name], option.unit, least, most, step)


_LEVERS = (
    _lever(options.AGE_START, 12, 35, 2),
    _lever(options.AGE_END, 25, 55, 2),
    _lever(options.STAY_MONTHS, 0.5, 12, 1),
    _lever(options.CONCEPTION, 0.02, 1, 0.1),
    _lever(options.EXPOSED, 0, 1, 0.1),
    _lever(options.LOSS, 0, 0.9, 0.1),
    _lever(options.FECUNDABILITY, 0.02, 1, 0.1),
    _lever(options.POSTPARTUM_MONTHS, 0, 30, 3),
)
_OBSERVED_INTERVAL = Lever("observed_interval", "Mean interval", "years", 1.25, 7, 0.25)


def levers(parameters: Parameters) -> dict[str, Lever]:
    """The lever for each option. With data, the mean interval stands in for those that it replaces."""
    found = {lever.name: lever for lever in _LEVERS}
    if parameters.observed_interval is not None:
        found |= {option.name: _OBSERVED_INTERVAL for option in options.REPLACED_BY_DATA}
    return found


def sweep(parameters: Parameters, lever: Lever) -> dict[float, Rates]:
    """The rates across the lever's range."""
    values = np.linspace(*lever.around(parameters)[1:], 81).tolist()
    return {value: lever.rates_at(parameters, value) for value in values}


def swings(parameters: Parameters, rate: str) -> list[LeverSwing]:
    """The response of one field of Rates to each lever, widest first."""
    found = []
    for lever in dict.fromkeys(levers(parameters).values()):
        value, least, most = lever.around(parameters)
        settings = (max(value - lever.step, least), min(value + lever.step, most))
        # A step that leaves no time for a first birth is not taken.
        down, up = (value if replace(parameters, **{lever.name: to}).span < 0 else to for to in settings)
        found.append(LeverSwing(lever, down, up, *(getattr(lever.rates_at(parameters, to), rate) for to in (down, up))))
    return sorted(found, key=lambda swing: -round(abs(swing.rate_up - swing.rate_down), 9))
