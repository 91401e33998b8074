"""Making a link, or households from a roster. Each function raises InputError, as a question about the setting."""

from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.formulas.computing import with_computed
from core.formulas.cursor import as_name
from core.links.identifiers import Keys
from core.notation.formats import listed
from core.problems import question, quoted
from core.survey.definitions import Formula, Link
from core.survey.family import relative, with_relative
from core.survey.matching import Matches, matches_of, shared_ids
from core.survey.survey import Origin, Survey
from core.survey.variable import BLANK, Variable

NAME, KEYS = "link", "link_by"
HOME = "home"


class Linked(NamedTuple):
    """Two surveys as they are with their new link. Each has the other among its `related`."""

    child: Survey
    parent: Survey
    link: Link

    @property
    def matches(self) -> Matches:
        return matches_of(self.link, self.child, self.parent)

    def side(self, survey: Survey) -> Survey:
        return self.child if survey.id == self.child.id else self.parent


def linked(
    survey: Survey, other: Survey, keys: Keys, name: str, own_name: str = "", *, other_has_many: bool | None = None
) -> Linked:
    """`name` is how the survey's formulas will speak of the other, and `own_name` is how the other's will speak of it.

    Which side has the many rows follows from the identifiers, unless `other_has_many` says.
    """
    if survey.id == other.id:
        raise question(NAME, "A survey cannot be linked to itself. Choose another.")
    if not keys:
        raise question(KEYS, "Name the identifiers by which the rows are matched, such as HH1, HH2.")
    if other_has_many is None:
        other_has_many = _other_has_many(survey, other, keys)
    own_name = own_name or _free_name(other, HOME if other_has_many else survey.name)
    name, own_name = checked_name(survey, name), checked_name(other, own_name)
    if other_has_many:
        made = _joined(other, survey, Link(survey.id, tuple((b, a) for a, b in keys), own_name, name))
    else:
        made = _joined(survey, other, Link(other.id, tuple(keys), name, own_name))
    if made.child.size and made.parent.size and not made.matches.sizes.any():
        by = listed([ours for ours, _ in keys])
        raise question(KEYS, f"No row of {quoted(other.name)} matches by {by}. Check the identifiers.")
    return made


def households(roster: Survey, keys: Sequence[str], name: str) -> Linked:
    """A row for each value of the identifiers. Each variable that is the same within every household follows."""
    if not keys:
        raise question(KEYS, "Name the identifiers of a household, such as HH1, HH2.")
    ids, _ = shared_ids([(roster[key], roster[key].taking(slice(0))) for key in keys])
    firsts = np.full(ids.max(initial=0) + 1, roster.size)
    np.minimum.at(firsts, ids, np.arange(roster.size))
    rows = np.sort(firsts[1:][firsts[1:] < roster.size])
    if not len(rows):
        raise question(KEYS, f"No row of {quoted(roster.name)} has a value in {listed(list(keys))}.")
    name, identified = checked_name(Survey("", ()), name), ids > 0
    leaders = firsts[ids][identified]
    formulas = tuple(
        Formula(each.name, f"first({as_name(name)}, {as_name(each.name)})", each.label)
        for each in with_computed(roster).variables
        if each.name not in keys and _is_shared(each, identified, leaders)
    )
    source = f"the households of {roster.origin.source or roster.name}"
    parent = Survey(
        f"{roster.name}, households",
        tuple(roster[key].taking(rows) for key in keys),
        Origin(source=source, decimal=roster.origin.decimal, weight=roster.origin.weight),
        formulas=formulas,
    )
    return _joined(roster, parent, Link(parent.id, tuple((key, key) for key in keys), _free_name(roster, HOME), name))


def link_names(survey: Survey) -> list[str]:
    """Those that its formulas can use."""
    rows = (link.rows_name for other in survey.related for link in other.links if link.parent == survey.id)
    return [*(link.parent_name for link in survey.links), *rows]


def checked_name(survey: Survey, text: str) -> str:
    """For a new link of this survey."""
    name = " ".join(text.split())
    if not name:
        raise question(NAME, "A link needs a name, such as members.")
    if name.casefold() in map(str.casefold, link_names(survey)):
        raise question(NAME, f"{quoted(survey.name)} already has a link called {quoted(name)}. Choose another name.")
    return name


def _free_name(survey: Survey, wanted: str) -> str:
    name, taken = "_".join(wanted.casefold().split()) or "rows", set(map(str.casefold, link_names(survey)))
    return next(each for each in (name, *(f"{name}{at}" for at in range(2, len(taken) + 3))) if each not in taken)


def _joined(child: Survey, parent: Survey, link: Link) -> Linked:
    child = with_relative(replace(child, links=(*child.links, link)), parent)
    return Linked(child, relative(child, parent.id), link)


def _other_has_many(survey: Survey, other: Survey, keys: Keys) -> bool:
    ours, theirs = shared_ids([(survey[a], other[b]) for a, b in keys])
    repeats = [np.flatnonzero((np.bincount(ids)[ids] > 1) & (ids > 0)) for ids in (ours, theirs)]
    if len(repeats[0]) and len(repeats[1]):
        side = int(len(repeats[1]) / other.size < len(repeats[0]) / survey.size)
        nearest, row = (survey, other)[side], int(repeats[side][0])
        example = ", ".join(f"{pair[side]} = {nearest[pair[side]].text(row)}" for pair in keys)
        raise question(
            KEYS,
            f"These identifiers repeat in both surveys, so the rows cannot be matched. For example, several rows of "
            f"{quoted(nearest.name)} have {example}. Add the identifier that tells them apart, or fix those rows.",
        )
    if len(repeats[0]) or len(repeats[1]):
        return bool(len(repeats[1]))
    return len(other.identifiers) >= len(survey.identifiers)  # a roster's form adds a line number to the ID


def _is_shared(variable: Variable, identified: np.ndarray, leaders: np.ndarray) -> bool:
    codes = variable.codes
    return bool((codes != BLANK).any()) and np.array_equal(codes[identified], codes[leaders])
