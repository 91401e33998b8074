"""Finding the tables of an exported workbook, whose sheets the user may have renamed, moved or added to."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from pathlib import Path

from core.notation.numbers import DecimalMark
from core.problems import quoted
from core.progress import Progress, part, unwatched
from core.reading.exported import layout
from core.reading.exported.codebook import Description, descriptions, is_codebook
from core.reading.exported.form import Assembly, keys_of
from core.reading.exported.sheet import ExportedSheet, best_header
from core.reading.grid import Grid
from core.reading.workbook import Sheets, sheet_named
from core.result import Note
from core.survey.survey import Survey


class ExportedBook:
    """Its survey is that of the chosen sheet, with the rest of the questionnaire among its `related`."""

    def __init__(self, path: Path, sheets: dict[str, ExportedSheet], chosen: str, notes: list[Note]) -> None:
        self._path, self._sheets, self._chosen, self._notes = path, sheets, chosen, notes
        self.sheet = sheets[chosen].name
        self.whole = all(each.grid.rest is None for each in sheets.values())

    def preview(self) -> Survey:
        return self._survey(None, unwatched, whole=self.whole)

    def load(self, names: Collection[str] | None, progress: Progress) -> Survey:
        """Computed variables come too, and so do the identifiers that link it."""
        return self._survey(names, progress, whole=True)

    def _survey(self, names: Collection[str] | None, progress: Progress, *, whole: bool) -> Survey:
        tables = {}
        for at, (name, sheet) in enumerate(self._sheets.items()):
            called = self._path.stem if name == layout.DATA else f"{self._path.stem}, {sheet.name}"
            source = f"{self._path.name}; sheet {sheet.name}"
            tables[name] = sheet.survey(called, source, part(progress, at, len(self._sheets)), whole=whole)
        if names is not None:
            table, kept = tables[self._chosen], {*names, *self._always_kept()}
            variables = tuple(each for each in table.variables if each.name in kept)
            tables[self._chosen] = replace(table, variables=variables)
        assembly = Assembly(tables, {name: sheet.description for name, sheet in self._sheets.items()}, whole=whole)
        survey = assembly.surveys[self._chosen]
        ids = {each.id for each in (survey, *survey.related)}
        notes = [*self._notes, *(x for each in tables.values() if each.id in ids for x in each.origin.notes)]
        notes += assembly.notes
        notes += (_not_read(self._sheets[name].name) for name, each in tables.items() if each.id not in ids)
        return replace(survey, origin=replace(survey.origin, notes=tuple(notes)))

    def _always_kept(self) -> Iterator[str]:
        own = self._sheets[self._chosen].description
        yield from (name for name, entry in own.entries.items() if entry.formula)
        yield from (ours for ours, _ in keys_of(own))
        for sheet in self._sheets.values():
            if sheet.description.settings.get(layout.PARENT) == self._chosen:
                yield from (theirs for _, theirs in keys_of(sheet.description))


def codebook_in(book: Sheets) -> str:
    """The name of the sheet that is a codebook of ours, or blank."""
    called = (name for name in book.names if layout.CODEBOOK.casefold() in name.casefold())
    return next((name for name in called if is_codebook(book.grid(name).head)), "")


def undescribed(sheet: str) -> Note:
    text = f"The workbook's codebook does not fit the columns of the sheet {quoted(sheet)}."
    return Note("warning", "codebook", f"{text} They were read with no labels and no missing codes.")


def exported_book(
    path: Path, book: Sheets, codebook: str, wanted: str, decimal: DecimalMark | None
) -> ExportedBook | None:
    """None unless the codebook describes the wanted sheet, or else the main one."""
    notes: list[Note] = []
    form = list(book.grid(layout.FORM).rows()) if layout.FORM in book.names else []
    described = descriptions(list(book.grid(codebook).rows()), form, notes)
    grids = {name: book.grid(name) for name in book.names if name not in (codebook, *layout.OTHER_SHEETS)}
    wanted = wanted and sheet_named(book.names, wanted)
    places = _places(described, grids, wanted)
    chosen = next((table for table, sheet in places.items() if sheet == wanted), "") if wanted else layout.DATA
    if chosen not in places:
        return None
    for table in (table for table in described if table not in places):
        notes.append(Note("warning", "codebook", f"No sheet has the columns that the codebook gives {quoted(table)}."))
    notes += (_not_read(name) for name, grid in grids.items() if name not in places.values() and grid.head)
    sheets = {x: ExportedSheet(places[x], grids[places[x]], described[x], decimal) for x in described if x in places}
    return ExportedBook(path, sheets, chosen, notes)


def _places(described: dict[str, Description], grids: dict[str, Grid], wanted: str) -> dict[str, str]:
    """Each table's sheet: the one of its name, or else the only one with most of its variables.

    A wanted sheet that has most of them, such as a copy, comes before either.
    """

    def share(table: str, sheet: str) -> float:
        return best_header(grids[sheet], described[table])[0] / max(len(described[table].entries), 1)

    places = {table: table for table in described if table in grids and share(table, table)}
    if wanted in grids and wanted not in places:
        table = max(described, key=lambda table: share(table, wanted))
        if share(table, wanted) > 0.5:
            places[table] = wanted
    for table in (table for table in described if table not in places):
        fitting = [
            sheet for sheet in grids if sheet not in (*described, *places.values()) and share(table, sheet) > 0.5
        ]
        if len(fitting) == 1:
            places[table] = fitting[0]
    return places


def _not_read(sheet: str) -> Note:
    text = f"The sheet {quoted(sheet)} was not read. To read it, import the workbook again and choose that sheet."
    return Note("warning", "unlinked_sheet", text)
