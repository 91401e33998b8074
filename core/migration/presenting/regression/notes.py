"""The notes of a run with covariates."""

import math
from collections.abc import Iterator

import numpy as np

from core.migration.presenting.regression.words import KINDS, all_alike, some
from core.migration.regression import fitting, ratios
from core.migration.regression.covariates import Covariate
from core.migration.regression.study import Ground, RegressionStudy
from core.notation.formats import COUNT, listed
from core.result import Note
from core.stats.support import FEW_CLUSTERS

_FREEDOM_A_TERM = 3  # with less, a sandwich's errors are much too small


def regression_notes(study: RegressionStudy) -> tuple[Note, ...]:
    return (*_progress_notes(study), *_column_notes(study.ground), *_blank_notes(study), *_size_notes(study))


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
    if constant := [one.name for one in ground.covariates if len(one.levels) < 2]:
        yield Note("warning", "constant", f"Left out, as the same for all {units}: {some(constant)}.")
    varying = (one for one in ground.covariates if len(one.levels) > 1)
    terms = (pair for one in varying for pair in zip(one.terms, cases.usable[one.places], strict=True))
    if determined := [term.name for term, usable in terms if not usable]:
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
        for row, kept in zip(ratios.rows(study), usable.tolist(), strict=True)
        for part, ratio in row.ratios.items()
        if kept and math.isnan(ratio.interval.estimate)
    ]
    explained: set[Covariate] = set()
    for covariate, supports in ground.supports.items():
        for sending in (False, True):
            alike = [at for at, support in enumerate(supports) if support.senders == sending * support.records]
            if 0 < len(alike) < len(supports) and any(row.covariate is covariate for row, _ in blank):
                explained.add(covariate)
                levels = [f"{covariate.title} = {covariate.levels[at].name}" for at in alike]
                text = (
                    f"{all_alike(ground, levels, sending)}, so some ratios would be 0 or infinite and are blank. "
                    "Merge that level with another, or leave the covariate out."
                )
                yield Note("warning", "separation", text)
    for part in focus.parts:
        if names := some([row.term.name for row, at in blank if at == part and row.covariate not in explained]):
            why = "few or no extra zeros" if part == fitting.ZERO else "an outcome that hardly varies"
            text = (
                f"The data cannot pin down the {KINDS[part].lower()} for {names}, so it is blank. The cause may "
                f"be {why} there, or covariates that nearly repeat one another."
            )
            yield Note("warning", "separation", text)


def _size_notes(study: RegressionStudy) -> Iterator[Note]:
    ground, nouns = study.ground, study.ground.nouns
    rare = [
        f"{covariate.title} = {level.name}"
        for covariate, supports in ground.supports.items()
        for level, support in zip(covariate.levels, supports, strict=True)
        if support.is_rare and support.senders and len(supports) > 1
    ]
    if rare:
        where = f"{nouns.units}{' or clusters' * ground.cases.tally.is_clustered} with {nouns.at_least_one}"
        text = f"There are very few {where} at {some(rare)}, so those ratios are only rough. Merge rare levels."
        yield Note("warning", "rare_level", text)
    freedom, terms = ground.cases.tally.freedom, len(ground.cases.matrix)
    if ground.cases.tally.is_clustered and FEW_CLUSTERS <= freedom < _FREEDOM_A_TERM * terms:
        text = (
            f"The design has only {COUNT(freedom)} degrees of freedom for {terms} terms, so the regression's "
            "intervals may be too narrow. Use fewer covariates."
        )
        yield Note("warning", "few_clusters", text)
