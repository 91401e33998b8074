"""A frequency table as SPSS prints it, whose first column says which classes are valid and which are missing."""

from collections.abc import Sequence
from dataclasses import replace

from core.notation.words import words
from core.survey.variable import BLANK, Variable

_FREQUENCY = {"frequency", "frequence", "effectif", "effectifs", "frecuencia", "frequencia", "haufigkeit"}
_VALID = {"valid", "valide", "valides", "valido", "validos", "gultig"}
_MISSING = {"missing", "manquant", "manquante", "manquants", "perdido", "perdidos", "ausente", "omisso", "fehlend"}


def with_printed_missing(variables: Sequence[Variable]) -> list[Variable]:
    """The rows that stand under Missing have no class, as the missing values of any frequency table have none."""
    if len(variables) < 3 or words(variables[2].name) not in _FREQUENCY or words(variables[0].text(0)) not in _VALID:
        return list(variables)
    parts, classes, *others = variables
    codes, is_missing = classes.codes.copy(), False
    for row in range(len(parts)):
        if said := words(parts.text(row)):
            is_missing = said in _MISSING
        if is_missing:
            codes[row] = BLANK
    return [parts, replace(classes, codes=codes), *others]
