"""How the rates of a women's survey are shown and marked."""

from collections.abc import Iterable

import numpy as np

from core.fertility.observed.age_rates import AGES, GROUP_YEARS
from core.fertility.observed.schedule import Schedule
from core.fertility.observed.study import ObservedStudy, Subgroup
from core.histories.presenting.tables import THIN_FOOTNOTE, THIN_MARK, THIN_YEARS
from core.notation.formats import fixed, listed
from core.result import Cell, Shown
from core.stats.support import Support
from core.survey.variable import Mask

TFR, AGE_RATE, GFR, MONTHS = fixed(2), fixed(3), fixed(1), fixed(1)
LAST_BIRTH_ONLY = "Only each woman's last birth is known. Twins count once, so the rates are about 1% to 2% too low."
AGE_LABELS = tuple(f"{age}–{age + GROUP_YEARS - 1}" for age in AGES)
PARTIAL_MARK = "‡"
RATE_MARKS = {
    THIN_MARK: THIN_FOOTNOTE,
    PARTIAL_MARK: f"{PARTIAL_MARK} Only some of these ages, or some of the period, were observed, so it may be biased.",
}
TOTAL_MARKS = {
    THIN_MARK: f"{THIN_MARK} An age group has under {THIN_YEARS} woman-years, so treat the total with caution.",
    PARTIAL_MARK: f"{PARTIAL_MARK} An age group is only partly observed, so the total may be biased.",
}


def ages_named(chosen: Mask, last: str = "and") -> str:
    return listed([AGE_LABELS[at] for at in np.flatnonzero(chosen)], last)


def period_label(back: int) -> str:
    return f"{GROUP_YEARS * back}–{GROUP_YEARS * (back + 1) - 1}"


def thin(schedule: Schedule) -> Mask:
    return (schedule.years > 0) & (schedule.years < THIN_YEARS)


def rate_marks(schedule: Schedule, at: int) -> str:
    return (THIN_MARK if thin(schedule)[at] else "") + (PARTIAL_MARK if schedule.partly_observed[at] else "")


def total_mark(schedule: Schedule) -> str:
    return PARTIAL_MARK if schedule.is_partial else ""


def median_support(study: ObservedStudy, group: Subgroup) -> Support:
    """A whole survey's number is always shown."""
    is_group = group is not study.everyone or study.histories.is_filtered
    return Support(records=group.median_interval.births) if is_group else Support()


def mark_footnotes(rows: Iterable[tuple[Cell, ...]], meanings: dict[str, str]) -> list[str]:
    used = "".join({cell.mark for row in rows for cell in row if isinstance(cell, Shown)})
    return [footnote for mark, footnote in meanings.items() if mark in used]
