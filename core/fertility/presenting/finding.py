"""The finding."""

import math

from core.fertility.comparison import Pair
from core.fertility.couples import Couples, IntervalSample
from core.fertility.model import rates
from core.fertility.presenting import tallied
from core.fertility.presenting.formats import RATE, YEARS, records_of
from core.fertility.presenting.observed import finding as observed
from core.fertility.study import FertilityStudy
from core.histories.presenting.few_records import few_records_caution, too_few
from core.histories.presenting.finding import with_caution
from core.notation.formats import COUNT, p_phrase
from core.presenting.estimates import with_limits
from core.presenting.groups import contrast
from core.presenting.subset import whom
from core.problems import quoted
from core.stats.estimates import Estimate


def finding(study: FertilityStudy) -> str:
    couples, compared = study.couples, study.sides[:2]
    smallest = min(compared, key=lambda side: side.support.records)
    if not smallest.support.has_too_few_records:
        text = f"{_plain_finding(study)} {few_records_caution(smallest.support, records_of(smallest))}".strip()
    elif study.others:
        reason = too_few(smallest.support, records_of(smallest), smallest.subset)
        text = f"The data sets cannot be compared. Check {quoted(smallest.name, 30)}. {reason}"
    else:
        text = too_few(couples.support, records_of(couples), couples.subset)
    for side in study.sides:
        if side.observed and (cautious := with_caution(text, side.observed.histories)) != text:
            return cautious if side is study.couples else f"Check {quoted(side.name, 30)}. {cautious}"
    return text


def _plain_finding(study: FertilityStudy) -> str:
    couples, pair = study.couples, next(iter(study.pairs), None)
    if pair and math.isfinite(pair.total_difference.value):
        return _total_difference(pair)
    if couples.observed:
        return observed.finding(couples.observed, couples.subset)
    if couples.tallied:
        return tallied.finding(couples.tallied)
    if pair:
        return _interval_difference(pair)
    return _mean(couples, couples.sample) if couples.sample else _separation(couples)


def _mean(couples: Couples, sample: IntervalSample) -> str:
    given, calendar = couples.parameters, couples.estimates["calendar"]
    if sample.n == 1:
        subject = f"The one {whom('birth interval', couples.subset)} is"
    else:
        subject = f"The {COUNT(sample.n)} {whom('birth intervals', couples.subset)} average"
    if sample.open_ended:
        return (
            f"{subject} at least {YEARS(sample.mean.value)} years. If nobody stopped, that would give at most "
            f"{RATE(calendar.value)} births per woman from age {given.age_start:g} to {given.age_end:g}."
        )
    average = f"{subject} {with_limits(sample.mean, YEARS, 'years')}."
    if sample.groups and (groups := contrast("this mean", sample.groups.names, sample.groups.means, YEARS)):
        return f"{average} {groups}"
    return (
        f"{average} If nobody stopped, that would give {with_limits(calendar, RATE, 'births per woman')} "
        f"from age {given.age_start:g} to {given.age_end:g}: a ceiling, and not the total fertility rate."
    )


def _separation(couples: Couples) -> str:
    given = couples.parameters
    return (
        f"With yearly visits, births come {YEARS(given.interval)} years apart, against "
        f"{YEARS(given.together_interval)} if the same couple lived together. If nobody stopped, that would give "
        f"{RATE(rates(given).calendar)} births per woman from age {given.age_start:g} to {given.age_end:g}, against "
        f"{RATE(given.births_together)}. The paper's formula gives {RATE(rates(given).published)}."
    )


def _total_difference(pair: Pair) -> str:
    this, other, gap = pair.this, pair.other, pair.total_difference
    for side in (this, other):
        if side.observed and (reason := observed.why_unreliable(side.observed.everyone.schedule)):
            return (
                f"The total fertility rates cannot be compared. The one in {_named(side)} is not reliable, "
                f"because {reason}."
            )
    return (
        f"The total fertility rate is {RATE(this.total.value)} births per woman in {_named(this)}, against "
        f"{RATE(other.total.value)} in {_named(other)}: a difference of {RATE(gap.value)}{_evidence(gap)}."
        f"{_chance(gap)}"
    )


def _interval_difference(pair: Pair) -> str:
    gap, direction = pair.difference("interval"), "longer"
    if gap.support.has_too_few_records:
        return "The data sets cannot be compared, because one of them has too few birth intervals."
    if gap.value < 0:
        gap, direction = Pair(pair.other, pair.this).difference("interval"), "shorter"
    this, that = (RATE(side.estimates["calendar"].value) for side in (pair.this, pair.other))
    return (
        f"Birth intervals average {YEARS(gap.value)} years {direction} in {_named(pair.this)} than in "
        f"{_named(pair.other)}{_evidence(gap)}.{_chance(gap)} If nobody stopped, that would give {this} births "
        f"per woman, against {that}."
    )


def _named(side: Couples) -> str:
    return whom(quoted(side.name, 30), side.subset)


def _evidence(gap: Estimate) -> str:
    if not math.isfinite(gap.low + gap.high):
        return ""
    test = f"; {p_phrase(gap.p)}" if math.isfinite(gap.p) else ""
    return f" (95% interval {RATE(gap.low)} to {RATE(gap.high)}{test})"


def _chance(gap: Estimate) -> str:
    return " This difference may be chance." if gap.low <= 0 <= gap.high else ""
