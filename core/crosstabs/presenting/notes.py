"""What the reader should know about the design, the variables and the small groups."""

from collections.abc import Iterator

import numpy as np

from core.crosstabs.data import TABLE
from core.crosstabs.options import COLUMN_PERCENT, TOTAL
from core.crosstabs.study import TablesStudy
from core.presenting.design import design_notes
from core.presenting.groups import group_notes
from core.problems import quoted
from core.result import Note
from core.stats.support import Support

_NORMALISED = (0.5, 2.0)  # a mean weight in this range counts the sample, and not the population
_MOST_COLUMNS_OF_COUNTS = 5
_NAMES_OF_COUNTS = ("count", "counts", "frequency", "freq", "n", "number")


def notes(study: TablesStudy) -> tuple[Note, ...]:
    groups = _groups(study)
    clustered = study.records is not None and study.records.design.clustered
    return (
        *study.doubts,
        *_counts_taken_as_records(study),
        *_sample_totals(study),
        *group_notes(list(groups), list(groups.values()), study.noun, clustered=clustered),
        *design_notes(study.records),
        *_divided_weights(study),
    )


def _groups(study: TablesStudy) -> dict[str, Support]:
    """By name, each with the least that it rests on in any outcome."""
    groups: dict[str, Support] = {}
    for tabulation in study.tabulations:
        outcome = tabulation.outcome
        if outcome.statistic == COLUMN_PERCENT:
            named = list(zip(outcome.columns, tabulation.overall, strict=True))
        else:
            named = [
                (_level_name(panel.block.title, str(level)), row[0])
                for panel in tabulation.panels
                for level, row in zip(panel.block.levels, panel.cells, strict=True)
            ]
        for name, cell in named:
            if name not in groups or cell.records < groups[name].records:
                groups[name] = cell.estimate.support
    return groups


def _level_name(block: str, level: str) -> str:
    """A bare code would say nothing."""
    return level if any(map(str.isalpha, level)) else f"{block} = {level}"


def _counts_taken_as_records(study: TablesStudy) -> Iterator[Note]:
    variables = study.records.survey.variables if study.records else ()
    if len(variables) > _MOST_COLUMNS_OF_COUNTS:
        return
    for variable in variables:
        if variable.kind == "number" and variable.name.casefold() in _NAMES_OF_COUNTS:
            text = (
                f"Each row is taken as one record. If {quoted(variable.name)} says how many records a row stands for, "
                f"choose the layout {quoted(TABLE.label)} (layout={TABLE.name})."
            )
            yield Note("warning", "counts_as_records", text)


def _sample_totals(study: TablesStudy) -> Iterator[Note]:
    if not (study.records and any(each.outcome.statistic == TOTAL for each in study.tabulations)):
        return
    weights = study.records.design.weights
    if not study.is_weighted:
        cause = "No weight is chosen"
    elif study.weights_were_divided or _NORMALISED[0] < np.mean(weights[weights > 0]) < _NORMALISED[1]:
        cause = "The weights average about 1"
    else:
        return
    text = f"{cause}, so these are totals of the sample. They are not totals of the population, unless it was a census."
    yield Note("warning", "sample_totals", text)


def _divided_weights(study: TablesStudy) -> Iterator[Note]:
    if study.weights_were_divided:
        yield Note("info", "weights", "The weights were divided by 1,000,000, as in DHS reports.")
