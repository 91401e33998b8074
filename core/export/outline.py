"""What a report says, in order. Word, the PDF, the printer and the web page each set this one outline."""

import itertools
import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from typing import Literal

import core
from core.export.inputs import data_tables, settings_table
from core.export.inventory import Inventory
from core.export.method import is_of_method, method
from core.export.report import MAIN_FIGURES, Report, chapter_title, data_names, main_and_further_tables
from core.figure import Figure
from core.notation.formats import listed
from core.project.chapter import Chapter
from core.result import Cell, Note, ResultTable

Role = Literal["title", "subtitle", "chapter", "section", "finding", "warning", "info", "body"]

_MOST_RESULT_ROWS = 200
_MOST_ROWS_IN_BLOCKS = 1000  # the user chose each block, and a survey may have hundreds of districts
_MOST_DATA_ROWS = 80  # as printed, after folding
_FOLDED_COLUMNS = 6
_FOLD_FROM = 16


@dataclass(frozen=True)
class Paragraph:
    role: Role  # a chapter starts a new page
    text: str


@dataclass(frozen=True)
class NumberedTable:
    label: str
    table: ResultTable


@dataclass(frozen=True)
class NumberedFigure:
    label: str
    figure: Figure


Block = Paragraph | NumberedTable | NumberedFigure


@dataclass(frozen=True)
class Outline:
    title: str
    author: str
    blocks: tuple[Block, ...]


_Part = Paragraph | ResultTable | Figure


def outline(report: Report) -> Outline:
    blocks: list[Block] = []
    tables, figures = itertools.count(1), itertools.count(1)
    for part in _parts(report):
        if isinstance(part, ResultTable):
            blocks.append(NumberedTable(f"Table {next(tables)}", part))
        elif isinstance(part, Figure):
            blocks.append(NumberedFigure(f"Figure {next(figures)}", part))
        else:
            blocks.append(part)
    return Outline(report.title, report.author.strip(), tuple(blocks))


def _parts(report: Report) -> Iterator[_Part]:
    yield Paragraph("title", report.title)
    yield Paragraph("subtitle", report.byline)
    if len(report.chapters) == 1 and not report.inventory:
        yield from _chapter(report.chapters[0], report.sections)
        return
    for text in report.inventory.warnings if report.inventory else ():
        yield Paragraph("warning", f"Warning: {text}")
    for chapter in report.chapters if "finding" in report.sections else ():
        yield Paragraph("section", chapter_title(chapter))
        yield Paragraph("finding", chapter.result.finding)
        yield from (_note(note) for note in chapter.result.notes if note.level == "warning")
    for chapter in report.chapters:
        yield Paragraph("chapter", chapter_title(chapter))
        yield from _chapter(chapter, report.sections)
    if report.inventory:
        yield from _inventory(report.inventory, with_data="data" in report.sections)


def _chapter(chapter: Chapter, sections: Sequence[str]) -> Iterator[_Part]:
    result = chapter.result
    if "finding" in sections:
        yield Paragraph("finding", result.finding)
    for note in result.notes:  # a warning goes with the numbers, whichever of them are shown
        if note.level == "warning" or ("finding" in sections and not ("method" in sections and is_of_method(note))):
            yield _note(note)
    whose = f" Data: {listed(names)}." if (names := data_names(chapter)) else ""
    figures = [replace(figure, caption=figure.caption + whose) for figure in result.figures]
    main, further = (
        [_shortened(replace(table, caption=table.caption + whose), _most_rows(table)) for table in tables]
        for tables in main_and_further_tables(result)
    )
    *account, reference = method(chapter).values()
    settings = settings_table(chapter)
    repeat = f"{settings.caption} Popdesk {core.__version__} gives the same numbers from the same data and settings."
    contents: dict[str, tuple[str, Sequence[_Part]]] = {
        "main": ("Results", [*figures[:1], *main[:1], *figures[1:MAIN_FIGURES], *main[1:]]),
        "method": ("Method", [Paragraph("body", text) for text in (*account, f"Reference: {reference}")]),
        "tables": ("Further tables", further),
        "figures": ("Further figures", figures[MAIN_FIGURES:]),
        "data": ("Data", [_folded(table) for table in data_tables(chapter, as_typed=True)]),
        "settings": ("To repeat this analysis", [replace(settings, caption=repeat)]),
    }
    for name, (heading, parts) in contents.items():
        if name in sections and parts:
            yield Paragraph("section", heading)
            yield from parts


def _inventory(inventory: Inventory, with_data: bool) -> Iterator[_Part]:
    yield Paragraph("chapter", "The project's data")
    yield from inventory.lists()
    if with_data:
        yield from map(_folded, inventory.other_data(as_typed=True))
    else:
        yield Paragraph(
            "body", "The data sets' own tables are not printed here. File ▸ Save Workbook can save them all."
        )


def _note(note: Note) -> Paragraph:
    return Paragraph(note.level, f"{'Warning' if note.level == 'warning' else 'Note'}: {note.text}")


def _most_rows(table: ResultTable) -> int:
    return _MOST_ROWS_IN_BLOCKS if table.row_headings else _MOST_RESULT_ROWS


def _shortened(table: ResultTable, most: int) -> ResultTable:
    count = len(table.rows) - table.summary_rows
    if count <= most:
        return table
    note = f"The first {most:,} of {count:,} rows are shown. The workbook export has them all."
    rows, headings = table.rows[:most] + table.rows[count:], [each for each in table.row_headings if each.row < most]
    return replace(table, rows=rows, row_headings=tuple(headings), footnotes=(*table.footnotes, note))


def _folded(table: ResultTable) -> ResultTable:
    """A long, narrow table set in several runs side by side."""
    width = len(table.headings)
    runs = max(1, min(_FOLDED_COLUMNS // width, math.ceil(len(table.rows) / _FOLD_FROM)))
    table = _shortened(table, _MOST_DATA_ROWS * runs)
    if runs == 1:
        return table
    height = math.ceil(len(table.rows) / runs)
    blank: tuple[Cell, ...] = ("",) * width
    padded = table.rows + (blank,) * (height * runs - len(table.rows))
    rows = tuple(tuple(itertools.chain.from_iterable(padded[line::height])) for line in range(height))
    footnotes = ("The rows run down the page and continue to the right.", *table.footnotes)
    return replace(table, headings=table.headings * runs, rows=rows, footnotes=footnotes)
