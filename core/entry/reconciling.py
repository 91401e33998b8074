"""What is done with a second survey once it is paired with ours: merging it in, or verifying ours against it.

`settled` holds the right answer to each difference that the user has settled. The others stay as ours has them.
"""

from collections.abc import Mapping

import numpy as np

from core.entry.pairing import Difference, Pairing
from core.survey.editing import appended, with_cells, with_values
from core.survey.survey import Survey
from core.survey.trail import corrected
from core.survey.variable import Mask

Settled = Mapping[Difference, str]


def merged(pairing: Pairing, settled: Settled, source: str) -> Survey:
    """Ours, with their new records. A record that ends as theirs has it brings its verification and its log."""
    ours, theirs = pairing.ours, pairing.theirs
    survey = _with_settled(pairing, settled, f"Merged from {source}")
    added = np.arange(ours.size, ours.size + len(pairing.new))
    if len(added):
        survey = appended(survey, [{}] * len(added), theirs.record_keys[pairing.new])
        for variable in theirs.variables:
            values = np.append(variable.levels.astype(object), np.array([None]))[variable.codes[pairing.new]]
            survey = survey.with_variable(with_values(survey[variable.name], added, values.tolist()))
    unlike = [each.row for each in pairing.differences if settled.get(each) != each.theirs]
    alike = ~np.isin(pairing.our_rows, unlike)
    marks = survey.marks.copy()
    gains = alike & theirs.marks["verified"][pairing.their_rows] & ~marks["verified"][pairing.our_rows]
    marks[pairing.our_rows[gains]] = theirs.marks[pairing.their_rows[gains]]
    marks[added] = theirs.marks[pairing.new]
    log, known = survey.fieldwork.corrections, set(survey.fieldwork.corrections)
    if unknown := [each for each in theirs.fieldwork.corrections if each not in known]:
        taken = set(map(theirs.record_name, np.append(pairing.new, pairing.their_rows[alike]).tolist()))
        log += tuple(each for each in unknown if each.record in taken)
    if np.array_equal(marks, survey.marks) and log == survey.fieldwork.corrections:
        return survey
    return survey.with_marks(marks).with_fieldwork(corrections=log)


def copies(pairing: Pairing) -> Mask:
    """The pairs that come from one keying, as after a merge. They agree whatever the paper says."""
    ours, theirs = pairing.ours.marks["sitting"][pairing.our_rows], pairing.theirs.marks["sitting"][pairing.their_rows]
    return np.asarray((ours == theirs) & (ours != 0))


def to_settle(pairing: Pairing) -> list[Difference]:
    """The differences that stand between ours and being verified."""
    rows = set(pairing.our_rows[~copies(pairing)].tolist())
    return [each for each in pairing.differences if each.row in rows]


def verified(pairing: Pairing, settled: Settled) -> Survey:
    """Ours, with a mark on each record that was keyed twice and has no difference left.

    A record counts in the rate of differences by its first comparison, settled or not, so that neither repeating a
    comparison nor leaving it half done can flatter the rate.
    """
    survey = _with_settled(pairing, settled, "Settled by double entry")
    marks, rows, keyed_twice = survey.marks.copy(), pairing.our_rows, ~copies(pairing)
    first_time = keyed_twice & (marks["compared"][rows] == 0)
    marks["compared"][rows[first_time]] = pairing.compared[first_time]
    marks["differed"][rows[first_time]] = pairing.differed[first_time]
    unsettled = np.isin(rows, [each.row for each in pairing.differences if each not in settled])
    marks["verified"][rows[keyed_twice & ~unsettled]] = True
    return survey if np.array_equal(marks, survey.marks) else survey.with_marks(marks)


def _with_settled(pairing: Pairing, settled: Settled, how: str) -> Survey:
    cells = {(each.row, each.variable): text for each, text in settled.items() if text != each.ours}
    return corrected(pairing.ours, with_cells(pairing.ours, cells), how) if cells else pairing.ours
