"""What an analysis returns. The screen, every export and the command line draw from this alone."""

import math
from collections.abc import Iterable
from dataclasses import dataclass, replace
from typing import Any, Literal

from core.figure import Figure, Place
from core.notation.formats import GENERAL, Format
from core.offers import Offer
from core.options import NONE


@dataclass(frozen=True)
class Note:
    level: Literal["info", "warning"]
    code: str
    text: str
    hidden: bool = False  # in the JSON alone


@dataclass(frozen=True)
class Value:
    """A single named number. None, NaN and infinity all mean that it does not exist."""

    name: str
    label: str
    number: float | None
    format: Format = GENERAL
    headline: bool = False  # compared across pinned scenarios
    hidden: bool = False  # in the JSON alone


@dataclass(frozen=True)
class Shown:
    """A number in a table with a format of its own, and perhaps a footnote's mark."""

    number: float | None
    format: Format
    mark: str = ""


Cell = str | float | Shown | None


@dataclass(frozen=True)
class Heading:
    name: str  # the key in JSON
    label: str
    format: Format | None = None  # None for text
    help: str = ""
    hidden: bool = False  # in the JSON alone
    over: str = ""  # a heading that spans this column, and those beside it that have the same


@dataclass(frozen=True)
class RowHeading:
    """A line of its own above a row. The rows under it are indented, down to the next heading or the summary rows."""

    row: int
    text: str
    depth: int = 0  # 1 for a heading that itself stands under one


@dataclass(frozen=True)
class Ticks:
    """Tick boxes on a table's rows, which set a ChoicesOption to the ticked rows' values in column `key`."""

    option: str
    key: str
    ticked: tuple[str, ...]
    spellings: tuple[tuple[str, str], ...] = ()  # for a row whose tick writes something else than its key

    def text(self, keys: Iterable[str]) -> str:
        """The option's text when these rows are ticked."""
        return ",".join(dict(self.spellings).get(key, key) for key in keys) or NONE


@dataclass(frozen=True)
class ResultTable:
    name: str
    title: str  # a word or two, for its tab
    caption: str
    headings: tuple[Heading, ...]
    rows: tuple[tuple[Cell, ...], ...]
    footnotes: tuple[str, ...] = ()
    summary_rows: int = 0  # how many of the last rows stand under a rule: totals, tests, estimates
    ticks: Ticks | None = None
    in_report: bool = True
    survey_rows: tuple[tuple[int, ...], ...] = ()  # for each row, those of the survey that it leads to
    place: Place = "main"
    row_headings: tuple[RowHeading, ...] = ()  # in order

    def column(self, name: str) -> list[Cell]:
        index = [heading.name for heading in self.headings].index(name)
        return [row[index] for row in self.rows]

    @property
    def shown_headings(self) -> list[Heading]:
        return [heading for heading in self.headings if not heading.hidden]

    def shown_rows(self) -> list[list[str | Shown]]:
        """The visible cells, each as text or as a number with its format."""
        return [
            [_shown(cell, heading) for cell, heading in zip(row, self.headings, strict=True) if not heading.hidden]
            for row in self.rows
        ]

    def records(self) -> list[dict[str, str | float | None]]:
        names = [heading.name for heading in self.headings]
        return [dict(zip(names, map(plain, row), strict=True)) for row in self.rows]


@dataclass(frozen=True)
class Result:
    analysis: str
    finding: str
    values: tuple[Value, ...] = ()
    tables: tuple[ResultTable, ...] = ()
    figures: tuple[Figure, ...] = ()
    notes: tuple[Note, ...] = ()
    unused_options: tuple[str, ...] = ()  # those that this data overrides, which the form greys
    hidden_options: tuple[str, ...] = ()  # those with no bearing on this data, which the form and reports leave out
    unshown: "Result | None" = None  # what is for the JSON alone. `arranged` fills it, and no analysis does
    summary: str = ""  # of the method, and its source, in place of the analysis's own when it has several models
    citation: str = ""
    source: str = ""  # where the data came from, with the layout and the columns that were used
    offers: tuple[Offer, ...] = ()

    def value(self, name: str) -> float | None:
        return _finite({value.name: value.number for value in self._whole().values}[name])

    def table(self, name: str) -> ResultTable:
        return {table.name: table for table in self._whole().tables}[name]

    def figure(self, name: str) -> Figure:
        return {figure.name: figure for figure in self._whole().figures}[name]

    def to_json(self) -> dict[str, Any]:
        whole = self._whole()
        return {
            "analysis": self.analysis,
            "finding": self.finding,
            "source": self.source,
            "values": {value.name: _finite(value.number) for value in whole.values},
            "tables": {table.name: table.records() for table in whole.tables},
            "notes": [{"level": note.level, "code": note.code, "text": note.text} for note in whole.notes],
        }

    def arranged(self) -> "Result":
        """With all that is declared to be for the JSON alone moved to `unshown`, where no window or report looks."""
        whole = self._whole()
        unshown = Result(
            self.analysis,
            "",
            tuple(value for value in whole.values if value.hidden),
            tuple(table for table in whole.tables if table.place == "json"),
            tuple(figure for figure in whole.figures if figure.place == "json"),
            tuple(note for note in whole.notes if note.hidden),
        )
        if not (unshown.values or unshown.tables or unshown.figures or unshown.notes):
            return self
        return replace(
            self,
            values=tuple(value for value in whole.values if not value.hidden),
            tables=tuple(table for table in whole.tables if table.place != "json"),
            figures=tuple(figure for figure in whole.figures if figure.place != "json"),
            notes=tuple(note for note in whole.notes if not note.hidden),
            unshown=unshown,
        )

    def _whole(self) -> "Result":
        if (more := self.unshown) is None:
            return self
        parts = self.values + more.values, self.tables + more.tables, self.figures + more.figures
        return Result(self.analysis, self.finding, *parts, self.notes + more.notes)


def plain(cell: Cell) -> str | float | None:
    """A cell as text, a finite Python number at full precision, or None."""
    if isinstance(cell, str):
        return cell
    return _finite(cell.number if isinstance(cell, Shown) else cell)


def display(cell: str | Shown) -> str:
    return cell if isinstance(cell, str) else cell.format(cell.number) + cell.mark


def _shown(cell: Cell, heading: Heading) -> str | Shown:
    return cell if isinstance(cell, str | Shown) else Shown(cell, heading.format or GENERAL)


def _finite(number: float | None) -> float | None:
    if number is None or not math.isfinite(number):
        return None
    return int(number) if number == int(number) and abs(number) < 2**53 else float(number)
