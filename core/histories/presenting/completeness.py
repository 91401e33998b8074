"""What is said of birth columns that fall short of children ever born."""

from core.histories.sample import Histories
from core.notation.formats import COUNT, percent
from core.problems import quoted
from core.result import Note


def with_caution(finding: str, histories: Histories) -> str:
    """The finding, after a warning if the columns are not a birth history."""
    short = histories.shortfall
    if not (short and short.is_serious):
        return finding
    return (
        f"Do not use these results: for {percent(0)(len(short.rows) / short.mothers)} of mothers, the birth columns "
        f"hold fewer births than {quoted(short.column)}. {finding}"
    )


def shortfall_notes(histories: Histories) -> list[Note]:
    short = histories.shortfall
    if not (short and len(short.rows)):
        return []
    text = (
        f"For {COUNT(len(short.rows))} of {COUNT(short.mothers)} mothers, the birth columns hold fewer births than "
        f"children ever born, in {quoted(short.column)}. The missing births are not counted. Check that every column "
        "of birth dates is chosen."
    )
    return [Note("warning", "incomplete_history", text)]
