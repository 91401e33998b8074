"""What the words in a header give away."""

import re

from core.columns import Column
from core.notation.words import words

_SCALES = (
    (re.compile(r"\bper (?:1 ?000|thousand)\b|‰"), 1e-3),
    (re.compile(r"%|\bper ?cent|\bpct\b|\bpourcent|\bper 100\b(?! ?0)"), 1e-2),
    (re.compile(r"\bmillions?\b"), 1e6),
    (re.compile(r"\bcrores?\b"), 1e7),
    (re.compile(r"\blakhs?\b"), 1e5),
    (re.compile(r"\bthousands?\b|\b000s?\b"), 1e3),
)


def telling(header: str, column: Column) -> float:
    """How surely the header names this column: 0 for not at all, and above 2 when it is just its name."""
    said = words(header)
    names = (words(column.name), words(column.label), *column.headers)
    if said in names:
        return 3 - names.index(said) / 100
    # A single letter means something only when it is the whole header.
    within = {name for name in names if (len(name) > 1 or name == "%") and f" {name} " in f" {said} "}
    return 1 + len(within) / 10 - min(map(names.index, within)) / 1000 if within else 0


def scale(header: str, column: Column) -> float:
    """What the header says to multiply by, as in "Users (%)" or "Women, thousands"."""
    if column.range is None or column.range.whole:
        return 1
    said = words(header)
    factors = (factor for pattern, factor in _SCALES if pattern.search(said))
    return next((factor for factor in factors if (factor < 1) == column.range.share), 1)


def is_share(header: str) -> bool:
    """Whether the header says percentages or rates per thousand."""
    return any(factor < 1 and pattern.search(words(header)) for pattern, factor in _SCALES)
