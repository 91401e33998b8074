"""Comparisons: groups against each other, and a model inside a wider one."""

from collections.abc import Sequence
from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.migration.counts import Array, CountCells, Counts
from core.migration.fitting import is_determined, parameter_estimates, parameter_intervals
from core.migration.forms import Estimator, Hurdle, Inflated
from core.migration.likelihood import Solution
from core.migration.models import Model
from core.migration.planning import Plan, Request, plans
from core.migration.sample import Sample
from core.migration.sampling import MOST_COMPARED, Sampling
from core.stats.estimates import Estimate, WaldTest, hotelling_p
from core.stats.groups import joint_test
from core.stats.support import Support

_CELLS_AT_ONCE = 40_000


class _Batch(NamedTuple):
    groups: list[int]
    counts: Counts


class Groups:
    """Samples to be fitted apart. They are batched by length, so that one long tail does not slow the rest."""

    def __init__(self, samples: Sequence[Sample], sampling: Sampling | None = None) -> None:
        """`sampling` has a group for each sample. Without it they are independent simple random samples."""
        self.samples = tuple(samples)
        self._design = sampling if sampling and sampling.has_design else None
        self._supports = sampling.supports if sampling else [Support()] * len(samples)
        if not self._design:  # the models' own errors hold, and only the marks for few records apply
            self._supports = [Support(records=support.records) for support in self._supports]
        batches: list[list[int]] = [[]]
        for index in sorted(range(len(samples)), key=lambda index: samples[index].counts.highest):
            if batches[-1] and len(batches[-1]) * samples[index].counts.highest > _CELLS_AT_ONCE:
                batches.append([])
            batches[-1].append(index)
        self._batches = [_Batch(batch, Counts.side_by_side([samples[i].counts for i in batch])) for batch in batches]
        self._places = np.argsort(np.concatenate(batches))
        self._known: dict[tuple[Model, Estimator], list[Solution]] = {}

    @np.errstate(all="ignore")
    def homogeneity(self, model: Model, estimator: Estimator) -> WaldTest:
        """Of equal parameters: by likelihood ratio, or with a design by Wald. The estimator must be by likelihood."""
        if self._design and isinstance(model.form, Inflated):
            # The same question in its hurdle twin's parameters, which do not jump where extra zeros run out.
            model = replace(model, form=Hurdle(model.form.truncated))
        apart = self._fitted(model, estimator)
        if self._design:
            return self._wald(model, apart, self._design)
        if len(self._tested) < 2:
            return WaldTest()
        logliks = np.concatenate([estimate.loglik for estimate in apart])[self._places]
        gain = logliks[self._tested].sum() - model.form.estimate(self._together, estimator).loglik[0]
        return _ratio_test(gain, (len(self._tested) - 1) * len(model.parameters), Support())

    @np.errstate(all="ignore")
    def parameters(self, model: Model, estimator: Estimator) -> list[dict[str, Estimate]]:
        """Each group's estimates."""
        found = [
            intervals
            for (groups, counts), estimate in zip(self._batches, self._designed(model, estimator), strict=True)
            for intervals in parameter_estimates(model, counts, estimate, self._supports_of(groups))
        ]
        return [found[place] for place in self._places]

    @np.errstate(all="ignore")
    def plans(self, estimators: Sequence[tuple[Model, Estimator]], request: Request) -> list[Plan]:
        """Each group's, from its own fit of the first model. Any others are those that it was chosen from."""
        fitted = [(model, self._designed(model, estimator)) for model, estimator in estimators]
        found = [
            plan
            for at, (groups, counts) in enumerate(self._batches)
            for plan in plans([(model, own[at]) for model, own in fitted], counts, request, self._supports_of(groups))
        ]
        return [found[place] for place in self._places]

    @cached_property
    def _tested(self) -> list[int]:
        return [at for at, support in enumerate(self._supports) if not support.has_too_few_records]

    @cached_property
    def _together(self) -> Counts:
        return Sample.pooled([self.samples[at] for at in self._tested]).counts

    def _supports_of(self, groups: list[int]) -> list[Support]:
        return [self._supports[at] for at in groups]

    def _fitted(self, model: Model, estimator: Estimator) -> list[Solution]:
        if (model, estimator) not in self._known:
            self._known[model, estimator] = [model.form.estimate(counts, estimator) for _, counts in self._batches]
        return self._known[model, estimator]

    def _designed(self, model: Model, estimator: Estimator) -> list[Solution]:
        """With the design's covariance, and the log-likelihood of each group's own effective size."""
        apart = self._fitted(model, estimator)
        if not self._design:
            return apart
        covariances = self._design.tally.covariances(self._influence(apart, self._design))
        scales = np.array([sample.effective_size / sample.size for sample in self.samples])
        return [
            replace(estimate, loglik=estimate.loglik * scales[groups], covariance=covariances[..., groups])
            for (groups, _), estimate in zip(self._batches, apart, strict=True)
        ]

    def _influence(self, apart: list[Solution], design: Sampling) -> Array:
        """Of a unit of weight in each cell, on its own group's point."""
        places, first = self._places[design.tally.groups], 0
        influence = np.empty((len(apart[0].point), len(places)))
        for (groups, _), estimate in zip(self._batches, apart, strict=True):
            own = (first <= places) & (places < first + len(groups))
            influence[:, own] = estimate.influence(
                CountCells(places[own] - first, design.counts[own], design.open[own])
            )
            first += len(groups)
        return influence * design.per_weight(np.array([sample.size for sample in self.samples]))

    def _wald(self, model: Model, apart: list[Solution], design: Sampling) -> WaldTest:
        """On logits and logarithms. A group is left out for a parameter that it holds at a boundary."""
        if len(self.samples) * len(model.parameters) > MOST_COMPARED:
            return WaldTest()
        points = np.hstack(
            [
                np.where(is_determined(model, counts, estimate), estimate.point, np.nan)
                for (_, counts), estimate in zip(self._batches, apart, strict=True)
            ]
        )[:, self._places]
        rest = np.where(np.arange(len(points))[:, None] < len(points) - model.form.law.dimension, 1 - points, 1)
        influence = self._influence(apart, design) / (points * rest)[:, design.tally.groups]
        covariance = design.tally.covariance(np.where(np.isfinite(influence), influence, 0))
        return joint_test(np.log(points / rest).T, covariance, self._supports, design.tally.freedom)


@np.errstate(all="ignore")
def shape_test(narrow: Model, gamma: Model, sample: Sample, estimator: Estimator) -> WaldTest:
    """A model of fixed shape against the gamma model. The estimator must be by likelihood.

    With a design, the likelihood ratio is divided by the design effect of the shape (Rao and Scott), and has the
    design's degrees of freedom. As a test of a model, it has no finite-population correction.
    """
    sample = replace(sample, design=sample.design and sample.design.uncorrected)
    inner, outer = (model.form.estimate(sample.counts, estimator) for model in (narrow, gamma))
    effect = 1.0
    if sample.design:
        pair = (outer, sample.designed(outer))
        plain, designed = (parameter_intervals(gamma, sample.counts, one)[0]["shape"].se for one in pair)
        effect = (designed / plain) ** 2 if plain > 0 and designed > 0 else effect
    return _ratio_test((outer.loglik[0] - inner.loglik[0]) / effect, 1, sample.support)


def _ratio_test(gain: float, df: int, support: Support) -> WaldTest:
    """From the gain in log-likelihood."""
    statistic = float(np.maximum(2 * gain, 0))
    p = hotelling_p(statistic / support.shortfall, df, support.freedom) if np.isfinite(statistic) else None
    return WaldTest(statistic, df, p)
