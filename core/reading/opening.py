"""Opening a file or pasted text: a preview at once, and then the variables that are wanted."""

import io
import re
from collections.abc import Collection, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Protocol

from core.notation.formats import listed
from core.problems import InputError, question, quoted
from core.progress import Progress, part, unwatched
from core.reading.encoding import detect_encoding, named_encoding
from core.reading.grid import Grid
from core.reading.repeats import INDEX, with_repeats
from core.reading.settings import DECIMAL_MARKS, reading_settings
from core.reading.table import GridTable
from core.reading.text import text_grid
from core.survey.survey import Survey
from core.system.files import file_error

Source = Path | str
"""A file, or the text of a table."""

MOST_FILE_BYTES = 50 * 10**9
TEXT_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".dat")
WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xls", ".ods")
STATISTICAL_SUFFIXES = (".sav", ".zsav", ".por", ".dta", ".sas7bdat", ".xpt")

# Files are known by how they start, since many a ".xls" is really text.
_WORKBOOK = re.compile(rb"PK\x03\x04|\xd0\xcf\x11\xe0")
_STATISTICAL = {
    "sav": re.compile(rb"\$FL[23]"),
    "por": re.compile(rb"(?s).{0,90}SPSS PORT FILE"),
    "dta": re.compile(rb"<stata_dta>|[\x68-\x73][\x01\x02]\x01"),
    "sas7bdat": re.compile(rb"\0{12}\xc2\xea\x81\x60"),
    "xport": re.compile(rb"HEADER RECORD\*{7}"),
}
_AS_KOBO_WRITES = {"direction": "down", "header_row": "1"}
_R_FILE = re.compile(rb"RD[ABX][23]\n|[XB]\n\0\0\0[\x02\x03]")
_R_SUFFIXES = (".rds", ".rdata", ".rda")
_LOOK_BYTES = 1 << 16
_FROM_CSPRO = "In CSPro, choose Tools, then Export Data, and export it for SPSS or Stata."
_UNREAD = {
    rb"<stata_dta><header><release>1[2-9]\d": (
        "in a format of Stata 18 or later, which is used for alias variables. In Stata, run frunalias and save it "
        "again, or export it as CSV."
    ),
    rb"SQLite format 3\0": f"a database, such as CSPro's .csdb. {_FROM_CSPRO} From another program, export it as CSV.",
    rb'(?s)\s*\[Dictionary\]|\s*\{.{0,80}"software"\s*:\s*"CSPro"': f"a CSPro file that holds no table. {_FROM_CSPRO}",
}
_FOREIGN = {
    "a web page or XML. Open it in a spreadsheet program and": rb"(?i)\s*<(?:[!?]|html|head|body|meta|table|div|style)",
    "a PDF or a document. Copy its table into a spreadsheet and": rb"%PDF-|\{\\rtf",
    "JSON. Put its table into a spreadsheet and": rb'\s*(?:\[\s*[\[{]|\{\s*")',
    "compressed. Unpack it, and if need be": rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!",
}


class ReadableTable(Protocol):
    whole: bool

    def preview(self) -> Survey: ...

    def load(self, names: Collection[str] | None, progress: Progress) -> Survey: ...


@dataclass(frozen=True)
class Opened:
    source: Source
    table: ReadableTable
    preview: Survey  # every variable, with the first rows
    settings: tuple[str, ...]  # those of READING_OPTIONS that bear on this kind of file
    sheet: str = ""
    sheets: tuple[str, ...] = ()  # all of a workbook's
    doubt: InputError | None = None  # several sheets hold a table. The preview is of the first
    repeats: Mapping[str, ReadableTable] = field(default_factory=dict)  # a Kobo workbook's other sheets, by name
    is_export: bool = False  # a workbook that Popdesk wrote, whose rules and formulas may need any of its columns

    @property
    def whole(self) -> bool:
        """Whether the preview has every row."""
        return self.table.whole and all(table.whole for table in self.repeats.values())

    def load(self, names: Collection[str] | None = None, progress: Progress = unwatched) -> Survey:
        """Every row of these variables, in the file's order. Later rows may show that a column of numbers is text.

        A Kobo workbook's repeat sheets come whole, as do an exported workbook's rosters, among the survey's `related`.
        """
        if self.doubt:
            raise InputError(*self.doubt.problems)
        if not self.repeats:
            return self._own(names, progress)
        parts = len(self.repeats) + 1
        main = self._own(None if names is None else {*names, INDEX}, part(progress, 0, parts))
        tables = enumerate(self.repeats.items(), 1)
        repeats = {name: table.load(None, part(progress, at, parts)) for at, (name, table) in tables}
        return with_repeats(main, self.sheet, repeats)

    def _own(self, names: Collection[str] | None, progress: Progress) -> Survey:
        if self.table.whole and not self.is_export:
            chosen = (each for each in self.preview.variables if names is None or each.name in names)
            return Survey(self.preview.name, tuple(chosen), self.preview.origin, self.preview.file_rows)
        with _naming_file_errors(self.source):
            return self.table.load(None if names is None else set(names), progress)


def open_table(source: Source, settings: Mapping[str, str]) -> Opened:
    """Settings that are not READING_OPTIONS are passed over. Raises InputError for what cannot be read."""
    settings = reading_settings(settings)
    if isinstance(source, str):
        table = GridTable(pasted_grid(source, settings.get("separator", "")), "Pasted table", "Pasted", settings)
        return Opened(source, table, table.preview(), ("direction", "header_row", "decimal", "separator"))
    with _naming_file_errors(source):
        return _open_file(source, settings)


def pasted_grid(text: str, separator: str = "") -> Grid:
    """The text's cells as they stand, with no header looked for."""
    data = text.encode(errors="replace")
    return text_grid(lambda: io.BytesIO(data), "utf-8-sig", separator)


@contextmanager
def _naming_file_errors(source: Source) -> Iterator[None]:
    try:
        yield
    except OSError as error:
        raise file_error("read", Path(source), error) from error


def _open_file(path: Path, settings: Mapping[str, str]) -> Opened:
    start = _first_bytes(path)
    encoding = named_encoding(settings["encoding"]) if "encoding" in settings else ""
    _refuse_unread(path, start)
    # pyreadstat and calamine are loaded only when a file needs them, to keep start-up short.
    if kind := next((kind for kind, signature in _STATISTICAL.items() if signature.match(start)), None):
        from core.reading.statistical import StatisticalTable

        statistical = StatisticalTable(path, kind, encoding)
        return Opened(path, statistical, statistical.preview(), ("encoding",))
    if _WORKBOOK.match(start):
        return _open_workbook(path, settings)
    _refuse_foreign(path, start)
    if "separator" not in settings and _is_fixed_width(path):
        raise InputError(
            f"{quoted(path.name)} seems to be fixed-width data, with nothing between its columns. {_FROM_CSPRO} "
            "From another program, export it as CSV. If it is a table, choose its separator."
        )
    encoding, guessed = (encoding, False) if encoding else detect_encoding(path)
    grid = text_grid(lambda: path.open("rb"), encoding, settings.get("separator", ""))
    grid = replace(grid, guessed_encoding=encoding if guessed else "")
    table = GridTable(grid, path.stem, path.name, settings)
    return Opened(path, table, table.preview(), ("direction", "header_row", "decimal", "separator", "encoding"))


def _open_workbook(path: Path, settings: Mapping[str, str]) -> Opened:
    from core.reading.exported.book import codebook_in, exported_book, undescribed
    from core.reading.workbook import open_sheets

    wanted, decimal = settings.get("sheet", ""), DECIMAL_MARKS.get(settings.get("decimal", ""))
    with open_sheets(path) as sheets:
        codebook = codebook_in(sheets)
        if codebook and (own := exported_book(path, sheets, codebook, wanted, decimal)):
            return Opened(
                path, own, own.preview(), ("sheet", "decimal"), own.sheet, tuple(sheets.names), is_export=True
            )
        book = sheets.table(wanted)
    names = listed([quoted(name) for name in (book.sheet, *book.rivals)], "or")
    doubt = question("sheet", f"Which sheet holds the table? Choose {names}.") if book.rivals else None
    source = f"{path.name}; sheet {book.sheet}" if len(book.sheets) > 1 else path.name
    try:
        table = GridTable(book.grid, path.stem, source, settings, [undescribed(book.sheet)] if codebook else [])
        repeats = {
            name: GridTable(grid, f"{path.stem}, {name}", f"{path.name}; sheet {name}", _AS_KOBO_WRITES)
            for name, grid in book.repeats.items()
        }
        preview = with_repeats(table.preview(), book.sheet, {name: each.preview() for name, each in repeats.items()})
    except InputError as error:
        raise doubt or error from None
    bearing = ("sheet", "direction", "header_row", "decimal")
    return Opened(path, table, preview, bearing, book.sheet, book.sheets, doubt, repeats)


def _refuse_unread(path: Path, start: bytes) -> None:
    """These are sound files, and must not be called damaged."""
    for mark, advice in _UNREAD.items():
        if re.match(mark, start.removeprefix(b"\xef\xbb\xbf")):
            raise InputError(f"{quoted(path.name)} is {advice}")


def _is_fixed_width(path: Path) -> bool:
    """Such a file has no header, and its lines start with codes that run together, such as an ID and its answers."""
    if path.suffix.lower() != ".dat":
        return False
    with path.open("rb") as file:
        lines = file.read(_LOOK_BYTES).removeprefix(b"\xef\xbb\xbf").splitlines()[:-1]
    if not lines or not all(re.fullmatch(rb" *\d[^,;\t|.]*", line) for line in lines):
        return False
    is_ragged = len({len(line.split()) for line in lines}) > 1
    return is_ragged or any(re.search(rb"\d{13}", line) for line in lines) or path.with_suffix(".dcf").exists()


def _refuse_foreign(path: Path, start: bytes) -> None:
    advice = next((x for x, mark in _FOREIGN.items() if re.match(mark, start.removeprefix(b"\xef\xbb\xbf"))), None)
    if _R_FILE.match(start) or (advice and path.suffix.lower() in _R_SUFFIXES):
        raise InputError(
            f"{quoted(path.name)} is an R data file. In R, save its table with write.csv, "
            "or with haven::write_dta to keep its labels."
        )
    if advice:
        raise InputError(f"{quoted(path.name)} is {advice} save it as CSV or xlsx.")


def _first_bytes(path: Path) -> bytes:
    if path.stat().st_size > MOST_FILE_BYTES:
        raise InputError(
            f"{quoted(path.name)} is larger than the limit of {MOST_FILE_BYTES / 1e9:g} GB. "
            "Save a copy with only the columns that you need."
        )
    if not path.is_file():  # a table is read more than once, which a pipe does not allow
        raise InputError(f"{quoted(path.name)} is a folder or a pipe. Save the table as a file, and give its name.")
    with path.open("rb") as file:
        start = file.read(256)
    if not start:
        raise InputError(f"{quoted(path.name)} is empty. Choose a file that holds a table.")
    return start
