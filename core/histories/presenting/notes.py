"""What both analyses say about a women's survey."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Literal

import numpy as np

from core.dataformat import Field
from core.histories.checks import LEFT_OUT, Check
from core.histories.fields import INTERVIEW, WOMAN_BORN
from core.histories.presenting.factors import factor_notes
from core.histories.presenting.few_records import WOMEN, few_records_notes
from core.histories.sample import Histories
from core.histories.women import END_AGE
from core.notation.formats import COUNT, PERCENT, listed
from core.presenting.design import design_notes
from core.problems import quoted
from core.records import Records
from core.result import Note
from core.stats.design import Indices
from core.stats.estimates import Array

_FEWEST_YOUNG = 0.07  # half the share that ages 15–19 have in a population that is not growing
_MANY_UNKNOWN = 0.25  # more than are ever pregnant
_HEAPS: dict[str, tuple[Literal["info", "warning"], str]] = {
    "age_heaping": (
        "warning",
        "Many ages seem rounded, which blurs the rates by age: {found} end in 0 or 5, where {expected} would be usual.",
    ),
    "interval_heaping": (
        "info",
        "Dates may be rounded, or couples may meet only once a year: {found} of birth intervals are whole years, "
        "where {expected} would be usual.",
    ),
}


def mothers_only(blank: str) -> Note:
    text = (
        f"Every woman in this file has had a birth, so it cannot give {blank}. Use the file that has a row for "
        "every woman interviewed, with or without children."
    )
    return Note("warning", "mothers_only", text)


def unknown_conditions(truths: Mapping[Field, Array], whom: str) -> list[Note]:
    """`truths` has, for each role, a value for each of the women whom `whom` names. Many unknown are a warning."""
    counts = {role: int(np.isnan(truth).sum()) for role, truth in truths.items() if np.isnan(truth).any()}
    if not counts:
        return []
    total = len(next(iter(truths.values())))
    each = listed([f"{quoted(role.column.label)} for {COUNT(count)}" for role, count in counts.items()])
    text = (
        f"Among the {COUNT(total)} {whom}, a blank or missing answer leaves a condition unknown: {each}. They count as "
        "not meeting it. That is right if the question was skipped, as it is for a woman who is pregnant."
    )
    return [Note("warning" if max(counts.values()) > _MANY_UNKNOWN * total else "info", "unknown_condition", text)]


def survey_notes(histories: Histories) -> list[Note]:
    records = histories.records
    found = [
        *few_records_notes(histories.support, WOMEN),
        *_shortfall_notes(histories),
        *_check_notes(histories.checks),
    ]
    if not histories.mothers_only and histories.women.parities.all():
        text = (
            "Every woman who is kept has had a birth, so the rates are for mothers only. They are higher than the "
            "rates for all women."
        )
        found.append(Note("warning", "mothers_kept", text))
    choice = histories.factor_choice
    if not (choice.overall or choice.declined or histories.mothers_only) and _lacks_young_women(records):
        text = (
            "Few of the women are aged 15–19. If only ever-married women were interviewed, the rates are too high "
            "until you choose the all-women factor."
        )
        found.append(Note("warning", "few_young_women", text))
    found += factor_notes(histories)
    if ungrouped := histories.ungrouped:
        text = f"Women with no answer for the group count among all women, but in no group: {COUNT(ungrouped)}."
        found.append(Note("info", "ungrouped", text))
    found += dict.fromkeys(note for each in histories.blocks for note in each.block.notes)
    return [*found, *design_notes_for(records, histories.rows)]


def design_notes_for(records: Records, rows: Indices) -> list[Note]:
    """For the women in these rows. Those who were not interviewed have a weight of 0, and that is no fault."""
    analysed = np.zeros_like(records.kept)
    analysed[rows] = True
    return design_notes(replace(records, kept=analysed))


def _lacks_young_women(records: Records) -> bool:
    months = records.numbers[INTERVIEW.setting] - records.numbers[WOMAN_BORN.setting]
    return bool(np.sum(months < 12 * 20) < _FEWEST_YOUNG * np.sum(months < 12 * END_AGE))


def _shortfall_notes(histories: Histories) -> list[Note]:
    short = histories.shortfall
    if not (short and len(short.rows)):
        return []
    text = (
        f"For {COUNT(len(short.rows))} of {COUNT(short.mothers)} mothers, the birth columns hold fewer births than "
        f"children ever born, in {quoted(short.column)}. The missing births are not counted. Check that every column "
        "of birth dates is chosen."
    )
    if histories.last_birth_only:
        text = (
            f"{COUNT(len(short.rows))} of the {COUNT(short.mothers)} women who have children, by "
            f"{quoted(short.column)}, have no last birth. They count as having had no recent birth, so the rates are "
            "too low unless that date was asked only for recent births."
        )
    elif histories.women.parities.max() == 1:
        text += " If the survey has only the last birth, choose it as the last birth in Fertility."
    return [Note("warning", "incomplete_history", text)]


def _check_notes(checks: Sequence[Check]) -> list[Note]:
    found = []
    faults = [check for check in checks if len(check.rows) and math.isnan(check.expected)]
    if faults:
        counts = listed(
            [f"{check.label.lower()} ({COUNT(len(check.rows))}, {check.treatment.lower()})" for check in faults]
        )
        lost = any(check.treatment == LEFT_OUT for check in faults)
        found.append(Note("warning" if lost else "info", "data_checks", f"The data checks found {counts}."))
    for check in checks:
        if check.is_heaped:
            level, reading = _HEAPS[check.name]
            text = reading.format(found=PERCENT(len(check.rows) / check.among), expected=PERCENT(check.expected))
            found.append(Note(level, "heaping", text))
    return found
