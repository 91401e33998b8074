"""Which row of a parent each row of a linked survey belongs to."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from core.notation.formats import COUNT, listed
from core.problems import InputError, quoted
from core.survey.definitions import Link
from core.survey.survey import Survey
from core.survey.variable import BLANK, Mask, Variable, combined

MOST_ROWS_EACH = 99  # that are set side by side
_ROWS_NAMED = 5

Rows = NDArray[np.intp]
Pair = tuple[Variable, Variable]
"""An identifier in the survey with the many rows, and the same in the parent."""


@dataclass(frozen=True, eq=False)
class Matches:
    parents: Rows  # for each of the many rows, its parent's row or BLANK
    unidentified: Mask  # the parent's rows whose identifier is blank or repeated. No row is given to one of these
    emptied: Mask  # the made households that have no member
    lacking: Rows  # of the many rows, the first with each identifier that the parent does not have
    is_one_to_one: bool  # no identifier repeats among the many rows

    @cached_property
    def doubtful(self) -> Mask:
        """The parent's rows for which a function over their rows is unknown, and not 0."""
        return self.unidentified | self.emptied

    @cached_property
    def sizes(self) -> Rows:
        """How many rows each of the parent's has."""
        return np.bincount(self.parents + 1, minlength=len(self.doubtful) + 1)[1:]

    @property
    def unmatched(self) -> Rows:
        return np.flatnonzero(self.parents == BLANK)

    @property
    def childless(self) -> Rows:
        """The parent's rows that truly have none, such as women with no births."""
        return np.flatnonzero((self.sizes == 0) & ~self.doubtful)


_remembered: WeakKeyDictionary[Link, tuple[list[Pair], Matches]] = WeakKeyDictionary()


def matches_of(link: Link, child: Survey, parent: Survey) -> Matches:
    """The same object for as long as no identifier changes. Raises InputError if one is no longer there."""
    pairs = [(_identifier(child, ours), _identifier(parent, theirs)) for ours, theirs in link.keys]
    if (known := _remembered.get(link)) is None or known[0] != pairs:
        known = _remembered[link] = pairs, matching(pairs, made=link.made)
    return known[1]


def matching(pairs: Sequence[Pair], *, made: bool = False) -> Matches:
    child_ids, parent_ids = shared_ids(pairs)
    holders = np.bincount(parent_ids, minlength=max(child_ids.max(initial=0), parent_ids.max(initial=0)) + 1)
    members = np.bincount(child_ids, minlength=len(holders))
    unidentified = (holders[parent_ids] > 1) | (parent_ids == 0)
    emptied = (members[parent_ids] == 0) & ~unidentified if made else np.zeros(len(parent_ids), bool)
    row_of = np.full(len(holders), BLANK)
    row_of[parent_ids[~unidentified]] = np.flatnonzero(~unidentified)
    strays = np.flatnonzero((holders[child_ids] == 0) & (child_ids > 0))
    lacking = np.sort(strays[np.unique(child_ids[strays], return_index=True)[1]])
    return Matches(row_of[child_ids], unidentified, emptied, lacking, bool(members[1:].max(initial=0) <= 1))


def side_by_side(parents: Rows, size: int) -> Rows:
    """For each of so many parents, its rows in their order, padded with BLANK. There is at least one column."""
    rows = np.flatnonzero(parents != BLANK)
    rows = rows[np.argsort(parents[rows], kind="stable")]
    owners = parents[rows]
    sizes = np.bincount(owners, minlength=size)
    table = np.full((size, sizes.max(initial=1)), BLANK, order="F")
    table[owners, np.arange(len(rows)) - (np.cumsum(sizes) - sizes)[owners]] = rows
    return table


def which_rows(survey: Survey, rows: Rows) -> str:
    """How many, and the first few, for a note."""
    named = ", ".join(str(survey.row_number(row)) for row in rows[:_ROWS_NAMED].tolist())
    if len(rows) > _ROWS_NAMED:
        named += ", …"
    return f"1 (row {named})" if len(rows) == 1 else f"{COUNT(len(rows))} (rows {named})"


def identifier_of(survey: Survey, names: Sequence[str], row: int) -> str:
    """As in HH1 = “3” and HH2 = “17”, for a message."""
    return listed([f"{name} = {quoted(survey[name].text(row))}" for name in names])


def shared_ids(pairs: Sequence[Pair]) -> tuple[Rows, Rows]:
    """For the rows of each side, numbers that are equal where the whole identifier is, and 0 where a part is absent."""
    columns = [np.concatenate(shared_codes(*pair)) for pair in pairs]
    ids = combined(columns) + 1
    for codes in columns:
        ids[codes == BLANK] = 0
    first, second = np.split(ids, [len(pairs[0][0])])
    return first, second


def shared_codes(first: Variable, second: Variable) -> tuple[NDArray[np.int32], NDArray[np.int32]]:
    """Codes that are equal where the values are. One file may hold as text, such as 007, what the other counts."""
    if first.kind == second.kind != "text":
        values = np.union1d(first.levels, second.levels)
        places = [np.searchsorted(values, each.levels) for each in (first, second)]
    else:
        numbers: dict[str, int] = {}
        texts = (_texts(each, as_numbers=first.kind != second.kind) for each in (first, second))
        places = [np.array([numbers.setdefault(text, len(numbers)) for text in own], np.intp) for own in texts]
    one, other = (
        each.spread(np.where(each.missing_levels, BLANK, own), np.int32(BLANK))
        for each, own in zip((first, second), places, strict=True)
    )
    return one, other


def _texts(variable: Variable, *, as_numbers: bool) -> list[str]:
    texts = (
        variable.levels.tolist() if variable.kind == "text" else map(variable.level_text, range(len(variable.levels)))
    )
    if as_numbers:
        return [text.lstrip("0") if text.isdecimal() else text for text in map(str.strip, texts)]
    return list(map(str.strip, texts))


def _identifier(survey: Survey, name: str) -> Variable:
    if name not in survey.names:
        raise InputError(f"A link needs {quoted(name)}, which is no longer in {quoted(survey.name)}. Link it again.")
    return survey[name]
