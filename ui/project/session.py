"""The open project, and the documents through which its tabs see and change it."""

from collections.abc import Mapping
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal

from core.analysis import Analysis
from core.columns import Layout
from core.dataset import DataSet
from core.notation.table import Table
from core.project.designs import as_opened
from core.project.draft import DraftOrigin
from core.project.file import ProjectFile
from core.project.project import Project
from core.project.state import TabState
from core.project.surveys import rearranging, with_edited
from core.registry import ANALYSES
from core.survey.rosters import parts_of_whole, questionnaire_of
from core.survey.survey import Survey
from core.survey.trail import corrected
from ui.project.history import History


class Document(QObject):
    """One tab's inputs. Widgets show `state`, and never keep a copy that could disagree with it."""

    changed = Signal()
    revisited = Signal()  # by undo or redo

    def __init__(self, name: str, history: History) -> None:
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

    def as_own(self, dataset: DataSet) -> DataSet:
        """With the options that a user's own data starts with. One that has options, as examples do, keeps them."""
        return replace(
            dataset, options=dataset.options or tuple(self.analysis.starting_options(date.today().year).items())
        )

    def edit(self, state: TabState, name: str, spell: object = None) -> None:
        self.edit_project(self.history.project.with_tab(self.name, state), name, spell)

    def edit_project(self, project: Project, name: str, spell: object = None) -> None:
        """For an edit that is made in this tab, and that reaches beyond it."""
        self.history.edit(project, self.name, name, spell)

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
    record_changed = Signal()  # `open_record`
    flushing = Signal()
    settling = Signal()  # the project is about to be saved or closed, so what is being typed should be entered

    def __init__(self, history: History) -> None:
        super().__init__(history)
        self.history = history
        self.open_record: Mapping[str, str] = {}  # as a Project's: saved and recovered, but not undone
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

    @property
    def whole(self) -> Survey | None:
        """The survey in view or, if that is a roster, its questionnaire."""
        return self.survey and self.history.project.survey(questionnaire_of(self.survey).id)

    def choose(self, id: str) -> None:
        self._turn_to(id)
        self._follow()

    def edit(self, survey: Survey, name: str, spell: object = None) -> None:
        """Replace the survey that has this one's id, or else add it. Either way it comes into view.

        Raises InputError for a change of ID that would part a questionnaire from its lines.
        """
        self.history.edit(with_edited(self.history.project, survey), survey.id, name, spell)

    def edit_whole(self, survey: Survey, name: str) -> None:
        """As `edit`, for a survey that comes with its rosters as they are to be."""
        self.history.edit(self.history.project.with_surveys(parts_of_whole(survey)), survey.id, name)

    def rearrange(self, survey: Survey, name: str) -> None:
        """As `edit`, where variables are added or moved, so that a name or a letter in a formula may find another.

        Raises InputError if a formula could not keep its meaning.
        """
        project = self.history.project
        before = project.survey(survey.id)
        assert before
        self.history.edit(rearranging(project, before, survey), survey.id, name)

    def correct(self, survey: Survey, name: str) -> None:
        """As `edit`, for a change to the cells or rows of the survey in view, which goes into its log."""
        if self.survey and survey is not self.survey:
            self.edit(corrected(self.survey, survey), name)

    def keep_open(self, record: Mapping[str, str]) -> None:
        if record != self.open_record:
            self.open_record = dict(record)
            self.history.resetClean()
            self.record_changed.emit()

    def flush(self) -> None:
        """Write the draft before returning, so that a kill cannot lose what has been done."""
        self.flushing.emit()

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
    warned = Signal(str)  # of all that now stops the work from being kept safe, or blank

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.path: Path | None = None
        self.digest = ""  # of that file, when the work in this window last agreed with it
        self.saved: ProjectFile | None = None  # that file, if this window has read or written it
        self._warnings: dict[str, str] = {}
        self.history = History(Project(), self)
        self.documents = {name: Document(name, self.history) for name in ANALYSES}
        self.survey_document = SurveyDocument(self.history)
        self.last_edited = ""  # a tab's name or a survey's id
        self.history.edited.connect(partial(setattr, self, "last_edited"))
        for signal in (self.history.changed, self.history.cleanChanged, self.survey_document.record_changed):
            signal.connect(self.changed)

    @property
    def project(self) -> Project:
        return self.history.project

    @property
    def work(self) -> Project:
        """All that there is to save."""
        records = self.survey_document.open_record.items()
        return replace(self.project, open_record={id: text for id, text in records if self.project.survey(id)})

    @property
    def modified(self) -> bool:
        return not self.history.isClean()

    @property
    def title(self) -> str:
        return self.path.name if self.path else "Untitled"

    @property
    def origin(self) -> DraftOrigin:
        return DraftOrigin(self.path, self.last_edited, self.digest)

    def begin(self, project: Project, saved: ProjectFile | None = None) -> None:
        """A new project, or one just read from this file."""
        self.saved = saved
        self._begin(project, DraftOrigin(saved.path, "", saved.digest) if saved else DraftOrigin(None, ""))
        self.begun.emit()

    def recover(self, project: Project, origin: DraftOrigin) -> None:
        """Work that no file of the user's holds."""
        self.saved = None
        self._begin(project, origin)
        self.history.resetClean()
        self.begun.emit()

    def saved_as(self, saved: ProjectFile) -> None:
        self.path, self.digest, self.saved = saved.path, saved.digest, saved
        self.history.setClean()
        self.changed.emit()

    def warn(self, topic: str, text: str) -> None:
        """The warning stays until its topic is given a blank one."""
        if self._warnings.get(topic, "") != text:
            self._warnings[topic] = text
            self.warned.emit("\n".join(filter(None, self._warnings.values())))

    def _begin(self, project: Project, origin: DraftOrigin) -> None:
        self.path, self.digest, self.last_edited = origin.file, origin.digest, origin.tab or _worked_on(project)
        self.warn("backup", "")
        self.survey_document.open_record = project.open_record
        tabs = {name: state.filed(ANALYSES[name]) for name, state in project.tabs.items()}
        self.history.begin(as_opened(Project(tabs, project.surveys)))
        self.survey_document.record_changed.emit()


def _worked_on(project: Project) -> str:
    """The first tab that is not as it began, or else the first survey."""
    tabs = (name for name in project if name in project.tabs and project[name] != Project()[name])
    return next(tabs, "") or next((survey.id for survey in project.surveys), "")
