"""A frequency table as SPSS prints it, whose first column says which classes are valid and which are missing."""

from collections.abc import Sequence
from dataclasses import replace

from core.notation.words import words
from core.survey.variable import Variable

_VALID = {"valid", "valide", "valides", "valido", "validos", "gultig"}
_MISSING = {"missing", "manquant", "manquante", "manquants", "perdido", "perdidos", "ausente", "omisso", "fehlend"}
_MOST_CLASSES = 1000


def with_printed_missing(variables: Sequence[Variable]) -> list[Variable]:
    """With the classes that stand under Missing as missing codes."""
    if len(variables) < 3 or len(variables[0]) > _MOST_CLASSES or words(variables[0].text(0)) not in _VALID:
        return list(variables)
    parts, classes, *others = variables
    codes, is_missing = [], False
    for row in range(len(parts)):
        if said := words(parts.text(row)):
            is_missing = said in _MISSING
        if is_missing and classes.text(row):
            codes.append(classes.text(row))
    return [parts, replace(classes, missing=", ".join(codes)), *others]
