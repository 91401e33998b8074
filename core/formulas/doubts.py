"""Warnings of a formula that can be read, and may not mean what its writer thinks."""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.formulas.conditions import parts_of, tree_of
from core.formulas.cursor import as_name
from core.formulas.evaluating import Evaluator
from core.formulas.names import nearest
from core.formulas.tree import (
    AllOf,
    Among,
    Arithmetic,
    Call,
    Compare,
    FormulaError,
    LinkName,
    Name,
    Node,
    Number,
    Text,
    variable_of,
    walk,
)
from core.formulas.values import DATED, number_in
from core.notation.numbers import written
from core.problems import InputError, quoted
from core.survey.survey import Survey
from core.survey.variable import Variable

_MOST_OFFERED = 1000  # answers, among which the nearest is looked for
_YEARS = (1900, 2100)
_MONTH_CODES = (100, 1800)  # from 1908 to 2049


def doubts(text: str, survey: Survey) -> list[str]:
    if never := never_true(text, survey):
        return [never]
    found: list[str] = []
    with suppress(InputError, FormulaError):
        for node in walk(tree) if (tree := tree_of(text, survey)) else ():
            found += _doubts_of(node, text)
    return list(dict.fromkeys(found))


def never_true(text: str, survey: Survey) -> str:
    """A warning if no answer could meet it, as with village = 1, village = 3. Otherwise blank."""
    by_variable: dict[Variable, list[Node]] = {}
    with suppress(InputError, FormulaError):
        for node in parts_of(tree_of(text, survey)):
            named = {each.variable for each in walk(node) if isinstance(each, Name)}
            if len(named) == 1 and _has_only_answers(node):
                by_variable.setdefault(named.pop(), []).append(node)
        for variable, nodes in by_variable.items():
            if variable.kind in ("number", "text") and not _can_hold(text, variable, nodes):
                said = quoted(" and ".join(text[slice(*node.span)] for node in nodes), 80)
                advice = (
                    "For one of several answers, use “or” or “in”."
                    if nodes[1:]
                    else "To find a missing code, use “missing”."
                )
                return f"No answer can meet {said}. {advice}"
    return ""


def _doubts_of(node: Node, text: str) -> Iterator[str]:
    match node:
        case Compare():
            for subject, answer in ((node.left, node.right), (node.right, node.left)):
                yield from _of_comparison(subject, answer, text, ordered=node.sign not in ("=", "!="))
        case Among():
            for answer in node.choices:
                yield from _of_comparison(node.left, answer, text, ordered=False)
        case Call(function="selected"):
            yield from _absent_answer(node.arguments[0], node.arguments[1], node, text)
        case Call(function="year" | "month" | "months"):
            for variable in filter(None, map(variable_of, node.arguments)):
                if _lies_in(variable, _YEARS):
                    name = quoted(variable.name)
                    yield f"{name} seems to hold years, but {node.function} reads a number as a century-month code."
        case Arithmetic(parts=(first, Number(kind="number") as second, *_)):
            moved = variable_of(first)
            if moved and moved.kind in DATED and _is_year(second.value):
                unit = "days" if moved.kind == "date" else "months"
                yield f"{written(second.value)} is taken as {unit}. For the year, write {_year_of(moved)}."


def _of_comparison(subject: Node, answer: Node, text: str, *, ordered: bool) -> Iterator[str]:
    variable = variable_of(subject)
    if variable is None or not isinstance(answer, Text | Number) or not variable.counts.any():
        return
    name = quoted(variable.name)
    number = answer.value if isinstance(answer, Number) else number_in(answer.text)
    if variable.kind == "text" and not ordered:
        yield from _absent_answer(subject, answer, Compare(answer.span, subject, "=", answer), text)
    elif variable.kind == "text" and np.isnan(number):
        yield f"{name} is text, so it is compared by the alphabet. To choose several answers, use “in”."
    elif variable.kind == "text":
        if other := next((each for each in _answers(variable) if np.isnan(number_in(each))), ""):
            yield f"{name} holds text, such as {quoted(other)}. It is neither less nor more than any number."
    elif isinstance(answer, Number) and answer.kind == "number" and _is_no_code(variable, number, ordered=ordered):
        code, label = next(iter(variable.value_labels.items()))
        yield f"{name} has no code {written(number)}. Use a code or its label, such as {code} or {quoted(label)}."
    elif isinstance(answer, Number) and _is_year(number) and ordered and _lies_in(variable, _MONTH_CODES):
        advice = f"If it is a century-month code, write {_year_of(variable)}."
        yield f"Every value of {name} is under {written(number)}. {advice}"


def _absent_answer(subject: Node, answer: Node, test: Node, text: str) -> Iterator[str]:
    """A labelled answer is a real one, even if no row has it."""
    variable = variable_of(subject)
    if variable is None or variable.value_labels or not variable.counts.any():
        return
    if not np.any(Evaluator(text).test(test) == 1):
        said = answer.text if isinstance(answer, Text) else text[slice(*answer.span)]
        near = nearest(said, map(str, _answers(variable)[:_MOST_OFFERED]))
        yield f"No row has the answer {quoted(said)} in {quoted(variable.name)}. {near}".strip()


def _is_no_code(variable: Variable, number: float, *, ordered: bool) -> bool:
    """Only where every answer has a label. An age whose 98 has one is still a number."""
    codes = [number_in(code) for code in variable.value_labels]
    if variable.kind != "number" or len(codes) < 2 or not np.isin(_answers(variable), codes).all():
        return False
    return not min(codes) - 1 <= number <= max(codes) + 1 if ordered else number not in codes


def _answers(variable: Variable) -> NDArray[Any]:
    return np.asarray(variable.levels[(variable.counts > 0) & ~variable.missing_levels])


def _lies_in(variable: Variable, limits: tuple[int, int]) -> bool:
    if variable.kind != "number" or not len(answers := _answers(variable)):
        return False
    return bool(limits[0] <= answers.min() and answers.max() <= limits[1] and not (answers % 1).any())


def _is_year(number: float) -> bool:
    return _YEARS[0] <= number <= _YEARS[1]


def _year_of(variable: Variable) -> str:
    return f"year({as_name(variable.name)})"


def _has_only_answers(node: Node) -> bool:
    """Whether it only compares, so that trying the values near its answers tries them all."""
    return not any(isinstance(each, Arithmetic | Call | LinkName) for each in walk(node))


def _can_hold(text: str, variable: Variable, nodes: list[Node]) -> bool:
    inside = [each for node in nodes for each in walk(node)]
    texts = [*(each.text for each in inside if isinstance(each, Text)), *variable.value_labels]
    numbers = np.unique([*(each.value for each in inside if isinstance(each, Number)), *map(number_in, texts), 0])
    numbers = numbers[~np.isnan(numbers)]
    numbers = np.r_[numbers, (numbers[1:] + numbers[:-1]) / 2, 2 * numbers[0] - 1, 2 * numbers[-1] + 1]
    if variable.kind == "text":
        tried = Variable.of_texts("", [*texts, *(f"{each}~" for each in texts), *map(str, numbers), "!", "\uffff"])
    else:
        tried = Variable.of_numbers("", numbers)
    evaluator = Evaluator(text, {variable: replace(variable, codes=tried.codes, levels=tried.levels)})
    return bool(np.any(evaluator.test(AllOf(nodes[0].span, tuple(nodes))) == 1))
