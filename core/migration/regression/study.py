"""Everything that is computed for a run with covariates."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import NamedTuple

import numpy as np

from core.analysis import Inputs
from core.migration import options
from core.migration.counts import Array
from core.migration.data import COVARIATES, EXPOSURE, PREDICT
from core.migration.models import MODELS, Model
from core.migration.nouns import Nouns
from core.migration.regression.cases import Cases
from core.migration.regression.covariates import Covariate, Level, read_cases
from core.migration.regression.fitting import WITH_COVARIATES, Fitter, Regression
from core.migration.regression.predicting import Predicted, expected_shares, margins
from core.migration.sampling import Sampling
from core.migration.study import MigrationStudy
from core.problems import question, quoted
from core.records import Records
from core.stats.estimates import Estimate, Estimates, WaldTest
from core.stats.support import Support

_SLOW = 200_000  # cells of the matrix, beyond which one model is shown while the others are fitted
_LEAST_RECORDS = 10
_LEAST_SENDERS = 5  # or, in a clustered survey, the clusters that have one


class LevelCounts(NamedTuple):
    """How much of the data lies at one level of a covariate."""

    records: int
    senders: int
    clusters: int  # that have a sender

    @property
    def is_rare(self) -> bool:
        return self.records < _LEAST_RECORDS or self.clusters < _LEAST_SENDERS


@dataclass(frozen=True, eq=False)
class Ground:
    """What every model is fitted to."""

    records: Records
    nouns: Nouns
    cases: Cases
    covariates: list[Covariate]

    @cached_property
    def size(self) -> float:
        """Effective, as for the table with no covariates."""
        return Sampling(self.cases.tally, self.cases.counts, self.cases.open, self.cases.has_design).effective_size

    @property
    def scale(self) -> float:
        """What each record counts as."""
        return self.size / float(self.cases.tally.records.sum())

    @cached_property
    def supports(self) -> dict[Covariate, list[LevelCounts]]:
        """For each level of the covariates that divide the cases."""
        tally, sends = self.cases.tally, self.cases.counts > 0

        def support(at: np.typing.NDArray[np.bool_]) -> LevelCounts:
            return LevelCounts(
                int(tally.records @ at), int(tally.records @ (at & sends)), tally.clusters_among(at & sends)
            )

        grouping = (covariate for covariate in self.covariates if covariate.is_grouping)
        return {one: [support(one.values == level.value) for level in one.levels] for one in grouping}

    def loglik(self, regression: Regression) -> float:
        return regression.loglik * self.scale

    def aic(self, regression: Regression) -> float:
        return 2 * regression.parameter_count - 2 * self.loglik(regression)

    def places(self, regression: Regression, part: str, covariate: Covariate) -> list[int]:
        """Of a covariate's terms among a regression's estimates."""
        start = regression.parts.index(part) * (1 + len(self.cases.columns)) + 1 + covariate.first
        return list(range(start, start + len(covariate.terms)))

    def estimates(self, regression: Regression) -> Estimates:
        """A sandwich cannot measure the error of a level whose senders share a cluster, so that is left blank."""
        found, unknown = regression.estimates, np.zeros(len(regression.estimates.values))
        for covariate in self.supports:
            for part in regression.parts:
                unknown[self.places(regression, part, covariate)] = np.where(self.unmeasured(covariate)[1:], np.nan, 0)
        return Estimates(found.values, found.covariance + unknown + unknown[:, None], found.support)

    def unmeasured(self, covariate: Covariate) -> list[bool]:
        """For each level, whether it or the reference has its senders in one cluster of a design."""
        alone = [self.cases.has_design and support.clusters < 2 for support in self.supports.get(covariate, ())]
        return [own or alone[0] for own in alone] or [False] * len(covariate.levels)

    def test(self, regression: Regression, covariate: Covariate, parts: tuple[str, ...]) -> WaldTest:
        """That its terms in these parts are all 0, leaving out any that is blank.

        A test of several terms on the design's full degrees of freedom rejects too often if weights are uneven.
        """
        estimates = self.estimates(regression)
        places = np.array([place for part in parts for place in self.places(regression, part, covariate)], np.intp)
        tested = estimates.take(places[estimates.se[places] > 0])
        if self.cases.has_design:
            steady = max(self.cases.tally.steady_freedom, 2 * len(tested.values))
            tested = replace(tested, support=Support(min(tested.freedom, steady)))
        return tested.test()


@dataclass(frozen=True)
class RegressionStudy:
    ground: Ground
    fits: list[Regression]  # the best first
    failed: list[Model]
    waiting: int  # models that are still to be fitted, in an early result
    focus: Regression
    replaced: Model | None  # the model in detail that was asked for, if it has no regression
    tests: dict[Covariate, WaldTest]  # in all parts together
    strongest: Covariate | None
    predicted_by: Covariate | None
    predictions: list[Predicted]  # at each of its levels
    observed: Array  # in the classes of the table with no covariates
    expected: Array

    @property
    def levels(self) -> Iterator[tuple[Level, Predicted]]:
        return zip(self.predicted_by.levels if self.predicted_by else (), self.predictions, strict=True)


def wants_regression(records: Records | None) -> bool:
    return records is not None and any(records.variables.get(role.setting) for role in (COVARIATES, EXPOSURE))


def regression_study(
    inputs: Inputs, plain: MigrationStudy, early: Callable[[RegressionStudy], None] | None = None
) -> RegressionStudy:
    """`plain` is the study with no covariates. If the work is slow, `early` gets that of the first model alone."""
    assert plain.records
    ground, asked = Ground(plain.records, plain.nouns, *read_cases(plain.records)), inputs.options[options.FOCUS.name]
    names = [name for name in inputs.options[options.FITTED.name] or MODELS if name in WITH_COVARIATES]
    if not names:
        raise options.FITTED.error("None of these takes covariates. Add one that does, such as Model I.")
    by_rank = [fit.model.name for fit in plain.fits]
    first = next((name for name in [asked, *by_rank] if name in names), names[0])
    fits: list[Regression] = []
    failed: list[Model] = []

    def alive() -> None:
        inputs.progress((len(fits) + len(failed)) / (len(names) + 1))

    fitter, finish = Fitter(ground.cases, alive), partial(_finished, ground, plain, asked, alive)
    for name in sorted(names, key=lambda name: name != first):
        try:
            fits.append(fitter.fit(MODELS[name]))
        except ArithmeticError:
            failed.append(MODELS[name])
        if early and name == first and fits and len(names) > 1 and ground.cases.matrix.size > _SLOW:
            early(finish(fits, [], len(names) - 1))
    if not fits:
        raise question(COVARIATES.setting, "No model could be fitted with these covariates. Try fewer.")
    return finish(fits, failed, 0)


def _finished(
    ground: Ground,
    plain: MigrationStudy,
    asked: str,
    alive: Callable[[], None],
    fits: list[Regression],
    failed: list[Model],
    waiting: int,
) -> RegressionStudy:
    order = list(MODELS)
    fits = sorted(fits, key=lambda fit: (round(ground.aic(fit), 4), order.index(fit.model.name)))
    focus = next((fit for fit in fits if fit.model.name == asked), fits[0])
    tests = {covariate: ground.test(focus, covariate, focus.parts) for covariate in ground.covariates}
    tested = [covariate for covariate, test in tests.items() if test.p is not None]
    strongest = max(tested, key=lambda covariate: _normal_score(tests[covariate]), default=None)
    by = _predicted_by(ground) or strongest
    cases, classes = ground.cases, plain.classes
    count = classes.starts[-1] + 1
    observed = np.asarray(np.bincount(np.minimum(cases.counts, count - 1), cases.weights * ground.scale, count), float)
    return RegressionStudy(
        ground=ground,
        fits=fits,
        failed=failed,
        waiting=waiting,
        focus=focus,
        replaced=MODELS[asked] if asked not in (options.BEST, focus.model.name) else None,
        tests=tests,
        strongest=strongest,
        predicted_by=by,
        predictions=_predictions(ground, focus, by, alive) if by else [],
        observed=classes.gather(observed),
        expected=classes.gather(observed.sum() * expected_shares(focus, count, alive)),
    )


def _normal_score(test: WaldTest) -> float:
    """By Wilson and Hilferty's cube root. It ranks tests whose p is too small to hold."""
    return float(((test.statistic / test.df) ** (1 / 3) - 1 + 2 / (9 * test.df)) / math.sqrt(2 / (9 * test.df)))


def _predicted_by(ground: Ground) -> Covariate | None:
    for variable in ground.records.variables.get(PREDICT.setting, ()):
        for covariate in ground.covariates:
            if covariate.variable is variable:
                return covariate
        raise question(PREDICT.setting, f"{quoted(variable.name)} is not a covariate. Add it, or choose another.")
    return None


def _predictions(ground: Ground, focus: Regression, by: Covariate, alive: Callable[[], None]) -> list[Predicted]:
    """A variable that stands both as a number and as its logarithm changes in both."""
    cases, kin = ground.cases, [covariate for covariate in ground.covariates if covariate.variable is by.variable]

    def settings() -> Iterator[Array]:
        for level in by.levels:
            columns, example = cases.columns.copy(), np.argmax(by.values == level.value)
            for covariate in kin:
                columns[covariate.places] = cases.columns[covariate.places, example, None]
            yield columns

    found = margins(focus, settings(), alive)
    if cases.open[cases.counts > 0].all():  # any tail would fit, so there is no mean to predict
        found = [Predicted(own.share) for own in found]
    blank = [not usable for usable in cases.usable[by.places]]
    blank = [False, *blank] if by.is_category else blank * len(found)
    return [
        Predicted() if unknown else Predicted(*(Estimate(one.estimate) for one in own)) if alone else own
        for own, unknown, alone in zip(found, blank, ground.unmeasured(by), strict=True)
    ]
