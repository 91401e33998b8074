"""Text whose cells are parted by spaces, as R, Stata and SPSS print it."""

import re
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

from core.notation.values import is_value
from core.reading.grid import Row

_CELL = re.compile(r'"([^"]*)"|(\d+ (?:or|and) \w+|[≥>]=? \d+|[^\s|│┃║]+)')
_PHRASE = re.compile(r"\S+(?: \S+)*")
_DRAWN = re.compile(r"[-=_+─━═┼┬┴├┤┌┐└┘╭╮╰╯╌]{3,}")


class Span(NamedTuple):
    start: int
    end: int
    text: str = ""

    def distance(self, other: "Span") -> int:
        """Negative if they overlap."""
        return max(self.start, other.start) - min(self.end, other.end)


def split_on_spaces(line: str) -> Row:
    cells = [token.text for token in _tokens(line)]
    if any(map(is_value, cells)) or '"' in line or "  " not in line.strip():
        return cells
    return _PHRASE.findall(line.replace("|", " "))  # a header, whose names may have spaces in them


def aligned_columns(lines: Sequence[str]) -> list[Span]:
    """The stretches of a line that the columns keep to. There are none if the lines are not aligned."""
    rows = [tokens for tokens in map(_tokens, lines) if tokens]
    counts = [sum(is_value(token.text) for token in tokens) for tokens in rows]
    usual = sorted(counts)[len(counts) // 2] if counts else 0
    # Titles and footnotes run across the gaps. They are told by their words in a row.
    body = [tokens for tokens, count in zip(rows, counts, strict=True) if count and not _is_prose(tokens, count, usual)]
    columns: list[Span] = []
    for start, end in sorted({(token.start, token.end) for tokens in body for token in _phrases(tokens)}):
        if columns and start < columns[-1].end:
            columns[-1] = Span(columns[-1].start, max(end, columns[-1].end))
        else:
            columns.append(Span(start, end))
    for tokens in body:
        places = [_nearest(token, columns) for token in _phrases(tokens)]
        if len(set(places)) < len(places):
            return []
    return columns


def split_aligned(line: str, columns: Sequence[Span]) -> Row:
    tokens = _tokens(line)
    phrases = _phrases(tokens)
    if not any(is_value(token.text) for token in tokens):
        for cells in (phrases, tokens):  # a header need not stand exactly over its columns
            if len(cells) == len(columns) and (cells is phrases or _names_columns(tokens, columns)):
                return [each.text for each in cells]
    if tokens and _is_prose(tokens, 0, 1) and len(phrases) <= 2 and phrases[0].end > columns[0].end:
        return [line.strip()]
    row = [""] * len(columns)
    for phrase in phrases:
        spanning = sum(phrase.distance(column) < 0 for column in columns) > 1
        for piece in [token for token in tokens if token.distance(phrase) < 0] if spanning else [phrase]:
            at = _nearest(piece, columns)
            row[at] = f"{row[at]} {piece.text}".strip()
    return row


def _tokens(line: str) -> list[Span]:
    found = _CELL.finditer(line.expandtabs())
    return [Span(*each.span(), each[1] or each[2] or "") for each in found if not _DRAWN.fullmatch(each[0])]


def _phrases(tokens: Sequence[Span]) -> list[Span]:
    """With the words that are one space apart joined, as in a name."""
    phrases: list[Span] = []
    for token in tokens:
        if phrases and token.distance(last := phrases[-1]) == 1 and _is_word(token) and _is_word(last):
            phrases[-1] = Span(last.start, token.end, f"{last.text} {token.text}")
        else:
            phrases.append(token)
    return phrases


def _is_word(token: Span) -> bool:
    unquoted = len(token.text) == token.end - token.start
    return unquoted and not is_value(token.text) and token.text not in ("NA", "<NA>", "NaN", ".", "-")


def _is_prose(tokens: Sequence[Span], values: int, usual: int) -> bool:
    unbroken = all(before.distance(after) == 1 for before, after in pairwise(tokens))
    return unbroken and values < max(usual, 2) and sum(map(_is_word, tokens)) > values


def _names_columns(tokens: Sequence[Span], columns: Sequence[Span]) -> bool:
    """Whether the words reach to the last column, as those of a short title do not."""
    return len(columns) < 2 or tokens[-1].end > columns[-2].end


def _nearest(token: Span, columns: Sequence[Span]) -> int:
    return min(range(len(columns)), key=lambda at: token.distance(columns[at]))
