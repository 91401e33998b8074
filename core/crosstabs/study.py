"""All the numbers of one run."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np

from core.analysis import Inputs
from core.crosstabs.last_run import LastRun
from core.crosstabs.options import COLUMN_PERCENT, INTERVALS, RECORDS, STATISTIC
from core.crosstabs.outcomes import Outcome, read_outcomes
from core.crosstabs.panels import AnswerPanels, NumberPanels, Panel, crossing_counts
from core.crosstabs.typed import read_counts
from core.notation.formats import COUNT
from core.presenting.blocks import Block
from core.problems import InputError, question, quoted
from core.progress import Progress
from core.records import Records
from core.result import Note
from core.roles.background import BY, blocks_of
from core.roles.design import WEIGHT
from core.stats.cell_estimates import CellEstimate

MOST_CELLS_IN_BLOCK = 3_000
MOST_CELLS = 20_000

_DHS_WEIGHTS = ("v005", "hv005", "mv005", "d005", "hv028", "hiv05")
_DHS_UNIT = 1e6  # its files give a weight with six decimals and no point


@dataclass(frozen=True, eq=False)
class Tabulation:
    """One outcome by every background variable."""

    outcome: Outcome
    panels: Sequence[Panel]
    overall: Sequence[CellEstimate]  # by column
    answering: CellEstimate  # its counts are of all the records that have an answer


@dataclass(frozen=True, eq=False)
class TablesStudy:
    tabulations: Sequence[Tabulation]
    blocks: Sequence[Block]
    records: Records | None  # None for a typed table
    noun: str  # what the records are, in the plural
    subset: str
    with_intervals: bool
    doubts: Sequence[Note] = ()  # about the variables
    weights_were_divided: bool = False

    @property
    def is_weighted(self) -> bool:
        return self.records is not None and self.records.design.weighted


def make_study(inputs: Inputs) -> TablesStudy:
    data, options = inputs.data, inputs.options
    study = TablesStudy((), (), None, options[RECORDS.name] or "records", data.subset, options[INTERVALS.name])
    if data.records is None:
        outcome, blocks, counts = read_counts(data, options[STATISTIC.name])
        if blocks and len(blocks[0].levels) * len(outcome.columns) > MOST_CELLS_IN_BLOCK:
            raise InputError(f"The table has more than {COUNT(MOST_CELLS_IN_BLOCK)} cells. Group some of its rows.")
        maker = AnswerPanels(outcome, crossing_counts(counts), is_filtered=bool(data.subset))
        return replace(study, tabulations=[_tabulation(outcome, maker, list(map(maker.panel, blocks)))], blocks=blocks)
    return _of_survey(study, data.records, options[STATISTIC.name], inputs.progress)


def _of_survey(study: TablesStudy, given: Records, statistic: str, progress: Progress) -> TablesStudy:
    design, divided = given.design, _has_dhs_weights(given)
    if divided:
        design = replace(design, weights=design.weights / _DHS_UNIT)
    records = replace(given, design=design, kept=given.kept & (design.weights > 0))
    if not records.kept.any():
        raise question(WEIGHT.setting, "Every row that is used has a weight of 0. Choose another weight, or none.")
    (outcomes, doubts), blocks = read_outcomes(records, statistic), blocks_of(records)
    _refuse_too_many_cells(outcomes, blocks)
    doubts += [note for block in blocks for note in block.notes]
    last_run = LastRun(design, is_filtered=bool(study.subset))
    tabulations = list(_tabulate_survey(last_run, outcomes, blocks, progress))
    return replace(
        study, tabulations=tabulations, blocks=blocks, records=given, doubts=doubts, weights_were_divided=divided
    )


def _tabulation(outcome: Outcome, maker: AnswerPanels | NumberPanels, panels: list[Panel]) -> Tabulation:
    if outcome.statistic == COLUMN_PERCENT and not panels:
        raise STATISTIC.error("A percentage of the column needs rows. Choose them, or choose a percentage of the row.")
    return Tabulation(outcome, panels, maker.overall(), maker.answering())


def _tabulate_survey(
    last_run: LastRun, outcomes: list[Outcome], blocks: list[Block], progress: Progress
) -> Iterator[Tabulation]:
    for done, outcome in enumerate(outcomes):
        maker, panel_of = last_run.of(outcome)
        panels = []
        for at, block in enumerate(blocks):
            progress((done + at / len(blocks)) / len(outcomes))
            panels.append(panel_of(block))
        yield _tabulation(outcome, maker, panels)


def _has_dhs_weights(records: Records) -> bool:
    """Unless they have been divided already."""
    named = any(each.name.lower() in _DHS_WEIGHTS for each in records.variables.get(WEIGHT.setting, ()))
    return named and bool(np.mean(records.design.weights) > _DHS_UNIT / 100)


def _refuse_too_many_cells(outcomes: list[Outcome], blocks: list[Block]) -> None:
    advice = "Choose fewer variables, or group their values in the Data tab."
    widest = max(outcomes, key=lambda outcome: len(outcome.columns))
    for block in blocks:
        if (cells := len(block.levels) * len(widest.columns)) > MOST_CELLS_IN_BLOCK:
            problem = f"{quoted(widest.name)} by {quoted(block.name)} has {COUNT(cells)} cells"
            raise question(BY.setting, f"{problem}, and a block can have {COUNT(MOST_CELLS_IN_BLOCK)}. {advice}")
    cells = sum(len(block.levels) for block in blocks) * sum(len(outcome.columns) for outcome in outcomes)
    if cells > MOST_CELLS:
        problem = f"The tables would have {COUNT(cells)} cells, and the limit is {COUNT(MOST_CELLS)}."
        raise question(BY.setting, f"{problem} {advice}")
