"""What is said and shown when a filter keeps few records. They are then treated as a small group is."""

from collections.abc import Iterable
from dataclasses import replace

from core.notation.formats import counted
from core.presenting.estimates import marked
from core.presenting.subset import whom
from core.result import Note, Value
from core.stats.support import FEW_RECORDS, TOO_FEW_RECORDS, Support

WOMEN, INTERVALS = ("woman", "women"), ("birth interval", "birth intervals")
Noun = tuple[str, str]


def too_few(support: Support, noun: Noun, subset: str) -> str:
    """The whole finding, for records that are too few to give a number."""
    return (
        f"The data has only {whom(counted(int(support.records), *noun), subset)}. "
        f"At least {TOO_FEW_RECORDS} are needed to give a result."
    )


def few_records_caution(support: Support, noun: Noun) -> str:
    """For the end of a finding. It is blank if there are enough records."""
    if not support.has_few_records:
        return ""
    return f"This rests on only {counted(int(support.records), *noun)}, so treat it with caution."


def few_records_notes(support: Support, noun: Noun) -> list[Note]:
    if not support.has_few_records:
        return []
    if support.has_too_few_records:
        outcome = f"With under {TOO_FEW_RECORDS}, the results are not shown, drawn or tested."
    else:
        outcome = f"With under {FEW_RECORDS}, the results are uncertain, and are shown in brackets."
    text = f"The filter keeps only {counted(int(support.records), *noun)}. {outcome} Use a wider filter if you can."
    return [Note("warning", "few_records", text)]


def marked_values(values: Iterable[Value], support: Support) -> list[Value]:
    return [replace(value, format=marked(value.number, value.format, support).format) for value in values]
