"""Comparing two values, either of which may be a code, its label, a text or a date."""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np

from core.formulas.tree import FormulaError, Span
from core.formulas.values import DATED, Numbers, Values, folded, is_long_code, number_in, truth
from core.notation.dates import parse_date
from core.notation.formats import listed
from core.problems import quoted
from core.survey.variable import EPOCH

TESTS: dict[str, Callable[[Any, Any], Any]] = {
    "=": operator.eq,
    "!=": operator.ne,
    "<": operator.lt,
    "<=": operator.le,
    ">": operator.gt,
    ">=": operator.ge,
}
MIRRORED = {"=": "=", "!=": "!=", "<": ">", "<=": ">=", ">": "<", ">=": "<="}

_MOST_LISTED = 12
_YEARS = range(1800, 3000)
_ROUNDING = 8e-16  # a few steps of a float, and less than 1 in a number of 15 digits


def with_answer(values: Values, sign: str, answer: str | float, span: Span) -> Numbers:
    """Against a number or a text that stands in the formula, at `span`."""
    compare = TESTS[sign]
    if values.kind in DATED:
        own, wanted = _with_date(values, answer, span)
        return truth(compare(own, wanted), own)
    number = number_in(answer) if isinstance(answer, str) else answer
    if not (np.isnan(number) or (isinstance(answer, str) and _is_meant_as_text(values, sign, answer))):
        if values.kind == "text":  # a text that is no number is known to differ from it
            return truth(compare(values.texts_as_numbers(), number), values.numbers)
        return _with_numbers(values.numbers, sign, np.asarray(number))
    said = folded(str(answer).strip())
    if values.kind == "text":
        labels = {folded(code): folded(label) for code, label in values.labels.items()}
        names = _names(values)
        if labels and said not in {*labels, *labels.values(), *names}:
            raise _no_such_answer(values, str(answer), span)
        return values.by_text([compare(name, labels.get(said, said)) for name in names])
    codes = [number_in(code) for code, label in values.labels.items() if folded(label) == said]
    if not codes:
        raise _no_such_answer(values, str(answer), span)
    if sign in ("=", "!="):  # codes with one label are one answer
        return truth(np.isin(values.numbers, codes, invert=sign == "!="), values.numbers)
    return truth(compare(values.numbers, codes[0]), values.numbers)  # in the order of the codes, not of the alphabet


def with_values(left: Values, sign: str, right: Values) -> Numbers:
    kinds = {left.kind, right.kind}
    if kinds == set(DATED):
        return _with_numbers(left.as_months(), sign, right.as_months())
    if kinds == {"date"}:
        return _with_numbers(left.numbers, sign, right.numbers)
    try:
        return _with_numbers(left.as_numbers(), sign, right.as_numbers())
    except FormulaError:
        if kinds != {"text"}:
            advice = "A date is written as 2019-03-25." if "date" in kinds else "Compare others."
            raise right.error(f"{left.called} and {right.called} are not of one type. {advice}") from None
    by_code = left.as_typed and right.as_typed
    names = [list(map(folded, each.texts)) if by_code else _names(each) for each in (left, right)]
    ranks = {name: rank for rank, name in enumerate(sorted({*names[0], *names[1]}))}
    one, other = (each.by_text([ranks[name] for name in own]) for each, own in zip((left, right), names, strict=True))
    return _with_numbers(one, sign, other)


def _is_meant_as_text(values: Values, sign: str, answer: str) -> bool:
    """A number in quotes is a label or a text, if there is one that is written so: "01" is then not 1."""
    if values.kind != "text":
        return answer in values.labels.values()
    return is_long_code(answer) or (sign in ("=", "!=") and answer in values.texts)


def _with_numbers(one: Numbers, sign: str, other: Numbers) -> Numbers:
    """So that 0.1 + 0.2 = 0.3."""
    gap = one - other
    gap = np.where(np.abs(gap) <= _ROUNDING * np.abs(other), 0, gap)
    return truth(TESTS[sign](gap, 0), gap)


def _names(values: Values) -> list[str]:
    return [folded(values.labels.get(text, text)) for text in values.texts]


def _with_date(values: Values, answer: str | float, span: Span) -> tuple[Numbers, float]:
    """Dates are compared as finely as both are known: by the day, by the month, or by the year."""
    text = answer.strip() if isinstance(answer, str) else f"{answer:g}"
    if text.isdecimal() and len(text) <= 4:
        if int(text) in _YEARS:
            return (values.as_months() - 1) // 12 + 1900, int(text)
        if values.kind == "month":  # a century-month code
            return values.numbers, int(text)
    day = parse_date(text, "dmy")
    if day is None or parse_date(text, "mdy") not in (day, None):
        raise FormulaError(span, f"Compare {values.called} with another date, written as 2019-03-25 or 2019-03.")
    if day.day is None or values.kind == "month":
        return values.as_months(), 12 * (day.year - 1900) + day.month
    return values.numbers, (day.calendar_day - EPOCH).days


def _no_such_answer(values: Values, answer: str, span: Span) -> FormulaError:
    offered = ["a number", *map(quoted, list(values.labels.values())[:_MOST_LISTED]), "another variable"]
    return FormulaError(
        span, f"{values.called} has no answer {quoted(answer)}. Compare it with {listed(offered, 'or')}."
    )
