"""Building a form, which is a survey's list of variables. What cannot be done raises InputError, with the reason."""

import itertools
import re
from dataclasses import replace
from typing import Any

import numpy as np

from core.entry.answers import DATE_ORDERS, holding, type_of
from core.entry.checks import check_question, range_in_words
from core.entry.emptying import empty_form
from core.formulas.computing import Family
from core.formulas.editing import all_names
from core.notation.numbers import readings, written
from core.problems import InputError, question, quoted
from core.survey.editing import parse, with_values
from core.survey.recoding import missing_codes, with_missing
from core.survey.survey import Survey
from core.survey.types import KINDS, SEVERAL, TYPES
from core.survey.variable import BLANK, Kind, Variable

_BETWEEN_CODES = re.compile(r"[,;]\s*(?=[^\s,;=]+\s*=)")
_MOST_CODES_SHOWN = 25
_LONGEST_LIST = 100  # characters
_NUMBERED = re.compile(r"(-?\d+)([.:)]|\s+[-–])?\s+(.+)")
_ANOTHER_CODE = re.compile(r"\s\d+(?:\s*=|[.:)]\s)")


def with_new_variable(survey: Survey, after: str = "", *, name: str = "") -> tuple[Survey, str]:
    """With a blank variable after this one, or else at the end; and its name, which is made up if none is given."""
    names = (f"q{number}" for number in itertools.count(len(survey.variables) + 1))
    taken = set(all_names(survey))
    name = name or next(each for each in names if each not in taken)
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
    rules = survey.question(name).changed(**{"type": type_of(survey, variable), **parts})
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
    """Its range, skipped value, labels and missing codes stay as far as they suit the type. See `no_longer_held`."""
    variable = survey[name]
    kind = KINDS.get(
        wanted, "text" if variable.kind == "text" and (variable.counts.any() or variable.value_labels) else "number"
    )
    if variable.several != (wanted == SEVERAL):
        variable = replace(
            variable if kind == variable.kind else _converted(survey, variable, kind), several=wanted == SEVERAL
        )
        return _retyped(survey, _split(variable), wanted)
    if kind == variable.kind:
        return with_question(survey, name, type=wanted, **({"least": "", "most": ""} if wanted == "category" else {}))
    return _retyped(survey, _converted(survey, variable, kind), wanted)


def _split(variable: Variable) -> Variable:
    """If it takes several answers, each is stored as it would be if typed, so that AC becomes A and C."""
    if not variable.several:
        return variable
    for code in (code for code in variable.value_labels if re.search(r"[\s,;]", code)):
        raise question("codes", f"With several answers, a code such as {quoted(code)} cannot hold a space.")
    values = [
        text if absent else parse(variable, text)
        for text, absent in zip(variable.levels, variable.missing_levels, strict=True)
    ]
    return with_values(variable, np.arange(len(variable)), np.array([*values, None], object)[variable.codes].tolist())


def _retyped(survey: Survey, variable: Variable, type: str) -> Survey:
    """With this converted variable, and with those of its rules' values that it can hold."""
    rules = survey.question(variable.name)
    parts = ("skipped",) if type in ("category", "text", SEVERAL) else ("skipped", "least", "most")
    values: dict[str, Any] = {"least": "", "most": ""} | {part: _held(variable, getattr(rules, part)) for part in parts}
    questions = {**survey.fieldwork.questions, variable.name: replace(rules, type=type, **values)}
    return survey.with_variable(variable).with_fieldwork(questions=questions)


def _held(variable: Variable, text: str) -> str:
    """The text as this variable would hold it, or blank if it cannot."""
    try:
        return holding(replace(variable, value_labels={}), text).text(0)
    except ValueError:
        return ""


def no_longer_held(before: Survey, after: Survey, name: str) -> list[str]:
    """In sentences, what a new type takes from the variable's definition."""
    old, new, was, now = before[name], after[name], before.question(name), after.question(name)
    said = []
    if (was.least and not now.least) or (was.most and not now.most):
        said.append(f"The range, {range_in_words(was)}, would be removed.")
    if was.skipped and not now.skipped:
        said.append(f"The value for a skipped question, {quoted(was.skipped)}, would be removed.")
    if old.kind != new.kind:
        fitting = _fitting_labels(old, new).items()
        if labels := [
            f"{code} = {text}" for code, text in old.value_labels.items() if (_held(new, code), text) not in fitting
        ]:
            said.append(f"These labels would be removed: {quoted(', '.join(labels), _LONGEST_LIST)}.")
        if codes := [code for code in missing_codes(old) if not _fitting_missing_code(new, code)]:
            said.append(f"These missing codes would be removed: {quoted(', '.join(codes), _LONGEST_LIST)}.")
        blanks = empty_form(before), empty_form(after)
        for other in before.fieldwork.questions:
            if _is_broken(blanks[1], other) and not _is_broken(blanks[0], other):
                said.append(f"A rule of {quoted(other)} would no longer work, and you would have to fix it.")
        for other in sorted(_broken_formulas(after) - _broken_formulas(before)):
            said.append(f"The formula of {quoted(other)} would no longer work, and you would have to fix it.")
    return said


def _broken_formulas(survey: Survey) -> set[str]:
    """In it, and in those that it is linked with."""
    family = Family(survey)
    surveys = family.surveys.values()
    return {formula.name for each in surveys for formula in each.formulas if family.computed(each, formula).error}


def _fitting_labels(old: Variable, new: Variable) -> dict[str, str]:
    labels = {_held(new, code): label for code, label in old.value_labels.items()}
    return {code: label for code, label in labels.items() if code}


def _fitting_missing_code(variable: Variable, code: str) -> str:
    """As this variable writes it, or blank if it could have no such answer."""
    if variable.kind in DATE_ORDERS:
        return _held(variable, code)
    try:
        return with_missing(variable, code).missing
    except InputError:
        return ""


def _converted(survey: Survey, variable: Variable, kind: Kind) -> Variable:
    levels = np.zeros(0, object if kind == "text" else float)
    blank = replace(variable, kind=kind, several=False, codes=np.full(len(variable), BLANK, np.int8), levels=levels)
    values = np.full(len(variable.levels) + 1, None)
    for level in np.flatnonzero(variable.counts).tolist():
        try:
            values[level] = parse(blank, variable.level_text(level))
        except ValueError as error:
            place = survey.place(int(np.argmax(variable.codes == level)), variable)
            raise question("type", f"{place}: {error} Correct it in the sheet first.") from None
    missing = ", ".join(filter(None, (_fitting_missing_code(blank, code) for code in missing_codes(variable))))
    blank = replace(blank, value_labels=_fitting_labels(variable, blank), missing=missing)
    return with_values(blank, np.arange(len(variable)), values[variable.codes].tolist())


def codes_in_words(variable: Variable) -> str:
    return ", ".join(f"{code} = {label}" for code, label in variable.value_labels.items())


def with_codes(survey: Survey, name: str, text: str) -> Survey:
    """From "1 = Yes, 2 = No", "1 Yes, 2 No", or "Yes, No", which are then numbered from 1.

    Letter codes make a number a category, or text if some of its answers have no code.
    """
    variable, pairs = survey[name], _coded(text)
    for label in (label for _, label in pairs if len(pairs) == 1 and _ANOTHER_CODE.search(label)):
        raise question("codes", f"{quoted(label)} seems to hold more codes. Put a comma before each code.")
    if variable.kind == "number" and not all(readings(code) for code, _ in pairs):
        variable = _converted(survey, variable, "text")
        answers = {variable.level_text(at) for at in np.flatnonzero(~variable.missing_levels).tolist()}
        all_coded = answers <= {code for code, _ in pairs} or type_of(survey, survey[name]) == "category"
        survey = _retyped(survey, variable, "category" if all_coded else "text")
    labels = {
        written(readings(code).get(".", np.nan)) if variable.kind == "number" else code: label for code, label in pairs
    }
    if len(labels) < len(pairs):
        raise question("codes", "Two labels have the same code. Give each its own.")
    return survey.with_variable(_split(replace(variable, value_labels=labels)))


def _coded(text: str) -> list[tuple[str, str]]:
    if "=" in text:
        pairs = [part.partition("=") for part in _BETWEEN_CODES.split(text)]
        found = [(code.strip(), label.strip(" ,;")) for code, _, label in pairs]
        for code, label in found:
            if not (code and label) or re.search("[,;]", code):
                raise question("codes", f"{quoted(code or label)} needs a code and a label, as in 1 = Yes, 2 = No.")
        return found
    parts = [part.strip() for part in re.split("[,;]", text) if part.strip()]
    found_numbers = filter(None, map(_NUMBERED.fullmatch, parts))
    # In "2 rooms" and "0 to 4", the number is a part of the label too.
    numbered = [
        (x[1], x[0] if x[3][0].isdecimal() or (not x[2] and x[3][0].islower()) else x[3]) for x in found_numbers
    ]
    if len(numbered) == len(parts):
        return numbered
    if any(part[0].isdecimal() for part in parts):
        raise question("codes", "Put = between each code and its label, as in 1 = Yes, 2 = No.")
    return [(str(code), label) for code, label in enumerate(parts, 1)]


def rules_in_words(survey: Survey, name: str) -> str:
    rules = survey.question(name)
    said = (
        "ID" if rules.identifies else "",
        "required" if rules.required and not rules.identifies else "",
        "carried over" if rules.carried else "",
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
    if type == SEVERAL:
        kind += ", with spaces between them"
    lines = codes if type == "category" and codes else [kind, *codes]
    if variable.missing:
        lines.append(f"No answer: {variable.missing}")
    return "\n".join(lines)
