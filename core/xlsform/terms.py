"""Pieces of a formula in our language, with what a translation has to know about each.

XPath has no unknown: a comparison with a blank is false. Ours is unknown there, which is often as good. A skip only
asks whether its condition is true, and a check only whether it is false. So `holds` is written only where it matters.
"""

import re
from collections.abc import Sequence
from dataclasses import dataclass, replace
from datetime import date
from enum import Enum, IntEnum
from typing import Literal

import numpy as np

from core.formulas.cursor import as_text
from core.notation.numbers import written
from core.problems import quoted
from core.survey.variable import EPOCH, Variable
from core.xlsform.xpath import Unreadable

_NUMBER = re.compile(r"\s*-?(?:\d+\.?\d*|\.\d+)\s*")


class Binding(IntEnum):
    """How tightly a piece holds together, which says where it needs brackets."""

    OR, AND, NOT, COMPARISON, SUM, PRODUCT, ATOM = range(7)


class Exact(Enum):
    """Which outcome of a test has to be XPath's own. The other may be unknown."""

    TRUE, FALSE, BOTH = range(3)

    @property
    def negated(self) -> "Exact":
        return {Exact.TRUE: Exact.FALSE, Exact.FALSE: Exact.TRUE}.get(self, self)


@dataclass(frozen=True)
class Term:
    """A value, which is unknown just where XPath's is blank or not a number."""

    text: str
    kind: Literal["number", "text", "date", "test"]
    binding: Binding = Binding.ATOM
    may_be_blank: bool = False  # even though the question whose check this is has an answer
    needs_own: bool = False  # it is unknown whenever that question is blank
    is_whole: bool = False
    is_answer: bool = False  # its blank equals another blank, as the outcome of arithmetic does not
    has_time: bool = False  # of day, on the tablet. Ours is only a date or a text
    fixed: str | float | None = None
    variable: Variable | None = None  # if it is only that
    name: str = ""  # of that variable, without code()

    def inside(self, binding: Binding) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


@dataclass(frozen=True)
class Test:
    text: str
    binding: Binding = Binding.ATOM
    # What it may come to while the question whose check this is has no answer.
    may_hold: bool = True
    may_fail: bool = True
    opposite: tuple[str, Binding] | None = None  # a plainer way to write it than with "not"

    def inside(self, binding: Binding) -> str:
        return self.text if self.binding >= binding else f"({self.text})"


ALWAYS, NEVER = Test("1", may_fail=False), Test("0", may_hold=False)
BLANK = Term('""', "text", may_be_blank=True, is_answer=True, fixed="")


def fixed(value: str | float) -> Term:
    if isinstance(value, str):
        return Term(as_text(value), "text", fixed=value, is_answer=True) if value else BLANK
    if not np.isfinite(value):
        return BLANK
    return Term(written(value + 0.0), "number", is_whole=value % 1 == 0, fixed=value)


def number_of(value: str | float) -> float:
    """As XPath reads it."""
    return float(value) if not isinstance(value, str) or _NUMBER.fullmatch(value) else np.nan


def day_of(value: str | float | None) -> Term | None:
    if not (isinstance(value, str) and re.fullmatch(r"(?:1[89]|2[01])\d\d-\d\d-\d\d", value)):
        return None
    try:
        return Term(date.fromisoformat(value).isoformat(), "date")
    except ValueError:
        raise Unreadable(f"There is no such day as {quoted(value)}.") from None


def made_of(text: str, kind: Literal["number", "text", "date"], *parts: Term, binding: Binding = Binding.ATOM) -> Term:
    """A value that is unknown wherever one of its parts is."""
    blank, needs_own = any(each.may_be_blank for each in parts), any(each.needs_own for each in parts)
    return Term(text, kind, binding, blank, needs_own, has_time=any(each.has_time for each in parts))


def check_times(*terms: Term) -> None:
    """For terms that are compared or subtracted. Raises Unreadable if their times of day would decide."""
    if all(each.has_time for each in terms) or any(each.has_time and each.kind == "text" for each in terms):
        raise Unreadable("It needs the time of day, and Popdesk works only with dates.")


def as_number(term: Term) -> Term:
    """A date is its days since 1970, as in XPath."""
    if term.kind == "date":
        return replace(made_of(f"{term.text} - {EPOCH}", "number", term, binding=Binding.SUM), is_whole=True)
    if term.kind != "text":
        return term
    if day := day_of(term.fixed):
        return as_number(day)
    if term.fixed is not None and not np.isnan(number := number_of(term.fixed)):
        return fixed(number)
    return replace(made_of(f"number({term.text})", "number", term), may_be_blank=True)


def as_value(test: Test) -> Term:
    """It must be exact both ways."""
    if test in (ALWAYS, NEVER):
        return replace(fixed(float(test.text)), kind="test")
    return Term(test.text, "test", test.binding, is_whole=True)


def false_if_blank(text: str, binding: Binding, exact: Exact, *parts: Term, opposite: str = "") -> Test:
    """A test that is unknown where one of these is blank, and that XPath takes as false there."""
    needs_own = any(each.needs_own for each in parts)
    if exact != Exact.TRUE and any(each.may_be_blank for each in parts):
        return Test(f"holds({text})", may_hold=not needs_own)
    return Test(text, binding, not needs_own, not needs_own, (opposite, binding) if opposite else None)


def answered(term: Term) -> Test:
    if term.fixed is not None:
        return NEVER if term.fixed == "" else ALWAYS
    return Test(f"answered({term.name or term.text})", may_hold=not term.needs_own)


def negation(test: Test) -> Test:
    if test in (ALWAYS, NEVER):
        return NEVER if test == ALWAYS else ALWAYS
    text, binding = test.opposite or (f"not {test.inside(Binding.ATOM)}", Binding.NOT)
    return Test(text, binding, test.may_fail, test.may_hold, (test.text, test.binding))


def all_of(tests: Sequence[Test]) -> Test:
    parts = list(dict.fromkeys(each for each in tests if each != ALWAYS))
    if NEVER in parts or len(parts) < 2:
        return NEVER if NEVER in parts else next(iter(parts), ALWAYS)
    text = " and ".join(each.inside(Binding.AND) for each in parts)
    return Test(text, Binding.AND, all(each.may_hold for each in parts), any(each.may_fail for each in parts))


def any_of(tests: Sequence[Test]) -> Test:
    parts = list(dict.fromkeys(each for each in tests if each != NEVER))
    if ALWAYS in parts or len(parts) < 2:
        return ALWAYS if ALWAYS in parts else next(iter(parts), NEVER)
    # An "and" needs no brackets here, but is easier to read with them.
    text = " or ".join(f"({each.text})" if each.binding == Binding.AND else each.text for each in parts)
    return Test(text, Binding.OR, any(each.may_hold for each in parts), all(each.may_fail for each in parts))
