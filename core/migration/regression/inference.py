"""The intervals and tests of a regression's terms, which depend on how much of the data lies behind each."""

import math
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.migration.counts import Array
from core.migration.regression.cases import Cases
from core.migration.regression.covariates import Covariate, Term
from core.migration.regression.fitting import Regression
from core.stats.estimates import Estimate, WaldTest
from core.stats.leverage import Leverage, supports, wald_test
from core.stats.support import Support

_LEAST_SENDING = 5  # clusters with a sender, below which a level is rare


class LevelCounts(NamedTuple):
    """How much of the data lies at one level of a covariate. With no clusters, each record is one."""

    records: int
    senders: int
    clusters: int
    sending_clusters: int
    is_measurable: bool  # a sandwich cannot measure the error of a level whose senders share one cluster

    @property
    def is_rare(self) -> bool:
        return self.sending_clusters < _LEAST_SENDING

    @property
    def is_starred(self) -> bool:
        return Support(records=self.records).has_too_few_records

    @property
    def can_be_tested(self) -> bool:
        return self.is_measurable and not self.is_starred


class CovariateTests(NamedTuple):
    whole: WaldTest
    by_part: list[WaldTest]  # if the model has two


@dataclass(frozen=True, eq=False)
class Inference:
    cases: Cases
    covariates: list[Covariate]
    _supports: dict[Leverage, list[Support]] = field(default_factory=dict)  # kept, since models share their parts

    @cached_property
    def level_counts(self) -> dict[Covariate, list[LevelCounts]]:
        """For each level of the covariates that divide the cases."""
        tally, sends = self.cases.tally, self.cases.counts > 0

        def counts(at: np.typing.NDArray[np.bool_]) -> LevelCounts:
            records, senders = int(tally.records @ at), int(tally.records @ (at & sends))
            sending = tally.clusters_among(at & sends)
            is_measurable = sending > 1 or not self.cases.has_design
            return LevelCounts(records, senders, tally.clusters_among(at), sending, is_measurable)

        grouping = (covariate for covariate in self.covariates if covariate.is_grouping)
        return {one: [counts(one.values == level.value) for level in one.levels] for one in grouping}

    def clusters_behind(self, covariate: Covariate, term: Term) -> float:
        """Those of the survey, with light ones counted for less, or those of a level that it compares if fewer."""
        whole = self.cases.design.support if self.cases.design else Support()
        clusters = whole.clusters * whole.evenness
        if counts := self.level_counts.get(covariate):
            level = counts[1 + covariate.terms.index(term)] if covariate.is_category else counts[-1]
            return min(clusters, counts[0].clusters, level.clusters)
        return clusters

    def places(self, regression: Regression, part: str, covariate: Covariate) -> list[int]:
        """Of a covariate's terms among a regression's estimates."""
        start = regression.parts.index(part) * len(self.cases.unscaling) + 1 + covariate.first
        return list(range(start, start + len(covariate.terms)))

    def coefficients(self, regression: Regression) -> list[Estimate]:
        """In the order of the regression's estimates. A level's term is marked if it or the reference is small."""
        found, own = regression.estimates, self._term_supports(regression)
        variances = np.diag(found.covariance).tolist()
        for covariate, (reference, *others) in self.level_counts.items():
            for part in regression.parts:
                for place, level in zip(self.places(regression, part, covariate), others, strict=True):
                    own[place] = own[place].for_comparison_of(level.records, reference.records)
                    if not (level.is_measurable and reference.is_measurable):
                        variances[place] = math.nan
        each = zip(found.values.tolist(), variances, own, strict=True)
        return [Estimate.of(value, variance, "plain", support) for value, variance, support in each]

    def tests(self, regression: Regression, covariate: Covariate) -> CovariateTests:
        """That its terms are all 0, leaving out any level that cannot be tested."""
        contrasts = [self._contrasts(regression, covariate, part) for part in regression.parts]
        separated = [
            leverage.separated(np.hsplit(contrasts[at], len(contrasts))[at] @ self.cases.unscaling)
            for at, leverage in enumerate(regression.leverages)
        ]

        def test(parts: slice) -> WaldTest:
            tested = regression.estimates.combined(np.vstack(contrasts[parts]))
            return wald_test(tested, separated[parts]) if separated else tested.test()

        by_part = [test(slice(0, 1)), test(slice(1, 2))] if len(contrasts) == 2 else []
        return CovariateTests(test(slice(None)), by_part)

    def _contrasts(self, regression: Regression, covariate: Covariate, part: str) -> Array:
        """Rows of factors on the estimates, for each level that can be tested against the first that can."""
        se, counts = regression.estimates.se, self.level_counts.get(covariate)
        places = self.places(regression, part, covariate)
        levels = np.vstack([np.zeros(len(se)), np.eye(len(se))[places]])
        usable = np.r_[True, se[places] > 0]
        if counts:
            usable &= [level.can_be_tested for level in counts]
        return np.asarray(levels[usable][1:] - levels[usable][:1])

    def _term_supports(self, regression: Regression) -> list[Support]:
        if not regression.leverages:
            return [Support()] * len(regression.estimates.values)
        for leverage in regression.leverages:
            if leverage not in self._supports:
                self._supports[leverage] = supports([(leverage, self.cases.unscaling)])
        return [support for leverage in regression.leverages for support in self._supports[leverage]]
