"""One answer to one question: its type, how it is typed, and what it means."""

import calendar
from dataclasses import replace
from datetime import date

import numpy as np

from core.notation.dates import parse_date
from core.notation.numbers import written
from core.problems import quoted
from core.survey.editing import parse, with_values
from core.survey.survey import Survey
from core.survey.types import KINDS, SEVERAL
from core.survey.variable import BLANK, Mask, Variable

DATE_ORDERS = {"date": "day/month/year", "month": "month/year"}

_MOST_DIGITS = 15


def type_of(survey: Survey, variable: Variable) -> str:
    """As the form says, or else as the values suggest. An older file may call a variable of texts a whole number."""
    declared = survey.question(variable.name).type
    if variable.several:
        return SEVERAL
    if declared and KINDS.get(declared, variable.kind) == variable.kind:
        return declared
    if variable.kind in DATE_ORDERS:
        return variable.kind
    if variable.value_labels:
        answers = (variable.counts > 0) & ~variable.missing_levels
        if 0 < answers.sum() <= len(variable.value_labels) and labelled_levels(variable)[answers].all():
            return "category"
    if variable.kind == "text":
        return "text"
    return "decimal" if (variable.levels % 1).any() else "whole"


def labelled_levels(variable: Variable) -> Mask:
    """Those whose every answer is a code."""
    texts = map(variable.level_text, range(len(variable.levels)))
    answers = (text.split() if variable.several else [text] for text in texts)
    return np.array([variable.value_labels.keys() >= set(each) for each in answers], bool)


def holding(variable: Variable, typed: str) -> Variable:
    """The variable with this answer as its one row. Raises ValueError with the reason and the mend."""
    empty = replace(variable, codes=np.full(1, BLANK, np.int8), levels=variable.levels[:0].copy())
    value = parse(variable, _in_full(variable, typed.strip()))
    if isinstance(value, float) and abs(value) >= 10**_MOST_DIGITS:
        raise ValueError(f"A number keeps only {_MOST_DIGITS} digits. Give {quoted(variable.name)} the type Text.")
    return with_values(empty, [0], [value])


def _in_full(variable: Variable, typed: str) -> str:
    """The form asks for the day first, and takes a letter code in either case."""
    if typed and variable.kind in DATE_ORDERS:
        day = parse_date(typed, "dmy")
        if day is None or (variable.kind == "date" and day.day is None):
            raise ValueError(f"{quoted(typed)} is not a {variable.kind}. Type {DATE_ORDERS[variable.kind]}.")
        return "-".join(written(part).zfill(2) for part in day if part)
    if variable.kind == "text" and typed not in variable.value_labels:
        return next((code for code in variable.value_labels if code.casefold() == typed.casefold()), typed)
    return typed


def meaning(variable: Variable, typed: str) -> str:
    """What to show beside an answer: a code's label, or a date in words."""
    if not (typed and (variable.value_labels or variable.missing or variable.kind in DATE_ORDERS)):
        return ""
    try:
        answer = holding(variable, typed)
    except ValueError:
        return ""
    text = answer.text(0)
    if not text or text in variable.value_labels:
        return variable.value_labels.get(text, "")
    if answer.absent[0]:
        return "No answer"
    if variable.several:
        return variable.label_of(text)
    if variable.kind not in DATE_ORDERS:
        return ""
    day = date.fromisoformat(text if variable.kind == "date" else f"{text}-01")
    month = f"{calendar.month_name[day.month]} {day.year}"
    return f"{day.day} {month}" if variable.kind == "date" else month


def answers_in(survey: Survey, row: int) -> dict[str, str]:
    return {variable.name: variable.text(row) for variable in survey.variables}
