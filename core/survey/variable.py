"""One column of a survey.

Each distinct value is kept once, as a level, and a row holds only its level's index. So a column is usually a byte a
row, and whatever a value means is worked out once for each level and then spread over the rows.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from datetime import date, timedelta
from functools import cached_property
from types import MappingProxyType
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from core.notation.missing import MissingCodes, means_no_answer
from core.notation.numbers import written
from core.notation.words import UNANSWERED, is_missing

Kind = Literal["number", "date", "month", "text"]
"""A date's level is days since 1970-01-01, and a month's is its century-month code (1 for January 1900)."""

Codes = NDArray[np.signedinteger[Any]]
Mask = NDArray[np.bool_]

BLANK = -1
EPOCH = date(1970, 1, 1)


class Categories(NamedTuple):
    names: tuple[str, ...]
    codes: Codes  # each row's place in `names`, or BLANK


@dataclass(frozen=True, eq=False)
class Variable:
    name: str
    kind: Kind
    codes: Codes  # each row's place in `levels`, or BLANK
    levels: NDArray[Any]  # distinct and in order: str objects for text, else floats. One may have no rows
    label: str = ""
    value_labels: Mapping[str, str] = field(default_factory=lambda: MappingProxyType({}))  # by a level's text
    missing: str = ""  # the codes for no answer, such as "98, 99" or "-5 to -1"
    unit: str = ""  # what the file says apart from the header, such as "%" for cells shown as percentages
    formula: str = ""  # that its values were computed by. No survey stores such a variable
    several: bool = False  # each text is the codes of several answers, with spaces between them

    @classmethod
    def of_numbers(cls, name: str, values: ArrayLike, kind: Kind = "number", **details: Any) -> "Variable":
        """NaN is a blank."""
        numbers = np.asarray(values, dtype=float)
        filled = np.isfinite(numbers)
        levels, places = distinct(numbers[filled])
        codes = np.full(len(numbers), BLANK, code_type(len(levels)))
        codes[filled] = places
        return cls(name, kind, codes, levels + 0.0, **details)

    @classmethod
    def of_texts(cls, name: str, values: Iterable[str], **details: Any) -> "Variable":
        """An empty text is a blank."""
        cells = list(values)
        levels = sorted(filter(None, dict.fromkeys(cells)), key=natural_order)  # a file's order is often nearly sorted
        places = {"": BLANK} | {level: place for place, level in enumerate(levels)}
        codes = np.fromiter(map(places.__getitem__, cells), code_type(len(levels)), len(cells))
        return cls(name, "text", codes, np.array(levels, dtype=object), **details)

    def __len__(self) -> int:
        return len(self.codes)

    def __bool__(self) -> bool:
        return True  # even with no rows, as in a new form

    def spread(self, by_level: ArrayLike, blank: Any) -> NDArray[Any]:
        """A value for each row, from one for each level."""
        return np.append(np.asarray(by_level, dtype=np.asarray(blank).dtype), blank)[self.codes]

    def level_text(self, level: int) -> str:
        """A level as it is shown and typed, without its label."""
        if level == BLANK:
            return ""
        value = self.levels[level]
        match self.kind:
            case "number":
                return written(value)
            case "date":
                return (EPOCH + timedelta(days=int(value))).isoformat()
            case "month":
                years, months = divmod(int(value) - 1, 12)
                return f"{1900 + years}-{months + 1:02}"
        return str(value)

    def relevelled(self, by_level: "Variable") -> "Variable":
        """`by_level` has a row for each of its levels, which says what that level becomes."""
        codes = self.spread(by_level.codes, by_level.codes.dtype.type(BLANK))
        return replace(self, kind=by_level.kind, codes=codes, levels=by_level.levels)

    def label_of(self, text: str) -> str:
        """Of a level's text, or blank. For several answers it is their labels."""
        if self.several and self.value_labels:
            return "; ".join(self.value_labels.get(code, code) for code in text.split())
        return self.value_labels.get(text, "")

    def text(self, row: int) -> str:
        return self.level_text(self.codes[row])

    @cached_property
    def counts(self) -> NDArray[np.intp]:
        """How many rows have each level."""
        return np.bincount(self.codes[self.codes != BLANK], minlength=len(self.levels))

    @cached_property
    def missing_levels(self) -> Mask:
        """The levels that are no answer: by the missing codes, by a label such as "don't know", or as "NA" is."""
        unanswered = [code for code, label in self.value_labels.items() if means_no_answer(label)]
        codes = MissingCodes(", ".join([self.missing, *unanswered]))
        if self.kind == "number":
            return np.asarray(codes.covers(self.levels) | (self.levels == UNANSWERED))
        if self.kind == "text" and not (self.missing or unanswered):  # there may be a million identifiers
            return np.fromiter(map(is_missing, self.levels), bool, len(self.levels))
        texts = map(self.level_text, range(len(self.levels)))
        return np.array([is_missing(text) or text in codes for text in texts], dtype=bool)

    @property
    def absent(self) -> Mask:
        """The rows that are blank or missing."""
        return self.spread(self.missing_levels, True)

    @property
    def numbers(self) -> NDArray[np.float64]:
        """Each row's level, with NaN where it is absent. Not for text, and labels are not looked at."""
        return self.spread(np.where(self.missing_levels, np.nan, self.levels), np.nan)

    @property
    def is_categorical(self) -> bool:
        """Text, or codes with labels. A number such as age may have a label or two, as for "95 or more"."""
        if self.kind == "text" or not self.value_labels:
            return self.kind == "text"
        given = np.flatnonzero((self.counts > 0) & ~self.missing_levels).tolist()
        return 2 * sum(self.level_text(level) in self.value_labels for level in given) >= len(given)

    def categories(self, among: Mask | None = None) -> Categories:
        """The answers that these rows give, in order and by their labels. Codes with one label are one category."""
        codes = self.codes if among is None else np.where(among, self.codes, BLANK)
        given = np.bincount(codes[codes != BLANK], minlength=len(self.levels)).astype(bool) & ~self.missing_levels
        names: dict[str, int] = {}
        places = np.full(len(self.levels) + 1, BLANK)
        for level in np.flatnonzero(given).tolist():
            text = self.level_text(level)
            places[level] = names.setdefault(self.value_labels.get(text) or text, len(names))
        return Categories(tuple(names), places[codes])

    def also_missing(self, codes: str) -> "Variable":
        return replace(self, missing=f"{self.missing}, {codes}") if codes else self

    def taking(self, rows: NDArray[Any] | slice) -> "Variable":
        return replace(self, codes=self.codes[rows])


def code_type(levels: int) -> np.dtype[Any]:
    """The smallest integers that can index so many levels."""
    return np.min_scalar_type(-levels - 1)


def natural_order(text: str) -> tuple[str, str]:
    """A sort key by which 9 comes before 10, and capitals do not count."""
    return text.zfill(30) if text.isdecimal() else text.casefold(), text


def distinct(values: NDArray[Any]) -> tuple[NDArray[Any], NDArray[np.intp]]:
    """The distinct values in order, and each value's place among them."""
    least, most = (values.min(), values.max()) if len(values) else (0, np.inf)
    # Whole numbers close together need no sorting.
    if float(most) - float(least) < 4 * len(values) + 1000 and abs(float(least)) < 2**52:
        steps = np.subtract(values, least, dtype=np.intp, casting="unsafe")
        if values.dtype.kind != "f" or np.array_equal(steps + least, values):
            seen = np.zeros(steps.max() + 1, bool)
            seen[steps] = True
            found, places = np.flatnonzero(seen), np.empty(len(seen), np.intp)
            places[found] = np.arange(len(found))
            return (found + least).astype(values.dtype), places[steps]
    return np.unique(values, return_inverse=True)


def combined(columns: Iterable[Codes]) -> NDArray[np.intp]:
    """Numbers from 0 up, in order, that are equal for rows whose codes are all equal."""
    places = np.zeros(1, np.intp)
    for codes in columns:
        _, places = distinct(places * (int(codes.max(initial=0)) + 2) + codes + 1)
    return places
