"""The sheets of an XLSForm, as cells under their headers."""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

from core.problems import InputError, quoted
from core.reading.grid import Grid, filled
from core.system.files import file_error

_TRANSLATED = re.compile(r"(label|caption|hint|constraint[ _]message)\s*::?\s*(.+)", re.IGNORECASE)
_OLDER_HEADERS = {
    "caption": "label",
    "relevance": "relevant",
    "calculate": "calculation",
    "constraintmsg": "constraint_message",
    "count": "repeat_count",
    "value": "name",
}
# The headers by which each sheet's header row is known.
_NEEDED = {
    "survey": {"type", "name"},
    "choices": {"list_name", "name"},
    "external_choices": {"list_name", "name"},
    "settings": set(),
}


@dataclass(frozen=True)
class SheetRow:
    number: int  # as a spreadsheet counts
    cells: dict[str, str]  # the filled ones, by header: "label", or "label::English" for one language

    def __getitem__(self, header: str) -> str:
        return self.cells.get(header, "")


def read_sheets(path: Path) -> dict[str, list[SheetRow]]:
    """Each of the sheets that matter, with no rows if it is not there. Raises InputError."""
    from core.reading.workbook import open_sheets  # calamine is loaded only when it is needed

    try:
        with open_sheets(path) as book:
            names = {name.strip().casefold(): name for name in book.names}
            grids = {sheet: book.grid(names[sheet]) for sheet in _NEEDED if sheet in names}
    except OSError as error:
        raise file_error("read", path, error) from error
    if "survey" not in grids:
        raise InputError(
            f"{quoted(path.name)} is not an XLSForm, because it has no sheet called “survey”. "
            "Download the form from Kobo or ODK as XLS, and choose that file."
        )
    return {sheet: list(_rows(grids[sheet], sheet, path)) if sheet in grids else [] for sheet in _NEEDED}


def _rows(grid: Grid, sheet: str, path: Path) -> Iterator[SheetRow]:
    headers: dict[int, str] = {}
    has_cells = False
    for number, cells in enumerate(map(filled, grid.rows()), 1):
        has_cells = has_cells or bool(cells)
        if not headers:
            found = {at: _header(text) for at, text in cells.items()}
            headers = found if _NEEDED[sheet] <= set(found.values()) else {}
        elif own := {headers[at]: text for at, text in reversed(cells.items()) if at in headers}:
            yield SheetRow(number, dict(reversed(own.items())))  # of two columns with one header, the first counts
    if has_cells and not headers:
        needed = " and ".join(map(quoted, sorted(_NEEDED[sheet], reverse=sheet == "survey")))
        raise InputError(f"The sheet {quoted(sheet)} of {quoted(path.name)} needs columns called {needed}. Add them.")


def _header(text: str) -> str:
    if translated := _TRANSLATED.fullmatch(text):
        return f"{_header(translated[1])}::{translated[2]}"
    header = re.sub(r"^(?:bind::?)?(?:jr:)?", "", "_".join(text.casefold().split()))
    return _OLDER_HEADERS.get(header, header)
