"""Reading one column's cells, with what the rest of the table says about its numbers."""

import math
import re
import unicodedata
from collections.abc import Iterable, Mapping
from enum import Enum
from functools import lru_cache

from core.columns import CellValue
from core.dataformat import Field
from core.notation.missing import MissingCodes
from core.notation.numbers import AmbiguousNumber, DecimalMark, Range, open_class, readings, tidy, written
from core.notation.words import is_missing
from core.problems import question, quoted
from core.reading.structure import Grid
from core.result import Note
from core.roles.headers import is_share, scale


class Absent(Enum):
    MISSING = "missing"


_MARKS: dict[str, DecimalMark] = {"point": ".", "comma": ","}
_DASHES = ("-", "–", "—")


def decimal_evidence(cells: Iterable[str]) -> DecimalMark | None:
    """The decimal mark, if cells such as 0,435 or 1,234,567 show it and none says otherwise."""
    marked = (readings(cell) for cell in set(cells) if "," in cell or "." in cell)
    marks = {next(iter(found)) for found in marked if len(found) == 1}
    return marks.pop() if len(marks) == 1 else None


class CellReader:
    """`read` gives a cell's value, or raises ValueError with the reason and the mend."""

    def __init__(self, grid: Grid, at: int, field: Field, settings: Mapping[str, str], *, tallied: bool) -> None:
        self._grid, self._at, self._field, self._column, self._tallied = grid, at, field, field.column, tallied
        self._name = quoted(grid.name(at))
        self._labels = grid.sheet.value_labels.get(at, {})
        self._codes = MissingCodes(settings.get("missing", "") if field.coded else "")
        self._spellings: dict[str, str] = {}
        self.notes: dict[str, Note] = {}  # on what was taken for granted, by code
        allowed = field.column.range
        self.most = allowed.most if allowed else math.inf
        self.decimal = _MARKS.get(settings.get("decimal", "")) or (self._decimal_mark(allowed) if allowed else ".")
        self._factor = self._unit(allowed, settings) if allowed else 1
        self.read = lru_cache(maxsize=1 << 15)(self._read)

    def _read(self, text: str) -> CellValue | Absent:
        text, column = text.strip(), self._column
        if text in _DASHES and column.totalled and column.required:
            self._note("dashes", f"A dash in column {self._name} was read as 0.")
            return 0.0
        if is_missing(text) or text in self._codes:
            if not column.required:
                return None
            if self._tallied or (text and self._field.coded):
                return Absent.MISSING
        if self._field.grouping:
            return self._group(self._labels.get(text, text))
        if column.range is None or not text:
            return column.parse(text)
        if column.open_class and open_class(self._labels.get(text, "")) is not None:  # a top code, labelled 8+
            return column.parse(self._labels[text])
        return self._number(text, column.range)

    def _group(self, text: str) -> str:
        """The group's name as it was first spelt. A blank is a merged cell, which stands for the name above it."""
        if not text:
            return ""
        name = " ".join(unicodedata.normalize("NFKC", tidy(text)).casefold().split())
        first = self._spellings.setdefault(re.sub(r"\.0*$", "", name), text)
        if first != text:
            self._note("spellings", f"Names spelt alike, such as {quoted(text)} and {quoted(first)}, are one group.")
        return first

    def _number(self, text: str, allowed: Range) -> CellValue:
        found = readings(text)
        if not found and self._field.stands_for and (value := self._field.stands_for(text)) is not None:
            self._note("spans", f"In column {self._name}, {quoted(text)} was read as {written(value)}, and so on.")
            return allowed.parse(written(value), ".")
        if not found and self._field.coded and not re.search(r"\d", text):
            raise ValueError(f"{quoted(text)} is not a number. Enter {allowed}, or give it as a missing code.")
        if found and self._factor != 1 and not tidy(text).endswith("%"):
            return allowed.parse(written(self._settle(text, found, allowed) * self._factor), ".")
        if self._grid.sheet.separator == ";" and self.decimal is None and "." in text and len(found) == 2:
            return allowed.parse(written(self._settle(text, found, allowed)) + "%" * text.endswith("%"), ".")
        return self._column.parse(text, self.decimal)

    def _settle(self, text: str, found: Mapping[DecimalMark, float], allowed: Range) -> float:
        """Which number 1,250 or 1.250 is. Semicolons go with a decimal comma, so they put 1.250 in doubt too."""
        if self.decimal is not None and self.decimal in found:
            return found[self.decimal]
        factor = 0.01 if text.endswith("%") else self._factor
        possible = {value for value in found.values() if value * factor in allowed}
        if len(possible) == 2 and ("," in text or self._grid.sheet.separator == ";"):
            raise AmbiguousNumber(text, *possible)
        return min(possible or found.values(), key=abs)

    def _decimal_mark(self, allowed: Range) -> DecimalMark | None:
        grid, cells = self._grid, self._grid.columns[self._at]
        if grid.sheet.regular:
            return "."
        if own := decimal_evidence(cells):
            return own
        mark = decimal_evidence(cell for other in grid.numeric[:50] for cell in grid.columns[other][:200])
        if grid.sheet.separator == ",":  # a program that parts cells with commas has a decimal point
            mark = None if mark == "," or allowed.share else "."
        elif mark is None and allowed.whole and self._column.totalled and any(map(str.isdecimal, cells)):
            mark = "," if any("." in cell for cell in cells) else None  # 1.032 households, beside 95 and 19
        # Evidence from outside the column gives way when it would make nonsense of a cell, as of 1,250 years.
        doubtful = (readings(cell) for cell in set(cells) if "," in cell or "." in cell)
        return None if mark and any(len(found) == 2 and found[mark] not in allowed for found in doubtful) else mark

    def _unit(self, allowed: Range, settings: Mapping[str, str]) -> float:
        """What to multiply the column's numbers by."""
        header, setting = self._grid.heading(self._at), self._field.setting
        if allowed.whole and self._column.totalled and is_share(header) and setting not in settings:
            text = f"Column {self._name} is headed as shares, but {self._column.label} must be counts."
            raise question(setting, f"{text} Choose the column that holds them.")
        factor = scale(header, self._column)
        if not allowed.share:
            return factor
        if "percent" in settings:
            return 0.01 if settings["percent"] == "true" else 1
        bare = (readings(cell) for cell in self._grid.columns[self._at] if "%" not in cell and cell not in self._codes)
        values = [min(found.values()) for found in bare if found]
        above_one = sum(1 < value <= 100 for value in values)
        # A workbook keeps a cell shown as 7% as 0.07.
        if factor == 0.01 and self._grid.sheet.name and values and max(values) <= 1:
            raise _fractions_or_percentages(f"Column {self._name} is headed as percentages, but none is above 1.")
        if factor != 1 or allowed.most > 1 or above_one * 2 <= len(values):
            return factor
        if min(values) < 1:
            raise _fractions_or_percentages(f"Column {self._name} has shares both below and above 1.")
        self._note("percent", f"Column {self._name} is above 1, so it was read as percentages.")
        return 0.01

    def _note(self, code: str, text: str) -> None:
        self.notes.setdefault(code, Note("info", code, text))


def _fractions_or_percentages(doubt: str) -> ValueError:
    return question("percent", f"{doubt} Are they percentages? Choose true, or false for fractions.")
