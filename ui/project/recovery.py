"""Unsaved work is kept on disk as a draft, and offered back if its window never closed."""

import contextlib
import secrets
from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import QLockFile, QObject, QTimer

from core.problems import InputError
from core.project import file as project_file
from core.project.draft import Draft
from core.system.files import in_words
from ui.project.session import Session
from ui.system.runner import Runner

_DELAY_MS = 400  # which leaves a slow disk time to write it within the second
_RETRY_MS = 5000


def lock(draft: Draft) -> QLockFile | None:
    """None while the process that holds the lock is alive."""
    path = draft.path.with_suffix(".lock")
    with contextlib.suppress(OSError):
        if not path.read_bytes().strip(b"\0"):  # as a power cut leaves it, and then Qt cannot tell whose it was
            path.unlink()
    held = QLockFile(str(path))
    held.setStaleLockTime(0)  # age alone never frees it
    return held if held.tryLock(0) else None


class Autosave(QObject):
    def __init__(self, session: Session, folder: Path) -> None:
        super().__init__(session)
        self._session, self._folder = session, folder
        self._draft = Draft(folder / f"{secrets.token_hex(8)}{project_file.SUFFIX}")
        self._lock: QLockFile | None = None
        self._runner = Runner(self)
        self._runner.finished.connect(self._note_success)
        self._runner.refused.connect(self._note_failure)
        self._timer = QTimer(self, singleShot=True)
        self._timer.timeout.connect(self._save)
        session.changed.connect(self._schedule)
        session.survey_document.flushing.connect(self._flush)

    def abandoned(self) -> list[Draft]:
        """The drafts that no living window holds, newest first. A base that has lost its draft is removed."""
        for base in self._folder.glob("*.base"):
            orphan = Draft(base.with_name(base.name.partition(".")[0] + project_file.SUFFIX))
            if lock(orphan) and not orphan.path.exists():
                orphan.remove()
        drafts = (Draft(path) for path in self._folder.glob(f"*{project_file.SUFFIX}"))
        return sorted(filter(lock, drafts), key=lambda draft: draft.written, reverse=True)

    def take_over(self, draft: Draft) -> None:
        """Remove a recovered draft, but only once this window has written its own."""
        if self._flush():
            draft.remove()

    def close(self) -> None:
        self._stop()
        self._draft.remove()
        if self._lock:
            self._lock.unlock()

    def _schedule(self) -> None:
        if not self._session.modified:
            self._timer.start(0)
        elif not 0 <= self._timer.remainingTime() <= _DELAY_MS:  # not restarted, so that steady typing is saved too
            self._timer.start(_DELAY_MS)

    def _save(self) -> None:
        job = self._job()
        self._runner.start(lambda _: job())

    def _flush(self) -> bool:
        self._stop()
        try:
            self._job()()
        except InputError as error:
            self._note_failure(error)
            return False
        self._note_success()
        return True

    def _note_success(self) -> None:
        self._session.warn("autosave", "")

    def _note_failure(self, error: InputError) -> None:
        text = "Autosave is not working, so a power cut would lose what you have not saved. Press Ctrl+S often."
        cause = error.__cause__
        reason = f"Could not write in {self._folder}. {in_words(cause)}" if isinstance(cause, OSError) else error
        self._session.warn("autosave", f"{text}\n{reason}")
        if not self._timer.isActive():
            self._timer.start(_RETRY_MS)

    def _stop(self) -> None:
        self._timer.stop()
        self._runner.cancel()
        self._runner.wait()

    def _job(self) -> Callable[[], None]:
        """What brings the draft up to date. It may run on any thread."""
        session = self._session
        if not session.modified:
            return self._draft.remove
        with contextlib.suppress(OSError):  # the write that follows reports it
            self._folder.mkdir(parents=True, exist_ok=True)
        self._lock = self._lock or lock(self._draft)
        return partial(self._draft.write, session.work, session.origin, session.saved)
