"""A tab's Result: its analysis, with any pinned scenarios drawn and tabled beside it."""

from collections.abc import Callable
from dataclasses import replace
from weakref import WeakKeyDictionary

from core.analysis import Analysis
from core.notation.formats import GENERAL
from core.problems import InputError, quoted
from core.progress import Progress, unwatched
from core.project.chapter import Chapter
from core.project.overlay import overlaid
from core.project.state import Scenario, TabState
from core.result import Cell, Heading, Note, Result, ResultTable, Shown
from core.roles.deriving import derive
from core.roles.settings import LAYOUT, role_options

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
    columns = [(Scenario(_CURRENT, state.dataset, state.options), result), *pinned]
    table = _scenario_table(analysis, columns)
    if unshown := result.unshown:  # the JSON's table has the values that only the JSON has
        whole = _scenario_table(analysis, [(scenario, _with_unshown(each)) for scenario, each in columns])
        result = replace(result, unshown=replace(unshown, tables=(*unshown.tables, whole)))
    figures, undrawn = overlaid(result.figures, pinned, state.dataset)
    return replace(
        result,
        figures=figures,
        tables=(*result.tables[:-1], table, *result.tables[-1:]),
        notes=(*notes, *result.notes, *undrawn),
    )


def _with_unshown(result: Result) -> Result:
    return replace(result, values=(*result.unshown.values, *result.values)) if result.unshown else result


def _scenario_table(analysis: Analysis, columns: list[tuple[Scenario, Result]]) -> ResultTable:
    values = [{value.name: value for value in result.values if value.headline} for _, result in columns]
    labels = {name: value.label for found in values for name, value in found.items()} | {
        name: value.label for name, value in values[0].items()
    }
    rows: list[tuple[Cell, ...]] = [
        (label, *(Shown(found[name].number, found[name].format) if name in found else None for found in values))
        for name, label in labels.items()
    ]
    inputs = [("Data set", *(scenario.dataset.name for scenario, _ in columns))]
    for name, option in analysis.all_options.items():
        settings = [option.show(scenario.options_in_force.get(name, "").strip()) for scenario, _ in columns]
        if len(set(settings)) > 1:
            inputs.append((option.label, *settings))
    roles = [dict(scenario.dataset.roles) for scenario, _ in columns]
    for name, option in role_options(analysis.data).items():
        settings = [each.get(name, "").strip() for each in roles]
        if len(set(settings)) > 1 and name != LAYOUT:
            inputs.append((option.label, *settings))
    headings = (
        Heading("quantity", "Quantity"),
        *(Heading(f"scenario_{index}", scenario.name, GENERAL) for index, (scenario, _) in enumerate(columns)),
    )
    caption = "The current result beside the pinned scenarios, with the inputs in which they differ."
    return ResultTable("scenarios", SCENARIOS, caption, headings, (*rows, *inputs), summary_rows=len(inputs))
