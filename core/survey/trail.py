"""Keeping a survey's form, marks and log of corrections true through its edits.

Each function takes the survey before an edit and after it, and gives the second with its fieldwork brought up to date.
"""

from collections.abc import Iterable
from contextlib import suppress
from dataclasses import replace
from datetime import datetime

import numpy as np
from numpy.typing import NDArray

from core.formats import COUNT, PERCENT
from core.problems import InputError
from core.result import Note
from core.survey.conditions import with_name_changed
from core.survey.fieldwork import MARK, Correction, Question
from core.survey.survey import Survey

IN_SHEET = "Edited in the sheet"


def cells_changed(before: Survey, after: Survey, cells: Iterable[tuple[int, str]], how: str = IN_SHEET) -> Survey:
    """Log those of these cells, each a row and a name, that now differ. Their records are no longer verified."""
    time, log, rows = _now(), [], []
    for row, name in cells:
        if row < before.size and (old := before[name].text(row)) != (new := after[name].text(row)):
            log.append(Correction(time, after.record_name(row), name, old, new, how))
            rows.append(row)
    marks = after.fieldwork.marks.copy()
    marks["verified"][[row for row in rows if row < len(marks)]] = False
    return after.with_fieldwork(marks=marks, corrections=(*after.fieldwork.corrections, *log))


def rows_changed(before: Survey, after: Survey, rows: NDArray[np.integer]) -> Survey:
    """`rows` holds the place that each row had before, or -1 for a new one. Those that are gone are logged."""
    time, gone = _now(), np.ones(before.size + 1, bool)
    gone[rows] = False
    log = (Correction(time, before.record_name(row), "", "", "", "Deleted") for row in np.flatnonzero(gone[:-1]))
    opened = before.fieldwork.open_record
    if opened and opened.row is not None:
        opened = None if gone[opened.row] else opened._replace(row=int(np.argmax(rows == opened.row)))
    marks = before.fieldwork.marks
    if len(marks):
        marks = np.append(before.marks, np.zeros(1, MARK))[rows]
    return after.with_fieldwork(marks=marks, corrections=(*before.fieldwork.corrections, *log), open_record=opened)


def name_changed(before: Survey, after: Survey, old: str, new: str) -> Survey:
    def called(name: str) -> str:
        return new if name == old else name

    def reworded(question: Question) -> Question:
        for part in ("only_if", "must", "should"):
            with suppress(InputError):  # a rule that was already broken stays as it is, and is shown as broken
                text = with_name_changed(getattr(question, part), before, old, new)
                question = replace(question, **{part: text})  # type: ignore[arg-type]
        return question

    work = before.fieldwork
    if opened := work.open_record:
        answers = {called(name): text for name, text in opened.answers.items()}
        opened = opened._replace(answers=answers, at=called(opened.at))
    return after.with_fieldwork(
        questions={called(name): reworded(question) for name, question in work.questions.items()},
        corrections=tuple(each._replace(variable=called(each.variable)) for each in work.corrections),
        open_record=opened,
    )


def variables_removed(after: Survey) -> Survey:
    """A rule that speaks of one of them stays, and is shown as broken, since only the user knows what it should be."""
    names = set(after.names)
    return after.with_fieldwork(
        questions={name: each for name, each in after.fieldwork.questions.items() if name in names}
    )


def verification_notes(survey: Survey) -> tuple[Note, ...]:
    """What every result says of a survey that was keyed here, or that has been compared with a second keying."""
    marks = survey.fieldwork.marks
    verified, compared, differed = (int(marks[part].sum()) for part in ("verified", "compared", "differed"))
    if not (compared or verified or marks["sitting"].any()):
        return ()
    text = f"Verified by double entry: {COUNT(verified)} of {COUNT(survey.size)} records."
    if compared:
        rate = f"{COUNT(differed)} of the {COUNT(compared)} answers compared ({PERCENT(differed / compared)})"
        text += f" The two keyings differed in {rate}."
    return (Note("info", "verification", text),)


def _now() -> str:
    return datetime.now().astimezone().isoformat(timespec="seconds")
