"""XPath's comparisons, and its `selected`, in our language."""

from dataclasses import replace

import numpy as np

from core.formulas.comparing import MIRRORED, TESTS
from core.formulas.cursor import as_text
from core.formulas.names import answers_of
from core.formulas.values import folded
from core.notation.numbers import written
from core.survey.variable import Variable
from core.xlsform.terms import (
    ALWAYS,
    NEVER,
    Binding,
    Exact,
    Term,
    Test,
    all_of,
    answered,
    any_of,
    as_number,
    check_times,
    day_of,
    false_if_blank,
    fixed,
    negation,
    number_of,
)

_OPPOSITES = {"=": "!=", "<": ">=", "<=": ">", ">": "<=", ">=": "<"}
_TRUTHS = {"true": 1.0, "false": 0.0}


def compared(left: Term, sign: str, right: Term, exact: Exact) -> Test:
    if sign == "!=":
        return negation(compared(left, "=", right, exact.negated))
    if left.fixed is not None and right.fixed is not None:
        as_texts = sign == "=" and left.kind == right.kind == "text"
        values = [each if as_texts else number_of(each) for each in (left.fixed, right.fixed)]
        return ALWAYS if TESTS[sign](*values) else NEVER
    if left.fixed is not None:
        return compared(right, MIRRORED[sign], left, exact)
    if right.fixed == "":
        return negation(answered(left)) if sign == "=" and left.is_answer else NEVER
    check_times(left, right)
    if right.fixed is not None and left.kind != "date":
        return _with_fixed(left, sign, right.fixed, exact)
    test = _with_term(left, sign, day_of(right.fixed) or right, exact)
    if sign == "=" and all(each.is_answer and each.may_be_blank for each in (left, right)):
        return any_of([test, all_of([negation(answered(left)), negation(answered(right))])])
    return test


def selected(answers: Term, choice: Term, exact: Exact) -> Test:
    variable = answers.variable
    if choice.fixed is None:
        return false_if_blank(f"selected({answers.text}, {choice.text})", Binding.ATOM, exact, answers, choice)
    code = _as_code(choice.fixed).strip()
    if variable and variable.value_labels and not variable.several:
        return compared(answers, "=", fixed(code), exact)
    if not code or (variable and variable.value_labels and code not in variable.value_labels):
        return NEVER
    answers = _plainly(answers, code)
    return false_if_blank(f"selected({answers.text}, {as_text(code)})", Binding.ATOM, exact, answers)


def may_be_missing(variable: Variable) -> bool:
    """Whether one of its answers may be a missing code, which XPath takes as an answer like any other."""
    if variable.missing or variable.missing_levels.any():
        return True
    return _are_missing(variable, list(variable.value_labels)) if variable.value_labels else variable.kind == "text"


def _with_fixed(left: Term, sign: str, value: str | float, exact: Exact) -> Test:
    if left.kind == "test" and isinstance(value, str):
        value = _TRUTHS.get(value, value)
    if sign == "=" and left.kind == "text" and isinstance(value, str):
        variable = left.variable
        if variable and variable.value_labels and value not in (*variable.value_labels, *variable.levels):
            # Only several answers can be written in a way that is not among the codes.
            is_possible = variable.several and variable.value_labels.keys() >= set(value.split())
            return all_of([selected(left, fixed(code), exact) for code in value.split()]) if is_possible else NEVER
        return _written(_plainly(left, value), sign, fixed(value), exact)
    if np.isnan(number := number_of(value)):
        return _with_term(left, sign, day, exact) if sign != "=" and (day := day_of(value)) else NEVER
    return _written(_plainly(left, written(number)) if sign == "=" else left, sign, fixed(number), exact)


def _with_term(left: Term, sign: str, right: Term, exact: Exact) -> Test:
    if left.kind != right.kind or (left.kind == "text" and sign != "="):
        left, right = as_number(left), as_number(right)
    elif left.kind == "text" and _labels(left) != _labels(right):
        left, right = (replace(each, text=f"code({each.name or each.text})") for each in (left, right))
    if left.variable and right.variable and folded(right.text) in answers_of(left.variable):
        right = replace(right, text=f"[{right.text}]")  # or it would be read as that answer
    return _written(left, sign, right, exact)


def _labels(term: Term) -> object:
    """Two texts are compared by their labels, unless both stand in code()."""
    return term.variable.value_labels if term.variable else {}


def _written(left: Term, sign: str, right: Term, exact: Exact) -> Test:
    one, other = left.inside(Binding.SUM), right.inside(Binding.SUM)
    opposite = f"{one} {_OPPOSITES[sign]} {other}"
    return false_if_blank(f"{one} {sign} {other}", Binding.COMPARISON, exact, left, right, opposite=opposite)


def _plainly(term: Term, code: str) -> Term:
    """Without code(), if the answer that is looked for is not a missing code: then those count as a blank does."""
    if term.variable and term.may_be_blank and not _are_missing(term.variable, [code]):
        return replace(term, text=term.name)
    return term


def _are_missing(variable: Variable, codes: list[str]) -> bool:
    own = Variable.of_texts("", codes, value_labels=variable.value_labels, missing=variable.missing)
    return bool(own.missing_levels.any())


def _as_code(value: str | float) -> str:
    return value if isinstance(value, str) else written(value)
