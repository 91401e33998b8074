"""A Result as text for a terminal."""

import textwrap

from core.result import Result, ResultTable, display

_WIDTH = 110


def result_text(result: Result) -> str:
    notes = [_wrapped(f"{note.level.capitalize()}: {note.text}") for note in result.notes]
    tables = [_table_text(table) for table in result.tables if table.in_report]
    source = [_wrapped(f"Data: {result.source}")] if result.source else []
    return "\n\n".join([_wrapped(result.finding), *source, *notes, *tables])


def _table_text(table: ResultTable) -> str:
    headings = table.shown_headings
    rows = [[heading.label for heading in headings], *([display(cell) for cell in row] for row in table.shown_rows())]
    widths = [max(len(row[index]) for row in rows) for index in range(len(headings))]
    lines = [
        "  ".join(
            cell.rjust(width) if heading.format else cell.ljust(width)
            for cell, width, heading in zip(row, widths, headings, strict=True)
        ).rstrip()
        for row in rows
    ]
    rule = "-" * min(max(map(len, lines)), 2 * _WIDTH)
    if table.summary_rows:
        lines.insert(-table.summary_rows, rule)
    caption = _wrapped(f"{table.title}. {table.caption}")
    return "\n".join([caption, lines[0], rule, *lines[1:], *map(_wrapped, table.footnotes)])


def _wrapped(text: str) -> str:
    return textwrap.fill(text, _WIDTH)
