"""Calendar dates in their usual spellings."""

import re
from datetime import date
from typing import NamedTuple

from core.notation.numbers import tidy
from core.notation.words import words

ORDERS = {"dmy": "Day first", "mdy": "Month first", "ymd": "Year first"}

# How each month's name starts in English, French, Spanish, Portuguese and German.
_MONTH_NAMES = (
    "jan|ene",
    "fe[bv]",
    "mar",
    "a[pvb]r",
    "ma[yi]",
    "jun|juin",
    "jul|juil",
    "aug|aou|ago",
    "se[pt]",
    "o[ck]t|out",
    "nov",
    "d[ei]c|dez",
)
_MONTH = re.compile("|".join(f"({name})" for name in _MONTH_NAMES))
_NOISE = re.compile(
    r"[ T:]\d\d?:\d\d.*|(?<=\d)(?:st|nd|rd|th|er)\b|\b(?:of|de)\b|^(?:mon|tue|wed|thu|fri|sat|sun)[a-z]*", re.IGNORECASE
)
_LONGEST = 60


class Date(NamedTuple):
    year: int
    month: int
    day: int | None

    @property
    def calendar_day(self) -> date:
        """A date without a day is put in the middle of its month."""
        return date(self.year, self.month, 15 if self.day is None else self.day)


def parse_date(text: str, order: str, *, any_day: bool = False) -> Date | None:
    """The date, with `order` to settle what a month's name or a year in full does not.

    `any_day` is for other calendars, in which any month may have up to 32 days.
    """
    if len(text) > _LONGEST:
        return None
    parts = _parts(text)
    months = [name.lastindex or 0 for part in parts if (name := _MONTH.match(part))]
    numbers = [part for part in parts if part.isdecimal()]
    if len(parts) not in (2, 3) or len(months) > 1 or len(months) + len(numbers) != len(parts):
        return None
    year_first = len(numbers[0]) == 4 or (order == "ymd" and len(numbers[-1]) != 4 and numbers[0] == parts[0])
    year = numbers.pop(0 if year_first else -1)
    # Two short numbers, such as 12-23, are more often something else.
    if len(year) not in ((2, 4) if len(parts) == 3 or months else (4,)) or any(len(part) > 2 for part in numbers):
        return None
    month_first = months or year_first or order == "mdy"
    month, *days = [*months, *map(int, numbers if month_first else numbers[::-1])]
    found = Date(int(year) if len(year) == 4 else past_year(int(year)), month, days[0] if days else None)
    if any_day:
        return found if 1 <= month <= 12 and 1 <= (found.day or 1) <= 32 else None
    try:
        return found if found.calendar_day.year >= 1000 else None
    except ValueError:
        return None


def month_number(name: str) -> int | None:
    found = _MONTH.match(words(name))
    return found.lastindex if found else None


def is_date(text: str) -> bool:
    return any(parse_date(text, order) for order in ORDERS)


def _parts(text: str) -> list[str]:
    plain = _NOISE.sub("", tidy(text))
    packed = re.fullmatch(r"((?:1[89]|20)\d\d)(0\d|1[012])(\d\d)?|(\d\d?)(\d\d)((?:1[89]|20)\d\d)", plain)
    packed = packed or re.fullmatch(r"(\d{4})[mM](\d\d?)", plain)  # as Stata writes a month
    return list(filter(None, packed.groups())) if packed else re.findall(r"\d+|[^\W\d]+", words(plain))


def past_year(last_digits: int) -> int:
    this_year = date.today().year
    return this_year - (this_year - last_digits) % 100
