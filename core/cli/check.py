"""`popdesk check`: a form's rules, run over an export or a project."""

import argparse
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from core.cli.console import Parser, print_result, use_utf8
from core.cli.steps import add_form_flags, form_of
from core.problems import InputError, quoted
from core.project import file as project_file
from core.reading.opening import open_table
from core.reading.settings import READING_OPTIONS
from core.result import Result
from core.survey.family import with_families
from core.xlsform.checking import form_checked, surveys_checked
from core.xlsform.export import DoesNotFit, with_form
from core.xlsform.form import Form
from core.xlsform.opening import open_export
from core.xlsform.paper import empty_form

_SETTINGS = [option.name for option in READING_OPTIONS]


def check(arguments: Sequence[str]) -> int:
    """Run the command line that follows the word `check`, and return the exit status."""
    use_utf8()
    given = _parse(arguments)
    return print_result(partial(_checked, given), _hint, as_json=given.json)


def _checked(given: argparse.Namespace) -> Result:
    form, path, settings = form_of(given), given.file, dict(given.set)
    if path and path.suffix.lower() == project_file.SUFFIX:
        return _project_checked(path, form)
    if form:
        return form_checked(open_export(path, form, settings) if path else empty_form(form))
    opened = open_table(path, settings)
    if {"survey", "choices"} <= set(map(str.casefold, opened.sheets)):
        raise InputError(f"{quoted(path.name)} is an XLSForm. Put --form before its name.")
    survey = opened.load()
    return surveys_checked(with_families([survey, *survey.related]), survey.origin.source)


def _project_checked(path: Path, form: Form | None) -> Result:
    surveys = project_file.load(path).surveys
    if not surveys:
        raise InputError(f"The project {quoted(path.name)} has no survey to check.")
    if form is None:
        return surveys_checked(surveys, path.name)
    outcomes, misfits = [], []
    for survey in (each for each in surveys if not each.links):
        try:
            outcomes.append(with_form(survey, form))
        except DoesNotFit as error:
            misfits.append(error)
    if len(outcomes) > 1:
        raise InputError(f"The form fits several surveys of {quoted(path.name)}. Leave --form out, or give an export.")
    if not outcomes:
        raise misfits[0]
    return form_checked(outcomes[0])


def _hint(error: InputError) -> str:
    setting = error.problems[0].option
    return f" Use --set {setting}=…" if setting in _SETTINGS else ""


def _parse(arguments: Sequence[str]) -> argparse.Namespace:
    parser = Parser(prog="popdesk check", description="List the records that break a form's rules.")
    add = parser.add_argument
    add("file", nargs="?", type=Path, metavar="FILE", help="a Kobo or ODK export, or a project; without it, the form")
    add_form_flags(parser)
    add("--set", action="append", default=[], type=_setting, metavar="NAME=VALUE", help="a setting for reading FILE")
    add("--json", action="store_true", help="print the result as JSON")
    given = parser.parse_intermixed_args(arguments)
    if not (given.file or given.form):
        parser.error("give a FILE, a --form, or both")
    return given


def _setting(text: str) -> tuple[str, str]:
    name, equals, value = map(str.strip, text.partition("="))
    if not equals or name not in _SETTINGS:
        raise argparse.ArgumentTypeError(f"{quoted(text)} is not NAME=VALUE with a name from {', '.join(_SETTINGS)}")
    return name, value
