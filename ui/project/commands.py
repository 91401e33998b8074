"""New, Open, Save and their kin. None of them lets go of unsaved work without asking."""

from functools import partial
from pathlib import Path
from typing import Any

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from core.problems import InputError, quoted
from core.progress import Cancelled, unwatched
from core.project import file as project_file
from core.project.draft import Draft, Saved, Stamp
from core.project.project import Project
from ui.kit.files import ask_open_path, ask_save_path
from ui.kit.messages import ask, show_problem
from ui.kit.widgets import SEPARATOR, action, literal, live_menu
from ui.project.recovery import Autosave, lock
from ui.project.session import Session
from ui.system.progress import wait_for
from ui.system.runner import Work
from ui.system.storage import data_folder

_RECENT_KEY = "files/recent"
_MOST_RECENT = 9
_KIND = "Popdesk project"
_QUICK_CELLS, _QUICK_BYTES = 1_000_000, 500_000  # up to these, a progress dialog would only flicker


class ProjectCommands(QObject):
    announced = Signal(str)

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window = session, window
        self._seen: Stamp | None = None  # the file, as this window last knew it
        self._autosave = Autosave(session, data_folder() / "drafts")
        self._autosave.failed.connect(self._warn_of_autosave)
        keys = QKeySequence.StandardKey
        self.entries = [
            action(self, "&New Project", self.new, keys.New),
            action(self, "&Open Project…", self.choose_and_open, keys.Open),
            live_menu(window, "Open R&ecent", self._list_recent),
            action(self, "Recover &Unsaved Work…", self._recover_on_request),
            SEPARATOR,
            action(self, "&Save", self.save, keys.Save),
            action(self, "Save &As…", self.save_as, "Ctrl+Shift+S"),
            action(self, "Save a &Copy…", self.save_copy),
        ]

    def new(self) -> None:
        if self._may_let_go():
            self._session.begin(Project())

    def choose_and_open(self) -> None:
        if path := ask_open_path(self._window, "Open project", f"{_KIND} (*{project_file.SUFFIX})"):
            self.open(path)

    def open(self, path: Path) -> None:
        if not self._may_let_go():
            return
        path = path.absolute()
        stamp = Stamp.of(path)
        if project := self._read("Open project", path, partial(project_file.load, path), _size(stamp) > _QUICK_BYTES):
            self._session.begin(project, Saved(path, stamp, project.surveys))
            self._remember(path)

    def save(self) -> bool:
        path = self._session.path
        if path is None:
            return self.save_as()
        if Stamp.of(path) in (None, self._seen):
            return self._save_to(path)
        text = f"{quoted(path.name)} has been changed elsewhere since it was opened here."
        choice = ask(self._window, "Save project", text, ["Save &As…", "&Replace It"])
        return self.save_as() if choice == "Save As…" else choice == "Replace It" and self._save_to(path)

    def save_as(self) -> bool:
        path = self._ask_path("Save project", Path(self._session.title).stem)
        return path is not None and self._save_to(path)

    def save_copy(self) -> None:
        """The window stays with the project and its own file."""
        from ui.project.copying import for_copy  # not at start-up

        self._session.survey_document.settling.emit()
        project: Project | None = self._session.work
        if self._session.project.surveys:
            project = for_copy(self._window, self._session.work)
        if project and (path := self._ask_path("Save a copy", f"{Path(self._session.title).stem} copy")):
            own = self._session.path
            if own and path.exists() and own.exists() and path.samefile(own):
                show_problem(
                    self._window, "Save a copy", "That is this project's own file. Give the copy another name."
                )
            else:
                self._write(project, path)

    def close(self) -> bool:
        """Whether the window may close."""
        if not self._may_let_go():
            return False
        self._autosave.close()
        return True

    def offer_recovery(self) -> bool:
        """Whether there was anything to offer."""
        drafts = self._autosave.abandoned()
        for draft in drafts:
            if (held := lock(draft)) is None or not draft.path.exists():  # another window has just taken it
                continue
            name = quoted(file.name) if (file := draft.origin.file) else "an untitled project"
            text = f"Popdesk did not close properly. Your work on {name} was kept at {draft.written:%H:%M on %Y-%m-%d}."
            choice = ask(self._window, "Recover unsaved work", text, ["&Recover", "&Discard"], escape="Later")
            if choice == "Discard":
                draft.remove()
            elif choice == "Recover" and self._may_let_go():
                self._recover(draft)
                break
            held.unlock()
        return bool(drafts)

    def _recover(self, draft: Draft) -> None:
        if project := self._read(
            "Recover unsaved work", draft.origin.file or Path("Untitled"), draft.read, bool(draft.bases)
        ):
            # A file that was saved after the draft is not replaced without asking.
            file, own = Stamp.of(draft.origin.file), Stamp.of(draft.path)
            self._seen = file if file and own and file.written <= own.written else None
            self._session.recover(project, draft.origin)
            self.announced.emit("Your work is back. It is not saved yet.")
            self._autosave.take_over(draft)

    def _recover_on_request(self) -> None:
        if not self.offer_recovery():
            self.announced.emit("There is no unsaved work to recover.")

    def _may_let_go(self) -> bool:
        self._session.survey_document.settling.emit()
        if not self._session.modified:
            return True
        text = f"Save the changes to {quoted(self._session.title)}?"
        choice = ask(self._window, "Unsaved changes", text, ["&Save", "&Don't Save"])
        return self.save() if choice == "Save" else choice == "Don't Save"

    def _ask_path(self, title: str, name: str) -> Path | None:
        return ask_save_path(self._window, title, name + project_file.SUFFIX, {project_file.SUFFIX: _KIND})

    def _save_to(self, path: Path) -> bool:
        self._session.survey_document.settling.emit()
        if written := self._write(self._session.work, path):
            self._session.saved_as(path)
            self._remember(path)
        return written

    def _read(self, title: str, path: Path, read: Work, slow: bool) -> Project | None:
        try:
            project: Project = self._run(f"Opening {quoted(path.name)}…", read, slow)
        except InputError as error:
            show_problem(self._window, title, str(error))
        except Cancelled:
            pass
        else:
            return project
        return None

    def _write(self, project: Project, path: Path) -> bool:
        write = partial(project_file.save, project, path)
        try:
            self._run(f"Saving {quoted(path.name)}…", write, project.cells > _QUICK_CELLS)
        except InputError as error:
            show_problem(self._window, "Save project", f"{error} Your work is still here.")
            return False
        except Cancelled:
            return False
        self.announced.emit(f"Saved {quoted(path.name)}.")
        return True

    def _run(self, text: str, work: Work, slow: bool) -> Any:
        return wait_for(self._window, text, work) if slow else work(unwatched)

    def _remember(self, path: Path) -> None:
        self._seen = Stamp.of(path)
        recent = dict.fromkeys([str(path), *_recent()])
        QSettings().setValue(_RECENT_KEY, list(recent)[:_MOST_RECENT])

    def _list_recent(self, menu: QMenu) -> None:
        for number, path in enumerate(map(Path, _recent()), 1):
            text = f"&{number}  {literal(path.name)}  ({literal(str(path.parent))})"
            menu.addAction(action(menu, text, partial(self.open, path)))
        if menu.isEmpty():
            menu.addAction("No projects yet").setEnabled(False)

    def _warn_of_autosave(self, error: InputError) -> None:
        self.announced.emit(f"Autosave is failing, so save your work yourself. {error}")


def _recent() -> list[str]:
    stored = QSettings().value(_RECENT_KEY) or []
    return [str(path) for path in stored] if isinstance(stored, list) else [str(stored)]  # Qt unwraps a list of one


def _size(stamp: Stamp | None) -> int:
    return stamp.size if stamp else 0
