"""Telling records apart by their unique ID."""

import re
from collections.abc import Iterator, Sequence

import numpy as np
from numpy.typing import NDArray

from core.entry.answers import holding
from core.problems import InputError
from core.survey.aligning import codes_among
from core.survey.editing import row_numbers
from core.survey.survey import Survey
from core.survey.variable import BLANK, Codes, Mask, Variable, combined

_GAP = re.compile(r"[-\s,;/]+")


def needs_id(survey: Survey) -> None:
    """Raises InputError unless its records can be matched."""
    if not survey.identifiers:
        raise InputError(
            "Records are matched by their ID, and this form has none. In Variables, tick “Part of the ID”."
        )


def keys(parts: Sequence[Codes]) -> NDArray[np.intp]:
    """A number for each row, which is the same for one ID, and BLANK where a part is blank."""
    return np.where(np.any([codes == BLANK for codes in parts], axis=0), BLANK, combined(parts))


def shared_ids(ours: Survey, theirs: Survey) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """As `keys`, for the rows of two surveys on one form."""
    ids = keys([np.append(each.codes, codes_among(theirs[each.name], each)) for each in ours.identifiers])
    return ids[: ours.size], ids[ours.size :]


def repeated(ids: NDArray[np.intp]) -> Mask:
    return np.asarray((np.bincount(ids + 1)[ids + 1] > 1) & (ids != BLANK))


def rows_with(survey: Survey, answers: Sequence[Variable]) -> list[int]:
    """The rows that agree with each of these variables of one row."""
    agree = [survey[answer.name].codes == codes_among(answer, survey[answer.name])[0] for answer in answers]
    return np.flatnonzero(np.all(agree, axis=0)).tolist()


def rows_called(survey: Survey, typed: str) -> list[int]:
    """The rows with the ID that is typed as 3-17 or 3 17. A survey that has no ID goes by its rows' numbers."""
    typed = typed.strip()
    if not survey.identifiers:
        return np.flatnonzero(row_numbers(survey) == int(typed[:18])).tolist() if typed.isdecimal() else []
    return sorted({row for answers in _partings(typed, survey.identifiers) for row in rows_with(survey, answers)})


def _partings(typed: str, parts: Sequence[Variable]) -> Iterator[list[Variable]]:
    """Each way to read the text as an answer for each part, since a part may hold a dash or a space of its own."""
    first, *others = parts
    cuts = [(typed[: gap.start()], typed[gap.end() :]) for gap in _GAP.finditer(typed)] if others else [(typed, "")]
    for head, tail in cuts:
        try:
            answer = holding(first, head)
        except ValueError:
            continue
        if head:
            yield from ([answer, *rest] for rest in (_partings(tail, others) if others else [[]]))
