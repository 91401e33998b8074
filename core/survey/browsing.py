"""Looking through a survey's rows: in what order, where a text stands, and a block of cells as text."""

import csv
import io
from collections.abc import Iterable, Sequence
from functools import cache

import numpy as np
from numpy.typing import NDArray

from core.notation.formulas import could_run
from core.notation.numbers import readings
from core.survey.survey import Survey
from core.survey.variable import BLANK, Mask, Variable

Rows = NDArray[np.intp]


def shown(variable: Variable, level: int, labels: bool) -> str:
    text = variable.level_text(level)
    return (variable.label_of(text) or text) if labels else text


def code_of(variable: Variable, text: str, labels: bool) -> str:
    """Where labels are shown, a label such as "0" goes before the code that it looks like."""
    codes = [code for code, label in variable.value_labels.items() if label == text.strip()] if labels else []
    return codes[0] if len(codes) == 1 else text


def in_order(rows: Rows, variable: Variable, descending: bool) -> Rows:
    """By code, with blanks last either way. Rows that tie keep their order."""
    codes, last = variable.codes[rows], len(variable.levels) - 1
    keys = np.where(codes == BLANK, last + 1, last - codes if descending else codes)
    return rows[np.argsort(keys, kind="stable")]


def find(survey: Survey, rows: Rows, text: str, start: tuple[int, int], backwards: bool) -> tuple[int, int] | None:
    """The next cell after `start` that holds the text, along each row and round again. Cells are places in `rows`."""
    width = len(survey.variables)
    here, nearest = start[0] * width + start[1], []
    for column, variable in enumerate(survey.variables):
        levels = _holding(variable, text)
        if levels.any() and len(cells := np.flatnonzero(variable.spread(levels, False)[rows]) * width + column):
            steps = (here - cells - 1 if backwards else cells - here - 1) % (len(rows) * width)
            nearest.append((steps.min(), int(cells[steps.argmin()])))
    return divmod(min(nearest)[1], width) if nearest else None


def _holding(variable: Variable, text: str) -> Mask:
    """A number has to match whole, so that 1 does not find 21. Anything else may match in part."""
    part, number = text.strip().casefold(), readings(text).get(".")
    if variable.kind == "number":
        labelled = (
            readings(code).get(".") for code, label in variable.value_labels.items() if part in label.casefold()
        )
        return np.isin(variable.levels, [each for each in (number, *labelled) if each is not None])
    texts, labels = map(variable.level_text, range(len(variable.levels))), variable.value_labels
    return np.array([part in each.casefold() or part in labels.get(each, "").casefold() for each in texts], bool)


def block_text(variables: Sequence[Variable], rows: Rows, labels: bool, headed: bool) -> str:
    columns = []
    for variable in variables:
        levels, places = np.unique(variable.codes[rows], return_inverse=True)
        texts = np.array([shown(variable, level, labels) for level in levels], object)
        cells = texts[places].tolist()
        columns.append([variable.name, *cells] if headed else cells)
    return tab_separated(zip(*columns, strict=True))


def tab_separated(rows: Iterable[Iterable[str]]) -> str:
    """With nothing that a spreadsheet would run."""
    inert = cache(_inert)
    csv.writer(text := io.StringIO(), delimiter="\t", lineterminator="\n").writerows(map(inert, row) for row in rows)
    return text.getvalue()


def block_cells(text: str) -> list[list[str]]:
    """The rows of a block that was copied here or in a spreadsheet."""
    rows = csv.reader(io.StringIO(text), delimiter="\t")
    return [[cell[1:] if cell[:1] == "'" and could_run(cell[1:]) else cell for cell in row] or [""] for row in rows]


def _inert(text: str) -> str:
    return "'" + text if could_run(text) and not readings(text) else text
