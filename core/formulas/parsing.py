"""Reading a formula. From the loosest to the tightest, its grammar is:

    all        any, joined by commas, which mean "and" only outside a function's brackets
    any        both, joined by "or"
    both       negation, joined by "and"
    negation   "not" negation, or a comparison
    comparison sum, then perhaps a sign and an answer, or "in" and a list of answers
    sum        product, joined by + or -
    product    atom, joined by * or /
    atom       a name, a value, a function, "-" atom, or all in round brackets

The survey is needed too, since a name or an answer may stand bare though it holds spaces or signs: region = Far East.
"""

import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import replace

from core.formulas.cursor import KEYWORDS, Cursor
from core.formulas.functions import FUNCTIONS, OVER_ROWS
from core.formulas.names import Names, UnknownName, answers_of, nearest
from core.formulas.tree import (
    AllOf,
    Among,
    AnyOf,
    Arithmetic,
    Call,
    Compare,
    FormulaError,
    Lookup,
    Node,
    Not,
    Number,
    Over,
    Span,
    Text,
    variable_of,
    walk,
)
from core.formulas.values import DATED, folded, is_long_code, number_in
from core.notation.dates import parse_date
from core.notation.numbers import readings
from core.problems import quoted
from core.survey.variable import Variable

LONGEST = 4000  # characters
DEEPEST = 30  # brackets, functions and signs, one inside another

_OPERATORS = {"−": "-", "×": "*", "÷": "/"}
_QUOTES = "\"'“‘"
_RANGE = re.compile(r"([\d.]+)\s*-\s*([\d.]+)")
_THOUSANDS = re.compile(r"(?<![\w.])[1-9]\d{0,2}(,)(\d{3})(?!\d)")
_MOST_ENDS = 12  # that are tried for one bare answer


def parse(text: str, names: Names) -> Node:
    """Raises FormulaError."""
    if len(text) > LONGEST:
        said = f"A formula may have at most {LONGEST:,} characters. Compute a part of it as a variable of its own."
        raise FormulaError(Span(LONGEST, len(text)), said)
    return _Parser(text, names).whole()


class _Parser:
    def __init__(self, text: str, names: Names) -> None:
        self._cursor, self._names = Cursor(text), names
        self._depth, self._in_list = 0, False

    def whole(self) -> Node:
        cursor, node = self._cursor, self._all()
        if cursor.take(")"):
            raise FormulaError(Span(cursor.end - 1, cursor.end), "This bracket closes none that was opened.")
        if cursor.rest:
            raise self._unexpected()
        return node

    def _all(self) -> Node:
        cursor = self._cursor
        start, parts = cursor.at, [self._any()]
        while cursor.take(",", ";"):
            try:
                parts.append(self._any())
            except UnknownName as error:
                raise self._loose_answer(parts[-1], error.span) or error from None
            if isinstance(parts[-1], Number | Text) and (loose := self._loose_answer(parts[-2], parts[-1].span)):
                raise loose
        return parts[0] if len(parts) == 1 else AllOf(cursor.since(start), tuple(parts))

    def _loose_answer(self, before: Node, span: Span) -> FormulaError | None:
        """For region != North, South."""
        text = self._cursor.text
        self._cursor.at = span.end
        if not (isinstance(before, Compare) and before.sign in ("=", "!=") and self._cursor.at_clause_end()):
            return None
        name, first, second = (text[slice(*each)] for each in (before.left.span, before.right.span, span))
        advice = f"{name} {'in' if before.sign == '=' else 'not in'} ({first}, {second})"
        return FormulaError(span, f"{quoted(second)} is not a condition. For several answers, write: {advice}")

    def _any(self) -> Node:
        return self._joined(AnyOf, self._both, lambda: self._cursor.take_word("or") or self._cursor.take("||", "|"))

    def _both(self) -> Node:
        return self._joined(
            AllOf, self._negation, lambda: self._cursor.take_word("and") or self._cursor.take("&&", "&")
        )

    def _joined(self, kind: type[AllOf | AnyOf], part: Callable[[], Node], joins: Callable[[], object]) -> Node:
        start, parts = self._cursor.at, [part()]
        while joins():
            try:
                parts.append(part())
            except UnknownName as error:
                variable = variable_of(parts[-1].left) if isinstance(parts[-1], Compare) else None
                is_answer = variable and folded(self._cursor.text[slice(*error.span)]) in answers_of(variable)
                raise (is_answer and self._loose_answer(parts[-1], error.span)) or error from None
        return parts[0] if len(parts) == 1 else kind(self._cursor.since(start), tuple(parts))

    def _negation(self) -> Node:
        start = self._cursor.at
        if self._cursor.word().casefold() == "not" and not self._names.spelt_at(self._cursor, least=len("not ")):
            self._cursor.take_word("not")
            with self._deeper():
                part = self._negation()
            return Not(self._cursor.since(start), part)
        return self._comparison()

    def _comparison(self) -> Node:
        cursor = self._cursor
        start, left = cursor.at, self._subject()
        if (negated := cursor.take_word("not", "in")) or cursor.take_word("in"):
            if not cursor.take("("):
                raise FormulaError(cursor.since(start), "The answers after “in” stand in brackets, as in x in (1, 2).")
            choices = self._list(lambda: self._answer(left))
            return Among(cursor.since(start), left, tuple(choices), negated)
        parts: list[Node] = []
        while sign := cursor.take_sign():  # as in 15 <= age <= 49
            right = self._answer(left)
            parts.append(Compare(cursor.since(left.span.start), left, sign, right))
            left = right
        if len(parts) > 1:
            return AllOf(cursor.since(start), tuple(parts))
        return parts[0] if parts else left

    def _subject(self) -> Node:
        """What is compared. All that stands before the sign may also be a variable's label, letter or number."""
        cursor = self._cursor
        start, sign = cursor.at, cursor.next_sign()
        span = Span(start, len(cursor.text[:sign].rstrip())) if sign else None
        try:
            node = self._sum()
        except FormulaError:
            if span is None or (column := self._names.column(cursor.text, span)) is None:
                raise
        else:
            is_whole = cursor.at == sign or cursor.word().casefold() in KEYWORDS or cursor.at_clause_end()
            if span is None or (is_whole and not self._is_column_number(node, span)):
                return node
            if (column := self._names.column(cursor.text, span)) is None:
                return node
        cursor.at = span.end
        return column

    def _is_column_number(self, node: Node, span: Span) -> bool:
        """In 3 = 1 the 3 is a column, since nobody compares two fixed values. In 5 <= age it is a number."""
        if not (isinstance(node, Number) and node.span == span):
            return False
        after = Cursor(self._cursor.rest)
        after.take_sign()
        answer = after.text[after.at : next(after.clause_ends(), None)]
        is_named = self._names.is_called(self._cursor.text[slice(*span)])
        return is_named or bool(readings(answer)) or not (after.rest[:1] in "([" or self._starts_a_formula(after))

    def _starts_a_formula(self, cursor: Cursor) -> bool:
        word = cursor.word()
        is_function = word.casefold() in (*FUNCTIONS, *OVER_ROWS)
        return is_function or word[:1] in "0123456789" or self._names.starts_at(cursor)

    def _answer(self, left: Node) -> Node:
        """What a value is compared with. 15-19 is refused, since nobody means −4 by it."""
        node, text = self._bare_or_computed(left), self._cursor.text
        if isinstance(node, Arithmetic) and (found := _RANGE.fullmatch(text, *node.span)):
            advice = f"{found[1]} <= {text[slice(*left.span)]} <= {found[2]}"
            raise FormulaError(node.span, f"{quoted(found[0])} would be a subtraction. For a range, write: {advice}")
        return node

    def _bare_or_computed(self, left: Node) -> Node:
        """A word is another variable, unless it is an answer to this one."""
        cursor, variable = self._cursor, variable_of(left)
        start = cursor.at
        if variable is None or cursor.rest[:1] in _QUOTES:
            return self._sum()
        ends = self._possible_ends()
        for end in reversed(ends):
            if known := self._known_answer(variable, Span(start, end)):
                cursor.at = end
                return known
        is_worded = variable.kind == "text" or bool(variable.value_labels)
        word = cursor.word()
        if word.casefold() in (*FUNCTIONS, *OVER_ROWS) and cursor.text.startswith("(", start + len(word)):
            return self._sum()
        try:
            node = self._sum()
            is_whole = cursor.at_clause_end() or cursor.next_sign() == cursor.at
            if not is_worded or (is_whole and not (variable.kind == "text" and _is_all_numbers(node))):
                return node
        except UnknownName as error:
            is_bracketed = cursor.text.startswith("[", error.span.start)  # and so meant as a name
            if not ends or is_bracketed or (not is_worded and Span(start, ends[0]) != error.span):
                raise
        except FormulaError:
            if not is_worded or not ends or cursor.text[start] == "[":
                raise
        cursor.at = ends[0]
        return Text(Span(start, ends[0]), cursor.text[start : ends[0]])

    def _possible_ends(self) -> list[int]:
        """An answer may hold brackets of its own. In a list, a comma outside those always ends it."""
        cursor, ends = self._cursor, []
        for end in cursor.clause_ends():
            answer, after = cursor.text[cursor.at : end], cursor.text[end:].lstrip()[:1]
            if after and (answer.count("(") > answer.count(")") or (after == ")" and not self._depth)):
                continue
            ends.append(end)
            if len(ends) == _MOST_ENDS or (self._in_list and after == ","):
                break
        return ends

    def _known_answer(self, variable: Variable, span: Span) -> Node | None:
        text = self._cursor.text[slice(*span)]
        if variable.kind in DATED:
            is_date = (parse_date(text, "dmy") or parse_date(text, "mdy")) and not self._names.is_called(text)
            return Text(span, text) if is_date and ")" not in text else None  # a date's reader passes over signs
        if variable.kind == "text" and is_long_code(text):
            return Text(span, text)
        if not readings(text):
            return Text(span, text) if folded(text) in answers_of(variable) else None
        number = number_in(text)
        if "," in text and number % 1 and variable.kind == "number" and not (variable.levels % 1).any():
            return None  # 1,2 is two codes of a whole number, and no decimal
        return Number(span, number)

    def _sum(self) -> Node:
        return self._chain(self._product, "+", "-", "−")

    def _product(self) -> Node:
        return self._chain(self._atom, "*", "/", "×", "÷")

    def _chain(self, part: Callable[[], Node], *symbols: str) -> Node:
        start, parts, signs = self._cursor.at, [part()], ""
        while symbol := self._cursor.take(*symbols):
            signs += _OPERATORS.get(symbol, symbol)
            parts.append(part())
        return Arithmetic(self._cursor.since(start), tuple(parts), signs) if signs else parts[0]

    def _atom(self) -> Node:
        cursor = self._cursor
        start, word = cursor.at, cursor.word()
        is_call = bool(word) and cursor.rest[len(word) :].lstrip().startswith("(")
        if name := self._names.spelt_at(cursor, least=len(word) + 1 if is_call else 1):
            cursor.at = name.span.end
            return name
        if value := cursor.take_enclosed(_QUOTES) or cursor.take_number():
            return value
        if sign := cursor.take("-", "−", "+"):
            return self._signed(start, negative=sign != "+")
        if cursor.take("("):
            with self._deeper(in_list=False):
                node = self._all()
            self._close(start)
            return node if variable_of(node) else replace(node, span=cursor.since(start))
        if word.casefold() in KEYWORDS or not (word or cursor.rest.startswith("[")):
            raise self._unexpected()
        return self._call(word) if is_call else self._names.take(cursor)

    def _signed(self, start: int, *, negative: bool) -> Node:
        with self._deeper():
            part = self._atom()
        span = self._cursor.since(start)
        if isinstance(part, Number) and part.kind == "number":
            return Number(span, -part.value if negative else part.value)
        return Arithmetic(span, (Number(Span(start, start), 0.0), part), "-" if negative else "+")

    def _call(self, word: str) -> Node:
        cursor, function = self._cursor, word.casefold()
        start = cursor.at
        if function not in FUNCTIONS and function not in OVER_ROWS:
            said = f"There is no function {quoted(word)}. {nearest(word, [*FUNCTIONS, *OVER_ROWS])}"
            raise UnknownName(Span(start, start + len(word)), said.strip())
        cursor.at += len(word)
        cursor.take("(")
        if function == "lookup":
            return self._lookup(start)
        if function in OVER_ROWS and (rows := self._names.take_rows(cursor, required=function not in FUNCTIONS)):
            link, inner = rows
            outer, self._names = self._names, inner
            try:
                arguments = self._list(self._any, start) if cursor.take(",", ";") else self._close(start)
            finally:
                self._names = outer
            parts: list[Node | None] = [None, *arguments] if function == "count" else [*arguments]
            if len(parts) not in (1, 2):
                raise FormulaError(cursor.since(start), f"Write {function} as in {OVER_ROWS[function][0]}.")
            return Over(cursor.since(start), function, link, parts[0], parts[1] if len(parts) == 2 else None)
        declared = FUNCTIONS[function]
        arguments = self._list(self._any, start) if declared.most else self._close(start)
        if not declared.least <= len(arguments) <= declared.most:
            raise FormulaError(cursor.since(start), f"Write {function} as in {declared.example}.")
        return Call(cursor.since(start), function, tuple(arguments))

    def _lookup(self, start: int) -> Node:
        """Its value and number are those of the linked rows, and the number that is wanted is this row's."""
        cursor, outer = self._cursor, self._names
        through, link, inner = outer.take_rows_beside(cursor)
        scopes = iter((inner, inner))

        def part() -> Node:
            self._names = next(scopes, outer)
            return self._any()

        try:
            parts = self._list(part, start) if cursor.take(",", ";") else self._close(start)
        finally:
            self._names = outer
        if len(parts) != 3:
            raise FormulaError(cursor.since(start), f"Write lookup as in {OVER_ROWS['lookup'][0]}.")
        return Lookup(cursor.since(start), through, link, *parts)

    def _list(self, item: Callable[[], Node], opened: int | None = None) -> list[Node]:
        """Up to its closing bracket."""
        opened = self._cursor.end - 1 if opened is None else opened
        with self._deeper(in_list=True):
            items, commas = [item()], []
            while self._cursor.take(",", ";"):
                commas.append(self._cursor.end - 1)
                items.append(item())
        self._close(opened)
        self._refuse_thousands(commas)
        return items

    def _refuse_thousands(self, commas: list[int]) -> None:
        """In min(income, 1,500) the second comma looks unlike the first, and was not meant to end a value."""
        text = self._cursor.text
        is_spaced = any(text[comma + 1].isspace() for comma in commas)
        for comma in commas:
            found = _THOUSANDS.search(text, max(comma - 3, 0), comma + 5)
            if found and found.start(1) == comma and (is_spaced or found[2].startswith("0")):
                said = f"{quoted(found[0])} may be one number or two. Remove its comma, or put a space after it."
                raise FormulaError(Span(*found.span()), said)

    def _close(self, opened: int) -> list[Node]:
        cursor = self._cursor
        if not cursor.rest:
            raise FormulaError(cursor.since(opened), f"This bracket is never closed: {quoted(cursor.text[opened:])}.")
        if not cursor.take(")"):
            raise self._unexpected()
        return []

    @contextmanager
    def _deeper(self, in_list: bool | None = None) -> Iterator[None]:
        if self._depth == DEEPEST:
            said = f"A formula may be at most {DEEPEST} brackets deep. Compute a part of it as a variable of its own."
            raise FormulaError(Span(self._cursor.at, len(self._cursor.text)), said)
        before = self._depth, self._in_list
        self._depth, self._in_list = self._depth + 1, self._in_list if in_list is None else in_list
        try:
            yield
        finally:
            self._depth, self._in_list = before

    def _unexpected(self) -> FormulaError:
        cursor = self._cursor
        if not cursor.rest:
            said = f"Something is missing after {quoted(cursor.text[-30:])}." if cursor.end else "The formula is empty."
            return FormulaError(Span(max(cursor.end - 1, 0), cursor.end), said)
        piece = cursor.word() or cursor.rest[0]
        said = (
            f"{quoted(piece)} cannot stand here, in {quoted(cursor.text[max(cursor.at - 20, 0) :], 50)}. "
            "Put text in quotes, and a name with spaces or signs in [square brackets]."
        )
        return FormulaError(Span(cursor.at, cursor.at + len(piece)), said)


def _is_all_numbers(node: Node) -> bool:
    """Beside a variable of texts, 15-19 and 2019-03 are texts."""
    return all(isinstance(each, Number | Arithmetic) for each in walk(node))
