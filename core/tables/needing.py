"""Which columns of a wide file are loaded when there are formulas or links, which cannot be tried on a preview."""

import re
from collections.abc import Mapping
from difflib import get_close_matches

from core.dataformat import DataFormat
from core.links.identifiers import KNOWN_NAMES
from core.notation.words import words
from core.roles.matching import in_use, match
from core.roles.settings import LAYOUT, conditions_among
from core.survey.survey import Survey, column_letters
from core.survey.variable import Variable
from core.tables.preparing import Steps

MOST_LOADED_WHOLE = 200  # columns. Of a wider file, only those that are needed are loaded

_REPEAT_KEYS = ("index", "parent index", "key", "parent key")  # Kobo's and ODK's
_BEFORE_A_SIGN = re.compile(r"(?<![\w.])(\w+)\s*(?:[=<>!≠≤≥]|(?:not\s+)?in\b)", re.IGNORECASE)


def recognised(preview: Survey, data: DataFormat, settings: Mapping[str, str]) -> set[str]:
    """Those that would have a role in any list, or are read beside the roles."""
    names = {preview.origin.weight}
    for shape in data.shapes:
        if shape.is_list:
            found = match(preview, data, {**settings, LAYOUT: shape.name})
            names |= {*in_use(preview, found), *found.offered.values(), *shape.companions(preview)}
    return names


def needed(preview: Survey, data: DataFormat, settings: Mapping[str, str], steps: Steps) -> set[str] | None:
    """More than enough: each that is named, recognised or a known identifier. None stands for all."""
    fields = [field for shape in data.shapes for field in shape.fields]
    roles = [settings[field.setting] for field in fields if field.setting in settings and not field.is_condition]
    roles += [*(keys for _, keys in steps.collapse), *steps.link_by.values()]
    formulas = [*(text for _, text in steps.compute), *conditions_among(settings, *data.shapes).values()]
    if len(preview.variables) <= MOST_LOADED_WHOLE or _goes_by_place(preview, roles, formulas, steps):
        return None
    said = f" {' '.join(words(word) for text in (*roles, *formulas) for word in text.split())} "
    of_each_child = {pattern.removesuffix("_*") for field in fields if field.many for pattern in field.column.headers}
    known = {*KNOWN_NAMES, *_REPEAT_KEYS, *map(words, of_each_child)}
    names = recognised(preview, data, settings) | {
        each.name for each in preview.variables if words(each.name) in known or _is_mentioned(each, said)
    }
    # So that the message for a misspelt name can offer the right one.
    by_letters = {name.casefold(): name for name in preview.names}
    typed = {word.casefold() for text in formulas for word in re.findall(r"\w+", text)} - by_letters.keys()
    return names | {by_letters[near] for word in typed for near in get_close_matches(word, by_letters, 1)}


def _is_mentioned(variable: Variable, said: str) -> bool:
    """By its name, the last part of a Kobo name, or its label. A name that is all signs may always be."""
    spellings = filter(None, (variable.name, re.split(r"[/.-]", variable.name)[-1], variable.label))
    return not words(variable.name) or any(f" {words(spelling)} " in said for spelling in spellings)


def _goes_by_place(preview: Survey, roles: list[str], formulas: list[str], steps: Steps) -> bool:
    """Whether a column may be meant by its letter or number, which would change if others were left out."""
    places = {name for at in range(len(preview.variables)) for name in (column_letters(at), str(at + 1))}
    subjects = [word for text in formulas for word in _BEFORE_A_SIGN.findall(text)]
    subjects += (part.strip() for text in roles for part in re.split("[,+=]", text))
    places -= {name.upper() for name in (*preview.names, *dict(steps.compute))}
    return any(subject.upper() in places for subject in subjects)
