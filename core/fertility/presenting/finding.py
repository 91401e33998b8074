"""The finding and the notes."""

import math
from collections.abc import Sequence
from dataclasses import replace

from core.fertility.birth_list import BIRTH_LIST
from core.fertility.couples import Group, Sample
from core.fertility.estimate import Bounded
from core.fertility.model import rates
from core.fertility.options import REPLACED_BY_DATA
from core.fertility.presenting.observed import finding as observed
from core.fertility.presenting.observed.tables import NOT_RANDOM
from core.fertility.presenting.tables import RATE, YEARS
from core.histories.notes import contrast
from core.notation.formats import COUNT, p_phrase
from core.presenting.design import design_notes
from core.problems import quoted
from core.records import Records
from core.result import Note

_SHORTEST_PLAUSIBLE, _LONGEST_PLAUSIBLE_MEAN = 0.5, 10  # years
_FEW_INTERVALS = 30

_PUBLISHED_INVALID = Note(
    "info",
    "published_invalid",
    "The paper's rate counts the absences twice, since the interval already contains them. The other figures are "
    "ceilings: nobody stops, separates or becomes sterile.",
)


def finding(group: Group, others: Sequence[Group]) -> str:
    if others and math.isfinite(group.total.value + others[0].total.value):
        return _total_difference(group, others[0])
    if group.study:
        return observed.finding(group.study)
    if others:
        return _difference(group, others[0])
    if group.sample is None:
        return _separation(group)
    given, sample, calendar = group.parameters, group.sample, group.estimates["calendar"]
    n, interval = sample.mean.n, sample.mean.estimate
    subject = "The one birth interval is" if n == 1 else f"The {COUNT(n)} birth intervals average"
    if sample.open_ended:
        return (
            f"{subject} at least {YEARS(interval.value)} years. If nobody stopped, that would give at most "
            f"{RATE(calendar.value)} births per woman from age {given.age_start:g} to {given.age_end:g}."
        )
    average = f"{subject} {YEARS(interval.value)} years{_limits(interval)}."
    means = {name: mean.value for name, mean, _ in sample.groups}
    if means and (groups := contrast("The mean is", means, YEARS, sample.groups[-1].difference)):
        return f"{average} {groups}"
    return (
        f"{average} If nobody stopped, that would give {RATE(calendar.value)} births per woman{_limits(calendar, '')} "
        f"from age {given.age_start:g} to {given.age_end:g}: a ceiling, and not the total fertility rate."
    )


def summary(group: Group) -> str:
    """What was done to this data, for a report."""
    if group.study:
        return observed.summary(group.study)
    ceiling = (
        "Births per woman were taken as one first birth, and the rest of the reproductive span divided by that "
        "interval, as if nobody stopped."
    )
    if group.sample is None:
        return f"No data were used: the mean birth interval came from a model of a husband's yearly visit. {ceiling}"
    error = "by linearisation" if group.sample.design else "that treats the intervals as independent"
    return (
        f"The mean closed birth interval was estimated, with an error {error}. {ceiling} The model of yearly visits "
        "was fitted to the intervals by maximum likelihood."
    )


def notes(group: Group, others: Sequence[Group]) -> tuple[list[Note], list[Note]]:
    """Those that the reader needs, and those that are only for the JSON."""
    shown = observed.notes(group.study) if group.study else []
    unshown: list[Note] = []
    of_intervals = unshown if group.study else shown
    if group.records and group.records.groups:
        shown.insert(0, Note("info", "not_random", NOT_RANDOM))
    if (ratio := group.fitted.separation_ratio) > 1:
        text = (
            f"Births come {ratio:.2f} times as fast with yearly visits as they would if the couple lived together, "
            "which cannot be. Check the length of the visit, and the months for which a mother is not fertile."
        )
        (unshown if group.sample else shown).append(Note("warning", "separation_ratio", text))
    if group.sample:
        of_intervals += [*_data_warnings(group.sample), *_fit_notes(group.sample)]
        text = "The intervals replace p*, S and foetal loss, so the values entered for those are not used."
        entered = any(getattr(group.parameters, option.name) != option.default for option in REPLACED_BY_DATA)
        (of_intervals if entered else unshown).append(Note("info", "from_data", text))
    if group.records and not group.study:
        shown += _list_notes(group.records)
    if any(side.sample for side in (group, *others)):
        text = "Closed intervals under-represent long ones, so their mean runs short and the rates run high."
        of_intervals.append(Note("info", "closed_intervals", text))
    for other in others:
        theirs = observed.notes(other.study) if other.study else _data_warnings(other.sample) if other.sample else ()
        warnings = (note for note in theirs if note.level == "warning")
        shown += (replace(note, text=f"In {quoted(other.name)}: {note.text}") for note in warnings)
    (unshown if group.sample or group.study else shown).append(_PUBLISHED_INVALID)
    return shown, unshown


def _separation(group: Group) -> str:
    given = group.parameters
    return (
        f"With yearly visits, births come {YEARS(given.interval)} years apart, against "
        f"{YEARS(given.together_interval)} if the same couple lived together. If nobody stopped, that would give "
        f"{RATE(rates(given).calendar)} births per woman from age {given.age_start:g} to {given.age_end:g}, against "
        f"{RATE(given.births_together)}. The paper's formula gives {RATE(rates(given).published)}."
    )


def _total_difference(group: Group, other: Group) -> str:
    gap = group.total.minus(other.total)
    return (
        f"The total fertility rate is {RATE(group.total.value)} births per woman in {quoted(group.name, 30)}, against "
        f"{RATE(other.total.value)} in {quoted(other.name, 30)}: a difference of {RATE(gap.value)}{_limits(gap)}."
    )


def _list_notes(records: Records) -> list[Note]:
    found = [] if records.design.is_simple else design_notes(records)
    if records.shape == BIRTH_LIST:
        text = (
            "A list of births has no childless women, so it gives intervals but no total fertility rate. For that, "
            "use the file with a row for each woman, or join the two in the Data tab."
        )
        found.append(Note("info", "mothers_only", text))
    return found


def _difference(group: Group, other: Group) -> str:
    gap, p = group.minus(other, "interval")
    size, direction = (gap, "longer") if gap.value >= 0 else (other.minus(group, "interval")[0], "shorter")
    test = f"; {p_phrase(p)}" if p is not None and math.isfinite(p) else ""
    this, that = (RATE(side.estimates["calendar"].value) for side in (group, other))
    return (
        f"Birth intervals average {YEARS(size.value)} years {direction} in {quoted(group.name, 30)} than in "
        f"{quoted(other.name, 30)}{_limits(size, after=test)}. If nobody stopped, that would give {this} births "
        f"per woman, against {that}."
    )


def _limits(estimate: Bounded, before: str = "95% interval ", after: str = "") -> str:
    low, high = RATE(estimate.low), RATE(estimate.high)
    return f" ({before}{low} to {high}{after})" if low and high else ""


def _data_warnings(sample: Sample) -> list[Note]:
    mean = sample.mean
    found = []
    short = float(sample.births[sample.years < _SHORTEST_PLAUSIBLE].sum())
    if sample.in_months and mean.value < _SHORTEST_PLAUSIBLE:
        text = "The intervals average under 6 months. If they are in years, change the table's unit."
        found.append(Note("warning", "implausible", text))
    elif not sample.in_months and mean.value > _LONGEST_PLAUSIBLE_MEAN:
        text = f"The intervals average {YEARS(mean.value)} years. If they are in months, change the table's unit."
        found.append(Note("warning", "implausible", text))
    elif short:
        text = (
            f"{COUNT(short)} {'interval is' if short == 1 else 'intervals are'} under 6 months and still counted. "
            "Look for twins, wrong dates, or waits from marriage to a first birth."
        )
        found.append(Note("warning", "implausible", text))
    if sample.open_ended:
        text = (
            f"{COUNT(sample.open_ended)} of the intervals are in an open class, and are taken at its lower end. So the "
            "mean and its limits are too short, the rates are too high, and p′ and S are rough. Give that class's "
            "mean length if you know it."
        )
        found.append(Note("warning", "open_class", text))
    if math.isnan(mean.se):
        text = "With only one length of interval, or one woman or cluster, the mean and the rates have no 95% interval."
        found.append(Note("warning", "few_intervals", text))
    elif mean.n < _FEW_INTERVALS:
        text = f"With only {COUNT(mean.n)} birth intervals, the estimates and their 95% limits are rough."
        found.append(Note("warning", "few_intervals", text))
    return found


def _fit_notes(sample: Sample) -> list[Note]:
    fit = sample.fit
    found = []
    if fit.test.p is not None and fit.test.p < 0.05:
        text = (
            f"The model of yearly visits does not fit these intervals ({p_phrase(fit.test.p)}), so do not rely on its "
            "two chances, p′ and S. The mean and the rates do not depend on it."
        )
        found.append(Note("warning", "poor_fit", text))
    boundaries = {
        "Every interval is under 1.75 years, so p′ and S are both at their limit of 1.": not fit.observed[1:].any(),
        "Short intervals are as common as the model allows, or more so. S is held at 1.": fit.exposed.value == 1,
        "No interval reaches 2.75 years, so p′ is at its limit of 1.": fit.conception.value == 1,
        "No interval is under 1.75 years, so S is at its limit of 0.": fit.exposed.value == 0,
    }
    return found + [Note("info", "boundary", text) for text, holds in boundaries.items() if holds][:1]
