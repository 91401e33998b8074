"""A project through time. Every change to it comes through one door, `History.edit`, and can be undone."""

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from core.project.designs import with_arrivals_settled
from core.project.memory import Memory
from core.project.project import Project


class History(QUndoStack):
    changed = Signal()
    edited = Signal(str)  # with the place of the edit, just before `changed`
    revisited = Signal(str)  # by undo or redo

    def __init__(self, project: Project, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.project = project

    def edit(self, project: Project, place: str, name: str, spell: object = None) -> None:
        """`place` is a tab's name or a survey's id, and `name` follows "Undo" in the menu.

        Edits in a row with one `spell`, such as a cell's keys, undo as one.
        """
        if project == self.project:
            return
        project = with_arrivals_settled(self.project, project)
        if (last := self._open_edit(place, spell)) is None:
            self.push(_Edit(self, project, place, name, spell))
            return
        # Joined here, since PySide never frees a command that Qt's own mergeWith has absorbed.
        before = last.other.recalled(self.project)
        last.other = Memory.of(before, project)
        self._become(project, place)
        if project == before:
            last.setObsolete(True)
            self.undo()  # which only drops an obsolete command

    def begin(self, project: Project) -> None:
        self.project = project
        self.clear()
        self.changed.emit()

    def _open_edit(self, place: str, spell: object) -> "_Edit | None":
        """The last edit, if it is of this spell and has been neither undone nor saved."""
        if spell is None or self.canRedo() or self.isClean():
            return None
        last = self.command(self.index() - 1)
        return last if isinstance(last, _Edit) and (last.place, last.spell) == (place, spell) else None

    def _become(self, project: Project, place: str) -> None:
        self.project = project
        self.edited.emit(place)
        self.changed.emit()


class _Edit(QUndoCommand):
    """Holds the project on the far side of the edit: the one before it, or once it is undone, the one after."""

    def __init__(self, history: History, after: Project, place: str, name: str, spell: object) -> None:
        super().__init__(name)
        self._history, self.place, self.spell = history, place, spell
        self.other = Memory.of(history.project, after)
        self._first: Project | None = after

    def redo(self) -> None:
        if self._first is None:
            self.undo()
        else:
            after, self._first = self._first, None
            self._history._become(after, self.place)

    def undo(self) -> None:
        present = self._history.project
        project = self.other.recalled(present)
        self.other = Memory.of(present, project)
        self._history._become(project, self.place)
        self._history.revisited.emit(self.place)
