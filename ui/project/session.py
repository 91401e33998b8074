"""The open project, and the documents through which its tabs see and change it."""

from collections.abc import Mapping
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from core.analysis import Analysis
from core.columns import Layout
from core.project.project import Project
from core.project.state import TabState
from core.registry import ANALYSES
from core.survey.survey import Survey
from core.table import Table
from ui.project.history import History


class Document(QObject):
    """One tab's inputs. Widgets show `state`, and never keep a copy that could disagree with it."""

    changed = Signal()
    revisited = Signal()  # by undo or redo

    def __init__(self, name: str, history: History, *old: QObject) -> None:
        if old:
            name, history = name.name, History(Project.of({name.name: history}), old[0].parent())  # type: ignore
        super().__init__(history)
        self.name, self.history = name, history
        self._shown = history.project.tabs.get(name)
        history.changed.connect(self._follow)
        history.revisited.connect(self._revisit)

    @classmethod
    def apart(cls, name: str, state: TabState, parent: QObject) -> "Document":
        """One that is no part of the open project, with a history of its own."""
        return cls(name, History(Project.of({name: state}), parent))

    @property
    def analysis(self) -> Analysis:
        return ANALYSES[self.name]

    @property
    def state(self) -> TabState:
        return self.history.project[self.name]

    @property
    def surveys(self) -> tuple[Survey, ...]:
        return self.history.project.surveys

    @property
    def table(self) -> Table:
        return self.state.dataset.table

    @property
    def layout(self) -> Layout:
        return self.analysis.layout_of(self.state.dataset)

    def edit(self, state: TabState, name: str, spell: object = None) -> None:
        self.history.edit(self.history.project.with_tab(self.name, state), self.name, name, spell)

    def edit_table(self, table: Table, name: str, spell: object = None) -> None:
        self.edit(self.state.with_table(table), name, spell)

    def _follow(self) -> None:
        if (state := self.history.project.tabs.get(self.name)) != self._shown:
            self._shown = state
            self.changed.emit()

    def _revisit(self, place: str) -> None:
        if place == self.name:
            self.revisited.emit()


class SurveyDocument(QObject):
    """The survey in view in the Data tab."""

    changed = Signal()  # it, which one it is, or the list of surveys

    def __init__(self, history: History) -> None:
        super().__init__(history)
        self.history = history
        self._chosen = ""
        self._shown: tuple[Survey | None, tuple[Survey, ...]] = (self.survey, self.surveys)
        history.edited.connect(self._turn_to)
        history.changed.connect(self._follow)

    @property
    def surveys(self) -> tuple[Survey, ...]:
        return self.history.project.surveys

    @property
    def survey(self) -> Survey | None:
        """None only while the project has no survey. Until one is chosen, it is the newest."""
        return self.history.project.survey(self._chosen) or next(reversed(self.surveys), None)

    def choose(self, id: str) -> None:
        self._turn_to(id)
        self._follow()

    def edit(self, survey: Survey, name: str, spell: object = None) -> None:
        """Replace the survey that has this one's id, or else add it. Either way it comes into view."""
        self.history.edit(self.history.project.with_survey(survey), survey.id, name, spell)

    def _turn_to(self, place: str) -> None:
        if self.history.project.survey(place):
            self._chosen = place

    def _follow(self) -> None:
        if (shown := (self.survey, self.surveys)) != self._shown:
            self._shown = shown
            self.changed.emit()


class Session(QObject):
    changed = Signal()  # the project, its file, or whether it is saved
    begun = Signal()  # another project

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.path: Path | None = None
        self.history = History(Project(), self)
        self.documents = {name: Document(name, self.history) for name in ANALYSES}
        self.survey_document = SurveyDocument(self.history)
        self.last_edited = ""  # a tab's name or a survey's id
        self.history.edited.connect(partial(setattr, self, "last_edited"))
        self.history.changed.connect(self.changed)
        self.history.cleanChanged.connect(self.changed)

    @property
    def project(self) -> Project:
        return self.history.project

    @property
    def modified(self) -> bool:
        return not self.history.isClean()

    @property
    def title(self) -> str:
        return self.path.name if self.path else "Untitled"

    def begin(self, tabs: Mapping[str, TabState], path: Path | None, *, modified: bool = False, tab: str = "") -> None:
        """`tab` is where the work was left, if that is known."""
        self.path, project = path, Project.of(tabs)
        worked_on = (name for name in project if name in project.tabs and project[name] != Project()[name])
        self.last_edited = tab or next(worked_on, "") or next((survey.id for survey in project.surveys), "")
        self.history.begin(project)
        if modified:
            self.history.resetClean()
        self.changed.emit()
        self.begun.emit()

    def saved_as(self, path: Path) -> None:
        self.path = path
        self.history.setClean()
        self.changed.emit()
