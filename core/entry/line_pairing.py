"""The lines of paired questionnaires, set side by side so that one left out does not shift those below it."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.survey.aligning import codes_among
from core.survey.keys import Keys
from core.survey.matching import Rows
from core.survey.rosters import Roster, lines_of
from core.survey.survey import Survey
from core.survey.variable import BLANK

# A pair of lines costs the share of its answers that differ. So one wholly different line is still a pair.
_COST_OF_A_GAP = 0.6


class AnswerDifference(NamedTuple):
    row: int  # of ours
    variable: str  # blank for a whole line that one side lacks. The other side then has its answers, in words
    ours: str
    theirs: str
    roster: str = ""  # its name, if the difference is in a line
    slot: int = 0  # the line's place among `LinePairing.slots[row]`


class Slot(NamedTuple):
    """Rows of the two rosters. One may be BLANK."""

    ours: int
    theirs: int


class LinePairing:
    """For one roster. `compared` and `differed` are for each pair of questionnaires, and count a lone line as one."""

    def __init__(self, sides: tuple[Survey, Survey], rosters: tuple[Roster, Roster], rows: tuple[Rows, Rows]) -> None:
        self.ours, self.theirs = rosters
        self._found = our, their = [lines_of(*each) for each in zip(sides, rosters, rows, strict=True)]
        self._codes = _codes(self.ours, our.rows, self.theirs, their.rows)
        self.slots: dict[int, list[Slot]] = {}  # by our questionnaire's row, where its lines differ
        self.differences: list[AnswerDifference] = []

        size = len(rows[0])
        same = np.bincount(our.owners, minlength=size) == np.bincount(their.owners, minlength=size)
        unlike = (self._codes[0][same[our.owners]] != self._codes[1][same[their.owners]]).any(axis=1)
        same[our.owners[same[our.owners]][unlike]] = False
        self._same_lines = our.rows[same[our.owners]], their.rows[same[their.owners]]
        answers = (self._codes[0] != BLANK).sum(axis=1) * same[our.owners]
        self.compared = np.bincount(our.owners, answers, size).astype(int)
        self.differed = np.zeros(size, int)
        for pair in np.flatnonzero(~same).tolist():
            self._align(pair, int(rows[0][pair]))

    @property
    def partners(self) -> tuple[Rows, Rows]:
        """The rows of the lines that both sides have."""
        both = np.array([slot for slots in self.slots.values() for slot in slots if BLANK not in slot], np.intp)
        ours, theirs = both.reshape(-1, 2).T
        return np.append(self._same_lines[0], ours), np.append(self._same_lines[1], theirs)

    def place_of(self, difference: AnswerDifference) -> str:
        """As in “members, line 3”, by the side that has the line."""
        slots = self.slots[difference.row][: difference.slot + 1]
        side = 0 if slots[-1].ours != BLANK else 1
        return f"{self.ours.name}, line {sum(slot[side] != BLANK for slot in slots)}"

    def _align(self, pair: int, row: int) -> None:
        spans = [slice(*np.searchsorted(found.owners, [pair, pair + 1])) for found in self._found]
        our_rows, their_rows = (found.rows[span] for found, span in zip(self._found, spans, strict=True))
        one, other = self._codes[0][spans[0], None], self._codes[1][None, spans[1]]
        given, unlike = ((one != BLANK) | (other != BLANK)).sum(axis=2), (one != other).sum(axis=2)
        costs = unlike / np.maximum(given, 1)
        _prefer_copies(costs, self.ours.survey.record_keys[our_rows], self.theirs.survey.record_keys[their_rows])
        self.slots[row], before = [], len(self.differences)
        for ours, theirs in aligned(costs):
            slot = Slot(
                *(BLANK if at == BLANK else int(rows[at]) for at, rows in ((ours, our_rows), (theirs, their_rows)))
            )
            self.differences += self._differences(row, slot)
            self.slots[row].append(slot)
            self.compared[pair] += 1 if BLANK in slot else given[ours, theirs]
        self.differed[pair] = len(self.differences) - before

    def _differences(self, row: int, slot: Slot) -> Iterator[AnswerDifference]:
        place = self.ours.name, len(self.slots[row])
        if BLANK in slot:
            yield AnswerDifference(
                row, "", _in_words(self.ours, slot.ours), _in_words(self.theirs, slot.theirs), *place
            )
            return
        for name in self.ours.asked:
            ours, theirs = self.ours.survey[name].text(slot.ours), self.theirs.survey[name].text(slot.theirs)
            if ours != theirs:
                yield AnswerDifference(row, name, ours, theirs, *place)


def aligned(costs: NDArray[np.float64]) -> list[tuple[int, int]]:
    """The cheapest way to pair the rows with the columns, in order. BLANK stands beside one that is left alone.

    This is the edit distance of Wagner and Fischer (1974).
    """
    rows, columns = costs.shape
    least = _COST_OF_A_GAP * np.add.outer(np.arange(rows, -1, -1), np.arange(columns, -1, -1))  # from here to the end
    for row in reversed(range(rows)):
        for column in reversed(range(columns)):
            gap = _COST_OF_A_GAP + min(least[row + 1, column], least[row, column + 1])
            least[row, column] = min(gap, costs[row, column] + least[row + 1, column + 1])
    pairs, row, column = [], 0, 0
    while row < rows or column < columns:
        if row < rows and column < columns and least[row, column] == costs[row, column] + least[row + 1, column + 1]:
            pairs.append((row, column))
        elif column == columns or (row < rows and least[row + 1, column] <= least[row, column + 1]):
            pairs.append((row, BLANK))
        else:
            pairs.append((BLANK, column))
        row, column = row + (pairs[-1][0] != BLANK), column + (pairs[-1][1] != BLANK)
    return pairs


def _prefer_copies(costs: NDArray[np.float64], ours: Keys, theirs: Keys) -> None:
    """Two copies of one line belong together, whatever has been changed in them."""
    costs[ours[:, None] == theirs] = -costs.size


def _codes(ours: Roster, our_rows: Rows, theirs: Roster, their_rows: Rows) -> tuple[NDArray[np.intp], NDArray[np.intp]]:
    """For each side, a row of comparable codes for each of these lines."""
    one, other = (np.zeros((len(rows), len(ours.asked)), np.intp) for rows in (our_rows, their_rows))
    for at, name in enumerate(ours.asked):
        one[:, at] = ours.survey[name].codes[our_rows]
        other[:, at] = codes_among(theirs.survey[name], ours.survey[name])[their_rows]
    return one, other


def _in_words(roster: Roster, row: int) -> str:
    return "" if row == BLANK else ", ".join(roster.survey[name].text(row) or "–" for name in roster.asked) or "–"
