"""What a change to a survey does to its answers. One is lost if it would not read the same afterwards."""

from dataclasses import replace
from datetime import datetime
from typing import NamedTuple

import numpy as np

from core.notation.formats import counted
from core.problems import quoted
from core.survey.aligning import codes_among
from core.survey.editing import level_of
from core.survey.fieldwork import Correction
from core.survey.recoding import value_of
from core.survey.survey import Survey
from core.survey.trail import corrected
from core.survey.variable import BLANK, Mask, Variable

_LEAST_ROUNDED = 1e15  # a number this large is shown without its last digits


class Loss(NamedTuple):
    answers: int = 0
    sentences: tuple[str, ...] = ()  # the count, an example, and the records that are then no longer verified
    labels_only: bool = False  # every answer keeps its code, so it may be only the wording that changes


def is_keyed(survey: Survey) -> bool:
    """Whether it may hold work that no imported file has."""
    typed = len(survey.register.stored) or survey.fieldwork.corrections or survey.marks["verified"].any()
    return bool(typed) or not survey.origin.source


def loss(before: Survey, after: Survey) -> Loss:
    """Variables or rows may have been deleted, and none renamed, added or moved."""
    if after.size < before.size or len(after.variables) < len(before.variables):
        return _deleted(before, after)
    answers, example, labels_only = 0, "", True
    touched = np.zeros(before.size, bool)
    for old, new in zip(before.variables, after.variables, strict=True):
        if old is new:
            continue
        rewritten = _rewritten(old, new)
        lost = rewritten | _relabelled(old, new)
        if lost.any() and not example:
            row = int((rewritten if rewritten.any() else lost).argmax())
            was, now = _reading(old, old.codes[row], in_full=True), _reading(new, new.codes[row])
            outcome = f"would become {quoted(now)}" if now else "would be cleared"
            example = f"For example, {quoted(was)} in {_place(before, row, old)} {outcome}."
        answers += int(lost.sum())
        labels_only = labels_only and not rewritten.any()
        touched |= lost
    if not answers:
        return Loss()
    sentences = [f"This would change {counted(answers, 'answer', 'answers')}.", example]
    if verified := int(before.marks["verified"][touched].sum()):
        sentences.append(f"{counted(verified, 'record', 'records')} would no longer be verified.")
    return Loss(answers, tuple(sentences), labels_only)


def logged(before: Survey, after: Survey, name: str, how: str) -> Survey:
    """`after`, with each answer that this variable has lost in its log. Those records are no longer verified."""
    old, new = before[name], after[name]
    lost = _rewritten(old, new) | (relabelled := _relabelled(old, new))
    if not lost.any():
        return after

    def as_read(variable: Variable) -> np.ndarray:
        levels = [*range(len(variable.levels)), BLANK]
        texts = [_reading(variable, level, labelled=bool(relabelled.any())) for level in levels]
        return np.asarray(np.array(texts, object)[variable.codes])

    # The log compares values of one kind, so it is given both sides as text.
    texts = as_read(new)
    was = after.with_variable(Variable.of_texts(name, np.where(lost, as_read(old), texts)))
    now = after.with_variable(Variable.of_texts(name, texts))
    return replace(after, fieldwork=corrected(was, now, how).fieldwork)


def with_deletion_logged(survey: Survey, variable: Variable) -> Survey:
    """One line, without the answers, since a variable is often deleted because it is personal."""
    if not (answers := int(variable.counts.sum())):
        return survey
    time = datetime.now().astimezone().isoformat(timespec="seconds")
    line = Correction(time, counted(answers, "record", "records"), variable.name, "…", "", "Deleted the variable")
    return survey.with_fieldwork(corrections=(*survey.fieldwork.corrections, line))


def _deleted(before: Survey, after: Survey) -> Loss:
    gone = ~np.isin(before.record_keys, after.record_keys)
    answers, example, kept = 0, "", set(after.names)
    for old in before.variables:
        lost = (old.codes != BLANK) & (gone | (old.name not in kept))
        answers += int(lost.sum())
        if lost.any() and not example:
            row = int(lost.argmax())
            example = f"One is {quoted(_reading(old, old.codes[row]))} in {_place(before, row, old)}."
    if not answers:
        return Loss()
    lost, records = counted(answers, "answer", "answers"), counted(int(gone.sum()), "record", "records")
    sentence = f"This would delete {records}, with {lost}." if gone.any() else f"This would delete {lost}."
    return Loss(answers, (sentence, example))


def _rewritten(old: Variable, new: Variable) -> Mask:
    """The rows whose answers are another text, or blank."""
    if old.kind == new.kind:
        same = (old.codes if old.levels is new.levels else codes_among(old, new)) == new.codes
    else:
        was = [_reading(old, level, labelled=False, in_full=True) for level in range(len(old.levels))]
        now = [new.level_text(level) for level in range(len(new.levels))]
        same = np.array([*was, ""], object)[old.codes] == np.array([*now, ""], object)[new.codes]
    return np.asarray(~same & (old.codes != BLANK))


def _relabelled(old: Variable, new: Variable) -> Mask:
    """The rows whose codes had a label, and now have another or none."""
    changed = np.zeros(len(old.levels), bool)
    for code, label in old.value_labels.items():
        if new.value_labels.get(code, "").casefold() == label.casefold():
            continue
        try:
            level = level_of(old, value_of(old, code))
        except ValueError:  # a label that no answer can have
            continue
        if level not in (None, BLANK):
            changed[level] = True
    return old.spread(changed, False)


def _reading(variable: Variable, level: int, *, labelled: bool = True, in_full: bool = False) -> str:
    text = variable.level_text(level)
    label = variable.value_labels.get(text) if labelled else ""
    if in_full and text and variable.kind == "number" and abs(variable.levels[level]) >= _LEAST_ROUNDED:
        text = f"{variable.levels[level]:.0f}"
    return f"{text} = {label}" if label else text


def _place(survey: Survey, row: int, variable: Variable) -> str:
    record = survey.record_name(row)
    return f"{quoted(variable.name)} of {record if record.startswith('row ') else f'record {record}'}"
