"""The result's tables: those of the report's body, and the errors and tests of its appendix."""

import math
from collections.abc import Iterator
from dataclasses import replace

from core.crosstabs.options import COLUMN_PERCENT
from core.crosstabs.outcomes import Outcome
from core.crosstabs.panels import Panel
from core.crosstabs.presenting.printed import printed_tables
from core.crosstabs.presenting.wording import format_of, total_row
from core.crosstabs.study import TablesStudy, Tabulation
from core.notation.formats import COUNT, P_VALUE, Format, fixed
from core.presenting.blocks import ALL
from core.presenting.estimates import EstimateColumns, few_records_footnotes
from core.problems import quoted
from core.result import Cell, Heading, ResultTable, RowHeading, Shown
from core.stats.cell_estimates import CellEstimate
from core.stats.support import Support

_ESTIMATE = EstimateColumns("estimate", "Value", prefix="")
_DEFT = fixed(2)
_MAIN_OUTCOMES = 3


def tables(study: TablesStudy) -> tuple[ResultTable, ...]:
    printed = printed_tables(study)
    further = (replace(table, place="further") for table in printed[_MAIN_OUTCOMES:])
    return *printed[:_MAIN_OUTCOMES], *further, _errors(study), _tests(study)


def _errors(study: TablesStudy) -> ResultTable:
    rows: list[tuple[Cell, ...]] = []
    row_headings, supports = [], []
    for tabulation in study.tabulations:
        outcome, shown = tabulation.outcome, _finer(format_of(tabulation))
        for block_title, lines in _lines(study, tabulation):
            row_headings.append(RowHeading(len(rows), f"{outcome.title}{block_title}"))
            for keys, label, cells in lines:
                for column, cell in zip(outcome.columns, cells, strict=True):
                    rows.append((label, *keys, outcome.name, column, *_numbers(cell, shown)))
                    supports.append(cell.estimate.support)
    only_numbers = all(each.outcome.is_number for each in study.tabulations)
    headings = (
        Heading("row", "Background"),
        *(Heading(name, name, hidden=True) for name in ("by", "level", "sublevel", "column")),
        Heading("category", "Statistic" if only_numbers else "Answer"),
        *_ESTIMATE.headings,
        Heading("deft", "DEFT", _DEFT, "The standard error over that of a simple random sample of the same size"),
        Heading("n", f"Number of {study.noun}", COUNT, "In the denominator, unweighted"),
        Heading("weighted_n", "Weighted number", COUNT, "In the denominator", hidden=not study.is_weighted),
    )
    footnotes = (
        "DEFT is the design effect: the standard error over that of a simple random sample of the same size.",
        *few_records_footnotes(supports, study.noun),
    )
    caption = "Sampling errors: each number with its standard error, 95% interval and design effect."
    return ResultTable("cells", "Errors", caption, headings, tuple(rows), footnotes, row_headings=tuple(row_headings))


_Line = tuple[tuple[str, str, str], str, list[CellEstimate]]
"""A row of the printed table: its by, level and sublevel, its label, and its cells."""


def _lines(study: TablesStudy, tabulation: Tabulation) -> Iterator[tuple[str, list[_Line]]]:
    """Each block, after the end of its heading."""
    for panel in tabulation.panels:
        block = panel.block
        pairs = zip(block.levels, panel.cells, strict=True)
        yield f", by {block.title}", [((block.name, *level.keys), str(level), cells) for level, cells in pairs]
    yield "", [((ALL, ALL, ""), total_row(study), list(tabulation.overall))]


def _numbers(cell: CellEstimate, shown: Format) -> tuple[Cell, ...]:
    starred = cell.estimate.support.has_too_few_records
    deft = Shown(cell.deft, Format("fixed", _DEFT.digits, "blank")) if starred else cell.deft
    return *_ESTIMATE.cells(cell.estimate, shown), deft, cell.records, cell.weight


def _finer(shown: Format) -> Format:
    """So that a small error does not show as 0."""
    return shown if shown.kind == "percent" else fixed(shown.digits + 1)


def _tests(study: TablesStudy) -> ResultTable:
    rows = [
        (panel.block.title, panel.block.name, _tested(each.outcome, columns), each.outcome.name, *test)
        for each in study.tabulations
        for panel in each.panels
        for columns, test in panel.tests
    ]
    headings = (
        Heading("background", "Background"),
        Heading("by", "by", hidden=True),
        Heading("outcome", "Outcome"),
        Heading("column", "column", hidden=True),
        Heading("f", "F", fixed(2)),
        Heading("df1", "df 1", fixed(2), "The numerator's degrees of freedom"),
        Heading("df2", "df 2", fixed(1), "The denominator's degrees of freedom"),
        Heading("p", "p", P_VALUE),
    )
    caption = "Tests of whether each outcome differs between the rows of each block."
    footnotes = tuple(_test_footnotes(study))
    return ResultTable("tests", "Tests", caption, headings, tuple(rows), footnotes, place="main" if rows else "json")


def _tested(outcome: Outcome, columns: range) -> str:
    return f"{outcome.title}: {outcome.columns[columns[0]]}" if outcome.has_several_answers else outcome.title


def _test_footnotes(study: TablesStudy) -> Iterator[str]:
    tested = [each for each in study.tabulations if any(panel.tests for panel in each.panels)]
    if any(not each.outcome.is_number for each in tested):
        yield "For categories, F is Pearson's χ² with Rao and Scott's second-order correction for the design."
    if any(each.outcome.is_number for each in tested):
        yield "For means, F is Wald's. Its p also allows for few clusters, so it may be larger than F suggests."
    group = "column" if any(each.outcome.statistic == COLUMN_PERCENT for each in tested) else "row"
    panels = [panel for each in tested for panel in each.panels]
    supports = _supports(panels)
    of_categories = [panel for each in tested if not each.outcome.is_number for panel in each.panels]
    for title in dict.fromkeys(panel.block.title for panel in of_categories if _has_few_clusters(panel)):
        yield f"Some {group}s for {quoted(title)} lie in few clusters, so its p for categories may be much too small."
    if any(support.has_too_few_records or not support.freedom for support in supports):
        yield f"A {group} with a star, or in only one cluster, is left out of its test."
    if any(math.isnan(test.p) for panel in panels for _, test in panel.tests):
        yield f"A test is blank if fewer than two {group}s can be compared, or if the outcome does not vary."


def _supports(panels: list[Panel]) -> list[Support]:
    return [cell.estimate.support for panel in panels for row in panel.cells for cell in row]


def _has_few_clusters(panel: Panel) -> bool:
    """In a row that is tested."""
    return any(each.has_few_clusters and not each.has_too_few_records for each in _supports([panel]))
