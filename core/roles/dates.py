"""A role's dates, from calendar dates, century-month codes, a spreadsheet's day numbers, or a month and a year."""

import re
from collections.abc import Sequence
from datetime import date
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.notation.dates import Date, month_number, parse_date
from core.notation.missing import means_no_answer
from core.notation.numbers import readings
from core.notation.words import words
from core.problems import question, quoted
from core.roles import clues, units
from core.roles.cells import RoleColumn
from core.roles.settings import DATE_NUMBERS, DATE_ORDER
from core.survey.variable import EPOCH, Variable

Array = NDArray[np.float64]

_CODES = (1, 2500)  # century-month codes, which in Nepal's calendar pass 2000
_YEARS = (1800, 2100)
_DAY_NUMBERS = (10_000, 60_000)  # 1927 to 2064
_SPREADSHEET_DAYS_TO_1970 = 25_569
_DAYS_IN_MONTH = 365.25 / 12
_CODED_HEADER = re.compile(r"\b(?:\w*cmc|century month|b3|v008|v011|wdoi|wdob|bh4c)\b")
_OR_MISSING = "Correct it, or give it as a missing code."


class Times(NamedTuple):
    """Of each row, with NaN where it is absent."""

    months: Array  # century-month codes
    days: Array | None  # since 1970, if the dates have days


def times(cells: RoleColumn, company: Sequence[Variable]) -> Times:
    """`company` is every column of dates in use, since they share one calendar. Raises InputError."""
    variable = cells.variable
    if variable.kind == "month":
        return Times(_spread(cells, variable.levels), None)
    if variable.kind == "date":
        return _from_days(_spread(cells, variable.levels))
    texts = {level: text for level in cells.answers if not means_no_answer(text := variable.level_text(level))}
    numbers = np.full(len(variable.levels), np.nan)
    for level, text in texts.items():
        numbers[level] = next((value for value in readings(text).values() if value.is_integer()), np.nan)
    for (least, most), kind in ((_CODES, "century-month code"), (_DAY_NUMBERS, "day number")):
        fits = (least <= numbers) & (numbers < most)
        if fits.sum() * 2 > len(texts):
            numbers[~fits] = np.nan
            wrong = (level for level in texts if not fits[level])
            cells.refuse({at: f"{quoted(texts[at])} is not a {kind} like the others. {_OR_MISSING}" for at in wrong})
            if (least, most) == _DAY_NUMBERS:
                return _from_days(_spread(cells, numbers - _SPREADSHEET_DAYS_TO_1970))
            in_years = _are_years(cells, company)
            return Times(_spread(cells, _code(numbers, 7) if in_years else numbers), None)
    return _from_calendar(cells, _calendar(cells, texts))


def from_parts(parts: Sequence[RoleColumn]) -> Times:
    """A month and a year, with perhaps a day, in columns of their own and in any order."""
    *others, year = sorted(parts, key=lambda cells: float(np.median(clues.first_numbers(cells.variable) or [0])))
    others.sort(key=lambda cells: bool(re.search(r"\b(?:day|dd?)\b", words(units.heading(cells.variable)))))
    if len(others) > 2:
        raise question(year.field.setting, "A date has three parts at most. Write month+year, or day+month+year.")
    months = _code(_part(year, "year", 1000, 2200), _part(others[0], "month", 1, 13))
    if len(others) == 1:
        return Times(months, None)
    return Times(months, _mean_days(months, np.nan_to_num(_part(others[1], "day", 1, 32), nan=15)))


def _part(cells: RoleColumn, what: str, least: int, most: int) -> Array:
    values, reasons = np.full(len(cells.variable.levels), np.nan), {}
    for level in cells.answers:
        text = cells.variable.level_text(level)
        value = next(iter(readings(text).values()), month_number(text) if what == "month" else None)
        if value in range(least, most + 1):
            values[level] = value
        elif not means_no_answer(text):
            wanted = "year in full" if what == "year" else what
            reasons[level] = f"{quoted(text)} is not a {wanted}. {_OR_MISSING}"
    cells.refuse(reasons)
    return _spread(cells, values)


def _are_years(cells: RoleColumn, company: Sequence[Variable]) -> bool:
    if DATE_NUMBERS.name in cells.settings:
        return cells.settings[DATE_NUMBERS.name] == "years"
    for variable in company:
        numbers = np.array(clues.first_numbers(variable))
        unlike_years = (numbers < _YEARS[0]) | ((numbers > _YEARS[1]) & (numbers < _CODES[1]))
        if _CODED_HEADER.search(words(units.heading(variable))) or unlike_years.sum() * 20 > len(numbers):
            return False
    text = f"Column {cells.name} may hold years, or century-month codes in Nepal's calendar. Choose years or cmc."
    raise question(DATE_NUMBERS.name, text)


def _calendar(cells: RoleColumn, texts: dict[int, str]) -> dict[int, Date]:
    """The dates, under the one order of day, month and year that suits them all."""
    if order := cells.settings.get(DATE_ORDER.name):
        orders = [order]
    elif all(re.fullmatch(r"\d\d-\d\d-\d\d", text) for text in texts.values()):
        orders = ["dmy", "mdy", "ymd"]
    else:
        orders = ["dmy", "mdy"]
    years = [int(year) for text in texts.values() for year in re.findall(r"\b\d{4}\b", text)]
    foreign = _is_foreign(years)
    tried = {
        each: {level: found for level, text in texts.items() if (found := parse_date(text, each, any_day=foreign))}
        for each in orders
    }
    best = max(tried.values(), key=len)
    mend = "Write it as 2019-03-25 or as a century-month code, or give it as a missing code."
    wrong = (level for level in texts if level not in best)
    cells.refuse({at: f"{quoted(texts[at])} is not a date, or not in the order of the others. {mend}" for at in wrong})
    rivals = {each: dates for each, dates in tried.items() if len(dates) == len(texts)}
    doubtful = (level for level in texts if any(dates[level] != best[level] for dates in rivals.values()))
    choose = f"Choose the order: {' or '.join(rivals)}."
    cells.refuse(
        {at: f"Which are the day and the month in {quoted(texts[at])}? {choose}" for at in doubtful}, "date_order"
    )
    return best


def _is_foreign(years: Sequence[int]) -> bool:
    """Bikram Sambat runs 57 years ahead, and has months of up to 32 days."""
    return sum(year > date.today().year for year in years) * 2 > len(years)


def _from_calendar(cells: RoleColumn, dates: dict[int, Date]) -> Times:
    months, days = np.full((2, len(cells.variable.levels)), np.nan)
    foreign = _is_foreign([each.year for each in dates.values()])
    if foreign:
        text = f"The years in column {cells.name} are of another calendar, such as Nepal's. Its months were counted."
        cells.note("calendar", text)
    for level, each in dates.items():
        months[level] = 12 * (each.year - 1900) + each.month
        days[level] = _mean_days(months[level], each.day or 15) if foreign else (each.calendar_day - EPOCH).days
    has_days = any(each.day for each in dates.values())
    return Times(_spread(cells, months), _spread(cells, days) if has_days else None)


def _from_days(days: Array) -> Times:
    months = np.nan_to_num(days).astype("datetime64[D]").astype("datetime64[M]").astype(float)
    return Times(np.where(np.isnan(days), np.nan, months + _code(1970, 1)), days)


def _code(year: Array | float, month: Array | float) -> Array:
    return np.asarray(12 * (year - 1900) + month, dtype=float)


def _mean_days(months: Array, day: Array | float) -> Array:
    """Days since 1970, taking every month to be of the same length."""
    return np.round((months - _code(1970, 1)) * _DAYS_IN_MONTH + day - 1)


def _spread(cells: RoleColumn, by_level: Array) -> Array:
    return cells.variable.spread(np.where(cells.missing, np.nan, by_level), np.nan)
