"""The open project. Every change to it comes through one door, `Document.edit`, and can be undone."""

from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QUndoCommand, QUndoStack

from core.analysis import Analysis
from core.columns import Layout
from core.project.state import Project, TabState, new_project
from core.registry import ANALYSES
from core.table import Table


class Document(QObject):
    """One tab's inputs. Widgets show `state`, and never keep a copy that could disagree with it."""

    changed = Signal()
    revisited = Signal()  # by undo or redo

    def __init__(self, analysis: Analysis, state: TabState, history: QUndoStack) -> None:
        super().__init__(history)
        self.analysis = analysis
        self.state = state
        self.history = history

    @property
    def table(self) -> Table:
        return self.state.dataset.table

    @property
    def layout(self) -> Layout:
        return self.analysis.layout_of(self.state.dataset)

    def edit(self, state: TabState, name: str, spell: object = None) -> None:
        """`name` follows "Undo" in the menu. Edits in a row with one `spell`, such as a cell's keys, undo as one."""
        if state == self.state:
            return
        if (last := self._open_edit(spell)) is None:
            self.history.push(_Edit(self, state, name, spell))
            return
        # Joined here, since PySide never frees a command that Qt's own mergeWith has absorbed.
        last.after = state
        self._become(state)
        if state == last.before:
            last.setObsolete(True)
            self.history.undo()  # which only drops an obsolete command

    def edit_table(self, table: Table, name: str, spell: object = None) -> None:
        self.edit(self.state.with_table(table), name, spell)

    def _open_edit(self, spell: object) -> "_Edit | None":
        """The last edit, if it is of this spell and has been neither undone nor saved."""
        if spell is None or self.history.canRedo() or self.history.isClean():
            return None
        last = self.history.command(self.history.index() - 1)
        return last if isinstance(last, _Edit) and (last.document, last.spell) == (self, spell) else None

    def _become(self, state: TabState) -> None:
        self.state = state
        self.changed.emit()


class _Edit(QUndoCommand):
    def __init__(self, document: Document, after: TabState, name: str, spell: object) -> None:
        super().__init__(name)
        self.document, self.before, self.after, self.spell = document, document.state, after, spell
        self._undone = False

    def redo(self) -> None:
        self.document._become(self.after)
        if self._undone:
            self.document.revisited.emit()

    def undo(self) -> None:
        self._undone = True
        self.document._become(self.before)
        self.document.revisited.emit()


class Session(QObject):
    changed = Signal()  # the project, its file, or whether it is saved
    begun = Signal()  # another project

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.path: Path | None = None
        self.history = QUndoStack(self)
        self.documents = {name: Document(ANALYSES[name], state, self.history) for name, state in new_project().items()}
        self.last_edited = ""  # the name of a tab
        for name, document in self.documents.items():
            document.changed.connect(partial(setattr, self, "last_edited", name))
            document.changed.connect(self.changed)
        self.history.cleanChanged.connect(self.changed)

    @property
    def project(self) -> Project:
        return {name: document.state for name, document in self.documents.items()}

    @property
    def modified(self) -> bool:
        return not self.history.isClean()

    @property
    def title(self) -> str:
        return self.path.name if self.path else "Untitled"

    def begin(self, project: Project, path: Path | None, *, modified: bool = False, tab: str = "") -> None:
        """`tab` is where the work was left, if that is known."""
        self.path = path
        for name, document in self.documents.items():
            document._become(project[name])
        fresh = new_project()
        self.last_edited = tab or next((name for name in project if project[name] != fresh[name]), "")
        self.history.clear()
        if modified:
            self.history.resetClean()
        self.changed.emit()
        self.begun.emit()

    def saved_as(self, path: Path) -> None:
        self.path = path
        self.history.setClean()
        self.changed.emit()
