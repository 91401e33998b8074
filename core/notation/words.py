"""Words as they are compared, and those that mean no value or a total."""

import re
import unicodedata
from functools import lru_cache
from string import ascii_lowercase

UNANSWERED = -999_999_999
"""What Survey Solutions writes for a number that was asked for and not given."""

_MISSING = frozenset(
    {"", ".", "..", "...", "…", "-", "–", "—", "na", "n/a", "n.a.", "#n/a", "nan", "null", "#null!", "<na>", "\\n"}
    | {"missing", "system"}  # as SPSS prints them
    | {"##n/a##", str(UNANSWERED)}  # Survey Solutions's
    | {f".{letter}" for letter in ascii_lowercase}  # Stata's and SAS's
)
_TOTAL = re.compile(
    r"(?:(?:grand |sub ?)?tota(?:l|ls|le|ux)|कुल|মোট)(?: .*)?|sum|summe|suma|(?:ins)?gesamt|ensemble|jumla|итого|всего"
    r"|योग|जम्मा|المجموع|合计"
)


@lru_cache(maxsize=8192)
def words(text: str) -> str:
    """Lower-case words with single spaces between them, and no Latin accents or punctuation."""
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", text[:200])
    plain = re.sub("[\u0300-\u036f\u200b-\u200f\ufeff]", "", unicodedata.normalize("NFKD", spaced.casefold()))
    return " ".join(re.sub(r"[!-$&-/:-@\[-`{-~’]", " ", plain.replace("%", " % ")).split())


def is_missing(text: str) -> bool:
    return text.strip().lower() in _MISSING


def is_total(text: str) -> bool:
    return _TOTAL.fullmatch(words(text)) is not None
