"""A column's cells as the numbers that a role takes. Each distinct cell is read once."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.notation.missing import means_no_answer
from core.notation.numbers import (
    AmbiguousNumber,
    AtLeast,
    DecimalMark,
    Range,
    decimal_evidence,
    is_none,
    open_class,
    readings,
    tidy,
    written,
)
from core.problems import quoted
from core.reading.settings import DECIMAL_MARKS
from core.roles import scaling
from core.roles.cells import RoleColumn
from core.roles.labels import labelled_values

_DASHES = ("-", "–", "—")


class Quantities(NamedTuple):
    values: NDArray[np.float64]  # of each row, with NaN where it is absent
    open_ended: NDArray[np.bool_]


_WEIGHTED = (
    "It is not a whole number. If these are weighted frequencies, they do not say how large the sample is. Import the "
    "records and choose their weight, or scale the frequencies to the number of records and round them."
)


def quantities(cells: RoleColumn, allowed: Range) -> Quantities:
    """Raises InputError for the first wrong cell."""
    variable, reader = cells.variable, _Reader(cells, allowed)
    labelled = labelled_values(cells) if cells.field.coded else {}
    values, is_open = np.full(len(variable.levels), np.nan), np.zeros(len(variable.levels), bool)
    if variable.kind == "number" and reader.factor == 1:
        plain = allowed.covers(variable.levels) & ~cells.missing
        plain[list(labelled)] = False
        values[plain] = variable.levels[plain]
    reasons = {}
    for level in np.flatnonzero((variable.counts > 0) & np.isnan(values)).tolist():
        text = written(labelled[level]) if level in labelled else variable.level_text(level)
        try:
            value = reader.read(text, missing=cells.missing[level])
        except AmbiguousNumber as error:
            cells.refuse({level: f"{error.doubt} Choose the decimal mark: point or comma."}, "decimal")
        except ValueError as error:
            reasons[level] = str(error)
        else:
            values[level], is_open[level] = value, isinstance(value, AtLeast)
    if cells.field.column.totalled and allowed.whole:
        reasons |= {level: _WEIGHTED for level in reasons if _is_fraction(variable.level_text(level))}
    cells.refuse(reasons)
    return Quantities(variable.spread(values, np.nan), variable.spread(is_open, False))


def _is_fraction(text: str) -> bool:
    return any(number > 0 and number % 1 for number in readings(text).values())


class _Reader:
    def __init__(self, cells: RoleColumn, allowed: Range) -> None:
        self._cells, self._allowed, self._column = cells, allowed, cells.field.column
        self._texts = list(cells.variable.levels) if cells.variable.kind == "text" else []
        self._decimal = DECIMAL_MARKS.get(cells.settings.get("decimal", "")) or self._decimal_mark()
        self.factor = scaling.factor(cells, allowed)

    def read(self, text: str, *, missing: bool) -> float:
        """NaN for no answer. Raises ValueError with the reason and the mend."""
        cells, allowed, field = self._cells, self._allowed, self._cells.field
        if text in _DASHES and self._column.totalled and self._column.required:
            cells.note("dashes", f"A dash in column {cells.name} was read as 0.")
            return 0.0
        if missing or means_no_answer(text):
            return np.nan
        if readings(text):
            return self._number(text)
        if self._column.open_class and (least := open_class(text)) is not None and least in allowed:
            return least
        # Beside real zeros, None is more likely a program's word for no answer.
        if is_none(text) and 0 in allowed and not any(0 in readings(other).values() for other in self._texts):
            cells.note("none", f"In column {cells.name}, {quoted(text)} was read as 0.")
            return 0.0
        if field.stands_for and (value := field.stands_for(text)) is not None:
            cells.note("spans", f"In column {cells.name}, {quoted(text)} was read as {written(value)}, and so on.")
            return allowed.parse(written(value), ".")
        if field.coded and not re.search(r"\d", text):
            advice = f"Enter {allowed}, or give it as a missing code if it means no answer."
        else:
            advice = f"Enter {allowed}."
        raise ValueError(f"{quoted(text)} is not a number. {advice}")

    def _number(self, text: str) -> float:
        allowed, percent = self._allowed, tidy(text).endswith("%")
        if self.factor != 1 and not percent:
            return allowed.parse(written(self._settle(text, self.factor) * self.factor), ".")
        if self._cells.survey.origin.separator == ";" and self._decimal is None and "." in text:
            number = written(self._settle(text, 0.01 if percent else 1))
            return allowed.parse(f"{number}%" if percent else number, ".")
        return allowed.parse(text, self._decimal)

    def _settle(self, text: str, factor: float) -> float:
        """Which number 1,250 or 1.250 is. Semicolons go with a decimal comma, so they put 1.250 in doubt too."""
        found = readings(text)
        if self._decimal is not None and self._decimal in found:
            return found[self._decimal]
        possible = {value for value in found.values() if round(value * factor, 9) in self._allowed}
        if len(possible) == 2 and ("," in text or self._cells.survey.origin.separator == ";"):
            raise AmbiguousNumber(text, *possible)
        return min(possible or found.values(), key=abs)

    def _decimal_mark(self) -> DecimalMark | None:
        origin, allowed, texts = self._cells.survey.origin, self._allowed, self._texts
        if own := decimal_evidence(texts) if texts else ".":
            return own
        mark = origin.decimal
        if origin.separator == ",":  # a program that parts cells with commas has a decimal point
            mark = None if mark == "," or allowed.share else "."
        elif mark is None and allowed.whole and self._column.totalled and any(map(str.isdecimal, texts)):
            mark = "," if any("." in text for text in texts) else None  # 1.032 households, beside 95 and 19
        # Evidence from outside the column gives way when it would make nonsense of a cell, as of 1,250 years.
        doubtful = (readings(text) for text in texts if "," in text or "." in text)
        return None if mark and any(len(found) == 2 and found[mark] not in allowed for found in doubtful) else mark
