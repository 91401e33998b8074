"""The paper's table beside Popdesk's figures."""

from functools import cache

from core.fertility.model import Parameters, rates
from core.notation.formats import fixed
from core.presenting.published import Comparison, as_published
from core.result import ResultTable

START_AGES = (18, 21, 25)
END_AGES = (35, 40, 45)
_MISPRINTED_AGE = 35
_PRINTED = (("1.4", "1.53", "1.65"), ("1.33", "1.45", "1.58"), ("1.23", "1.35", "1.48"))
_RATE = fixed(3)


def table(given: Parameters) -> ResultTable:
    caption = "The paper's Table 1 by its own formula, at p* = 0.414, S = 0.35 and a visit of 2 months."
    papers = Parameters(age_start=given.age_start, age_end=given.age_end, postpartum_months=given.postpartum_months)
    return as_published(caption, _comparisons(), papers_data=given == papers)


@cache
def _comparisons() -> tuple[Comparison, ...]:
    rows = []
    for start, printed_row in zip(START_AGES, _PRINTED, strict=True):
        for end, printed in zip(END_AGES, printed_row, strict=True):
            ours = rates(Parameters(age_start=start, age_end=end)).published
            reason = "Agrees, but the paper heads this column 30." if end == _MISPRINTED_AGE else "Agrees."
            rows.append(Comparison(f"Paper's rate, age {start} to {end}", printed, ours, reason, _RATE))
    reason = "The interval already contains the absences, so shrinking the span by t/24 counts them twice."
    calendar = Comparison("Total fertility, age 21 to 40", _PRINTED[1][1], rates(Parameters()).calendar, reason, _RATE)
    return (calendar, *rows)
