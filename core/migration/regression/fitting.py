"""A count model fitted with covariates.

>>> cases = Cases.of(counts=[0, 1, 2, 1, 3, 5], columns=[[0, 0, 0, 1, 1, 1]])
>>> np.exp(Fitter(cases).fit(MODELS["poisson"]).estimates.values).round(3)
array([1., 3.])
"""

import math
from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cache, cached_property

import numpy as np
import scipy

from core.migration.counts import Array
from core.migration.forms import Form, Hurdle, Inflated
from core.migration.laws import Law
from core.migration.models import MODELS, Model
from core.migration.regression.ascent import Maximum, maximise, principal
from core.migration.regression.cases import Cases
from core.migration.regression.likelihood import Likelihood, counted, inflated, law_parameters, logistic
from core.stats.estimates import Estimate, Estimates
from core.stats.leverage import Leverage, supports
from core.stats.support import Support

WITH_COVARIATES = (
    *("model1", "model2", "model3", "poisson", "negbin"),
    *("zi_poisson", "zi_negbin", "hurdle_poisson", "hurdle_negbin"),
)
ANY, ZERO, COUNT = "any", "zero", "count"
_FURTHER = "further"  # a hurdle's count, in which only the cases above 0 take part

LOOSE = 5  # a standard error of so many logits or logs, for a telling change, leaves a figure unknown
_FLAT = 1e-4  # less information than this marks a direction in which the maximum is out of reach
_LITTLE = 1e-6  # information, for a case whose outcome the fit takes to be certain
_FAR_ABOVE = 50  # in log-likelihood


@dataclass(frozen=True, eq=False)
class Regression:
    """Its coefficients are for the cases' standardised matrix: each part's, then a negative binomial's dispersion."""

    model: Model
    cases: Cases
    maximum: Maximum
    leverages: tuple[Leverage, ...]  # of each part, if there is a design

    @property
    def parts(self) -> tuple[str, ...]:
        form = self.model.form
        return (ANY, COUNT) if isinstance(form, Hurdle) else (ZERO, COUNT) if isinstance(form, Inflated) else (COUNT,)

    @property
    def loglik(self) -> float:
        """With weights that add up to the number of records."""
        return self.maximum.loglik

    @property
    def parameter_count(self) -> int:
        return len(self.maximum.coefficients)

    def supports(self, slopes: Array) -> list[Support]:
        """Of the estimates that have these rows of slopes by the coefficients."""
        if not self.leverages:
            return [Support()] * len(slopes)
        parts = np.hsplit(slopes[:, : len(self.parts) * len(self.cases.matrix)], len(self.parts))
        return supports(list(zip(self.leverages, parts, strict=True)))

    @cached_property
    def looseness(self) -> Array:
        """The inverse of the observed information, which is vast in a direction that the data does not pin down."""
        curvatures, directions = principal(self.maximum.information)
        return np.asarray((directions / curvatures) @ directions.T)

    @cached_property
    def covariance(self) -> Array:
        """From the observed information, or the sandwich if there is a design. Flat directions are held fixed."""
        curvatures, directions = principal(self.maximum.information)
        bread: Array = (directions * (curvatures > _FLAT) / curvatures) @ directions.T
        if not self.cases.has_design:
            return bread
        tally, slopes, parts = self.cases.tally, self.maximum.slopes, len(self.parts)
        scores = np.vstack([*(self.cases.matrix * row for row in slopes[:parts]), slopes[parts:]])
        return np.asarray(bread @ tally.covariance(scores) @ bread * (tally.records.sum() / tally.weights.sum()) ** 2)

    @cached_property
    def estimates(self) -> Estimates:
        """For each part, the intercept and then each covariate's coefficient. NaN for one that is not pinned down.

        With a design each has its own support, so take intervals and tests from core.migration.regression.inference.
        """
        cases, parts, coefficients = self.cases, len(self.parts), self.maximum.coefficients
        usable, unscaling = cases.usable, cases.unscaling
        jacobian = np.kron(np.eye(parts), unscaling)
        values = jacobian @ coefficients[: jacobian.shape[1]]
        if self._dispersed:  # from log(mean + odds) to log mean
            jacobian = np.pad(jacobian, ((0, 0), (0, 1)))
            values[-len(unscaling)] -= np.logaddexp(0, coefficients[-1])
            jacobian[-len(unscaling), -1] = -scipy.special.expit(coefficients[-1])
        changes = np.tile(np.r_[0.1 / np.linalg.norm(unscaling[0]), np.where(usable, cases.spreads, np.nan)], parts)
        unknown = np.where(np.diag(jacobian @ self.looseness @ jacobian.T) * changes**2 < LOOSE**2, 0, np.nan)
        covariance = jacobian @ self.covariance @ jacobian.T + unknown + unknown[:, None]
        return Estimates(values + unknown, covariance)

    @cached_property
    def size(self) -> Estimate | None:
        """Of a negative binomial: infinite at the Poisson limit, and 0 at the log-series limit."""
        if not self._dispersed:
            return None
        dispersion = float(self.maximum.coefficients[-1])
        if self.looseness[-1, -1] * _FLAT > 1:
            return Estimate(math.inf if dispersion < -LOOSE else 0.0 if dispersion > LOOSE else math.nan)
        size = math.exp(-dispersion)
        variance = self.covariance[-1, -1] * size**2 if self.looseness[-1, -1] < LOOSE**2 else math.nan
        # It rests on the same clusters as the count's overall level, whose coefficient is that part's first.
        level = np.eye(self.parameter_count)[[-1 - len(self.cases.matrix)]]
        return Estimate.of(size, variance, "log", self.supports(level)[0])

    def predictors(self, matrix: Array, offset: Array) -> Array:
        """A row for each part, and one for any dispersion, for cases with these standardised covariates."""
        coefficients, count = self.maximum.coefficients, len(self.parts) * len(matrix)
        rows = coefficients[:count].reshape(-1, len(matrix)) @ matrix
        rows[-1] += offset
        return np.vstack([rows, np.outer(coefficients[count:], matrix[0])])

    def points(self, predictors: Array) -> Array:
        """The form's point for each case."""
        shares = len(self.parts) - 1
        return np.vstack([scipy.special.expit(predictors[:shares]), law_parameters(predictors[shares:])])

    @property
    def _dispersed(self) -> bool:
        return self.model.form.law.dimension == 2


class Fitter:
    """Fits models to one set of cases, and remembers the parts that they share. `alive` is called at every step."""

    def __init__(self, cases: Cases, alive: Callable[[], None] = lambda: None) -> None:
        self._cases, self._alive = cases, alive
        self._zeros = int(np.count_nonzero(cases.counts == 0))
        self._of_law, self._leverage = cache(self._fit_law), cache(self._find_leverage)

    def fit(self, model: Model) -> Regression:
        """By maximum likelihood. Raises ArithmeticError if the search fails."""
        form = model.form
        if isinstance(form, Hurdle):
            first, further = self._any, self._of_law(form.law, 1)
            maximum = Maximum(
                np.r_[first.coefficients, further.coefficients],
                first.loglik + further.loglik,
                scipy.linalg.block_diag(first.information, further.information),
                np.vstack([first.slopes, np.pad(further.slopes, ((0, 0), (self._zeros, 0)))]),
            )
        else:
            maximum = self._inflated(form) if isinstance(form, Inflated) else self._of_law(form.law, 0)
        return Regression(model, self._cases, maximum, self._leverages(form))

    def _leverages(self, form: Form) -> tuple[Leverage, ...]:
        if not self._cases.has_design:
            return ()
        if isinstance(form, Hurdle):
            return self._leverage(ANY), self._leverage(_FURTHER)
        return (self._leverage(ANY), self._leverage(COUNT)) if isinstance(form, Inflated) else (self._leverage(COUNT),)

    def _find_leverage(self, part: str) -> Leverage:
        """All models share it. A case's information is that of a logistic or a Poisson regression."""
        cases, least = self._cases, 1 if part == _FURTHER else 0
        assert cases.design
        information = np.ones(len(cases.counts))
        with suppress(ArithmeticError), np.errstate(all="ignore"):
            if part == ANY:
                chance = scipy.special.expit(self._any.coefficients @ cases.matrix)
                information = chance * (1 - chance)
            else:
                poisson = self._of_law(MODELS["poisson"].form.law, least)
                information = np.exp(poisson.coefficients @ cases.matrix + cases.offset)
        information = np.where(cases.counts >= least, np.clip(information, _LITTLE, 1 / _LITTLE), 0)
        return Leverage.of(cases.design, cases.matrix.T, information, cases.of_record)

    @cached_property
    def _any(self) -> Maximum:
        matrix, weights = self._cases.matrix, self._cases.weights
        start = np.zeros(len(matrix))
        start[0] = math.log((weights[self._zeros :].sum() + 0.5) / (weights[: self._zeros].sum() + 0.5))
        return maximise(logistic(self._cases.counts > 0), matrix, [len(matrix)], weights, start)

    def _fit_law(self, law: Law, least: int) -> Maximum:
        """To the counts of `least` or more, less `least`."""
        cases, rows = self._cases, slice(self._zeros * least, None)
        matrix, weights = cases.matrix[:, rows], cases.weights[rows]
        start = np.zeros(len(matrix) + law.dimension - 1)
        mean = ((cases.counts[rows] - least) @ weights + 0.5) / (np.exp(cases.offset[rows]) @ weights)
        start[0] = math.log(mean * law.dimension)
        return maximise(self._counted(law, least), matrix, [len(matrix), 1][: law.dimension], weights, start)

    def _counted(self, law: Law, least: int) -> Likelihood:
        cases, rows = self._cases, slice(self._zeros * least, None)
        likelihood = counted(law, cases.counts[rows] - least, cases.open[rows], self._alive)
        offsets = np.outer(np.eye(law.dimension)[0], cases.offset[rows])
        return lambda predictors: likelihood(predictors + offsets)

    def _inflated(self, form: Inflated) -> Maximum:
        """The likelihood can have several peaks, so the search starts from many extra zeros, and then from few.

        The second start is spared if the first ends on a sharp peak that is far above the plain law.
        """
        matrix, law = self._cases.matrix, form.law
        likelihood, widths = inflated(self._counted(law, 0), self._zeros), [len(matrix), len(matrix), 1]
        plain, maxima = self._of_law(law, 0), []
        count = np.r_[plain.coefficients[: len(matrix)], np.clip(plain.coefficients[len(matrix) :], -2, 2)]
        for zero in (-self._any.coefficients, -2 * np.eye(len(matrix))[0]):
            with suppress(ArithmeticError):
                maximum = maximise(
                    likelihood, matrix, widths[: 1 + law.dimension], self._cases.weights, np.r_[zero, count]
                )
                if maximum.loglik > plain.loglik + _FAR_ABOVE and principal(maximum.information)[0].min() > LOOSE**-2:
                    return maximum
                maxima.append(maximum)
        if not maxima:
            raise ArithmeticError("The search for the maximum did not settle.")
        return max(maxima, key=lambda maximum: maximum.loglik)
