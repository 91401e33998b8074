"""Two surveys on one form, paired by key and then by ID: which records are new, which agree, and which differ."""

from collections.abc import Iterator

import numpy as np
from numpy.typing import NDArray

from core.entry.answers import holding
from core.entry.checks import value_faults
from core.entry.form import codes_in_words, rules_in_words
from core.entry.identity import needs_id, repeated, shared_ids
from core.entry.line_pairing import AnswerDifference, LinePairing
from core.problems import InputError, quoted
from core.survey.aligning import codes_among
from core.survey.fieldwork import DELETED
from core.survey.keys import NO_KEY, Keys, places
from core.survey.matching import matches_of
from core.survey.rosters import Roster, check_link, rosters_of
from core.survey.survey import Survey
from core.survey.variable import BLANK, Mask


class Pairing:
    """Raises InputError, naming the differences, if the forms differ in what an answer means."""

    def __init__(self, ours: Survey, theirs: Survey) -> None:
        needs_id(ours)
        rosters = _paired_rosters(ours, theirs)
        if unlike := [*_unlike_meanings(ours, theirs), *_unlike_rosters(ours, theirs, rosters)]:
            raise InputError("\n".join(["The two forms differ.", *unlike[:12]]))
        self.ours, self.theirs = ours, theirs
        our_ids, their_ids = shared_ids(ours, theirs)
        partners = _partners(ours, theirs)  # for each of their rows, one of ours or BLANK
        deleted = (partners == BLANK) & _deleted_in(ours, theirs)
        rest = (partners == BLANK) & ~deleted
        unusable = repeated(np.where(rest, their_ids, BLANK)) | np.isin(their_ids, our_ids[repeated(our_ids)])
        usable = rest & (their_ids != BLANK) & ~unusable
        row_of = np.full(ours.size + theirs.size + 1, BLANK)
        row_of[our_ids] = np.arange(ours.size)
        holders = row_of[their_ids]  # our row that has the ID of each of theirs
        new = usable & (holders == BLANK)
        displaced = usable & ~new & np.isin(holders, partners)
        partners = np.where(usable & ~displaced, holders, partners)
        deleted |= _deleted_by_name(ours, theirs, new)

        # Each of their rows is in one of these five.
        self.new = np.flatnonzero(new & ~deleted)
        self.deleted_here = np.flatnonzero(deleted)
        self.unmatchable = np.flatnonzero(rest & ~usable)  # the ID is blank, or is repeated on either side
        self.displaced = np.flatnonzero(displaced)  # the ID is here that of a record which is paired with another
        self.their_rows = np.flatnonzero(partners != BLANK)
        self.our_rows = partners[self.their_rows]

        self.compared = np.zeros(len(self.our_rows), int)  # for each pair, the answers that either side gives
        self.differed = np.zeros(len(self.our_rows), int)  # neither counts the ID
        self.id_differs = np.zeros(len(self.our_rows), bool)
        self.differences: list[AnswerDifference] = []
        for variable in ours.variables:
            one = variable.codes[self.our_rows]
            other = codes_among(theirs[variable.name], variable)[self.their_rows]
            if ours.question(variable.name).identifies:
                self.id_differs |= one != other
            else:
                self.compared += (one != BLANK) | (other != BLANK)
                self.differed += one != other
            self.differences += self._differences(variable.name, one != other)
        self.rosters: dict[str, LinePairing] = {}  # by name
        for pair in rosters:
            self.rosters[pair[0].name] = lines = LinePairing((ours, theirs), pair, (self.our_rows, self.their_rows))
            self.compared += lines.compared
            self.differed += lines.differed
            self.differences += lines.differences
        self.differences.sort(key=lambda difference: difference.row)

    @property
    def identical(self) -> Mask:
        """The pairs that differ in nothing."""
        return np.asarray((self.differed == 0) & ~self.id_differs)

    @property
    def same_key(self) -> Mask:
        """The pairs that are copies of one record. The others were keyed separately, under one ID."""
        return np.asarray(self.ours.record_keys[self.our_rows] == self.theirs.record_keys[self.their_rows])

    @property
    def separable(self) -> NDArray[np.intp]:
        """Their rows that were paired only for an ID which they no longer share, and so may be other households."""
        return self.their_rows[self.id_differs & ~self.same_key]

    @property
    def deleted_there(self) -> NDArray[np.intp]:
        """Our rows that they have deleted."""
        alone = np.ones(self.ours.size, bool)
        alone[self.our_rows] = False
        deleted = _deleted_in(self.theirs, self.ours) | _deleted_by_name(self.theirs, self.ours, alone)
        return np.flatnonzero(alone & deleted)

    def _differences(self, name: str, pairs: Mask) -> Iterator[AnswerDifference]:
        ours, theirs = self.ours[name], self.theirs[name]
        for our_row, their_row in zip(self.our_rows[pairs].tolist(), self.their_rows[pairs].tolist(), strict=True):
            yield AnswerDifference(our_row, name, ours.text(our_row), theirs.text(their_row))

    def other_rules(self) -> list[str]:
        """Where the forms differ only in what they let through."""
        sides = [(self.ours, self.theirs), *((each.ours.survey, each.theirs.survey) for each in self.rosters.values())]
        rules = (
            (name, rules_in_words(ours, name), rules_in_words(theirs, name))
            for ours, theirs in sides
            for name in ours.names
        )
        return [_unlike(name, "rules", *both) for name, *both in rules if both[0] != both[1]]

    def other_formulas(self) -> list[str]:
        """Computed variables are never compared, since they follow from the answers."""
        ours, theirs = ({each.name: each.text for each in side.formulas} for side in (self.ours, self.theirs))
        texts = ((name, ours.get(name, ""), theirs.get(name, "")) for name in ours | theirs)
        return [_unlike(name, "formula", *both) for name, *both in texts if both[0] != both[1]]

    def stray_lines(self) -> dict[str, int]:
        """By roster, how many of their lines have no questionnaire, and so cannot be taken."""
        rosters = (each.theirs for each in self.rosters.values())
        counts = {each.name: len(matches_of(each.link, each.survey, self.theirs).unmatched) for each in rosters}
        return {name: count for name, count in counts.items() if count}

    def holder(self, difference: AnswerDifference) -> Survey:
        """Our survey that has its variable."""
        return self.rosters[difference.roster].ours.survey if difference.roster else self.ours

    def third_answer(self, difference: AnswerDifference, typed: str) -> str:
        """For when both keyings are wrong. Raises ValueError with the reason."""
        survey, name = self.holder(difference), difference.variable
        if not name:
            raise ValueError(
                "Press ← or → to keep this line or to leave it out. You can correct its answers afterwards."
            )
        answer = holding(survey[name], typed)
        for fault in value_faults(survey, answer):
            if fault.rows[0] and answer.text(0) != survey.question(name).skipped:
                raise ValueError(fault.rule)
        return answer.text(0)


def _partners(ours: Survey, theirs: Survey) -> NDArray[np.intp]:
    """For each of their rows, ours with the same key, or else ours that an earlier merge paired with it, or BLANK."""
    partners = places(theirs.record_keys, ours.record_keys)
    their_rows, twins = _twins(theirs, ours)
    if len(twins):
        paired, deleted = set(partners.tolist()) | {BLANK}, np.isin(theirs.record_keys, ours.register.deleted)
        for their_row, our_row in zip(their_rows.tolist(), places(twins, ours.record_keys).tolist(), strict=True):
            if partners[their_row] == BLANK and our_row not in paired and not deleted[their_row]:
                partners[their_row] = our_row
                paired.add(our_row)
    return partners


def _twins(survey: Survey, other: Survey) -> tuple[NDArray[np.intp], Keys]:
    """Its rows that either survey knows under a second key, and those keys. A row may have several."""
    one = np.append(survey.register.twins, other.register.twins)
    two = np.append(survey.register.twins_of, other.register.twins_of)
    keys, twins = np.append(one, two), np.append(two, one)
    held = np.isin(keys, survey.record_keys)
    return places(keys[held], survey.record_keys), twins[held]


def _deleted_in(deleter: Survey, holder: Survey) -> Mask:
    """The holder's rows that the other has deleted."""
    deleted = np.isin(holder.record_keys, deleter.register.deleted)
    rows, twins = _twins(holder, deleter)
    deleted[rows[np.isin(twins, deleter.register.deleted)]] = True
    return deleted


def _deleted_by_name(deleter: Survey, holder: Survey, among: Mask) -> Mask:
    """As `_deleted_in`, for deletions that are older than keys. The log has only the IDs of those."""
    deleted = np.zeros(holder.size, bool)
    if among.any():
        # After a deletion that both made, a record with that ID is a new one.
        lines = set(deleter.fieldwork.corrections) - set(holder.fieldwork.corrections)
        names = {each.record for each in lines if (each.how, each.key) == (DELETED, NO_KEY)}
        if names:
            deleted[among] = [holder.record_name(row) in names for row in np.flatnonzero(among).tolist()]
    return deleted


def _paired_rosters(ours: Survey, theirs: Survey) -> list[tuple[Roster, Roster]]:
    """By id, or else by name."""
    pairs, free = [], {each.survey.id: each for each in rosters_of(theirs)}
    for roster in rosters_of(ours):
        by_name = next((id for id, each in free.items() if each.name == roster.name), "")
        if other := free.pop(roster.survey.id, None) or free.pop(by_name, None):
            pairs.append((roster, other))
    return pairs


def _unlike_rosters(ours: Survey, theirs: Survey, pairs: list[tuple[Roster, Roster]]) -> Iterator[str]:
    for side, (survey, where) in enumerate(((ours, "here"), (theirs, "in the other file"))):
        for roster in rosters_of(survey):
            check_link(survey, roster)
            if all(pair[side].step != roster.step for pair in pairs):
                yield f"The roster {quoted(roster.name)} is only {where}."
    for one, other in pairs:
        yield from (f"In {quoted(one.name)}: {text}" for text in _unlike_meanings(one.survey, other.survey))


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
        "place in the ID": "part of it" if rules.identifies else "",
        "value when skipped": rules.skipped if rules.only_if else "",
    }


def _unlike(name: str, part: str, ours: str, theirs: str) -> str:
    here, there = (quoted(text, 120) if text else "none" for text in (ours, theirs))
    return f"{quoted(name)}, {part}: {here} here, and {there} in the other file."
