"""Keeping a formula true when something that it names is renamed."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any

from core.formulas.conditions import tree_of
from core.formulas.cursor import as_name
from core.formulas.tree import LinkName, Name, Node, walk
from core.problems import InputError
from core.survey.definitions import Link
from core.survey.fieldwork import RULES, Question
from core.survey.survey import Survey


def renaming(survey: Survey, old: str, new: str) -> Survey:
    """With a variable renamed wherever the survey speaks of it."""

    def called(name: str) -> str:
        return new if name == old else name

    def reworded(question: Question) -> Question:
        rules = ((part, getattr(question, part)) for part in RULES)
        changes: dict[str, Any] = {
            part: with_variable_renamed(text, survey, survey.id, old, new) for part, text in rules
        }
        return replace(question, **changes)

    work, origin = survey.fieldwork, survey.origin
    totals = (
        total._replace(cells={called(name): text for name, text in total.cells.items()}) for total in origin.totals
    )
    return replace(
        survey,
        variables=tuple(replace(each, name=new) if each.name == old else each for each in survey.variables),
        origin=replace(origin, weight=called(origin.weight), totals=tuple(totals)),
        edited=True,
    ).with_fieldwork(
        questions={called(name): reworded(work.questions[name]) for name in survey.names if name in work.questions},
        corrections=tuple(each._replace(variable=called(each.variable)) for each in work.corrections),
    )


def naming(survey: Survey, name: str) -> list[str]:
    """The other variables whose rules speak of this one."""
    return [
        other
        for other in survey.names
        if other != name
        and any(naming_variable(getattr(survey.question(other), part), survey, survey.id, name) for part in RULES)
    ]


def naming_variable(text: str, survey: Survey, owner: str, name: str) -> bool:
    """Whether this survey's formula names a variable of the survey whose id is `owner`. A broken one names none."""
    return any(_is_variable(node, owner, name) for node in _nodes(text, survey))


def naming_link(text: str, survey: Survey, link: Link) -> bool:
    return any(isinstance(node, LinkName) and node.link is link for node in _nodes(text, survey))


def with_variable_renamed(text: str, survey: Survey, owner: str, old: str, new: str) -> str:
    """`survey` is as it was before. A broken formula stays as it is, and goes on showing its error."""
    return _rewritten(text, survey, lambda node: new if _is_variable(node, owner, old) else "")


def with_link_renamed(text: str, survey: Survey, old: Link, new: Link) -> str:
    def name(node: Node) -> str:
        if not (isinstance(node, LinkName) and node.link is old and node.span.end > node.span.start):
            return ""
        return new.rows_name if node.downward else new.parent_name

    return _rewritten(text, survey, name)


def _is_variable(node: Node, owner: str, name: str) -> bool:
    return isinstance(node, Name) and (node.survey, node.variable.name) == (owner, name)


def _nodes(text: str, survey: Survey) -> list[Node]:
    with suppress(InputError):
        if tree := tree_of(text, survey):
            return list(walk(tree))
    return []


def _rewritten(text: str, survey: Survey, new_name: Callable[[Node], str]) -> str:
    changes = {node.span: name for node in _nodes(text, survey) if (name := new_name(node))}
    for (start, end), name in sorted(changes.items(), reverse=True):
        text = text[:start] + as_name(name) + text[end:]
    return text
