"""Two surveys on one form, matched by ID: which records are new, which agree, and where the rest differ."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from core.entry.answers import holding
from core.entry.checks import value_faults
from core.entry.form import codes_in_words, rules_in_words
from core.entry.identity import keys, needs_id, repeated
from core.problems import InputError, quoted
from core.survey.aligning import codes_among
from core.survey.survey import Survey
from core.survey.variable import BLANK, Mask


class Difference(NamedTuple):
    row: int  # of ours
    variable: str
    ours: str
    theirs: str


class Pairing:
    """Raises InputError, naming the differences, if the forms differ in what an answer means."""

    def __init__(self, ours: Survey, theirs: Survey) -> None:
        needs_id(ours)
        if unlike := list(_unlike_meanings(ours, theirs)):
            raise InputError(
                "The two forms differ, so their records were not put together.\n\n" + "\n".join(unlike[:12])
            )
        self.ours, self.theirs = ours, theirs
        codes = {each.name: codes_among(theirs[each.name], each) for each in ours.variables}
        ids = keys([np.append(each.codes, codes[each.name]) for each in ours.identifiers])
        our_ids, their_ids = ids[: ours.size], ids[ours.size :]
        usable = (their_ids != BLANK) & ~repeated(their_ids) & ~np.isin(their_ids, our_ids[repeated(our_ids)])
        row_of = np.full(len(ids) + 1, BLANK)
        row_of[our_ids] = np.arange(ours.size)
        known = row_of[their_ids] != BLANK
        self.unmatchable = np.flatnonzero(~usable)  # their rows whose ID is blank, or is repeated on either side
        self.new = np.flatnonzero(usable & ~known)  # their rows
        self.their_rows = np.flatnonzero(usable & known)  # each of which is paired with one of ours
        self.our_rows = row_of[their_ids[self.their_rows]]
        self.compared = np.zeros(len(self.our_rows), int)  # for each pair, the answers that either side gives
        self.differed = np.zeros(len(self.our_rows), int)
        self.differences: list[Difference] = []
        for variable in ours.variables:
            if not ours.question(variable.name).identifies:
                one, other = variable.codes[self.our_rows], codes[variable.name][self.their_rows]
                self.compared += (one != BLANK) | (other != BLANK)
                self.differed += one != other
                self.differences += self._differences(variable.name, one != other)
        self.differences.sort(key=lambda difference: difference.row)

    def _differences(self, name: str, pairs: Mask) -> Iterator[Difference]:
        ours, theirs = self.ours[name], self.theirs[name]
        for our_row, their_row in zip(self.our_rows[pairs].tolist(), self.their_rows[pairs].tolist(), strict=True):
            yield Difference(our_row, name, ours.text(our_row), theirs.text(their_row))

    def other_rules(self) -> list[str]:
        """Where the forms differ only in what they let through."""
        rules = ((name, rules_in_words(self.ours, name), rules_in_words(self.theirs, name)) for name in self.ours.names)
        return [_unlike(name, "rules", *both) for name, *both in rules if both[0] != both[1]]

    def third_answer(self, name: str, typed: str) -> str:
        """For when both keyings are wrong. Raises ValueError with the reason."""
        answer = holding(self.ours[name], typed)
        for fault in value_faults(self.ours, answer):
            if fault.rows[0] and answer.text(0) != self.ours.question(name).skipped:
                raise ValueError(fault.rule)
        return answer.text(0)


def _unlike_meanings(ours: Survey, theirs: Survey) -> Iterator[str]:
    for here, there, where in ((ours, theirs, "here"), (theirs, ours, "in the other file")):
        yield from (f"{quoted(name)} is only {where}." for name in here.names if name not in there.names)
    for name in (name for name in ours.names if name in theirs.names):
        one, other = _meanings(ours, name), _meanings(theirs, name)
        yield from (_unlike(name, part, one[part], other[part]) for part in one if one[part] != other[part])


def _meanings(survey: Survey, name: str) -> dict[str, str]:
    variable, rules = survey[name], survey.question(name)
    return {
        "type": variable.kind,
        "codes": ", ".join(sorted(codes_in_words(variable).split(", "))),
        "missing codes": ", ".join(sorted(filter(None, map(str.strip, variable.missing.split(","))))),
        "place in the ID": "part of it" * rules.identifies,
        "value when skipped": rules.skipped if rules.only_if else "",
    }


def _unlike(name: str, part: str, ours: str, theirs: str) -> str:
    here, there = (quoted(text, 120) if text else "none" for text in (ours, theirs))
    return f"{quoted(name)}, {part}: {here} here, and {there} in the other file."
