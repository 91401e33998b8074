"""The "As published" table, which every analysis lays out the same way."""

from collections.abc import Iterable
from dataclasses import dataclass

from core.notation.formats import GENERAL, Format
from core.result import Heading, ResultTable, Shown

PUBLISHED = "published"


@dataclass(frozen=True)
class Comparison:
    quantity: str
    printed: str  # a citation, so it is kept as the paper's text and never as a number
    ours: float | None
    reason: str = "Agrees."
    format: Format = GENERAL


def as_published(caption: str, comparisons: Iterable[Comparison], *, papers_data: bool) -> ResultTable:
    """Reports leave the table out unless the user's inputs are the paper's own."""
    headings = (
        Heading("quantity", "Quantity"),
        Heading("printed", "Printed", GENERAL, "As it stands in the paper"),
        Heading("ours", "Popdesk", GENERAL, "Recomputed from the paper's own inputs"),
        Heading("reason", "Reason for any difference"),
    )
    rows = tuple((row.quantity, row.printed, Shown(row.ours, row.format), row.reason) for row in comparisons)
    return ResultTable(PUBLISHED, "As published", caption, headings, rows, in_report=papers_data, place="further")
