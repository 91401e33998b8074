"""What a project holds. Every edit makes a new state, so undo only has to keep the old one."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field, replace
from itertools import count

from core.analysis import Analysis
from core.dataset import DataSet
from core.notation.table import Table
from core.registry import ANALYSES
from core.survey.survey import Survey


@dataclass(frozen=True)
class Scenario:
    """Pinned inputs. Its result is computed afresh, so it can never disagree with them."""

    name: str
    dataset: DataSet
    options: Mapping[str, str] = field(hash=False)

    @property
    def options_in_force(self) -> dict[str, str]:
        return {**dict(self.dataset.options), **self.options}


@dataclass(frozen=True)
class TabState:
    """`options` and `compared` hold for whichever data set is current, and add to what it has of its own."""

    datasets: tuple[DataSet, ...]
    current: int = 0
    options: Mapping[str, str] = field(default_factory=dict)  # as typed; an absent one has its default
    compared: tuple[str, ...] = ()  # names of data sets to set beside the current one
    scenarios: tuple[Scenario, ...] = ()

    @property
    def dataset(self) -> DataSet:
        return self.datasets[self.current]

    @property
    def names(self) -> list[str]:
        return [dataset.name for dataset in self.datasets]

    @property
    def compared_datasets(self) -> tuple[DataSet, ...]:
        names = self.compared + self.dataset.compared
        return tuple(other for other in self.datasets if other.name in names and other is not self.dataset)

    @property
    def options_in_force(self) -> dict[str, str]:
        return {**dict(self.dataset.options), **self.options}

    def with_option(self, name: str, text: str | None, of_data: bool = False) -> "TabState":
        """None gives the option its default back. One that is `of_data` is kept with the current data set."""
        if not of_data:
            return replace(self, options=_with_text(self.options, name, text))
        own = tuple(_with_text(dict(self.dataset.options), name, text).items())
        return self.with_option(name, None).with_dataset(replace(self.dataset, options=own))

    def without_options(self, examples: Iterable[DataSet] = ()) -> "TabState":
        """An example goes back to those that it came with."""
        own = next((each.options for each in examples if each.source == self.dataset.source), ())
        return replace(self.with_dataset(replace(self.dataset, options=own)), options={})

    def comparing(self, names: Iterable[str]) -> "TabState":
        return replace(self.with_dataset(replace(self.dataset, compared=tuple(names))), compared=())

    def with_dataset(self, dataset: DataSet) -> "TabState":
        """The current data set replaced, and renamed if another has its name."""
        before, after = self.datasets[: self.current], self.datasets[self.current + 1 :]
        dataset = replace(dataset, name=unused_name(dataset.name, [other.name for other in before + after]))
        return replace(self, datasets=(*before, dataset, *after))._following(self.dataset.name, dataset.name)

    def with_table(self, table: Table) -> "TabState":
        if table == self.dataset.table:
            return self
        # An import's doubt about a total is about the table as it came, not as it has been mended.
        notes = tuple(note for note in self.dataset.notes if note.code != "total_mismatch")
        return self.with_dataset(replace(self.dataset, table=table, notes=notes))

    def with_roles(self, roles: Iterable[tuple[str, str]]) -> "TabState":
        """The table that the old ones gave is dropped."""
        return self.with_dataset(replace(self.dataset, roles=tuple(roles), table=Table(self.dataset.table.columns)))

    def adding(self, dataset: DataSet) -> "TabState":
        table = replace(dataset.table, file_rows=())  # from here on, rows are known by their place in the editor
        added = replace(dataset, name=unused_name(dataset.name, self.names), table=table)
        return replace(self, datasets=(*self.datasets, added), current=len(self.datasets))

    def importing(self, dataset: DataSet) -> "TabState":
        """As `adding`, but a new data set that is still blank gives way."""
        old = self.dataset
        blank = old.name.startswith(NEW_NAME) and not (old.table.rows or old.source or old.survey)
        kept = tuple(other for other in self.datasets if not (blank and other is old))
        return replace(self, datasets=kept).adding(dataset.as_original())

    def without_dataset(self) -> "TabState":
        """The current data set deleted. The last one gives way to an empty one."""
        left = self.datasets[: self.current] + self.datasets[self.current + 1 :]
        left = left or (DataSet(NEW_NAME, self.dataset.layout, Table(self.dataset.table.columns)),)
        return replace(self, datasets=left, current=min(self.current, len(left) - 1))._following(self.dataset.name, "")

    def pinning(self, name: str) -> "TabState":
        name = unused_name(name, [scenario.name for scenario in self.scenarios])
        return replace(self, scenarios=(*self.scenarios, Scenario(name, self.dataset, self.options)))

    def unpinning(self, scenario: Scenario) -> "TabState":
        return replace(self, scenarios=tuple(other for other in self.scenarios if other != scenario))

    def renaming(self, scenario: Scenario, name: str) -> "TabState":
        name = unused_name(name, [other.name for other in self.scenarios if other != scenario])
        scenarios = (replace(other, name=name) if other == scenario else other for other in self.scenarios)
        return replace(self, scenarios=tuple(scenarios))

    def restoring(self, scenario: Scenario) -> "TabState":
        """The scenario's inputs brought back. Its data is added as a copy if it has been edited since."""
        state, pinned = replace(self, options=scenario.options), scenario.dataset
        for at, dataset in enumerate(self.datasets):
            if same_data(dataset, pinned):
                restored = replace(pinned, source=dataset.source, compared=dataset.compared)
                return replace(state, current=at).with_dataset(restored)
        return state.adding(replace(pinned, compared=()))

    def filed(self, analysis: Analysis) -> "TabState":
        """With what belongs to data handed to the data sets that it held for, so that no later one takes it on.

        A version 1 project kept all of this in the tab, and did not say what its examples had been.
        """
        names = {name for name, option in analysis.all_options.items() if option.of_data}
        examples = {example.source: example for example in analysis.examples}

        def shared(options: Mapping[str, str]) -> dict[str, str]:
            return {name: text for name, text in options.items() if name not in names}

        def given(dataset: DataSet, options: Mapping[str, str]) -> DataSet:
            if not dataset.original and (example := examples.get(dataset.source)):
                dataset = replace(dataset, original=example.original, options=dataset.options or example.options)
            own = dict(dataset.options) | {name: text for name, text in options.items() if name in names}
            return replace(dataset, options=tuple(own.items()))

        return replace(
            self,
            datasets=tuple(given(dataset, self.options) for dataset in self.datasets),
            options=shared(self.options),
            scenarios=tuple(
                Scenario(each.name, given(each.dataset, each.options), shared(each.options)) for each in self.scenarios
            ),
        ).comparing(self.dataset.compared + self.compared)

    def _following(self, old: str, new: str) -> "TabState":
        """Comparisons follow a data set to its new name, which is blank if it is deleted."""
        if old == new:
            return self

        def followed(names: tuple[str, ...]) -> tuple[str, ...]:
            return tuple(filter(None, (new if name == old else name for name in names)))

        datasets = tuple(replace(dataset, compared=followed(dataset.compared)) for dataset in self.datasets)
        return replace(self, datasets=datasets, compared=followed(self.compared))


Project = Mapping[str, TabState]
"""Each analysis's tab, by its name. `core.project.project.Project` is one that also holds surveys."""

NEW_NAME = "New data"


def new_project() -> Project:
    """Each analysis's tab, on its examples."""
    return {name: TabState(analysis.examples) for name, analysis in ANALYSES.items()}


def empty_dataset(analysis: Analysis) -> DataSet:
    layout = analysis.data.layouts[0]
    return DataSet(NEW_NAME, layout.name, Table(layout.names))


def linked_dataset(analysis: Analysis, survey: Survey) -> DataSet:
    """Its roles are those that are recognised. An example, which another tab may have added, brings its own."""
    make = analysis.survey_examples.get(survey.name)
    if make and (example := make()).survey and example.survey.names == survey.names:
        return replace(example, survey=survey)
    return replace(empty_dataset(analysis), name=survey.name, survey=survey)


def unused_name(name: str, taken: Collection[str]) -> str:
    candidates = (name if number == 1 else f"{name} {number}" for number in count(1))
    return next(candidate for candidate in candidates if candidate not in taken)


def same_data(one: DataSet, other: DataSet) -> bool:
    """Whatever has been chosen about them."""
    same_table = one.survey is not None or (one.layout, one.table) == (other.layout, other.table)
    return same_table and (one.name, one.survey) == (other.name, other.survey)


def _with_text(texts: Mapping[str, str], name: str, text: str | None) -> dict[str, str]:
    return {key: value for key, value in {**texts, name: text}.items() if value is not None}
