"""A survey's rows as CSV."""

import csv
from collections.abc import Sequence
from pathlib import Path

import numpy as np

from core.export.survey.columns import ExportedColumn
from core.progress import Progress

_BLOCK = 5000  # rows


def write_rows(columns: Sequence[ExportedColumn], path: Path, progress: Progress) -> None:
    """The byte-order mark makes Excel read the file as UTF-8."""
    cells = [(np.array([*column.cells, ""], dtype=object), column.variable.codes) for column in columns]
    size = len(columns[0].variable)
    with path.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(column.name for column in columns)
        for start in range(0, size, _BLOCK):
            progress(start / size)
            writer.writerows(zip(*(texts[codes[start : start + _BLOCK]] for texts, codes in cells), strict=True))
