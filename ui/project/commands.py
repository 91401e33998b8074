"""New, Open, Save and their kin. None of them lets go of unsaved work without asking."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, QSettings, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QMenu, QWidget

from core.problems import InputError, quoted
from core.progress import Cancelled
from core.project import file as project_file
from core.project.backups import Backup, Backups
from core.project.container import Damaged
from core.project.draft import Draft, DraftOrigin
from core.project.file import ProjectFile
from core.project.keyed import keyed_work
from core.project.project import Project
from ui.kit.files import ask_open_path
from ui.kit.messages import ask, confirm, show_problem
from ui.kit.widgets import SEPARATOR, action, literal, live_menu
from ui.project.disk import project_in, reading
from ui.project.recovery import Autosave, lock
from ui.project.saving import KIND, Saver
from ui.project.session import Session
from ui.system.storage import data_folder

_RECENT_KEY = "files/recent"
_MOST_RECENT = 9
_MOST_LOSSES = 8
_OPEN, _RECOVER = "Open project", "Recover unsaved work"
_NO_FILE = DraftOrigin(None, "")


class ProjectCommands(QObject):
    announced = Signal(str)

    def __init__(self, session: Session, window: QWidget) -> None:
        super().__init__(window)
        self._session, self._window = session, window
        self._autosave = Autosave(session, data_folder() / "drafts")
        self._backups = Backups(data_folder() / "earlier saves")
        self.saver = Saver(session, self._backups, window)
        self.saver.announced.connect(self.announced)
        self.saver.saved.connect(_remember)
        keys = QKeySequence.StandardKey
        self.entries = [
            action(self, "&New Project", self.new, keys.New),
            action(self, "&Open Project…", self.choose_and_open, keys.Open),
            live_menu(window, "Open R&ecent", self._list_recent),
            action(self, "Earlier Sa&ves…", self._offer_backups),
            action(self, "Recover &Unsaved Work…", self._recover_on_request),
            SEPARATOR,
            action(self, "&Save", self.saver.save, keys.Save),
            action(self, "Save &As…", self.saver.save_as, "Ctrl+Shift+S"),
            action(self, "Save a &Copy…", self.saver.save_copy),
        ]

    def new(self) -> None:
        if self.saver.may_let_go():
            self._session.begin(Project())

    def choose_and_open(self) -> None:
        if path := ask_open_path(self._window, _OPEN, f"{KIND} (*{project_file.SUFFIX})"):
            self.open(path)

    def open(self, path: Path) -> None:
        if self.saver.may_let_go():
            self._attempt(_OPEN, partial(self._open, path.absolute()))

    def close(self) -> bool:
        """Whether the window may close."""
        if not self.saver.may_let_go():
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
            choice = ask(self._window, _RECOVER, text, ["&Recover", "&Discard"], escape="Later")
            if choice == "Discard":
                self._attempt(_RECOVER, partial(self._discard, draft))
            elif choice == "Recover" and self.saver.may_let_go():
                self._attempt(_RECOVER, partial(self._recover, draft))
                break
            held.unlock()
        return bool(drafts)

    def _attempt(self, title: str, do: Callable[[], None]) -> None:
        try:
            do()
        except InputError as error:
            show_problem(self._window, title, str(error))
        except Cancelled:
            pass

    def _read(self, path: Path) -> ProjectFile:
        found: ProjectFile = reading(self._window, partial(project_file.read, path), path.name, path)
        return found

    def _open(self, path: Path) -> None:
        try:
            found = self._read(path)
        except Damaged as damage:
            self._offer_rescue(path, damage)
            return
        if self._backups.holds(path):  # work that was saved there would be deleted in time
            self._begin_from_backup(found)
            return
        self._session.begin(found.project, found)
        _remember(path)
        if found.flawed:
            self._session.history.resetClean()
            text = f"{quoted(path.name)} is damaged, but all of its data could be read. Save it again to repair it."
            show_problem(self._window, _OPEN, text)

    def _offer_rescue(self, path: Path, damage: Damaged) -> None:
        from core.project.rescue import Rescue, rescue  # not at start-up

        rescued: Rescue | None = None
        with suppress(InputError):
            rescued = reading(self._window, partial(rescue, path), path.name, path)
        paragraphs, choices, backups = [str(damage)], [], self._backups.of(path)
        if rescued:
            text = f"{quoted(path.name)} is damaged. Popdesk can open the rest of it as a new project."
            paragraphs = [text, *_losses_in_words(rescued.losses)]
            choices.append("&Open the Rest")
        if backups:
            time = f"{backups[0].time:%H:%M on %Y-%m-%d}"
            paragraphs.append(f"This computer has an earlier save of a project with this name, from {time}.")
            choices.insert(0, "&Earlier Saves…")
        if not choices:
            raise InputError(f"{damage} This computer has no earlier save of it. Look for another copy.")
        choice = ask(self._window, _OPEN, "\n\n".join(paragraphs), choices)
        if rescued and choice == "Open the Rest":
            self._session.recover(rescued.project, _NO_FILE)
            self.announced.emit("This is what could be read. Save it under a new name.")
        elif choice == "Earlier Saves…" and (backup := self._choose_backup(backups)):
            self._open(backup.path)

    def _offer_backups(self) -> None:
        path = self._session.path
        if backup := self._choose_backup(self._backups.of(path) if path else ()):
            self._attempt(_OPEN, partial(self._open_backup, backup))

    def _choose_backup(self, first: Sequence[Backup]) -> Backup | None:
        from ui.project.backups import choose_backup  # not at start-up

        return choose_backup(self._window, self._backups, first)

    def _open_backup(self, backup: Backup) -> None:
        found = self._read(backup.path)  # first, since saving the open project may delete the oldest copy
        if self.saver.may_let_go():
            self._begin_from_backup(found)

    def _begin_from_backup(self, found: ProjectFile) -> None:
        self._session.recover(found.project, _NO_FILE)
        self.announced.emit("This is an earlier save, opened as a new project. Save it if you want to keep it.")

    def _draft_project(self, draft: Draft) -> Project:
        name = (draft.origin.file or Path("Untitled")).name
        project: Project = reading(self._window, draft.read, name, draft.path, *draft.bases)
        return project

    def _recover(self, draft: Draft) -> None:
        self._session.recover(self._draft_project(draft), draft.origin)
        self.announced.emit("Your work is back. It is not saved yet.")
        self._autosave.take_over(draft)

    def _discard(self, draft: Draft) -> None:
        text = ""
        try:
            if lost := keyed_work(self._draft_project(draft), project_in(self._window, draft.origin.file)):
                text = f"If you discard this work, you will lose these:\n{lost}"
        except InputError:
            text = "Popdesk cannot read this work, so it cannot tell what you would lose by discarding it."
        if not text or confirm(self._window, _RECOVER, text, "&Discard", "&Keep for Later"):
            draft.remove()

    def _recover_on_request(self) -> None:
        if not self.offer_recovery():
            self.announced.emit("There is no unsaved work to recover.")

    def _list_recent(self, menu: QMenu) -> None:
        for number, path in enumerate(map(Path, _recent()), 1):
            text = f"&{number}  {literal(path.name)}  ({literal(str(path.parent))})"
            menu.addAction(action(menu, text, partial(self.open, path)))
        if menu.isEmpty():
            menu.addAction("No projects yet").setEnabled(False)


def _losses_in_words(losses: list[str]) -> list[str]:
    shown = losses[:_MOST_LOSSES]
    if len(losses) > _MOST_LOSSES:
        shown.append(f"Other things that are lost: {len(losses) - _MOST_LOSSES}.")
    return ["\n".join(shown)] if shown else []


def _remember(path: Path) -> None:
    recent = dict.fromkeys([str(path), *_recent()])
    QSettings().setValue(_RECENT_KEY, list(recent)[:_MOST_RECENT])


def _recent() -> list[str]:
    stored = QSettings().value(_RECENT_KEY) or []
    return [str(path) for path in stored] if isinstance(stored, list) else [str(stored)]  # Qt unwraps a list of one
