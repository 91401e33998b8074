"""Keeping a survey's form, marks and log of corrections true through its edits."""

from collections.abc import Callable
from dataclasses import replace
from datetime import datetime
from functools import partial

import numpy as np
from numpy.typing import ArrayLike, NDArray

from core.notation.formats import COUNT, PERCENT
from core.result import Note
from core.survey.aligning import codes_among
from core.survey.fieldwork import DELETED, Correction
from core.survey.rosters import questionnaire_of
from core.survey.survey import Survey
from core.survey.variable import Variable

_MOST_LOGGED = 1000


def corrected(before: Survey, after: Survey, how: str = "Edited in the sheet") -> Survey:
    """`after`, with each cell that changed and each row that went in its log. A changed row is no longer verified.

    Rows may have been either deleted or added at the end, and none moved.
    """
    time = _now()
    same_rows = after.size >= before.size
    stays = np.ones(before.size, bool) if same_rows else np.isin(before.record_keys, after.record_keys)
    log = _entries(before, np.flatnonzero(~stays), lambda record, _: Correction(time, record, "", "", "", DELETED))
    changed = np.zeros(int(stays.sum()), bool)
    olds = {variable.name: variable if same_rows else variable.taking(stays) for variable in before.variables}
    for new in after.variables:
        old = olds.get(new.name, new)
        changed[rows := _changed_rows(old, new)] = True
        log += _entries(after, rows, partial(_change, time, old, new, how))
    after = unverified(after, np.flatnonzero(changed))
    return after.with_fieldwork(corrections=(*before.fieldwork.corrections, *log)) if log else after


def unverified(survey: Survey, rows: ArrayLike) -> Survey:
    """The same survey, if none of these rows was verified."""
    wanted = np.asarray(rows, np.intp)
    if not (len(survey.fieldwork.packed_marks) and survey.marks["verified"][wanted].any()):
        return survey
    marks = survey.marks.copy()
    marks["verified"][wanted] = False
    return survey.with_marks(marks)


def noted(survey: Survey, rows: NDArray[np.intp], how: str) -> Survey:
    """With a line in its log for what was done to each of these whole records."""
    log = _entries(survey, rows, lambda record, _: Correction(_now(), record, "", "", "", how))
    return survey.with_fieldwork(corrections=(*survey.fieldwork.corrections, *log)) if log else survey


def _now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")


def _entries(
    survey: Survey, rows: NDArray[np.intp], entry: Callable[[str, int | None], Correction]
) -> list[Correction]:
    """One for each row, or one for all of them if they are too many to have been looked at."""
    if len(rows) > _MOST_LOGGED:
        return [entry(f"{COUNT(len(rows))} records", None)]
    keys = survey.record_keys[rows].tolist() if len(rows) else []
    return [entry(survey.record_name(row), row)._replace(key=key) for row, key in zip(rows.tolist(), keys, strict=True)]


def _change(time: str, old: Variable, new: Variable, how: str, record: str, row: int | None) -> Correction:
    was, now = ("…", "…") if row is None else (old.text(row), new.text(row))
    return Correction(time, record, new.name, was, now, how)


def _changed_rows(old: Variable, new: Variable) -> NDArray[np.intp]:
    codes = old.codes if new.levels is old.levels else codes_among(old, new)
    return np.flatnonzero([] if codes is new.codes else codes != new.codes[: len(codes)])


def without_question(survey: Survey, name: str) -> Survey:
    """For a variable that is deleted, so that a later one of its name does not take its rules."""
    work, before = survey.fieldwork, ["", *survey.names][survey.names.index(name)]
    return survey.with_fieldwork(
        questions={key: each for key, each in work.questions.items() if key != name},
        rosters={id: replace(each, after=before) if each.after == name else each for id, each in work.rosters.items()},
    )


def verification_notes(survey: Survey) -> tuple[Note, ...]:
    """What every result says of a survey that was keyed here, or that has been compared with a second keying."""
    survey = questionnaire_of(survey)
    if not len(survey.fieldwork.packed_marks):
        return ()
    verified, compared, differed = (int(survey.marks[part].sum()) for part in ("verified", "compared", "differed"))
    if not (compared or verified or survey.marks["sitting"].any()):
        return ()
    text = f"Verified by double entry: {COUNT(verified)} of {COUNT(survey.size)} records."
    if compared:
        rate = f"{COUNT(differed)} of the {COUNT(compared)} answers compared ({PERCENT(differed / compared)})"
        text += f" The two keyings differed in {rate}."
    return (Note("info", "verification", text),)
