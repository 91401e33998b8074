"""The overall value of the first outcome, and its clearest difference."""

from core.crosstabs.contrast import Contrast, clearest, featured, p_values
from core.crosstabs.options import COLUMN_PERCENT, PERCENT, TOTAL
from core.crosstabs.presenting.wording import everyone, format_of
from core.crosstabs.study import TablesStudy, Tabulation
from core.notation.formats import COUNT, p_phrase
from core.presenting.estimates import with_limits
from core.problems import quoted
from core.stats.groups import LEVEL

_LONGEST_NAME = 60


def finding(study: TablesStudy) -> str:
    tabulation = study.tabulations[0]
    outcome = tabulation.outcome
    if tabulation.answering.estimate.support.has_too_few_records:
        answers = f"{_named(outcome.title)} has an answer for only {COUNT(tabulation.answering.records)}"
        return f"Among {everyone(study)}, {answers}. That is too few to give a reliable result."
    contrast = clearest(tabulation.panels, outcome.statistic, outcome.columns)
    if outcome.statistic == COLUMN_PERCENT:
        overall = _overall_by_column(study, tabulation, contrast)
    else:
        overall = _overall(study, tabulation, _column(tabulation, contrast))
    return f"{overall} {_difference(tabulation, contrast)}".strip()


def _column(tabulation: Tabulation, contrast: Contrast | None) -> int:
    """The one in which the difference is, or else the one that a reader looks for."""
    if contrast and contrast.pair and tabulation.outcome.statistic != TOTAL:
        return contrast.pair.part
    values = [cell.estimate.value for cell in tabulation.overall]
    if len(values) == 2 and not tabulation.outcome.has_several_answers:
        return featured(tabulation.outcome.columns, values)
    return values.index(max(values))


def _overall(study: TablesStudy, tabulation: Tabulation, column: int) -> str:
    outcome, estimate, shown = tabulation.outcome, tabulation.overall[column].estimate, format_of(tabulation)
    name = _named(outcome.title)
    if outcome.is_number:
        return f"Among {everyone(study)}, the {outcome.statistic} of {name} is {with_limits(estimate, shown)}."
    answer = f"{name} {'includes' if outcome.has_several_answers else 'is'} {_named(outcome.columns[column])}"
    if outcome.statistic == PERCENT:
        return f"Among {everyone(study)}, {answer} for {with_limits(estimate, shown)}."
    number = "a weighted number of " if study.is_weighted else ""
    return f"Among {everyone(study)}, {answer} for {number}{with_limits(estimate, shown)}."


def _overall_by_column(study: TablesStudy, tabulation: Tabulation, contrast: Contrast | None) -> str:
    panel = contrast.panel if contrast else tabulation.panels[0]
    shares = [cell.estimate.value for cell in panel.margin]
    if panel.margin[0].estimate.support.has_too_few_records or not panel.margin[0].records:
        both = f"{_named(tabulation.outcome.title)} and {_named(panel.block.title)}"
        return f"Among {everyone(study)}, too few have an answer to both {both} to give a result."
    level = contrast.pair.part if contrast and contrast.pair else shares.index(max(shares))
    answer = f"{_named(panel.block.title)} is {_named(str(panel.block.levels[level]))}"
    return f"Among {everyone(study)}, {answer} for {with_limits(panel.margin[level].estimate, format_of(tabulation))}."


def _difference(tabulation: Tabulation, contrast: Contrast | None) -> str:
    outcome, tested = tabulation.outcome, p_values(tabulation.panels)
    if not any(panel.tests for panel in tabulation.panels):
        return ""
    if not tested:
        return "No difference can be tested."
    if contrast is None:
        return _no_difference(tabulation, tested)
    panel, (_, test), pair = contrast
    by, p = _named(panel.block.title), p_phrase(test.p)
    if outcome.statistic == TOTAL or (outcome.statistic == COLUMN_PERCENT and outcome.has_several_answers):
        return f"The shares of the answers differ by {by} ({p})."
    if pair is None:
        return f"The test finds a difference by {by} ({p}), but the groups lie in too few clusters to be sure of it."
    if outcome.statistic == COLUMN_PERCENT:
        by = _named(outcome.title)
        groups = [(panel.cells[pair.part][at], outcome.columns[at]) for at in (pair.low, pair.high)]
    else:
        groups = [(panel.cells[at][pair.part], str(panel.block.levels[at])) for at in (pair.low, pair.high)]
    low, high = (f"{format_of(tabulation)(cell.estimate.value)} for {_named(name)}" for cell, name in groups)
    if len(tested) == 1:
        return f"It differs by {by} ({p}): {low}, against {high}."
    return f"The clearest difference is by {by} ({p}): {low}, against {high}."


def _no_difference(tabulation: Tabulation, tested: list[float]) -> str:
    least = p_phrase(min(tested))
    if len(tested) == 1:
        block = next(panel.block for panel in tabulation.panels if p_values([panel]))
        groups = tabulation.outcome.title if tabulation.outcome.statistic == COLUMN_PERCENT else block.title
        return f"It does not clearly differ by {_named(groups)} ({least})."
    if min(tested) < LEVEL:
        return f"No difference is clear when the {COUNT(len(tested))} tests are taken together (the smallest {least})."
    return f"None of the {COUNT(len(tested))} tests finds a difference (the smallest {least})."


def _named(text: str) -> str:
    return quoted(text, _LONGEST_NAME)
