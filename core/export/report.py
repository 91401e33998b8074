"""What the user has asked a report to hold. Every format is written from this."""

import datetime
from collections.abc import Sequence
from dataclasses import dataclass, replace

import core
from core.export.inventory import Inventory
from core.notation.formats import listed
from core.project.chapter import Chapter
from core.result import Result, ResultTable

SECTIONS = {
    "finding": "Finding and notes",
    "main": "Main figures and tables",
    "method": "Method",
    "tables": "Further tables",
    "figures": "Further figures",
    "data": "Data tables",
    "settings": "Settings, to repeat it",
}
EVERYTHING = tuple(SECTIONS)
BRIEF = ("finding", "main", "method")

MAIN_FIGURES = 2

_MAIN_TABLES = 2
_SHORT_TABLE = 20  # rows


@dataclass(frozen=True)
class Report:
    chapters: Sequence[Chapter]
    own_title: str = ""  # blank for the usual one
    author: str = ""
    sections: tuple[str, ...] = EVERYTHING
    paper: str = "a4"
    inventory: Inventory | None = None  # in a report of the whole project

    @property
    def title(self) -> str:
        if self.own_title.strip():
            return self.own_title.strip()
        if len(self.chapters) == 1:
            return chapter_title(self.chapters[0])
        return listed([chapter.analysis.title for chapter in self.chapters])

    @property
    def byline(self) -> str:
        today = datetime.date.today()
        made = f"Made with Popdesk {core.__version__} on {today.day} {today:%B %Y}"
        return f"{self.author.strip()} · {made}" if self.author.strip() else made


def chapter_title(chapter: Chapter) -> str:
    return ": ".join([chapter.analysis.title, *data_names(chapter)[:1]])


def data_names(chapter: Chapter) -> list[str]:
    """None for an analysis that ran on its settings alone."""
    return [dataset.name for dataset in chapter.datasets if dataset.table.rows or dataset.survey]


def main_and_further_tables(result: Result) -> tuple[list[ResultTable], list[ResultTable]]:
    """An analysis puts its answer first. A brief has that table, the next short one, and any pinned scenarios."""
    tables = [table for table in result.tables if table.in_report and table.rows]
    short = [table for table in tables[1:] if len(table.rows) <= _SHORT_TABLE]
    names = {"scenarios", *(table.name for table in (tables[:1] + short)[:_MAIN_TABLES])}
    return [table for table in tables if table.name in names], [table for table in tables if table.name not in names]


def on_log_scale(chapter: Chapter) -> Chapter:
    """With every axis logarithmic that the user may make so."""
    figures = (
        replace(
            figure,
            x=replace(figure.x, log=figure.x.log or figure.x.log_allowed),
            y=replace(figure.y, log=figure.y.log or figure.y.log_allowed),
        )
        for figure in chapter.result.figures
    )
    return replace(chapter, result=replace(chapter.result, figures=tuple(figures)))
