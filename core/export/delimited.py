"""A table as CSV or tab-separated text."""

import csv
import io
from collections.abc import Iterator, Sequence
from pathlib import Path

from core.export.layout import indented, lines, spans
from core.notation.formulas import bracketed_as_text, could_run
from core.notation.numbers import DecimalMark
from core.result import ResultTable, Shown, display, plain
from core.system.files import replacing


def write_csv(table: ResultTable, path: Path) -> None:
    """Numbers are at full precision. The byte-order mark makes Excel read the file as UTF-8."""
    rows = [list(map(_written, row)) for row in _records(table)]
    with replacing(path) as draft, draft.open("w", encoding="utf-8-sig", errors="replace", newline="") as file:
        csv.writer(file).writerows(rows)


def tab_separated(table: ResultTable, decimal: DecimalMark = ".") -> str:
    """Numbers are rounded as on screen, and written so that a spreadsheet takes them for numbers."""
    text, headings = io.StringIO(), table.shown_headings
    writer = csv.writer(text, delimiter="\t", lineterminator="\n")
    if over := spans(headings):
        upper = (span.text if at == span.columns.start else "" for span in over for at in span.columns)
        writer.writerow(_pasted(cell, decimal) for cell in upper)
    writer.writerow(_pasted(heading.label, decimal) for heading in headings)
    for line in lines(table):
        first, *others = (_pasted(cell, decimal) for cell in line.cells)
        writer.writerow([indented(first, line.indent), *others])
    return text.getvalue()


def _records(table: ResultTable) -> Iterator[Sequence[str | Shown]]:
    """One header row, and rows that each name the headings that they stand under, so that they can be sorted."""
    rows = [line for line in lines(table) if not line.is_heading]
    depth = max((line.indent for line in rows), default=0)
    yield [
        *(f"{'sub' * step}heading".capitalize() for step in range(depth)),
        *(": ".join(filter(None, (heading.over, heading.label))) for heading in table.shown_headings),
    ]
    for line in rows:
        yield [*line.under, *[""] * (depth - line.indent), *line.cells]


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
