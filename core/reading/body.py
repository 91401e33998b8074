"""Which rows under a header are data, and which are totals, rules, comments, the header again or footnotes."""

import re

import numpy as np

from core.notation.numbers import is_number
from core.notation.values import is_value
from core.notation.words import words
from core.problems import InputError, Problem
from core.reading.grid import Block, Grid, Row, filled
from core.reading.header import Header
from core.reading.shapes import is_comment, is_figure, is_rule, is_void, said
from core.reading.totals import Totals
from core.survey.variable import Mask

_SUMMARY = re.compile(r"mean|average|variance|median|sd|std(?: dev\w*)?|standard deviation")
_FOOTNOTE_HEADER = re.compile(r"(?i)footnote ?(?:seq ?)?id")  # UNdata's footnotes are a second table, with numbers
# Kobo, ODK and Survey Solutions give each record one of these, and a total or a note has none.
_RECORD_ID = re.compile(r"_uuid|_index|(?:PARENT_)?KEY|(?:meta[/.-])?instanceID|interview__(?:key|id)")
_MARKED_NUMBER = re.compile(r"[*†#(\[ ]*\d[\d.,/–-]*[*†)\] ]*")  # as a provisional year is: (2019)
_FOOTER_LABEL = re.compile(rf"(?:sources?|notes?|nb|n|chi|{_SUMMARY.pattern})\b")


class Body:
    """Give it every block in turn, and then ask for `kept`. Rows are counted from 0."""

    def __init__(self, grid: Grid, header: Header) -> None:
        self._grid, self._header, self._numeric = grid, header, header.numeric
        lines = [grid.head[at] for at in header.lines]
        self._fullest = max(lines, key=lambda line: len(filled(line)), default=())
        self._repeats = list(map(said, lines))
        self._lone = len(header.headings) == 1
        self._totals = Totals(grid.head[header.first_row :], header.numeric)
        self._ids = {at for at, each in enumerate(header.headings) if _RECORD_ID.fullmatch(each.name)}
        self.size = 0
        self._left_out: list[int] = []
        self._last_data = self._last_blank = self._last_total = -1
        self.totals: dict[int, Row] = {}
        # Since the last row of data. If more data follows, they were data gone wrong.
        self.footnotes: dict[int, str] = {}
        self.footnotes_with_values: list[int] = []
        self._ended = False

    def add(self, block: Block) -> None:
        before = -1
        for at in (*block.doubtful(self._fullest), len(block)):
            if at > before + 1:
                self._data(self.size + at - 1)
            if at < len(block) and self.size + at >= self._header.first_row:
                self._sort(block.row(at), self.size + at)
            before = at
        self.size += len(block)

    def kept(self) -> Mask:
        kept = np.ones(self.size, bool)
        kept[: self._header.first_row] = kept[self._last_data + 1 :] = False
        kept[self._left_out] = False
        return kept

    def _data(self, number: int) -> None:
        if not self._ended:
            self._last_data = number
            self.footnotes.clear()
            self.footnotes_with_values.clear()

    def _sort(self, row: Row, number: int) -> None:
        cells = filled(row)
        if not cells:
            self._last_blank = number
            if not self._lone or self._last_data < 0:  # in a single column, a blank row among values is a blank value
                self._left_out.append(number)
        elif self._ids & cells.keys() and not self._is_header(row, cells):
            self._check_width(row, number)
            self._data(number)
        elif self._ended or (self._last_blank > self._last_data >= 0 and _FOOTNOTE_HEADER.fullmatch(row[0].strip())):
            self._ended, self.footnotes[number] = True, " ".join(cells.values())
        elif cells in self._totals and not self._is_header(row, cells):
            self.totals[number], self._last_total = row, number
            self._left_out.append(number)
        elif next(iter(cells.values())).isdecimal():
            self._check_width(row, number)
            self._data(number)
        elif is_rule(row) or is_comment(row) or self._is_header(row, cells):
            self._left_out.append(number)
        elif self._last_data >= 0 and self._is_footnote(cells, len(row)):
            self.footnotes[number] = " ".join(cells.values())
            if self._could_be_data(cells):
                self.footnotes_with_values.append(number)
        else:
            self._check_width(row, number)
            self._data(number)

    def _is_header(self, row: Row, cells: dict[int, str]) -> bool:
        return any(len(line) == len(cells) for line in self._repeats) and said(row) in self._repeats

    def _could_be_data(self, cells: dict[int, str]) -> bool:
        """Whether a footnote has a value in a column of numbers after its first cell, and names no statistic."""
        at, label = next(iter(cells.items()))
        has_values = any(is_value(cells.get(place, "")) for place in self._numeric - {at})
        return has_values and not _FOOTER_LABEL.match(words(label))

    def _is_footnote(self, cells: dict[int, str], length: int) -> bool:
        """Whether the row reads as a remark, and not as data gone wrong."""
        at, label = next(iter(cells.items()))
        values = any(is_value(text) for place, text in cells.items() if place in self._numeric)
        if is_figure(label) or is_void(label) or (values and _MARKED_NUMBER.fullmatch(label)):
            return False
        if _SUMMARY.fullmatch(words(label)):
            return True
        if values and at not in self._numeric:
            return False
        if self.footnotes or self._last_total > self._last_data or label[0] in "*†#(" or ": " in f"{label} ":
            return True
        set_apart, wordy = self._last_blank > self._last_data, len(label.split()) > 2
        if at not in self._numeric:  # words are at home in this column
            sentence = any(len(text.split()) > 4 for text in cells.values())
            if not ((len(cells) == 1 and (set_apart or length < self._header.width)) or (set_apart and sentence)):
                return False
        if _FOOTER_LABEL.match(words(label)):
            return True
        worded = not label[0].isdigit()
        if values:
            return set_apart and wordy and worded
        return wordy or (worded and (set_apart or (len(cells) == 1 and not self._lone and len(label) > 5)))

    def _check_width(self, row: Row, number: int) -> None:
        width, separator = self._header.width, self._grid.separator
        if self._grid.aligned or len(row) == width:
            return
        if separator == "," and any(map(is_number, row[width:])):
            mend = "If a cell has a comma in it, put it in quotation marks or take the comma out."
        elif separator == " " and len(row) > 1 and any(map(is_value, row)):
            mend = "With spaces between the cells, write NA for a blank one and put a name of two words in quotes."
        else:
            return
        text = f"Row {number + 1} has {len(row)} cells where the table has {width}. {mend}"
        raise InputError(Problem(text, row=number))
