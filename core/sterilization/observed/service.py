"""A service area: the survey's shares and rates, applied to a number of women."""

import math
from dataclasses import dataclass

from core.stats.estimates import Estimate
from core.sterilization.observed.survey import Area


@dataclass(frozen=True)
class Service:
    """What the planner states. Numbers that need something unstated are NaN."""

    women: int | None
    uptake: float | None

    @property
    def gives_clients(self) -> bool:
        return self.women is not None and self.uptake is not None

    def number(self, share: Estimate) -> Estimate:
        return share.times(self.women or math.nan)

    def arrivals(self, area: Area) -> Estimate:
        return self.number(area.reaching)

    def clients(self, area: Area) -> Estimate:
        return self.arrivals(area).times(math.nan if self.uptake is None else self.uptake)
