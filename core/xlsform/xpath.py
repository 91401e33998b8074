"""Reading the XPath of a form's cell into a tree."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from core.problems import quoted

OWN, ABOVE = ".", ".."

_DEEPEST = 40
_LEVELS = (("or",), ("and",), ("=", "!="), ("<", "<=", ">", ">="), ("+", "-"), ("*", "div", "mod"))
_NAME = r"[^\W\d][\w.-]*"
_TOKEN = re.compile(
    rf"""\s*(?:
        (?P<number>\d+\.?\d*|\.\d+)
      | '(?P<single>[^']*)' | "(?P<double>[^"]*)"
      | \$\{{\s*(?P<name>[^{{}}\s]+)\s*\}}
      | (?:current\(\)/)?(?:\.\.)?/(?:(?:\.\.|{_NAME})/)*(?P<path>{_NAME})
      | (?P<symbol>\.\.|!=|<=|>=|[-+*=<>(),.]|{_NAME}(?::{_NAME})?)
    )""",
    re.VERBOSE,
)
_STRAIGHT_QUOTES = str.maketrans("‘’“”", "''\"\"")  # a spreadsheet curls them, and Kobo and ODK straighten them


class Unreadable(Exception):
    """Says why a cell cannot be put into our language."""


@dataclass(frozen=True)
class Fixed:
    value: str | float


@dataclass(frozen=True)
class Reference:
    name: str  # of a row, or OWN or ABOVE


@dataclass(frozen=True)
class Operation:
    """An operator or a function."""

    name: str
    arguments: tuple["Expression", ...]


Expression = Fixed | Reference | Operation


def parse(text: str) -> Expression:
    """Raises Unreadable."""
    parser = _Parser(list(_tokens(text.translate(_STRAIGHT_QUOTES).strip())))
    expression = parser.expression(0)
    parser.expect("")
    return expression


def names_in(text: str) -> list[str]:
    """The rows that it refers to, whether or not it can be read."""
    return re.findall(r"\$\{\s*([^{}\s]+)\s*\}", text)


def _tokens(text: str) -> Iterator[Fixed | Reference | str]:
    at = 0
    while at < len(text):
        if not (found := _TOKEN.match(text, at)):
            raise Unreadable(f"Popdesk cannot read it from {quoted(text[at:], 20)} on.")
        at, kind = found.end(), str(found.lastgroup)
        if kind == "number":
            yield Fixed(float(found[kind]))
        elif kind in ("single", "double"):
            yield Fixed(found[kind])
        else:
            yield found[kind] if kind == "symbol" and found[kind] not in (OWN, ABOVE) else Reference(found[kind])


class _Parser:
    def __init__(self, tokens: list[Fixed | Reference | str]) -> None:
        self._left = ["", *reversed(tokens)]  # the next is last, and a blank stands for the end

    def expression(self, depth: int, level: int = 0) -> Expression:
        if level == len(_LEVELS):
            return self._atom(depth)
        left = self.expression(depth, level + 1)
        while sign := self._take(*_LEVELS[level]):
            right = self.expression(depth, level + 1)
            if sign in ("and", "or") and isinstance(left, Operation) and left.name == sign:
                left = Operation(sign, (*left.arguments, right))
            else:
                left = Operation(sign, (left, right))
        return left

    def expect(self, symbol: str) -> None:
        if self._left[-1] != symbol:
            raise self._unexpected()
        self._take(symbol)

    def _take(self, *symbols: str) -> str:
        return str(self._left.pop()) if self._left[-1] and self._left[-1] in symbols else ""

    def _atom(self, depth: int) -> Expression:
        if depth > _DEEPEST:
            raise Unreadable("It has too many brackets inside one another.")
        token = self._left[-1]
        if not isinstance(token, str):
            self._left.pop()
            return token
        if self._take("-"):
            return Operation("-", (Fixed(0.0), self._atom(depth + 1)))
        if self._take("("):
            inner = self.expression(depth + 1)
            self.expect(")")
            return inner
        if not (token[:1].isalpha() and self._left[-2] == "("):
            raise self._unexpected()
        del self._left[-2:]
        arguments = [] if self._left[-1] == ")" else [self.expression(depth + 1)]
        while self._take(","):
            arguments.append(self.expression(depth + 1))
        self.expect(")")
        return Operation(token, tuple(arguments))

    def _unexpected(self) -> Unreadable:
        token = self._left[-1]
        if not token:
            return Unreadable("It is not complete.")
        shown = token if isinstance(token, str) else token.name if isinstance(token, Reference) else str(token.value)
        return Unreadable(f"Popdesk does not expect {quoted(shown)} where it stands.")
