"""Saying whom a result is about, when a filter keeps only some of the rows.

A subset is the filter in words, such as "“Area” is “Rural”". It is blank if there is no filter.
"""

from dataclasses import replace

from core.presenting.published import PUBLISHED
from core.result import Result


def whom(records: str, subset: str) -> str:
    """For a sentence or a total row: "households", or "households where “Area” is “Rural”"."""
    return f"{records} where {subset}" if subset else records


def with_subset(result: Result, subset: str) -> Result:
    """The finding and every caption name the subset. One that already does is left as it is."""
    if not subset:
        return result

    def naming(text: str) -> str:
        return text if subset in text else f"{text} Only rows where {subset} are used."

    return replace(
        result,
        finding=naming(result.finding),
        # That table has the paper's own data, whatever the user's is.
        tables=tuple(
            table if table.name == PUBLISHED else replace(table, caption=naming(table.caption))
            for table in result.tables
        ),
        figures=tuple(replace(figure, caption=naming(figure.caption)) for figure in result.figures),
    )
