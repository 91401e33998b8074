"""The table as a survey report prints it: blocks of rows, the outcome across, a total, and the number of records."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from core.crosstabs.options import COLUMN_PERCENT, PERCENT, TOTAL
from core.crosstabs.presenting.wording import according_to, format_of, subject, title, total_row
from core.crosstabs.study import TablesStudy, Tabulation
from core.notation.formats import COUNT, Format
from core.presenting.blocks import missing_footnotes, stub
from core.presenting.estimates import EstimateColumns, few_records_footnotes, marked
from core.result import Cell, Heading, ResultTable, Shown
from core.stats.cell_estimates import CellEstimate

_LONGEST_TAB = 20


class _PrintedColumn(NamedTuple):
    heading: Heading
    cells: list[Cell]  # for each level of each block, and then for all the records


def printed_tables(study: TablesStudy) -> list[ResultTable]:
    """Numbers stand side by side in one table. An outcome with categories has a table of its own."""
    groups: dict[str, list[Tabulation]] = {}
    for each in study.tabulations:
        groups.setdefault("" if each.outcome.is_number else each.outcome.name, []).append(each)
    tables = []
    for number, (name, tabulations) in enumerate(groups.items(), 1):
        table = _table(study, tabulations)
        if len(groups) > 1:
            tab = name[:_LONGEST_TAB] or f"{tabulations[0].outcome.statistic.capitalize()}s"
            table = replace(table, name=table.name if number == 1 else f"{table.name}_{number}", title=tab)
        tables.append(table)
    return tables


def _table(study: TablesStudy, tabulations: list[Tabulation]) -> ResultTable:
    first, (labels, row_headings) = tabulations[0], stub(study.blocks)
    columns = [_PrintedColumn(Heading("row", "Background" if study.blocks else ""), [*labels, total_row(study)])]
    if first.outcome.is_number:
        columns += _number_columns(study, tabulations)
    else:
        columns += _answer_columns(study, first)
    headings = tuple(
        replace(each.heading, name=f"column_{at}") if at else each.heading for at, each in enumerate(columns)
    )
    rows = list(zip(*(each.cells for each in columns), strict=True))
    counts = list(_count_rows(study, first)) if first.outcome.statistic == COLUMN_PERCENT else []
    caption = subject(study, [each.outcome for each in tabulations])
    return ResultTable(
        "table",
        "Table",
        f"{caption}{according_to([block.title for block in study.blocks])}.",
        headings,
        (*rows, *counts),
        tuple(_footnotes(study, tabulations)),
        summary_rows=1 + len(counts) if study.blocks else 0,
        row_headings=row_headings,
    )


def _answer_columns(study: TablesStudy, tabulation: Tabulation) -> Iterator[_PrintedColumn]:
    outcome, shown = tabulation.outcome, format_of(tabulation)
    for at, category in enumerate(outcome.columns):
        cells = _down(tabulation, at)
        if study.with_intervals:
            yield from _with_limits(cells, "Number" if outcome.statistic == TOTAL else "Percent", shown, over=category)
        else:
            yield _alone(cells, category, shown, over=outcome.title)
    if outcome.statistic == COLUMN_PERCENT:
        margin = [cell for panel in tabulation.panels for cell in panel.margin]
        yield _PrintedColumn(Heading("", "All", shown), [*_marked(margin, shown), 1.0])
        return
    first = _down(tabulation, 0)
    if outcome.statistic == PERCENT and not outcome.has_several_answers:
        yield _PrintedColumn(Heading("", "Total", shown), [1.0 if cell.records else None for cell in first])
    yield from _count_columns(study, first)


def _number_columns(study: TablesStudy, tabulations: list[Tabulation]) -> Iterator[_PrintedColumn]:
    """One count serves them all, unless their missing values differ."""
    downs = [_down(each, 0) for each in tabulations]
    counts_differ = len({tuple((cell.records, cell.weight) for cell in cells) for cells in downs}) > 1
    for tabulation, cells in zip(tabulations, downs, strict=True):
        outcome, shown = tabulation.outcome, format_of(tabulation)
        statistic = outcome.statistic.capitalize()
        if study.with_intervals:
            yield from _with_limits(cells, statistic, shown, over=outcome.title)
        elif counts_differ:
            yield _alone(cells, statistic, shown, over=outcome.title)
        else:
            yield _alone(cells, outcome.title, shown, over=statistic)
        if counts_differ:
            for heading, counts in _count_columns(study, cells):
                label = f"{heading.label} number" if heading.over else heading.label
                yield _PrintedColumn(replace(heading, label=label, over=outcome.title), counts)
    if not counts_differ:
        yield from _count_columns(study, downs[0])


def _down(tabulation: Tabulation, column: int) -> list[CellEstimate]:
    return [*(row[column] for panel in tabulation.panels for row in panel.cells), tabulation.overall[column]]


def _marked(cells: Sequence[CellEstimate], shown: Format) -> list[Cell]:
    return [marked(cell.estimate.value, shown, cell.estimate.support) for cell in cells]


def _alone(cells: Sequence[CellEstimate], label: str, shown: Format, over: str) -> _PrintedColumn:
    return _PrintedColumn(Heading("", label, shown, over=over), _marked(cells, shown))


def _with_limits(cells: Sequence[CellEstimate], label: str, shown: Format, over: str) -> Iterator[_PrintedColumn]:
    layout = EstimateColumns("", label, shown, se="absent")
    columns = zip(*(layout.cells(cell.estimate) for cell in cells), strict=True)
    for heading, column in zip(layout.headings, columns, strict=True):
        yield _PrintedColumn(replace(heading, over=over), list(column))


def _count_columns(study: TablesStudy, cells: Sequence[CellEstimate]) -> Iterator[_PrintedColumn]:
    number = f"Number of {study.noun}"
    if study.is_weighted:
        yield _PrintedColumn(Heading("", "Weighted", COUNT, over=number), [cell.weight for cell in cells])
        yield _PrintedColumn(Heading("", "Unweighted", COUNT, over=number), [cell.records for cell in cells])
    else:
        yield _PrintedColumn(Heading("", number, COUNT), [cell.records for cell in cells])


def _count_rows(study: TablesStudy, tabulation: Tabulation) -> Iterator[tuple[Cell, ...]]:
    """With percentages of the column, the counts stand at its foot."""
    limits = (None, None) if study.with_intervals else ()
    for heading, counts in _count_columns(study, [*tabulation.overall, tabulation.answering]):
        label = f"{heading.over}, {heading.label.lower()}" if heading.over else heading.label
        *own, whole = (Shown(count, COUNT) for count in counts if isinstance(count, float))
        yield label, *(cell for count in own for cell in (count, *limits)), whole


def _footnotes(study: TablesStudy, tabulations: list[Tabulation]) -> Iterator[str]:
    cells = [cell for each in tabulations for panel in each.panels for row in panel.cells for cell in row]
    cells += [cell for each in tabulations for cell in each.overall]
    yield from few_records_footnotes((cell.estimate.support for cell in cells), study.noun)
    for outcome in (each.outcome for each in tabulations):
        if outcome.has_several_answers and outcome.statistic != COLUMN_PERCENT:
            yield "The question takes several answers, so the columns may add up to more than the whole."
        if outcome.missing:
            left_out = f"{study.noun[:1].upper()}{study.noun[1:]} with no answer to {title(outcome.title)} are left out"
            yield f"{left_out}: {COUNT(outcome.missing)}."
    yield from missing_footnotes(study.blocks, study.noun)
