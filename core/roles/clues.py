"""What the first cells of a column say about what it could hold."""

import re
from collections.abc import Callable
from itertools import pairwise

from core.dataformat import Field
from core.notation.dates import is_date
from core.notation.numbers import is_number, open_class, readings
from core.notation.values import class_midpoint
from core.notation.words import is_missing, words
from core.roles import units
from core.survey.survey import Survey, column_letters
from core.survey.variable import Variable

_LOOK_ROWS = 1000
_LOOK_CELLS = 60
_ID_WORDS = frozenset({"id", "code", "serial", "sl", "sn", "sr", "hhid", "caseid", "sno", "index", "uuid", "क्रम"})
_ROW_NUMBER_HEADERS = frozenset({"", "no", "s no", "row"})
_HOUSEHOLD_HEADERS = re.compile(r"(?:hh|household)(?: no| num| number)?")


def first_cells(variable: Variable) -> list[str]:
    codes = variable.codes[:_LOOK_ROWS]
    cells = map(variable.level_text, codes[codes >= 0][:_LOOK_CELLS].tolist())
    return [cell for cell in cells if not is_missing(cell)]


def first_numbers(variable: Variable) -> list[float]:
    cells = (cell for cell in first_cells(variable) if is_number(cell) or class_midpoint(cell))
    return [min(readings(cell).values(), default=open_class(cell) or class_midpoint(cell) or 0) for cell in cells]


def steps(variable: Variable) -> list[float]:
    return [after - before for before, after in pairwise(first_numbers(variable))]


def mostly(variable: Variable, test: Callable[[str], object]) -> bool:
    cells = first_cells(variable)
    return bool(cells) and sum(bool(test(cell)) for cell in cells) * 2 >= len(cells)


def has_numbers(variable: Variable) -> bool:
    return bool(len(variable.levels)) if variable.kind == "number" else mostly(variable, is_number)


def has_dates(variable: Variable) -> bool:
    """Calendar dates, that is. Plain numbers could be anything."""
    return variable.kind in ("date", "month") or (not has_numbers(variable) and mostly(variable, is_date))


def suits(variable: Variable, field: Field) -> bool:
    """Whether most of the first cells would do for this field."""
    if field.dated:
        return has_dates(variable) or has_numbers(variable)
    if (allowed := field.column.range) is None:
        return field.known_by is None or mostly(variable, field.known_by)
    if units.is_share(variable) and not allowed.share:
        return False
    said = units.heading(variable)
    scale = units.months_factor(said) if field.duration else units.multiple(said) or 1
    factors = (1, 0.01, units.share_factor(said) or 1) if allowed.share else (scale,)

    def fits(cell: str) -> bool:
        if found := readings(cell):
            return any(round(value * factor, 6) in allowed for value in found.values() for factor in factors)
        return open_class(cell) is not None or (field.stands_for is not None and field.stands_for(cell) is not None)

    return mostly(variable, fits)


def header_of(survey: Survey, variable: Variable) -> str:
    """Blank for a column that is known only by its letter."""
    is_own = variable.name.isupper() and variable in survey.variables
    lettered = is_own and variable.name == column_letters(survey.variables.index(variable))
    return "" if lettered or not survey.origin.headed else variable.name


def is_headed_as_id(survey: Survey, variable: Variable) -> bool:
    said = words(header_of(survey, variable))
    if said.startswith("count of "):  # as a pivot table heads its frequencies
        return False
    if _ID_WORDS & set(said.split()) or said in ("woman", "mother", "respondent"):
        return True
    if _HOUSEHOLD_HEADERS.fullmatch(said):
        return min(steps(variable), default=0) > 0
    # Classes count up too, but from 0, as under the blank header of a count by pandas.
    numbered = said in _ROW_NUMBER_HEADERS and set(steps(variable)) == {1} and first_numbers(variable)[0] > 0
    return survey.origin.headed and numbered


def is_too_few_people(survey: Survey, variable: Variable) -> bool:
    """As another percentage or a fertility rate is, unless something says that it is in thousands or millions."""
    scaled = units.multiple(units.heading(variable)) or units.stated_multiple(survey.origin.title)
    return bool(header_of(survey, variable)) and not scaled and max(first_numbers(variable), default=0) <= 100


def numbers_rows(variable: Variable) -> bool:
    rises = steps(variable)
    return (len(rises) > 1 and set(rises) == {1}) or (len(rises) > 11 and min(rises) > 0)
