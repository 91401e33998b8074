"""Everything that is computed for a run with covariates."""

import math
from collections.abc import Callable, Iterator
from dataclasses import dataclass, replace
from functools import cached_property, partial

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
from core.migration.regression.inference import Inference, LevelCounts
from core.migration.regression.predicting import Predicted, expected_shares, margins
from core.migration.regression.ratios import TermRatios, term_ratios
from core.migration.sampling import Sampling
from core.migration.study import MigrationStudy
from core.problems import question, quoted
from core.records import Records
from core.stats.estimates import Estimate, WaldTest, hotelling_p
from core.stats.groups import LEVEL

_SLOW = 200_000  # cells of the matrix, beyond which one model is shown while the others are fitted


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
    def inference(self) -> Inference:
        return Inference(self.cases, self.covariates)

    def loglik(self, regression: Regression) -> float:
        return regression.loglik * self.scale

    def aic(self, regression: Regression) -> float:
        return 2 * regression.parameter_count - 2 * self.loglik(regression)


@dataclass(frozen=True)
class RegressionStudy:
    ground: Ground
    fits: list[Regression]  # the best first
    failed: list[Model]
    waiting: int  # models that are still to be fitted, in an early result
    focus: Regression
    replaced: Model | None  # the model in detail that was asked for, if it has no regression
    tests: dict[Covariate, WaldTest]  # in all parts together
    part_tests: dict[Covariate, list[WaldTest]]  # in each part, if there are two
    ratios: list[TermRatios]
    strongest: Covariate | None
    predicted_by: Covariate | None
    predictions: list[Predicted]  # at each of its levels
    observed: Array  # in the classes of the table with no covariates
    expected: Array

    @property
    def has_clear_association(self) -> bool:
        """By Bonferroni's correction, since the strongest was chosen from all the covariates."""
        p = self.tests[self.strongest].p if self.strongest else None
        return p is not None and p * len(self.tests) < LEVEL

    @property
    def uncertain(self) -> Covariate | None:
        """A covariate that has a clear ratio, and that only the allowance for few clusters keeps from being clear."""
        for row in self.ratios:
            test = self.tests[row.covariate]
            large_sample = hotelling_p(test.statistic, test.df, math.inf) if test.p is not None else None
            is_held_back = large_sample is not None and large_sample * len(self.tests) < LEVEL
            if is_held_back and any(p < LEVEL for p in row.p.values()):
                return row.covariate
        return None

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
    every = {covariate: ground.inference.tests(focus, covariate) for covariate in ground.covariates}
    tests = {covariate: own.whole for covariate, own in every.items()}
    tested = [covariate for covariate, test in tests.items() if test.p is not None]
    strongest = min(tested, key=lambda covariate: (tests[covariate].p, -_normal_score(tests[covariate])), default=None)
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
        part_tests={covariate: own.by_part for covariate, own in every.items()},
        ratios=term_ratios(ground.inference, focus),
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
    known = cases.usable[by.places].tolist()
    known = [True, *known] if by.is_category else known * len(found)
    found = [own if is_known else Predicted() for own, is_known in zip(found, known, strict=True)]
    if counts := ground.inference.level_counts.get(by):
        return [_at_level(own, level, counts[0]) for own, level in zip(found, counts, strict=True)]
    return found


def _at_level(predicted: Predicted, level: LevelCounts, first: LevelCounts) -> Predicted:
    def resting_on(estimate: Estimate, *levels: LevelCounts) -> Estimate:
        support = estimate.support.for_group_of(min(one.records for one in levels))
        if all(one.is_measurable for one in levels):
            return replace(estimate, support=support)
        return Estimate(estimate.value, support=support)

    ratio = Estimate() if level is first else resting_on(predicted.ratio, level, first)
    return Predicted(resting_on(predicted.share, level), resting_on(predicted.mean, level), ratio)
