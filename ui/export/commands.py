"""The commands that export a whole tab or the whole project."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from core.chapter import Chapter
from core.problems import InputError, quoted
from core.progress import Cancelled
from core.project.results import analyse
from ui.export import actions as export
from ui.kit.messages import show_problem
from ui.kit.widgets import action
from ui.project.session import Document, Session
from ui.system.progress import wait_for

_Command = Callable[[QWidget, Chapter, export.Everything], Path | None]


def report_commands(
    window: QWidget,
    session: Session,
    in_view: Callable[[], str],
    on_screen: Callable[[str], Chapter | None],
    announce: Callable[[str], None],
) -> list[QAction]:
    """`in_view` gives a tab's name, and `on_screen` a tab's result if it is up to date."""

    def chapter(name: str) -> Chapter:
        return on_screen(name) or _computed(window, session.documents[name])

    def everything() -> Sequence[Chapter]:
        return [chapter(name) for name in session.documents]

    def run(command: _Command) -> None:
        try:
            if path := command(window, chapter(in_view()), everything):
                announce(f"Saved {quoted(path.name)}.")
        except InputError as error:
            show_problem(window, "No result to report", str(error))
        except Cancelled:
            pass

    return [
        action(window, "Save &Report…", partial(run, export.save_report), "Ctrl+R"),
        action(window, "Save &Workbook…", partial(run, export.save_workbook), "Ctrl+E"),
        action(window, "&Print Report…", partial(run, export.preview_report), QKeySequence.StandardKey.Print),
    ]


def _computed(window: QWidget, document: Document) -> Chapter:
    analysis = document.analysis
    try:
        chapter: Chapter = wait_for(window, f"Computing {analysis.title}…", partial(analyse, analysis, document.state))
    except InputError as error:
        raise InputError(f"The {analysis.title} tab has no result. {error}") from None
    return chapter
