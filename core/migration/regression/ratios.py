"""The odds and rate ratios of the model in detail."""

import math
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.migration.regression.covariates import Covariate, Term
from core.migration.regression.fitting import Regression
from core.migration.regression.inference import Inference
from core.stats.estimates import Estimate

_LOOSEST = 2.35  # standard error of a logarithm. In any sample, the interval then spans a factor of 10,000 or more
_LARGEST = 1e6
_WIDEST = 1e4  # the factor between limits, beyond which they say nothing


class TermRatios(NamedTuple):
    covariate: Covariate
    term: Term
    ratios: dict[str, Estimate]  # by part
    p: dict[str, float]  # of the test that each ratio is 1, which is that of its coefficient


def term_ratios(inference: Inference, regression: Regression) -> list[TermRatios]:
    coefficients, found = inference.coefficients(regression), []
    for covariate in inference.covariates:
        places = {part: inference.places(regression, part, covariate) for part in regression.parts}
        for at, term in enumerate(covariate.terms):
            own = {part: coefficients[places[part][at]] for part in places}
            ratios = {part: _ratio(coefficient.times(term.step)) for part, coefficient in own.items()}
            found.append(TermRatios(covariate, term, ratios, {part: own[part].p for part in own}))
    return found


def with_useful_limits(estimate: Estimate, most: float = math.inf) -> Estimate:
    """Of a ratio or a mean. On the scale of logarithms, one or two degrees of freedom can give absurd limits."""
    if estimate.high < min(_WIDEST * estimate.low, most):
        return estimate
    return replace(estimate, low=math.nan, high=math.nan)


@np.errstate(all="ignore")
def _ratio(logarithm: Estimate) -> Estimate:
    if logarithm.se > _LOOSEST or not abs(logarithm.value) < math.log(_LARGEST):
        return Estimate(support=logarithm.support)
    ratio, low, high = np.exp([logarithm.value, logarithm.low, logarithm.high]).tolist()
    return with_useful_limits(Estimate(ratio, ratio * logarithm.se, low, high, logarithm.support))
