"""`popdesk run`: one analysis, without the window."""

import argparse
import textwrap
from collections.abc import Callable, Iterable, Mapping, Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

from core.analysis import Analysis
from core.cli.console import BAD_INPUT as BAD_INPUT  # a released name
from core.cli.console import Parser, print_result, use_utf8
from core.cli.steps import add_flags, steps_of
from core.dataset import DataSet
from core.export.report import BRIEF, EVERYTHING, SECTIONS, Report
from core.formulas.conditions import FormulaInputError
from core.notation.formats import listed
from core.notation.table import Table
from core.options import NumberOption, Option
from core.problems import InputError, quoted
from core.project import file as project_file
from core.project.results import analyse
from core.project.state import TabState
from core.registry import ANALYSES
from core.result import Result
from core.roles.rosters import EACH_ROW, RosterError
from core.roles.settings import import_options
from core.tables.preparing import Steps
from core.tables.reader import read, with_steps

ReportWriter = Callable[[Report, Path], None]
"""It is handed in, since drawing needs Qt."""


def run(arguments: Sequence[str], write_report: ReportWriter) -> int:
    """Run the command line that follows the word `run`, and return the exit status."""
    use_utf8()
    given = _parse(arguments)
    analysis = ANALYSES[given.analysis]

    def work() -> Result:
        chapter = analyse(analysis, _tab_state(analysis, given))
        if given.report:
            write_report(Report([chapter], given.title, given.author, given.sections, given.paper), given.report)
        return chapter.result

    return print_result(work, partial(_hint, analysis), as_json=given.json)


def _hint(analysis: Analysis, error: InputError) -> str:
    if isinstance(error, RosterError):
        return (
            f' To count households, use --collapse "members={",".join(error.keys)}" with a formula such as '
            f'--compute "n = count(members, age >= 15)" and --set column=n. '
            f"To count every row, use --set {EACH_ROW.name}=unit."
        )
    setting = error.problems[0].option
    place = f" The error is at character {error.span.start + 1}." if isinstance(error, FormulaInputError) else ""
    return f"{place} Use --set {setting}=…" if setting in import_options(analysis.data) else ""


def _tab_state(analysis: Analysis, given: argparse.Namespace) -> TabState:
    options, settings = _sort_assignments(analysis, given.set)
    steps = steps_of(given)
    is_project = given.file is not None and given.file.suffix.lower() == project_file.SUFFIX
    state = project_file.load(given.file)[analysis.name] if is_project else TabState(analysis.examples)
    compared_files = [name for name in given.compare if name not in state.names]
    if compared_files and steps.link:
        raise InputError("--link belongs to one survey, so it cannot be used when --compare names a file.")
    if given.file is not None and not is_project:
        dataset = read(given.file, analysis.data, settings, steps=steps)
        state = replace(state, datasets=(*state.datasets, dataset), current=len(state.datasets))
    if given.dataset is not None:
        if given.dataset not in state.names and given.dataset in analysis.survey_examples:
            state = state.adding(analysis.survey_examples[given.dataset]())
        if given.dataset not in state.names:
            choices = listed(list(map(quoted, dict.fromkeys([*state.names, *analysis.survey_examples]))), "or")
            raise InputError(f"There is no data set {quoted(given.dataset)}. Choose {choices}.")
        state = replace(state, current=state.names.index(given.dataset))
    if (is_project or given.file is None) and not compared_files:
        if settings:
            state = state.with_dataset(_with_roles(state.dataset, settings))
        if steps:
            state = state.with_dataset(_with_steps(analysis, state.dataset, steps))
    for name in given.compare:
        if name in compared_files:
            dataset = read(Path(name), analysis.data, settings, steps=steps)
            state = replace(state.adding(dataset), current=state.current)
        state = replace(state, compared=(*state.compared, state.names[-1] if name in compared_files else name))
    return replace(state, options={**state.options, **options})


def _with_roles(dataset: DataSet, settings: Mapping[str, str]) -> DataSet:
    if dataset.survey is None:
        raise InputError(f"{quoted(next(iter(settings)))} says how to read a table's file. Give one, or leave it out.")
    return replace(
        dataset, roles=tuple({**dict(dataset.roles), **settings}.items()), table=Table(dataset.table.columns)
    )


def _with_steps(analysis: Analysis, dataset: DataSet, steps: Steps) -> DataSet:
    if dataset.survey is None:
        raise InputError(
            f"--form, --collapse, --link and --compute need a survey, and {quoted(dataset.name)} is a table. "
            "Give a file, or choose another --dataset."
        )
    survey = with_steps(dataset.survey, analysis.data, dict(dataset.roles), steps)
    return replace(dataset, survey=survey, table=Table(dataset.table.columns))


def _sort_assignments(analysis: Analysis, assignments: Iterable[str]) -> tuple[dict[str, str], dict[str, str]]:
    """The analysis's own options, and the settings for reading its file."""
    options: dict[str, str] = {}
    settings: dict[str, str] = {}
    for assignment in assignments:
        name, equals, text = (part.strip() for part in assignment.partition("="))
        known = [*analysis.all_options, *import_options(analysis.data)]
        if not equals:
            raise InputError(f"--set {quoted(assignment)} has no value. Write --set NAME=VALUE.")
        if name not in known:
            raise InputError(f"{analysis.title} has no option {quoted(name)}. Choose from {listed(known, 'or')}.")
        (options if name in analysis.all_options else settings)[name] = text
    return options, settings


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    named = next((ANALYSES[word] for word in arguments if word in ANALYSES), None)
    parser = Parser(
        prog="popdesk run",
        description=textwrap.fill(named.summary, 100) if named else "Run one analysis without the window.",
        epilog=_options_help(named) if named else "popdesk run ANALYSIS --help lists that analysis's options.",
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    add = parser.add_argument
    add("analysis", choices=ANALYSES, metavar="ANALYSIS", help=listed(list(ANALYSES), "or"))
    add("file", nargs="?", type=Path, metavar="FILE", help="a table or a saved project; without it, the example")
    add("--set", action="append", default=[], metavar="NAME=VALUE", help="an option, or a setting for reading FILE")
    add_flags(parser)
    add("--dataset", metavar="NAME", help="which of the project's data sets, or of the examples, to analyse")
    add("--compare", action="append", default=[], metavar="NAME", help="a data set or a file to set beside it")
    add("--json", action="store_true", help="print the result as JSON")
    add("--report", type=Path, metavar="OUT", help="also write a report: .docx, .pdf, .html or .xlsx")
    add("--title", default="", metavar="TEXT", help="the report's title")
    add("--author", default="", metavar="TEXT", help="its author")
    add("--sections", type=_sections, metavar="LIST", help=f"its sections, by default all: {', '.join(SECTIONS)}")
    add("--brief", action="store_const", dest="sections", const=BRIEF, help=f"the same as --sections {','.join(BRIEF)}")
    add("--paper", choices=("a4", "letter"), default="a4", help="the page size of a .docx or .pdf")
    parser.set_defaults(sections=EVERYTHING)
    given = parser.parse_intermixed_args(arguments)
    if not given.report and (given.title or given.author or given.sections is not EVERYTHING):
        parser.error("a title, an author and sections belong to a report, so add --report OUT")
    return given


def _sections(text: str) -> tuple[str, ...]:
    names = text.lower().replace(",", " ").split()
    if not names or not set(names) <= SECTIONS.keys():
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not a comma list from {', '.join(SECTIONS)}")
    return tuple(name for name in SECTIONS if name in names)


def _options_help(analysis: Analysis) -> str:
    def section(title: str, options: Mapping[str, Option]) -> str:
        return "\n".join([title, *map(_option_help, options.values())])

    return "\n\n".join(
        [
            section("for --set:", analysis.all_options),
            section("for --set, on reading FILE (worked out from it when left out):", import_options(analysis.data)),
        ]
    )


def _option_help(option: Option) -> str:
    unit = f", in {option.unit}" if isinstance(option, NumberOption) and option.unit else ""
    default = option.default_text or option.show("")
    text = f"{option.label}{unit}. {option.help} [{option.accepts}{f'; default {default}' if default else ''}]"
    return textwrap.fill(text, 100, initial_indent=f"  {option.name:<19} ", subsequent_indent=" " * 22)
