"""The finding of a women's survey."""

import math

from core.fertility.observed.schedule import Schedule
from core.fertility.observed.study import ComparedRates, ObservedStudy
from core.fertility.presenting.observed.formats import TFR, ages_named
from core.histories.presenting.summary import grouping, period
from core.notation.formats import COUNT, PERCENT
from core.presenting.estimates import with_limits
from core.presenting.groups import contrast
from core.presenting.subset import whom
from core.problems import quoted
from core.stats.groups import LEVEL

_MANY_UNGROUPED = 0.05  # enough, perhaps, to put the overall rate outside all the groups' rates


def finding(study: ObservedStudy, subset: str) -> str:
    schedule = study.everyone.schedule
    rate = f"Among {whom('women', subset)}, the total fertility rate" if subset else "The total fertility rate"
    if reason := why_no_total(study):
        sentences = [f"{rate} cannot be given, because {reason}.", _spacing(study), _spacing_contrast(study)]
    elif reason := why_unreliable(schedule):
        sentences = [f"{rate} is not reliable, because {reason}.", _spacing(study), _spacing_contrast(study)]
    else:
        sentences = [
            f"{rate} is {with_limits(schedule.total, TFR, 'births per woman')} in {period(study.histories.window)}.",
            _differences(study),
        ]
    return " ".join(filter(None, sentences))


def why_no_total(study: ObservedStudy) -> str:
    if study.histories.mothers_only:
        return "the data has only mothers"
    return "the data lacks women of some ages" if math.isnan(study.everyone.schedule.total.value) else ""


def why_unreliable(schedule: Schedule) -> str:
    if schedule.is_partial:
        return f"ages {ages_named(schedule.partly_observed)} are only partly observed"
    if schedule.is_implausible:
        return "it is above that of any known population"
    return "it rests on too few births or women" if schedule.is_unsteady else ""


def _differences(study: ObservedStudy) -> str:
    """With several blocks, a difference must pass Bonferroni's correction for the number that are tested."""
    if not study.blocks:
        kinds = f"groups {grouping(study.histories.records)}" if study.groups else ""
        return _total_contrast(study, study.groups, kinds) if study.groups else _spacing(study)
    if len(study.blocks) == 1:
        return _total_contrast(study, study.blocks[0], f"groups by {quoted(study.blocks[0].block.title)}")
    tested = [(each.totals.test.p, each) for each in study.blocks if each.totals.test.p is not None]
    if not tested:
        return "The groups have too little data to be compared."
    p, clearest = min(tested, key=lambda pair: pair[0])
    if p * len(tested) >= LEVEL:
        return "No background variable shows a clear difference in this rate, allowing for the number of tests."
    return f"The clearest difference is by {quoted(clearest.block.title)}. {_total_contrast(study, clearest)}"


def _total_contrast(study: ObservedStudy, groups: ComparedRates, kinds: str = "groups") -> str:
    if groups.totals.test.p is None and len(groups.each) > 1 and any(group.lacks_ages for group in groups.each):
        return f"The {kinds} cannot be compared in this rate, because some or all of them lack women of some ages."
    sentences = [contrast("this rate", groups.names, groups.totals, TFR, kinds)]
    for group in (groups.each[at] for at in groups.totals.extremes or ()):
        if reason := why_unreliable(group.schedule):
            sentences.append(f"The rate for {quoted(group.name, 30)} is not reliable, because {reason}.")
    ungrouped = study.everyone.women - sum(group.women for group in groups.each)
    if groups.totals.extremes and ungrouped > _MANY_UNGROUPED * study.everyone.women:
        sentences.append(f"The overall rate also counts {COUNT(ungrouped)} women who are in no group.")
    return " ".join(sentences)


def _spacing(study: ObservedStudy) -> str:
    if (every := study.everyone.spacing.get(None)) is None or every.by_60.support.has_too_few_records:
        return ""
    if not math.isnan(every.median):
        return f"Half of births are followed by another within {COUNT(every.median)} months."
    share = PERCENT(every.by_60.value)
    return f"{share} of births are followed by another within 5 years." if share else ""


def _spacing_contrast(study: ObservedStudy) -> str:
    if not study.groups:
        return ""
    return contrast("the share with another birth within 5 years", study.groups.names, study.groups.by_60, PERCENT)
