"""The words and number formats that the tables, figures and sentences share."""

import math
from collections.abc import Sequence

from core.crosstabs.options import COLUMN_PERCENT, MEDIAN, PERCENT, TOTAL
from core.crosstabs.outcomes import Outcome
from core.crosstabs.study import TablesStudy, Tabulation
from core.notation import formats
from core.notation.formats import Format, fixed, listed
from core.presenting.subset import whom
from core.problems import quoted

_LONGEST_TITLE = 200
_MOST_BLOCKS_NAMED = 6
_MOST_DECIMALS = 8


def title(text: str) -> str:
    """A variable or an answer, for a sentence."""
    return quoted(text, _LONGEST_TITLE)


def everyone(study: TablesStudy) -> str:
    return whom(study.noun, study.subset)


def total_row(study: TablesStudy) -> str:
    return f"All {everyone(study)}"


def subject(study: TablesStudy, outcomes: Sequence[Outcome]) -> str:
    """What the numbers are, as the start of a caption. The outcomes have one statistic."""
    outcome, names = outcomes[0], listed([title(each.title) for each in outcomes])
    if outcome.is_number:
        return f"{outcome.statistic.capitalize()} of {names} among {everyone(study)}"
    if outcome.statistic == TOTAL:
        return (
            f"{'Weighted number' if study.is_weighted else 'Number'} of {everyone(study)} with each answer to {names}"
        )
    if outcome.statistic == COLUMN_PERCENT:
        return f"Percent distribution of {everyone(study)} with each answer to {names}"
    if outcome.has_several_answers:
        return f"Percentage of {everyone(study)} who gave each answer to {names}"
    return f"Percent distribution of {everyone(study)} by {names}"


def according_to(titles: Sequence[str]) -> str:
    if len(titles) > _MOST_BLOCKS_NAMED:
        return ", according to background characteristics"
    return f", according to {listed(list(map(title, titles)))}" if titles else ""


def format_of(tabulation: Tabulation) -> Format:
    """One for all its cells, so that their decimals line up."""
    outcome = tabulation.outcome
    if outcome.statistic in (PERCENT, COLUMN_PERCENT):
        return formats.PERCENT
    if not outcome.is_number:
        return formats.COUNT
    cells = [*tabulation.overall, *(row[0] for panel in tabulation.panels for row in panel.cells)]
    numbers = [abs(number) for cell in cells for number in (cell.estimate.value, *cell.estimate.interval)]
    numbers = list(filter(math.isfinite, numbers))
    if outcome.statistic == MEDIAN and all(number.is_integer() for number in numbers):
        return formats.COUNT
    usual = sorted(numbers)[len(numbers) // 2] or max(numbers) or 1
    if usual >= 1000 or (outcome.statistic == TOTAL and usual >= 100):
        return formats.COUNT
    return fixed(min(max(2 - math.floor(math.log10(usual)), 1), _MOST_DECIMALS))
