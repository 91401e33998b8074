"""What a part of a formula comes to, in every row at once."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from core.formulas.tree import FormulaError, Span
from core.notation.numbers import readings
from core.problems import quoted
from core.survey.variable import BLANK, EPOCH, Kind, Variable, code_type

Numbers = NDArray[np.float64]

NO_AND_YES = {"0": "No", "1": "Yes"}
DATED = ("date", "month")

_EXACT_DIGITS = 15
_FIRST_DAY, _LAST_DAY = -719_162, 2_932_896  # of the years 1 and 9999
_FIRST_MONTH, _LAST_MONTH = -22_787, 97_200
_MONTHS_TO_EPOCH = 12 * (EPOCH.year - 1900) + 1


@dataclass(frozen=True)
class Values:
    kind: Kind | Literal["test"]
    # One for each row, or one for all. NaN is unknown. A test has 0 and 1, and a text has its place in `texts`.
    numbers: Numbers
    span: Span
    called: str  # for a message
    texts: tuple[str, ...] | NDArray[np.object_] = ()
    labels: Mapping[str, str] = field(default_factory=dict)  # by a value's text
    as_typed: bool = False  # so that two texts are compared by their codes, and not by their labels

    @classmethod
    def of(cls, variable: Variable, span: Span, *, as_typed: bool = False) -> "Values":
        """`as_typed` leaves only the blanks unknown, and not the missing codes."""
        called, labels = quoted(variable.name), variable.value_labels
        if variable.kind != "text":
            numbers = variable.spread(variable.levels, np.nan) if as_typed else variable.numbers
            return cls(variable.kind, numbers, span, called, labels=labels)
        places = np.where(False if as_typed else variable.missing_levels, np.nan, np.arange(len(variable.levels)))
        return cls("text", variable.spread(places, np.nan), span, called, variable.levels, labels, as_typed)

    def error(self, text: str) -> FormulaError:
        return FormulaError(self.span, text)

    def by_text(self, values: object) -> Numbers:
        """A number for each row, from one for each of `texts`."""
        places = np.where(np.isnan(self.numbers), BLANK, self.numbers).astype(np.intp)
        return np.asarray(np.append(np.asarray(values, float), np.nan)[places])

    def texts_as_numbers(self) -> Numbers:
        """NaN for a text that is no number."""
        return self.by_text([np.nan if is_long_code(text) else number_in(text) for text in self.texts])

    def as_numbers(self) -> Numbers:
        """Text will do if all of it is numbers, and a month is its century-month code."""
        if self.kind == "date":
            raise self.error(f"{self.called} is a date, and a number is needed here. Use year, month or months.")
        if self.kind != "text":
            return self.numbers
        numbers = self.texts_as_numbers()
        if (wrong := np.isnan(numbers) & ~np.isnan(self.numbers)).any():
            example = quoted(self.texts[int(self.numbers[wrong].flat[0])])
            raise self.error(f"{self.called} holds text, such as {example}, and a number is needed here.")
        return numbers

    def as_test(self) -> Numbers:
        """A number will do if it is only ever 0 or 1. A yes and no that are coded 1 and 2 would both be true."""
        if self.kind == "test":
            return self.numbers
        is_flag = self.kind == "number" and self.labels.keys() <= NO_AND_YES.keys()
        if is_flag and not np.any(np.abs(self.numbers - 0.5) - 0.5 > 0) and not np.any(self.numbers % 1 > 0):
            return self.numbers
        raise self.error(f"{self.called} is not a condition. Compare it with something, as in age >= 15.")

    def as_months(self) -> Numbers:
        """Century-month codes. A number is taken to be one."""
        if self.kind != "date":
            return self.as_numbers()
        days = np.nan_to_num(self.numbers).astype("datetime64[D]")
        months = days.astype("datetime64[M]").astype(float) + _MONTHS_TO_EPOCH
        return np.where(np.isnan(self.numbers), np.nan, months)

    def as_variable(self, name: str, size: int) -> Variable:
        numbers = np.broadcast_to(self.numbers, size)
        if self.kind == "test":
            codes = np.where(np.isnan(numbers), BLANK, numbers).astype(np.int8)
            return Variable(name, "number", codes, np.array([0.0, 1.0]), value_labels=NO_AND_YES)
        if self.kind != "text":
            return Variable.of_numbers(name, numbers, self.kind, value_labels=self.labels)
        levels = Variable.of_texts(name, self.texts, value_labels=self.labels)
        codes = np.nan_to_num(replace(self, numbers=numbers).by_text(levels.codes), nan=BLANK)
        return replace(levels, codes=codes.astype(code_type(len(levels.levels))))


def number_in(text: str) -> float:
    return next(iter(readings(text).values()), np.nan)


def is_long_code(text: str) -> bool:
    """As numbers, two identifiers with so many digits could not be told apart."""
    return len(text) > _EXACT_DIGITS and text.isdecimal()


def folded(text: str) -> str:
    """As answers are compared. A keyboard has a hyphen, and none of the dashes that labels hold."""
    return text.casefold().replace("–", "-").replace("—", "-")


def possible(numbers: Numbers, kind: str) -> Numbers:
    """Infinity is unknown, and so is a date that is in no calendar."""
    if kind not in DATED:
        return np.where(np.isfinite(numbers), numbers, np.nan)
    first, last = (_FIRST_DAY, _LAST_DAY) if kind == "date" else (_FIRST_MONTH, _LAST_MONTH)
    return np.where((first <= numbers) & (numbers <= last), np.floor(numbers), np.nan)


def truth(holds: object, *known: Numbers) -> Numbers:
    """1 or 0, or unknown wherever one of `known` is."""
    result = np.asarray(holds, float)
    for numbers in known:
        result = np.where(np.isnan(numbers), np.nan, result)
    return result
