"""The commands that export a whole tab or the whole project."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING

from PySide6.QtGui import QAction, QKeySequence

from core.chapter import Chapter
from core.problems import InputError, quoted
from core.progress import Cancelled
from core.project.results import analyse
from ui.export import actions as export
from ui.kit.messages import show_problem
from ui.kit.widgets import action
from ui.project.session import Document
from ui.system.progress import wait_for

if TYPE_CHECKING:
    from ui.app.window import Window

_Command = Callable[["Window", Chapter, export.Everything], Path | None]


def report_commands(window: "Window") -> list[QAction]:
    return [
        action(window, "Save &Report…", partial(_run, window, export.save_report), "Ctrl+R"),
        action(window, "Save &Workbook…", partial(_run, window, export.save_workbook), "Ctrl+E"),
        action(window, "&Print Report…", partial(_run, window, export.preview_report), QKeySequence.StandardKey.Print),
    ]


def _run(window: "Window", command: _Command) -> None:
    def everything() -> Sequence[Chapter]:
        return [_chapter(window, document) for document in window.session.documents.values()]

    try:
        if path := command(window, _chapter(window, window.tab.document), everything):
            window.announce(f"Saved {quoted(path.name)}.")
    except InputError as error:
        show_problem(window, "No result to report", str(error))
    except Cancelled:
        pass


def _chapter(window: "Window", document: Document) -> Chapter:
    """The result on screen if it is up to date, and otherwise one computed now."""
    analysis = document.analysis
    if (tab := window.tabs.get(analysis.name)) and tab.chapter:
        return tab.chapter
    try:
        chapter: Chapter = wait_for(window, f"Computing {analysis.title}…", partial(analyse, analysis, document.state))
    except InputError as error:
        raise InputError(f"The {analysis.title} tab has no result. {error}") from None
    return chapter
