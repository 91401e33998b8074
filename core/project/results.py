"""A tab's Result: its analysis, with any pinned scenarios drawn and tabled beside it."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from dataclasses import replace
from weakref import WeakKeyDictionary

from core.analysis import Analysis
from core.notation.formats import GENERAL, listed
from core.options import NONE
from core.presenting.subset import naming_subset
from core.problems import InputError, quoted
from core.progress import Progress, unwatched
from core.project.chapter import Chapter
from core.project.overlay import overlaid
from core.project.state import Scenario, TabState
from core.result import Cell, Heading, Note, Result, ResultTable, Shown, Value
from core.roles.deriving import derive
from core.roles.design import DESIGN
from core.roles.matching import roles_in_force
from core.roles.settings import KEEP, LAYOUT, role_options

SCENARIOS = "Scenarios"  # the title of their table

_CURRENT = "Current"
_pinned_results: WeakKeyDictionary[Scenario, Result] = WeakKeyDictionary()


def analyse(
    analysis: Analysis, state: TabState, progress: Progress = unwatched, early: Callable[[Result], None] | None = None
) -> Chapter:
    """The window, its reports and `run` on a project all get their numbers here."""
    result = analysis(state.dataset, state.options, state.compared_datasets, progress, early)
    if state.scenarios:
        result = _with_scenarios(analysis, state, result, progress)
    datasets = (derive(each, analysis.data, progress).dataset for each in (state.dataset, *state.compared_datasets))
    return Chapter(analysis, tuple(datasets), state.options_in_force, result)


def _scenario_result(analysis: Analysis, scenario: Scenario, progress: Progress) -> Result:
    if (result := _pinned_results.get(scenario)) is None:
        result = _pinned_results[scenario] = analysis(scenario.dataset, scenario.options, progress=progress)
    return result


def _with_scenarios(analysis: Analysis, state: TabState, result: Result, progress: Progress) -> Result:
    pinned, notes = [], []
    for scenario in state.scenarios:
        try:
            pinned.append((scenario, _scenario_result(analysis, scenario, progress)))
        except InputError as error:
            notes.append(Note("warning", "scenario", f"Scenario {quoted(scenario.name)} is left out. {error}"))
    notes += _warnings_of(pinned, result)
    scenarios, results = zip((Scenario(_CURRENT, state.dataset, state.options), result), *pinned, strict=True)
    shown, every = [_headlines(each.values) for each in results], [_headlines(_every_value(each)) for each in results]
    warned = [any(note.level == "warning" for note in each.notes) for each in results]
    after_main = max((at for at, table in enumerate(result.tables, 1) if table.place == "main"), default=0)
    tables = [
        *result.tables[:after_main],
        _scenario_table(analysis, scenarios, shown, warned),
        *result.tables[after_main:],
    ]
    if every != shown:  # in the JSON, this takes the place of the table that is shown
        tables.append(replace(_scenario_table(analysis, scenarios, every, warned), place="json"))
    figures, undrawn = overlaid(result.figures, pinned, state.dataset)
    return replace(result, figures=figures, tables=tuple(tables), notes=(*notes, *result.notes, *undrawn)).arranged()


def _warnings_of(pinned: Iterable[tuple[Scenario, Result]], current: Result) -> Iterator[Note]:
    """A pinned number needs its warnings as much as the current one does."""
    for scenario, result in pinned:
        for note in result.notes:
            if note.level == "warning" and note not in current.notes:
                yield replace(note, code="scenario", text=f"Scenario {quoted(scenario.name)}: {note.text}")


def _every_value(result: Result) -> tuple[Value, ...]:
    """The hidden ones come first, as in the JSON's released table."""
    return (*result.unshown.values, *result.values) if result.unshown else result.values


def _headlines(values: Iterable[Value]) -> dict[str, Value]:
    return {value.name: value for value in values if value.headline}


def _scenario_table(
    analysis: Analysis, scenarios: Sequence[Scenario], values: list[dict[str, Value]], warned: Sequence[bool]
) -> ResultTable:
    labels = {name: value.label for found in values for name, value in found.items()} | {
        name: value.label for name, value in values[0].items()
    }
    rows: list[tuple[Cell, ...]] = [
        (label, *(Shown(found[name].number, found[name].format) if name in found else None for found in values))
        for name, label in labels.items()
    ]
    inputs = [("Data set", *(scenario.dataset.name for scenario in scenarios))]
    for name, option in analysis.all_options.items():
        settings = [option.show(scenario.options_in_force.get(name, "").strip()) for scenario in scenarios]
        if len(set(settings)) > 1:
            inputs.append((option.label, *settings))
    subsets = [derive(scenario.dataset, analysis.data).dataset.subset for scenario in scenarios]
    if len(set(subsets)) > 1:
        inputs.append((KEEP.label, *(subset or "(all rows)" for subset in subsets)))
    roles = [roles_in_force(scenario.dataset, analysis.data) for scenario in scenarios]
    for name, option in role_options(analysis.data).items():
        settings = [each.get(name, "").strip() for each in roles]
        if name in {role.setting for role in DESIGN}:  # a pin says none where the survey had not yet chosen
            settings = [text or NONE for text in settings]
        if len(set(settings)) > 1 and name not in (LAYOUT, KEEP.name):
            inputs.append((option.label, *settings))
    headings = (
        Heading("quantity", "Quantity"),
        *(Heading(f"scenario_{index}", scenario.name, GENERAL) for index, scenario in enumerate(scenarios)),
    )
    caption = "The current result beside the pinned scenarios, with the inputs in which they differ."
    if len(set(subsets)) == 1:
        caption = naming_subset(caption, subsets[0])
    names = [quoted(scenario.name) for scenario, has_warning in zip(scenarios, warned, strict=True) if has_warning]
    footnotes = (f"Read the warnings before you use the numbers of {listed(names)}.",) if names else ()
    return ResultTable("scenarios", SCENARIOS, caption, headings, (*rows, *inputs), footnotes, len(inputs))
