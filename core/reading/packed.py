"""Separated text cut into cells by array arithmetic, which is what makes a large file quick to read."""

import csv
from collections.abc import Iterable, Iterator
from string import ascii_letters, digits

import numpy as np
from numpy.typing import NDArray

from core.reading.grid import ColumnTexts, Row
from core.survey.variable import code_type

_WORD = 8  # bytes that are compared at once
_LONGEST_CELL = 64
_SAMPLE_ROWS = 500
_MASKS = np.array([256**size - 1 for size in range(_WORD + 1)], dtype="<u8")
_NEWLINE, _QUOTE, _HASH = b'\n"#'
# Small letters and digits, with zero for any other ASCII character.
_FOLDED = bytes(code if code > 127 or chr(code) in ascii_letters + digits else 0 for code in bytes(range(256)).lower())


class PackedBlock:
    """Whole rows of separated text. They may differ in length, and a quoted cell may hold anything."""

    def __init__(self, data: bytes, ends: NDArray[np.intp], separator: str, width: int, share: float) -> None:
        self.share, self._separator, self._width = share, separator, width
        self._data = data + bytes(_LONGEST_CELL + _WORD)
        self._characters = np.frombuffer(self._data, np.uint8)
        self._has_quotes = b'"' in data
        self._starts, self._ends = np.concatenate([[0], ends[:-1] + 1]), ends  # of each cell
        self._last = np.flatnonzero(self._characters[ends] == _NEWLINE)  # each row's last cell
        self._first = np.concatenate([[0], self._last[:-1] + 1])
        self._widths = self._last - self._first + 1
        self._even = bool((self._widths == width).all())

    @classmethod
    def of(cls, text: str, separator: str, width: int, share: float) -> "PackedBlock | None":
        """None unless the text ends a row, and its quotation marks enclose whole cells."""
        if not text.endswith("\n"):
            return None
        data = text.encode(errors="replace")
        characters = np.frombuffer(data, np.uint8)
        boundary = (characters == _NEWLINE) | (characters == ord(separator))
        if b'"' not in data:
            return cls(data, np.flatnonzero(boundary), separator, width, share)
        edge = boundary | (characters == _QUOTE)
        marks = np.flatnonzero(edge)
        is_quote = characters[marks] == _QUOTE
        quotes = marks[is_quote]
        if len(quotes) % 2 or not (edge[quotes[::2] - 1].all() and edge[quotes[1::2] + 1].all()):
            return None
        return cls(data, marks[~(is_quote | np.logical_xor.accumulate(is_quote))], separator, width, share)

    def __len__(self) -> int:
        return len(self._last)

    def row(self, at: int) -> Row:
        line = self._data[self._starts[self._first[at]] : self._ends[self._last[at]]].decode()
        return next(csv.reader([line], delimiter=self._separator)) if '"' in line else line.split(self._separator)

    def doubtful(self, header: Row) -> Iterable[int]:
        """Rows with no letter or digit, with too many cells, or with a comment's mark, "total" or the header."""
        starts, folded = self._starts[self._first], self._data.translate(_FOLDED)
        letters = np.frombuffer(folded, np.uint8)
        inside = starts + (self._characters[starts] == _QUOTE)
        doubtful = (self._widths > (len(header) or self._width)) | (self._characters[inside] == _HASH)
        if not letters[inside].all():
            doubtful |= np.maximum.reduceat(letters, starts) == 0
        doubtful[np.searchsorted(starts, list(_places(b"total", folded)), "right") - 1] = True
        for line in (",".join(header), '"' + '","'.join(header)):  # any separator folds to the same
            if any(beginning := line.encode(errors="replace").translate(_FOLDED)[:_LONGEST_CELL]):
                rows = np.flatnonzero(letters[starts] == beginning[0])
                for offset, letter in enumerate(beginning):
                    rows = rows[letters[starts[rows] + offset] == letter]
                doubtful[rows] = True
        return list(map(int, np.flatnonzero(doubtful)))

    def column(self, at: int) -> ColumnTexts:
        if self._even and at < self._width:
            starts, ends = self._starts[at :: self._width].copy(), self._ends[at :: self._width]
        else:
            cells = np.minimum(self._first + at, self._last)
            starts = self._starts[cells]
            ends = np.where(at < self._widths, self._ends[cells], starts)
        if self._has_quotes:
            quoted = (self._characters[starts] == _QUOTE) & (ends > starts)
            starts, ends = starts + quoted, ends - quoted
        texts, codes = self._texts(starts, ends - starts)
        if self._has_quotes and (texts.dtype == object or b'""' in texts.tobytes()):
            texts = np.array([text.replace(b'""', b'"') for text in texts.tolist()], dtype=object)
        return ColumnTexts(texts, codes.astype(code_type(len(texts))))

    def _texts(self, starts: NDArray[np.intp], lengths: NDArray[np.intp]) -> ColumnTexts:
        longest = int(lengths.max())
        if longest > _LONGEST_CELL:
            spans = zip(starts.tolist(), (starts + lengths).tolist(), strict=True)
            return ColumnTexts(
                np.array([self._data[start:end] for start, end in spans], object), np.arange(len(starts))
            )
        word_at = np.ndarray(len(self._data) - _WORD, "<u8", self._data, strides=(1,))
        offsets = range(0, max(longest, 1), _WORD)
        words = [word_at[offset:][starts] & _MASKS.take(lengths - offset, mode="clip") for offset in offsets]
        texts = np.stack(words, axis=1).view(f"S{len(words) * _WORD}").ravel()
        if len(set(texts[:_SAMPLE_ROWS].tolist())) > 0.9 * _SAMPLE_ROWS:  # identifiers or weights: few would merge
            return ColumnTexts(texts, np.arange(len(texts)))
        codes = _ranks(words[0])
        for ranks in map(_ranks, words[1:]):
            codes = _ranks(codes * (ranks.max() + 1) + ranks)
        examples = np.empty(codes.max() + 1, np.intp)
        examples[codes] = np.arange(len(codes))
        return ColumnTexts(texts[examples], codes)


def _places(word: bytes, text: bytes) -> Iterator[int]:
    at = text.find(word)
    while at >= 0:
        yield at
        at = text.find(word, at + len(word))


def _ranks(keys: NDArray[np.integer]) -> NDArray[np.intp]:
    """Numbers from 0 up, equal for keys that are equal."""
    if keys.max() < 4 * len(keys):  # such as codes of one or two digits, which need no sorting
        small = keys.astype(np.intp)
        return (np.cumsum(np.bincount(small) > 0) - 1)[small]
    ordered = np.sort(keys)
    return np.searchsorted(ordered[np.concatenate([[True], ordered[1:] != ordered[:-1]])], keys)
