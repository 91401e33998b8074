"""Text, tuples and lists are chosen with `if`, and never by multiplying or slicing them by a boolean."""

import ast
from pathlib import Path

import pytest

ROOT = Path(__file__).parent.parent
PLAIN = ("benchmarks", "core", "scripts", "ui")


def is_boolean(node):
    match node:
        case ast.Compare() | ast.UnaryOp(op=ast.Not()):
            return True
        case ast.Call(func=ast.Name(id="bool" | "any" | "all" | "isinstance")):
            return True
        case ast.BoolOp(values=values):
            return any(map(is_boolean, values))
    return False


def is_sequence(node):
    match node:
        case ast.Constant(value=str() | bytes()) | ast.JoinedStr() | ast.Tuple() | ast.List() | ast.ListComp():
            return True
    return False


def is_trick(node):
    match node:
        case ast.BinOp(left=left, op=ast.Mult(), right=right):
            return (is_sequence(left) and is_boolean(right)) or (is_boolean(left) and is_sequence(right))
        case ast.Slice(lower=lower, upper=upper):
            return is_boolean(lower) or is_boolean(upper)
        case ast.Subscript(value=value, slice=index):
            return is_sequence(value) and is_boolean(index)
    return False


def lines_with_tricks(source):
    return [node.lineno for node in ast.walk(ast.parse(source)) if is_trick(node)]


@pytest.mark.parametrize(
    "source",
    ["'s' * (n > 1)", "(not a) * [b]", "f'{a}' * bool(a)", "(a,) * (b and not c)", "a[b is c :]", "(a, b)[c > 0]"],
)
def test_a_trick_is_found(source):
    assert lines_with_tricks(source) == [1]


@pytest.mark.parametrize("source", ["[''] * width", "'-' * (width or 1)", "weights * (ages > 15)", "ages[ages > 15]"])
def test_repeating_and_masking_are_allowed(source):
    assert lines_with_tricks(source) == []


@pytest.mark.parametrize("folder", PLAIN)
def test_no_boolean_stands_for_a_count(folder):
    paths = sorted((ROOT / folder).rglob("*.py"))
    assert paths
    assert [f"{path}:{line}" for path in paths for line in lines_with_tricks(path.read_text(encoding="utf-8"))] == []
