"""Rows as the Records of a shape, from which it builds its small table."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from core.dataformat import Field, RowValues, Shape, Sums
from core.notation.numbers import AtLeast
from core.records import Records
from core.survey.variable import BLANK, Codes, combined


def tallied(shape: Shape, rows: Records) -> Iterator[RowValues]:
    """A list's equal rows come as one, in order of first appearance. A table's rows come one by one.

    A field of many columns has no value here, and nor has one that is folded away, unless it is summed.
    """
    kept = np.flatnonzero(rows.kept)
    fields = [
        field
        for field in shape.fields
        if field.setting in rows.variables and not field.many and (field.summed or not field.section)
    ]
    keys = (codes[kept] for field in fields if not field.summed for codes in _keys(field, rows))
    classes = combined(keys) if shape.is_list else np.arange(len(kept))
    times = np.bincount(classes)
    firsts = np.full(len(times), len(rows.kept))
    np.minimum.at(firsts, classes, kept)
    sums = {
        field.setting: [np.bincount(classes, rows.numbers[field.setting][kept] ** power).tolist() for power in (1, 2)]
        for field in fields
        if field.summed
    }
    for at in np.argsort(firsts).tolist():
        row = int(firsts[at])
        values = {field.setting: _value(field, rows, row) for field in fields}
        values |= {setting: Sums(totals[at], squares[at]) for setting, (totals, squares) in sums.items()}
        in_order = tuple(values.get(field.setting) for field in shape.fields)
        yield RowValues(in_order, int(times[at]), rows.survey.row_number(row))


def _keys(field: Field, rows: Records) -> list[Codes]:
    return (
        [rows.groups.codes]
        if field.grouping and rows.groups
        else [each.codes for each in rows.variables[field.setting]]
    )


def _value(field: Field, rows: Records, row: int) -> Any:
    if field.grouping and rows.groups:
        return None if (code := rows.groups.codes[row]) == BLANK else rows.groups.names[code]
    if field.setting not in rows.numbers:
        return rows.variables[field.setting][0].text(row)
    number = float(rows.numbers[field.setting][row])
    if field.setting in rows.open_ended and rows.open_ended[field.setting][row]:
        return AtLeast(number)
    return None if np.isnan(number) else number
