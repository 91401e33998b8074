"""Telling a frequency table from a list with a row for each household, when their columns could be either."""

from collections.abc import Collection, Mapping
from enum import Enum, auto
from itertools import pairwise

from core.dataformat import Shape
from core.reading.structure import Grid
from core.roles import clues


class Verdict(Enum):
    LIST = auto()
    TABLE = auto()
    SUBDIVIDED = auto()  # a table whose classes are split by a column that is not being used
    UNCLEAR = auto()


def judge(grid: Grid, shape: Shape, columns: Mapping[str, int], named: Collection[str], *, certain: bool) -> Verdict:
    """`named` are the fields that did not go by position alone. It is `certain` if the user has ruled out a list."""
    class_field, frequency_field = shape.fields[:2]
    classes, frequencies = columns[class_field.setting], columns[frequency_field.setting]
    keys = [classes, *(columns[field.setting] for field in shape.fields if field.grouping and field.setting in columns)]
    repeats = clues.repeated_rows(grid, keys)
    frequencies_named = certain or frequency_field.setting in named
    if not certain:
        if clues.is_id(grid, frequencies) and (repeats or not frequencies_named):
            return Verdict.LIST
        if class_field.setting not in named and grid.headers[classes] and clues.is_id(grid, classes, by_header=True):
            return Verdict.LIST
    if not frequencies_named:
        return _by_cells_alone(grid, classes, frequencies, repeats)
    others = (at for at in range(len(grid.headers)) if at not in (*keys, frequencies))
    dividers = (at for at in others if at in columns.values() or clues.repeated_rows(grid, [at]))
    if repeats and not clues.repeated_rows(grid, [*keys, *dividers]):
        return Verdict.SUBDIVIDED
    # A few repeats are slips, which the analysis will point to.
    return Verdict.TABLE if certain or repeats <= max(1, len(grid.columns[classes]) // 5) else Verdict.UNCLEAR


def is_cross_table(grid: Grid, shape: Shape, columns: Mapping[str, int]) -> bool:
    """Whether classes in order stand beside several columns of counts, such as one for each village."""
    class_field, frequency_field = shape.fields[:2]
    classes = columns.get(class_field.setting)
    if classes is None or len(clues.first_numbers(grid, classes)) < 3 or not clues.is_rising(grid, classes):
        return False
    others = (at for at in grid.numeric if at not in columns.values())
    return any(clues.suits(grid, at, frequency_field) and not clues.is_id(grid, at) for at in others)


def _by_cells_alone(grid: Grid, classes: int, frequencies: int, repeats: int) -> Verdict:
    values = clues.first_numbers(grid, classes)
    steps = [after - before for before, after in pairwise(values)]
    if repeats:  # a list, unless the classes count up as a table's do
        return Verdict.UNCLEAR if len(steps) > 2 and steps.count(1) * 3 >= len(steps) * 2 else Verdict.LIST
    numbers_rows = set(steps) == {1} and max(clues.first_numbers(grid, frequencies), default=0) < len(values)
    # Measurements, unlike counts, need not repeat in a list either.
    measured = len({value % 1 for value in values}) > 2 and min(steps) < 0
    usual = classes < frequencies and not measured and not (numbers_rows and not grid.headers[classes])
    return Verdict.TABLE if usual else Verdict.UNCLEAR
