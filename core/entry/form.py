"""Building a form, which is a survey's list of variables. What cannot be done raises InputError, with the reason."""

import itertools
import re
from dataclasses import replace
from typing import Any

import numpy as np

from core.entry.answers import DATE_ORDERS, KINDS, TYPES, holding, type_of
from core.entry.checks import check_question, range_in_words
from core.notation.numbers import readings, written
from core.problems import InputError, question, quoted
from core.survey.editing import parse, with_values
from core.survey.fieldwork import Fieldwork
from core.survey.survey import Survey
from core.survey.variable import BLANK, Kind, Variable

_BETWEEN_CODES = re.compile(r"[,;]\s*(?=[^\s,;=]+\s*=)")
_MOST_CODES_SHOWN = 25
_NUMBERED = re.compile(r"(-?\d+)[.:)]?\s+(.+)")


def with_new_variable(survey: Survey, after: str = "") -> tuple[Survey, str]:
    """With a blank variable after this one, or else at the end; and its name."""
    names = (f"q{number}" for number in itertools.count(len(survey.variables) + 1))
    name = next(name for name in names if name not in survey.names)
    variables = list(survey.variables)
    place = survey.names.index(after) + 1 if after else len(variables)
    variables.insert(place, Variable.of_numbers(name, np.full(survey.size, np.nan)))
    return with_question(replace(survey, variables=tuple(variables), edited=True), name), name


def moved(survey: Survey, name: str, step: int) -> Survey:
    variables, place = list(survey.variables), survey.names.index(name)
    if not 0 <= place + step < len(variables):
        return survey
    variables.insert(place + step, variables.pop(place))
    return replace(survey, variables=tuple(variables))


def with_question(survey: Survey, name: str, **parts: Any) -> Survey:
    """With these parts of a variable's Question. The error's option names the part that is wrong."""
    variable = survey[name]
    rules = replace(survey.question(name), **{"type": type_of(survey, variable), **parts})
    changed = survey.with_fieldwork(questions={**survey.fieldwork.questions, name: rules})
    try:
        check_question(changed, name)
    except InputError:
        if not _is_broken(survey, name):  # else two broken parts could never be mended one at a time
            raise
        return changed
    values: dict[str, Any] = {
        part: holding(variable, getattr(rules, part)).text(0) for part in ("least", "most", "skipped")
    }
    return survey.with_fieldwork(questions={**survey.fieldwork.questions, name: replace(rules, **values)})


def _is_broken(survey: Survey, name: str) -> bool:
    try:
        check_question(survey, name)
    except InputError:
        return True
    return False


def with_type(survey: Survey, name: str, wanted: str) -> Survey:
    variable = survey[name]
    kind = KINDS.get(
        wanted, "text" if variable.kind == "text" and (variable.counts.any() or variable.value_labels) else "number"
    )
    if kind == variable.kind:
        return with_question(survey, name, type=wanted, **({"least": "", "most": ""} if wanted == "category" else {}))
    rules = replace(survey.question(name), type=wanted, least="", most="", skipped="")
    changed = survey.with_variable(_converted(survey, variable, kind))
    return changed.with_fieldwork(questions={**survey.fieldwork.questions, name: rules})


def _converted(survey: Survey, variable: Variable, kind: Kind) -> Variable:
    levels = np.zeros(0, object if kind == "text" else float)
    blank = replace(variable, kind=kind, codes=np.full(len(variable), BLANK, np.int8), levels=levels)
    values = np.full(len(variable.levels) + 1, None)
    for level in np.flatnonzero(variable.counts).tolist():
        try:
            values[level] = parse(blank, variable.level_text(level))
        except ValueError as error:
            place = survey.place(int(np.argmax(variable.codes == level)), variable)
            raise question("type", f"{place}: {error} Correct it in the sheet first.") from None
    return with_values(blank, np.arange(len(variable)), values[variable.codes].tolist())


def codes_in_words(variable: Variable) -> str:
    return ", ".join(f"{code} = {label}" for code, label in variable.value_labels.items())


def with_codes(survey: Survey, name: str, text: str) -> Survey:
    """From "1 = Yes, 2 = No", "1 Yes, 2 No", or "Yes, No", which are then numbered from 1."""
    variable, pairs = survey[name], _coded(text)
    if variable.kind == "number" and not all(readings(code) for code, _ in pairs):
        variable = _converted(survey, variable, "text")
    labels = {
        written(readings(code).get(".", np.nan)) if variable.kind == "number" else code: label for code, label in pairs
    }
    if len(labels) < len(pairs):
        raise question("codes", "Two labels have the same code. Give each its own.")
    return survey.with_variable(replace(variable, value_labels=labels))


def _coded(text: str) -> list[tuple[str, str]]:
    if "=" in text:
        pairs = [part.partition("=") for part in _BETWEEN_CODES.split(text)]
        found = [(code.strip(), label.strip(" ,;")) for code, _, label in pairs]
        for code, label in found:
            if not (code and label) or re.search("[,;]", code):
                raise question("codes", f"{quoted(code or label)} needs a code and a label, as in 1 = Yes, 2 = No.")
        return found
    parts = [part.strip() for part in re.split("[,;]", text) if part.strip()]
    numbered = [(pair[1], pair[2]) for pair in map(_NUMBERED.fullmatch, parts) if pair]
    if len(numbered) == len(parts):
        return numbered
    if any(part[0].isdecimal() for part in parts):
        raise question("codes", "Put = between each code and its label, as in 1 = Yes, 2 = No.")
    return [(str(code), label) for code, label in enumerate(parts, 1)]


def empty_form(survey: Survey) -> Survey:
    """Its variables and rules, with nothing of its records: no value, no log, and no word of its file."""
    variables = tuple(
        replace(each, codes=np.zeros(0, np.int8), levels=each.levels[:0].copy()) for each in survey.variables
    )
    questions = {
        each.name: replace(survey.question(each.name), type=type_of(survey, each)) for each in survey.variables
    }
    return Survey(survey.name, variables, id=survey.id, fieldwork=Fieldwork(questions))


def rules_in_words(survey: Survey, name: str) -> str:
    rules = survey.question(name)
    said = (
        "ID" * rules.identifies,
        "required" * (rules.required and not rules.identifies),
        "carried over" * rules.carried,
        range_in_words(rules),
        rules.only_if and f"only if {rules.only_if}",
        rules.must,
        rules.should and f"usually {rules.should}",
    )
    return "; ".join(filter(None, said))


def answers_in_words(survey: Survey, name: str) -> str:
    """What may be typed, a line for each thing."""
    variable, type = survey[name], type_of(survey, survey[name])
    codes = [f"{code}   {label}" for code, label in variable.value_labels.items()]
    if len(codes) > _MOST_CODES_SHOWN:
        codes[_MOST_CODES_SHOWN:] = [f"and {len(codes) - _MOST_CODES_SHOWN} more"]
    order = DATE_ORDERS.get(type)
    kind = ", ".join(filter(None, (TYPES[type], order and f"as {order}", range_in_words(survey.question(name)))))
    missing = [f"No answer: {variable.missing}"] * bool(variable.missing)
    return "\n".join([*[kind] * (type != "category" or not codes), *codes, *missing])
