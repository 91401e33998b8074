"""Everything that is computed for one run, from which the tables, figures and finding are laid out."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from itertools import combinations

from core.analysis import Inputs, elsewhere
from core.columns import Data
from core.migration import options
from core.migration.bootstrap import Bootstrap, Extras, bootstrap
from core.migration.classes import Classes
from core.migration.comparing import Groups, shape_test
from core.migration.estimators import by_likelihood, by_moments
from core.migration.fitting import Fit, fit, ranked
from core.migration.forms import Estimator
from core.migration.models import MODELS, PAPER_MODELS, Model
from core.migration.nouns import Nouns
from core.migration.planning import Plan, Request, planned_quantities, plans
from core.migration.profiles import Profile, profiles
from core.migration.reading import Source, read_source
from core.migration.sample import Sample
from core.migration.sampling import Observed, Sampling
from core.problems import InputError
from core.progress import part
from core.records import Records
from core.stats.estimates import Estimate, WaldTest
from core.stats.support import Support


@dataclass(frozen=True)
class ComparisonStudy:
    """The groups within one data set, or else several data sets, each as a whole."""

    samples: tuple[Sample, ...]
    sampling: Sampling
    subsets: tuple[str, ...]  # the filter of each data set. There are none for groups
    undivided: tuple[str, ...]  # the data sets whose own groups are not used
    shares: Observed  # with a migrant
    means: Observed
    parameters: list[dict[str, Estimate]]  # each group's, under the model in detail
    tests: dict[str, WaldTest]  # of homogeneity, by model
    plans: list[Plan]

    @property
    def within(self) -> bool:
        """Whether these are the groups of one data set."""
        return self.sampling.divided

    @property
    def names(self) -> list[str]:
        return [sample.name for sample in self.samples]

    @property
    def supports(self) -> Sequence[Support]:
        return self.sampling.supports

    @property
    def is_censored(self) -> bool:
        return any(sample.is_censored for sample in self.samples)


@dataclass(frozen=True)
class MigrationStudy:
    sample: Sample
    records: Records | None
    nouns: Nouns
    subset: str  # the filter, in words
    share: Observed  # with a migrant
    mean: Observed
    classes: Classes
    fits: list[Fit]  # the best first
    failed: list[Model]
    ticked: list[Fit]
    focus: Fit
    wants_moments: bool
    pool_from: int | None
    draws: int
    bootstraps: dict[str, Bootstrap]
    shape_tests: dict[str, WaldTest]  # of Models I and II inside the gamma model
    profiles: list[Profile]
    request: Request
    plan: Plan
    chosen_by_aic: bool  # the model in detail, from among others
    comparison: ComparisonStudy | None

    def parameters(self, fit: Fit) -> dict[str, Estimate]:
        return self.bootstraps.get(fit.model.name, fit).parameters

    def p_bootstrap(self, fit: Fit) -> float | None:
        drawn = self.bootstraps.get(fit.model.name)
        return drawn.p if drawn else None


def study(inputs: Inputs) -> MigrationStudy:
    given = inputs.options
    source = read_source(inputs.data)
    sample = source.sample
    if not sample.counts.senders[0]:
        raise InputError(
            "Every household has zero migrants, so no model can be fitted. Add the households that have one or more."
        )
    others = [_read_compared(data) for data in inputs.compared]
    groups = [one.sample for one in (source, *others)] if others else source.groups
    models = _chosen_models(given[options.FITTED.name], given[options.FOCUS.name])
    pool_from, draws, at_least = (
        given[option.name] for option in (options.POOL_FROM, options.BOOTSTRAP, options.AT_LEAST)
    )
    request = Request(at_least, given[options.PLANNED_HOUSEHOLDS.name])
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
    candidates = [focus] if given[options.FOCUS.name] in by_name else fits

    comparison = None
    if len(groups) > 1:
        chosen = [(one.model, estimator(one.model, groups)) for one in candidates]
        comparison = _compare(source, others, chosen, [one.model for one in fits], likelihood, request)
    shape_tests = {
        name: shape_test(MODELS[name], MODELS["model_gamma"], sample, likelihood)
        for name in ("model1", "model2")
        if "model_gamma" in by_name
    }
    curves = profiles([one.model for one in ticked], sample, likelihood, alive)

    bootstraps = {}
    for index, one in enumerate(fits):
        if draws and one.determined:
            extras = (
                Extras(planned_quantities(one.model, at_least), at_least, classes.starts) if one is focus else Extras()
            )
            progress = part(inputs.progress, index, len(fits))
            bootstraps[one.model.name] = bootstrap(one, draws, given[options.SEED.name], extras, progress)
    fitted = [(one.model, one.estimate) for one in candidates]
    (plan,) = plans(fitted, sample.counts, request, [sample.support], bootstraps.get(focus.model.name))

    return MigrationStudy(
        sample=sample,
        records=inputs.data.records,
        nouns=Nouns.of(inputs.data.layout),
        subset=source.subset,
        share=source.sampling.share(),
        mean=source.sampling.mean(),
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
        request=request,
        plan=plan,
        chosen_by_aic=len(candidates) > 1,
        comparison=comparison,
    )


def _compare(
    source: Source,
    others: list[Source],
    chosen: list[tuple[Model, Estimator]],
    tested: list[Model],
    likelihood: Estimator,
    request: Request,
) -> ComparisonStudy:
    """`chosen` has the model in detail, and then any that it was chosen from."""
    wholes = [source, *others] if others else []
    if wholes:
        independent = not any(one.shares_survey_with(other) for one, other in combinations(wholes, 2))
        samples, sampling = (
            [one.sample for one in wholes],
            Sampling.joined([one.sampling for one in wholes], independent),
        )
    else:
        samples, sampling = source.groups, source.by_group
    apart = Groups(samples, sampling)
    return ComparisonStudy(
        samples=apart.samples,
        sampling=sampling,
        subsets=tuple(one.subset for one in wholes),
        undivided=tuple(one.sample.name for one in wholes if len(one.groups) > 1),
        shares=sampling.share(),
        means=sampling.mean(),
        parameters=apart.parameters(*chosen[0]),
        tests={model.name: apart.homogeneity(model, likelihood) for model in tested} if sampling.testable else {},
        plans=apart.plans(chosen, request),
    )


def _read_compared(data: Data) -> Source:
    try:
        return read_source(data)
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
