"""Keeping a questionnaire whole when only one of its surveys is edited."""

from dataclasses import replace

import numpy as np

from core.problems import InputError, quoted
from core.survey.aligning import codes_among
from core.survey.definitions import Link
from core.survey.editing import with_values, without_rows
from core.survey.fieldwork import Question
from core.survey.keys import places
from core.survey.matching import Rows, matches_of, shared_ids, which_rows
from core.survey.rosters import Roster, questionnaire_of, rosters_of
from core.survey.survey import Survey
from core.survey.trail import corrected, unverified
from core.survey.variable import BLANK, Mask, Variable


def following_edit(before: Survey, after: Survey) -> list[Survey]:
    """The other surveys that must change too. Raises InputError if some lines would lose their questionnaire.

    Lines go with their questionnaire when it is deleted, and take its ID when that is changed. A questionnaire whose
    lines are changed is no longer verified.
    """
    changed = [lines for roster in rosters_of(before) if (lines := lines_following(before, after, roster))]
    if (whole := questionnaire_of(before)) is before:
        return changed
    roster = next(each for each in rosters_of(whole) if each.survey.id == before.id)
    for ours, theirs in roster.link.keys:
        if ours in after.names and before[ours].kind != after[ours].kind != whole[theirs].kind:
            raise InputError(f"{quoted(ours)} holds the questionnaire's ID. Change its type in {quoted(whole.name)}.")
    return [marked] if (marked := _unverified(whole, roster.link, before, after)) else []


def lines_following(before: Survey, after: Survey, roster: Roster) -> Survey | None:
    """None if the roster stays as it is."""
    if after.identifiers == before.identifiers:
        return None
    _check_ids(before, after, roster)
    owners = matches_of(roster.link, roster.survey, before).parents
    now = np.append(places(before.record_keys, after.record_keys), BLANK)[owners]
    lines = roster.survey
    if (deleted := (owners != BLANK) & (now == BLANK)).any():
        lines, now = corrected(lines, without_rows(lines, np.flatnonzero(deleted))), now[~deleted]
    lines = _with_ids(roster._replace(survey=lines), after, now)
    return None if lines is roster.survey else lines


def lines_lost(survey: Survey, rows: Rows) -> dict[str, int]:
    """By roster, how many lines would be deleted with these rows."""
    counts = {
        roster.name: int(matches_of(roster.link, roster.survey, survey).sizes[rows].sum())
        for roster in rosters_of(survey)
    }
    return {name: count for name, count in counts.items() if count}


def _check_ids(before: Survey, survey: Survey, roster: Roster) -> None:
    """An ID that was repeated already is left to Checks, so that such faults can be corrected one at a time."""
    if not survey.identifiers:
        raise InputError(f"The lines of {quoted(roster.name)} need the form's ID. Make another question the ID first.")
    was_repeated = np.append(_repeated(before), False)[places(survey.record_keys, before.record_keys)]
    for row in np.flatnonzero(_repeated(survey) & ~was_repeated)[:1].tolist():
        raise InputError(
            f"Two questionnaires would have the ID {survey.record_name(row)}, and their lines in "
            f"{quoted(roster.name)} would be mixed. Give the other one another ID first."
        )


def _repeated(survey: Survey) -> Mask:
    if not survey.identifiers:
        return np.zeros(survey.size, bool)
    ids, _ = shared_ids([(each, each.taking(slice(0))) for each in survey.identifiers])
    return np.asarray((np.bincount(ids, minlength=1)[ids] > 1) & (ids > 0))


def _with_ids(roster: Roster, survey: Survey, owners: Rows) -> Survey:
    """`owners` has each line's row in the survey, or BLANK for a line that has no questionnaire."""
    lines, old = roster.survey, {theirs: ours for ours, theirs in roster.link.keys}
    for part in survey.identifiers:
        for row in owners[(owners != BLANK) & np.append(part.absent, False)[owners]][:1].tolist():
            raise InputError(
                f"Row {survey.row_number(row)} would have no {quoted(part.name)}, and would lose its lines in "
                f"{quoted(roster.name)}. Every part of its ID needs an answer."
            )
    kinds = {(theirs, lines[ours].kind) for theirs, ours in old.items()}
    if kinds != {(part.name, part.kind) for part in survey.identifiers}:
        return _with_other_ids(roster, survey, owners)
    owned, changed = np.flatnonzero(owners != BLANK), lines
    for part in survey.identifiers:
        key = changed[old[part.name]]
        if len(rows := owned[codes_among(part, key)[owners[owned]] != key.codes[owned]]):
            changed = changed.with_variable(with_values(key, rows, part.levels[part.codes[owners[rows]]].tolist()))
    if changed is not lines:
        _check_no_strays(roster._replace(survey=changed), survey, owners)
    return lines if changed is lines else corrected(lines, changed, "Followed its questionnaire's ID")


def _check_no_strays(roster: Roster, survey: Survey, owners: Rows) -> None:
    """A new ID must not take over lines that belonged to no questionnaire."""
    if len(
        strays := np.flatnonzero((owners == BLANK) & (matches_of(roster.link, roster.survey, survey).parents != BLANK))
    ):
        raise InputError(
            f"Other lines of {quoted(roster.survey.name)} have this ID already: {which_rows(roster.survey, strays)}. "
            "Correct or remove them first."
        )


def _with_other_ids(roster: Roster, survey: Survey, owners: Rows) -> Survey:
    """For an ID that has gained or lost a part, or whose type has changed."""
    lines, old = roster.survey, {theirs: ours for ours, theirs in roster.link.keys}
    if len(strays := np.flatnonzero(owners == BLANK)):
        raise InputError(
            f"Lines of {quoted(lines.name)} that have no questionnaire: {which_rows(lines, strays)}. "
            "Correct or remove them before you change the ID."
        )
    others = [each for each in lines.variables if each.name not in roster.keys]
    used = {each.name for each in others} | {each.name for each in lines.formulas}
    names = {part.name: old.get(part.name) or _unused(part.name, used) for part in survey.identifiers}
    keys: list[Variable] = [
        replace(part.taking(owners), name=names[part.name], value_labels={}) for part in survey.identifiers
    ]
    questions = {name: rules for name, rules in lines.fieldwork.questions.items() if name not in roster.keys}
    questions |= {ours: Question(type=survey.question(theirs).type, identifies=True) for theirs, ours in names.items()}
    link = replace(roster.link, keys=tuple((ours, theirs) for theirs, ours in names.items()))
    links = tuple(link if each is roster.link else each for each in lines.links)
    return replace(lines, variables=(*keys, *others), links=links).with_fieldwork(questions=questions)


def _unused(name: str, used: set[str]) -> str:
    return _unused(f"{name}_id", used) if name in used else name


def _unverified(whole: Survey, link: Link, before: Survey, after: Survey) -> Survey | None:
    if after.variables == before.variables or not whole.marks["verified"].any():
        return None
    was = places(after.record_keys, before.record_keys)
    changed = was == BLANK
    for variable in (each for each in after.variables if each.name in before.names and each is not before[each.name]):
        old = before[variable.name]
        codes = codes_among(old, variable) if old.kind == variable.kind else _codes_by_text(old, variable)
        changed |= np.append(codes, BLANK)[was] != variable.codes
    gone = np.ones(before.size, bool)
    gone[was[~changed]] = False
    touched = np.append(matches_of(link, before, whole).parents[gone], matches_of(link, after, whole).parents[changed])
    return None if (marked := unverified(whole, touched[touched != BLANK])) is whole else marked


def _codes_by_text(old: Variable, new: Variable) -> Rows:
    place_of = {new.level_text(level): level for level in range(len(new.levels))}
    return old.spread([place_of.get(old.level_text(level), len(place_of)) for level in range(len(old.levels))], BLANK)
