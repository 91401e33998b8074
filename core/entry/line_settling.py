"""What a merge or a second keying does to the lines of our roster."""

from collections.abc import Iterator, Mapping

from core.entry.answers import answers_in
from core.entry.line_pairing import AnswerDifference, LinePairing, Slot
from core.entry.relining import NewLine, line_numbers, relined
from core.problems import InputError, quoted
from core.survey.keys import NO_KEY
from core.survey.matching import Rows
from core.survey.rosters import Roster, lines_of
from core.survey.survey import Survey
from core.survey.variable import BLANK


def settled_lines(
    pairing: LinePairing, before: Survey, after: Survey, changes: Mapping[AnswerDifference, str], how: str
) -> Survey:
    """Our roster, with these changes made. Lines follow the ID that their questionnaire has in `after`."""
    roster, lines = pairing.ours, pairing.ours.survey
    by_slot: dict[tuple[int, int], dict[str, str]] = {}
    for each, text in changes.items():
        if each.roster == roster.name:
            by_slot.setdefault((each.row, each.slot), {})[each.variable] = text
    renamed = {each.row for each in changes if not each.roster and before.question(each.variable).identifies}
    rows = sorted({row for row, _ in by_slot} | renamed)
    found, new = lines_of(before, roster, rows), []
    for place, row in enumerate(rows):
        numbers = {int(lines.record_keys[at]): roster.line.text(at) if roster.line else "" for at in found.of(place)}
        slots = pairing.slots.get(row) or [Slot(at, BLANK) for at in found.of(place)]
        own = [line for at, slot in enumerate(slots) for line in _line(pairing, slot, by_slot.get((row, at), {}))]
        ids = {ours: after[theirs].text(row) for ours, theirs in roster.link.keys}
        for line, number in zip(own, line_numbers([line.key for line in own], numbers), strict=True):
            new.append(
                NewLine(line.key, {**line.answers, **ids, **({roster.line.name: number} if roster.line else {})})
            )
    return relined(lines, lines.record_keys[found.rows].tolist(), new, how)


def _line(pairing: LinePairing, slot: Slot, changes: Mapping[str, str]) -> Iterator[NewLine]:
    """The line that the slot is to have, if any. A change to no variable adds a line or removes it."""
    ours, theirs = pairing.ours.survey, pairing.theirs.survey
    if slot.ours != BLANK and "" not in changes:
        yield NewLine(int(ours.record_keys[slot.ours]), changes)
    elif slot.ours == BLANK and changes:
        key = int(theirs.record_keys[slot.theirs])  # which ours has too, if they moved the line
        yield NewLine(NO_KEY if key in ours.record_keys else key, answers_in(theirs, slot.theirs))


def refuse_stray_lines(before: Survey, after: Survey, roster: Roster, rows: Rows) -> None:
    """The IDs that these rows have in `after` must not take over lines that had no questionnaire."""
    taken = lines_of(after, roster, rows)
    owned = set(lines_of(before, roster, range(before.size)).rows.tolist()) if len(taken.rows) else set()
    for owner in (owner for owner, line in zip(*taken, strict=True) if line not in owned):
        raise InputError(
            f"{quoted(roster.survey.name)} has lines with the ID {after.record_name(int(rows[owner]))}, but no "
            "questionnaire for them. Cancel, and correct or remove those lines first. Checks lists them."
        )


def was_changed(pairing: LinePairing, difference: AnswerDifference, lines: Survey) -> bool:
    """Whether our roster, as it has become, no longer has our side of the difference."""
    slot = pairing.slots[difference.row][difference.slot]
    if slot.ours == BLANK:
        return bool(pairing.theirs.survey.record_keys[slot.theirs] in lines.record_keys)
    rows = (lines.record_keys == pairing.ours.survey.record_keys[slot.ours]).nonzero()[0].tolist()
    return not rows or bool(difference.variable and lines[difference.variable].text(rows[0]) != difference.ours)
