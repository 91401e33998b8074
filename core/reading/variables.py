"""From a column's cells to a variable. It is of numbers only if that loses nothing and leaves no doubt."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import replace
from datetime import date
from itertools import islice
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.notation.numbers import DecimalMark, readings, tidy
from core.notation.words import is_missing
from core.reading.grid import MOST_DIGITS, ColumnTexts
from core.reading.headings import FileHeading
from core.survey.variable import EPOCH, Mask, Variable, code_type

_DASHES = ("-", "–", "—")  # none, or not known: that depends on the column
_IDENTIFIER = re.compile(rf"0\d+|\d{{{MOST_DIGITS + 1},}}(?:\.0*)?")
_ISO_DATE = re.compile(r"(\d{4}-\d\d-\d\d)(?: \d\d:\d\d:[\d.]+)?")
_TENTH = re.compile(r"\d+\.[1-9]0")
_FIRST_LOOK = 10
_SAMPLE = 1000


def to_variable(
    heading: FileHeading,
    parts: Sequence[ColumnTexts],
    kept: Mask,
    decimal: DecimalMark | None,
    *,
    chosen: bool,
    typed: bool,
) -> Variable:
    """`decimal` is the file's mark, which the user may have `chosen`. `typed` is for a workbook's cells."""
    texts, codes = _joined(parts, kept)
    name, details = heading.name, {"label": heading.label, "unit": heading.unit}
    if (numbers := _numbers(texts, decimal, chosen=chosen)) is not None:
        levels = Variable.of_numbers(name, numbers, "number", **details)
    else:
        cells = [text.decode().strip() for each in texts for text in each.tolist()]
        levels = (typed and _as_formatted(name, cells, details)) or Variable.of_texts(name, cells, **details)
    return levels.taking(codes)


def to_texts(heading: FileHeading, parts: Sequence[ColumnTexts], kept: Mask) -> Variable:
    """With each cell as it is written."""
    texts, codes = _joined(parts, kept)
    cells = [text.decode().strip() for each in texts for text in each.tolist()]
    return Variable.of_texts(heading.name, cells, label=heading.label).taking(codes)


def _joined(parts: Sequence[ColumnTexts], kept: Mask) -> tuple[list[NDArray[Any]], NDArray[Any]]:
    """The texts that the kept rows have, part by part, and each row's place among them all."""
    texts, codes, row, count = [], [], 0, 0
    kind = code_type(sum(len(part.texts) for part in parts))
    for part in parts:
        own, places = part
        if not (wanted := kept[row : row + len(places)]).all():
            used, places = np.unique(places[wanted], return_inverse=True)
            own = own[used]
        texts.append(own)
        codes.append(places.astype(kind) + count)
        row, count = row + len(part.codes), count + len(own)
    return texts, np.concatenate(codes)


def _numbers(parts: Sequence[NDArray[Any]], decimal: DecimalMark | None, *, chosen: bool) -> NDArray[np.float64] | None:
    """Each text's number, with NaN for a missing one."""
    sample = {text.decode().strip() for texts in parts for text in texts[: _SAMPLE // len(parts) + 1].tolist()}
    if not all(map(_could_be_number, islice(sample, _FIRST_LOOK))):
        return None
    if any(_TENTH.fullmatch(text) and text[:-1] in sample for text in sample):  # 1.1 and 1.10 number different people
        return None
    shown = _marks_shown(sample)
    mark = decimal if chosen or not shown else next(iter(shown)) if len(shown) == 1 else None
    numbers = []
    for texts in parts:
        values = _plain_numbers(texts, mark) if texts.dtype != object else np.full(len(texts), np.nan)
        for at in np.flatnonzero(np.isnan(values)).tolist():
            text = texts[at].decode().strip()
            if not _could_be_number(text):
                return None
            if found := readings(text):
                if mark not in found and len(set(found.values())) > 1:
                    return None
                values[at] = found[mark] if mark and mark in found else next(iter(found.values()))
        numbers.append(values)
    return np.concatenate(numbers)


def _could_be_number(text: str) -> bool:
    if not readings(text):
        return is_missing(text) and text not in _DASHES
    plain = tidy(text)
    return not plain.endswith("%") and not _IDENTIFIER.fullmatch(plain)


def _plain_numbers(texts: NDArray[np.bytes_], mark: DecimalMark | None) -> NDArray[np.float64]:
    """The numbers that are just digits, with a decimal mark and a minus sign at most, and NaN for the others."""
    places = np.ascontiguousarray(texts.view(np.uint8).reshape(len(texts), texts.itemsize).T)
    negative = places[0] == ord("-")
    plain = (places[0] != ord("0")) | (places[1] - ord("0") >= 10)
    numbers, past_mark = np.zeros(len(texts)), np.zeros(len(texts), bool)
    figures, decimals = np.zeros((2, len(texts)), np.uint8)
    for place, characters in enumerate(places):
        if place and not characters.any():
            break
        digits = characters - ord("0")
        is_digit = digits < 10
        is_mark = (characters == ord(mark)) & ~past_mark if mark else False
        plain &= is_digit | is_mark | (characters == 0 if place else negative)
        numbers *= 1 + 9 * is_digit.view(np.uint8)
        numbers += digits * is_digit
        figures += is_digit
        decimals += is_digit & past_mark
        past_mark |= is_mark
    numbers /= (10.0 ** np.arange(texts.itemsize + 1))[decimals]
    plain &= (figures > 0) & (figures - decimals <= MOST_DIGITS)
    if (long := plain & (figures > MOST_DIGITS)).any():  # the sum above would be out in its last digit
        numbers[long] = np.abs(np.strings.replace(texts[long], b",", b".").astype(float))
    return np.where(plain, np.where(negative, -numbers, numbers), np.nan)


def _marks_shown(cells: Iterable[str]) -> set[DecimalMark]:
    marked = (readings(cell) for cell in set(cells) if "," in cell or "." in cell)
    return {next(iter(found)) for found in marked if len(found) == 1}


def _as_formatted(name: str, cells: Sequence[str], details: dict[str, str]) -> Variable | None:
    """A workbook's column of dates or of percentages."""
    given = {text for text in cells if not is_missing(text) or text in _DASHES}
    if all(text.endswith("%") and len(readings(text)) and "," not in text for text in given):
        shares = {text: float(f"{readings(text).get('.', np.nan) / 100:.15g}") for text in given}
        return replace(
            Variable.of_numbers(name, [shares.get(text, np.nan) for text in cells], "number", **details),
            unit="fraction",
        )
    if not all(map(_ISO_DATE.fullmatch, given)):
        return None
    try:
        days = {text: (date.fromisoformat(text[:10]) - EPOCH).days for text in given}
    except ValueError:
        return None
    return Variable.of_numbers(name, [days.get(text, np.nan) for text in cells], "date", **details)
