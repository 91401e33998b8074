"""Closed birth intervals from birth histories: the gaps between one woman's distinct birth dates."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.notation.words import words
from core.problems import InputError, Problem, question, quoted
from core.records import Records
from core.survey.variable import BLANK, combined

BIRTH_LIST = "histories"  # the shape's name
DAYS_IN_YEAR = 365.25
LONGEST_INTERVAL_YEARS = 50

_WHO = ("woman", "household", "cluster")  # some surveys number women only within a household, and so on
_WITHIN = {
    "household": re.compile(r"(?:household|hh) ?(?:id|no|number)?|hh2|wm2|v002"),
    "cluster": re.compile(r"(?:cluster|village|psu) ?(?:id|no|number)?|hh1|wm1|v001"),
}


class Intervals(NamedTuple):
    lengths: NDArray[np.float64]
    in_months: bool  # for dates without days. Otherwise they are in years
    rows: NDArray[np.intp]  # the survey's row of the birth that closes each
    women: NDArray[np.intp]  # a number for the mother in each row of the survey


def closed_intervals(records: Records) -> Intervals:
    """From a row for each birth. Raises InputError for a gap that no life could hold.

    A filter chooses the births that close intervals. The birth before each need not meet it.
    """
    in_months = "birth_date" not in records.days
    times = (records.numbers if in_months else records.days)["birth_date"]
    identifiers = [variable for role in _WHO for variable in records.variables.get(role, ())]
    women = combined(variable.codes for variable in identifiers)
    placed = np.isfinite(times) & ~np.any([variable.absent for variable in identifiers], axis=0)
    rows = np.flatnonzero(records.kept | placed)
    rows = rows[np.lexsort((times[rows], women[rows]))]
    wanted = (np.diff(women[rows]) == 0) & records.kept[rows[1:]]
    _check_identifiers(records, rows[:-1][wanted], rows[1:][wanted])
    gaps = np.where(wanted, np.diff(times[rows]), 0)
    for at in np.flatnonzero(gaps > LONGEST_INTERVAL_YEARS * (12 if in_months else DAYS_IN_YEAR))[:1].tolist():
        raise _too_long(records, int(rows[at]), int(rows[at + 1]))
    closed = gaps > (0 if in_months else 1)  # twins may be born either side of midnight
    lengths = gaps[closed] if in_months else np.round(gaps[closed] / DAYS_IN_YEAR, 7)
    return Intervals(lengths, in_months, rows[1:][closed], women)


def _check_identifiers(records: Records, earlier: NDArray[np.intp], later: NDArray[np.intp]) -> None:
    """A woman whose births lie in several households is likely to be several women with one number."""
    survey = records.survey
    for role, names in _WITHIN.items():
        for variable in (
            each for each in survey.variables if role not in records.settings and names.fullmatch(words(each.name))
        ):
            first, second = variable.codes[earlier], variable.codes[later]
            for at in np.flatnonzero((first != second) & (first != BLANK) & (second != BLANK))[:1].tolist():
                raise question(
                    role,
                    f"Rows {survey.row_number(earlier[at])} and {survey.row_number(later[at])} have the same woman, "
                    f"but differ in {quoted(variable.name)}. If women are numbered afresh within it, choose it as the "
                    f"{role}. If not, choose none.",
                )


def _too_long(records: Records, before: int, after: int) -> InputError:
    survey, dates = records.survey, records.variables["birth_date"][-1]
    text = (
        f"{survey.place(after, dates)}: {quoted(dates.text(after))} is over {LONGEST_INTERVAL_YEARS} years after the "
        f"same woman's birth in {quoted(dates.text(before))}. Correct one of them, or give it as a missing code."
    )
    return InputError(Problem(text, row=survey.row_number(after) - 1))
