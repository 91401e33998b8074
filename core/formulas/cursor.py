"""A place in a formula's text, and the pieces that can be read there whatever the survey is."""

import re
from collections.abc import Iterator
from datetime import date

from core.formulas.tree import FormulaError, Number, Span, Text
from core.notation.numbers import tidy
from core.problems import quoted
from core.survey.variable import EPOCH

SIGNS = {"<=": "<=", ">=": ">=", "!=": "!=", "<>": "!=", "==": "=", "≤": "<=", "≥": ">=", "≠": "!="}
SIGNS |= {sign: sign for sign in "=<>"}
KEYWORDS = ("and", "or", "not", "in")

# Anything that is no space or operator is a letter, so that the vowel signs of Indian scripts are too.
_LETTER = r"""[^\s+\-−*×/÷()\[\],;&|=<>≤≥≠!"“”.%^]"""
_WORD = re.compile(f"{_LETTER}+")
_SIGN = re.compile("|".join(SIGNS))
_NUMBER = re.compile(rf"(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][+-]?\d+)?(?!{_LETTER}|\.)")
_DATE = re.compile(r"(1[89]\d\d|2[01]\d\d)-(0[1-9]|1[0-2])(?:-(\d\d))?(?![\d.])")
_CLOSERS = {'"': '"', "'": "'", "“": "”", "‘": "’", "[": "]"}
_CLAUSE_END = re.compile(r"\s*(?:[,;&)]|$)|\s+(?:and|or)\s", re.IGNORECASE)


class Cursor:
    def __init__(self, text: str) -> None:
        self.text, self._at = text, 0
        self.end = 0  # of the last piece that was taken
        self.at = 0

    @property
    def at(self) -> int:
        """Where the next piece starts."""
        return self._at

    @at.setter
    def at(self, place: int) -> None:
        self.end, self._at = len(self.text[:place].rstrip()), len(self.text) - len(self.text[place:].lstrip())

    @property
    def rest(self) -> str:
        return self.text[self.at :]

    def since(self, start: int) -> Span:
        return Span(start, max(self.end, start))

    def take(self, *symbols: str) -> str:
        """The one that comes next, or blank."""
        symbol = next((each for each in symbols if self.text.startswith(each, self.at)), "")
        if symbol:
            self.at += len(symbol)
        return symbol

    def word(self) -> str:
        """The next one, which is not taken."""
        found = _WORD.match(self.text, self.at)
        return found[0] if found else ""

    def take_word(self, *wanted: str) -> bool:
        """All of these in turn, or none."""
        start = self.at
        for word in wanted:
            if self.word().casefold() != word:
                self.at = start
                return False
            self.at += len(word)
        return True

    def take_sign(self) -> str:
        found = _SIGN.match(self.text, self.at)
        return SIGNS[self.take(found[0])] if found else ""

    def next_sign(self) -> int | None:
        found = _SIGN.search(self.text, self.at)
        return found.start() if found else None

    def ends_word(self, place: int) -> bool:
        return not (_WORD.match(self.text, place) and _WORD.match(self.text, place - 1))

    def at_clause_end(self) -> bool:
        return _CLAUSE_END.match(self.text, self.end) is not None

    def clause_ends(self) -> Iterator[int]:
        """Each place from here on at which a comparison could end."""
        return (found.start() for found in _CLAUSE_END.finditer(self.text, self.at) if found.start() > self.at)

    def take_enclosed(self, openers: str) -> Text | None:
        """Text in quotes or in square brackets. Its closing mark is doubled where it stands inside."""
        start, opener = self.at, self.rest[:1]
        if not opener or opener not in openers:
            return None
        closer = re.escape(_CLOSERS[opener])
        if not (found := re.compile(f"((?:[^{closer}]|{closer}{closer})*+){closer}").match(self.text, start + 1)):
            kind = "square bracket" if opener == "[" else "quotation mark"
            raise FormulaError(Span(start, len(self.text)), f"This {kind} is never closed: {quoted(self.rest)}.")
        self.at = found.end()
        return Text(self.since(start), found[1].replace(2 * _CLOSERS[opener], _CLOSERS[opener]))

    def take_number(self) -> Number | None:
        """A number, or a date that is written as 2019-03-25 or 2019-03."""
        start = self.at
        if found := _DATE.match(self.text, start):
            self.at, (year, month) = found.end(), map(int, found.group(1, 2))
            if not found[3]:
                return Number(self.since(start), 12.0 * (year - 1900) + month, "month")
            try:
                return Number(self.since(start), float((date(year, month, int(found[3])) - EPOCH).days), "date")
            except ValueError:
                raise FormulaError(self.since(start), f"There is no such day as {found[0]}.") from None
        if not (found := _NUMBER.match(self.text, start)):
            return None
        self.at = found.end()
        if abs(value := float(tidy(found[0]))) == float("inf"):
            raise FormulaError(self.since(start), f"The number {quoted(found[0])} is too large.")
        return Number(self.since(start), value)


def as_name(name: str) -> str:
    """As a formula has to write it."""
    is_plain = _WORD.fullmatch(name) and not re.match(r"[\d'‘]", name) and name.casefold() not in KEYWORDS
    return name if is_plain else f"[{name.replace(']', ']]')}]"


def as_text(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
