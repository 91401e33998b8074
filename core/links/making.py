"""Making a link, or households from a roster. Each function raises InputError, as a question about the setting."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from core.formulas.computing import with_computed
from core.formulas.cursor import as_name
from core.links.identifiers import Keys, are_of_households, are_of_persons, one_of_each
from core.links.sides import Linked
from core.notation.formats import COUNT, listed
from core.notation.words import words
from core.problems import InputError, Problem, question, quoted
from core.survey.definitions import Formula, Link
from core.survey.editing import appended
from core.survey.family import relative, with_relative
from core.survey.matching import Rows, shared_ids
from core.survey.survey import Origin, Survey
from core.survey.variable import BLANK, Variable

NAME, KEYS = "link", "link_by"
HOME, MEMBERS = "home", "members"
LARGEST_MEAN = 30  # rows for one identifier. With more, it is not a household's

# Words in a survey's name, with MICS's short names of its files.
_ROWS_NAMES = {name: name for name in (MEMBERS, "persons", "women", "men", "children", "births")}
_ROWS_NAMES |= {"roster": MEMBERS, "hl": MEMBERS, "wm": "women", "mn": "men", "ch": "children", "bh": "births"}


class RepeatsOnBothSides(InputError):
    """It is settled by other identifiers, or by saying which survey has the many rows."""


def linked(
    survey: Survey,
    other: Survey,
    keys: Keys,
    name: str | None = None,
    own_name: str = "",
    *,
    other_has_many: bool | None = None,
) -> Linked:
    """`name` is how the survey's formulas will speak of the other, and `own_name` is how the other's will speak of it.

    Which side has the many rows follows from the identifiers, unless `other_has_many` says. A name that is not
    given is the usual one.
    """
    if survey.id == other.id:
        raise question(NAME, "A survey cannot be linked to itself. Choose another.")
    if not keys:
        raise question(KEYS, "Name the identifiers by which the rows are matched, such as HH1, HH2.")
    if other_has_many is None:
        other_has_many = _other_has_many(survey, other, keys)
    if name is None:
        name = _free_name(survey, _usual_name(other, keys, has_many=other_has_many))
    own_name = own_name or _free_name(other, _usual_name(survey, keys, has_many=not other_has_many))
    name, own_name = checked_name(survey, name), checked_name(other, own_name)
    if other_has_many:
        made = _joined(other, survey, Link(survey.id, tuple((b, a) for a, b in keys), own_name, name))
    else:
        made = _joined(survey, other, Link(other.id, tuple(keys), name, own_name))
    if made.child.size and made.parent.size and not made.matches.sizes.any():
        by = listed([ours for ours, _ in keys])
        text = f"No row of {quoted(other.name)} matches by {by}. {one_of_each(survey, other, keys)}"
        raise question(KEYS, f"{text} Check the identifiers.")
    return made


def households(roster: Survey, keys: Sequence[str], name: str = MEMBERS) -> Linked:
    """A row for each value of the identifiers. Each variable that is the same within every household follows."""
    if not keys:
        raise question(KEYS, "Name the identifiers of a household, such as HH1, HH2.")
    keys, ids = list(dict.fromkeys(keys)), _ids(roster, keys)
    firsts = np.full(ids.max(initial=0) + 1, roster.size)
    np.minimum.at(firsts, ids, np.arange(roster.size))
    rows = np.sort(firsts[1:][firsts[1:] < roster.size])
    if not len(rows):
        raise question(KEYS, f"No row of {quoted(roster.name)} has a value in {listed(list(keys))}.")
    name, identified = checked_name(Survey("", ()), name), ids > 0
    if (mean := np.count_nonzero(identified) / len(rows)) > LARGEST_MEAN:
        raise question(
            KEYS,
            f"With {listed(keys)}, a household would have {COUNT(round(mean))} members on average, which is too many. "
            "Check the identifiers. If the numbers start again in each cluster or village, add that variable.",
        )
    leaders = firsts[ids][identified]
    formulas = tuple(
        Formula(each.name, f"first({as_name(name)}, {as_name(each.name)})", each.label, shared=True)
        for each in with_computed(roster).variables
        if each.name not in keys and _is_shared(each, identified, leaders)
    )
    source = f"the households of {roster.origin.source or roster.name}"
    parent = Survey(
        f"{roster.name}, households",
        tuple(roster[key].taking(rows) for key in keys),
        Origin(source=source, decimal=roster.origin.decimal, weight=roster.origin.weight),
        formulas=formulas,
        design=roster.design,  # a variable that they lack is asked about, and not dropped unseen
    )
    link = Link(parent.id, tuple((key, key) for key in keys), _free_name(roster, HOME), name, made=True)
    return _joined(roster, parent, link)


def with_missing_households(made: Linked) -> Survey:
    """The made households, with a row more for each identifier that only the roster has."""
    keys, rows = made.link.keys, made.matches.lacking.tolist()
    return appended(made.parent, [{theirs: made.child[ours].text(row) for ours, theirs in keys} for row in rows])


def repeats(survey: Survey, keys: Sequence[str]) -> bool:
    """Whether several rows have one value of these identifiers."""
    return bool(keys) and bool((np.bincount(_ids(survey, keys))[1:] > 1).any())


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


def _ids(survey: Survey, keys: Sequence[str]) -> Rows:
    return shared_ids([(survey[key], survey[key].taking(slice(0))) for key in keys])[0]


def _usual_name(survey: Survey, keys: Keys, *, has_many: bool) -> str:
    """For this survey, in the formulas of the other."""
    if not has_many:
        return "woman" if are_of_persons(keys) else HOME
    if known := [_ROWS_NAMES[word] for word in words(survey.name).split() if word in _ROWS_NAMES]:
        return known[-1]
    return "births" if are_of_persons(keys) else MEMBERS if are_of_households(keys) else words(survey.name)


def _free_name(survey: Survey, wanted: str) -> str:
    name, taken = "_".join(wanted.casefold().split()) or "rows", set(map(str.casefold, link_names(survey)))
    return next(each for each in (name, *(f"{name}{at}" for at in range(2, len(taken) + 3))) if each not in taken)


def _joined(child: Survey, parent: Survey, link: Link) -> Linked:
    child = with_relative(replace(child, links=(*child.links, link)), parent)
    return Linked(child, relative(child, parent.id), link)


def _other_has_many(survey: Survey, other: Survey, keys: Keys) -> bool:
    ours, theirs = shared_ids([(survey[a], other[b]) for a, b in keys])
    repeated = [np.flatnonzero((np.bincount(ids)[ids] > 1) & (ids > 0)) for ids in (ours, theirs)]
    if len(repeated[0]) and len(repeated[1]):
        side = int(len(repeated[1]) / other.size < len(repeated[0]) / survey.size)
        nearest, row = (survey, other)[side], int(repeated[side][0])
        example = ", ".join(f"{pair[side]} = {nearest[pair[side]].text(row)}" for pair in keys)
        text = (
            f"These identifiers repeat in both surveys, so the rows cannot be matched. For example, several rows of "
            f"{quoted(nearest.name)} have {example}. Add the identifier that tells them apart, or fix those rows."
        )
        raise RepeatsOnBothSides(Problem(text, option=KEYS))
    if len(repeated[0]) or len(repeated[1]):
        return bool(len(repeated[1]))
    return len(other.identifiers) >= len(survey.identifiers)  # a roster's form adds a line number to the ID


def _is_shared(variable: Variable, identified: np.ndarray, leaders: np.ndarray) -> bool:
    codes = variable.codes
    return bool((codes != BLANK).any()) and np.array_equal(codes[identified], codes[leaders])
