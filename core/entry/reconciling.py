"""What is done with a second survey once it is paired with ours: merging it in, or verifying ours against it.

`settled` holds the right answer to each difference that the user has settled. The others stay as ours has them.
"""

from collections.abc import Collection, Mapping

import numpy as np
from numpy.typing import NDArray

from core.entry.identity import keys, repeated, shared_ids
from core.entry.pairing import AnswerDifference, Pairing
from core.problems import InputError
from core.survey.editing import appended, with_cells, with_values
from core.survey.fieldwork import MARK
from core.survey.keys import NO_KEY, Keys
from core.survey.survey import Survey
from core.survey.trail import corrected, noted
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
    paired = ~np.isin(pairing.their_rows, coming)
    our_rows, their_rows = np.append(pairing.our_rows[paired], added), np.append(pairing.their_rows[paired], coming)
    unlike = {(each.row, each.variable) for each in pairing.differences if settled.get(each) != each.theirs}
    survey = _with_their_marks(survey, theirs, our_rows, their_rows, [row for row, _ in unlike], added)
    survey = _with_their_log(survey, theirs, our_rows, their_rows, unlike)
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
    survey = appended(survey, [{}] * len(rows), theirs.record_keys[rows])
    for variable in theirs.variables:
        values = np.append(variable.levels.astype(object), np.array([None]))[variable.codes[rows]]
        survey = survey.with_variable(with_values(survey[variable.name], added, values.tolist()))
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


def _with_their_log(
    survey: Survey, theirs: Survey, our_rows: Rows, their_rows: Rows, unlike: set[tuple[int, str]]
) -> Survey:
    """Each answer that ends as theirs has it brings its corrections, under the key that its record has here."""
    row_of = dict(zip(theirs.record_keys[their_rows].tolist(), our_rows.tolist(), strict=True))
    log = survey.fieldwork.corrections
    known = {each._replace(key=NO_KEY) for each in log}
    brought = tuple(
        each._replace(key=int(survey.record_keys[row_of[each.key]]))
        for each in theirs.fieldwork.corrections
        if each.key in row_of
        and (row_of[each.key], each.variable) not in unlike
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
    cells = {(each.row, each.variable): text for each, text in settled.items() if text != each.ours}
    if not cells:
        return ours
    survey = corrected(ours, with_cells(ours, cells), how)
    _refuse_repeated_ids(survey, np.array([row for row, name in cells if ours.question(name).identifies], np.intp))
    return survey


def _refuse_repeated_ids(survey: Survey, rows: Rows) -> None:
    if len(rows):
        for row in rows[repeated(keys([each.codes for each in survey.identifiers]))[rows]].tolist():
            raise InputError(
                f"Two records would have the ID {survey.record_name(row)}. Choose another ID for one of them, "
                "or take the tick off a record that you wanted to add."
            )
