"""Opening a file or pasted text as a Sheet."""

import io
import re
from collections.abc import Mapping
from dataclasses import replace
from pathlib import Path

from core.columns import Column
from core.files import file_error
from core.problems import InputError, quoted
from core.reading.encoding import detect_encoding, named_encoding
from core.reading.sheet import MOST_FILE_BYTES, Sheet
from core.reading.text import text_sheet

Source = Path | str
"""A file, or the text of a table."""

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
_FOREIGN = {
    "a web page or XML. Open it in a spreadsheet program and": rb"(?i)\s*<(?:[!?]|html|head|body|meta|table|div|style)",
    "a PDF or a document. Copy its table into a spreadsheet and": rb"%PDF-|\{\\rtf",
    "JSON. Put its table into a spreadsheet and": rb'\s*(?:\[\s*[\[{]|\{\s*")',
    "compressed. Unpack it, and if need be": rb"\x1f\x8b|BZh\d1AY|\xfd7zXZ|7z\xbc\xaf|Rar!",
}


def open_sheet(source: Source, settings: Mapping[str, str], lone: Column | None = None) -> Sheet:
    if isinstance(source, str):
        data = source.encode(errors="replace")
        return text_sheet(lambda: io.BytesIO(data), "utf-8-sig", settings.get("separator", ""), lone)
    try:
        return _open_file(source, settings, lone)
    except OSError as error:
        raise file_error("read", source, error) from error


def _open_file(path: Path, settings: Mapping[str, str], lone: Column | None) -> Sheet:
    start = _first_bytes(path)
    encoding = named_encoding(settings["encoding"]) if "encoding" in settings else ""
    # The two libraries below are loaded only when a file needs them, to keep start-up short.
    if kind := next((kind for kind, signature in _STATISTICAL.items() if signature.match(start)), None):
        from core.reading.statistical import statistical_sheet

        return statistical_sheet(path, kind, encoding)
    if _WORKBOOK.match(start):
        from core.reading.workbook import workbook_sheet

        return workbook_sheet(path, settings.get("sheet", ""))
    for advice, signature in _FOREIGN.items():
        if re.match(signature, start.removeprefix(b"\xef\xbb\xbf")):
            raise InputError(f"{quoted(path.name)} is {advice} save it as CSV or xlsx.")
    encoding, guessed = (encoding, False) if encoding else detect_encoding(path)
    sheet = text_sheet(lambda: path.open("rb"), encoding, settings.get("separator", ""), lone)
    return replace(sheet, guessed_encoding=encoding if guessed else "")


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
