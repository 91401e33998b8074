"""A project: each analysis's tab, and the surveys that the tabs share."""

from collections.abc import Callable, Iterable, Iterator, Mapping
from dataclasses import dataclass, field, replace

from core.dataset import DataSet
from core.notation.table import Table
from core.project.state import TabState, unused_name
from core.registry import ANALYSES
from core.survey.family import with_families
from core.survey.survey import Survey


@dataclass(frozen=True, eq=False)
class Project(Mapping[str, TabState]):
    """The tabs by name. A data set's survey is always the very one that `surveys` holds under its id."""

    tabs: Mapping[str, TabState] = field(default_factory=dict)  # an absent one is on its examples
    surveys: tuple[Survey, ...] = ()
    open_record: Mapping[str, str] = field(default_factory=dict)  # half-entered questionnaires, by survey's id

    @classmethod
    def of(cls, tabs: Mapping[str, TabState]) -> "Project":
        """With the surveys that these tabs use."""
        if isinstance(tabs, Project):
            return tabs
        project = cls()
        for name, state in tabs.items():
            project = project.with_tab(name, state)
        return project

    def __getitem__(self, name: str) -> TabState:
        return self.tabs.get(name) or TabState(ANALYSES[name].examples)

    def __iter__(self) -> Iterator[str]:
        return iter(ANALYSES)

    def __len__(self) -> int:
        return len(ANALYSES)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Mapping):
            return NotImplemented
        project = Project.of(other)
        return self.surveys == project.surveys and all(self[tab] == project[tab] for tab in {*self.tabs, *project.tabs})

    @property
    def cells(self) -> int:
        """In all its surveys."""
        return sum(survey.size * len(survey.variables) for survey in self.surveys)

    def whole(self) -> "Project":
        """With every tab spelt out, so that a later release's examples do not take the place of these."""
        return replace(self, tabs=dict(self))

    def survey(self, id: str) -> Survey | None:
        return next((survey for survey in self.surveys if survey.id == id), None)

    def users(self, id: str) -> list[tuple[str, DataSet]]:
        """The data sets, pinned ones too, that come from this survey, each after its tab's name."""
        found = ((name, dataset) for name, state in self.tabs.items() for dataset in _datasets(state))
        return [(name, dataset) for name, dataset in found if dataset.survey and dataset.survey.id == id]

    def with_tab(self, name: str, state: TabState) -> "Project":
        """A survey that is new to the project joins it, with its related ones. The others are not changed."""
        surveys = self.surveys
        used = (dataset.survey for dataset in _datasets(state) if dataset.survey)
        for survey in (each for one in used for each in (one, *one.related)):
            if all(survey.id != other.id for other in surveys):
                surveys += (_named_apart(survey, surveys),)
        return replace(self, tabs={**self.tabs, name: state}).holding(surveys)

    def with_survey(self, survey: Survey) -> "Project":
        """In place of the one with its id, or else added."""
        return self.with_surveys([survey])

    def with_surveys(self, surveys: Iterable[Survey]) -> "Project":
        """As one edit. The tables derived from the old ones, or from any that is linked with them, are emptied."""
        by_id = {survey.id: survey for survey in self.surveys}
        for survey in surveys:
            by_id[survey.id] = _named_apart(survey, by_id.values())
        for survey in list(by_id.values()):  # a link is never left without its other end
            if any(link.parent not in by_id for link in survey.links):
                for other in (each for each in survey.related if each.id not in by_id):
                    by_id[other.id] = _named_apart(other, by_id.values())
        if tuple(by_id.values()) == self.surveys:
            return self
        project = self.holding(by_id.values())

        def emptied(_: str, dataset: DataSet) -> DataSet:
            is_stale = dataset.survey and dataset.survey not in self.surveys
            return replace(dataset, table=Table(dataset.table.columns)) if is_stale else dataset

        return project._mapped(emptied)

    def with_users(self, id: str, change: Callable[[str, DataSet], DataSet]) -> "Project":
        """Each of this survey's data sets changed, given its tab's name."""
        return self._mapped(lambda tab, each: change(tab, each) if each.survey and each.survey.id == id else each)

    def holding(self, surveys: Iterable[Survey]) -> "Project":
        """With these in place of all its surveys, and the data sets otherwise as they are."""
        by_id = {survey.id: survey for survey in with_families(map(_stored, surveys))}

        def linked(_: str, dataset: DataSet) -> DataSet:
            survey = dataset.survey and by_id[dataset.survey.id]
            return dataset if survey is dataset.survey else replace(dataset, survey=survey)

        return replace(self._mapped(linked), surveys=tuple(by_id.values()))

    def _mapped(self, change: Callable[[str, DataSet], DataSet]) -> "Project":
        def changed(name: str, state: TabState) -> TabState:
            datasets = tuple(change(name, dataset) for dataset in state.datasets)
            scenarios = tuple(replace(pinned, dataset=change(name, pinned.dataset)) for pinned in state.scenarios)
            after = replace(state, datasets=datasets, scenarios=scenarios)
            return state if after == state else after

        return replace(self, tabs={name: changed(name, state) for name, state in self.tabs.items()})


def _datasets(state: TabState) -> tuple[DataSet, ...]:
    return (*state.datasets, *(scenario.dataset for scenario in state.scenarios))


def _stored(survey: Survey) -> Survey:
    """A computed variable is left to its formula. One that was copied from another survey has none, and is stored."""
    if not any(variable.formula for variable in survey.variables):
        return survey
    computed = {formula.name for formula in survey.formulas}
    kept = (each for each in survey.variables if not (each.formula and each.name in computed))
    return replace(survey, variables=tuple(replace(each, formula="") if each.formula else each for each in kept))


def _named_apart(survey: Survey, surveys: Iterable[Survey]) -> Survey:
    name = unused_name(survey.name, [other.name for other in surveys if other.id != survey.id])
    return survey if name == survey.name else replace(survey, name=name)
