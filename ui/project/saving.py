"""Saving the open project. Nothing here replaces a file, or lets go of work, without saying what would be lost."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QWidget

from core.problems import InputError, quoted
from core.progress import Cancelled
from core.project import file as project_file
from core.project.backups import Backups
from core.project.container import digest_of
from core.project.file import ProjectFile
from core.project.keyed import keyed_work
from core.project.project import Project
from ui.kit.files import ask_save_path
from ui.kit.keyboard import commit_pending_text
from ui.kit.messages import ask, show_problem
from ui.project.disk import project_in, writing
from ui.project.session import Session

KIND = "Popdesk project"

_TITLE = "Save project"
_ALL_IN_FILE = "\n\nAll of your keyed records are in the file already."


class Saver(QObject):
    announced = Signal(str)
    saved = Signal(Path)

    def __init__(self, session: Session, backups: Backups, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._backups, self._window = session, backups, window

    @property
    def needed(self) -> bool:
        """Whether this window holds something that its file does not."""
        session = self._session
        return session.modified or (session.path is not None and digest_of(session.path) != session.digest)

    def save(self) -> bool:
        return self._save_to(self._session.path) if self._session.path else self.save_as()

    def save_as(self) -> bool:
        path = self._ask_path(_TITLE, Path(self._session.title).stem)
        return path is not None and self._save_to(path)

    def save_copy(self) -> None:
        """The window stays with the project and its own file."""
        from ui.project.copying import for_copy  # not at start-up

        self._settle()
        project: Project | None = self._session.work
        if self._session.project.surveys:
            project = for_copy(self._window, self._session.work)
        if project is None or not (path := self._ask_path("Save a copy", f"{Path(self._session.title).stem} copy")):
            return
        own = self._session.path
        if own and path.exists() and own.exists() and path.samefile(own):
            show_problem(self._window, "Save a copy", "That is this project's own file. Give the copy another name.")
        else:
            self._write(project, path)

    def may_let_go(self) -> bool:
        """Whether the open project may be closed."""
        session = self._session
        self._settle()
        if not self.needed:
            return True
        name = quoted(session.title)
        if session.modified:
            text, save = f"Save the changes to {name}?", self.save
        else:
            text = f"{name} has been deleted, moved or changed since this window last used it. "
            text, save = text + "This window may have the only copy of your work. Save it?", self.save_as
        try:
            if keyed_work(session.work):
                lost = keyed_work(session.work, project_in(self._window, session.path))
                text += f"\n\nIf you do not save, you will lose these:\n{lost}" if lost else _ALL_IN_FILE
        except Cancelled:
            return False
        choice = ask(self._window, "Unsaved work", text, ["&Save", "&Don't Save"])
        return save() if choice == "Save" else choice == "Don't Save"

    def _settle(self) -> None:
        """Take in what is still being typed."""
        commit_pending_text()
        self._session.survey_document.settling.emit()

    def _ask_path(self, title: str, name: str) -> Path | None:
        return ask_save_path(self._window, title, name + project_file.SUFFIX, {project_file.SUFFIX: KIND})

    def _save_to(self, path: Path) -> bool:
        self._settle()
        if written := self._write(self._session.work, path):
            self._session.saved_as(written)
            self.saved.emit(written.path)
            self._back_up(written.path, written.project)
        return written is not None

    def _write(self, project: Project, path: Path) -> ProjectFile | None:
        try:
            while not self._made_room(project, path):
                path = self._other_path(path)
            write = partial(project_file.write, project, path)
            written: ProjectFile = writing(self._window, write, path.name, project)
        except InputError as error:
            show_problem(self._window, _TITLE, f"{error} Your work is still here.")
            return None
        except Cancelled:
            return None
        self.announced.emit(f"Saved {quoted(path.name)}.")
        return written

    def _other_path(self, path: Path) -> Path:
        if (other := self._ask_path(_TITLE, f"{path.stem} 2")) is None:
            raise Cancelled
        return other

    def _made_room(self, project: Project, path: Path) -> bool:
        """Whether the file may be replaced. If not, the user wants another name. Raises InputError or Cancelled."""
        session = self._session
        if not path.is_file():
            return True
        digest, own = digest_of(path), bool(session.path and session.path.resolve() == path.resolve())
        if own and digest and digest == session.digest:
            self._back_up(path, session.saved.project if session.saved else project_in(self._window, path))
            return True
        standing = project_in(self._window, path)
        if text := _reason_to_ask(path, standing, project, own=own):
            choice = ask(self._window, _TITLE, text, ["Save &As…", "&Replace It"])
            if choice == "Cancel":
                raise Cancelled
            if choice != "Replace It":
                return False
            if digest_of(path) != digest:  # it was saved again while the question was open
                return self._made_room(project, path)
        if standing is None or keyed_work(standing) or (text and standing.surveys):
            self._backups.keep(path, keyed_work(standing or Project()).records, replaced=True)
        return True

    def _back_up(self, path: Path, project: Project | None) -> None:
        try:
            if project is not None and (work := keyed_work(project)):
                self._backups.keep(path, work.records)
        except InputError as error:
            self._session.warn("backup", f"Popdesk cannot keep earlier saves. Make copies yourself. {error}")
        else:
            self._session.warn("backup", "")


def _reason_to_ask(path: Path, standing: Project | None, project: Project, *, own: bool) -> str:
    name = quoted(path.name)
    if standing is None:
        return f"Popdesk cannot read {name}, so it cannot tell what you would lose by replacing it."
    text = f"{name} may have been changed elsewhere since it was opened here." if own else f"{name} holds a project."
    if lost := keyed_work(standing, project):
        return (
            f"{text} If you replace it, you will lose these:\n{lost}\n\n"
            "To keep them, save under another name. Then choose Data > Merge a Team Member's File."
        )
    if own and keyed_work(standing):
        return f"{text} This window has all of its keyed records, but you would lose any other change in it."
    return text if own else ""
