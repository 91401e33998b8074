"""Numbers as people write them: either decimal mark, thousands or lakh grouping, digits of any script."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import lru_cache
from typing import Literal

import numpy as np
from numpy.typing import NDArray

from core.problems import quoted

DecimalMark = Literal[".", ","]

_BEYOND_MENTION = 1e12  # a limit that only guards the arithmetic, and would clutter every message
_SIGNS = str.maketrans(
    {"−": "-", "–": "-", "٫": ".", "٬": "'", "’": "'", "٪": "%", "％": "%", "＋": "+", "．": ".", "，": ","}
)
_AS_TEXT = re.compile(r"""="(.*)"|'([^']*)'?""")  # how spreadsheets and scripts keep a number from being one
_PLAIN = re.compile(r"[0-9]{1,15}(?:\.(?:[0-9]{1,2}|[0-9]{4,20}))?")  # nearly every cell, and never in doubt
_OPEN_CLASS = re.compile(
    r"(?:(?:[≥⩾≧]|> ?=|=>|at least) ?(?P<least>\d{1,15})"
    r"|(?:>|more than|greater than|over|above) ?(?P<above>\d{1,15})"
    r"|(?P<from>\d{1,15}(?:\.\d\d?)?) ?(?:years? |months? |children )?"
    r"(?:\+|plus|(?:or|and|&) ?(?:more|over|above|up|higher|greater)"
    r"|(?:ou|et) (?:plus|mais)|[oy] m[aá]s|(?:und|oder) mehr|(?:या|और) अधिक|и более))"
    r"(?: [a-z]+)?",  # as in "8 or more migrants"
    re.IGNORECASE,
)
_SIZES = {"thousand": 1e3, "lakh": 1e5, "lac": 1e5, "million": 1e6, "crore": 1e7, "billion": 1e9, "trillion": 1e12}
_SIZES |= {"k": 1e3, "mn": 1e6, "cr": 1e7, "bn": 1e9}
_LAST_SIZE = re.compile(rf"(.*[\d ])({'|'.join(_SIZES)})s?\.?", re.IGNORECASE)
_NONE = re.compile(
    r"none|nil|zero|nobody|no one|aucune?|ningun[oa]?|keine|कोई नहीं|शून्य"
    r"|(?:no|without) (?:[a-z]+ )?(?:migra[a-z]+|child(?:ren)?|births?|members?)|non-?migrants?",
    re.IGNORECASE,
)


def _pattern(decimal: str, group: str) -> re.Pattern[str]:
    gap = f"[{group}' ]"
    whole = rf"\d+|[1-9]\d{{0,2}}(?:{gap}\d{{3}})+|[1-9]\d?(?:{gap}\d\d)+{gap}\d{{3}}"
    return re.compile(rf"[+-]?(?:(?:{whole})(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][+-]?\d+)?", re.ASCII)


_CONVENTIONS: dict[DecimalMark, tuple[re.Pattern[str], dict[int, str | int | None]]] = {
    ".": (_pattern(".", ","), str.maketrans(dict.fromkeys(",' "))),
    ",": (_pattern(",", "."), str.maketrans({",": ".", **dict.fromkeys(".' ")})),
}


class AtLeast(float):
    """The lower end of an open last class, such as "8+"."""


class AmbiguousNumber(ValueError):
    """Text such as 1,250, which is a different number under each decimal mark."""

    def __init__(self, text: str, *values: float) -> None:
        self.doubt = f"{quoted(text)} could be {' or '.join(map(written, sorted(values, key=abs)))}."
        super().__init__(f"{self.doubt} Write it without a thousands mark.")


def tidy(text: str) -> str:
    """The text with ASCII digits and signs, single spaces and no invisible marks."""
    if not text.isascii():
        visible = (character for character in text.translate(_SIGNS) if unicodedata.category(character) != "Cf")
        text = "".join(str(unicodedata.decimal(character, character)) for character in visible)
    if wrapped := _AS_TEXT.fullmatch(text):
        text = wrapped[1] or wrapped[2] or ""
    return " ".join(text.split())


@lru_cache(maxsize=1 << 14)
def readings(text: str) -> Mapping[DecimalMark, float]:
    """The number that the text stands for, under each decimal mark that makes it one. A percent sign is ignored."""
    digits = tidy(text).removesuffix("%").rstrip()
    found = {
        mark: float(digits.translate(plain))
        for mark, (pattern, plain) in _CONVENTIONS.items()
        if pattern.fullmatch(digits)
    }
    return {mark: value for mark, value in found.items() if math.isfinite(value)}


def without_size(text: str) -> tuple[str, float]:
    """The number in "2 crore" or "1.5 lakh crore", and what its words multiply it by."""
    number, size = tidy(text), 1.0
    while found := _LAST_SIZE.fullmatch(number):
        number, size = found[1].strip(), size * _SIZES[found[2].lower()]
    return number, size


def open_class(text: str) -> AtLeast | None:
    match = _OPEN_CLASS.fullmatch(tidy(text))
    if match is None:
        return None
    return AtLeast(float(match["above"]) + 1 if match["above"] else match["least"] or match["from"])


def is_number(text: str) -> bool:
    return bool(readings(text)) or open_class(text) is not None


def is_none(text: str) -> bool:
    """Whether the text is a word for 0, as in a first class of "No migrants"."""
    return _NONE.fullmatch(tidy(text)) is not None


def decimal_evidence(cells: Iterable[str]) -> DecimalMark | None:
    """The decimal mark, if cells such as 0,435 or 1,234,567 show it and none says otherwise."""
    marked = (readings(cell) for cell in set(cells) if "," in cell or "." in cell)
    marks = {next(iter(found)) for found in marked if len(found) == 1}
    return marks.pop() if len(marks) == 1 else None


def written(value: float) -> str:
    """Text that reads back as this number, to a spreadsheet's 15 digits, with a decimal point and no grouping."""
    return f"{value:.15g}+" if isinstance(value, AtLeast) else f"{value:.15g}"


@dataclass(frozen=True, kw_only=True)
class Range:
    """The numbers that a column or an option accepts."""

    least: float = -math.inf
    most: float = math.inf
    above_least: bool = False  # `least` itself is not allowed
    below_most: bool = False
    whole: bool = False
    share: bool = False  # 40% may be written for 0.4

    def __contains__(self, value: float) -> bool:
        low_enough = value < self.most if self.below_most else value <= self.most
        high_enough = value > self.least if self.above_least else value >= self.least
        return low_enough and high_enough and (not self.whole or value == int(value))

    def covers(self, values: NDArray[np.float64]) -> NDArray[np.bool_]:
        low_enough = values < self.most if self.below_most else values <= self.most
        high_enough = values > self.least if self.above_least else values >= self.least
        return np.asarray(low_enough & high_enough & ((values % 1 == 0) | (not self.whole)))

    def __str__(self) -> str:
        least, most = (f"{end:,.16g}" for end in (self.least, self.most))
        ends = []
        if math.isfinite(self.least):
            ends.append(f"above {least}" if self.above_least else f"at least {least}")
        if self.most < _BEYOND_MENTION:
            ends.append(f"below {most}" if self.below_most else f"at most {most}")
        closed = len(ends) == 2 and not (self.above_least or self.below_most)
        span = f"from {least} to {most}" if closed else " and ".join(ends)
        noun = "a whole number" if self.whole else "a number"
        return f"{noun} of {span}" if span.startswith("at") else f"{noun} {span}".strip()

    def parse(self, text: str, decimal: DecimalMark | None = None) -> float:
        """The number in the text, with `decimal` to settle any doubt. Raises ValueError with the reason and mend."""
        if _PLAIN.fullmatch(text) and float(text) in self:
            return float(text)
        found = readings(text)
        if tidy(text).endswith("%"):
            found = {mark: value / 100 for mark, value in found.items() if self.share}
        if not found:
            raise ValueError(f"{quoted(text)} is not a number. Enter {self}.")
        value = found[decimal] if decimal and decimal in found else self._choose(text, found)
        if value > self.most >= _BEYOND_MENTION:
            raise ValueError(f"{quoted(text)} is too large. Enter at most {self.most:,.16g}.")
        if value not in self:
            percent = f", or write {written(value)}% for a percentage" if self.share and 1 < value <= 100 else ""
            raise ValueError(f"{quoted(text)} is not allowed. Enter {self}{percent}.")
        return value + 0.0  # no negative zero

    def _choose(self, text: str, found: Mapping[DecimalMark, float]) -> float:
        """Settle 1,250 and 1.250 when nothing around them says which mark is the decimal one."""
        if len(set(found.values())) == 1:
            return next(iter(found.values()))
        point, comma = found["."], found[","]
        if "," in text:
            if self.whole or comma not in self:
                return point
            if point not in self:
                return comma
        elif not self.whole or comma not in self:
            return point
        raise AmbiguousNumber(text, point, comma)
