"""One outcome by one background variable: the estimates in that part of the table, and its tests."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import NamedTuple

import numpy as np

from core.crosstabs.options import COLUMN_PERCENT, MEAN, MEDIAN, TOTAL
from core.crosstabs.outcomes import Outcome, Split
from core.presenting.blocks import Block
from core.stats import cell_estimates
from core.stats.cell_estimates import CellEstimate, NumberInDomains
from core.stats.cross_table import CrossTable, FTest
from core.stats.design import Design, Indices
from core.stats.domain_sizes import DomainSizes
from core.stats.estimates import Array, Estimate

Crossing = Callable[[Indices, Indices, tuple[int, int]], CrossTable]
"""The table of the records, from each one's row and column."""

Cells = list[list[CellEstimate]]


class ColumnTest(NamedTuple):
    """Whether these columns of the table differ between its rows."""

    columns: range
    test: FTest


@dataclass(frozen=True, eq=False)
class Panel:
    block: Block
    cells: Cells  # by level and column
    tests: Sequence[ColumnTest] = ()
    margin: Sequence[CellEstimate] = ()  # with percentages of the column: each level's share of all the records


def crossing_counts(counts: Array) -> Crossing:
    """For lines that each stand for so many records of a simple random sample."""

    def crossing(rows: Indices, columns: Indices, shape: tuple[int, int]) -> CrossTable:
        totals = np.zeros(shape)
        np.add.at(totals, (rows, columns), counts)
        return CrossTable.of_counts(totals)

    return crossing


class NumberPanels:
    """Means, totals or medians."""

    def __init__(self, outcome: Outcome, design: Design, *, is_filtered: bool) -> None:
        """The records that a filter keeps are a group, and so are marked if they are few."""
        assert outcome.values is not None
        self._is_filtered = is_filtered
        self._statistic, self._values, self._design = outcome.statistic, outcome.values, design

    def overall(self) -> list[CellEstimate]:
        return [self._of_all]

    def answering(self) -> CellEstimate:
        return self._of_all

    @cached_property
    def _of_all(self) -> CellEstimate:
        everyone = np.zeros(len(self._values), np.intp)
        (cell,), _ = self._cells(NumberInDomains(self._design, self._values, everyone, 1, as_groups=self._is_filtered))
        return cell

    def panel(self, block: Block) -> Panel:
        number = NumberInDomains(self._design, self._values, block.codes, len(block.levels), as_groups=True)
        cells, tests = self._cells(number)
        return Panel(block, [[cell] for cell in cells], tests)

    def _cells(self, number: NumberInDomains) -> tuple[list[CellEstimate], list[ColumnTest]]:
        if self._statistic == MEAN:
            cells, test = number.means()
            return cells, [ColumnTest(range(1), test)]
        return number.medians() if self._statistic == MEDIAN else number.totals(), []


class AnswerPanels:
    """Percentages of the row or of the column, or weighted counts."""

    def __init__(self, outcome: Outcome, crossing: Crossing, *, is_filtered: bool) -> None:
        self._is_filtered = is_filtered
        self._statistic, self._splits, self._crossing = outcome.statistic, outcome.splits, crossing

    def overall(self) -> list[CellEstimate]:
        if self._statistic == COLUMN_PERCENT:
            return [cell for split in self._splits for cell in self._whole_columns(split)]
        pairs = zip(self._splits, self._wholes, strict=True)
        return [cell for split, whole in pairs for cell in _shown(self._by_row(whole, whole), split)[0]]

    def answering(self) -> CellEstimate:
        return _whole(self._wholes[0].rows, 0)

    def panel(self, block: Block) -> Panel:
        if self._statistic == COLUMN_PERCENT:
            return self._panel_by_column(block)
        parts = []
        for split, whole in zip(self._splits, self._wholes, strict=True):
            table = self._crossing(block.codes, split.codes, (len(block.levels), split.size)).as_groups()
            parts.append((_shown(self._by_row(table, whole), split), table.independence()))
        return _side_by_side(block, parts)

    def _panel_by_column(self, block: Block) -> Panel:
        """The outcome's categories are the groups, and the block's levels are their answers."""
        height, parts = len(block.levels), []
        whole = self._of_all(self._splits[0].codes, block.codes, height)
        for split in self._splits:
            table = self._crossing(split.codes, block.codes, (split.size, height)).as_groups()
            turned = [list(row) for row in zip(*cell_estimates.shares(table, whole), strict=True)]
            parts.append((_shown(turned, split), table.independence()))
        return replace(_side_by_side(block, parts), margin=cell_estimates.shares(whole, whole)[0])

    def _whole_columns(self, split: Split) -> list[CellEstimate]:
        sizes = self._crossing(split.codes, _one_row(split.codes), (split.size, 1)).rows.as_groups()
        return [_whole(sizes, at) for at in split.shown]

    def _by_row(self, table: CrossTable, whole: CrossTable) -> Cells:
        return cell_estimates.counts(table) if self._statistic == TOTAL else cell_estimates.shares(table, whole)

    @cached_property
    def _wholes(self) -> list[CrossTable]:
        return [self._of_all(split.codes, split.codes, split.size) for split in self._splits]

    def _of_all(self, answers: Indices, columns: Indices, width: int) -> CrossTable:
        """With all who answered in one row."""
        table = self._crossing(_one_row(answers), columns, (1, width))
        return table.as_groups() if self._is_filtered else table


def _whole(sizes: DomainSizes, domain: int) -> CellEstimate:
    """It is 100% of itself, with no error."""
    estimate = Estimate(1.0 if sizes.records[domain] else np.nan, support=sizes.supports[domain])
    return CellEstimate(estimate, np.nan, sizes.records[domain], sizes.weights[domain])


def _one_row(codes: Indices) -> Indices:
    """0 for each record that has a code, and −1 for the others."""
    return np.minimum(codes, 0)


def _shown(cells: Cells, split: Split) -> Cells:
    return [[row[column] for column in split.shown] for row in cells]


def _side_by_side(block: Block, parts: list[tuple[Cells, FTest]]) -> Panel:
    rows: Cells = [[] for _ in block.levels]
    tests = []
    for cells, test in parts:
        tests.append(ColumnTest(range(len(rows[0]), len(rows[0]) + len(cells[0])), test))
        for row, more in zip(rows, cells, strict=True):
            row += more
    return Panel(block, rows, tests)
