"""The notes of a run with covariates."""

import math
from collections.abc import Iterator

import numpy as np

from core.migration.presenting.regression.words import KINDS, all_alike, covariate_label, level_label, some, term_label
from core.migration.regression import fitting
from core.migration.regression.covariates import Covariate
from core.migration.regression.study import Ground, RegressionStudy
from core.notation.formats import COUNT, listed
from core.result import Note
from core.stats.support import FEW_CLUSTERS, TOO_FEW_RECORDS

_MANY_CLUSTERS = 30
_VERY_UNSTEADY = 3  # degrees of freedom. With fewer, an interval is over 1.6 times as wide as in a large sample


def regression_notes(study: RegressionStudy) -> tuple[Note, ...]:
    return (
        *_progress_notes(study),
        *_column_notes(study.ground),
        *_blank_notes(study),
        *_level_notes(study.ground),
        *_cluster_notes(study),
    )


def _progress_notes(study: RegressionStudy) -> Iterator[Note]:
    if study.waiting:
        text = f"This is {study.focus.model.in_full}. The other {study.waiting} are still being fitted."
        yield Note("warning", "unfinished", text)
    if study.failed:
        names = listed([model.phrase for model in study.failed])
        yield Note("warning", "not_fitted", f"Could not fit {names} with covariates. The other results stand.")
    if study.replaced:
        text = (
            f"There is no regression for {study.replaced.in_full}, so the ratios are from {study.focus.model.phrase}."
        )
        yield Note("warning", "no_regression", text)


def _column_notes(ground: Ground) -> Iterator[Note]:
    cases, records, units = ground.cases, ground.records, ground.nouns.units
    if constant := [covariate_label(one) for one in ground.covariates if len(one.levels) < 2]:
        yield Note("warning", "constant", f"Left out, as the same for all {units}: {some(constant)}.")
    varying = (one for one in ground.covariates if len(one.levels) > 1)
    terms = ((one, *pair) for one in varying for pair in zip(one.terms, cases.usable[one.places], strict=True))
    if determined := [term_label(one, term) for one, term, usable in terms if not usable]:
        text = f"Left out, since earlier covariates say the same: {some(determined)}. Their ratios include its effect."
        yield Note("warning", "collinear", text)
    offered, used = int(np.count_nonzero(records.kept & (records.design.weights > 0))), int(cases.tally.records.sum())
    if used < offered:
        text = f"Left out of the regression for a missing value: {COUNT(offered - used)} of {COUNT(offered)} {units}."
        yield Note("warning" if used < 0.9 * offered else "info", "excluded", text)


def _blank_notes(study: RegressionStudy) -> Iterator[Note]:
    """A level with one outcome explains its blanks, and those of the levels that are compared with it."""
    ground, focus = study.ground, study.focus
    usable = ground.cases.usable
    blank = [
        (row, part)
        for row, kept in zip(study.ratios, usable.tolist(), strict=True)
        for part, ratio in row.ratios.items()
        if kept and math.isnan(ratio.value)
    ]
    explained: set[Covariate] = set()
    for covariate, counts in ground.inference.level_counts.items():
        for sending in (False, True):
            alike = [at for at, own in enumerate(counts) if own.senders == (own.records if sending else 0)]
            if 0 < len(alike) < len(counts) and any(row.covariate is covariate for row, _ in blank):
                explained.add(covariate)
                levels = [level_label(covariate, covariate.levels[at].name) for at in alike]
                text = (
                    f"{all_alike(ground, levels, sending)}, so some ratios would be 0 or infinite and are blank. "
                    "Merge that level with another, or leave the covariate out."
                )
                yield Note("warning", "separation", text)
    for part in focus.parts:
        rows = [row for row, at in blank if at == part and row.covariate not in explained]
        if names := some([term_label(row.covariate, row.term) for row in rows]):
            why = "few or no extra zeros" if part == fitting.ZERO else "an outcome that hardly varies"
            text = (
                f"The data cannot determine the {KINDS[part].lower()} for {names}, so it is blank. The cause may "
                f"be {why} there, or covariates that nearly repeat one another."
            )
            yield Note("warning", "separation", text)


def _level_notes(ground: Ground) -> Iterator[Note]:
    nouns = ground.nouns
    levels = [
        (level_label(covariate, level.name), own)
        for covariate, counts in ground.inference.level_counts.items()
        for level, own in zip(covariate.levels, counts, strict=True)
        if len(counts) > 1
    ]
    if starred := [name for name, own in levels if own.is_starred]:
        text = (
            f"These levels have too few {nouns.units} (under {TOO_FEW_RECORDS}), so no ratio that uses them is shown "
            f"or tested: {some(starred)}. Merge rare levels."
        )
        yield Note("warning", "rare_level", text)
    if rare := [name for name, own in levels if own.is_rare and own.senders and not own.is_starred]:
        few = "clusters" if ground.cases.tally.is_clustered else nouns.units
        text = (
            f"Very few {few} have {nouns.at_least_one} at {some(rare)}, so those ratios are only approximate. "
            "Merge rare levels."
        )
        yield Note("warning", "rare_level", text)


def _cluster_notes(study: RegressionStudy) -> Iterator[Note]:
    """Among many clusters, one heavy one is ordinary. The interval allows for it, and only an extreme case is named."""
    ground, unsteady = study.ground, []
    for row in study.ratios:
        has_many = ground.inference.clusters_behind(row.covariate, row.term) >= _MANY_CLUSTERS
        least = _VERY_UNSTEADY if has_many else FEW_CLUSTERS - 1
        if any(ratio.se > 0 and 0 < ratio.support.freedom < least for ratio in row.ratios.values()):
            unsteady.append(term_label(row.covariate, row.term))
    if unsteady and ground.cases.tally.is_clustered:
        text = (
            f"Fewer than about {FEW_CLUSTERS} clusters decide the ratios for {some(unsteady)}, so their intervals are "
            "wide and only approximate. Either few clusters have those values, or a few have most of the weight."
        )
        yield Note("warning", "few_clusters", text)
