"""New, Open, Save and their kin. None of them lets go of unsaved work without asking."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from core.problems import InputError, quoted
from core.project import file as project_file
from core.project.project import Project
from ui.kit.files import ask_open_path, ask_save_path
from ui.kit.messages import ask, show_problem
from ui.kit.widgets import SEPARATOR, action, literal, live_menu
from ui.project.recovery import Autosave, Draft
from ui.project.session import Session
from ui.system.storage import data_folder

_RECENT_KEY = "files/recent"
_MOST_RECENT = 9
_KIND = "Popdesk project"


class ProjectCommands(QObject):
    announced = Signal(str)

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window = session, window
        self._seen: int | None = None  # when the file was last written, as far as this window knows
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
        ]

    def new(self) -> None:
        if self._may_let_go():
            self._session.begin(Project(), None)

    def choose_and_open(self) -> None:
        if path := ask_open_path(self._window, "Open project", f"{_KIND} (*{project_file.SUFFIX})"):
            self.open(path)

    def open(self, path: Path) -> None:
        if not self._may_let_go():
            return
        try:
            self._session.begin(project_file.load(path), path.absolute())
        except InputError as error:
            show_problem(self._window, "Open project", str(error))
        else:
            self._remember(path.absolute())

    def save(self) -> bool:
        path = self._session.path
        if path is None:
            return self.save_as()
        if _written(path) in (None, self._seen):
            return self._write(path)
        text = f"{quoted(path.name)} has been changed elsewhere since it was opened here."
        choice = ask(self._window, "Save project", text, ["Save &As…", "&Replace It"])
        return self.save_as() if choice == "Save As…" else choice == "Replace It" and self._write(path)

    def save_as(self) -> bool:
        name = Path(self._session.title).stem + project_file.SUFFIX
        path = ask_save_path(self._window, "Save project", name, {project_file.SUFFIX: _KIND})
        return path is not None and self._write(path)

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
            if (lock := draft.lock()) is None or not draft.path.exists():  # another window has just taken it
                continue
            name = quoted(file.name) if (file := draft.origin.file) else "an untitled project"
            text = f"Popdesk did not close properly. Your work on {name} was kept at {draft.written:%H:%M on %Y-%m-%d}."
            choice = ask(self._window, "Recover unsaved work", text, ["&Recover", "&Discard"], escape="Later")
            if choice == "Discard":
                draft.remove()
            elif choice == "Recover" and self._may_let_go():
                self._recover(draft)
                break
            lock.unlock()
        return bool(drafts)

    def _recover(self, draft: Draft) -> None:
        try:
            project = project_file.load(draft.path)
            # A file that was saved after the draft is not replaced without asking.
            self._seen = min(_written(draft.origin.file) or 0, _written(draft.path) or 0)
            self._session.begin(project, draft.origin.file, modified=True, tab=draft.origin.tab)
            self._autosave.take_over(draft)
            self.announced.emit("Your work is back. It is not saved yet.")
        except InputError as error:
            show_problem(self._window, "Recover unsaved work", str(error))

    def _recover_on_request(self) -> None:
        if not self.offer_recovery():
            self.announced.emit("There is no unsaved work to recover.")

    def _may_let_go(self) -> bool:
        if not self._session.modified:
            return True
        text = f"Save the changes to {quoted(self._session.title)}?"
        choice = ask(self._window, "Unsaved changes", text, ["&Save", "&Don't Save"])
        return self.save() if choice == "Save" else choice == "Don't Save"

    def _write(self, path: Path) -> bool:
        try:
            project_file.save(self._session.project, path)
        except InputError as error:
            show_problem(self._window, "Save project", f"{error} Your work is still here.")
            return False
        self._session.saved_as(path)
        self._remember(path)
        self.announced.emit(f"Saved {quoted(path.name)}.")
        return True

    def _remember(self, path: Path) -> None:
        self._seen = _written(path)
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


def _written(path: Path | None) -> int | None:
    try:
        return path.stat().st_mtime_ns if path else None
    except OSError:
        return None
