"""What a survey holds beside its cells when it is keyed from paper: its form, and the trail of its checking."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Literal, NamedTuple

import numpy as np
from numpy.typing import NDArray

Task = Literal["enter", "correct", "verify"]

MARK = np.dtype([("sitting", "<u4"), ("verified", "?"), ("compared", "<u4"), ("differed", "<u4")])
"""What is known of one row's keying.

`sitting` is drawn at random for each spell of entry, and tells a copy of a record from a second keying of it.
`compared` and `differed` count answers, and outlast `verified`, which a later correction takes away.
"""

Marks = NDArray[np.void]


@dataclass(frozen=True, kw_only=True)
class Question:
    """How a variable is asked. Its wording is the variable's label, and its codes are the variable's own."""

    type: str = ""  # one of core.entry.form.TYPES, or blank to go by the variable's values
    least: str = ""
    most: str = ""
    required: bool = False
    identifies: bool = False  # is part of the unique ID
    carried: bool = False  # over from the record before
    only_if: str = ""  # conditions, as are `must` and `should`
    skipped: str = ""  # the value that it takes when it is not asked
    must: str = ""  # an answer that fails is refused
    should: str = ""  # an answer that fails has to be confirmed


class Correction(NamedTuple):
    time: str  # local, with its offset, in ISO form
    record: str  # its ID, or else its row at the time
    variable: str  # blank when the whole record was deleted
    old: str
    new: str
    how: str


class OpenRecord(NamedTuple):
    """The questionnaire that is being keyed."""

    task: Task
    answers: Mapping[str, str]  # as typed, by variable
    at: str  # the variable whose turn it is
    row: int | None = None  # that is being corrected


@dataclass(frozen=True, eq=False)
class Fieldwork:
    questions: Mapping[str, Question] = field(default_factory=dict)  # by variable. One that is absent has no rules
    marks: Marks = field(default_factory=lambda: np.zeros(0, MARK))  # of the first rows: see `Survey.marks`
    corrections: tuple[Correction, ...] = ()
    open_record: OpenRecord | None = None
