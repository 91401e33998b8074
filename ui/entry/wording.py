"""What the Entry page says about the questionnaire in hand."""

import numpy as np

from core.entry.answering import Objection
from core.entry.form import answers_in_words
from core.entry.keying import Keying
from core.notation.formats import COUNT
from core.problems import quoted
from core.survey.survey import Survey

_LONGEST_QUESTION = 70  # characters, on the sign


def removals(before: Survey, after: Survey) -> str:
    """A typist may press Ctrl+Z once too often, and cannot see the sheet."""
    if before.id != after.id or after.size >= before.size:
        return ""
    gone = np.flatnonzero(~np.isin(before.record_keys, after.record_keys))
    which = before.record_name(int(gone[0])) if len(gone) == 1 else f"{COUNT(len(gone))} records"
    return f"Removed from the survey: {which}. If Undo did this, press Ctrl+Y to bring it back."


def reason_and_advice(keying: Keying, objection: Objection) -> tuple[str, str]:
    form = keying.active.form.blank
    variable = form[keying.active.name]
    place, remedy = quoted(variable.label or variable.name, _LONGEST_QUESTION), "type this answer again"
    if objection.at_end:
        place, remedy = f"the end of {quoted(form.name)}", "correct the lines"
    advice = "Press Esc" if objection.blocks else "If the paper says this, press F8 to keep it. If not, press Esc"
    return f"Stopped at {place}. {objection.reason}", f"{advice}, and {remedy}."


def guide(keying: Keying) -> str:
    """A roster's headings have no room for a long question."""
    form, name = keying.active.form.blank, keying.active.name
    wording = form[name].label if keying.lines else ""
    return "\n\n".join(filter(None, (wording, answers_in_words(form, name))))


def heading(survey: Survey, keying: Keying) -> str:
    if keying.row is not None:
        mark = "✓ verified" if survey.marks["verified"][keying.row] else "not verified"
        return f"Correcting {survey.record_name(keying.row)} ({mark})"
    if keying.task == "verify":
        return "Verifying: key a questionnaire again, from the paper"
    return "New questionnaire"
