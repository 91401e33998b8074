"""What a survey holds beside its cells when it is keyed from paper: its form, and the trail of its checking."""

import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import dataclass, field, replace
from typing import Any, NamedTuple, Self

import numpy as np
from numpy.typing import NDArray

from core.survey.keys import NO_KEY

MARK = np.dtype([("sitting", "<u4"), ("verified", "?"), ("compared", "<u2"), ("differed", "<u2")])
"""What is known of one row's keying.

`sitting` is drawn at random for each spell of entry, and tells a copy of a record from a second keying of it.
`compared` and `differed` count answers, and outlast `verified`, which a later correction takes away.
"""

Marks = NDArray[np.void]

DELETED = "Deleted"
"""The `how` of the correction that deleted a record."""

RULES = ("only_if", "must", "should")
"""The parts of a question that hold conditions."""

ROSTER_FORMULAS = (*RULES, "lines")


@dataclass(frozen=True, kw_only=True)
class Question:
    """How a variable is asked. Its wording is the variable's label, and its codes are the variable's own."""

    type: str = ""  # one of core.survey.types.TYPES, or blank to go by the variable's values
    least: str = ""
    most: str = ""
    required: bool = False
    identifies: bool = False  # is part of the unique ID
    carried: bool = False  # over from the record before
    only_if: str = ""  # conditions, as are `must` and `should`
    skipped: str = ""  # the value that it takes when it is not asked
    must: str = ""  # an answer that fails is refused
    should: str = ""  # an answer that fails has to be confirmed
    explanation: str = ""  # of a check, in the words of the form's author

    @property
    def explained(self) -> str:
        return self.must or self.should

    def changed(self, **parts: Any) -> Self:
        """The explanation goes with the check that it was written for."""
        rules = replace(self, **parts)
        return rules if rules.explained == self.explained or "explanation" in parts else replace(rules, explanation="")


@dataclass(frozen=True, kw_only=True)
class RosterRules(Question):
    """How a roster is asked. Its `only_if`, `must` and `should` are about the questionnaire, and not about a line."""

    after: str = ""  # the question that it follows. With none, it is last
    lines: str = ""  # a formula for how many it has. With none, it ends at an empty line


class Correction(NamedTuple):
    time: str  # local, with its offset, in ISO form
    record: str  # its ID, or else its row at the time
    variable: str  # blank when the whole record was deleted
    old: str
    new: str
    how: str
    key: int = NO_KEY  # the record's, unless the line stands for many or is older than keys


@dataclass(frozen=True, eq=False)
class Fieldwork:
    questions: Mapping[str, Question] = field(default_factory=dict)  # by variable. One that is absent has no rules
    corrections: tuple[Correction, ...] = ()
    # Compressed, because each record that is entered makes a new version for undo to keep. Read `Survey.marks`.
    packed_marks: NDArray[np.uint8] = field(default_factory=lambda: np.zeros(0, np.uint8))
    rosters: Mapping[str, RosterRules] = field(default_factory=dict)  # by the id of the linked survey of its lines


def packed(marks: Marks) -> NDArray[np.uint8]:
    return np.frombuffer(zlib.compress(marks.tobytes(), 1), np.uint8)


def unpacked(content: NDArray[np.uint8], size: int) -> Marks:
    """A mark for each of so many rows. Those added since the packing have an empty one."""
    length, known = size * MARK.itemsize, b""
    with suppress(zlib.error):  # marks that cannot be read vouch for nothing
        known = zlib.decompressobj().decompress(content.tobytes(), length + 1)
    return np.frombuffer(known[:length].ljust(length, b"\0"), MARK)
