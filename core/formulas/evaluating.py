"""Working a formula's tree out, on whole columns."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from functools import reduce
from typing import Any, NamedTuple

import numpy as np

from core.formulas import comparing
from core.formulas.functions import FUNCTIONS, looked_up, over_rows
from core.formulas.tree import (
    Above,
    AllOf,
    Among,
    AnyOf,
    Arithmetic,
    Call,
    Compare,
    Lookup,
    Name,
    Node,
    Not,
    Number,
    Over,
    Text,
)
from core.formulas.values import DATED, NO_AND_YES, Numbers, Values, possible, truth
from core.problems import quoted
from core.survey.variable import BLANK, EPOCH, Variable

_OPERATIONS = {"+": np.add, "-": np.subtract, "*": np.multiply, "/": np.divide}


class PassedOver(NamedTuple):
    """Linked rows that a function left out, because their test or their value was unknown."""

    rows_name: str
    rows: int


class Evaluator:
    def __init__(
        self, text: str, substitutes: Mapping[Variable, Variable] | None = None, *, today: date | None = None
    ) -> None:
        """`text` is the formula's, for messages. `substitutes` stand in for some of its variables.

        `today` is known only while a questionnaire is keyed, so that no result changes from one day to the next.
        """
        self._text, self._substitutes, self._today = text, substitutes or {}, today
        self._as_typed = False
        self.passed_over: list[PassedOver] = []

    @np.errstate(all="ignore")
    def values(self, node: Node) -> Values:
        """Raises FormulaError."""
        match node:
            case Number():
                return self._made(node, node.kind, np.asarray(node.value))
            case Text():
                return replace(self._made(node, "text", np.asarray(0.0 if node.text else np.nan)), texts=(node.text,))
            case Name():
                return Values.of(
                    self._substitutes.get(node.variable, node.variable), node.span, as_typed=self._as_typed
                )
            case Above():
                return self._above(node)
            case Over():
                return self._named(node, self._over(node))
            case Lookup():
                return self._named(node, self._looked_up(node))
            case Call():
                return self._named(node, self._called(node))
            case Arithmetic():
                result = self.values(node.parts[0])
                for sign, part in zip(node.signs, node.parts[1:], strict=True):
                    result = _calculated(result, sign, self.values(part))
                return self._named(node, result)
        return replace(self._made(node, "test", self._test(node)), labels=NO_AND_YES)

    def test(self, node: Node) -> Numbers:
        """1 where it is true, 0 where it is false, and NaN where that is unknown. Raises FormulaError."""
        return self.values(node).as_test()

    def _called(self, node: Call) -> Values:
        match node.function:
            case "today":
                day = (self._today - EPOCH).days if self._today else np.nan
                return self._made(node, "date", np.asarray(day, float))
            case "code":
                return self._typed(node.arguments[0])
            case "answered":
                return self._made(node, "test", truth(~np.isnan(self._typed(node.arguments[0]).numbers)))
        return FUNCTIONS[node.function].apply(*map(self.values, node.arguments))

    def _typed(self, node: Node) -> Values:
        before, self._as_typed = self._as_typed, True
        try:
            return self.values(node)
        finally:
            self._as_typed = before

    def _test(self, node: Node) -> Numbers:
        match node:
            case Compare() if _is_answer(node.left) and not _is_answer(node.right):
                return self._compared(self.values(node.right), comparing.MIRRORED[node.sign], node.left)
            case Compare():
                return self._compared(self.values(node.left), node.sign, node.right)
            case Among():
                left = self.values(node.left)
                found = reduce(_either, (self._compared(left, "=", choice) for choice in node.choices))
                return 1 - found if node.negated else found
            case AllOf():
                return reduce(_both, map(self.test, node.parts))
            case AnyOf():
                return reduce(_either, map(self.test, node.parts))
        assert isinstance(node, Not)
        return 1 - self.test(node.part)

    def _compared(self, left: Values, sign: str, right: Node) -> Numbers:
        if isinstance(right, Text):
            return comparing.with_answer(left, sign, right.text, right.span)
        if isinstance(right, Number) and right.kind == "number":
            return comparing.with_answer(left, sign, right.value, right.span)
        return comparing.with_values(left, sign, self.values(right))

    def _above(self, node: Above) -> Values:
        values, matches = self.values(node.value), node.link.matches
        numbers = np.broadcast_to(values.numbers, len(matches.doubtful))
        return replace(values, numbers=np.append(numbers, np.nan)[matches.parents], span=node.span)

    def _over(self, node: Over) -> Values:
        matches = node.link.matches
        parents, size = matches.parents, len(matches.doubtful)
        holds = np.broadcast_to(self.test(node.test) if node.test else 1.0, len(parents))
        values = self.values(node.value) if node.value else self._made(node, "number", np.asarray(1.0))
        numbers, matched = np.broadcast_to(values.numbers, len(parents)), parents != BLANK
        counts = matched & (holds == 1) & ~np.isnan(numbers)
        if unknown := int(np.count_nonzero(matched & (holds != 0) & ~counts)):
            self.passed_over.append(PassedOver(node.link.link.rows_name, unknown))
        function = "sum" if node.function == "count" else node.function
        result = over_rows(function, replace(values, numbers=numbers[counts]), parents[counts], size)
        return replace(result, numbers=np.where(matches.doubtful, np.nan, result.numbers))

    def _looked_up(self, node: Lookup) -> Values:
        matches, values = node.link.matches, self.values(node.value)
        parents = node.through.matches.parents if node.through else np.arange(len(matches.doubtful))
        numbers = np.broadcast_to(self.values(node.number).as_numbers(), len(matches.parents))
        wanted = np.broadcast_to(self.values(node.wanted).as_numbers(), len(parents))
        rows = looked_up(matches.parents, numbers, parents, wanted)
        return replace(values, numbers=np.append(np.broadcast_to(values.numbers, len(numbers)), np.nan)[rows])

    def _made(self, node: Node, kind: Any, numbers: Numbers) -> Values:
        return Values(kind, numbers, node.span, quoted(self._text[slice(*node.span)]))

    def _named(self, node: Node, values: Values) -> Values:
        return replace(values, span=node.span, called=quoted(self._text[slice(*node.span)]))


def _is_answer(node: Node) -> bool:
    return isinstance(node, Text | Number)


def _both(one: Numbers, other: Numbers) -> Numbers:
    """False and unknown is false."""
    return np.where((one == 0) | (other == 0), 0.0, one * other)


def _either(one: Numbers, other: Numbers) -> Numbers:
    """True or unknown is true."""
    return np.where((one == 1) | (other == 1), 1.0, one + other)


def _calculated(left: Values, sign: str, right: Values) -> Values:
    """A date less a date is in days, and a month less a month is in months. Either may be moved by a number."""
    kind: Any = "number"
    if left.kind in DATED and right.kind in DATED and sign == "-":
        by_day = left.kind == right.kind == "date"
        one, other = (each.numbers if by_day else each.as_months() for each in (left, right))
    elif left.kind in DATED and right.kind not in DATED and sign in "+-":
        kind, one, other = left.kind, left.numbers, right.as_numbers()
    else:
        one, other = left.as_numbers(), right.as_numbers()
    return Values(kind, possible(_OPERATIONS[sign](one, other), kind), left.span, left.called)
