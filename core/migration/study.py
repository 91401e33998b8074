"""Everything that is computed for one run, from which the tables, figures and finding are laid out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial

from core.analysis import Inputs, elsewhere
from core.columns import Data
from core.migration import options
from core.migration.bootstrap import Bootstrap, Extras, bootstrap
from core.migration.classes import Classes
from core.migration.comparing import Groups, RatioTest, nested_test
from core.migration.estimators import by_likelihood, by_moments
from core.migration.fitting import Fit, fit, ranked
from core.migration.forms import Estimator
from core.migration.models import MODELS, PAPER_MODELS, Model
from core.migration.nouns import Nouns
from core.migration.planning import Plan, plan, planned_quantities
from core.migration.profiles import Profile, profiles
from core.migration.reading import is_weighted, read_groups
from core.migration.sample import Sample
from core.problems import InputError
from core.progress import part
from core.stats.estimates import Interval


@dataclass(frozen=True)
class Comparison:
    samples: tuple[Sample, ...]
    parameters: list[dict[str, Interval]]  # each group's, under the model in detail
    tests: dict[str, RatioTest]  # of homogeneity, by model


@dataclass(frozen=True)
class Study:
    sample: Sample
    nouns: Nouns
    weighted: bool
    classes: Classes
    fits: list[Fit]  # the best first
    failed: list[Model]
    ticked: list[Fit]
    focus: Fit
    wants_moments: bool
    pool_from: int | None
    draws: int
    bootstraps: dict[str, Bootstrap]
    shape_tests: dict[str, RatioTest]  # of Models I and II inside the gamma model
    profiles: list[Profile]
    plan: Plan
    comparison: Comparison | None

    def parameters(self, fit: Fit) -> dict[str, Interval]:
        return self.bootstraps.get(fit.model.name, fit).parameters

    def p_bootstrap(self, fit: Fit) -> float | None:
        drawn = self.bootstraps.get(fit.model.name)
        return drawn.p if drawn else None


def study(inputs: Inputs) -> Study:
    given = inputs.options
    own_groups = read_groups(inputs.data)
    sample = Sample.pooled(own_groups, inputs.data.name)
    if not sample.counts.senders[0]:
        raise InputError(
            "Every household has zero migrants, so no model can be fitted. Add the households that have one or more."
        )
    groups = own_groups + [_read_compared(data) for data in inputs.compared]
    models = _chosen_models(given[options.FITTED.name], given[options.FOCUS.name])
    pool_from, draws, at_least = (
        given[option.name] for option in (options.POOL_FROM, options.BOOTSTRAP, options.AT_LEAST)
    )
    wants_moments = given[options.ESTIMATOR.name] == "moments"
    alive = partial(inputs.progress, 0.0)
    likelihood = by_likelihood(alive)

    def estimator(model: Model, samples: Sequence[Sample]) -> Estimator:
        possible = model.has_moment_estimates and not any(sample.is_censored for sample in samples)
        return by_moments if wants_moments and possible else likelihood

    fits, failed = _fit_all(models, lambda model: fit(model, sample, estimator(model, [sample]), pool_from))
    by_name = {one.model.name: one for one in fits}
    focus = by_name.get(given[options.FOCUS.name], fits[0])
    plotted = given[options.PLOT.name]
    plotted = (*PAPER_MODELS, options.BEST, focus.model.name) if plotted is None else plotted
    plotted = {fits[0].model.name if name == options.BEST else name for name in plotted}
    ticked = [by_name[name] for name in MODELS if name in plotted and name in by_name]
    classes = Classes.of(sample)

    comparison = None
    if len(groups) > 1:
        apart = Groups(groups)
        tests = {name: apart.homogeneity(MODELS[name], likelihood) for name in by_name}
        comparison = Comparison(apart.samples, apart.parameters(focus.model, estimator(focus.model, groups)), tests)
    shape_tests = {
        name: nested_test(MODELS[name], MODELS["model_gamma"], sample, likelihood)
        for name in ("model1", "model2")
        if "model_gamma" in by_name
    }
    curves = profiles([one.model for one in ticked], sample, likelihood, alive)

    bootstraps = {}
    for index, one in enumerate(fits):
        if draws and one.determined:
            extras = Extras(planned_quantities(one, at_least), at_least, classes.starts) if one is focus else Extras()
            progress = part(inputs.progress, index, len(fits))
            bootstraps[one.model.name] = bootstrap(one, draws, given[options.SEED.name], extras, progress)

    return Study(
        sample=sample,
        nouns=Nouns.of(inputs.data.layout),
        weighted=is_weighted(inputs.data),
        classes=classes,
        fits=fits,
        failed=failed,
        ticked=ticked,
        focus=focus,
        wants_moments=wants_moments,
        pool_from=pool_from,
        draws=draws,
        bootstraps=bootstraps,
        shape_tests=shape_tests,
        profiles=curves,
        plan=plan(focus, at_least, given[options.PLANNED_HOUSEHOLDS.name], bootstraps.get(focus.model.name)),
        comparison=comparison,
    )


def _read_compared(data: Data) -> Sample:
    try:
        return Sample.pooled(read_groups(data), data.name)
    except InputError as error:
        raise elsewhere(data.name, error) from None


def _chosen_models(names: tuple[str, ...] | None, focus: str) -> list[Model]:
    names = tuple(MODELS) if names is None else names
    if not names:
        raise options.FITTED.error("No model is chosen. Choose at least one.")
    if focus not in (options.BEST, *names):
        raise options.FOCUS.error(f"{MODELS[focus].label} is not among the models to fit. Add it, or choose another.")
    return [MODELS[name] for name in names]


def _fit_all(models: list[Model], fit_one: Callable[[Model], Fit]) -> tuple[list[Fit], list[Model]]:
    fits, failed = [], []
    for model in models:
        try:
            fits.append(fit_one(model))
        except ArithmeticError:
            failed.append(model)
    if not fits:
        raise options.FITTED.error("None of these models could be fitted to the table. Choose others.")
    return ranked(fits), failed
