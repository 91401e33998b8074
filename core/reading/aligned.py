"""Text whose cells are parted by spaces, as R, Stata, SPSS and SAS print it."""

import re
from collections.abc import Callable, Sequence
from functools import partial
from itertools import pairwise
from statistics import median_high, mode
from typing import NamedTuple

from core.notation.values import is_value
from core.reading.grid import Row

_MONTH = r"(?i:jan|feb|mar|apr|may|jun|jul|aug|sep|oct|nov|dec)(?i:t|uary|ruary|ch|il|e|y|ust|tember|ober|ember)?"
_WITH_SPACES = rf"\d+ (?:or|and|to) \w+|[≥>]=? \d+|(?:\d\d? )?{_MONTH}(?: \d\d?,)? \d{{4}}\b"
_CELL = re.compile(rf'"([^"]*)"|({_WITH_SPACES}|\S+)')
_BAR = re.compile(r"[|│┃║]")
_DRAWN = re.compile(r"[-=_+─-╿]{3,}")


class Span(NamedTuple):
    start: int
    end: int
    text: str = ""

    def distance(self, other: "Span") -> int:
        """Negative if they overlap."""
        return max(self.start, other.start) - min(self.end, other.end)


def splitter(lines: Sequence[str]) -> tuple[Callable[[str], Row], bool]:
    """What cuts such lines into cells, and whether they are aligned, so that a blank cell keeps its place."""
    if _has_spaced_thousands(lines):
        return _split_on_gaps, False
    valued = [tokens for tokens in map(_tokens, lines) if any(is_value(token.text) for token in tokens)]
    usual = median_high([sum(map(_is_word, tokens)) for tokens in valued] or [0])
    # Titles and footnotes run across the gaps between columns.
    body = [tokens for tokens in valued if not (_is_unbroken(tokens) and sum(map(_is_word, tokens)) > usual + 1)]
    if columns := _columns([tokens for tokens in body if tokens[0].text != "#"]):
        return partial(_split_aligned, columns=columns), True
    return partial(split_on_spaces, width=mode(list(map(len, body)) or [0])), False


def split_on_spaces(line: str, width: int = 0) -> Row:
    """A name may have spaces in it, if the line then has `width` cells or is a header with wider gaps."""
    tokens = _tokens(line)
    phrases = _phrases(tokens)
    spaced_header = (
        all(map(_is_word, tokens)) and len(tokens) != width and (len(phrases) > 1 or len(tokens) > width > 0)
    )
    return [each.text for each in (phrases if spaced_header or len(phrases) == width else tokens)]


def _split_on_gaps(line: str) -> Row:
    return re.split(r"\s{2,}", line.strip()) if line.strip() else []


def _has_spaced_thousands(lines: Sequence[str]) -> bool:
    """Whether wider gaps part the header and the rows alike, and leave numbers such as 3 100 000 whole."""
    rows = [row for row in map(_split_on_gaps, lines) if len(row) > 1]
    spaced = [text for row in rows[1:] for text in row if re.fullmatch(r"[\d.,]+(?: [\d.,]+)+", text)]
    headed = len(set(map(len, rows))) == 1 and not any(map(is_value, rows[0]))
    return headed and bool(spaced) and all(map(is_value, spaced))


def _columns(rows: Sequence[Sequence[Span]]) -> list[Span]:
    """The stretches of a line that the columns keep to. There are none if the rows are not aligned."""
    if all(_is_unbroken(tokens) and not tokens[0].start for tokens in rows):
        return []
    stretches: list[Span] = []
    for start, end in sorted({(token.start, token.end) for tokens in rows for token in tokens}):
        if stretches and start < stretches[-1].end:
            stretches[-1] = Span(stretches[-1].start, max(end, stretches[-1].end))
        else:
            stretches.append(Span(start, end))
    # A stretch that only holds the later words of some names belongs to the column before it.
    begun = {_nearest(phrase._replace(end=phrase.start + 1), stretches) for row in rows for phrase in _phrases(row)}
    always = set(range(len(stretches))).intersection(*({_nearest(token, stretches) for token in row} for row in rows))
    # Likewise the earlier words of names that are set to the right, as Stata sets labels, belong to the one after.
    ended = {_nearest(phrase._replace(start=phrase.end - 1), stretches) for row in rows for phrase in _phrases(row)}
    columns: list[Span] = []
    for at, stretch in enumerate(stretches):
        if at in begun | always and at - 1 not in begun - ended - always:
            columns.append(stretch)
        else:
            columns[-1] = Span(columns[-1].start, stretch.end)
    for before, after in (pair for tokens in rows for pair in pairwise(tokens)):
        if _nearest(before, columns) == _nearest(after, columns) and not _run_on(before, after):
            return []
    return columns if len(columns) <= max(map(len, rows)) else []


def _split_aligned(line: str, columns: Sequence[Span]) -> Row:
    tokens = _tokens(line)
    if not tokens:
        return []
    phrases = _phrases(tokens)
    if all(map(_is_word, tokens)) and not _is_sentence(tokens):  # a header need not stand exactly over its columns
        if len(phrases) == len(columns):
            return [phrase.text for phrase in phrases]
        if len(phrases) == 1 and len(tokens) == len(columns) and tokens[-1].end > columns[-2].end:
            return [token.text for token in tokens]
    row = [""] * len(columns)
    for phrase in phrases:
        spans_columns = sum(phrase.distance(column) < 0 for column in columns) > 1
        for piece in [token for token in tokens if token.distance(phrase) < 0] if spans_columns else [phrase]:
            at = _nearest(piece, columns)
            row[at] = f"{row[at]} {piece.text}".strip()
    crosses = any(sum(token.distance(column) < 0 for column in columns) > 1 for token in tokens)
    at_margin = tokens[0].start < columns[0].end and not any(map(is_value, row))
    return [line.strip()] if _is_unbroken(tokens) and (crosses or at_margin or _is_sentence(tokens)) else row


def _tokens(line: str) -> list[Span]:
    found = _CELL.finditer(_BAR.sub("  ", line.expandtabs()))
    return [Span(*each.span(), each[1] or each[2] or "") for each in found if not _DRAWN.fullmatch(each[0])]


def _phrases(tokens: Sequence[Span]) -> list[Span]:
    phrases: list[Span] = []
    for token in tokens:
        if phrases and _run_on(last := phrases[-1], token):
            phrases[-1] = Span(last.start, token.end, f"{last.text} {token.text}")
        else:
            phrases.append(token)
    return phrases


def _run_on(before: Span, after: Span) -> bool:
    """Whether they are words one space apart, as in a name."""
    return before.distance(after) == 1 and _is_word(before) and _is_word(after)


def _is_word(token: Span) -> bool:
    unquoted = len(token.text) == token.end - token.start
    return unquoted and not is_value(token.text) and token.text not in ("NA", "<NA>", "NaN", ".", "-")


def _is_unbroken(tokens: Sequence[Span]) -> bool:
    return all(before.distance(after) == 1 for before, after in pairwise(tokens))


def _is_sentence(tokens: Sequence[Span]) -> bool:
    return tokens[0].text in ("#", "Table") or tokens[0].text.endswith(":")


def _nearest(token: Span, columns: Sequence[Span]) -> int:
    return min(range(len(columns)), key=lambda at: token.distance(columns[at]))
