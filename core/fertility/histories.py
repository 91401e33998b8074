"""Closed birth intervals from birth histories: the gaps between one woman's distinct birth dates."""

import re
from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from itertools import pairwise

from core.dataformat import Record
from core.notation.dates import Date, is_date, parse_date
from core.notation.numbers import readings
from core.problems import InputError, Problem, question, quoted

DAYS_IN_YEAR = 365.25
LONGEST_INTERVAL_YEARS = 50

_CENTURY_MONTHS = range(1, 1800)  # to the end of 2049; anything higher is more likely a year
_SPREADSHEET_DAYS = range(10_000, 60_000)  # 1927 to 2064


def is_birth_date(text: str) -> bool:
    """Whether the cell is a date, or a century-month code too large to be an interval."""
    return is_date(text) or (_code(text, _CENTURY_MONTHS) or 0) > 12 * LONGEST_INTERVAL_YEARS


def birth_gaps(records: Iterable[Record], header: str, order: str = "") -> tuple[dict[float, int], bool]:
    """How often each gap occurs, and whether gaps are in months (for dates without days) or else in years.

    Each record holds a woman, a date as written, and any more columns that it takes to tell women apart.
    `order` is "dmy", "mdy" or "ymd", or blank to go by the dates.
    """
    births: dict[tuple[str, ...], list[str]] = {}
    rows: dict[str, int] = {}
    for (woman, text, *within), _, row in records:
        births.setdefault((woman, *within), []).append(text)
        rows.setdefault(text, row)
    dates = _Dates(rows, header)
    times, in_months = dates.times(order)
    longest = LONGEST_INTERVAL_YEARS * (12 if in_months else DAYS_IN_YEAR)
    gaps: Counter[int] = Counter()
    for texts in births.values():
        for before, after in pairwise(sorted(texts, key=times.__getitem__)):
            gap = times[after] - times[before]
            if gap > longest:
                reason = f"is over {LONGEST_INTERVAL_YEARS} years after the same woman's birth in {quoted(before)}."
                raise dates.error(after, f"{reason} Correct one of them, or give it as a missing code.")
            if gap > (0 if in_months else 1):  # twins may be born either side of midnight
                gaps[gap] += 1
    return {float(gap) if in_months else round(gap / DAYS_IN_YEAR, 7): count for gap, count in gaps.items()}, in_months


@dataclass(frozen=True)
class _Dates:
    rows: Mapping[str, int]  # where each date first stands
    header: str

    def times(self, order: str) -> tuple[Mapping[str, int], bool]:
        """Each date as a number of days or months, and whether it is months."""
        for codes, kind in ((_CENTURY_MONTHS, "century-month code"), (_SPREADSHEET_DAYS, "day number")):
            numbers = {text: code for text in self.rows if (code := _code(text, codes))}
            if len(numbers) * 2 > len(self.rows):
                for text in (text for text in self.rows if text not in numbers):
                    raise self.error(
                        text, f"is not a {kind} like the others. Correct it, or give it as a missing code."
                    )
                return numbers, codes is _CENTURY_MONTHS
        dates = self._calendar(order)
        if all(date.day is None for date in dates.values()):
            return {text: 12 * date.year + date.month for text, date in dates.items()}, True
        return {text: date.calendar_day.toordinal() for text, date in dates.items()}, False

    def _calendar(self, order: str) -> dict[str, Date]:
        """The dates, under the one order of day, month and year that suits them all."""
        year_may_lead = all(re.fullmatch(r"\d\d-\d\d-\d\d", text) for text in self.rows)
        orders = [order] if order else ["dmy", "mdy", *["ymd"] * year_may_lead]
        tried = {each: {text: date for text in self.rows if (date := parse_date(text, each))} for each in orders}
        best = max(tried.values(), key=len)
        rivals = {each: dates for each, dates in tried.items() if len(dates) == len(self.rows)}
        for text, row in self.rows.items():
            if text not in best:
                mend = "Write it as 2019-03-25 or as a century-month code, or give it as a missing code."
                raise self.error(text, f"is not a date, or not in the order of the others. {mend}")
            if any(dates[text] != best[text] for dates in rivals.values()):
                doubt = f"Row {row}: which are the day and the month in {quoted(text)}?"
                raise question("date_order", f"{doubt} Choose the order: {' or '.join(rivals)}.")
        return best

    def error(self, text: str, reason: str) -> InputError:
        place = f"column {quoted(self.header)}" if self.header else "Birth date"
        return InputError(Problem(f"Row {self.rows[text]}, {place}: {quoted(text)} {reason}", row=self.rows[text] - 1))


def _code(text: str, codes: range) -> int | None:
    return next((int(value) for value in readings(text).values() if value.is_integer() and int(value) in codes), None)
