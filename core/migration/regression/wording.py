"""The finding and the notes of a run with covariates."""

import math
from collections.abc import Iterator

import numpy as np

from core.migration.data import EXPOSURE
from core.migration.presenting.finding import LEVEL
from core.migration.presenting.summary import errors, likelihood
from core.migration.regression import fitting, ratios
from core.migration.regression.covariates import LONGEST_TITLE, Covariate
from core.migration.regression.study import Ground, RegressionStudy
from core.notation.formats import COUNT, listed, significant
from core.problems import quoted
from core.result import Note
from core.stats.support import FEW_CLUSTERS

_NO_CAUSE = "An association does not prove a cause."
_UNTHINKABLE = 1e-6
_MOST_NAMED = 3
_FREEDOM_A_TERM = 3  # with less, a sandwich's errors are much too small


def association(study: RegressionStudy) -> str:
    """The strongest, and its size. It must stay clear when its p is multiplied by the number of covariates."""
    strongest, by, count = study.strongest, study.predicted_by, len(study.tests)
    if not count:
        verdict = "ranks first" if len(study.fits) > 1 else "was fitted"
        return f"Allowing for exposure, {study.fits[0].model.in_full} {verdict}."
    if absolute := next(_absolute(study.ground), ""):
        return f"{absolute} That association is too strong to measure, and may hide others."
    if strongest is None or by is None:
        return "The data cannot tell what goes with that: see the notes."
    name = quoted(strongest.title, LONGEST_TITLE)
    if (study.tests[strongest].p or 0) * count >= LEVEL:
        none = "No covariate" + " that could be tested" * any(test.p is None for test in study.tests.values())
        return f"{f'{none} is' if count > 1 else f'{name} is not'} clearly associated with the count."
    if count == 1:
        return (_contrast(study, by, "") or f"The count goes with {name}. ") + _NO_CAUSE
    if by is strongest and (contrast := _contrast(study, by, "The strongest association: other covariates equal, ")):
        return contrast + _NO_CAUSE
    return f"The strongest association is with {name}. {_contrast(study, by, 'Other covariates equal, ')}{_NO_CAUSE}"


def _absolute(ground: Ground) -> Iterator[str]:
    """Where one side of a yes or no has a single outcome, far beyond what chance would give."""
    for covariate, supports in ground.supports.items():
        for level, own, other in zip(covariate.levels, supports, supports[::-1], strict=True):
            chance = other.senders / other.records if own.senders else 1 - other.senders / other.records
            if len(supports) == 2 and own.senders in (0, own.records) and chance**own.records < _UNTHINKABLE:
                yield f"{_alike(ground, [f'{_short(covariate.title)} = {_short(level.name)}'], bool(own.senders))}."


def _alike(ground: Ground, levels: list[str], sending: bool) -> str:
    nouns = ground.nouns
    return f"Of the {nouns.units} with {_some(levels)}, {'all have' if sending else 'none has'} {nouns.at_least_one}"


def _contrast(study: RegressionStudy, by: Covariate, lead: str) -> str:
    """The predicted mean at the level that most clearly differs from the first. For a number, that is the highest."""
    supports, nouns = study.ground.supports.get(by), study.ground.nouns
    sound = [
        (level, own.ratio)
        for at, (level, own) in enumerate(study.levels)
        if own.ratio.high > own.ratio.low and not (supports and (supports[at].is_rare or supports[0].is_rare))
    ]
    if not sound:
        return ""
    level, ratio = sound[-1]
    if by.is_category:
        level, ratio = max(sound, key=lambda pair: abs(math.log(pair[1].estimate)) * pair[1].estimate / pair[1].se)
    times, low, high = (significant(3 if abs(math.log(ratio.estimate)) < 0.3 else 2)(ratio[at]) for at in (0, 2, 3))
    these, those = (f"{_short(by.title)} = {_short(each.name)}" for each in (level, by.levels[0]))
    text = (
        f"{lead}{nouns.units} with {these} have {times} times as many {nouns.counted} as those with {those} "
        f"(95% interval {low} to {high}). "
    )
    return text[0].upper() + text[1:]


def _short(text: str) -> str:
    return quoted(text, LONGEST_TITLE)[1:-1]


def regression_summary(study: RegressionStudy) -> str:
    """What was done, for the Method of a report."""
    ground, focus, designed = study.ground, study.focus, study.ground.cases.has_design
    exposures = ground.records.variables.get(EXPOSURE.setting, ())
    terms = listed([*(one.name for one in ground.covariates), *(f"an offset of log({one.name})" for one in exposures)])
    ranked = f" It was one of {len(study.fits)} regressions, ranked by AIC." * (len(study.fits) > 1)
    parts = listed([f"{ratios.KINDS[part].lower()}s of {ratios.subject(study, part)}" for part in focus.parts])
    return (
        f"The number of {ground.nouns.counted} was regressed on {terms} in {focus.model.in_full}, by "
        f"{likelihood(designed)}, which gives {parts}.{ranked} Standard errors are from {errors(designed)}."
    )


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
        yield Note("warning", "constant", f"Left out, as the same for all {units}: {_some(constant)}.")
    varying = (one for one in ground.covariates if len(one.levels) > 1)
    terms = (pair for one in varying for pair in zip(one.terms, cases.usable[one.places], strict=True))
    if determined := [term.name for term, usable in terms if not usable]:
        text = f"Left out, since earlier covariates say the same: {_some(determined)}. Their ratios include its effect."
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
                    f"{_alike(ground, levels, sending)}, so some ratios would be 0 or infinite and are blank. "
                    "Merge that level with another, or leave the covariate out."
                )
                yield Note("warning", "separation", text)
    for part in focus.parts:
        if names := _some([row.term.name for row, at in blank if at == part and row.covariate not in explained]):
            why = "few or no extra zeros" if part == fitting.ZERO else "an outcome that hardly varies"
            text = (
                f"The data cannot pin down the {ratios.KINDS[part].lower()} for {names}, so it is blank. The cause may "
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
        text = f"There are very few {where} at {_some(rare)}, so those ratios are only rough. Merge rare levels."
        yield Note("warning", "rare_level", text)
    freedom, terms = ground.cases.tally.freedom, len(ground.cases.matrix)
    if ground.cases.tally.is_clustered and FEW_CLUSTERS <= freedom < _FREEDOM_A_TERM * terms:
        text = (
            f"The design has only {COUNT(freedom)} degrees of freedom for {terms} terms, so the regression's "
            "intervals may be too narrow. Use fewer covariates."
        )
        yield Note("warning", "few_clusters", text)


def _some(names: list[str]) -> str:
    more = len(names) - _MOST_NAMED
    return listed([*map(quoted, names[:_MOST_NAMED]), *[f"{more} more"] * (more > 0)])
