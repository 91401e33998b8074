"""Adding columns that were left out at import, from the same file."""

from dataclasses import replace

import numpy as np

from core.notation.formats import COUNT
from core.problems import InputError, quoted
from core.survey.aligning import codes_among
from core.survey.editing import row_numbers
from core.survey.keys import NO_KEY, imported_keys, places
from core.survey.matching import Rows
from core.survey.survey import Survey
from core.survey.variable import BLANK

_ADVICE = "Choose the file from which the survey was imported, with the same settings. Or import this one, and link it."


def with_columns_from(survey: Survey, again: Survey) -> Survey:
    """With the variables of `again` that it lacks. Raises InputError unless the others show that the rows are the same.

    A record that was added since the import has no value in them.
    """
    if not (new := [each for each in again.variables if each.name not in survey.names]):
        raise InputError("Tick the columns to add.")
    for name in {each.name for each in new} & {formula.name for formula in survey.formulas}:
        raise InputError(f"A computed variable is called {quoted(name)} too. Rename it first.")
    rows = places(survey.record_keys, imported_keys(survey.id, row_numbers(again)))
    _check_same_rows(survey, again, rows)
    added = (replace(each, codes=np.append(each.codes, each.codes.dtype.type(BLANK))[rows]) for each in new)
    return replace(survey, variables=(*survey.variables, *added))


def _check_same_rows(survey: Survey, again: Survey, rows: Rows) -> None:
    imported = max(survey.size - len(survey.register.stored), 0)
    if lacking := int(np.count_nonzero(rows[:imported] == BLANK)):
        raise InputError(f"Rows of the survey that are not in this file: {COUNT(lacking)}. {_ADVICE}")
    log, is_shown = survey.fieldwork.corrections, False
    recoded = {each.variable for each in log if each.key == NO_KEY}
    for theirs in (each for each in again.variables if each.name in survey.names and each.name not in recoded):
        if (ours := survey[theirs.name]).kind != theirs.kind:
            continue
        corrected = np.isin(survey.record_keys, [each.key for each in log if each.variable == ours.name])
        compared = np.flatnonzero((rows != BLANK) & ~corrected)
        codes = ours.codes[compared]
        for row in compared[codes_among(theirs, ours)[rows[compared]] != codes][:1].tolist():
            texts = (quoted(each.text(at) or "blank") for each, at in ((ours, row), (theirs, int(rows[row]))))
            raise InputError(f"{survey.place(row, ours)} is {' here, and '.join(texts)} in this file. {_ADVICE}")
        is_shown |= len(np.unique(codes)) > 1
    if not is_shown:
        raise InputError(f"No column shows that this file has the survey's rows, in the same order. {_ADVICE}")
