"""Columns and footnotes that the tables of a women's survey share."""

from core.histories.sample import Histories
from core.result import Heading

THIN_YEARS = 250  # unweighted woman-years, below which DHS flags a rate
THIN_MARK = "†"
THIN_FOOTNOTE = f"{THIN_MARK} Rests on under {THIN_YEARS} woman-years, so treat it with caution."


def group_headings(*, hidden: bool = False) -> tuple[Heading, Heading]:
    """For a group's key, which is "all" for all women, and then its name."""
    return Heading("group", "Key", hidden=True), Heading("group_name", "Group", hidden=hidden)


def method(histories: Histories, *, by_jackknife: bool) -> str:
    if by_jackknife:
        return (
            f"Errors are by the jackknife over {'clusters' if histories.design.clustered else 'women'}, as DHS prints."
        )
    return "Errors are by linearisation. DHS reports use the jackknife instead."
