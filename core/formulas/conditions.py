"""Formulas that choose rows: filters, skips, checks and Find."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.formulas.computing import Family
from core.formulas.evaluating import Evaluator
from core.formulas.names import answers_of, nearest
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
    Span,
    Text,
    variable_of,
    walk,
)
from core.formulas.values import number_in
from core.problems import InputError, Problem, quoted
from core.survey.survey import Survey
from core.survey.variable import Mask, Variable

_MOST_OFFERED = 1000  # answers, among which the nearest is looked for


class FormulaInputError(InputError):
    """A question about a setting, which knows the place in its text."""

    def __init__(self, error: FormulaError, setting: str) -> None:
        super().__init__(Problem(str(error), option=setting))
        self.span: Span = error.span


class Clause(NamedTuple):
    """One of the conditions that must all hold, tried on every row. An unknown one is neither met nor failed."""

    text: str
    variables: tuple[Variable, ...]  # those of this survey that it names
    met: Mask
    failed: Mask


@contextmanager
def asking_about(setting: str) -> Iterator[None]:
    try:
        yield
    except FormulaError as error:
        raise FormulaInputError(error, setting) from None


def tree_of(text: str, survey: Survey, setting: str = "keep") -> Node | None:
    """None for a blank. This and the others raise InputError, as a question about `setting`."""
    with asking_about(setting):
        return Family(survey).parse(text, survey) if text.strip() else None


def meeting(text: str, survey: Survey, setting: str = "keep") -> Mask:
    """The rows for which it is true, and not false or unknown."""
    met = np.ones(survey.size, bool)
    for clause in clauses(text, survey, setting):
        met &= clause.met
    return met


def clauses(text: str, survey: Survey, setting: str = "keep") -> list[Clause]:
    found = []
    for node in parts_of(tree_of(text, survey, setting)):
        with asking_about(setting):
            holds = np.broadcast_to(Evaluator(text).test(node), survey.size)
        found.append(Clause(text[slice(*node.span)], _own_variables(node, survey), holds == 1, holds == 0))
    return found


def variables_in(text: str, survey: Survey, setting: str = "keep") -> list[Variable]:
    """Those of this survey that it names, stored or computed."""
    tree = tree_of(text, survey, setting)
    return list(_own_variables(tree, survey)) if tree else []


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


def doubts(text: str, survey: Survey) -> list[str]:
    """What a condition that can be read may not mean: that it is never true, or names an answer that no row has."""
    if never := never_true(text, survey):
        return [never]
    found: list[str] = []
    with suppress(InputError):
        for node in walk(tree) if (tree := tree_of(text, survey)) else ():
            if isinstance(node, Compare) and node.sign in ("=", "!="):
                found += _absent_answers(variable_of(node.left), [node.right])
            elif isinstance(node, Among):
                found += _absent_answers(variable_of(node.left), node.choices)
    return found


def _absent_answers(variable: Variable | None, answers: Sequence[Node]) -> Iterator[str]:
    if variable is None or variable.kind != "text" or not variable.counts.any():
        return
    for answer in answers:
        if isinstance(answer, Text) and answer.text.strip().casefold() not in answers_of(variable):
            near = nearest(answer.text, variable.levels[:_MOST_OFFERED].tolist())
            yield f"No row has the answer {quoted(answer.text)} in {quoted(variable.name)}. {near}".strip()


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


def parts_of(node: Node | None) -> list[Node]:
    """The conditions that must all hold."""
    if isinstance(node, AllOf):
        return [each for part in node.parts for each in parts_of(part)]
    return [node] if node else []


def _own_variables(node: Node, survey: Survey) -> tuple[Variable, ...]:
    named = (each.variable for each in walk(node) if isinstance(each, Name) and each.survey == survey.id)
    return tuple(dict.fromkeys(named))
