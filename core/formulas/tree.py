"""A formula once it has been read. Its names are already tied to variables, so it can be evaluated on its own."""

from collections.abc import Iterator
from dataclasses import dataclass, fields
from typing import NamedTuple

from core.survey.definitions import Link
from core.survey.matching import Matches
from core.survey.variable import Kind, Variable


class Span(NamedTuple):
    """A stretch of the formula's text."""

    start: int
    end: int


class FormulaError(Exception):
    """Says what is wrong and what to do, and where in the text."""

    def __init__(self, span: Span, text: str) -> None:
        super().__init__(text)
        self.span = span


@dataclass(frozen=True, eq=False)
class Node:
    span: Span


@dataclass(frozen=True, eq=False)
class Number(Node):
    value: float
    kind: Kind = "number"  # or a date or a month, as a Variable stores those


@dataclass(frozen=True, eq=False)
class Text(Node):
    text: str


@dataclass(frozen=True, eq=False)
class Name(Node):
    variable: Variable
    survey: str  # the id of the one that has it


@dataclass(frozen=True, eq=False)
class LinkName(Node):
    """Its span is empty where the link is only implied."""

    link: Link
    matches: Matches
    downward: bool  # from the parent to its many rows


@dataclass(frozen=True, eq=False)
class Above(Node):
    """A value of the parent's row."""

    link: LinkName
    value: Node


@dataclass(frozen=True, eq=False)
class Over(Node):
    """A function over the linked rows that meet the test."""

    function: str
    link: LinkName
    value: Node | None
    test: Node | None


@dataclass(frozen=True, eq=False)
class Lookup(Node):
    """A value of the linked row whose `number` is the `wanted` one. The rows may be the parent's, `through` a link."""

    through: LinkName | None
    link: LinkName
    value: Node
    number: Node
    wanted: Node


@dataclass(frozen=True, eq=False)
class Call(Node):
    function: str
    arguments: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Arithmetic(Node):
    """From left to right, with a sign between each part and the next."""

    parts: tuple[Node, ...]
    signs: str


@dataclass(frozen=True, eq=False)
class Compare(Node):
    left: Node
    sign: str  # =, !=, <, <=, > or >=
    right: Node


@dataclass(frozen=True, eq=False)
class Among(Node):
    left: Node
    choices: tuple[Node, ...]
    negated: bool


@dataclass(frozen=True, eq=False)
class AllOf(Node):
    parts: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class AnyOf(Node):
    parts: tuple[Node, ...]


@dataclass(frozen=True, eq=False)
class Not(Node):
    part: Node


def walk(node: Node) -> Iterator[Node]:
    """The node and all that are inside it, in the order of the text."""
    yield node
    for each in fields(node)[1:]:
        value = getattr(node, each.name)
        for part in value if isinstance(value, tuple) else (value,):
            if isinstance(part, Node):
                yield from walk(part)


def outermost(node: Node, *kinds: type[Node]) -> Iterator[Node]:
    """Those of these kinds that are not inside another of them, in the order of the text."""
    end = 0
    for each in walk(node):
        if isinstance(each, kinds) and each.span.start >= end:
            end = each.span.end
            yield each


def variable_of(node: Node) -> Variable | None:
    """The variable, if the node only takes its values, here or from a linked row."""
    while isinstance(node, Above | Over) and node.value and (isinstance(node, Above) or node.function == "first"):
        node = node.value
    return node.variable if isinstance(node, Name) else None
