"""Adding up the groups of a frequency table."""

from core.columns import Layout
from core.notation.numbers import AtLeast, written
from core.notation.table import Table


def drops_groups(table: Table, old: Layout, new: Layout) -> bool:
    """Whether `new` lacks a column of names by which the table's rows are told apart."""
    dropped = (column for column in old.columns if column.range is None and column.name not in new.names)
    return any(len({cell.strip() for cell in table.column(column.name)} - {""}) > 1 for column in dropped)


def pooled(table: Table, layout: Layout, classes: str) -> Table:
    """A row for each class, with the sums of the layout's other numbers. Raises InputError for a wrong cell.

    If a group ends in an open class such as 5+, the other groups' higher classes can only join it.
    """
    data = layout.check(table)
    summed = [column.name for column in layout.columns if column.range and column.name != classes]
    top = min((value for value in data.values[classes] if isinstance(value, AtLeast)), default=float("inf"))
    sums: dict[float, list[float]] = {}
    for value, *numbers in zip(*(data.values[name] for name in (classes, *summed)), strict=True):
        so_far = sums.get(min(value, top), [0.0] * len(summed))
        sums[min(value, top)] = [total + number for total, number in zip(so_far, numbers, strict=True)]
    rows = ([f"{value:.0f}+" if value == top else f"{value:.0f}", *map(written, sums[value])] for value in sorted(sums))
    return Table.of([classes, *summed], rows)
