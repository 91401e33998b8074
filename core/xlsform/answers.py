"""An export's column as its question's answers. A cell that does not fit stays as it is, for a check to find."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace

import numpy as np

from core.formulas.values import number_in
from core.notation.dates import ORDERS, parse_date
from core.notation.numbers import written
from core.notation.words import is_missing
from core.survey.variable import EPOCH, Kind, Variable
from core.xlsform.form import Row
from core.xlsform.labels import plain
from core.xlsform.terms import number_of

_ISO_DAY = re.compile(r"(\d{4}-\d\d-\d\d)(?:[T ]\d\d:\d\d.*)?")
_TIME = re.compile(r"\d:\d\d")
_MIDNIGHT = re.compile(r"[T ]00:00(?::00(?:\.0+)?)?$")
_FLAGS = {"1": True, "1.0": True, "true": True, "0": False, "0.0": False, "false": False}


def has_number_codes(codes: Iterable[str]) -> bool:
    """Whether each is a number that is written back just so, as 01 is not."""
    return all(np.isfinite(number_of(code)) and written(number_of(code)) == code for code in codes)


def as_texts(variable: Variable) -> Variable:
    """As its cells are shown."""
    if variable.kind == "text":
        return variable
    return _with_texts(variable, [variable.level_text(level) for level in range(len(variable.levels))])


def as_numbers(cells: Variable) -> Variable | None:
    """None if a cell is not a number."""
    numbers = [number_of(text) for text in cells.levels]
    exact = (abs(number) < 1e15 or is_missing(text) for text, number in zip(cells.levels, numbers, strict=True))
    return _with_numbers(cells, numbers, "number") if all(exact) else None


def as_dates(cells: Variable) -> Variable | None:
    """None if a cell is not a date, or if the day and the month could be either way round."""
    texts = [found[1] if (found := _ISO_DAY.fullmatch(text)) else text for text in cells.levels]
    readings = set()
    for order in ORDERS:
        days = {text: parse_date(text, order) for text in texts if not is_missing(text)}
        if all(day and day.day for day in days.values()):
            readings.add(tuple((day.calendar_day - EPOCH).days if (day := days.get(x)) else None for x in texts))
    if len(readings) != 1:
        return None
    return _with_numbers(cells, [np.nan if day is None else day for day in readings.pop()], "date")


def are_iso_days(cells: Variable) -> bool:
    return bool(len(cells.levels)) and all(map(_ISO_DAY.fullmatch, cells.levels))


def has_times(cells: Variable) -> bool:
    return any(_TIME.search(text) and not _MIDNIGHT.search(text) for text in cells.levels)


def holds_labels(columns: Mapping[Row, Variable]) -> bool:
    """Whether the export writes choices by their labels. It is settled once, since a label may be another's code."""
    lead = 0
    for row, cells in columns.items():
        if row.choices:
            coding = Coding(row)
            for text, count in zip(cells.levels, cells.counts.tolist(), strict=True):
                lead += count * (bool(coding.by_labels(text)) - bool(coding.by_codes(text)))
    return lead > 0


class Coding:
    """From what a cell says to its question's codes. Each method gives no codes for a cell that it cannot read."""

    def __init__(self, row: Row) -> None:
        self._row, self._several = row, row.type == "select_multiple"
        by_label, by_number = defaultdict(set), defaultdict(set)
        for code, labels in row.choices.items():
            for label in labels:
                by_label[label.casefold()].add(code)
            if np.isfinite(number := number_of(code)):  # a spreadsheet writes 01 as 1
                by_number[number].add(code)
        self._by_label = {label: min(codes) for label, codes in by_label.items() if len(codes) == 1}
        self._by_number = {number: min(codes) for number, codes in by_number.items() if len(codes) == 1}

    def by_codes(self, text: str) -> list[str]:
        parts = text.split() if self._several else [text]
        codes = [each if each in self._row.choices else self._by_number.get(number_in(each), "") for each in parts]
        return codes if all(codes) else []

    def by_labels(self, text: str) -> list[str]:
        """Only spaces stand between several labels, so they are read only if they can be split in one way."""
        said = plain(text).casefold()
        if not self._several:
            return [self._by_label[said]] if said in self._by_label else []
        splits = self.splits(text)
        return splits[0] if len(splits) == 1 else []

    def splits(self, text: str) -> list[list[str]]:
        """The first few ways to read it as labels, one after another."""
        words = plain(text).casefold().split()
        ways: list[list[list[str]]] = [[[]]]  # for each number of words from the start
        for end in range(1, len(words) + 1):
            ending = ((start, self._by_label.get(" ".join(words[start:end]))) for start in range(end) if ways[start])
            ways.append([[*way, code] for start, code in ending if code for way in ways[start] if code not in way][:8])
        return ways[-1]

    def coded(self, cells: Variable, *, labelled: bool) -> Variable:
        """A cell such as NA, which some programs write for a blank, is a blank unless it is a choice."""

        def codes(text: str) -> str:
            found = (self.by_labels(text) if labelled else []) or self.by_codes(text)
            return " ".join(found) or ("" if is_missing(text) else text)

        coded = _with_texts(cells, list(map(codes, cells.levels)))
        if not self._several and has_number_codes([*self._row.choices, *coded.levels]):
            return _with_numbers(coded, list(map(float, coded.levels)), "number")
        return replace(coded, several=self._several)


def from_flags(name: str, flags: Mapping[str, Variable]) -> Variable | None:
    """The answers that columns of 0 and 1 give. None if one holds anything else."""
    ticks = [_ticks(each) for each in flags.values()]
    if any(each is None for each in ticks):
        return None
    patterns, places = np.unique(
        np.column_stack([each for each in ticks if each is not None]), axis=0, return_inverse=True
    )
    texts = [" ".join(code for code, ticked in zip(flags, each, strict=True) if ticked) for each in patterns]
    return Variable.of_texts(name, texts, several=True).taking(places.ravel())


def agree(answers: Variable, flags: Mapping[str, Variable]) -> bool:
    """Whether the columns of 0 and 1 say nothing that the question does not."""
    given = [text.split() for text in answers.levels]
    return all(
        (ticks := _ticks(flag)) is not None
        and np.array_equal(ticks, answers.spread([code in each for each in given], False))
        for code, flag in flags.items()
    )


def _ticks(flag: Variable) -> np.ndarray | None:
    texts = [text.casefold() for text in as_texts(flag).levels]
    if not all(text in _FLAGS or is_missing(text) for text in texts):
        return None
    return as_texts(flag).spread([_FLAGS.get(text, False) for text in texts], False)


def _with_texts(variable: Variable, by_level: Sequence[str]) -> Variable:
    return variable.relevelled(Variable.of_texts(variable.name, by_level))


def _with_numbers(variable: Variable, by_level: Sequence[float], kind: Kind) -> Variable:
    return variable.relevelled(Variable.of_numbers(variable.name, by_level, kind))
