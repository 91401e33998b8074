"""Which headers name a column. Only a whole header does, less its unit."""

import re
from collections.abc import Iterable
from fnmatch import fnmatchcase
from functools import lru_cache

from core.columns import Column
from core.notation.words import words
from core.roles.units import without_unit
from core.survey.variable import Variable

# These change nothing of what is named: "No. of migrants in the household" is "migrants household".
_FILLERS = frozenset(
    "number numbers no nos num nb nombre numero n count how many of de the in per from for at with "  # noqa: SIM905
    "observed annual yearly currently adults संख्या की".split()
)
# A span of ages, a year, or a question's number.
_ASIDES = re.compile(r"\b(?:(?:age[ds]? )?1[05] (?:to )?4[49](?: years| yrs)?(?: old)?|(?:19|20)\d\d|q ?\d+[a-z]?)\b")
_SYMBOL = re.compile(r"\([^\W\d]\)")  # as in "Households (f)"


@lru_cache(maxsize=1 << 15)
def stem(header: str) -> str:
    """The header without its unit, its asides, and the words that only say that something is counted."""
    said = _ASIDES.sub("", without_unit(_SYMBOL.sub("", header)))
    return " ".join(word for word in said.split() if word not in _FILLERS)


def is_name(header: str, column: Column) -> bool:
    names, patterns = _names(column)
    said = stem(header)
    return said in names or any(fnmatchcase(said, pattern) for pattern in patterns)


def is_hint(header: str, column: Column) -> bool:
    """Whether the whole header is one of the column's vague words, such as "count"."""
    return words(header) in column.hints or stem(header) in column.hints


def named(variables: Iterable[Variable], column: Column) -> list[Variable]:
    """Those that the file names as this column: by their headers, or else by their labels, or else as its total."""
    variables = list(variables)
    return (
        [each for each in variables if is_name(each.name, column)]
        or [each for each in variables if each.label and is_name(each.label, column)]
        or [each for each in variables if is_name(re.sub(r"^total | total$", "", stem(each.name)), column)]
    )


def mentions(header: str, column: Column) -> bool:
    """Whether a name or a vague word for the column stands in the header. This orders choices, and makes none."""
    said = f" {words(header)} "
    return is_hint(header, column) or any(
        f" {name} " in said for name in (*_names(column)[0], *column.hints) if len(name) > 1
    )


def belies(header: str, column: Column) -> bool:
    """Whether the header says that the column holds something else, as "Unmet need" does of a share of users."""
    return any(re.search(rf"\b(?:{foil})\b", words(header)) for foil in column.foils)


@lru_cache(maxsize=256)
def _names(column: Column) -> tuple[frozenset[str], tuple[str, ...]]:
    names = (stem(name) for name in (column.name, column.label, *column.headers) if "*" not in name)
    return frozenset(filter(None, names)), tuple(name for name in column.headers if "*" in name)
