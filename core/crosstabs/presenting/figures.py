"""Stacked bars for shares, and dots with intervals for one share or a number."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from core.crosstabs.contrast import featured
from core.crosstabs.options import COLUMN_PERCENT, PERCENT, TOTAL
from core.crosstabs.outcomes import Outcome
from core.crosstabs.panels import Panel
from core.crosstabs.presenting.wording import according_to, everyone, subject, title
from core.crosstabs.study import TablesStudy, Tabulation
from core.figure import NEUTRAL, Axis, Figure, Guide, Points, Series, Spans
from core.presenting.blocks import row_axis, stub
from core.stats.cell_estimates import CellEstimate

MOST_LINES = 60  # down the side of one figure, which then fits a page
MOST_SEGMENTS = 12

_LONGEST_BUTTON = 20
_DOTS = "Lines are 95% intervals."


def figures(study: TablesStudy) -> tuple[Figure, ...]:
    drawn = []
    for tabulation in study.tabulations:
        own = list(_of(study, tabulation))
        button = tabulation.outcome.name[:_LONGEST_BUTTON] if len(study.tabulations) > 1 else "Figure"
        drawn += [replace(each, title=f"{button} {at}" if len(own) > 1 else button) for at, each in enumerate(own, 1)]
    return tuple(replace(each, name="figure" if at == 1 else f"figure_{at}") for at, each in enumerate(drawn, 1))


def _of(study: TablesStudy, tabulation: Tabulation) -> Iterator[Figure]:
    outcome = tabulation.outcome
    if outcome.statistic == COLUMN_PERCENT:
        yield from (_columns_divided(study, tabulation, panel) for panel in tabulation.panels)
    elif outcome.has_several_answers or not (outcome.is_number or tabulation.panels):
        yield _answers(study, tabulation)
    else:
        for panels in _pages(tabulation.panels):
            is_one = outcome.is_number or (len(outcome.columns) <= 2 and outcome.statistic == PERCENT)
            yield (_dots if is_one else _bars)(study, tabulation, panels)


def _pages(panels: Sequence[Panel]) -> list[list[Panel]]:
    """As many blocks as fit in each. A block that is too long for any is left to the table."""
    pages: list[list[Panel]] = [[]]
    for panel in panels:
        if _lines([*pages[-1], panel]) <= MOST_LINES:
            pages[-1].append(panel)
        elif _lines([panel]) <= MOST_LINES:
            pages.append([panel])
    return pages


def _lines(panels: Sequence[Panel]) -> int:
    labels, headings = stub([panel.block for panel in panels])
    return len(labels) + len(headings) + 1


def _dots(study: TablesStudy, tabulation: Tabulation, panels: list[Panel]) -> Figure:
    outcome, overall = tabulation.outcome, tabulation.overall
    column = featured(outcome.columns, [cell.estimate.value for cell in overall])
    side, places = row_axis([panel.block for panel in panels], f"All {study.noun}")
    cells = [*(row[column] for panel in panels for row in panel.cells), overall[column]]
    series: list[Series] = [_points(cells, places)]
    if outcome.is_number:
        caption, scale = subject(study, [outcome]), Axis(f"{outcome.statistic.capitalize()}: {outcome.title}")
    else:
        answer = outcome.columns[column]
        caption = f"Percentage of {everyone(study)} for whom {title(outcome.title)} is {title(answer)}"
        scale = Axis(f"{outcome.title}: {answer}", percent=True, from_zero=True)
    caption += f"{according_to([panel.block.title for panel in panels])}. {_DOTS}"
    if panels and outcome.statistic != TOTAL:
        series.insert(0, Guide(x=overall[column].estimate.value, style=NEUTRAL))
        caption += " The upright line is the value for all."
    return Figure("", "", caption + _starred(cells), scale, side, tuple(series))


def _bars(study: TablesStudy, tabulation: Tabulation, panels: list[Panel]) -> Figure:
    outcome = tabulation.outcome
    side, places = row_axis([panel.block for panel in panels], f"All {study.noun}")
    rows = [*(row for panel in panels for row in panel.cells), list(tabulation.overall)]
    caption = f"{subject(study, [outcome])}{according_to([panel.block.title for panel in panels])}."
    caption += _starred([row[0] for row in rows])
    return Figure("", "", caption, _scale(study, outcome), side, _stacked(outcome.columns, rows, places))


def _columns_divided(study: TablesStudy, tabulation: Tabulation, panel: Panel) -> Figure:
    outcome = tabulation.outcome
    rows = [*map(list, zip(*panel.cells, strict=True)), list(panel.margin)]
    side = Axis("", names=(f"All {study.noun}", *reversed(outcome.columns)), totals=(0,))
    bars = _stacked(list(map(str, panel.block.levels)), rows, range(len(rows))[::-1])
    caption = f"{subject(study, [outcome])}{according_to([panel.block.title])}.{_starred([row[0] for row in rows])}"
    return Figure("", "", caption, _scale(study, outcome), side, bars)


def _answers(study: TablesStudy, tabulation: Tabulation) -> Figure:
    outcome = tabulation.outcome
    side = Axis("", names=tuple(reversed(outcome.columns)))
    points = _points(tabulation.overall, range(len(outcome.columns))[::-1])
    return Figure("", "", f"{subject(study, [outcome])}. {_DOTS}", _scale(study, outcome), side, (points,))


def _scale(study: TablesStudy, outcome: Outcome) -> Axis:
    if outcome.statistic == TOTAL:
        return Axis(f"{'Weighted number' if study.is_weighted else 'Number'} of {study.noun}", from_zero=True)
    return Axis(f"Percentage of {study.noun}", percent=True, from_zero=True)


def _points(cells: Sequence[CellEstimate], places: Sequence[int]) -> Points:
    shown = [(math.nan,) * 3 if _is_starred(cell) else (cell.estimate.value, *cell.estimate.interval) for cell in cells]
    values, lows, highs = np.array(shown).T
    return Points(values, places, lows, highs, level=True)


def _stacked(names: Sequence[str], rows: list[list[CellEstimate]], places: Sequence[int]) -> tuple[Spans, ...]:
    """The last row is that of all the records. If the parts are too many, its smallest are drawn as one."""
    lengths = np.array([[math.nan if _is_starred(cell) else cell.estimate.value for cell in row] for row in rows])
    if len(names) > MOST_SEGMENTS:
        by_size = np.argsort(-lengths[-1], kind="stable")
        largest, rest = np.sort(by_size[: MOST_SEGMENTS - 1]), by_size[MOST_SEGMENTS - 1 :]
        names = [*(names[at] for at in largest), f"The other {len(rest)}"]
        lengths = np.column_stack([lengths[:, largest], lengths[:, rest].sum(axis=1)])
    ends = np.cumsum(lengths, axis=1)
    return tuple(
        Spans(places, ends[:, at] - lengths[:, at], ends[:, at], stacked=True, label=name, style=at)
        for at, name in enumerate(names)
    )


def _is_starred(cell: CellEstimate) -> bool:
    return cell.estimate.support.has_too_few_records


def _starred(cells: Sequence[CellEstimate]) -> str:
    return " A row with too few records is left empty." if any(map(_is_starred, cells)) else ""
