"""Reading an export's files for its form: a Kobo workbook, or ODK's file with one beside it for each repeat."""

from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from itertools import islice
from pathlib import Path

from core.links.identifiers import known_keys, named_keys
from core.links.making import KEYS
from core.problems import InputError, quoted
from core.progress import Progress, part, unwatched
from core.reading.opening import Source, open_table
from core.reading.repeats import INDEX, PARENT_INDEX
from core.reading.settings import reading_settings
from core.reading.table import GridTable
from core.survey.definitions import Link
from core.survey.family import relative, with_relative
from core.survey.rosters import taken
from core.survey.survey import Survey
from core.survey.variable import Variable
from core.xlsform.export import KEY, PARENT_KEY, with_form
from core.xlsform.form import Form, Row
from core.xlsform.outcome import Outcome
from core.xlsform.paper import HOME

# Or a first record that is all text could be taken for a second line of the header.
_AS_EXPORTED = {"direction": "down", "header_row": "1"}

RepeatFiles = Mapping[Row, tuple[Path, str]]
"""By repeat: its file, and its identifiers as --link-by gives them, or a blank for the usual ones."""


def open_export(
    source: Source,
    form: Form,
    settings: Mapping[str, str] | None = None,
    progress: Progress = unwatched,
    files: RepeatFiles | None = None,
) -> Outcome:
    """`files` are those of repeats, where they are not beside the export under ODK's names. Raises InputError."""
    given = reading_settings(settings or {})
    try:
        return _opened(source, form, _AS_EXPORTED | given, progress, files or {})
    except InputError as error:
        try:  # somebody may have put a title above the header
            return _opened(source, form, given, progress, files or {})
        except InputError:
            raise error from None


def _opened(source: Source, form: Form, settings: Mapping[str, str], progress: Progress, files: RepeatFiles) -> Outcome:
    written: dict[str, Survey] = {}
    export, sheets = _load(source, settings, written, progress)
    ids: dict[Row | None, str] = {None: export.id}
    for repeat in form.repeats:
        beside = _file_beside(source, repeat) if isinstance(source, Path) and not sheets else None
        path, keys = files.get(repeat) or (beside, "")
        if repeat.repeat not in ids:
            continue
        parent = relative(export, ids[repeat.repeat])
        if path and _has_rows(path):
            try:
                lines = _linked(_load(path, _AS_EXPORTED, written)[0], parent, repeat, keys)
            except InputError as error:
                raise InputError(f"{quoted(path.name, 80)} holds the repeat {quoted(repeat.name)}. {error}") from None
        elif (path or _has_empty_sheet(export, sheets, repeat)) and {KEY, INDEX} & set(parent.names):
            lines = _linked(_no_lines(form, repeat, parent), parent, repeat, "")
        else:
            continue
        export, ids[repeat] = with_relative(export, lines), lines.id
    return with_form(export, form, written)


def _load(
    source: Source, settings: Mapping[str, str], written: dict[str, Survey], progress: Progress = unwatched
) -> tuple[Survey, tuple[str, ...]]:
    """With the names of its sheets. Adds its tables to `written`, as text."""
    opened = open_table(source, settings)
    survey = opened.load(None, part(progress, 0, 2))
    sheets = {link.rows_name: each.id for each in survey.related for link in each.links}
    tables = {survey.id: opened.table} | {
        sheets[name]: table for name, table in opened.repeats.items() if name in sheets
    }
    for id, table in tables.items():
        if isinstance(table, GridTable):
            written[id] = table.load_as_text(part(progress, 1, 2))
    return survey, opened.sheets


def _file_beside(export: Path, repeat: Row) -> Path | None:
    endings = repeat.name, "-".join(each.name for each in (*repeat.within, repeat))
    paths = (export.parent / f"{export.stem}-{ending}.csv" for ending in endings)
    with suppress(OSError):  # the name may be too long for a file
        return next((path for path in paths if path.parent == export.parent and path.is_file()), None)
    return None


def _has_rows(path: Path) -> bool:
    """It has only a header if nobody came to the repeat."""
    try:
        with path.open("rb") as file:
            return path.suffix.lower() != ".csv" or len(list(islice(filter(bytes.strip, file), 2))) == 2
    except OSError:
        return True  # reading it will say what is wrong


def _has_empty_sheet(export: Survey, sheets: tuple[str, ...], repeat: Row) -> bool:
    """A sheet with rows is linked already, or else has a note."""
    read = {link.rows_name for each in export.related for link in each.links}
    is_clear = not any(note.code == "unlinked_sheet" for note in export.origin.notes)
    return is_clear and PARENT_INDEX not in export.names and repeat.name in sheets and repeat.name not in read


def _no_lines(form: Form, repeat: Row, parent: Survey) -> Survey:
    key = replace(taken(parent[KEY], []), name=PARENT_KEY) if KEY in parent.names else None
    key = key or replace(taken(parent[INDEX], []), name=PARENT_INDEX)
    columns = {row.name: Variable.of_texts(row.name, []) for row in form.rows_in(repeat) if row.name != key.name}
    return Survey(f"{parent.name}, {repeat.name}", (key, *columns.values()))


def _linked(lines: Survey, parent: Survey, repeat: Row, keys: str) -> Survey:
    usual = [
        pair
        for pair in ((KEY, PARENT_KEY), (INDEX, PARENT_INDEX))
        if pair[0] in parent.names and pair[1] in lines.names
    ]
    pairs = named_keys(keys, parent, lines, KEYS) if keys else usual[:1] or known_keys(parent, lines)
    if not pairs:
        raise InputError(f"It needs the column {PARENT_KEY}, and {quoted(parent.name)} needs {KEY}. Export them again.")
    link = Link(parent.id, tuple((ours, theirs) for theirs, ours in pairs), HOME, repeat.name)
    return replace(lines, links=(link,))
