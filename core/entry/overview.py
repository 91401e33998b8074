"""What the user is shown of a pairing before a merge or a comparison, and what is said after a merge."""

from collections.abc import Iterator
from typing import NamedTuple

from core.entry.line_settling import was_changed
from core.entry.matching import ExchangeOutcome
from core.entry.pairing import Pairing
from core.entry.reconciling import Rows, copies, left_out
from core.notation.formats import COUNT
from core.problems import quoted
from core.survey.rosters import rosters_of
from core.survey.survey import Survey

_MOST_NAMED = 4


class RecordGroup(NamedTuple):
    title: str
    survey: Survey
    rows: Rows
    caution: str = ""  # what becomes of them, with {} for their number
    optional: bool = False  # the user may tick those that are to be added


class Overview(NamedTuple):
    summary: str
    groups: list[RecordGroup]  # none of which is empty


def merge_overview(pairing: Pairing, source: str) -> Overview:
    theirs, same = pairing.theirs, pairing.their_rows[pairing.identical]
    new, identical, conflicting = map(COUNT, (len(pairing.new), len(same), len(pairing.their_rows) - len(same)))
    summary = (
        f"Records of {quoted(theirs.name)} in {quoted(source)}: "
        f"{new} new, {identical} identical and {conflicting} conflicting."
    )
    groups = [
        RecordGroup("New", theirs, pairing.new),
        RecordGroup("Identical", theirs, same),
        RecordGroup(
            "Perhaps different",
            theirs,
            pairing.separable,
            "Keyed by two people under one ID, which has since been corrected: {}. "
            "If theirs is a different questionnaire, tick it under “Perhaps different” to add it.",
            optional=True,
        ),
        RecordGroup(
            "Deleted here",
            theirs,
            pairing.deleted_here,
            "Deleted here, but still in their file: {}. To bring one back, tick it under “Deleted here”.",
            optional=True,
        ),
        RecordGroup(
            "ID in use",
            theirs,
            pairing.displaced,
            "New, but with the ID of another record here: {}. Each is added only if you give that record another ID.",
        ),
    ]
    return _overview(pairing, summary, groups)


def comparison_overview(pairing: Pairing, source: str) -> Overview:
    theirs, copied = pairing.theirs, copies(pairing)
    same = pairing.their_rows[pairing.identical & ~copied]
    summary = (
        f"Records of {quoted(theirs.name)} keyed both here and in {quoted(source)}: "
        f"{COUNT(int((~copied).sum()))}, of which {COUNT(len(same))} agree."
    )
    groups = [
        RecordGroup("Agreeing", theirs, same),
        RecordGroup("Copies", theirs, pairing.their_rows[copied], "Copies of one keying, which verify nothing: {}."),
        RecordGroup("Only in their file", theirs, pairing.new),
        RecordGroup("Deleted here", theirs, pairing.deleted_here, "Deleted here, but still in their file: {}."),
        RecordGroup("ID in use", theirs, pairing.displaced, "Left out, because another record here has the ID: {}."),
    ]
    return _overview(pairing, summary, groups)


def _overview(pairing: Pairing, summary: str, groups: list[RecordGroup]) -> Overview:
    they_deleted = "Deleted in their file, but still here: {}. These stay until you delete them."
    groups = [
        *groups,
        RecordGroup("Deleted there", pairing.ours, pairing.deleted_there, they_deleted),
        RecordGroup("Left out", pairing.theirs, pairing.unmatchable, "Left out, for a blank or repeated ID: {}."),
    ]
    groups = [group for group in groups if len(group.rows)]
    return Overview("\n".join([summary, *_cautions(pairing, groups)]), groups)


def _cautions(pairing: Pairing, groups: list[RecordGroup]) -> Iterator[str]:
    if corrected := int(pairing.id_differs.sum()):
        yield f"Records that have one ID here and another in their file: {COUNT(corrected)}. Choose the right ID."
    yield from (group.caution.format(COUNT(len(group.rows))) for group in groups if group.caution)
    for name, count in pairing.stray_lines().items():
        yield f"Lines of {quoted(name)} left out, because they have no questionnaire in their file: {COUNT(count)}."
    if rules := pairing.other_rules():
        yield "Their form has other rules, so run the checks afterwards."
        yield from _first_few(rules)
    if formulas := pairing.other_formulas():
        yield "Their form has other formulas. Yours stay as they are."
        yield from _first_few(formulas)


def _first_few(lines: list[str]) -> Iterator[str]:
    yield from lines[:_MOST_NAMED]
    if len(lines) > _MOST_NAMED:
        yield f"And {len(lines) - _MOST_NAMED} more."


def merge_report(outcome: ExchangeOutcome) -> str:
    added = sum(survey.size - pairing.ours.size for pairing, survey in outcome.settled)
    added += sum(survey.size for survey in outcome.added)
    changed = sum(_changes(pairing, survey) for pairing, survey in outcome.settled)
    report = f"Merged. Records added: {COUNT(added)}. Answers changed: {COUNT(changed)}."
    if left := sum(len(left_out(pairing, survey)) for pairing, survey in outcome.settled):
        report += f" Records left out: {COUNT(left)}."
    return report


def _changes(pairing: Pairing, result: Survey) -> int:
    lines = {roster.name: roster.survey for roster in rosters_of(result)}
    return sum(
        was_changed(pairing.rosters[each.roster], each, lines[each.roster])
        if each.roster
        else result[each.variable].text(each.row) != each.ours
        for each in pairing.differences
    )
