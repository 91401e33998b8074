"""What the finding says of the covariates."""

import math
from collections.abc import Iterator

from core.migration.presenting.regression.words import all_alike, level_label
from core.migration.regression.covariates import LONGEST_TITLE, Covariate
from core.migration.regression.study import Ground, RegressionStudy
from core.notation.formats import significant
from core.presenting.estimates import with_limits
from core.problems import quoted
from core.stats.estimates import Estimate
from core.stats.groups import LEVEL

_NO_CAUSE = "An association does not prove a cause."
_UNTHINKABLE = 1e-6


def association(study: RegressionStudy) -> str:
    """The strongest, and its size."""
    strongest, by, count = study.strongest, study.predicted_by, len(study.tests)
    if not count:
        verdict = "ranks first" if len(study.fits) > 1 else "was fitted"
        return f"Allowing for exposure, {study.fits[0].model.in_full} {verdict}."
    if absolute := next(_absolute(study.ground), ""):
        return f"{absolute} That association is too strong to measure, and may hide others."
    if strongest is None or by is None:
        return "No covariate could be tested: see the notes."
    name = quoted(strongest.title, LONGEST_TITLE)
    if not study.has_clear_association:
        return _no_association(study, name)
    if count == 1:
        return (_contrast(study, by, "") or f"The count is associated with {name}. ") + _NO_CAUSE
    if by is strongest and (contrast := _contrast(study, by, "The strongest association: other covariates equal, ")):
        return contrast + _NO_CAUSE
    return f"The strongest association is with {name}. {_contrast(study, by, 'Other covariates equal, ')}{_NO_CAUSE}"


def _no_association(study: RegressionStudy, strongest: str) -> str:
    if uncertain := study.uncertain:
        return (
            f"The association with {quoted(uncertain.title, LONGEST_TITLE)} is uncertain. At least one of its ratios "
            "differs from 1, but a small part of the sample has much influence on the result."
        )
    if len(study.tests) == 1:
        return f"{strongest} is not clearly associated with the count."
    if any(test.p is None for test in study.tests.values()):
        return "No covariate that could be tested is clearly associated with the count."
    if any(test.p is not None and test.p < LEVEL for test in study.tests.values()):
        return f"Allowing for {len(study.tests)} tests, no covariate is clearly associated with the count."
    return "No covariate is clearly associated with the count."


def _absolute(ground: Ground) -> Iterator[str]:
    """Where one side of a yes or no has a single outcome, in far more clusters than chance would give."""
    for covariate, counts in ground.inference.level_counts.items():
        if len(counts) != 2 or any(own.is_starred for own in counts):
            continue
        for level, own, other in zip(covariate.levels, counts, counts[::-1], strict=True):
            # By Laplace's rule, so that the chance of one more cluster like these is never 0.
            if own.senders == own.records:
                chance = (other.senders + 1) / (other.records + 2)
            elif own.senders == 0:
                chance = 1 - (other.sending_clusters + 1) / (other.clusters + 2)
            else:
                continue
            if chance**own.clusters < _UNTHINKABLE:
                levels = [level_label(covariate, level.name)]
                yield f"{all_alike(ground, levels, bool(own.senders))}."


def _contrast(study: RegressionStudy, by: Covariate, lead: str) -> str:
    """The predicted mean at the level that most clearly differs from the first. For a number, that is the highest."""
    counts, nouns = study.ground.inference.level_counts.get(by), study.ground.nouns
    clear = [
        (level, own.ratio)
        for at, (level, own) in enumerate(study.levels)
        if (own.ratio.low > 1 or own.ratio.high < 1)
        and not own.ratio.support.has_too_few_records
        and not (counts and (counts[at].is_rare or counts[0].is_rare))
    ]
    if not clear:
        return ""
    level, ratio = max(clear, key=lambda pair: _clearness(pair[1])) if by.is_category else clear[-1]
    shown = significant(3 if abs(math.log(ratio.value)) < 0.3 else 2)
    these, those = (level_label(by, each.name) for each in (level, by.levels[0]))
    compared = with_limits(ratio, shown, f"times as many {nouns.counted} as those with {those}")
    text = f"{lead}{nouns.units} with {these} have {compared}. "
    return text[0].upper() + text[1:]


def _clearness(ratio: Estimate) -> float:
    """How far it is from 1, in lengths of its interval."""
    return abs(math.log(ratio.value)) / math.log(ratio.high / ratio.low)
