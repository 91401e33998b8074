"""A table as CSV or tab-separated text."""

import csv
import io
from collections.abc import Iterable
from pathlib import Path

from core.notation.formulas import bracketed_as_text, could_run
from core.notation.numbers import DecimalMark
from core.result import ResultTable, Shown, display, plain
from core.system.files import replacing


def write_csv(table: ResultTable, path: Path) -> None:
    """Numbers are at full precision. The byte-order mark makes Excel read the file as UTF-8."""
    rows = [list(map(_written, row)) for row in _grid(table)]
    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        csv.writer(file).writerows(rows)


def tab_separated(table: ResultTable, decimal: DecimalMark = ".") -> str:
    """Numbers are rounded as on screen, and written so that a spreadsheet takes them for numbers."""
    text = io.StringIO()
    rows = ([_pasted(cell, decimal) for cell in row] for row in _grid(table))
    csv.writer(text, delimiter="\t", lineterminator="\n").writerows(rows)
    return text.getvalue()


def _grid(table: ResultTable) -> Iterable[Iterable[str | Shown]]:
    return [[heading.label for heading in table.shown_headings], *table.shown_rows()]


def _inert(text: str) -> str:
    return "'" + text if could_run(text) else text


def _written(cell: str | Shown) -> str | float | None:
    if isinstance(cell, str):
        return _inert(cell)
    return display(cell) if cell.format.withholds else plain(cell)


def _pasted(cell: str | Shown, decimal: DecimalMark) -> str:
    if isinstance(cell, str):
        return _inert(" ".join(cell.split()))
    number = plain(cell)
    text = display(cell).replace("−", "-").replace(",", "")
    text = f"{number:.{max(cell.format.digits, 3)}g}" if "×" in text and not cell.mark else _inert(text)
    return bracketed_as_text(text.replace(".", decimal))
