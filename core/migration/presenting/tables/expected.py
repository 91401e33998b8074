"""Observed and expected households, laid out as journals print them."""

import math
from bisect import bisect_left, bisect_right
from itertools import groupby, pairwise

import numpy as np

from core.migration.classes import Classes
from core.migration.fitting import Fit
from core.migration.presenting.tables.cells import MARKS, decimals_for, misfit
from core.migration.study import MigrationStudy
from core.notation.formats import COUNT, FREEDOM, GENERAL, P_VALUE
from core.result import Cell, Heading, ResultTable, Shown

_MOST_ADDED_ROWS = 20


def expected_table(study: MigrationStudy) -> ResultTable:
    classes, sample, fits = _rows(study), study.sample, study.ticked
    number = decimals_for(study)
    observed = classes.gather(sample.observed(classes.starts[-1] + 1)).tolist()
    marks = [_pooling_marks(classes.starts, fit.test.starts) for fit in fits]
    columns = [
        [Shown(value, number, mark) for value, mark in zip(_expected(fit, classes), own, strict=True)]
        for fit, own in zip(fits, marks, strict=True)
    ]
    body: list[tuple[Cell, ...]] = list(zip(classes.labels, observed, *columns, strict=True))
    summary: list[tuple[Cell, ...]] = [("Total", *[sample.size] * (1 + len(fits))), *_tests(study), *_estimates(fits)]

    footnotes = []
    if any(any(own) for own in marks):
        footnotes.append("Classes that share a letter in a column are pooled into one cell for that model's χ².")
    if any(set(fit.test.starts) - set(classes.starts) for fit in fits):
        footnotes.append(
            "χ² uses finer cells than the rows shown for this long tail, so df cannot be counted from them."
        )
    scaled = ", weighted and scaled to the effective sample size" if sample.design else ""
    return ResultTable(
        "expected",
        "Expected",
        f"Observed and expected {study.nouns.units} by number of {study.nouns.counted}{scaled}.",
        (
            Heading("migrants", study.nouns.counted.title),
            Heading("observed", "Observed", number if sample.design else COUNT),
            *(Heading(fit.model.name, fit.model.label, number, "Expected under this model") for fit in fits),
        ),
        tuple(body + summary),
        tuple(footnotes),
        summary_rows=len(summary),
    )


def _rows(study: MigrationStudy) -> Classes:
    """With the empty classes that a model's χ² keeps apart, so that the test can be repeated from the table."""
    starts = study.classes.starts
    beyond = sorted({start for fit in study.ticked for start in fit.test.starts if start > starts[-1]})
    return Classes((*starts, *beyond[:_MOST_ADDED_ROWS]))


@np.errstate(all="ignore")
def _expected(fit: Fit, classes: Classes) -> list[float]:
    expected, needed = fit.expected, classes.starts[-1] + 1
    if len(expected) < needed:  # another model's cells reach further than this one was worked out
        expected = fit.sample.size * fit.model.form.probabilities(fit.estimate.point, needed)[:, 0]
    return list(classes.gather(expected).tolist())


def _pooling_marks(rows: tuple[int, ...], cells: tuple[int, ...]) -> list[str]:
    """A letter for each run of rows that lie within one cell. Both are given by where they start."""
    spans = [(bisect_right(cells, start), bisect_left(cells, end)) for start, end in pairwise([*rows, math.inf])]
    marks, letters = [], iter(MARKS)
    for _, run in groupby(spans):  # a row that is divided between cells shares its span with no other
        length = len(list(run))
        marks += [next(letters) if length > 1 else ""] * length
    return marks


def _tests(study: MigrationStudy) -> list[tuple[Cell, ...]]:
    fits = study.ticked
    rows: list[tuple[Cell, ...]] = [
        ("χ²", None, *(misfit(fit.test) for fit in fits)),
        ("df", None, *(Shown(fit.test.df, FREEDOM) for fit in fits)),
        ("p", None, *(Shown(fit.test.p, P_VALUE) for fit in fits)),
    ]
    if study.draws:
        rows.append(("Bootstrap p", None, *(Shown(study.p_bootstrap(fit), P_VALUE) for fit in fits)))
    return rows if fits else []


def _estimates(fits: list[Fit]) -> list[tuple[Cell, ...]]:
    estimates = [
        {parameter.symbol: fit.parameters[parameter.name].value for parameter in fit.model.parameters} for fit in fits
    ]
    symbols = dict.fromkeys(symbol for own in estimates for symbol in own)
    return [(symbol, None, *(Shown(own.get(symbol), GENERAL) for own in estimates)) for symbol in symbols]
