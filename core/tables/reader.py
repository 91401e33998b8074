"""From a file or pasted text to a data set. The command line, the import dialog and pasting all come here."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from pathlib import Path

from core.columns import Column
from core.dataformat import DataFormat, Found
from core.dataset import DataSet
from core.files import file_error
from core.formats import listed
from core.notation.words import words
from core.problems import InputError, question, quoted
from core.progress import Progress, unwatched
from core.reading.asides import is_rule
from core.reading.sheet import MOST_TABLE_ROWS, Sheet
from core.reading.sources import Source, open_sheet
from core.reading.structure import Grid, locate
from core.result import Note
from core.roles.headers import telling
from core.roles.matching import Match, match
from core.roles.scan import Scan
from core.roles.settings import LABEL, checked_settings


@dataclass(frozen=True)
class Reading:
    """What was understood from a table's first rows."""

    source: Source
    settings: Mapping[str, str]
    grid: Grid
    match: Match


def read(
    source: Source, data: DataFormat, settings: Mapping[str, object] | None = None, progress: Progress = unwatched
) -> DataSet:
    """Read a file (a Path) or a table's text for an analysis. Raises InputError for what is wrong or in doubt."""
    checked = checked_settings(data, settings or {})
    return convert(understand(source, open_for(source, data, checked), data, checked), progress)


def open_for(source: Source, data: DataFormat, settings: Mapping[str, str]) -> Sheet:
    lone = next((shape.fields[0].column for shape in data.shapes if shape.tallied), None)
    return open_sheet(source, settings, lone)


def understand(source: Source, sheet: Sheet, data: DataFormat, settings: Mapping[str, str]) -> Reading:
    fields = [field for shape in data.shapes for field in shape.fields]
    chosen = {words(settings[field.setting]) for field in fields if field.setting in settings}
    columns: set[Column] = {field.column for field in fields}

    def is_telling(cell: str) -> bool:
        return words(cell) in chosen or any(telling(cell, column) for column in columns)

    grid = locate(sheet, is_telling, settings.get("direction", ""), settings.get("header_row", ""))
    found = match(grid, data, settings)
    if sheet.rivals:
        names = listed([quoted(name) for name in (sheet.name, *sheet.rivals)], "or")
        found = replace(found, doubt=question("sheet", f"Which sheet holds the table? Choose {names}."))
    return Reading(source, settings, grid, found)


def convert(reading: Reading, progress: Progress = unwatched) -> DataSet:
    grid, found, source = reading.grid, reading.match, reading.source
    if found.doubt:
        raise InputError(*found.doubt.problems)
    scan = Scan(grid, found, reading.settings)
    headers = {setting: grid.heading(at) for setting, at in found.columns.items()}
    try:
        dataset = found.shape.build(Found(scan.records(progress), headers, reading.settings, found.subdivided))
    except OSError as error:
        raise file_error("read", Path(source), error) from error
    _check_size(dataset, scan)
    notes = (*scan.notes(), *dataset.notes, *_assumptions(reading, dataset))
    table = replace(dataset.table, file_rows=()) if grid.sheet.transposed else dataset.table
    name = source.stem if isinstance(source, Path) else "Pasted table"
    labels = tuple((key.removesuffix(LABEL), text) for key, text in reading.settings.items() if key.endswith(LABEL))
    return DataSet(name, dataset.layout, table, _describe(reading), notes, labels)


def _assumptions(reading: Reading, dataset: DataSet) -> Iterator[Note]:
    grid, sheet = reading.grid, reading.grid.sheet
    if not (all(map(is_rule, grid.under_header)) or sheet.transposed):
        yield Note("info", "header", f"The header was taken to run down to row {grid.first_row}.")
    if reading.match.subdivided:
        yield Note("info", "subdivided", "Classes that stand in several rows were added up.")
    if sheet.guessed_encoding and not all(cell.isascii() for row in dataset.table.rows for cell in row):
        text = f"The file was read as {sheet.guessed_encoding}. If names look garbled, choose its encoding."
        yield Note("info", "encoding", text)


def _check_size(dataset: DataSet, scan: Scan) -> None:
    if len(dataset.table.rows) > MOST_TABLE_ROWS:
        raise InputError(
            f"The table would have {len(dataset.table.rows):,} rows, more than the limit of {MOST_TABLE_ROWS:,}. "
            "Check the layout and the chosen columns."
        )
    if dataset.table.rows:
        return
    if scan.filtered and not scan.kept:
        raise question("keep", "No row meets the condition. Check its column names and values.")
    raise InputError("The table is empty once missing values are left out. Check the columns and the missing codes.")


def _describe(reading: Reading) -> str:
    """Where the data came from, in enough detail to import it again."""
    grid, found = reading.grid, reading.match
    parts = [reading.source.name if isinstance(reading.source, Path) else "Pasted"]
    if len(grid.sheet.names) > 1:
        parts.append(f"sheet {grid.sheet.name}")
    if found.shape.tallied or len(grid.headers) > len(found.columns):
        parts += [
            f"{reading.settings.get(field.column.name + LABEL, field.column.label).lower()}: "
            f"{grid.name(found.columns[field.setting])}"
            for field in found.shape.fields
            if field.setting in found.columns
        ]
    parts += [f"{name}: {reading.settings[name]}" for name in ("missing", "keep") if name in reading.settings]
    return "; ".join(parts)
