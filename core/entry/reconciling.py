"""What is done with a second survey once it is paired with ours: merging it in, or verifying ours against it.

`settled` holds the right answer to each difference that the user has settled. The others stay as ours has them.
Ours comes back with its rosters as they are to be.
"""

from collections.abc import Collection, Mapping

import numpy as np
from numpy.typing import NDArray

from core.entry.identity import keys, repeated, shared_ids
from core.entry.line_pairing import AnswerDifference
from core.entry.line_settling import refuse_stray_lines, settled_lines
from core.entry.pairing import Pairing
from core.problems import InputError
from core.survey.editing import appended, with_cells, with_values
from core.survey.fieldwork import MARK
from core.survey.keys import NO_KEY, Keys, distinct_keys, places
from core.survey.rosters import lines_of, parts_of_whole, with_parts
from core.survey.survey import Survey
from core.survey.trail import corrected, noted, unverified
from core.survey.variable import Mask

Settled = Mapping[AnswerDifference, str]
Rows = NDArray[np.intp]


def merged(pairing: Pairing, settled: Settled, source: str, taken: Collection[int] = ()) -> Survey:
    """Ours, with their new records. Raises InputError if the user's choices would give two records one ID.

    `taken` are those of `pairing.deleted_here` and `pairing.separable` that the user wants added. A displaced record is
    added if settling has freed its ID.
    """
    ours, theirs = pairing.ours, pairing.theirs
    survey = _with_settled(pairing, settled, f"Merged from {source}")
    our_ids, their_ids = shared_ids(survey, theirs)
    freed = pairing.displaced[~np.isin(their_ids[pairing.displaced], our_ids)]
    coming = np.sort(np.concatenate([pairing.new, freed, np.array(list(taken), np.intp)]))
    added = np.arange(ours.size, ours.size + len(coming))
    survey = _with_records(survey, theirs, coming)
    _refuse_repeated_ids(survey, added)
    survey = _with_their_lines(pairing, survey, coming, added)
    paired = ~np.isin(pairing.their_rows, coming)
    our_rows, their_rows = np.append(pairing.our_rows[paired], added), np.append(pairing.their_rows[paired], coming)
    unlike = [each.row for each in pairing.differences if settled.get(each) != each.theirs]
    survey = _with_their_marks(survey, theirs, our_rows, their_rows, unlike, added)
    survey = _with_their_log(survey, theirs, our_rows, their_rows)
    survey = _with_twins(survey, theirs, our_rows, their_rows)
    return noted(survey, added[np.isin(coming, pairing.deleted_here)], f"Restored from {source}")


def left_out(pairing: Pairing, result: Survey) -> Rows:
    """Their rows that a merge neither paired nor added."""
    apart = np.concatenate([pairing.deleted_here, pairing.unmatchable, pairing.displaced])
    return np.sort(apart[~np.isin(pairing.theirs.record_keys[apart], result.record_keys)])


def _with_records(survey: Survey, theirs: Survey, rows: Rows) -> Survey:
    if not len(rows):
        return survey
    added = np.arange(survey.size, survey.size + len(rows))
    survey = appended(survey, [{}] * len(rows), distinct_keys(theirs.record_keys[rows], survey.record_keys))
    for variable in theirs.variables:
        values = np.append(variable.levels.astype(object), np.array([None]))[variable.codes[rows]]
        survey = survey.with_variable(with_values(survey[variable.name], added, values.tolist()))
    return survey


def _with_their_lines(pairing: Pairing, survey: Survey, coming: Rows, added: Rows) -> Survey:
    """The lines of the records that were added, and the corrections of all the lines that both sides now have."""
    for each in pairing.rosters.values():
        refuse_stray_lines(pairing.ours, survey, each.ours, added)
        before = next(part for part in parts_of_whole(survey) if part.id == each.ours.survey.id)
        theirs, rows = each.theirs.survey, lines_of(pairing.theirs, each.theirs, coming).rows
        lines = _with_records(before, theirs, rows)
        our_rows, their_rows = each.partners
        our_rows = places(each.ours.survey.record_keys[our_rows], lines.record_keys)
        our_rows, their_rows = np.append(our_rows, np.arange(before.size, lines.size)), np.append(their_rows, rows)
        survey = with_parts(survey, [_with_their_log(lines, theirs, our_rows, their_rows)])
    return survey


def _with_their_marks(
    survey: Survey, theirs: Survey, our_rows: Rows, their_rows: Rows, unlike: list[int], added: Rows
) -> Survey:
    """A new record brings its mark. So does a verified one, if ours ends as theirs has it."""
    marks = survey.marks.copy()
    gains = ~np.isin(our_rows, unlike) & theirs.marks["verified"][their_rows] & ~marks["verified"][our_rows]
    gains |= np.isin(our_rows, added)
    marks[our_rows[gains]] = theirs.marks[their_rows[gains]]
    return survey if np.array_equal(marks, survey.marks) else survey.with_marks(marks)


def _with_their_log(survey: Survey, theirs: Survey, our_rows: Rows, their_rows: Rows) -> Survey:
    """Each answer that ends as theirs has it brings its corrections, under the key that its record has here."""
    rows_of = dict(zip(theirs.record_keys[their_rows].tolist(), zip(our_rows, their_rows, strict=True), strict=True))
    log = survey.fieldwork.corrections
    known = {each._replace(key=NO_KEY) for each in log}

    def ends_alike(name: str, our_row: int, their_row: int) -> bool:
        return name not in survey.names or survey[name].text(our_row) == theirs[name].text(their_row)

    brought = tuple(
        each._replace(key=int(survey.record_keys[rows_of[each.key][0]]))
        for each in theirs.fieldwork.corrections
        if each.key in rows_of
        and ends_alike(each.variable, *rows_of[each.key])
        and each._replace(key=NO_KEY) not in known
    )
    return survey.with_fieldwork(corrections=log + brought) if brought else survey


def _with_twins(survey: Survey, theirs: Survey, our_rows: Rows, their_rows: Rows) -> Survey:
    """Remember the pairs of different keys, theirs too, so that they still pair once an ID has been corrected."""

    def pairs(one: Keys, other: Keys) -> list[tuple[int, int]]:
        apart = np.isin(one, survey.record_keys) & np.isin(other, survey.record_keys)  # here they are two records
        kept = (one != other) & ~apart
        return list(zip(np.minimum(one, other)[kept].tolist(), np.maximum(one, other)[kept].tolist(), strict=True))

    register = survey.register
    twins = pairs(register.twins, register.twins_of) + pairs(theirs.register.twins, theirs.register.twins_of)
    twins += pairs(survey.record_keys[our_rows], theirs.record_keys[their_rows])
    one, other = np.array(list(dict.fromkeys(twins)), np.int64).reshape(-1, 2).T.copy()
    if np.array_equal(one, register.twins) and np.array_equal(other, register.twins_of):
        return survey
    return survey.with_register(twins=one, twins_of=other)


def copies(pairing: Pairing) -> Mask:
    """The pairs that come from one keying, as after a merge. They agree whatever the paper says."""
    ours, theirs = pairing.ours.marks["sitting"][pairing.our_rows], pairing.theirs.marks["sitting"][pairing.their_rows]
    return np.asarray(pairing.same_key | ((ours == theirs) & (ours != 0)))


def to_settle(pairing: Pairing) -> list[AnswerDifference]:
    """The differences that stand between ours and being verified."""
    rows = set(pairing.our_rows[~copies(pairing)].tolist())
    return [each for each in pairing.differences if each.row in rows]


def verified(pairing: Pairing, settled: Settled) -> Survey:
    """Ours, with a mark on each record that was keyed twice and has no difference left.

    A record counts in the rate of differences by its first comparison, settled or not, so that neither repeating a
    comparison nor leaving it half done can flatter the rate.
    """
    survey = _with_settled(pairing, settled, "Settled by double entry")
    before = survey.marks.tobytes()  # numpy would copy and compare the marks field by field
    marks, rows, keyed_twice = np.frombuffer(bytearray(before), MARK), pairing.our_rows, ~copies(pairing)
    first_time = keyed_twice & (marks["compared"][rows] == 0)
    marks["compared"][rows[first_time]] = pairing.compared[first_time]
    marks["differed"][rows[first_time]] = pairing.differed[first_time]
    unsettled = np.isin(rows, [each.row for each in pairing.differences if each not in settled])
    marks["verified"][rows[keyed_twice & ~unsettled]] = True
    return survey if marks.tobytes() == before else survey.with_marks(marks)


def _with_settled(pairing: Pairing, settled: Settled, how: str) -> Survey:
    ours = pairing.ours
    if not (changes := {each: text for each, text in settled.items() if text != each.ours}):
        return ours
    cells = {(each.row, each.variable): text for each, text in changes.items() if not each.roster}
    survey = unverified(corrected(ours, with_cells(ours, cells), how), [each.row for each in changes])
    renamed = np.unique(np.array([row for row, name in cells if ours.question(name).identifies], np.intp))
    _refuse_repeated_ids(survey, renamed)
    for each in pairing.rosters.values():
        refuse_stray_lines(ours, survey, each.ours, renamed)
    return with_parts(survey, [settled_lines(each, ours, survey, changes, how) for each in pairing.rosters.values()])


def _refuse_repeated_ids(survey: Survey, rows: Rows) -> None:
    if len(rows):
        for row in rows[repeated(keys([each.codes for each in survey.identifiers]))[rows]].tolist():
            raise InputError(
                f"Two records would have the ID {survey.record_name(row)}. Choose another ID for one of them, "
                "or take the tick off a record that you wanted to add."
            )
