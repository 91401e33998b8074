"""Formulas that choose rows: filters, skips, checks and Find."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.formulas.computing import Family
from core.formulas.evaluating import Evaluator
from core.formulas.tree import (
    AllOf,
    FormulaError,
    Name,
    Node,
    Span,
    walk,
)
from core.problems import InputError, Problem
from core.survey.survey import Survey
from core.survey.variable import Mask, Variable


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


def truth_of(text: str, survey: Survey, setting: str) -> NDArray[np.float64]:
    """For each row: 1 where it is true, 0 where it is false, and NaN where that is unknown. It is not blank."""
    with asking_about(setting):
        return np.broadcast_to(Evaluator(text).test(Family(survey).parse(text, survey)), survey.size).astype(float)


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


def parts_of(node: Node | None) -> list[Node]:
    """The conditions that must all hold."""
    if isinstance(node, AllOf):
        return [each for part in node.parts for each in parts_of(part)]
    return [node] if node else []


def _own_variables(node: Node, survey: Survey) -> tuple[Variable, ...]:
    named = (each.variable for each in walk(node) if isinstance(each, Name) and each.survey == survey.id)
    return tuple(dict.fromkeys(named))
