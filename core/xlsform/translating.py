"""From XPath to our formula language. Where the two engines differ, it follows ODK Collect and KoboCollect."""

import math
import operator
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import Protocol

from core.notation.numbers import written
from core.problems import quoted
from core.survey.variable import EPOCH
from core.xlsform.comparing import compared, selected
from core.xlsform.terms import (
    ALWAYS,
    BLANK,
    NEVER,
    Binding,
    Exact,
    Term,
    Test,
    all_of,
    answered,
    any_of,
    as_number,
    as_value,
    check_times,
    day_of,
    false_if_blank,
    fixed,
    made_of,
    negation,
    number_of,
)
from core.xlsform.xpath import ABOVE, Expression, Fixed, Operation, Reference, Unreadable

TODAY = Term("today()", "date")

_SIGNS = ("=", "!=", "<", "<=", ">", ">=")
_TESTS = (*_SIGNS, "and", "or", "not", "selected", "true", "false", "boolean")
_ARITHMETIC: dict[str, Callable[[float, float], float]] = {
    "+": operator.add,
    "-": operator.sub,
    "*": operator.mul,
    "div": operator.truediv,
    "mod": math.fmod,
}
_OF_A_NUMBER = {"int": "whole", "floor": "floor", "round": "round", "abs": "abs"}
_PARTS_OF_A_DATE = {"%Y": "year", "%m": "month", "%n": "month"}
_COUNTS = {"string-length": "length", "count-selected": "count_selected"}
_KNOWN = {*_ARITHMETIC, *_OF_A_NUMBER, *_COUNTS, "number", "string", "trim", "coalesce", "min", "max", "if"}
_KNOWN |= {"today", "now", "date", "decimal-date-time", "format-date", "count", "sum", "position", "indexed-repeat"}


class Scope(Protocol):
    """What the names in a cell stand for. Each method raises Unreadable."""

    def value(self, name: str) -> Term: ...

    def is_repeated(self, name: str) -> bool:
        """Whether it has several values, as seen from this cell."""

    def over_lines(self, function: str, name: str) -> Term: ...

    def in_line(self, name: str, repeat: str, line: Term) -> Term: ...

    def line(self) -> Term: ...


def test_of(expression: Expression, scope: Scope, exact: Exact) -> Test:
    """Raises Unreadable."""
    match expression:
        case Operation("and", parts):
            return all_of([test_of(part, scope, exact) for part in parts])
        case Operation("or", parts):
            return any_of([test_of(part, scope, exact) for part in parts])
        case Operation("not", (part,)):
            return negation(test_of(part, scope, exact.negated))
        case Operation("boolean", (part,)):
            return test_of(part, scope, exact)
        case Operation("true" | "false" as name, ()):
            return ALWAYS if name == "true" else NEVER
        case Operation("selected", (answers, choice)):
            return selected(value_of(answers, scope), value_of(choice, scope), exact)
        case Operation(sign, (left, right)) if sign in _SIGNS:
            return compared(value_of(left, scope), sign, value_of(right, scope), exact)
        case Operation("if", (condition, then, otherwise)):
            when = test_of(condition, scope, Exact.BOTH)
            one, other = test_of(then, scope, exact), test_of(otherwise, scope, exact)
            text = f"if({when.text}, {one.text}, {other.text})"
            return Test(text, may_hold=one.may_hold or other.may_hold, may_fail=one.may_fail or other.may_fail)
        case Operation(name) if name in _TESTS:
            raise Unreadable(f"{name}() has the wrong number of values in its brackets.")
    return _truth(value_of(expression, scope), exact)


def value_of(expression: Expression, scope: Scope) -> Term:
    """Raises Unreadable."""
    match expression:
        case Fixed(value):
            return fixed(value)
        case Reference(name):
            return scope.value(name)
        case Operation(name) if name in _TESTS:
            return as_value(test_of(expression, scope, Exact.BOTH))
        case Operation("if", (condition, then, otherwise)):
            return _chosen(condition, value_of(then, scope), value_of(otherwise, scope), scope)
        case Operation("position", (Reference(name),)) if name == ABOVE:
            return scope.line()
        case Operation("count" | "sum" | "min" | "max" as function, (Reference(name),)) if scope.is_repeated(name):
            return scope.over_lines(function, name)
        case Operation("indexed-repeat", (Reference(name), Reference(repeat), line)):
            return scope.in_line(name, repeat, as_number(value_of(line, scope)))
    return _function(expression.name, expression.arguments, scope)


def is_test(expression: Expression) -> bool:
    return isinstance(expression, Operation) and expression.name in _TESTS


def only_where(test: Test, term: Term) -> Term:
    """Blank elsewhere. The test has to be exact where it is true."""
    if test in (ALWAYS, NEVER) or term.fixed == "":
        return term if test == ALWAYS else BLANK
    (term,) = _alike([term])
    return Term(f"if({test.text}, {term.text})", term.kind, may_be_blank=True, is_whole=term.is_whole, is_answer=True)


def _truth(term: Term, exact: Exact) -> Test:
    """A number is true unless it is 0, and any other value unless it is blank."""
    if term.fixed is not None:
        return ALWAYS if term.fixed else NEVER
    if term.kind == "test":
        return false_if_blank(term.text, term.binding, exact, term)
    if term.kind == "number" and not (term.variable and term.variable.value_labels):
        return false_if_blank(f"{term.inside(Binding.SUM)} != 0", Binding.COMPARISON, exact, term)
    return answered(term)


def _function(name: str, arguments: Sequence[Expression], scope: Scope) -> Term:
    if name not in _KNOWN:
        raise Unreadable(f"Popdesk has no function like {name}().")
    terms = [value_of(each, scope) for each in arguments]
    if term := _of_one(name, terms[0]) if len(terms) == 1 else _of_several(name, terms):
        return term
    raise Unreadable(f"Popdesk does not read {name}() with these values in its brackets.")


def _of_one(name: str, term: Term) -> Term | None:
    if name in _OF_A_NUMBER:
        number = as_number(term)
        result = made_of(f"{_OF_A_NUMBER[name]}({number.text})", "number", number)
        return replace(result, is_whole=name != "abs" or number.is_whole)
    if name in _COUNTS:
        count = replace(made_of(f"{_COUNTS[name]}({term.text})", "number", term), is_whole=True)
        return _first_known([count, fixed(0.0)]) if term.may_be_blank else count
    if name in ("number", "decimal-date-time"):
        return replace(as_number(term), is_answer=False, variable=None, name="")
    if name in ("string", "trim"):  # no answer is stored with spaces around it
        return term
    return replace(_as_date(term), has_time=False) if name == "date" else None


def _of_several(name: str, terms: Sequence[Term]) -> Term | None:
    match name, terms:
        case "today" | "now", []:
            return TODAY
        case _, [left, right] if name in _ARITHMETIC:
            return _calculated(left, name, right)
        case "round", [term, digits]:
            term, digits = as_number(term), as_number(digits)
            return made_of(f"round({term.text}, {digits.text})", "number", term, digits)
        case "coalesce", [_, *_]:
            return _first_known(terms)
        case "min" | "max", [_, *_]:
            return _extreme(name, terms)
        case "format-date", [term, Term(fixed=str(pattern))]:
            if pattern not in _PARTS_OF_A_DATE:
                raise Unreadable(f"Popdesk does not write a date as {quoted(pattern)}.")
            part = made_of(f"{_PARTS_OF_A_DATE[pattern]}({_as_date(term).text})", "number", _as_date(term))
            return replace(part, is_whole=True, is_answer=True)
    return None


def _calculated(left: Term, sign: str, right: Term) -> Term:
    check_times(left, right)
    left, right = day_of(left.fixed) or left, day_of(right.fixed) or right
    if sign == "+" and right.kind == "date" and left.kind != "date":
        left, right = right, left
    if left.kind == "date" and sign in "+-" and (right.is_whole or (sign == "-" and right.kind == "date")):
        text = f"{left.text} {sign} {right.inside(Binding.PRODUCT)}"
        moved = made_of(text, "number" if right.kind == "date" else "date", left, right, binding=Binding.SUM)
        return replace(moved, is_whole=right.kind == "date")
    left, right = as_number(left), as_number(right)
    divides = sign in ("div", "mod")
    if isinstance(left.fixed, float) and isinstance(right.fixed, float) and (right.fixed or not divides):
        return fixed(_ARITHMETIC[sign](left.fixed, right.fixed))
    if sign == "mod":
        term = made_of(f"mod({left.text}, {right.text})", "number", left, right)
    else:
        binding = Binding.SUM if sign in "+-" else Binding.PRODUCT
        text = f"{left.inside(binding)} {'/' if divides else sign} {right.inside(Binding(binding + 1))}"
        term = made_of(text, "number", left, right, binding=binding)
    is_whole = left.is_whole and right.is_whole and sign != "div"
    return replace(term, is_whole=is_whole, may_be_blank=term.may_be_blank or (divides and not right.fixed))


def _as_date(term: Term) -> Term:
    term = day_of(term.fixed) or term
    if term.kind == "date":
        return term
    if term.kind == "text":
        raise Unreadable(f"{quoted(term.name or term.text)} is a text, and a date is needed.")
    return made_of(f"{EPOCH} + {term.inside(Binding.PRODUCT)}", "date", term, binding=Binding.SUM)


def _chosen(condition: Expression, then: Term, otherwise: Term, scope: Scope) -> Term:
    if otherwise.fixed == "":
        return only_where(test_of(condition, scope, Exact.TRUE), then)
    if then.fixed == "":
        return only_where(negation(test_of(condition, scope, Exact.FALSE)), otherwise)
    then, otherwise = _alike([then, otherwise])
    return Term(
        f"if({test_of(condition, scope, Exact.BOTH).text}, {then.text}, {otherwise.text})",
        then.kind if then.kind == otherwise.kind else "number",
        may_be_blank=then.may_be_blank or otherwise.may_be_blank,
        is_whole=then.is_whole and otherwise.is_whole,
        is_answer=then.is_answer or otherwise.is_answer,
    )


def _first_known(terms: Sequence[Term]) -> Term:
    terms = _alike([each for each in terms if each.fixed != ""])
    if len(terms) < 2:
        return next(iter(terms), BLANK)
    return Term(
        f"coalesce({', '.join(each.text for each in terms)})",
        terms[0].kind if len({each.kind for each in terms}) == 1 else "number",
        may_be_blank=all(each.may_be_blank for each in terms),
        is_whole=all(each.is_whole for each in terms),
        is_answer=True,
    )


def _extreme(function: str, terms: Sequence[Term]) -> Term:
    """The tablet passes over blanks, so each value that may be blank falls back on the others."""
    if {each.kind for each in terms} != {"date"}:
        terms = list(map(as_number, terms))
    filled = [
        _first_known([each, *(other for other in terms if other is not each)]) if each.may_be_blank else each
        for each in terms
    ]
    text = f"{function}({', '.join(each.text for each in filled)})"
    return made_of(text, "date" if terms[0].kind == "date" else "number", *filled)


def _alike(terms: Sequence[Term]) -> list[Term]:
    """Of one kind, since a variable has only one. XPath's '1' is as good as its 1."""
    terms = [_unquoted(each) for each in terms]
    kinds = {each.kind for each in terms}
    if "text" in kinds:
        terms = [fixed(written(each.fixed)) if isinstance(each.fixed, float) else each for each in terms]
        if any(each.kind != "text" for each in terms):
            raise Unreadable("It gives a text in some cases, and a number or a date in others.")
        return terms
    return terms if len(kinds) == 1 else list(map(as_number, terms))


def _unquoted(term: Term) -> Term:
    if isinstance(term.fixed, str) and not math.isnan(number := number_of(term.fixed)):
        return fixed(number) if written(number) == term.fixed else term
    return day_of(term.fixed) or term
