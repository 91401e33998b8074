"""Dates as Stata, SPSS and SAS declare them: a number, and a format that says what it counts."""

import re
from collections.abc import Callable
from datetime import date

import numpy as np
from numpy.typing import NDArray

from core.survey.variable import EPOCH, Kind

Numbers = NDArray[np.float64]

_DAY_SECONDS = 86_400
_SPSS_START, _START_1960 = ((day - EPOCH).days for day in (date(1582, 10, 14), date(1960, 1, 1)))
_FIRST_DAY, _LAST_DAY = ((day - EPOCH).days for day in (date(1000, 1, 1), date.max))
_MONTHS_TO_1960, _CODE_OF_1970 = -120, 841

_SAS_DAYS = r"(?:DATE|DDMMYY|MMDDYY|YYMMDD)[BCDNPS]?|[EB]8601DA|IS8601DA|WEEKDAT[EX]|WORDDAT[EX]|JULIAN|NLDATE|EURDFDD"


def _days(values: Numbers) -> Numbers:
    return np.floor(values) + _START_1960


def _spss_days(values: Numbers) -> Numbers:
    return np.floor(values / _DAY_SECONDS) + _SPSS_START


def _first_day(months: Numbers) -> Numbers:
    """Of months counted from January 1970."""
    return months.astype(np.int64).astype("M8[M]").astype("M8[D]").astype(float)


def _month(days: Numbers) -> Numbers:
    return days.astype(np.int64).astype("M8[D]").astype("M8[M]").astype(float)


def _middle(months: Numbers, length: int) -> Numbers:
    """The middle day of the quarter or half-year that each month falls in."""
    first = months // length * length
    return (_first_day(first) + _first_day(first + length)) // 2


def _stata_week(values: Numbers) -> Numbers:
    """Stata has 52 weeks in every year, and the first starts on 1 January."""
    return _first_day(values // 52 * 12 + _MONTHS_TO_1960) + values % 52 // 1 * 7 + 3


# By program: the formats, the kind that they give, and the day that a value stands for.
_FORMATS: dict[str, list[tuple[str, Kind, Callable[[Numbers], Numbers]]]] = {
    "Stata": [
        (r"%-?t?d.*", "date", _days),
        (r"%-?t[cC].*", "date", lambda values: _days(values / (1000 * _DAY_SECONDS))),
        (r"%-?tw.*", "date", _stata_week),
        (r"%-?tm.*", "month", lambda values: _first_day(np.floor(values) + _MONTHS_TO_1960)),
        (r"%-?tq.*", "date", lambda values: _middle(3 * values + _MONTHS_TO_1960, 3)),
        (r"%-?th.*", "date", lambda values: _middle(6 * values + _MONTHS_TO_1960, 6)),
    ],
    "SPSS": [
        (r"(?:[AEJS]?DATE|DATETIME|YMDHMS)[\d.]*", "date", _spss_days),
        (r"WKYR[\d.]*", "date", lambda values: _spss_days(values) + 3),
        (r"MOYR[\d.]*", "month", _spss_days),
        (r"QYR[\d.]*", "date", lambda values: _middle(_month(_spss_days(values)), 3)),
    ],
    "SAS": [
        (rf"(?:{_SAS_DAYS})[\d.]*", "date", _days),
        (r"(?:DATETIME|DATEAMPM|DTDATE|[EB]8601D[TN]|IS8601DT)[\d.]*", "date", lambda x: _days(x / _DAY_SECONDS)),
        (r"(?:MONYY|YYMON|(?:MMYY|YYMM)[CDNPS]?)[\d.]*", "month", _days),
        (r"YYQR?[CDNPS]?[\d.]*", "date", lambda values: _middle(_month(_days(values)), 3)),
    ],
}


def declared_dates(program: str, display: str, values: Numbers) -> tuple[Kind, Numbers] | None:
    """The values as a date variable's levels, with NaN for one that is no date. None if the format is not a date's."""
    for pattern, kind, to_days in _FORMATS[program]:
        if re.fullmatch(pattern, display):
            days = to_days(np.clip(values, -1e15, 1e15))
            possible = (days >= _FIRST_DAY) & (days <= _LAST_DAY)
            days = np.where(possible, days, 0)
            return kind, np.where(possible, _month(days) + _CODE_OF_1970 if kind == "month" else days, np.nan)
    return None
