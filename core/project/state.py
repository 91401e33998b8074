"""What a project holds. Every edit makes a new state, so undo only has to keep the old one."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass, field, replace
from itertools import count

from core.analysis import Analysis
from core.dataset import DataSet
from core.registry import ANALYSES
from core.table import Table


@dataclass(frozen=True)
class Scenario:
    """Pinned inputs. Its result is computed afresh, so it can never disagree with them."""

    name: str
    dataset: DataSet
    options: Mapping[str, str] = field(hash=False)


@dataclass(frozen=True)
class TabState:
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
        return tuple(other for other in self.datasets if other.name in self.compared and other is not self.dataset)

    def with_option(self, name: str, text: str | None) -> "TabState":
        """None gives the option its default back."""
        options = {**self.options, name: text}
        return replace(self, options={name: text for name, text in options.items() if text is not None})

    def with_dataset(self, dataset: DataSet) -> "TabState":
        """The current data set replaced, and renamed if another has its name."""
        before, after = self.datasets[: self.current], self.datasets[self.current + 1 :]
        dataset = replace(dataset, name=unused_name(dataset.name, [other.name for other in before + after]))
        compared = tuple(dataset.name if name == self.dataset.name else name for name in self.compared)
        return replace(self, datasets=(*before, dataset, *after), compared=compared)

    def with_table(self, table: Table) -> "TabState":
        if table == self.dataset.table:
            return self
        # An import's doubt about a total is about the table as it came, not as it has been mended.
        notes = tuple(note for note in self.dataset.notes if note.code != "total_mismatch")
        return self.with_dataset(replace(self.dataset, table=table, notes=notes))

    def adding(self, dataset: DataSet) -> "TabState":
        table = replace(dataset.table, file_rows=())  # from here on, rows are known by their place in the editor
        added = replace(dataset, name=unused_name(dataset.name, self.names), table=table)
        return replace(self, datasets=(*self.datasets, added), current=len(self.datasets))

    def importing(self, dataset: DataSet) -> "TabState":
        """As `adding`, but a new data set that is still blank gives way."""
        blank = self.dataset.name.startswith(NEW_NAME) and not (self.dataset.table.rows or self.dataset.source)
        kept = tuple(other for other in self.datasets if not (blank and other is self.dataset))
        return replace(self, datasets=kept).adding(dataset)

    def without_dataset(self) -> "TabState":
        """The current data set deleted. The last one gives way to an empty one."""
        left = self.datasets[: self.current] + self.datasets[self.current + 1 :]
        left = left or (DataSet(NEW_NAME, self.dataset.layout, Table(self.dataset.table.columns)),)
        compared = tuple(name for name in self.compared if name != self.dataset.name)
        return replace(self, datasets=left, current=min(self.current, len(left) - 1), compared=compared)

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
        state = replace(self, options=scenario.options)
        if scenario.dataset in self.datasets:
            return replace(state, current=self.datasets.index(scenario.dataset))
        return state.adding(scenario.dataset)


NEW_NAME = "New data"


def new_project() -> Mapping[str, TabState]:
    """Each analysis's tab, on its examples."""
    return {name: TabState(analysis.examples) for name, analysis in ANALYSES.items()}


def empty_dataset(analysis: Analysis) -> DataSet:
    layout = analysis.data.layouts[0]
    return DataSet(NEW_NAME, layout.name, Table(layout.names))


def unused_name(name: str, taken: Collection[str]) -> str:
    candidates = (name if number == 1 else f"{name} {number}" for number in count(1))
    return next(candidate for candidate in candidates if candidate not in taken)
