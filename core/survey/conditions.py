"""Conditions on a survey's rows, such as "event=1, parity>0"."""

import operator
import re
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from core.notation.numbers import readings
from core.problems import question, quoted
from core.survey.survey import Survey
from core.survey.variable import Mask, Variable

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
_CONDITION = re.compile(f"(.+?)({'|'.join(_TESTS)})(.+)")
# A comma or "and" parts two conditions only when another comparison follows it.
_BETWEEN = re.compile(r"(?:[,;&]|\sand\s)(?=[^,;&]*[=<>≤≥≠])", re.IGNORECASE)


class Condition(NamedTuple):
    name: str
    sign: str
    wanted: str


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
    return [survey.find(condition.name, setting) for condition in conditions(text, setting)]


def meeting(text: str, survey: Survey, setting: str = "keep") -> Mask:
    """The rows that meet every condition. A blank or missing value meets none."""
    met = np.ones(survey.size, bool)
    for name, sign, wanted in conditions(text, setting):
        variable = survey.find(name, setting)
        met &= variable.spread(_levels_meeting(variable, sign, wanted.strip("\"'")) & ~variable.missing_levels, False)
    return met


def _levels_meeting(variable: Variable, sign: str, wanted: str) -> Mask:
    compare, number = _TESTS[sign], _number(wanted)
    texts = map(variable.level_text, range(len(variable.levels)))
    if np.isnan(number):
        names = (variable.value_labels.get(text, text).casefold() for text in texts)
        return np.array([compare(name, wanted.casefold()) for name in names], dtype=bool)
    values = variable.levels if variable.kind == "number" else np.array(list(map(_number, texts)))
    return np.asarray(compare(values, number), dtype=bool)


def _number(text: str) -> float:
    return next(iter(readings(text).values()), np.nan)
