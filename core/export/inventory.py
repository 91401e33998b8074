"""Every data set and survey of a project, so that a report of the whole leaves none out unsaid."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace

from core.analysis import Analysis
from core.dataset import DataSet
from core.export.inputs import data_table
from core.export.links import links_in_words
from core.notation.formats import COUNT
from core.notation.table import Table
from core.problems import InputError, quoted
from core.progress import Progress, unwatched
from core.project.project import Project
from core.project.state import TabState
from core.registry import ANALYSES
from core.result import Cell, Heading, ResultTable
from core.roles.deriving import derive
from core.survey.survey import Survey

NO_RECORDS = (
    "Records may hold personal data, so no report includes them. File ▸ Export Survey in the Data tab saves them."
)


@dataclass(frozen=True)
class Holding:
    analysis: Analysis
    dataset: DataSet  # with the table that its roles give
    use: str  # what the report does with it
    in_chapter: bool


@dataclass(frozen=True)
class Inventory:
    holdings: tuple[Holding, ...]
    surveys: tuple[Survey, ...]
    warnings: tuple[str, ...]

    def lists(self) -> list[ResultTable]:
        return [self._datasets(), self._surveys()] if self.surveys else [self._datasets()]

    def other_data(self, *, as_typed: bool) -> list[ResultTable]:
        """The tables that are in no chapter."""
        others = (each for each in self.holdings if not each.in_chapter and each.dataset.table.rows)
        return [
            replace(data_table(each.analysis, each.dataset, as_typed=as_typed), title=each.dataset.name)
            for each in others
        ]

    def _datasets(self) -> ResultTable:
        headings = (
            Heading("tab", "Tab"),
            Heading("name", "Data set"),
            Heading("source", "Source"),
            Heading("use", "In this report"),
        )
        rows = tuple(
            (each.analysis.title, each.dataset.name, _source(each.dataset), each.use) for each in self.holdings
        )
        caption = "Every data set in the project, and whether this report analyses it."
        return ResultTable("datasets", "Data sets", caption, headings, rows)

    def _surveys(self) -> ResultTable:
        headings = [
            Heading("name", "Survey"),
            Heading("source", "Source"),
            Heading("records", "Records", COUNT),
            Heading("variables", "Variables", COUNT),
        ]
        if any(survey.formulas for survey in self.surveys):
            headings.append(Heading("computed", "Of which computed", COUNT))
        rows = tuple(_survey_row(survey)[: len(headings)] for survey in self.surveys)
        links = dict.fromkeys(text for survey in self.surveys for text in links_in_words(survey))
        caption = "The surveys in the project. Their records are not included."
        return ResultTable("surveys", "Surveys", caption, tuple(headings), rows, (*links, NO_RECORDS))


def _survey_row(survey: Survey) -> tuple[Cell, ...]:
    source, computed = survey.origin.source or "Entered in Popdesk", len(survey.formulas)
    return survey.name, source, survey.size, len(survey.variables) + computed, computed


def inventory(project: Project, failures: Mapping[str, str], progress: Progress = unwatched) -> Inventory:
    """`failures` has the reason for each tab that gave no result, by its name."""
    holdings = (
        holding
        for name, state in project.items()
        for holding in _holdings(ANALYSES[name], state, name not in failures, progress)
    )
    warnings = (f"The {ANALYSES[name].title} tab has no result. {reason}" for name, reason in failures.items())
    return Inventory(tuple(holdings), project.surveys, tuple(warnings))


def _holdings(analysis: Analysis, state: TabState, has_result: bool, progress: Progress) -> Iterator[Holding]:
    def holding(dataset: DataSet, use: str, in_chapter: bool = False) -> Holding:
        try:
            return Holding(analysis, derive(dataset, analysis.data, progress).dataset, use, in_chapter)
        except InputError as error:
            bare = replace(dataset, table=Table(dataset.table.columns))
            return Holding(analysis, bare, f"Not analysed, and it has no table yet. {error}", False)

    uses = {each.name: "Compared" for each in state.compared_datasets} | {state.dataset.name: "Analysed"}
    for dataset in state.datasets:
        in_chapter = has_result and dataset.name in uses
        yield holding(dataset, uses[dataset.name] if in_chapter else "Not analysed", in_chapter)
    for scenario in state.scenarios:
        if not any(_same_table(scenario.dataset, dataset) for dataset in state.datasets):
            pinned = replace(scenario.dataset, name=f"{scenario.dataset.name}, as pinned in {quoted(scenario.name)}")
            yield holding(pinned, "In a scenario" if has_result else "Not analysed")


def _same_table(one: DataSet, other: DataSet) -> bool:
    if one.survey or other.survey:
        return (one.survey, one.roles) == (other.survey, other.roles)
    return (one.layout, one.table) == (other.layout, other.table)


def _source(dataset: DataSet) -> str:
    return f"The survey {quoted(dataset.survey.name)}" if dataset.survey else dataset.source or "None recorded"
