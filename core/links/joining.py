"""Joining two files of one survey, such as women and their births. The second's rows become numbered columns."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.links.identifiers import known_keys, named_keys, one_of_each
from core.notation.formats import COUNT, listed
from core.options import TextOption
from core.problems import question, quoted
from core.result import Note
from core.survey.matching import MOST_ROWS_EACH, Rows, shared_codes, shared_ids, side_by_side, which_rows
from core.survey.survey import Survey
from core.survey.variable import BLANK, Variable

JOIN_BY = TextOption(
    "join_by",
    "Join by",
    "The columns that together identify a row of the first file. Write WM3=LN where the files' names differ.",
    "HH1, HH2, LN",
)

_MOST_REPEATED = 0.1  # beyond this share, the identifier is taken to be incomplete and not just mistyped


def join(parent: Survey, children: Survey, keys: str = "") -> Survey:
    """`parent`, with each variable of `children` as name_01, name_02, … Its origin's notes say what did not match.

    `keys` is written as for JOIN_BY, or is blank to take a known identifier. Raises InputError.
    """
    joined = _joined(parent, children, keys)
    matched = joined.rows != BLANK
    mothers = np.nonzero(matched)[0]
    used = {theirs.name for _, theirs in joined.keys}
    own = {variable.name.casefold(): variable for variable in parent.variables}
    added = []
    for variable in children.variables:
        if namesake := own.get(variable.name.casefold()):
            ours, theirs = shared_codes(namesake, variable)
            if np.array_equal(ours[mothers], theirs[joined.rows[matched]]):  # such as her weight on each birth
                continue
        if variable.name not in used:
            added += _spread(variable, joined.rows)
    for clash in (variable.name for variable in added if variable.name.casefold() in own):
        text = f"{quoted(parent.name)} already has a column {quoted(clash)}, so it may have been joined before."
        raise question("join", f"{text} If not, rename that column.")
    source = " joined with ".join(filter(None, (parent.origin.source, children.origin.source or children.name)))
    origin = replace(parent.origin, source=source, notes=(*parent.origin.notes, *joined.notes))
    return replace(parent, variables=(*parent.variables, *added), origin=origin)


@dataclass(frozen=True, eq=False)
class _Joined:
    keys: Sequence[tuple[Variable, Variable]]
    rows: Rows  # for each row of the parent, those of its children in their order, padded with BLANK
    notes: tuple[Note, ...]


def _joined(parent: Survey, children: Survey, keys: str = "") -> _Joined:
    """Which rows go together. Raises InputError."""
    names = named_keys(keys, parent, children, JOIN_BY.name) or known_keys(parent, children)
    chosen = [(parent[ours], children[theirs]) for ours, theirs in names]
    if not chosen:
        raise question(JOIN_BY.name, f"Name the columns by which to join, such as {JOIN_BY.example}.")
    by = listed([ours.name for ours, _ in chosen])
    ours, theirs = shared_ids(chosen)
    parents = np.bincount(ours, minlength=parent.size + children.size + 2)
    parents[0] = 0  # a blank identifier matches nothing
    if parents.sum() - np.count_nonzero(parents) > _MOST_REPEATED * parent.size:
        raise question(
            JOIN_BY.name,
            f"Many rows of {quoted(parent.name)} have the same {by}. Add the column that tells them apart, "
            "or start from the file that has one row for each.",
        )
    found = np.flatnonzero(parents[theirs])
    if not len(found):
        text = f"No row of {quoted(children.name)} matches by {by}. {one_of_each(parent, children, names)}"
        raise question(JOIN_BY.name, f"{text} Check the columns.")
    sizes = np.bincount(theirs[found], minlength=len(parents))
    if sizes.max() > MOST_ROWS_EACH:
        text = f"{COUNT(sizes.max())} rows of {quoted(children.name)} have the same {by}, which is too many to join."
        raise question(JOIN_BY.name, f"{text} Check the columns.")
    rows = side_by_side(np.where(parents[theirs], theirs, BLANK), len(parents))[ours]

    text = (
        f"Joined by {by}: {COUNT(len(found))} rows of {quoted(children.name)} go with "
        f"{COUNT(int(np.count_nonzero(sizes[ours])))} of the {COUNT(parent.size)} rows of {quoted(parent.name)}."
    )
    faults = (
        ("unmatched", children, parents[theirs] == 0, f"that match none of {quoted(parent.name)}, and are left out"),
        ("repeated_id", parent, parents[ours] > 1, f"that share their {by}, and so are given the same rows"),
        ("blank_id", parent, ours == 0, f"with a blank in {by}, which are given no rows"),
    )
    warnings = (
        Note("warning", code, f"Rows of {quoted(survey.name)} {fault}: {which_rows(survey, np.flatnonzero(wrong))}.")
        for code, survey, wrong, fault in faults
        if wrong.any()
    )
    return _Joined(chosen, rows, (Note("info", "joined", text), *warnings))


def _spread(variable: Variable, rows: Rows) -> list[Variable]:
    padded = np.concatenate([variable.codes, np.array([BLANK], variable.codes.dtype)])
    return [
        replace(
            variable,
            name=f"{variable.name}_{order:02}",
            label=variable.label and f"{variable.label}, {order}",
            codes=padded[column],
        )
        for order, column in enumerate(rows.T, 1)
    ]
