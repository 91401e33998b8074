"""Conditions on a survey's rows, such as "event=1, parity>0" or "migrants <= size"."""

import operator
import re
from collections.abc import Callable
from datetime import date
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.notation.dates import parse_date
from core.notation.formats import listed
from core.notation.numbers import readings, written
from core.notation.words import words
from core.problems import question, quoted
from core.survey.survey import Survey
from core.survey.variable import EPOCH, Mask, Variable

_TESTS: dict[str, Callable[[Any, Any], Any]] = {
    "<=": operator.le,
    ">=": operator.ge,
    "!=": operator.ne,
    "<>": operator.ne,
    "==": operator.eq,
    "≤": operator.le,
    "≥": operator.ge,
    "≠": operator.ne,
    "=": operator.eq,
    "<": operator.lt,
    ">": operator.gt,
}
_IN_WORDS = {
    operator.eq: "is",
    operator.ne: "is not",
    operator.lt: "is under",
    operator.le: "is at most",
    operator.gt: "is over",
    operator.ge: "is at least",
}
_LONGEST_LABEL = 60
_CONDITION = re.compile(f"(.+?)({'|'.join(_TESTS)})(.+)")
# A comma or "and" parts two conditions only when another comparison follows it.
_BETWEEN = re.compile(r"(?:[,;&]|\sand\s)(?=[^,;&]*[=<>≤≥≠])", re.IGNORECASE)
_DATED = ("date", "month")
_MOST_LISTED = 12


class Condition(NamedTuple):
    name: str
    sign: str
    wanted: str

    def __str__(self) -> str:
        return " ".join(self)


class TriedCondition(NamedTuple):
    """A condition, tried on every row. A row with a blank or missing value neither meets nor fails it."""

    condition: Condition
    variables: tuple[Variable, ...]  # one, or the two that it compares
    met: Mask
    failed: Mask


def conditions(text: str, setting: str = "keep") -> list[Condition]:
    """Raises InputError, as a question about `setting`."""
    found = []
    for part in filter(str.strip, _BETWEEN.split(text)):
        parsed = _CONDITION.fullmatch(part.strip())
        if parsed is None:
            raise question(setting, f"{quoted(part)} is not a condition. Write, for example, event=1, parity>0.")
        found.append(Condition(*(piece.strip() for piece in parsed.groups())))
    return found


def variables_in(text: str, survey: Survey, setting: str = "keep") -> list[Variable]:
    """Needs only the variables' names and labels, so a preview will do."""
    return [variable for each in conditions(text, setting) for variable in _variables(each, survey, setting)]


def meeting(text: str, survey: Survey, setting: str = "keep") -> Mask:
    """The rows that meet every condition. A blank or missing value meets none."""
    met = np.ones(survey.size, bool)
    for comparison in comparisons(text, survey, setting):
        met &= comparison.met
    return met


def comparisons(text: str, survey: Survey, setting: str = "keep") -> list[TriedCondition]:
    found = []
    for condition in conditions(text, setting):
        first, *others = variables = _variables(condition, survey, setting)
        compare = _TESTS[condition.sign]
        if others:
            holds = np.asarray(compare(*_on_one_scale(first, others[0], setting)), dtype=bool)
        else:
            holds = first.spread(compare(*_levels_and_wanted(first, condition, setting)), False)
        known = ~np.any([variable.absent for variable in variables], axis=0)
        found.append(TriedCondition(condition, variables, holds & known, ~holds & known))
    return found


def renamed(text: str, survey: Survey, old: str, new: str) -> str:
    """The conditions, once this survey's variable `old` is called `new`."""
    changed = []
    for condition in conditions(text):
        first, *others = (new if each.name == old else each.name for each in _variables(condition, survey, "keep"))
        changed.append(Condition(first, condition.sign, others[0] if others else condition.wanted))
    return ", ".join(map(str, changed))


def in_words(text: str, survey: Survey) -> str:
    """By the labels of the variables and their codes: “Area” is “Rural” and “age” is at least 15."""
    clauses = []
    for condition in conditions(text):
        first, *others = _variables(condition, survey, "keep")
        wanted = _called(others[0]) if others else _answer_in_words(first, condition.wanted.strip("\"'"))
        clauses.append(f"{_called(first)} {_IN_WORDS[_TESTS[condition.sign]]} {wanted}")
    return listed(clauses)


def _called(variable: Variable) -> str:
    return quoted(variable.label or variable.name, _LONGEST_LABEL)


def _answer_in_words(variable: Variable, answer: str) -> str:
    number = _number(answer)
    label = variable.value_labels.get(answer) or variable.value_labels.get(written(number))
    if not label and (variable.kind in _DATED or not np.isnan(number)):
        return answer
    return quoted(label or answer, _LONGEST_LABEL)


def _variables(condition: Condition, survey: Survey, setting: str) -> tuple[Variable, ...]:
    """A word after the sign is another variable, unless it is in quotes or is an answer to the first."""
    first, wanted = survey.find(condition.name, setting), condition.wanted
    if wanted[0] in "\"'" or readings(wanted):
        return (first,)
    named = [each for each in survey.variables if each.name == wanted]
    named = named or [each for each in survey.variables if words(each.name) == words(wanted) != ""]
    return (first, named[0]) if len(named) == 1 and wanted.casefold() not in _answers(first) else (first,)


def _answers(variable: Variable) -> set[str]:
    texts = variable.levels.tolist() if variable.kind == "text" else []
    return {text.casefold() for text in (*texts, *variable.value_labels, *variable.value_labels.values())}


def _levels_and_wanted(variable: Variable, condition: Condition, setting: str) -> tuple[NDArray[Any], object]:
    wanted = condition.wanted.strip("\"'")
    if variable.kind in _DATED:
        return _dates_and_wanted(variable, wanted, setting)
    if not np.isnan(number := _number(wanted)):
        return _level_numbers(variable), number
    labels = variable.value_labels
    if (labels or variable.kind == "number") and wanted.casefold() not in _answers(variable):
        offered = ["a number", *map(quoted, list(labels.values())[:_MOST_LISTED]), "another variable"]
        unknown = f"{quoted(variable.name)} has no answer {quoted(wanted)}."
        raise question(setting, f"{unknown} Compare it with {listed(offered, 'or')}.")
    said = wanted.casefold()
    code = next((code for code, label in labels.items() if said in (code.casefold(), label.casefold())), wanted)
    if variable.kind == "number" and _TESTS[condition.sign] not in (operator.eq, operator.ne):
        return variable.levels, _number(code)  # labels are in the order of their codes, and not of the alphabet
    return _level_names(variable), labels.get(code, code).casefold()


def _dates_and_wanted(variable: Variable, wanted: str, setting: str) -> tuple[NDArray[Any], float]:
    """Dates are compared as finely as both are known: by the day, by the month, or by the year."""
    if re.fullmatch(r"(?:1[89]|2\d)\d\d", wanted):
        return (_months(variable) - 1) // 12 + 1900, int(wanted)
    if variable.kind == "month" and wanted.isdecimal() and len(wanted) <= 4:  # a century-month code
        return variable.levels, int(wanted)
    day = parse_date(wanted, "dmy")
    if day is None or parse_date(wanted, "mdy") not in (day, None):
        raise question(setting, f"Compare {quoted(variable.name)} with another date, written as 2019-03-25 or 2019-03.")
    if day.day is None or variable.kind == "month":
        return _months(variable), 12 * (day.year - 1900) + day.month
    return variable.levels, (date(day.year, day.month, day.day) - EPOCH).days


def _on_one_scale(first: Variable, second: Variable, setting: str) -> list[NDArray[Any]]:
    """Each row's value of both, in a form in which they can be compared."""
    both, kinds = (first, second), {first.kind, second.kind}
    if kinds == set(_DATED):
        return [each.spread(_months(each), np.nan) for each in both]
    if kinds == {"text"} and not all(map(_is_numeric, both)):
        return [np.append(_level_names(each), "")[each.codes] for each in both]
    if (len(kinds) > 1 and "date" in kinds) or not all(map(_is_numeric, both)):
        raise question(setting, f"{quoted(first.name)} and {quoted(second.name)} are not of one type. Compare others.")
    return [each.spread(_level_numbers(each), np.nan) for each in both]


def _is_numeric(variable: Variable) -> bool:
    return not np.isnan(_level_numbers(variable)[~variable.missing_levels]).any()


def _level_numbers(variable: Variable) -> NDArray[np.float64]:
    return np.array(list(map(_number, variable.levels)), dtype=float) if variable.kind == "text" else variable.levels


def _level_names(variable: Variable) -> NDArray[np.object_]:
    texts = map(variable.level_text, range(len(variable.levels)))
    return np.array([variable.value_labels.get(text, text).casefold() for text in texts], dtype=object)


def _months(variable: Variable) -> NDArray[Any]:
    """Each level's century-month code."""
    if variable.kind == "month":
        return variable.levels
    months = variable.levels.astype("datetime64[D]").astype("datetime64[M]").astype(int)
    return np.asarray(months + 12 * (EPOCH.year - 1900) + 1)


def _number(text: str) -> float:
    return next(iter(readings(text).values()), np.nan)
