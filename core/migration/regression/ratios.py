"""The odds and rate ratios of the model in detail."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from core.migration.regression.covariates import Covariate, Term
from core.migration.regression.study import RegressionStudy
from core.stats.estimates import Estimate

_WIDEST = 1e4  # an interval whose ends are further apart than this says nothing
_LARGEST = 1e6


class Ratio(NamedTuple):
    interval: Estimate
    p: float


class Row(NamedTuple):
    covariate: Covariate
    term: Term
    ratios: dict[str, Ratio]  # by part

    @property
    def change(self) -> str:
        """What the ratios compare."""
        against = f" against {self.covariate.levels[0].name}" * self.covariate.is_grouping
        return self.term.change + against


def rows(study: RegressionStudy) -> Iterator[Row]:
    focus, estimates = study.focus, study.ground.estimates(study.focus)
    intervals, p = estimates.intervals(), estimates.p.tolist()
    for covariate in study.ground.covariates:
        places = {part: study.ground.places(focus, part, covariate) for part in focus.parts}
        for at, term in enumerate(covariate.terms):
            ratios = {part: _ratio(intervals[own[at]], p[own[at]], term.step) for part, own in places.items()}
            yield Row(covariate, term, ratios)


@np.errstate(all="ignore")
def _ratio(coefficient: Estimate, p: float, step: float) -> Ratio:
    estimate, _, low, high = np.exp(coefficient.times(step)[:]).tolist()
    if high > _WIDEST * low or not 1 / _LARGEST < estimate < _LARGEST:
        return Ratio(Estimate(), np.nan)
    return Ratio(Estimate(estimate, estimate * coefficient.se * step, low, high), p)
