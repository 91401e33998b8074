"""Stacked bars for shares, and dots with intervals for one share or a number."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from core.crosstabs.contrast import featured
from core.crosstabs.options import COLUMN_PERCENT, PERCENT, TOTAL
from core.crosstabs.outcomes import Outcome
from core.crosstabs.panels import Panel
from core.crosstabs.presenting.wording import according_to, everyone, subject, title, total_row
from core.crosstabs.study import TablesStudy, Tabulation
from core.figure import NEUTRAL, Axis, Figure, Guide, Points, Series, Spans
from core.presenting.blocks import Block, in_figures, row_axis
from core.stats.cell_estimates import CellEstimate

MOST_SEGMENTS = 12

_MAIN = 5  # figures
_LONGEST_BUTTON = 20
_BAR_HEIGHT = 0.8  # of a row
_DOTS = "Lines are 95% intervals."


Row = Sequence[CellEstimate]


def figures(study: TablesStudy) -> tuple[Figure, ...]:
    drawn = []
    for tabulation in study.tabulations:
        own = list(_of(study, tabulation))
        button = tabulation.outcome.name[:_LONGEST_BUTTON] if len(study.tabulations) > 1 else "Figure"
        drawn += [replace(each, title=f"{button} {at}" if len(own) > 1 else button) for at, each in enumerate(own, 1)]
    return tuple(
        replace(each, name="figure" if at == 1 else f"figure_{at}", place="main" if at <= _MAIN else "further")
        for at, each in enumerate(drawn, 1)
    )


def _of(study: TablesStudy, tabulation: Tabulation) -> Iterator[Figure]:
    outcome = tabulation.outcome
    if outcome.statistic == COLUMN_PERCENT:
        yield from (_columns_divided(study, tabulation, panel) for panel in tabulation.panels)
    elif outcome.has_several_answers or not (outcome.is_number or tabulation.panels):
        yield _answers(study, tabulation)
    else:
        is_one = outcome.is_number or (len(outcome.columns) <= 2 and outcome.statistic == PERCENT)
        rows = [row for panel in tabulation.panels for row in panel.cells]
        parts = list(in_figures([panel.block for panel in tabulation.panels])) or [([], slice(0))]
        for blocks, own in parts:
            yield (_dots if is_one else _bars)(study, tabulation, blocks, [*rows[own], tabulation.overall])


def _dots(study: TablesStudy, tabulation: Tabulation, blocks: list[Block], rows: list[Row]) -> Figure:
    outcome, overall = tabulation.outcome, tabulation.overall
    column = featured(outcome.columns, [cell.estimate.value for cell in overall])
    side, places = row_axis(blocks, total_row(study))
    cells = [row[column] for row in rows]
    series: list[Series] = [_points(cells, places)]
    if outcome.is_number:
        caption, scale = subject(study, [outcome]), Axis(f"{outcome.statistic.capitalize()}: {outcome.title}")
    else:
        answer = outcome.columns[column]
        caption = f"Percentage of {everyone(study)} for whom {title(outcome.title)} is {title(answer)}"
        scale = Axis(f"{outcome.title}: {answer}", percent=True, from_zero=True)
    caption += f"{according_to([block.title for block in blocks])}. {_DOTS}"
    if blocks and outcome.statistic != TOTAL and not _is_starred(overall[column]):
        series.insert(0, Guide(x=overall[column].estimate.value, style=NEUTRAL))
        caption += " The upright line is the value for all."
    return Figure("", "", caption, scale, _with_cautions(side, places, cells), tuple(series))


def _bars(study: TablesStudy, tabulation: Tabulation, blocks: list[Block], rows: list[Row]) -> Figure:
    outcome = tabulation.outcome
    side, places = row_axis(blocks, total_row(study))
    side = _with_cautions(side, places, [row[0] for row in rows])
    caption = f"{subject(study, [outcome])}{according_to([block.title for block in blocks])}."
    return Figure("", "", caption, _scale(study, outcome), side, _stacked(outcome.columns, rows, places))


def _columns_divided(study: TablesStudy, tabulation: Tabulation, panel: Panel) -> Figure:
    outcome = tabulation.outcome
    rows: list[Row] = [*zip(*panel.cells, strict=True), panel.margin]
    places = range(len(rows))[::-1]
    side = Axis("", names=(total_row(study), *reversed(outcome.columns)), totals=(0,))
    side = _with_cautions(side, places, [row[0] for row in rows])
    bars = _stacked(list(map(str, panel.block.levels)), rows, places)
    caption = f"{subject(study, [outcome])}{according_to([panel.block.title])}."
    return Figure("", "", caption, _scale(study, outcome), side, bars)


def _answers(study: TablesStudy, tabulation: Tabulation) -> Figure:
    outcome = tabulation.outcome
    places = range(len(outcome.columns))[::-1]
    side = _with_cautions(Axis("", names=tuple(reversed(outcome.columns))), places, tabulation.overall)
    points = _points(tabulation.overall, places)
    return Figure("", "", f"{subject(study, [outcome])}. {_DOTS}", _scale(study, outcome), side, (points,))


def _scale(study: TablesStudy, outcome: Outcome) -> Axis:
    if outcome.statistic == TOTAL:
        return Axis(
            f"{'Weighted number' if study.is_weighted else 'Number'} of {study.noun}", whole=True, from_zero=True
        )
    return Axis(f"Percentage of {study.noun}", percent=True, from_zero=True)


def _points(cells: Sequence[CellEstimate], places: Sequence[int]) -> Points:
    shown = [(math.nan,) * 3 if _is_starred(cell) else (cell.estimate.value, *cell.estimate.interval) for cell in cells]
    values, lows, highs = np.array(shown).T
    return Points(values, places, lows, highs, level=True)


def _stacked(names: Sequence[str], rows: list[Row], places: Sequence[int]) -> tuple[Spans, ...]:
    """The last row is that of all the records. If the parts are too many, its smallest are drawn as one."""
    lengths = np.array([[math.nan if _is_starred(cell) else cell.estimate.value for cell in row] for row in rows])
    if len(names) > MOST_SEGMENTS:
        by_size = np.argsort(-lengths[-1], kind="stable")
        largest, rest = np.sort(by_size[: MOST_SEGMENTS - 1]), by_size[MOST_SEGMENTS - 1 :]
        names = [*(names[at] for at in largest), f"The {len(rest)} smallest categories"]
        lengths = np.column_stack([lengths[:, largest], lengths[:, rest].sum(axis=1)])
    ends = np.cumsum(lengths, axis=1)
    return tuple(
        Spans(places, ends[:, at] - lengths[:, at], ends[:, at], _BAR_HEIGHT, stacked=True, label=name, style=at)
        for at, name in enumerate(names)
    )


def _is_starred(cell: CellEstimate) -> bool:
    return cell.estimate.support.has_too_few_records


def _with_cautions(side: Axis, places: Sequence[int], cells: Sequence[CellEstimate]) -> Axis:
    """Where the table has a star or brackets, the row's label says why."""
    names = list(side.names)
    for place, cell in zip(places, cells, strict=True):
        if _is_starred(cell):
            names[place] += " (too few records)"
        elif cell.estimate.support.has_few_records:
            names[place] += " (few records)"
    return replace(side, names=tuple(names))
