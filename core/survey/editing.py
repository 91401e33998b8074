"""Changing a survey's cells and rows. Each function gives a new survey, which shares what it did not change."""

import re
from bisect import bisect_left
from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from core.notation.dates import parse_date
from core.notation.missing import MissingCodes
from core.notation.numbers import Range, written
from core.problems import InputError, Problem, quoted
from core.survey.keys import Keys, new_keys
from core.survey.survey import Survey
from core.survey.variable import BLANK, EPOCH, Variable, code_type, natural_order

Value = float | str | None
"""A level, or None for a blank."""


def parse(variable: Variable, text: str) -> Value:
    """The value that is typed as a code or as its label. Raises ValueError with the reason and the mend."""
    text = text.strip()
    if not text:
        return None
    if variable.several:
        return " ".join(chosen_codes(variable, text)) or None
    labelled = [code for code, label in variable.value_labels.items() if label.casefold() == text.casefold()]
    if variable.kind == "text":
        return labelled[0] if len(labelled) == 1 and text not in variable.value_labels else text
    try:
        return Range().parse(text) if variable.kind == "number" else _date(text, variable.kind == "month")
    except ValueError:
        if len(labelled) != 1:
            raise
        return parse(replace(variable, value_labels={}), labelled[0])


def chosen_codes(variable: Variable, text: str) -> list[str]:
    """Of a question with several answers, in the order of its codes. They may be typed as 1 3, as 1,3 or by label.

    Where every code is one character, 13 is read as 1 and 3, unless it is a missing code.
    """
    labels = variable.value_labels
    known = {label.casefold(): code for code, label in labels.items()} | {code.casefold(): code for code in labels}
    are_single = bool(labels) and max(map(len, labels)) == 1
    found: list[str] = []
    for part in [text] if text.casefold() in known else re.split(r"\s*[,;]\s*", text):
        for word in [part] if part.casefold() in known else part.split():
            is_run = are_single and set(word.casefold()) <= known.keys() and word not in MissingCodes(variable.missing)
            pieces = list(word) if is_run and word.casefold() not in known else [word]
            found += (known.get(piece.casefold(), piece) for piece in pieces)
    return [code for code in dict.fromkeys([*labels, *found]) if code in found]


def _date(text: str, month: bool) -> float:
    found = {date for order in ("dmy", "mdy") if (date := parse_date(text, order)) and (month or date.day)}
    values = {(date.year - 1900) * 12 + date.month if month else (date.calendar_day - EPOCH).days for date in found}
    if len(values) != 1:
        fault = "could have the day or the month first" if values else f"is not a {'month' if month else 'date'}"
        raise ValueError(f"{quoted(text)} {fault}. Write it as {'2024-03' if month else '2024-03-25'}.")
    return float(values.pop())


def with_cells(survey: Survey, cells: Mapping[tuple[int, str], str]) -> Survey:
    """These texts typed, each at a row and a variable's name. Raises InputError, which names the cell."""
    columns: dict[str, dict[int, str]] = {}
    for (row, name), text in cells.items():
        columns.setdefault(name, {})[row] = text
    for name, texts in columns.items():
        variable = survey[name]
        values = [_parsed(survey, variable, row, text) for row, text in texts.items()]
        if (changed := with_values(variable, list(texts), values)) is not variable:
            survey = survey.with_variable(changed)
    return survey


def appended(survey: Survey, records: Sequence[Mapping[str, str]], keys: Keys | None = None) -> Survey:
    """A row more for each record of texts by name. A name that it lacks is left blank. Raises InputError.

    `keys` are for records that come from another survey. Any other record gets a new one.
    """
    blanks = np.full(len(records), BLANK, np.int8)
    variables = tuple(replace(each, codes=np.append(each.codes, blanks)) for each in survey.variables)
    numbers = survey.file_rows
    if numbers is not None:
        numbers = np.append(numbers, int(numbers.max(initial=0)) + np.arange(1, len(records) + 1, dtype=np.int32))
    longer = replace(survey, variables=variables, file_rows=numbers, edited=True)
    if keys is None:
        keys = new_keys(len(records))
    else:
        longer = longer.with_register(deleted=survey.register.deleted[~np.isin(survey.register.deleted, keys)])
    longer = longer.with_register(stored=np.append(survey.register.stored, keys))
    rows = enumerate(records, survey.size)
    return with_cells(longer, {(row, name): text for row, record in rows for name, text in record.items()})


def without_rows(survey: Survey, rows: ArrayLike) -> Survey:
    """The other rows keep their numbers, so that a note or a log that names one stays true."""
    kept = np.ones(survey.size, bool)
    kept[np.asarray(rows, np.intp)] = False
    variables = tuple(variable.taking(kept) for variable in survey.variables)
    totals = tuple(total._replace(above=int(kept[: total.above].sum())) for total in survey.origin.totals)
    origin = replace(survey.origin, totals=totals)
    shorter = replace(survey, variables=variables, origin=origin, file_rows=row_numbers(survey)[kept], edited=True)
    if len(survey.fieldwork.packed_marks):
        shorter = shorter.with_marks(survey.marks[kept])
    keys, imported = survey.record_keys, max(survey.size - len(survey.register.stored), 0)
    deleted = np.append(survey.register.deleted, keys[~kept])
    shorter = shorter.with_register(stored=keys[imported:][kept[imported:]], deleted=deleted)
    # Where row numbers repeat, they may no longer give the same keys.
    return shorter if np.array_equal(shorter.record_keys, keys[kept]) else shorter.with_register(stored=keys[kept])


def row_numbers(survey: Survey) -> NDArray[np.integer]:
    return np.arange(1, survey.size + 1, dtype=np.int32) if survey.file_rows is None else survey.file_rows


def with_values(variable: Variable, rows: ArrayLike, values: Sequence[Value]) -> Variable:
    """A value for each of these rows, or one for all of them. If nothing changes, it is the same variable."""
    widened = with_levels(variable, set(values) - {None})
    places = {value: BLANK if value is None else _place(widened, value) for value in set(values)}
    codes = widened.codes.copy()
    codes[np.asarray(rows, np.intp)] = [places[value] for value in values]
    return variable if widened is variable and np.array_equal(codes, variable.codes) else replace(widened, codes=codes)


def level_of(variable: Variable, value: Value) -> int | None:
    """The value's place among the levels, if it is one."""
    if value is None:
        return BLANK
    place = _place(variable, value)
    return place if place < len(variable.levels) and _same(variable.levels[place], value) else None


def with_levels(variable: Variable, values: set[Any]) -> Variable:
    """With any of these values that it lacks among its levels, though no row has them."""
    order = natural_order if variable.kind == "text" else None
    new = sorted((value for value in values if level_of(variable, value) is None), key=order)
    if not new:
        return variable
    places = [_place(variable, value) for value in new]
    levels = np.insert(variable.levels, places, new)
    if places[0] == len(variable.levels):  # they all come last, so no code moves
        return replace(variable, codes=variable.codes.astype(code_type(len(levels)), copy=False), levels=levels)
    moved = np.delete(np.arange(len(levels) + 1, dtype=code_type(len(levels))), places + np.arange(len(places)))
    moved[-1] = BLANK  # for blank rows
    return replace(variable, codes=moved.take(variable.codes), levels=levels)


def _place(variable: Variable, value: Any) -> int:
    """Where the value stands among the levels, or would stand."""
    if variable.kind == "text":
        return bisect_left(variable.levels, natural_order(value), key=natural_order)
    place = int(np.searchsorted(variable.levels, value))
    return place - 1 if place and _same(variable.levels[place - 1], value) else place


def _same(level: Any, value: Any) -> bool:
    """A number is typed as it is shown, which may be with fewer digits than it has."""
    return level == value if isinstance(value, str) else written(level) == written(value)


def _parsed(survey: Survey, variable: Variable, row: int, text: str) -> Value:
    try:
        return parse(variable, text)
    except ValueError as error:
        raise InputError(Problem(f"{survey.place(row, variable)}: {error}", row, variable.name)) from None
