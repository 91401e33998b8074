"""What both findings say when the birth columns fall short of children ever born."""

from core.histories.sample import Histories
from core.notation.formats import percent
from core.problems import quoted


def with_caution(finding: str, histories: Histories) -> str:
    """The finding, after a warning if the columns are not a birth history."""
    short = histories.shortfall
    if not (short and short.is_serious):
        return finding
    return (
        f"Do not use these results: for {percent(0)(len(short.rows) / short.mothers)} of mothers, the birth columns "
        f"hold fewer births than {quoted(short.column)}. {finding}"
    )
