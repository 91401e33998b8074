"""Changing what a variable's codes mean: their labels, which are missing, merging them, and cutting them into bands.

Each function raises InputError, with the reason and the mend, for what it cannot do.
"""

import re
from collections.abc import Collection, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from core.notation.missing import MissingCodes
from core.notation.numbers import Range, written
from core.problems import InputError, quoted
from core.survey.editing import level_of, parse, with_values
from core.survey.survey import Survey
from core.survey.variable import BLANK, Variable, code_type

_MOST_BANDS = 100
_IN_CONDITIONS = ",;=<>≤≥≠*?"


def new_name(survey: Survey, text: str) -> str:
    """A name that no variable has, and that roles and conditions can hold."""
    name = " ".join(text.split())
    if not name:
        raise InputError("A variable needs a name.")
    if signs := [sign for sign in name if sign in _IN_CONDITIONS]:
        raise InputError(f"A name cannot hold {quoted(signs[0])}, which roles and conditions use. Put it in the label.")
    if name in (*survey.names, *(formula.name for formula in survey.formulas)):
        raise InputError(f"Another variable is called {quoted(name)}. Choose another name.")
    return name


def labelled(variable: Variable, code: str, label: str) -> Variable:
    """A blank label takes the code's label away."""
    labels = {**variable.value_labels, code: " ".join(label.split())}
    return replace(variable, value_labels={code: label for code, label in labels.items() if label})


def with_missing(variable: Variable, text: str) -> Variable:
    """With these codes for no answer, such as "98, 99" or "-5 to -1"."""
    for code in _codes(text) if variable.kind == "number" else ():
        ends = [float(end) for end in re.findall(r"-?\d+(?:\.\d+)?", code)]
        if not MissingCodes(code).covers(np.array(ends)).any():
            raise InputError(f"{quoted(code)} is not a number or a range. Write, for example, 98, 99 or -5 to -1.")
    return replace(variable, missing=text.strip())


def missing_codes(variable: Variable) -> list[str]:
    return _codes(variable.missing)


def marked(variable: Variable, code: str, missing: bool) -> Variable:
    """With one code added to the missing ones, or taken from them."""
    codes = [each for each in missing_codes(variable) if each.casefold() != code.casefold()]
    if missing:
        codes.append(code)
    changed = replace(variable, missing=", ".join(codes))
    alone = replace(changed, levels=np.array([value_of(variable, code)], variable.levels.dtype))
    if alone.missing_levels[0] == missing:
        return changed
    if missing:
        raise InputError(f"{quoted(code)} cannot be written as a missing code. Label it “Missing” instead.")
    if code in MissingCodes(changed.missing):
        raise InputError(f"{quoted(code)} is among the missing codes {quoted(changed.missing)}. Change those.")
    if label := variable.value_labels.get(code):
        raise InputError(f"Its label, {quoted(label)}, says that {quoted(code)} is no answer. Change the label.")
    raise InputError(f"{quoted(code)} always means no answer. Merge it into another code to count it.")


def merged(variable: Variable, codes: Collection[str], into: str, label: str) -> Variable:
    """The rows that have any of these codes all given the code `into`, which may be a new one."""
    try:
        value = value_of(variable, into.strip())
    except ValueError as error:
        raise InputError(str(error)) from None
    if value is None:
        raise InputError("Give the code that these rows will have.")
    levels = [level_of(variable, value_of(variable, code)) for code in codes]
    rows = np.flatnonzero(np.isin(variable.codes, [level for level in levels if level is not None]))
    changed = with_values(variable, rows, [value])
    code = changed.level_text(level := level_of(changed, value) or 0)
    if code not in codes and (code in variable.value_labels or changed.counts[level] > len(rows)):
        raise InputError(f"The code {quoted(code)} has a meaning of its own. Choose another, or select it too.")
    labels = {each: text for each, text in variable.value_labels.items() if each not in codes}
    return labelled(replace(changed, value_labels=labels), code, label)


def value_of(variable: Variable, code: str) -> float | str | None:
    """What a code stands for, whatever the labels say. Raises ValueError."""
    return (code or None) if variable.kind == "text" else parse(replace(variable, value_labels={}), code)


def banded(variable: Variable, name: str, cuts: str) -> Variable:
    """A new variable whose codes count the bands from 1. Each cut starts a band, and a missing value gets none.

    A value under the first cut gets 0, so that a code means the same whatever the data come to hold.
    """
    starts = band_starts(cuts)
    answers = variable.levels[(variable.counts > 0) & ~variable.missing_levels]
    whole = all(np.array_equal(numbers, np.round(numbers)) for numbers in (answers, starts))
    names = [*(_band_name(low, high, whole) for low, high in pairwise(starts)), f"{written(starts[-1])}+"]
    first = 1
    if len(answers) and answers[0] < starts[0]:
        first, names = 0, [f"Under {written(starts[0])}", *names]
    bands = np.searchsorted(starts, variable.levels, "right") - first
    codes = variable.spread(np.where(variable.missing_levels, BLANK, bands), BLANK).astype(code_type(len(names)))
    labels = {str(code): text for code, text in enumerate(names, first)}
    label = f"{variable.label or variable.name}, in bands"
    return Variable(name, "number", codes, np.arange(float(first), first + len(names)), label, labels)


def suggested_cuts(variable: Variable) -> str:
    """Round numbers that give the bulk of the answers up to about eight bands of one width."""
    numbers = variable.numbers
    if np.isnan(numbers).all():
        return ""
    low, high = np.nanpercentile(numbers, [1, 99], method="nearest")
    least_step = max((high - low) / 8, 1 if np.array_equal(variable.levels, np.round(variable.levels)) else 1e-9)
    power = 10.0 ** np.floor(np.log10(least_step))
    step = next(times * power for times in (1, 2, 5, 10) if times * power >= least_step)
    return ", ".join(written(times * step) for times in range(int(low // step), int(high // step) + 1))


def band_starts(text: str) -> Sequence[float]:
    try:
        starts = [Range().parse(part) for part in re.split(r"[,;\s]+", text) if part]
    except ValueError as error:
        raise InputError(str(error)) from None
    if not 0 < len(starts) <= _MOST_BANDS:
        raise InputError(f"Give from 1 to {_MOST_BANDS} numbers, each the start of a band, such as 15, 25, 35.")
    if any(low >= high for low, high in pairwise(starts)):
        raise InputError("Give the numbers in rising order, with a point for any decimals and no thousands mark.")
    return starts


def _band_name(low: float, high: float, whole: bool) -> str:
    if not whole:
        return f"{written(low)} to under {written(high)}"
    return written(low) if high == low + 1 else f"{written(low)}{' to ' if low < 0 else '–'}{written(high - 1)}"


def _codes(text: str) -> list[str]:
    return [code.strip() for code in re.split("[,;]", text) if code.strip()]
