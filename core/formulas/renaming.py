"""Keeping the meaning of every formula, rule and filter when something in its surveys is renamed or deleted.

A name need not be written exactly, and may be a column's letter or a parent's variable. So a change can alter a text
that does not name what was changed. Each text is therefore read again, and spelt out if its meaning would change.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple

from core.formulas.cursor import as_name, as_text
from core.formulas.mentions import Mentions, texts_of
from core.formulas.tree import LinkName, Name, Node, Span, Text
from core.notation.numbers import readings
from core.problems import InputError, quoted
from core.survey.definitions import Link
from core.survey.fieldwork import ROSTER_FORMULAS, RULES, Question
from core.survey.survey import Survey


class Passage(NamedTuple):
    survey: str  # the id of the one whose names it uses
    text: str


@dataclass(frozen=True)
class Change:
    """What each thing is afterwards, or None if it is deleted."""

    variables: Mapping[tuple[str, str], str | None] = field(default_factory=dict)  # by a survey's id and the old name
    links: Mapping[Link, Link | None] = field(default_factory=dict)

    def name_of(self, node: Name) -> str | None:
        return self.variables.get((node.survey, node.variable.name), node.variable.name)

    def link_of(self, node: LinkName) -> Link | None:
        return self.links.get(node.link, node.link)

    def deletes(self, node: Node) -> bool:
        if isinstance(node, Name):
            return self.name_of(node) is None
        return isinstance(node, LinkName) and self.link_of(node) is None


def as_deleted(name: str) -> str:
    """For a name that something else would otherwise answer to."""
    return f"{name} (deleted)"


def following(
    before: Sequence[Survey], after: Sequence[Survey], change: Change, filters: Iterable[Passage] = ()
) -> tuple[list[Survey], dict[Passage, str]]:
    """The surveys `after` with their formulas and rules rewritten, and each new text by its old one.

    One that names what is deleted is left with an error. Raises InputError if another cannot keep its meaning.
    """
    own = (Passage(survey.id, text) for survey in after for text in texts_of(survey))
    old = _mentions(before)
    read = {each: nodes for each in (*own, *filters) if (nodes := old.nodes(each.text, each.survey))}
    texts = {each: _rewritten(each.text, _renamings(each.text, nodes, change)) for each, nodes in read.items()}
    spelt_out: set[Passage] = set()
    while True:
        surveys = [_with_texts(survey, texts) for survey in after]
        new = _mentions(surveys)
        astray = [each for each in read if not _agree(read[each], new.nodes(texts[each], each.survey), change)]
        if spelt_out.issuperset(astray):
            break
        spelt_out.update(astray)
        texts |= {each: _spelt_out(each.text, read[each], change) for each in astray}
    for each in astray:
        if not any(map(change.deletes, read[each])):
            raise InputError(f"This would change the meaning of {quoted(each.text, 80)}. Change that first.")
    return surveys, texts


def renaming(survey: Survey, old: str, new: str) -> Survey:
    """With a stored or computed variable renamed, in all but formulas and rules. Use `following` for those."""

    def called(name: str) -> str:
        return new if name == old else name

    def in_design(text: str) -> str:
        """A typed number must not come to mean this variable."""
        return f"+{text}" if text == new != old and readings(text) else called(text)

    work, origin = survey.fieldwork, survey.origin
    totals = (
        total._replace(cells={called(name): text for name, text in total.cells.items()}) for total in origin.totals
    )
    return replace(
        survey,
        variables=tuple(replace(each, name=new) if each.name == old else each for each in survey.variables),
        formulas=tuple(replace(each, name=new) if each.name == old else each for each in survey.formulas),
        origin=replace(origin, weight=called(origin.weight), totals=tuple(totals)),
        design={setting: in_design(text) for setting, text in survey.design.items()},
        edited=survey.edited or old in survey.names,
    ).with_fieldwork(
        questions={called(name): work.questions[name] for name in survey.names if name in work.questions},
        rosters={id: replace(rules, after=called(rules.after)) for id, rules in work.rosters.items()},
        corrections=tuple(each._replace(variable=called(each.variable)) for each in work.corrections),
    )


def _mentions(surveys: Sequence[Survey]) -> Mentions:
    return Mentions(Survey("", (), related=tuple(surveys)))


def _with_texts(survey: Survey, texts: Mapping[Passage, str]) -> Survey:
    def now(text: str) -> str:
        return texts.get(Passage(survey.id, text), text)

    def reworded(question: Question, parts: Sequence[str]) -> dict[str, Any]:
        return {part: now(getattr(question, part)) for part in parts}

    if all(now(text) == text for text in texts_of(survey)):
        return survey
    formulas = (each if now(each.text) == each.text else replace(each, text=now(each.text)) for each in survey.formulas)
    return replace(survey, formulas=tuple(formulas)).with_fieldwork(
        questions={name: replace(each, **reworded(each, RULES)) for name, each in survey.fieldwork.questions.items()},
        rosters={id: replace(each, **reworded(each, ROSTER_FORMULAS)) for id, each in survey.fieldwork.rosters.items()},
    )


def _agree(old: list[Node], new: list[Node] | None, change: Change) -> bool:
    if new is None:
        return any(map(change.deletes, old))
    return _meaning(old, change) == _meaning(new, Change())


def _meaning(nodes: list[Node], change: Change) -> list[object]:
    meaning: list[object] = []
    for node in nodes:
        if isinstance(node, Text):
            meaning.append(node.text)
        elif isinstance(node, Name) and (name := change.name_of(node)):
            meaning.append((node.survey, name))
    return meaning


def _renamings(text: str, nodes: list[Node], change: Change) -> Iterator[tuple[Span, str]]:
    """The least that has to change."""
    for node in nodes:
        if isinstance(node, Name) and (name := change.name_of(node)) not in (None, node.variable.name):
            yield node.span, as_name(name or "")
        elif isinstance(node, LinkName) and (link := change.link_of(node)) and not _is_implied(node):
            old, new = (_link_name(each, node) for each in (node.link, link))
            if new != old:
                yield node.span, as_name(new)
    yield from _renamed_prefixes(text, nodes, change)


def _renamed_prefixes(text: str, nodes: list[Node], change: Change) -> Iterator[tuple[Span, str]]:
    """The second "members" in count(members, members.age > 5), for which the tree has no node."""
    taken = [node.span for node in nodes if isinstance(node, Name | Text | LinkName)]
    for old, new in change.links.items():
        if new and new.rows_name != old.rows_name and any(getattr(node, "link", None) is old for node in nodes):
            name = re.escape(old.rows_name)
            for found in re.finditer(rf"(?:\[{name}\]|(?<!\w){name})(?=\s*[./])", text, re.IGNORECASE):
                if not any(start <= found.start() < end for start, end in taken):
                    yield Span(*found.span()), as_name(new.rows_name)


def _spelt_out(text: str, nodes: list[Node], change: Change) -> str:
    """With every name in full and in brackets, every answer in quotes, and every parent named."""
    changes = list(_renamed_prefixes(text, nodes, change))
    for node in nodes:
        if isinstance(node, Text):
            changes.append((node.span, as_text(node.text)))
        elif isinstance(node, Name):
            name = change.name_of(node) or as_deleted(node.variable.name)
            changes.append((node.span, f"[{name.replace(']', ']]')}]"))
        elif isinstance(node, LinkName):
            link = change.link_of(node)
            name = as_name(_link_name(link, node) if link else as_deleted(_link_name(node.link, node)))
            if not _is_implied(node):
                changes.append((node.span, name))
    return _rewritten(text, [*_parents_named(nodes, change), *changes])


def _parents_named(nodes: list[Node], change: Change) -> Iterator[tuple[Span, str]]:
    """An implied link comes just before the name that it leads to, or before another that is implied."""
    path = ""
    for node in nodes:
        if isinstance(node, LinkName) and _is_implied(node):
            path += as_name((change.link_of(node) or node.link).parent_name) + "."
        elif isinstance(node, Name) and path:
            yield Span(node.span.start, node.span.start), path
            path = ""


def _is_implied(node: LinkName) -> bool:
    return node.span.start == node.span.end


def _link_name(link: Link, node: LinkName) -> str:
    return link.rows_name if node.downward else link.parent_name


def _rewritten(text: str, changes: Iterable[tuple[Span, str]]) -> str:
    for (start, end), piece in sorted(dict(changes).items(), reverse=True):
        text = text[:start] + piece + text[end:]
    return text
