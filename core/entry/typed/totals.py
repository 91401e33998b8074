"""The running totals of a table that may be half typed."""

import contextlib
from collections import Counter

from core.columns import Layout
from core.notation.formats import COUNT
from core.notation.table import Table


def totals(table: Table, layout: Layout) -> dict[str, float]:
    """The sum of the valid cells of each column that is worth adding up."""
    sums = {}
    for column in layout.columns:
        if column.totalled and column.range:
            sums[column.name] = 0.0
            for text, times in Counter(table.column(column.name)).items():
                with contextlib.suppress(ValueError):
                    sums[column.name] += times * column.range.parse(text.strip())
    return sums


def totals_text(table: Table, layout: Layout) -> str:
    sums = (f"{layout.column(name).label}: {COUNT(total)}." for name, total in totals(table, layout).items())
    return " ".join(sums)
