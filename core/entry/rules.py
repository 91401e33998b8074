"""A skip or a check, tried on a whole survey or on one questionnaire as it is keyed.

It is left *open*, and so neither met nor failed, where the linked rows that it needs are not there yet.
"""

from collections.abc import Iterator
from datetime import date
from typing import NamedTuple

import numpy as np

from core.formulas.computing import Family
from core.formulas.conditions import asking_about, parts_of
from core.formulas.evaluating import Evaluator
from core.formulas.tree import Above, Call, LinkName, Lookup, Name, Node, Over, outermost, walk
from core.problems import InputError
from core.survey.rosters import Roster, questionnaire_of, rosters_of
from core.survey.survey import Survey
from core.survey.variable import Mask, Variable


class Condition(NamedTuple):
    """One of those in a rule that must all hold."""

    text: str
    variables: tuple[Variable, ...]  # those of this survey that it names, stored or computed
    linked: tuple[Variable, ...]  # what it takes from linked rows, each named as the rule writes it
    rests_on: frozenset[str]  # this survey's stored variables and rosters' steps, through any formulas and identifiers
    above: frozenset[str]  # for a roster's line, the same of its questionnaire
    uses_parent: bool
    uses_today: bool
    met: Mask
    failed: Mask
    open: Mask


def conditions(text: str, survey: Survey, part: str, *, keying: bool = False) -> list[Condition]:
    """Raises InputError, as a question about `part`.

    While `keying`, the rows beneath a record may be still to come, so whatever counts any but a roster's is left open
    for Checks. So is a rule that cannot be worked out for this one record. One with today() is open except then.
    """
    if not text.strip():
        return []
    family = Family(survey)
    try:
        with asking_about(part):
            return [_tried(text, node, survey, family, keying) for node in parts_of(family.parse(text, survey))]
    except InputError:
        if not keying:
            raise
        nowhere = np.zeros(survey.size, bool)
        return [Condition(text, (), (), frozenset(), frozenset(), False, False, nowhere, nowhere, ~nowhere)]


def _tried(text: str, node: Node, survey: Survey, family: Family, keying: bool) -> Condition:
    grounds = _grounds(node, family)
    links = [each for each in grounds if isinstance(each, LinkName)]
    upward = [each for each in links if not each.downward]
    whole = questionnaire_of(survey) if links else survey
    counted = [
        roster for roster in rosters_of(whole) if any(each.downward and each.link is roster.link for each in links)
    ]
    of_whole = _stored(grounds, whole) | {roster.step for roster in counted}
    stored = of_whole if whole is survey else _stored(grounds, survey)
    stored |= {ours for each in upward if each.link in survey.links for ours, _ in each.link.keys}
    uses_today = any(isinstance(each, Call) and each.function == "today" for each in grounds)
    holds = np.broadcast_to(Evaluator(text, today=date.today() if keying else None).test(node), survey.size)
    is_open = _without_parent(survey, upward, family) | (_needs_other_rows(links, counted) if keying else uses_today)
    failed = (holds == 0) & ~is_open
    return Condition(
        text[slice(*node.span)],
        tuple(dict.fromkeys(each.variable for each in _own(list(walk(node)), survey))),
        tuple(_linked_values(text, node, survey)) if links and failed.any() else (),
        stored,
        frozenset() if whole is survey else of_whole,
        bool(upward),
        uses_today,
        (holds == 1) & ~is_open,
        failed,
        is_open,
    )


def _grounds(node: Node, family: Family) -> list[Node]:
    """Its nodes, and those of every formula that it uses, however indirectly."""
    nodes, seen = list(walk(node)), set()
    for each in nodes:  # which grows
        if isinstance(each, Name) and (formula := family.formula_of(each)) and formula not in seen:
            seen.add(formula)
            if tree := family.computed(family.surveys[each.survey], formula).tree:
                nodes.extend(walk(tree))
    return nodes


def _own(nodes: list[Node], survey: Survey) -> list[Name]:
    return [each for each in nodes if isinstance(each, Name) and each.survey == survey.id]


def _stored(nodes: list[Node], survey: Survey) -> frozenset[str]:
    return frozenset(each.variable.name for each in _own(nodes, survey) if not each.variable.formula)


def _needs_other_rows(links: list[LinkName], counted: list[Roster]) -> bool:
    """Than a questionnaire has at hand: its own lines, and its own parents."""
    own = [roster.link for roster in counted]
    others = (each for each in links if each.link not in own)
    return any(each.downward or any(each.link in roster.survey.links for roster in counted) for each in others)


def _without_parent(survey: Survey, upward: list[LinkName], family: Family) -> Mask:
    """The rows that match no row by one of these links, or whose parent matches none."""
    lacking = np.zeros(survey.size, bool)
    for link, matches in {each.link: each.matches for each in upward if each.link in survey.links}.items():
        above = _without_parent(family.surveys[link.parent], [each for each in upward if each.link is not link], family)
        lacking |= np.append(above, True)[matches.parents]  # a BLANK takes the last
    return lacking


def _linked_values(text: str, node: Node, survey: Survey) -> Iterator[Variable]:
    for each in outermost(node, Above, Over, Lookup):
        yield Evaluator(text).values(each).as_variable(text[slice(*each.span)], survey.size)
