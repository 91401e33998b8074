"""Joining two files of one survey, such as women and their births. The second's rows become numbered columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from core.notation.formats import COUNT, listed
from core.notation.words import words
from core.options import TextOption
from core.problems import question, quoted
from core.result import Note
from core.survey.survey import Survey
from core.survey.variable import BLANK, Variable, combined

JOIN_BY = TextOption(
    "join_by",
    "Join by",
    "The columns that together identify a row of the first file. Write WM3=LN where the files' names differ.",
    "HH1, HH2, LN",
)

# Each is a whole identifier, and each of its parts may go by any of several names.
_KNOWN = (
    (("caseid",),),
    (("hh1", "wm1"), ("hh2", "wm2"), ("ln", "wm3")),
    (("v001",), ("v002",), ("v003",)),
    (("woman", "woman id", "mother", "mother id"),),
)
IDENTIFIERS = frozenset(name for parts in _KNOWN for names in parts for name in names)
_MOST_REPEATED = 0.1  # beyond this share, the identifier is taken to be incomplete and not just mistyped
_MOST_ROWS_EACH = 99
_ROWS_NAMED = 5

Key = tuple[Variable, Variable]
Places = NDArray[np.intp]


def join(parent: Survey, children: Survey, keys: str = "") -> Survey:
    """`parent`, with each variable of `children` as name_01, name_02, … Its origin's notes say what did not match.

    `keys` is written as for JOIN_BY, or is blank to take a known identifier. Raises InputError.
    """
    links = link(parent, children, keys)
    matched = links.rows != BLANK
    mothers = np.nonzero(matched)[0]
    used = {theirs.name for _, theirs in links.keys}
    own = {variable.name.casefold(): variable for variable in parent.variables}
    added = []
    for variable in children.variables:
        if namesake := own.get(variable.name.casefold()):
            ours, theirs = _shared_codes(namesake, variable)
            if np.array_equal(ours[mothers], theirs[links.rows[matched]]):  # such as her weight, repeated on each birth
                continue
        if variable.name not in used:
            added += _spread(variable, links.rows)
    for clash in (variable.name for variable in added if variable.name.casefold() in own):
        text = f"{quoted(parent.name)} already has a column {quoted(clash)}, so it may have been joined before."
        raise question("join", f"{text} If not, rename that column.")
    source = " joined with ".join(filter(None, (parent.origin.source, children.origin.source or children.name)))
    origin = replace(parent.origin, source=source, notes=(*parent.origin.notes, *links.notes))
    return replace(parent, variables=(*parent.variables, *added), origin=origin)


def known_keys(parent: Survey, children: Survey) -> str:
    """The identifier that the two share beyond doubt, or blank."""
    declared = [(words(variable.name),) for variable in parent.identifiers]
    for parts in (declared, *_KNOWN):
        pairs = [pair for names in parts if (pair := _pair(parent, children, names))]
        if pairs and len(pairs) == len(parts):
            return ", ".join("=".join(dict.fromkeys(pair)) for pair in pairs)
    return ""


@dataclass(frozen=True, eq=False)
class Links:
    keys: Sequence[Key]
    rows: Places  # for each row of the parent, those of its children in their order, padded with BLANK
    notes: tuple[Note, ...]


def link(parent: Survey, children: Survey, keys: str = "") -> Links:
    """Which rows go together. Raises InputError."""
    chosen = list(_keys(parent, children, keys.strip() or known_keys(parent, children)))
    if not chosen:
        raise question(JOIN_BY.name, f"Name the columns by which to join, such as {JOIN_BY.example}.")
    by = listed([ours.name for ours, _ in chosen])
    columns = [np.concatenate(_shared_codes(*key)) for key in chosen]
    ours, theirs = np.split(np.where(np.min(columns, axis=0) == BLANK, 0, combined(columns) + 1), [parent.size])
    parents = np.bincount(ours, minlength=parent.size + children.size + 1)
    parents[0] = 0  # a blank identifier matches nothing
    if parents.sum() - np.count_nonzero(parents) > _MOST_REPEATED * parent.size:
        raise question(
            JOIN_BY.name,
            f"Many rows of {quoted(parent.name)} have the same {by}. Add the column that tells them apart, "
            "or start from the file that has one row for each.",
        )
    found = np.flatnonzero(parents[theirs])
    if not len(found):
        raise question(JOIN_BY.name, f"No row of {quoted(children.name)} matches by {by}. Check the columns.")
    found = found[np.argsort(theirs[found], kind="stable")]
    sizes = np.bincount(theirs[found], minlength=len(parents))
    if sizes.max() > _MOST_ROWS_EACH:
        text = f"{COUNT(sizes.max())} rows of {quoted(children.name)} have the same {by}, which is too many to join."
        raise question(JOIN_BY.name, f"{text} Check the columns.")
    orders = np.arange(sizes.max())
    places = np.minimum((np.cumsum(sizes) - sizes)[ours, None] + orders, len(found) - 1)
    rows = np.where(orders < sizes[ours, None], found[places], BLANK)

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
        Note("warning", code, f"Rows of {quoted(survey.name)} {fault}: {_which_rows(survey, np.flatnonzero(wrong))}.")
        for code, survey, wrong, fault in faults
        if wrong.any()
    )
    return Links(chosen, rows, (Note("info", "joined", text), *warnings))


def _pair(parent: Survey, children: Survey, names: Sequence[str]) -> tuple[str, str] | None:
    """The first of these names that both have, or else the first that each has."""
    ours, theirs = ({words(name): name for name in survey.names} for survey in (parent, children))
    pairs = sorted(((a, b) for a in names for b in names if a in ours and b in theirs), key=lambda ab: ab[0] != ab[1])
    return (ours[pairs[0][0]], theirs[pairs[0][1]]) if pairs else None


def _keys(parent: Survey, children: Survey, text: str) -> Iterator[Key]:
    for part in filter(str.strip, text.split(",")):
        ours, _, theirs = map(str.strip, part.partition("="))
        yield parent.find(ours, JOIN_BY.name), children.find(theirs or ours, JOIN_BY.name)


def _shared_codes(first: Variable, second: Variable) -> tuple[Places, Places]:
    """Codes that are equal where the values are. One file may hold as text, such as 007, what the other counts."""
    numbers: dict[str, int] = {}

    def codes(variable: Variable) -> Places:
        texts = [variable.level_text(level).strip() for level in range(len(variable.levels))]
        if first.kind != second.kind:
            texts = [text.lstrip("0") if text.isdecimal() else text for text in texts]
        return variable.spread([numbers.setdefault(text, len(numbers)) for text in texts], BLANK)

    return codes(first), codes(second)


def _spread(variable: Variable, rows: Places) -> list[Variable]:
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


def _which_rows(survey: Survey, rows: Places) -> str:
    named = ", ".join(str(survey.row_number(row)) for row in rows[:_ROWS_NAMED].tolist())
    if len(rows) > _ROWS_NAMED:
        named += ", …"
    return f"1 (row {named})" if len(rows) == 1 else f"{COUNT(len(rows))} (rows {named})"
