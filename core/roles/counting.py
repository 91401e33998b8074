"""Filling a role with a count of each household's members who meet a condition, with no formula typed."""

import re
from collections.abc import Sequence
from itertools import count
from typing import NamedTuple

import numpy as np

from core.dataformat import Field
from core.formulas.computing import with_computed
from core.formulas.conditions import clauses
from core.formulas.cursor import as_name
from core.formulas.doubts import doubts
from core.formulas.editing import with_new_formula
from core.links.sides import Linked
from core.notation.formats import COUNT, listed
from core.notation.words import words
from core.problems import InputError, quoted
from core.roles.design import DESIGN
from core.roles.matching import Match
from core.roles.settings import KEEP, LABEL, LAYOUT
from core.survey.definitions import Formula
from core.survey.survey import Survey

SIGNS = {
    "=": "is",
    "!=": "is not",
    ">=": "is at least",
    "<=": "is at most",
    ">": "is more than",
    "<": "is less than",
}
_OF_SEVERAL = {"=": "in", "!=": "not in"}
_QUOTED = re.compile(r'"[^"]*"')


class Counted(NamedTuple):
    households: Survey  # with the new variable
    name: str
    word: str
    summary: str
    warnings: list[str]


def takes_several(sign: str) -> bool:
    return sign in _OF_SEVERAL


def comparison(name: str, sign: str, answers: str) -> str:
    """`answers` is one answer as a formula writes it, or several with commas between them."""
    if takes_several(sign) and "," in _QUOTED.sub("", answers):
        return f"{as_name(name)} {_OF_SEVERAL[sign]} ({answers.strip()})"
    return f"{as_name(name)} {sign} {answers.strip()}"


def all_or_any(typed: str, comparisons: Sequence[str], word: str) -> str:
    """One condition, of what was typed and what was chosen. `word` is "and" or "or"."""
    if not (typed.strip() and comparisons):
        return f" {word} ".join(comparisons) or typed
    return f" {word} ".join([f"({typed.strip()})", *comparisons])


def counting(linked: Linked, condition: str, word: str) -> Counted:
    """A blank condition counts every member. `word` is what those counted are called, and names the variable.

    Raises FormulaInputError for the condition, and InputError for the word.
    """
    parts, condition = clauses(condition, linked.child), condition.strip()
    rows, name = as_name(linked.link.rows_name), _free_name(linked.parent, word)
    if not condition:
        formula = Formula(name, f"count({rows})", "Number of members")
    else:
        enclosed = f"({condition})" if re.search("[,;]", condition) else condition  # a comma would end it
        formula = Formula(name, f"count({rows}, {enclosed})", f"Members who meet {condition}")
    households = with_new_formula(linked.parent, formula)
    counts = with_computed(households)[name].numbers
    summary = (
        f"Members who are counted: {COUNT(int(np.nansum(counts)))} of {COUNT(int(linked.matches.sizes.sum()))}. "
        f"Households that have at least one: {COUNT(int((counts > 0).sum()))} of {COUNT(households.size)}."
    )
    warnings = doubts(condition, linked.child)
    decided = np.all([each.met for each in parts], axis=0) | np.any([each.failed for each in parts], axis=0)
    if unknown := int((~decided & (linked.matches.parents >= 0)).sum()):
        warnings.append(f"Members who are not counted, because an answer is blank or missing: {COUNT(unknown)}.")
    return Counted(households, name, " ".join(word.split()), summary, warnings)


def present_word(found: Match, role: Field) -> str:
    """What the results call the members who are counted."""
    return found.settings.get(role.column.name + LABEL, role.column.label.lower())


def carried_settings(found: Match, role: Field, counted: Counted) -> dict[str, str]:
    """The count in its role, with the other roles and the filter as they were.

    One that the households lack is kept too, so that it is asked about. Missing codes were the old variable's.
    """
    kept = {KEEP.name, *(each.setting for each in found.shape.fields)}
    settings = {setting: text for setting, text in found.settings.items() if setting in kept}
    if role.column.renamable and counted.word.casefold() != role.column.label.casefold():
        settings[role.column.name + LABEL] = counted.word
    return settings | {LAYOUT: found.shape.name, role.setting: counted.name}


def lost_design(found: Match, households: Survey) -> list[str]:
    """A warning, if the households lack a variable of the design that is in use or on offer."""
    settings = {**found.offered, **found.settings}
    roles = (role.setting for role in DESIGN)
    used = (settings[setting] for setting in roles if found.variables.get(setting) or setting in found.offered)
    lost = [quoted(name) for name in used if name not in with_computed(households).names]
    if not lost:
        return []
    return [f"The households have no single value of {listed(lost, 'or')}, so you must choose their design again."]


def _free_name(households: Survey, word: str) -> str:
    if not (stem := "_".join(words(word).split())):
        raise InputError("Say what these members are called, such as adults.")
    taken = set(map(str.casefold, with_computed(households).names))
    names = (stem if number == 1 else f"{stem}{number}" for number in count(1))
    return next(name for name in names if name not in taken)
