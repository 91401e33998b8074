"""Computed variables. A survey stores only their formulas, so they can never be out of date.

They are worked out when they are wanted, and remembered for as long as what they rest on is unchanged.
"""

from dataclasses import dataclass, replace
from typing import NamedTuple
from weakref import WeakKeyDictionary

import numpy as np

from core.formulas.evaluating import Evaluator, PassedOver
from core.formulas.names import Names
from core.formulas.parsing import parse
from core.formulas.tree import FormulaError, LinkName, Name, Node, Span, walk
from core.notation.formats import listed
from core.problems import quoted
from core.survey.definitions import Formula
from core.survey.survey import Survey
from core.survey.variable import Variable

LONGEST_CHAIN = 20  # of formulas, each of which uses the next


@dataclass(frozen=True, eq=False)
class Computed:
    variable: Variable  # blank, if there is an error
    tree: Node | None = None
    passed_over: tuple[PassedOver, ...] = ()
    error: FormulaError | None = None
    chain: int = 1


class _Memory(NamedTuple):
    inputs: list[object]
    computed: Computed


_remembered: WeakKeyDictionary[Formula, _Memory] = WeakKeyDictionary()
_full: WeakKeyDictionary[Survey, Survey] = WeakKeyDictionary()


def with_computed(survey: Survey) -> Survey:
    """With its computed variables after the stored ones, to show, analyse or export. Edits go to the survey itself."""
    if not survey.formulas or any(variable.formula for variable in survey.variables):
        return survey
    if (full := _full.get(survey)) is None:
        family = Family(survey)
        computed = (family.computed(survey, formula).variable for formula in survey.formulas)
        full = _full[survey] = replace(survey, variables=(*survey.variables, *computed))
    return full


class Family:
    """A survey and those that it is linked with, at one moment."""

    def __init__(self, survey: Survey) -> None:
        self.surveys = {each.id: each for each in (*survey.related, survey)}
        self._done: dict[Formula, Computed] = {}
        self._under_way: list[Formula] = []

    def parse(self, text: str, survey: Survey) -> Node:
        """Raises FormulaError."""
        return parse(text, Names(survey, self.surveys, self._variable))

    def computed(self, survey: Survey, formula: Formula) -> Computed:
        if formula not in self._done:
            self._under_way.append(formula)
            try:
                self._done[formula] = self._compute(survey, formula)
            except FormulaError as error:
                if isinstance(error, _Circle) and len(self._under_way) > 1:
                    raise
                blank = Variable.of_numbers(formula.name, np.full(survey.size, np.nan))
                self._done[formula] = Computed(_described(blank, formula), error=error.with_traceback(None))
            finally:
                self._under_way.pop()
        return self._done[formula]

    def formula_of(self, name: Name) -> Formula | None:
        formulas = self.surveys[name.survey].formulas
        return next((formula for formula in formulas if formula.name == name.variable.name), None)

    def _compute(self, survey: Survey, formula: Formula) -> Computed:
        tree = self.parse(formula.text, survey)
        names = [node for node in walk(tree) if isinstance(node, Name)]
        chain = 1 + max((self._done[used].chain for used in filter(None, map(self.formula_of, names))), default=0)
        if chain > LONGEST_CHAIN:
            raise FormulaError(tree.span, _TOO_LONG)
        matches = (node.matches for node in walk(tree) if isinstance(node, LinkName))
        inputs = [survey.size, *(name.variable for name in names), *matches]
        if (memory := _remembered.get(formula)) is None or memory.inputs != inputs:
            evaluator = Evaluator(formula.text)
            variable = _described(evaluator.values(tree).as_variable(formula.name, survey.size), formula)
            memory = _remembered[formula] = _Memory(inputs, Computed(variable, tree, tuple(evaluator.passed_over)))
        return replace(memory.computed, tree=tree, chain=chain)

    def _variable(self, survey: Survey, formula: Formula, span: Span) -> Variable:
        """For another formula, which names this one at `span`."""
        if formula in self._under_way:
            circle = [quoted(each.name) for each in self._under_way[self._under_way.index(formula) :]]
            said = f"{listed(circle)} are computed from each other" if circle[1:] else f"{circle[0]} uses itself"
            raise _Circle(span, f"{said}, in a circle. Use other variables.")
        if len(self._under_way) > LONGEST_CHAIN:
            raise _Circle(span, _TOO_LONG)
        try:
            computed = self.computed(survey, formula)
        except _Circle as error:
            raise _Circle(span, str(error)) from None
        if computed.error:
            raise FormulaError(span, f"The formula of {quoted(formula.name)} has an error. {computed.error}")
        return computed.variable


class _Circle(FormulaError):
    """It is the error of the formula that was asked for, and is not kept for those on the way."""


_TOO_LONG = f"At most {LONGEST_CHAIN} formulas may follow from one another. Join some of them."


def _described(variable: Variable, formula: Formula) -> Variable:
    labels = {code: label for code, label in {**variable.value_labels, **formula.value_labels}.items() if label}
    return replace(variable, label=formula.label, value_labels=labels, missing=formula.missing, formula=formula.text)
