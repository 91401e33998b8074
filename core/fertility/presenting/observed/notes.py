"""The notes of a women's survey."""

from collections.abc import Iterator
from dataclasses import replace

from core.fertility.data import WINDOW
from core.fertility.observed.coverage import cut_by_window
from core.fertility.observed.schedule import FEWEST_BIRTHS, FEWEST_YEARS
from core.fertility.observed.study import GroupRates, ObservedStudy
from core.fertility.presenting.observed.formats import LAST_BIRTH_ONLY, PARTIAL_MARK, ages_named, thin
from core.histories.fields import LAST_BIRTH_MONTHS
from core.histories.presenting.notes import mothers_only, survey_notes
from core.histories.presenting.summary import period
from core.histories.presenting.tables import THIN_MARK, THIN_YEARS
from core.presenting.groups import group_notes, named
from core.result import Note

_HUSBANDS_RESIDENCE = "v504"  # in DHS
_TOO_LITTLE = f"under {FEWEST_BIRTHS} births, or on under {FEWEST_YEARS} woman-years at some age"
_KEEP_ALL_AGES = "The total needs both younger and older women, so check any filter that depends on age."


def notes(study: ObservedStudy) -> list[Note]:
    histories = study.histories
    found = [mothers_only("fertility rates")] if histories.mothers_only else [*_ages(study), *_total(study)]
    if histories.support.has_too_few_records:  # these notes describe rates that are not shown
        found = [replace(note, hidden=True) for note in found]
    found += _groups(study)
    if histories.last_birth_only:
        found += _last_birth(study)
    if not study.groups and _HUSBANDS_RESIDENCE in map(str.lower, histories.records.survey.names):
        text = f"To compare wives whose husband is away with those who live with him, group by {_HUSBANDS_RESIDENCE}."
        found.append(Note("info", "husband_offered", text))
    return [*found, *survey_notes(histories)]


def _last_birth(study: ObservedStudy) -> Iterator[Note]:
    yield Note("info", "last_birth_only", f"{LAST_BIRTH_ONLY} Spacing and the trend need a full birth history.")
    if WINDOW.parse(study.histories.records.settings[WINDOW.name]) != study.histories.window:
        text = (
            f"The period is {LAST_BIRTH_MONTHS} months, and not the longer one that you gave. In a longer period, "
            "many births are not the woman's last, and would be missed."
        )
        yield Note("warning", "window_shortened", text)


def _ages(study: ObservedStudy) -> Iterator[Note]:
    schedule, window = study.everyone.schedule, study.histories.window
    if (empty := schedule.years == 0).any():
        text = f"No woman was aged {ages_named(empty, 'or')} in {period(window)}, so there is no total."
        yield Note("warning", "missing_ages", f"{text} {_KEEP_ALL_AGES}")
    if (cut := schedule.partly_observed & cut_by_window(window)).any():
        text = (
            f"The older ages ({ages_named(cut)}) are observed only near the end of {period(window)}, since "
            f"older women were not interviewed. Their rates are marked {PARTIAL_MARK}, and may bias the total. "
            "Choose a period of 60 months or less, and see Trend for earlier years."
        )
        yield Note("warning", "long_window", text)
    if (partial := schedule.partly_observed & ~cut).any():
        text = (
            f"Ages {ages_named(partial)} are only partly observed, since women of some ages are not in the data. "
            f"Their rates are marked {PARTIAL_MARK}, and may bias the total."
        )
        yield Note("warning", "partial_ages", text if empty.any() else f"{text} {_KEEP_ALL_AGES}")
    rest = f"rest on under {THIN_YEARS} woman-years. They are marked {THIN_MARK} in the tables."
    if thin(schedule).any():
        yield Note("warning", "thin_cells", f"Rates at ages {ages_named(thin(schedule))} {rest}")
    elif any(thin(group.schedule).any() for group in (*study.subgroups, *study.levels)):
        yield Note("info", "thin_cells", f"Rates at some ages in some groups {rest}")


def _total(study: ObservedStudy) -> Iterator[Note]:
    schedule = study.everyone.schedule
    if schedule.is_implausible:
        text = "This rate is beyond any known population's. Check the columns of birth dates, and any conditions."
        yield Note("warning", "implausible", text)
    if schedule.total.value == 0:
        text = (
            f"There is no birth in {period(study.histories.window)}. Check the columns of birth dates, and the period."
        )
        yield Note("warning", "implausible", text)
    elif schedule.is_unsteady:
        text = f"The total fertility rate rests on {_TOO_LITTLE}, so it has no interval."
        text += "" if study.histories.last_birth_only else " Try a longer period."
        yield Note("warning", "few_births", text)


def _groups(study: ObservedStudy) -> list[Note]:
    """The levels of background variables are groups too, but they have only rates."""
    groups: list[GroupRates] = [*study.subgroups]
    if study.histories.mothers_only:
        supports = study.groups.by_60.supports if study.groups else []
    else:
        groups += study.levels
        supports = [group.schedule.summed.support for group in groups]
    names = [group.name for group in groups]
    found = group_notes(names, supports, "women", clustered=study.histories.design.clustered)
    shown = [group for group in groups if not group.schedule.total.support.has_too_few_records]
    if unsteady := [group.name for group in shown if group.schedule.is_unsteady]:
        text = f"These groups' total rates rest on {_TOO_LITTLE}, so they have no interval or test: {named(unsteady)}."
        found.append(Note("warning", "few_births", text))
    if (lacking := [group.name for group in groups if group.lacks_ages]) and study.everyone.schedule.years.all():
        text = f"These groups lack women of some ages, so they have no total rate: {named(lacking)}."
        found.append(Note("info", "groups_lack_ages", text))
    if high := [group.name for group in shown if group.schedule.is_implausible]:
        text = (
            f"These groups' total rates are above that of any known population: {named(high)}. This happens when a "
            "recent birth is the reason for being in the group."
        )
        found.append(Note("warning", "implausible", text))
    partial = [group.name for group in shown if group.schedule.is_partial]
    if partial and not study.everyone.schedule.is_partial:
        text = (
            f"These groups have no women of some ages, so their rates that are marked {PARTIAL_MARK} may be biased: "
            f"{named(partial)}."
        )
        found.append(Note("warning", "partial_ages", text))
    return found
