"""The period, the groups and the method in words."""

from collections.abc import Sequence

from core.histories.sample import Histories
from core.presenting.blocks import Block
from core.problems import quoted
from core.records import Records
from core.roles.design import GROUP


def period(months: int) -> str:
    count, unit = (months, "month") if months % 12 else (months // 12, "year")
    return f"the {unit if count == 1 else f'{count} {unit}s'} before the survey"


def grouping(records: Records) -> str:
    """For a caption: "by" and what the groups are."""
    (variable,) = records.variables[GROUP.setting]
    return f"by {quoted(variable.label or variable.name, 60)}"


def background(blocks: Sequence[Block]) -> str:
    """Likewise for background variables, which the rows name."""
    return f"by {quoted(blocks[0].title, 60)}" if len(blocks) == 1 else "by background characteristics"


def method(histories: Histories, *, by_jackknife: bool) -> str:
    if by_jackknife:
        return (
            f"Errors are by the jackknife over {'clusters' if histories.design.clustered else 'women'}, as DHS prints."
        )
    return "Errors are by linearisation. DHS reports use the jackknife instead."
