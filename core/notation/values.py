"""Cells that stand for a number without being one: spans and dates."""

import re
from calendar import isleap
from functools import lru_cache

from core.notation.dates import ORDERS, is_date, parse_date
from core.notation.numbers import is_number, tidy

_CLASS = re.compile(r"(\d{1,3}(?:[.,]\d+)?) ?(?:-|—|to) ?(\d{1,3}(?:[.,]\d+)?)(?: ?(?:months|years))?")
_YEARS = re.compile(r"(\d{4}) ?[-/] ?(\d{4}|\d\d)")
_NAMED_YEARS = re.compile(r"(?<![\d.,])(?:19|20)\d\d(?: ?[-/] ?(?:\d{4}|\d\d))?(?![\d.,])")
_DIGIT = re.compile(r"\d")


def class_midpoint(text: str) -> float | None:
    """The middle of a class such as 1.75-2.75."""
    found = _CLASS.fullmatch(tidy(text))
    if found is None:
        return None
    low, high = (float(end.replace(",", ".")) for end in found.groups())
    return (low + high) / 2 if low < high else None


def decimal_year(text: str) -> float | None:
    """The middle of a span such as 2005-06, or the time of a date that can be read in only one way."""
    if span := _YEARS.fullmatch(tidy(text)):
        first = int(span[1])
        last = int(span[2]) if len(span[2]) == 4 else first + (int(span[2]) - first) % 100
        if first < last <= first + 5:
            return (first + last) / 2
    days = {found.calendar_day for order in ORDERS if (found := parse_date(text, order))}
    if len(days) != 1 or is_number(text):
        return None
    day = days.pop()
    return round(day.year + (day.timetuple().tm_yday - 1) / (365 + isleap(day.year)), 3)


@lru_cache(maxsize=1 << 14)
def is_value(text: str) -> bool:
    """Whether the cell is data rather than words, which is what tells a table from its titles."""
    if text.isdecimal():
        return True
    return bool(_DIGIT.search(text)) and (
        is_number(text) or class_midpoint(text) is not None or decimal_year(text) is not None or is_date(text)
    )


def survey_year(text: str) -> float | None:
    """As `decimal_year`, and also within a survey's name, such as "1993 DHS" or "NFHS-3 (2005-06)"."""
    found = _NAMED_YEARS.findall(tidy(text))
    within = (decimal_year(found[0]) or float(found[0][:4])) if len(set(found)) == 1 and not is_date(text) else None
    return decimal_year(text) or within
