"""Where a table's header stands. Only the shape of the cells is looked at."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import pairwise
from statistics import median_low

from core.notation.values import is_value
from core.notation.words import is_missing, is_total
from core.problems import InputError, question
from core.reading.grid import Grid, Row, cell, check_columns, filled
from core.reading.headings import UNIT, FileHeading, headings_of
from core.reading.shapes import (
    is_comment,
    is_figure,
    is_numbering,
    is_period,
    is_rule,
    is_tags,
    is_void,
    said,
    value_columns,
)

_LOOK_ROWS = 100
_MOST_BY_CHANCE = 4  # cells of data that might read 1, 2, 3 and so on
_MOST_LINES = 4  # of a header above its fullest line
_TITLE = re.compile(r"(?i)(?:table(?:au)?|tabla|tabelle|cuadro|annex|statement) \S*\d|.*: |.*:$")


@dataclass(frozen=True)
class Header:
    headings: tuple[FileHeading, ...]  # one for each column, with a name of its own
    lines: tuple[int, ...]  # its rows, counted from 0. A table may have none
    first_row: int  # of the data
    title: str
    width: int  # how many cells a row should have
    numeric: frozenset[int]  # the columns that mostly hold numbers or dates


def find_header(grid: Grid, header_row: str = "") -> Header:
    """`header_row` counts from 1, with 0 for none."""
    rows = grid.head
    chosen = int(header_row or 0)
    if chosen > len(rows):
        raise question("header_row", f"There is no row {header_row}. Choose one from 1 to {len(rows)}, or 0 for none.")
    top = _Top(rows[: chosen + _LOOK_ROWS], chosen)
    if not top.valued and not chosen and not top.is_list_of_words:
        raise InputError(
            "The table is empty: no row of it holds a number or a date. Check the file, sheet and separator."
        )
    main = chosen - 1 if chosen else None if header_row else top.main_line()
    if main is None:
        lines, first = [], top.first_row()
    else:
        lines = [*([] if header_row else top.lines_above(main)), main, *top.lines_below(main)]
        first = lines[-1] + 1
    body = [row for row in rows[first:] if any(map(is_value, row))] or [row for row in rows[first:] if filled(row)]
    texts = [rows[at] for at in lines if at == main or not (is_numbering(rows[at]) or is_tags(rows[at]))]
    if len(texts) == 1 and _lacks_name_for_row_names(texts[0], body, grid.separator):
        texts = [["", *texts[0]]]
    width = max(map(len, texts)) if texts else median_low(map(len, body or [""]))
    numeric = value_columns(body)
    sound = [row for row in body if not numeric or is_figure(text := cell(row, min(numeric))) or is_void(text)]
    used = max(max(filled(row), default=0) + 1 for row in (*texts, *(sound or body), [""]))
    check_columns(used)
    above = (row for row in rows[: lines[0] if lines else first] if not is_rule(row))
    title = (" ".join(filled(row).values()) for row in above if not cell(row, 0).startswith(("sep=", "sep =")))
    return Header(headings_of(texts, used), tuple(lines), first, "\n".join(filter(None, title)), width, numeric)


class _Top:
    """The first rows of a table. Those before `start` are known not to be data."""

    def __init__(self, rows: Sequence[Row], start: int) -> None:
        self.rows = rows
        self.cells = [{} if is_rule(row) else filled(row) for row in rows]
        self.valued = [at for at in range(start, len(rows)) if any(map(is_value, self.cells[at].values()))]
        self.numeric = value_columns(rows[start:])
        self.usual = median_low([len(self.cells[at]) for at in self.valued] or [max(map(len, self.cells), default=0)])
        self.least = min(2, self.usual)

    @property
    def is_list_of_words(self) -> bool:
        return self.usual > 1 and sum(len(cells) == self.usual for cells in self.cells) > 3

    def main_line(self) -> int | None:
        """The header's fullest line."""
        if not self.valued:
            return next(at for at, cells in enumerate(self.cells) if len(cells) == self.usual)
        start = self._start()
        above = [at for at in range(start) if self._names_columns(at)]
        if not above:
            return next((at for at in range(start + 1) if self._names_periods(at)), None)
        fullest = max(len(self.cells[at]) for at in above)
        if fullest == self.usual == 1:
            return above[-1]
        # A blank row parts a header from the titles above it, unless what follows the blank is much less than it.
        last = max(at for at in above if len(self.cells[at]) * 2 > min(fullest, self.usual))
        together = [at for at in above if at >= last or all(map(filled, self.rows[at:last]))]
        together = [at for at in together if not self._is_title(at)] or together
        return max(together, key=lambda at: (len(self.cells[at]), -at))

    def first_row(self) -> int:
        """Of a table with no header."""
        start = self._start() if self.valued else 0
        rows = (at for at in range(start) if len(self.cells[at]) >= self.least and not self._is_title(at))
        return next((at for at in rows if self._figures(at) or not self._words(at)), start)

    def lines_above(self, main: int) -> list[int]:
        """The lines that head groups of columns, or that begin their names."""
        lines: list[int] = []
        left = min(min(cells) for cells in self.cells[main:] if cells)
        for at in range(main - 1, max(main - 1 - _MOST_LINES, -1), -1):
            cells = self.cells[at]
            if is_rule(self.rows[at]):
                continue
            if self.usual == len(self.cells[main]) == 1:
                # In a single column, a short line may be the header itself, over a first value that is mistyped.
                return [at] if cells and not self._is_title(at) and len(said(self.rows[at])[0].split()) < 3 else []
            if not cells or self._is_title(at) or max(cells) <= left:
                break
            if len(cells) == 2 and list(cells) == [0, 1] and not self._is_stub_and_group(at, main):
                break  # a fact such as "Village, Rampur"
            lines.insert(0, at)
        return lines

    def lines_below(self, main: int) -> list[int]:
        """The lines of sub-headings, labels, units or column numbers."""
        lines = []
        for at in range(main + 1, len(self.rows) - 1):
            if is_rule(self.rows[at]):
                continue
            if not (self._numbers_columns(at) or is_tags(self.rows[at]) or self._continues(at)):
                break
            lines.append(at)
        return lines

    def _is_stub_and_group(self, at: int, main: int) -> bool:
        """Whether the first cell names the first column, which the line below leaves blank or repeats."""
        return self.cells[main].get(0, self.cells[at][0]) == self.cells[at][0]

    def _figures(self, at: int) -> int:
        return sum(is_figure(text) for place, text in self.cells[at].items() if place in self.numeric)

    def _words(self, at: int) -> int:
        """How many words the row has where the others have values."""
        over_values = (text for place, text in self.cells[at].items() if place in self.numeric)
        return sum(not (is_figure(text) or is_void(text)) for text in over_values)

    def _start(self) -> int:
        """The first row that is surely data."""
        clean = [at for at in self.valued if not self._words(at) and len(self.cells[at]) >= self.least]
        sure = (at for at in clean if not (self._is_fact(at) or self._names_periods(at) or self._heads_groups(at)))
        return next(sure, (clean or self.valued)[0 if clean else -1])

    def _is_fact(self, at: int) -> bool:
        """Whether this is a line such as "Year, 2024" that stands above a header."""
        texts = list(self.cells[at].values())
        header = next((below for below in range(at + 1, self.valued[-1]) if self._names_columns(below)), None)
        if header is None or len(texts) > 2 or any(said(self.rows[header]) == said(row) for row in self.rows[:at]):
            return False
        between = self.cells[at:header]
        if header - at > 8 or any(is_value(next(iter(cells.values()), "")) and len(cells) > 1 for cells in between):
            return False
        apart = not filled(self.rows[header - 1]) and self._words(header) == len(self.numeric) and len(texts) > 1
        apart &= not any(map(self._names_columns, range(at)))
        return apart or len(texts) < len(self.cells[header]) or texts[0].endswith(":") or self._odd_periods(at)

    def _heads_groups(self, at: int) -> bool:
        """Whether the row's values are years, each over several named columns."""
        return at + 1 < len(self.rows) and self._odd_periods(at) and self._names_columns(at + 1)

    def _odd_periods(self, at: int) -> bool:
        """Whether the row's values are all years or spans, in columns that hold no such values."""
        values = {place: text for place, text in self.cells[at].items() if is_value(text) or is_period(text)}
        below = (cells.get(place, "") for cells in self.cells[at + 1 :] for place in values)
        return bool(values) and all(map(is_period, values.values())) and not any(map(is_period, below))

    def _names_periods(self, at: int) -> bool:
        """Whether this is a header such as "Migrants, 2023, 2024"."""
        named = self._words(at) > 0 or (self._figures(at) > 1 and not is_figure(self.cells[at].get(0, "")))
        return named and len(self.cells[at]) >= self.usual > 1 and self._odd_periods(at)

    def _names_columns(self, at: int) -> bool:
        row, cells = self.rows[at], self.cells[at]
        if not cells or (is_comment(row) and len(cells) < self.usual) or is_numbering(row) or self._recurs(at):
            return False
        # A header has several names, or stands clear of a first column of row names. A title does neither.
        if len(cells) < self.least and (0 in cells or at + 1 not in self.valued):
            return False
        worded = self._words(at) or (len(cells) > 1 and not self.numeric & set(cells) and not self._figures(at))
        return worded > self._figures(at) or (worded > 0 and len(cells) > 2 * self._figures(at) + 1)

    @cached_property
    def _answers(self) -> Counter[tuple[int, str]]:
        return Counter(item for at in self.valued if not self._words(at) for item in self.cells[at].items())

    def _recurs(self, at: int) -> bool:
        """Whether most of the row's words are also those of rows of data, as "Rampur" or "Y" would be."""
        own = at in self.valued and not self._words(at)
        texts = [item for item in self.cells[at].items() if not is_figure(item[1]) and not is_missing(item[1])]
        return bool(texts) and sum(self._answers[item] > own for item in texts) * 2 >= len(texts)

    def _is_title(self, at: int) -> bool:
        return bool(_TITLE.match(next(iter(self.cells[at].values()), ""))) and len(self.cells[at]) <= 3

    def _continues(self, at: int) -> bool:
        """Whether the row holds more of the header, and not the first data mistyped or missing."""
        cells = {place: text for place, text in self.cells[at].items() if not UNIT.fullmatch(text)}
        if len(cells) < len(self.cells[at]) and all(map(is_missing, cells.values())):
            return not any(map(is_figure, self.cells[at].values()))
        if len(self.cells[at - 1]) == self.usual == 1 or not self.valued or self._recurs(at):
            return False
        if set(cells.values()) == {"-"}:  # a line of units, where there are none
            return True
        if any(map(is_figure, cells.values())):
            return min(cells) > 0 and len(cells) > 1 and self._odd_periods(at)
        named = [text for place, text in cells.items() if place not in self.numeric]
        asked = any(_is_question(text, self.cells[at - 1].get(place, "")) for place, text in cells.items())
        if list(cells) == [0] and not is_total(cells[0]):
            return False
        if not self.numeric & set(cells) and cells and min(cells) > min(self.numeric, default=0):
            return 0 not in cells and 0 not in self.cells[at - 1]  # a third line, over columns that are blank so far
        over_values = {text for place, text in cells.items() if place in self.numeric and not is_void(text)}
        return len(over_values) > (0 if asked or not named else 1)

    def _numbers_columns(self, at: int) -> bool:
        """Whether the row is 1, 2, 3 under the names, and not a first row that happens to be."""
        cells = self.cells[at]
        if not is_numbering(self.rows[at]) or len(cells) < self.usual:
            return False
        if not all(map(str.isdecimal, cells.values())) or len(cells) > _MOST_BY_CHANCE:
            return True
        columns = [[each[place] for each in self.cells[at + 1 :] if place in each] for place in cells]
        firsts = [int(text) for text in columns[0] if text.isdecimal()]
        if any(column and not any(map(is_value, column)) for column in columns):
            return True
        if firsts[:1] == [2]:
            return False
        restarts = len(firsts) > 1 and firsts[0] <= 1 and all(before + 1 == after for before, after in pairwise(firsts))
        unlike = any(len(column) > 1 and not any(map(_is_small, column[:3])) for column in columns)
        return unlike or (restarts and len(firsts) + len(cells) > 4)


def _is_question(text: str, name: str) -> bool:
    """Whether the text is what a code such as q12 stands for, and not an answer such as "not at home"."""
    return text.endswith("?") or (text[0].isupper() and len(text.split()) > 2 and bool(re.search(r"[\d_]", name)))


def _is_small(text: str) -> bool:
    return text.isdecimal() and len(text) < 3


def _lacks_name_for_row_names(names: Row, body: Sequence[Row], separator: str) -> bool:
    """R writes a name for every column but the first."""
    firsts = [cell(row, 0) for row in body]
    longer = bool(body) and all(len(row) == len(names) + 1 and row[-1].strip() for row in body)
    return longer and separator != "," and len(set(firsts)) == len(firsts)
