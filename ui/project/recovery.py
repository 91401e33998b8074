"""Unsaved work is kept on disk as a draft, and offered back if its window never closed."""

import contextlib
import secrets
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path
from typing import NamedTuple

from PySide6.QtCore import QLockFile, QObject, QTimer

from core.files import replacing
from core.project import file as project_file
from core.project.project import Project
from ui.project.session import Session
from ui.system.runner import Runner

_DELAY_MS = 1000


class Origin(NamedTuple):
    file: Path | None  # that the draft is a change to
    tab: str  # that was last edited


@dataclass(frozen=True)
class Draft:
    """A project file, with its origin and its window's lock beside it."""

    path: Path

    @property
    def origin(self) -> Origin:
        try:
            tab, _, file = self._origin_file.read_text(encoding="utf-8", errors="surrogateescape").partition("\n")
        except OSError:
            tab = file = ""
        return Origin(Path(file) if file else None, tab)

    @property
    def written(self) -> datetime:
        with contextlib.suppress(OSError):
            return datetime.fromtimestamp(self.path.stat().st_mtime)
        return datetime.min

    @property
    def _origin_file(self) -> Path:
        return self.path.with_suffix(".origin")

    def lock(self) -> QLockFile | None:
        """None while the process that holds the lock is alive."""
        lock = QLockFile(str(self.path.with_suffix(".lock")))
        lock.setStaleLockTime(0)  # age alone never frees it
        return lock if lock.tryLock(0) else None

    def write(self, project: Project, origin: Origin) -> None:
        if origin.file != self.origin.file:
            self.remove()  # so that no moment has one project under another's name
        if origin != self.origin:
            with replacing(self._origin_file) as file:
                file.write_text(f"{origin.tab}\n{origin.file or ''}", encoding="utf-8", errors="surrogateescape")
        project_file.save(project, self.path)

    def remove(self) -> None:
        for path in (self.path, self._origin_file):
            with contextlib.suppress(OSError):
                path.unlink()


class Autosave(QObject):
    def __init__(self, session: Session, folder: Path) -> None:
        super().__init__(session)
        self._session, self._folder = session, folder
        self._draft = Draft(folder / f"{secrets.token_hex(8)}{project_file.SUFFIX}")
        self._lock: QLockFile | None = None
        self._runner = Runner(self)
        self.failed = self._runner.refused
        self._timer = QTimer(self)
        self._timer.setSingleShot(True)
        self._timer.timeout.connect(self._save)
        session.changed.connect(self._schedule)

    def abandoned(self) -> list[Draft]:
        """The drafts that no living window holds, newest first."""
        drafts = (Draft(path) for path in self._folder.glob(f"*{project_file.SUFFIX}"))
        return sorted((draft for draft in drafts if draft.lock()), key=lambda draft: draft.written, reverse=True)

    def take_over(self, draft: Draft) -> None:
        """Remove a recovered draft, but only once this window has written its own. Raises InputError."""
        self._runner.cancel()
        self._runner.wait()
        self._claim()
        self._draft.write(self._session.project, self._origin())
        draft.remove()

    def close(self) -> None:
        self._timer.stop()
        self._runner.cancel()
        self._runner.wait()
        self._draft.remove()
        if self._lock:
            self._lock.unlock()

    def _schedule(self) -> None:
        if not self._session.modified:
            self._timer.start(0)
        elif not self._timer.isActive():  # not restarted, so that steady typing is saved too
            self._timer.start(_DELAY_MS)

    def _save(self) -> None:
        project, origin, draft = self._session.project, self._origin(), self._draft
        if self._session.modified:
            self._claim()
            self._runner.start(lambda _: draft.write(project, origin))
        else:
            self._runner.start(lambda _: draft.remove())

    def _origin(self) -> Origin:
        return Origin(self._session.path, self._session.last_edited)

    def _claim(self) -> None:
        with contextlib.suppress(OSError):  # the write that follows reports it
            self._folder.mkdir(parents=True, exist_ok=True)
        self._lock = self._lock or self._draft.lock()
