"""A column's cells as the variable that the codebook declares. If any cell does not fit, they are all kept as text."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from core.notation.numbers import DecimalMark, readings, written
from core.notation.words import is_missing
from core.reading.exported import layout
from core.reading.exported.codebook import Entry, is_on
from core.survey.editing import parse
from core.survey.types import KINDS, SEVERAL
from core.survey.variable import Kind, Variable


class Declared(NamedTuple):
    variable: Variable
    misfits: Sequence[int] = ()  # the rows that made it text


def as_declared(cells: Variable, entry: Entry, decimal: DecimalMark | None) -> Declared:
    """`cells` is the column as text."""
    texts = replace(
        cells,
        label=entry.label,
        value_labels=entry.value_labels,
        missing=entry.missing,
        unit=entry.settings.get(layout.UNIT, ""),
        several=entry.type == SEVERAL,
    )
    if (kind := _kind(entry)) == "text":
        return Declared(_with_codes_for_labels(texts) if entry.type in ("category", SEVERAL) else texts)
    typed = replace(texts, kind=kind, value_labels=_labels(entry, kind))
    values = [_value(typed, text, decimal) for text in texts.levels.tolist()]
    if None in values:
        return Declared(texts, np.flatnonzero(texts.spread([value is None for value in values], False)).tolist())
    return Declared(typed.relevelled(Variable.of_numbers(cells.name, np.array(values, float), kind)))


def _kind(entry: Entry) -> Kind:
    """A category's codes are numbers only if they are written as numbers are, and not as 01 is."""
    if entry.type in KINDS:
        return KINDS[entry.type]
    are_numbers = all(written(readings(code).get(".", np.nan)) == code for code in entry.value_labels)
    return "number" if are_numbers and not is_on(entry.settings, layout.TEXT_CODES) else "text"


def _labels(entry: Entry, kind: Kind) -> dict[str, str]:
    """With each code as the variable would show it."""
    numbers = {code: readings(code).get(".") if kind == "number" else None for code in entry.value_labels}
    return {code if numbers[code] is None else written(numbers[code] or 0): x for code, x in entry.value_labels.items()}


def _value(variable: Variable, text: str, decimal: DecimalMark | None) -> float | None:
    """NaN for a blank, and None for what the variable cannot hold. An answer may be typed as its label."""
    if variable.kind == "number" and (found := readings(text)):
        number = (
            next(iter(found.values())) if len(set(found.values())) == 1 else found.get(decimal) if decimal else None
        )
        return number / 100 if number and text.endswith("%") else number
    with suppress(ValueError):
        return float(parse(variable, text if variable.kind == "number" else _without_time(text)) or 0)
    return np.nan if is_missing(text) else None


def _without_time(text: str) -> str:
    day, _, time = text.partition(" ")
    return day if time.count(":") == 2 else text


def _with_codes_for_labels(texts: Variable) -> Variable:
    """As in the sheet of the Data tab, a label stands for its code, and several answers may have commas."""

    def coded(text: str) -> str:
        codes = str(parse(texts, text) or "")
        return text if set(codes.split()) == set(text.split()) else codes

    return texts.relevelled(Variable.of_texts(texts.name, map(coded, texts.levels.tolist())))
