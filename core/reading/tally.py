"""Counting the equal rows of a large file with array arithmetic, so that each distinct row is read only once."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.notation.numbers import DecimalMark

Cells = NDArray[np.bytes_]
"""One column's text, in UTF-8."""

_WORD = 8  # bytes that are compared at once
_LONGEST_CELL = 64
_MASKS = np.array([256**size - 1 for size in range(_WORD + 1)], dtype="<u8")
_NEWLINE, _QUOTE = b'\n"'


class PlainBlock:
    """Whole lines of separated text that each hold one row, with the same number of cells."""

    def __init__(self, data: bytes, ends: NDArray[np.intp]) -> None:
        self._data = data + bytes(_LONGEST_CELL + _WORD)
        self._ends = ends  # where each cell of each row ends
        self.width: int = ends.shape[1]

    @classmethod
    def of(cls, text: str, separator: str, width: int) -> "PlainBlock | None":
        """None unless the lines are as regular as that, none is blank, and quotation marks enclose whole cells."""
        if not text.endswith("\n"):
            return None
        data = text.encode(errors="replace")
        characters = np.frombuffer(data, np.uint8)
        boundary = (characters == _NEWLINE) | (characters == ord(separator))
        if b'"' in data:
            marks = np.flatnonzero(boundary | (characters == _QUOTE))
            is_quote = characters[marks] == _QUOTE
            quotes = marks[is_quote]
            if not (boundary[quotes[::2] - 1].all() and boundary[quotes[1::2] + 1].all()):
                return None
            ends = marks[~(is_quote | np.logical_xor.accumulate(is_quote))]
        else:
            ends = np.flatnonzero(boundary)
        rows = np.count_nonzero(characters == _NEWLINE)
        if len(ends) != rows * width or (characters[ends[width - 1 :: width]] != _NEWLINE).any():
            return None
        if width > 1 and np.diff(ends[width - 1 :: width], prepend=-1).min() == width:
            return None
        return cls(data, ends.reshape(rows, width))

    def __len__(self) -> int:
        return len(self._ends)

    def mentions(self, word: str) -> bool:
        return word.encode() in self._data.lower()

    def column(self, at: int) -> Cells | None:
        """None if a cell is too long to be handled in this way."""
        ends = self._ends[:, at]
        starts = (self._ends[:, at - 1] if at else np.concatenate([[-1], self._ends[:-1, -1]])) + 1
        if b'"' in self._data:
            in_quotes = np.frombuffer(self._data, np.uint8)[starts] == _QUOTE
            starts, ends = starts + in_quotes, ends - in_quotes
        lengths = ends - starts
        if lengths.max() > _LONGEST_CELL:
            return None
        word_at = np.ndarray(len(self._data) - _WORD, "<u8", self._data, strides=(1,))
        offsets = range(0, max(lengths.max(), 1), _WORD)
        words = [word_at[starts + offset] & _MASKS[np.clip(lengths - offset, 0, _WORD)] for offset in offsets]
        return np.stack(words, axis=1).view(f"S{len(words) * _WORD}").ravel()


class Tally(NamedTuple):
    """An entry for each distinct row, in order of first appearance."""

    cells: list[tuple[str, ...]]
    first: list[int]
    times: list[int]
    amounts: list[float]  # the sum of its amounts
    squares: list[float]


def tally(columns: Sequence[Cells], amounts: NDArray[np.float64] | None = None) -> Tally:
    """Each row has an amount of 1 unless `amounts` gives another."""
    codes = _codes(columns)
    first = np.full(codes.max() + 1, len(codes))
    np.minimum.at(first, codes, np.arange(len(codes)))
    order = np.argsort(first)
    times = np.bincount(codes)
    sums = [times, times] if amounts is None else [np.bincount(codes, amounts**power) for power in (1, 2)]
    cells = zip(*(map(bytes.decode, column[first[order]].tolist()) for column in columns), strict=True)
    return Tally(list(cells), *(part[order].tolist() for part in (first, times, *sums)))


def factor_out_numbers(cells: Cells, decimal: DecimalMark | None, most: float) -> tuple[Cells, NDArray[np.float64]]:
    """The cells with each plain number replaced by 1, and the amounts that restore them.

    Survey weights may all differ, and this lets rows that differ in nothing else be tallied together.
    """
    numbers, divisors = np.zeros(len(cells)), np.ones(len(cells))
    plain, past_mark = np.ones(len(cells), bool), np.zeros(len(cells), bool)
    for place, characters in enumerate(cells.view(np.uint8).reshape(len(cells), -1).T.copy()):
        digits = characters - ord("0")
        is_digit = digits < 10
        is_mark = (characters == ord(decimal)) & ~past_mark if decimal else False
        plain &= is_digit | is_mark | (characters == 0) if place else is_digit
        numbers = np.where(is_digit, 10 * numbers + digits, numbers)
        divisors *= 1 + 9 * (is_digit & past_mark)
        past_mark |= is_mark
    numbers /= divisors
    plain &= numbers <= most
    return np.where(plain, b"1", cells), np.where(plain, numbers, 1)


def _codes(columns: Sequence[Cells]) -> NDArray[np.intp]:
    """Numbers from 0 up, equal for rows that are equal."""
    words: list[NDArray[np.uint64]] = []
    for column in columns:
        padded = column.astype(f"S{-(-column.itemsize // _WORD) * _WORD}", copy=False)
        words += list(padded.view(np.uint64).reshape(len(column), -1).T)
    codes = _ranks(words[0])
    for word in words[1:]:
        ranks = _ranks(word)
        codes = _ranks(codes * (ranks.max() + 1) + ranks)
    return codes


def _ranks(keys: NDArray[np.integer]) -> NDArray[np.intp]:
    if keys.max() < 4 * len(keys):  # such as counts of one or two digits, which need no sorting
        small = keys.astype(np.intp)
        return (np.cumsum(np.bincount(small) > 0) - 1)[small]
    ordered = np.sort(keys)
    return np.searchsorted(ordered[np.concatenate([[True], ordered[1:] != ordered[:-1]])], keys)
