"""Saying whom a result is about, when a filter keeps only some of the rows.

A subset is the filter in words, such as "“Area” is “Rural”". It is blank if there is no filter.
"""

from dataclasses import replace

from core.presenting.published import PUBLISHED
from core.result import Result


def whom(records: str, subset: str) -> str:
    """For a sentence or a total row: "households", or "households where “Area” is “Rural”"."""
    return f"{records} where {subset}" if subset else records


def naming_subset(text: str, subset: str) -> str:
    return text if subset in text else f"{text} Only rows where {subset} are used."


def with_subset(result: Result, subset: str) -> Result:
    """The finding and every caption name the subset. One that already does is left as it is."""
    if not subset:
        return result

    return replace(
        result,
        finding=naming_subset(result.finding, subset),
        # That table has the paper's own data, whatever the user's is.
        tables=tuple(
            table if table.name == PUBLISHED else replace(table, caption=naming_subset(table.caption, subset))
            for table in result.tables
        ),
        figures=tuple(replace(figure, caption=naming_subset(figure.caption, subset)) for figure in result.figures),
    )
