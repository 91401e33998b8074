"""The commands that export a whole tab or the whole project."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtGui import QAction, QKeySequence
from PySide6.QtWidgets import QWidget

from core.export.inventory import inventory
from core.export.report import Report, on_log_scale
from core.problems import InputError, quoted
from core.progress import Cancelled
from core.project.chapter import Chapter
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
    has_log_scale: Callable[[str], bool],
) -> list[QAction]:
    """`in_view` gives a tab's name, and `on_screen` a tab's result if it is up to date."""

    def chapter(name: str) -> Chapter:
        found = on_screen(name) or _computed(window, session.documents[name])
        return on_log_scale(found) if has_log_scale(name) else found

    def everything() -> Report:
        chapters, failures = [], {}
        for name in session.documents:
            try:
                chapters.append(chapter(name))
            except InputError as error:
                failures[name] = str(error)
        listing = partial(inventory, session.project, failures)
        return Report(chapters, inventory=wait_for(window, "Listing the project's data…", listing))

    def run(command: _Command) -> None:
        try:
            if path := command(window, chapter(in_view()), everything):
                announce(f"Saved {quoted(path.name)}.")
        except InputError as error:
            show_problem(window, "No result to report", f"This tab has no result. {error}")
        except Cancelled:
            pass

    return [
        action(window, "Save &Report…", partial(run, export.save_report), "Ctrl+R"),
        action(window, "Save &Workbook…", partial(run, export.save_workbook), "Ctrl+E"),
        action(window, "&Print Report…", partial(run, export.preview_report), QKeySequence.StandardKey.Print),
    ]


def _computed(window: QWidget, document: Document) -> Chapter:
    work = partial(analyse, document.analysis, document.state)
    chapter: Chapter = wait_for(window, f"Computing {document.analysis.title}…", work)
    return chapter
