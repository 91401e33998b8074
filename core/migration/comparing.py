"""Likelihood-ratio comparisons: groups against each other, and a model inside a wider one."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.migration.counts import Counts
from core.migration.fitting import parameter_intervals
from core.migration.forms import Estimator
from core.migration.likelihood import Estimate
from core.migration.models import Model
from core.migration.sample import Sample
from core.stats.chi_square import upper_tail
from core.stats.estimates import Interval

_CELLS_AT_ONCE = 40_000


@dataclass(frozen=True)
class RatioTest:
    statistic: float
    df: int
    p: float | None

    @classmethod
    def of(cls, narrow: float, wide: float, df: int) -> "RatioTest":
        """From the two log-likelihoods."""
        statistic = float(np.maximum(2 * (wide - narrow), 0))
        return cls(statistic, df, upper_tail(statistic, df) if np.isfinite(statistic) else None)


class Groups:
    """Samples to be fitted apart. They are batched by length, so that one long tail does not slow the rest."""

    def __init__(self, samples: Sequence[Sample]) -> None:
        self.samples = tuple(samples)
        self.together = Sample.pooled(samples)
        batches: list[list[int]] = [[]]
        for index in sorted(range(len(samples)), key=lambda index: samples[index].counts.highest):
            if batches[-1] and len(batches[-1]) * samples[index].counts.highest > _CELLS_AT_ONCE:
                batches.append([])
            batches[-1].append(index)
        self._batches = [(batch, Counts.side_by_side([samples[i].counts for i in batch])) for batch in batches]

    @np.errstate(all="ignore")
    def homogeneity(self, model: Model, estimator: Estimator) -> RatioTest:
        """One fit for all groups against one fit each. The estimator must be by likelihood."""
        together = model.form.estimate(self.together.counts, estimator).loglik[0]
        apart = sum(model.form.estimate(counts, estimator).loglik.sum() for _, counts in self._batches)
        return RatioTest.of(together, apart, (len(self.samples) - 1) * len(model.parameters))

    @np.errstate(all="ignore")
    def parameters(self, model: Model, estimator: Estimator) -> list[dict[str, Interval]]:
        """Each group's estimates, with standard errors for its own effective size."""
        found: dict[int, dict[str, Interval]] = {}
        for batch, counts in self._batches:
            estimate = model.form.estimate(counts, estimator)
            inflation = counts.size / np.array([self.samples[index].effective_size for index in batch])
            estimate = Estimate(estimate.point, estimate.loglik, estimate.covariance * inflation)
            found.update(zip(batch, parameter_intervals(model, counts, estimate), strict=True))
        return [found[index] for index in range(len(self.samples))]


@np.errstate(all="ignore")
def nested_test(narrow: Model, wide: Model, sample: Sample, estimator: Estimator) -> RatioTest:
    """A model against a wider one that holds it in its interior. The estimator must be by likelihood."""
    inner, outer = (model.form.estimate(sample.counts, estimator).loglik[0] for model in (narrow, wide))
    return RatioTest.of(inner, outer, len(wide.parameters) - len(narrow.parameters))
