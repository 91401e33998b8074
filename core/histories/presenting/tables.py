"""The table of data checks, and the columns and footnotes that other tables share."""

from collections.abc import Iterable

from core.histories.limits import is_unbounded
from core.histories.sample import Histories
from core.notation.formats import COUNT, PERCENT
from core.result import Heading, ResultTable
from core.stats.estimates import Estimate
from core.survey.variable import distinct

THIN_YEARS = 250  # unweighted woman-years, below which DHS flags a rate
THIN_MARK = "†"
THIN_FOOTNOTE = f"{THIN_MARK} Rests on under {THIN_YEARS} woman-years, so treat it with caution."
_OF_INTERVALS = "Births in the same month are taken as twins. Yearly visits, as well as rounding, give whole years."


def group_headings(*, hidden: bool = False) -> tuple[Heading, Heading]:
    """For a group's key, which is "all" for all women, and then its name."""
    return Heading("group", "Key", hidden=True), Heading("group_name", "Group", hidden=hidden)


def unbounded_footnotes(rates: Iterable[Estimate]) -> list[str]:
    if any(is_unbounded(rate) and not rate.support.has_too_few_records for rate in rates):
        return ["Limits are blank where the data is so thin that the upper limit would be an impossible rate."]
    return []


def checks_table(histories: Histories) -> ResultTable:
    checks = sorted(histories.checks, key=lambda check: not len(check.rows))
    headings = (
        Heading("name", "Name", hidden=True),
        Heading("check", "Check"),
        Heading("found", "Found", COUNT, "Unweighted"),
        Heading("share", "Share", PERCENT, "Of the women or the intervals in that range"),
        Heading("expected", "Expected", PERCENT, "If nobody rounded an age or a date"),
        Heading("treatment", "What was done"),
    )
    rows = tuple(
        (
            check.name,
            check.label,
            len(check.rows),
            len(check.rows) / check.among if check.among else None,
            check.expected,
            check.treatment if len(check.rows) else "",
        )
        for check in checks
    )
    return ResultTable(
        "data_checks",
        "Data checks",
        "Dates in the birth histories that are impossible, unlikely or rounded, and what was done with them.",
        headings,
        rows,
        () if histories.last_birth_only else (_OF_INTERVALS,),
        survey_rows=tuple(tuple(distinct(check.rows)[0].tolist()) for check in checks),
    )
