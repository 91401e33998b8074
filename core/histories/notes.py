"""What both analyses say about a women's survey."""

import numpy as np

from core.histories import checks
from core.histories.fields import INTERVIEW, WOMAN_BORN
from core.histories.presenting.completeness import shortfall_notes
from core.histories.presenting.factors import factor_notes
from core.histories.sample import Histories
from core.histories.women import END_AGE
from core.notation.formats import COUNT
from core.presenting.design import design_notes
from core.problems import quoted
from core.records import Records
from core.result import Note
from core.roles.design import GROUP

_FEWEST_YOUNG = 0.07  # half the share that ages 15–19 have in a population that is not growing


def period(months: int) -> str:
    count, unit = (months, "month") if months % 12 else (months // 12, "year")
    return f"the {unit if count == 1 else f'{count} {unit}s'} before the survey"


def grouping(records: Records) -> str:
    """For a caption: "by" and what the groups are."""
    (variable,) = records.variables[GROUP.setting]
    return f"by {quoted(variable.label or variable.name, 60)}"


def mothers_only(blank: str) -> Note:
    text = (
        f"Every woman in this file has had a birth, so it cannot give {blank}. Use the file that has a row for "
        "every woman interviewed, with or without children."
    )
    return Note("warning", "mothers_only", text)


def survey_notes(histories: Histories) -> list[Note]:
    records = histories.records
    found = [*shortfall_notes(histories), *checks.notes(histories.checks)]
    if not histories.mothers_only and histories.women.parities.all():
        text = "Every woman who is kept has had a birth, so the rates are those of mothers, and above all women's."
        found.append(Note("warning", "mothers_kept", text))
    if not histories.factor_choice.overall and not histories.mothers_only and _lacks_young_women(records):
        text = (
            "Few of the women are aged 15–19. If only ever-married women were interviewed, the rates are too high "
            "until you choose the all-women factor."
        )
        found.append(Note("warning", "few_young_women", text))
    found += factor_notes(histories)
    if ungrouped := histories.ungrouped:
        text = f"Women with no answer for the group count among all women, but in no group: {COUNT(ungrouped)}."
        found.append(Note("info", "ungrouped", text))
    return [*found, *design_notes(records)]


def _lacks_young_women(records: Records) -> bool:
    months = records.numbers[INTERVIEW.setting] - records.numbers[WOMAN_BORN.setting]
    return bool(np.sum(months < 12 * 20) < _FEWEST_YOUNG * np.sum(months < 12 * END_AGE))
