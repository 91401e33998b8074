"""What the finding says of the covariates."""

import math
from collections.abc import Iterator

from core.migration.presenting.regression.words import all_alike
from core.migration.regression.covariates import LONGEST_TITLE, Covariate
from core.migration.regression.study import Ground, RegressionStudy
from core.notation.formats import significant
from core.problems import quoted
from core.stats.groups import LEVEL

_NO_CAUSE = "An association does not prove a cause."
_UNTHINKABLE = 1e-6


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
                yield f"{all_alike(ground, [f'{_short(covariate.title)} = {_short(level.name)}'], bool(own.senders))}."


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
