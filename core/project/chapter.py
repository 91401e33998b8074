"""What a report says about one analysis: its Result, with the inputs needed to repeat it."""

from dataclasses import dataclass

from core.analysis import Analysis
from core.dataset import DataSet
from core.result import Result


@dataclass(frozen=True)
class Chapter:
    analysis: Analysis
    datasets: tuple[DataSet, ...]  # the one analysed, then any compared with it
    options: dict[str, str]  # as typed; one that is absent or blank has its default
    result: Result
