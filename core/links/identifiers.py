"""The identifiers by which two surveys are linked: those that are known, and those that the user names."""

import re
from collections.abc import Sequence

import numpy as np

from core.notation.words import words
from core.problems import quoted
from core.survey.matching import identifier_of
from core.survey.survey import Survey

Keys = list[tuple[str, str]]
"""Each identifier's name in one survey, and in the other."""

# Each is a whole identifier, and each of its parts may go by any of several names. A person's comes before a home's.
_PERSONS = (
    (("caseid",),),
    (("hh1", "wm1"), ("hh2", "wm2"), ("ln", "wm3", "hl1")),
    (("v001", "hv001"), ("v002", "hv002"), ("v003", "hvidx")),
    (("woman", "woman id", "mother", "mother id"),),
)
_HOUSEHOLDS = (
    (("hhid",),),
    (("hh1", "wm1"), ("hh2", "wm2")),
    (("v001", "hv001"), ("v002", "hv002")),
    (("interview id",),),  # Survey Solutions
    (("interview key",),),
    (("household id", "hh id"),),
)
# A repeat's column, and the one in its parent: Kobo's and then ODK's. A repeat has the second column too.
_REPEATS = (("_parent_index", "_index"), ("parent_key", "key"))

KNOWN_NAMES = frozenset(name for parts in (*_PERSONS, *_HOUSEHOLDS) for names in parts for name in names)


def known_keys(survey: Survey, other: Survey) -> Keys:
    """The identifier that the two share beyond doubt, or none."""
    for one, two, order in ((survey, other, 1), (other, survey, -1)):
        if pair := _repeat_pair(one, two):
            return [(pair[::order][0], pair[::order][1])]
    declared = sorted(([(words(each.name),) for each in side.identifiers] for side in (survey, other)), key=len)
    for parts in (*declared, *_PERSONS, *_HOUSEHOLDS):
        pairs = [pair for names in parts if (pair := _pair(survey, other, names))]
        if pairs and len(pairs) == len(parts):
            return pairs
    return []


def household_keys(roster: Survey) -> list[str]:
    """The variables that are known to identify the household of each row, or none."""
    by_letters = {name.casefold(): name for name in roster.names}
    if own := [by_letters[column] for column, _ in _REPEATS if column in by_letters]:
        return own[:1]
    for parts in _HOUSEHOLDS:
        pairs = [pair for names in parts if (pair := _pair(roster, roster, names))]
        if len(pairs) == len(parts):
            return [name for name, _ in pairs]
    return []


def named_keys(text: str, survey: Survey, other: Survey, setting: str) -> Keys:
    """From "HH1, HH2" or "cluster=HH1, household=HH2". Raises InputError, as a question about `setting`."""
    keys = []
    for part in filter(str.strip, text.split(",")):
        ours, _, theirs = map(str.strip, part.partition("="))
        keys.append((survey.find(ours, setting).name, other.find(theirs or ours, setting).name))
    return list(dict.fromkeys(keys))


def keys_text(keys: Sequence[tuple[str, str]]) -> str:
    """As `named_keys` reads it."""
    return ", ".join(ours if ours == theirs else f"{ours}={theirs}" for ours, theirs in keys)


def one_of_each(survey: Survey, other: Survey, keys: Keys) -> str:
    """A sentence with an identifier from each survey, which shows how the two are written."""
    shown = []
    for side, names in zip((survey, other), zip(*keys, strict=True), strict=True):
        whole = np.flatnonzero(~np.any([side[name].absent for name in names], axis=0))
        if not len(whole):
            return f"In every row of {quoted(side.name)}, an identifier is blank or missing."
        shown.append(f"{quoted(side.name)} has {identifier_of(side, names, int(whole[0]))}")
    return f"For example, {shown[0]}, but {shown[1]}."


def are_of_persons(keys: Keys) -> bool:
    return _is_among(keys, _PERSONS)


def are_of_households(keys: Keys) -> bool:
    return _is_among(keys, _HOUSEHOLDS)


def _is_among(keys: Keys, known: Sequence[Sequence[Sequence[str]]]) -> bool:
    said = {words(name) for pair in keys for name in pair}
    return any(len(parts) == len(keys) and all(said.intersection(names) for names in parts) for parts in known)


def _repeat_pair(repeat: Survey, parent: Survey) -> tuple[str, str] | None:
    """A repeat inside a repeat has both columns too, so two that could each be the parent are not guessed at."""
    ours, theirs = ({re.sub(r"\s", "", name).casefold(): name for name in each.names} for each in (repeat, parent))
    for column, in_parent in _REPEATS:
        if column in ours and in_parent in theirs and column not in theirs:
            return ours[column], theirs[in_parent]
    return None


def _pair(survey: Survey, other: Survey, names: Sequence[str]) -> tuple[str, str] | None:
    """The first of these names that both have, or else the first that each has."""
    ours, theirs = ({words(name): name for name in each.names} for each in (survey, other))
    pairs = sorted(((a, b) for a in names for b in names if a in ours and b in theirs), key=lambda ab: ab[0] != ab[1])
    return (ours[pairs[0][0]], theirs[pairs[0][1]]) if pairs else None
