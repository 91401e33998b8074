"""The finding and the notes of a women's survey."""

import math

from core.fertility.observed.spacing import LOOK_BACK
from core.fertility.observed.study import FertilityStudy
from core.fertility.presenting.observed.tables import AGE_LABELS, TFR
from core.histories.headings import THIN_YEARS, method
from core.histories.notes import contrast, limits, mothers_only, period, survey_notes
from core.notation.formats import COUNT, PERCENT, listed
from core.result import Note

_HUSBANDS_RESIDENCE = "v504"  # in DHS
_HIGHEST_PLAUSIBLE_TOTAL = 12
_MANY_UNGROUPED = 0.05  # enough, perhaps, to put the overall rate outside all the groups' rates


def finding(study: FertilityStudy) -> str:
    total = study.everyone.schedule.total
    if math.isnan(total.estimate):
        reason = "has only mothers" if study.histories.mothers_only else "lacks women of some ages"
        return f"{_spacing(study)}{_medians(study)} There is no total fertility rate, since the data {reason}.".strip()
    rate = (
        f"The total fertility rate is {TFR(total.estimate)} births per woman{limits(total, TFR)} in "
        f"{period(study.histories.window)}."
    )
    totals = {group.name: group.schedule.total.estimate for group in study.groups}
    groups = contrast("It is", totals, TFR, study.groups[-1].difference) if study.groups else ""
    if groups and (ungrouped := study.histories.ungrouped) > _MANY_UNGROUPED * study.everyone.women:
        groups += f" The overall rate also counts {COUNT(ungrouped)} women who are in no group."
    return f"{rate} {groups or _spacing(study)}".strip()


def summary(study: FertilityStudy) -> str:
    rates = (
        f"Each rate is weighted births over weighted woman-years in {period(study.histories.window)}, without the "
        "month of interview, and the total fertility rate is five times the sum of those at ages 15–49. "
        f"{method(study.histories, by_jackknife=study.by_jackknife)} "
    )
    spacing = f"Spacing was estimated by Kaplan-Meier, over closed and open intervals begun in {period(LOOK_BACK)}."
    return rates * (not study.histories.mothers_only) + spacing


def notes(study: FertilityStudy) -> list[Note]:
    histories, schedule = study.histories, study.everyone.schedule
    found = []
    if histories.mothers_only:
        found.append(mothers_only("fertility rates"))
    elif empty := [label for label, years in zip(AGE_LABELS, schedule.years, strict=True) if not years]:
        text = f"No woman was aged {listed(empty, 'or')} in {period(histories.window)}, so there is no total."
        found.append(Note("warning", "missing_ages", text))
    if schedule.total.estimate > _HIGHEST_PLAUSIBLE_TOTAL:
        text = "This rate is beyond any known population's. Check the columns of birth dates, and any conditions."
        found.append(Note("warning", "implausible", text))
    if schedule.total.estimate == 0:
        text = f"There is no birth in {period(histories.window)}. Check the columns of birth dates, and the period."
        found.append(Note("warning", "implausible", text))
    thin = [label for label, is_thin in zip(AGE_LABELS, schedule.thin, strict=True) if is_thin]
    if thin or any(any(group.schedule.thin) for group in study.groups):
        which = f"at ages {listed(thin)}" if thin else "at some ages in some groups"
        text = f"Rates {which} rest on under {THIN_YEARS} woman-years. They are marked * in the tables."
        found.append(Note("warning" if thin else "info", "thin_cells", text))
    if not study.groups and _HUSBANDS_RESIDENCE in map(str.lower, histories.records.survey.names):
        text = f"To compare wives whose husband is away with those who live with him, group by {_HUSBANDS_RESIDENCE}."
        found.append(Note("info", "husband_offered", text))
    return [*found, *survey_notes(histories)]


def _spacing(study: FertilityStudy) -> str:
    if (every := study.everyone.spacing.get(None)) is None:
        return ""
    if not math.isnan(every.median):
        return f"Half of births are followed by another within {COUNT(every.median)} months."
    share = PERCENT(every.by_60.estimate)
    return f"{share} of births are followed by another within 5 years." if share else ""


def _medians(study: FertilityStudy) -> str:
    medians = {group.name: group.spacing[None].median for group in study.groups if group.spacing}
    sentence = contrast("That median is", medians, COUNT) if "Half" in _spacing(study) else ""
    return sentence and f" {sentence}"
