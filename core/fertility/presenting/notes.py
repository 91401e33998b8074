"""The notes."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import replace

from core.fertility.birth_list import BIRTH_LIST
from core.fertility.couples import Couples, IntervalSample
from core.fertility.options import REPLACED_BY_DATA
from core.fertility.presenting import tallied
from core.fertility.presenting.formats import YEARS
from core.fertility.presenting.observed import notes as observed
from core.fertility.study import FertilityStudy
from core.histories.presenting.few_records import INTERVALS, few_records_notes
from core.notation.formats import COUNT, listed, p_phrase
from core.presenting.design import design_notes
from core.presenting.groups import NOT_RANDOM, group_notes
from core.problems import quoted
from core.result import Note

_SHORTEST_PLAUSIBLE, _LONGEST_PLAUSIBLE_MEAN = 0.5, 10  # years
_FEW_INTERVALS = 30

_PUBLISHED_INVALID = Note(
    "info",
    "published_invalid",
    "The paper's rate counts the absences twice, since the interval already contains them. The other figures are "
    "ceilings: nobody stops, separates or becomes sterile.",
)


def notes(study: FertilityStudy) -> Iterator[Note]:
    """A warning that holds for several data sets is given once, with their names."""
    own = list(_in_view(study))
    names: dict[Note, list[str]] = {note: [] for note in own}
    for other in study.others:
        for note in _of_other(other):
            if note.level == "warning":
                names.setdefault(note, []).append(quoted(other.name))
    for note, others in names.items():
        sides = [quoted(study.couples.name), *others] if note in own else others
        yield replace(note, text=f"In {listed(sides)}: {note.text}") if others else note


def _in_view(study: FertilityStudy) -> Iterator[Note]:
    couples = study.couples
    if (couples.records and couples.records.groups) or (couples.observed and couples.observed.blocks):
        yield Note("info", "not_random", NOT_RANDOM)
    if couples.observed:
        yield from observed.notes(couples.observed)
        yield from _hidden(_of_intervals(study))
    elif couples.tallied:
        yield from tallied.notes(couples.tallied)
    else:
        yield from _hidden(_of_intervals(study)) if couples.support.has_too_few_records else _of_intervals(study)
        yield from _list_notes(couples)
    yield replace(_PUBLISHED_INVALID, hidden=bool(couples.sample or couples.has_rates))


def _hidden(found: Iterable[Note]) -> Iterator[Note]:
    return (replace(note, hidden=True) for note in found)


def _of_intervals(study: FertilityStudy) -> Iterator[Note]:
    couples, sample = study.couples, study.couples.sample
    if (ratio := couples.fitted.separation_ratio) > 1:
        text = (
            f"Births come {ratio:.2f} times as fast with yearly visits as they would if the couple lived together, "
            "which cannot be. Check the length of the visit, and the months for which a mother is not fertile."
        )
        yield Note("warning", "separation_ratio", text, hidden=sample is not None)
    if sample:
        yield from (*_data_warnings(sample), *_fit_notes(sample))
        text = "The intervals replace p*, S and foetal loss, so the values entered for those are not used."
        entered = any(getattr(couples.parameters, option.name) != option.default for option in REPLACED_BY_DATA)
        yield Note("info", "from_data", text, hidden=not entered)
    if any(side.sample for side in study.sides):
        text = "Closed intervals under-represent long ones, so their mean runs short and the rates run high."
        yield Note("info", "closed_intervals", text)


def _of_other(other: Couples) -> list[Note]:
    if other.observed:
        return observed.notes(other.observed)
    if other.tallied:
        return list(tallied.notes(other.tallied))
    if other.sample and not other.support.has_too_few_records:
        return [*_data_warnings(other.sample), *_list_notes(other)]
    return _list_notes(other)


def _list_notes(couples: Couples) -> list[Note]:
    records, sample = couples.records, couples.sample
    found = few_records_notes(couples.support, INTERVALS)
    if records is None:
        return found
    if not records.design.is_simple:
        found += design_notes(records)
    if sample and (groups := sample.groups):
        found += group_notes(groups.names, groups.means.supports, "intervals", clustered=records.design.clustered)
    if records.shape == BIRTH_LIST and couples.subset:
        text = (
            "The filter chooses the births that end the intervals. Each interval starts at the same woman's previous "
            "birth, even if that birth does not meet the filter. So no two women in the file may have the same number."
        )
        found.append(Note("info", "closing_births", text))
    if records.shape == BIRTH_LIST:
        text = (
            "A list of births has no childless women, so it gives intervals but no total fertility rate. For that, "
            "use the file with a row for each woman, or link the two in the Data tab."
        )
        found.append(Note("info", "mothers_only", text))
    return found


def _data_warnings(sample: IntervalSample) -> list[Note]:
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
    if math.isnan(mean.high):
        text = "With only one length of interval, or one woman or cluster, the mean and the rates have no 95% interval."
        found.append(Note("warning", "few_intervals", text))
    elif sample.n < _FEW_INTERVALS:
        text = f"With only {COUNT(sample.n)} birth intervals, the estimates and their 95% limits are rough."
        found.append(Note("warning", "few_intervals", text))
    return found


def _fit_notes(sample: IntervalSample) -> list[Note]:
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
