"""What an analysis declares, and the one way in which it is run."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import resources
from core.columns import Data, Layout
from core.dataformat import DataFormat
from core.dataset import DataSet
from core.notation.formats import listed
from core.options import NumberOption, Option
from core.presenting.subset import with_subset
from core.problems import InputError, Problem, quoted
from core.progress import Progress, unwatched
from core.result import Result
from core.roles.deriving import derive


@dataclass(frozen=True)
class Inputs:
    """What an analysis computes from, with every cell and option already checked on its own."""

    data: Data
    options: Mapping[str, Any]
    compared: tuple[Data, ...] = ()  # other data sets to set beside `data`
    progress: Progress = unwatched
    early: Callable[[Result], None] | None = None  # takes a first, partial Result while slow work goes on


@dataclass(frozen=True, kw_only=True)
class Analysis:
    name: str
    title: str
    summary: str  # the method in two or three sentences, for reports and --help
    citation: str
    data: DataFormat
    examples: tuple[DataSet, ...]  # the first is the one it opens on
    # Made only when asked for, since they take time, and would swell every project.
    survey_examples: Mapping[str, Callable[[], DataSet]] = field(default_factory=dict, compare=False)
    options: tuple[Option, ...]  # always in view
    more_options: tuple[Option, ...] = ()  # folded away at first
    # From this year, the options with which a user's own data starts in the window.
    starting_options: Callable[[int], Mapping[str, str]] = field(default=lambda _: {}, compare=False)
    compares_data_sets: bool = False
    has_scenarios: bool = False
    compute: Callable[[Inputs], Result]

    @property
    def all_options(self) -> dict[str, Option]:
        return {option.name: option for option in self.options + self.more_options}

    @property
    def method(self) -> str:
        """The method page, in Markdown."""
        return resources.text("methods", f"{self.name}.md")

    def layout_of(self, dataset: DataSet) -> Layout:
        return self.data.layout(dataset.layout).relabelled(dict(dataset.labels))

    def options_for(self, dataset: DataSet) -> dict[str, Option]:
        """The options, with any unit that is a column's name in the data set's own word for it."""
        columns = zip(self.data.layout(dataset.layout).columns, self.layout_of(dataset).columns, strict=True)
        words = {declared.label.lower(): own.label.lower() for declared, own in columns}
        return {
            name: replace(option, unit=words.get(option.unit, option.unit))
            if isinstance(option, NumberOption)
            else option
            for name, option in self.all_options.items()
        }

    def __call__(
        self,
        dataset: DataSet | None = None,
        options: Mapping[str, object] | None = None,
        compared: Sequence[DataSet] = (),
        progress: Progress = unwatched,
        early: Callable[[Result], None] | None = None,
    ) -> Result:
        """Analyse a data set, by default the example. Raises InputError with everything that is wrong."""
        dataset = dataset or self.examples[0]
        values, problems = self._parse_options({**dict(dataset.options), **(options or {})})
        try:
            dataset, data = self._check(dataset, progress)
        except InputError as error:
            raise InputError(*error.problems, *problems) from None
        if problems:
            raise InputError(*problems)
        if compared and not self.compares_data_sets:
            raise InputError(f"{self.title} does not compare data sets. Run each on its own.")

        def finished(result: Result) -> Result:
            result = with_subset(result, dataset.subset).arranged()
            notes = sorted(dataset.notes + result.notes, key=lambda note: note.level != "warning")
            return replace(result, notes=tuple(notes), source=f"{dataset.source} {dataset.remarks}".strip())

        others = tuple(map(self._check_compared, compared))
        first = early and (lambda result: early(finished(result)))
        return finished(self.compute(Inputs(data, values, others, progress, first)))

    def _parse_options(self, given: Mapping[str, object]) -> tuple[dict[str, Any], list[Problem]]:
        declared = self.all_options
        problems = [
            Problem(f"{self.title} has no option {quoted(name)}. Choose from {listed(list(declared), 'or')}.")
            for name in given
            if name not in declared
        ]
        values = {}
        for name, option in declared.items():
            value = given.get(name)
            try:
                values[name] = option.parse("" if value is None else str(value).strip())
            except ValueError as error:
                problems += option.error(str(error)).problems
        return values, problems

    def _check(self, dataset: DataSet, progress: Progress = unwatched) -> tuple[DataSet, Data]:
        """The data set with the table that its roles give, if it has any, and that table's values."""
        dataset, records = derive(dataset, self.data, progress)
        data = self.layout_of(dataset).check(dataset.table, dataset.name)
        if not (data or records or self.data.optional):
            raise InputError(f"The table is empty. {self.data.prompt}")
        return dataset, replace(data, records=records, subset=dataset.subset)

    def _check_compared(self, dataset: DataSet) -> Data:
        try:
            return self._check(dataset)[1]
        except InputError as error:
            raise elsewhere(dataset.name, error) from None


def elsewhere(name: str, error: InputError) -> InputError:
    """An error in a compared data set: it names that set, and marks no cell of the table in view."""
    return InputError(f"In {quoted(name)}: {error}")
