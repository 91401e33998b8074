"""An Estimate in a table, and in a sentence."""

import math
from collections.abc import Callable, Iterable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal

from core.notation.formats import GENERAL, P_VALUE, Format, percent
from core.result import Cell, Heading, Shown
from core.stats.estimates import Estimate
from core.stats.support import FEW_RECORDS, TOO_FEW_RECORDS, Support

Presence = Literal["shown", "hidden", "absent"]
"""A hidden column is in the JSON alone."""


@dataclass(frozen=True)
class EstimateColumns:
    """The value, its standard error, its 95% limits, and perhaps the p of its test against 0."""

    name: str
    label: str
    format: Format = GENERAL
    help: str = ""
    prefix: str | None = None  # of the other columns' names. By default they are name_se, name_low and so on
    se: Presence = "shown"
    limits: Presence = "shown"
    p: Presence = "absent"

    @cached_property
    def headings(self) -> tuple[Heading, ...]:
        prefix = f"{self.name}_" if self.prefix is None else self.prefix
        others = (
            Heading(f"{prefix}se", "SE", _finer(self.format), "Standard error. It is blank where none exists"),
            Heading(f"{prefix}low", "95% low", self.format, "Lower limit of the 95% interval"),
            Heading(f"{prefix}high", "95% high", self.format, "Upper limit of the 95% interval"),
            Heading(f"{prefix}p", "p", P_VALUE, "The test that it is 0"),
        )
        present = (
            replace(heading, hidden=presence == "hidden")
            for heading, presence in zip(others, self._presences, strict=True)
            if presence != "absent"
        )
        return Heading(self.name, self.label, self.format, self.help), *present

    def cells(self, estimate: Estimate, format: Format | None = None, mark: str = "") -> tuple[Cell, ...]:
        """`format` is for a row that is unlike the others, and `mark` leads to a footnote."""
        format, support = format or self.format, estimate.support
        # Beside a star, the limits would give the number away.
        plain, finer = (_blank(each) if support.has_too_few_records else each for each in (format, _finer(format)))
        others = (
            Shown(estimate.se, finer),
            Shown(estimate.low, plain),
            Shown(estimate.high, plain),
            Shown(None if self.p == "absent" else estimate.p, P_VALUE),
        )
        present = (cell for cell, presence in zip(others, self._presences, strict=True) if presence != "absent")
        cells = zip((marked(estimate.value, format, support, mark), *present), self.headings, strict=True)
        # An ordinary number stays a float, as released programs get it from `ResultTable.column`.
        return tuple(cell if cell.mark or cell.format != heading.format else cell.number for cell, heading in cells)

    @property
    def _presences(self) -> tuple[Presence, ...]:
        return self.se, self.limits, self.limits, self.p


def marked(number: float | None, format: Format, support: Support, mark: str = "") -> Shown:
    """A group's number: in brackets if it rests on few records, and a star if on too few."""
    if support.has_too_few_records:
        return Shown(number, replace(format, caution="star"))
    if support.has_few_records:
        format = replace(format, caution="brackets")
    return Shown(number, format, mark if number is not None and math.isfinite(number) else "")


def few_records_footnotes(supports: Iterable[Support], records: str) -> tuple[str, ...]:
    """For the marks that these rows have. `records` is a plural, such as "women"."""
    few = [support for support in supports if support.has_few_records]
    footnotes = []
    if any(not support.has_too_few_records for support in few):
        footnotes.append(f"A number in brackets rests on only {TOO_FEW_RECORDS} to {FEW_RECORDS - 1} {records}.")
    if any(support.has_too_few_records for support in few):
        footnotes.append(f"* Fewer than {TOO_FEW_RECORDS} {records}, so the number is not shown and is not tested.")
    return tuple(footnotes)


def with_limits(estimate: Estimate, shown: Callable[[float], str], unit: str = "") -> str:
    """For a sentence: "4.72 births per woman (95% interval 4.29 to 5.14)"."""
    value = f"{shown(estimate.value)} {unit}".strip()
    if not math.isfinite(estimate.low + estimate.high):
        return value
    return f"{value} (95% interval {shown(estimate.low)} to {shown(estimate.high)})"


def _finer(format: Format) -> Format:
    return percent(format.digits + 1) if format.kind == "percent" else format


def _blank(format: Format) -> Format:
    return replace(format, caution="blank")
