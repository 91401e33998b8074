"""The data set that a survey's roles give. The window, the command line and pasting all come here."""

import re
from collections.abc import Iterator, Mapping
from contextlib import suppress
from dataclasses import replace
from threading import Lock
from typing import NamedTuple

from core.dataformat import DataFormat, Found
from core.dataset import DataSet
from core.formulas.computing import with_computed
from core.formulas.wording import in_words
from core.notation.formats import listed
from core.notation.table import Table
from core.notation.words import words
from core.problems import InputError, quoted
from core.progress import Progress, part, unwatched
from core.records import Records
from core.result import Note
from core.roles import clues, design, headers, units
from core.roles.matching import Match, match
from core.roles.resting import Resting
from core.roles.rows import read_rows
from core.roles.settings import KEEP, LABEL, MISSING, checked_settings, conditions_among, role_options
from core.roles.tallying import tallied
from core.survey.survey import Survey
from core.survey.trail import verification_notes

MOST_TABLE_ROWS = 100_000


class Derived(NamedTuple):
    dataset: DataSet  # with its table, notes and source
    records: Records | None  # None unless it comes from a survey


# Typing an option must not read a survey's rows again. Compared data sets and pins take a place each.
_MOST_REMEMBERED = 4
_remembered: dict[tuple[int, Survey, tuple[tuple[str, str], ...]], Derived] = {}
_lock = Lock()


def derive(dataset: DataSet, data: DataFormat, progress: Progress = unwatched) -> Derived:
    """A data set with no survey is as it stands. Raises InputError for what is wrong or in doubt."""
    survey = dataset.survey
    if survey is None:
        return Derived(dataset, None)
    if dataset.table.rows and dataset.fingerprint != dataset.original:  # a program has put in a table of its own
        return Derived(replace(dataset, survey=None, roles=()), None)
    key = (id(data), survey, dataset.roles)
    if (derived := _remembered.get(key)) is None:
        derived = _derived(survey, match(survey, data, checked_settings(data, dict(dataset.roles))), progress)
        with _lock:
            _remembered[key] = derived
            for old in list(_remembered)[:-_MOST_REMEMBERED]:
                del _remembered[old]
    made = derived.dataset
    filled = replace(
        dataset,
        layout=made.layout,
        table=made.table,
        source=made.source,
        notes=made.notes,
        labels=dataset.labels or made.labels,
        original=made.fingerprint,
        subset=made.subset,
    )
    return Derived(filled, derived.records)


def dataset_from(
    survey: Survey, data: DataFormat, settings: Mapping[str, str], progress: Progress = unwatched
) -> DataSet:
    """A published table ends as a table of its own, or raises InputError. A list keeps its survey, settled or not."""
    found = match(survey, data, settings)
    if not found.shape.is_list:
        return _derived(survey, found, progress).dataset.as_original()
    declared, layout = role_options(data), data.layouts[0]
    roles = tuple((name, text) for name, text in found.settings.items() if name in declared)
    linked = DataSet(survey.name, layout.name, Table(layout.names), survey.origin.source, survey=survey, roles=roles)
    with suppress(InputError):
        return derive(linked, data, progress).dataset
    return linked


def _derived(survey: Survey, found: Match, progress: Progress) -> Derived:
    if found.doubt:
        raise InputError(*found.doubt.problems)
    survey = with_computed(survey)
    rows, notes = read_rows(survey, found, part(progress, 0, 2))
    headings = {
        setting: units.heading(variables[0]) if clues.header_of(survey, variables[0]) else ""
        for setting, variables in found.variables.items()
        if variables
    }
    records, subdivided = tallied(found.shape, rows), bool(found.dividers)
    built = found.shape.build(Found(records, headings, found.settings, subdivided, rows, part(progress, 1, 2)))
    if len(built.table.rows) > MOST_TABLE_ROWS:
        raise InputError(
            f"The table would have {len(built.table.rows):,} rows, more than the limit of {MOST_TABLE_ROWS:,}. "
            "Check the layout and the chosen columns."
        )
    labels = {name.removesuffix(LABEL): text for name, text in found.settings.items() if name.endswith(LABEL)}
    dataset = DataSet(
        survey.name,
        built.layout,
        replace(built.table, file_rows=()) if survey.origin.across else built.table,
        _source(survey, found),
        (*survey.origin.notes, *notes, *built.notes, *_assumptions(survey, found), *verification_notes(survey)),
        tuple((dict(built.labels) | labels).items()),
        subset=in_words(found.settings.get(KEEP.name, ""), survey),
    )
    return Derived(dataset, rows)


def _assumptions(survey: Survey, found: Match) -> Iterator[Note]:
    yield from Resting(survey, found.variables, conditions_among(found.settings, found.shape)).notes()
    yield from design.notes(survey, found.shape, found.settings)
    for role in found.shape.fields:
        for variable in found.variables.get(role.setting, ()):
            if headers.belies(clues.header_of(survey, variable), role.column):
                text = f"Column {quoted(variable.name)} is used as {quoted(role.column.label)}, but its header seems to"
                yield Note("warning", "unlikely_column", f"{text} say something else. It should be: {role.column.help}")
    if found.dividers:
        names = listed([quoted(variable.name) for variable in found.dividers])
        text = f"Classes that stand in several rows, by {names}, were added up."
        if any(re.search(r"\b(?:year|round|wave|census|date)\b", words(each.name)) for each in found.dividers):
            yield Note("warning", "subdivided", f"{text} To count each time apart, choose it as the group.")
        else:
            yield Note("info", "subdivided", text)


def _source(survey: Survey, found: Match) -> str:
    """The file, the layout and the columns, in enough detail to import it again."""
    settings = found.settings
    columns = [
        f"{settings.get(field.column.name + LABEL, field.column.label).lower()}: {settings[field.setting]}"
        for field in found.shape.fields
        if field.setting in found.variables
    ]
    chosen = [f"{name}: {settings[name]}" for name in (MISSING.name, KEEP.name) if name in settings]
    layout = found.shape.label[0].lower() + found.shape.label[1:]
    return "; ".join([survey.origin.source or survey.name, layout, *columns, *chosen])
