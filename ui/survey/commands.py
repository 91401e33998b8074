"""The commands on whole surveys."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtWidgets import QMenu, QWidget

from core.notation.formats import listed
from core.problems import InputError, quoted
from core.progress import Cancelled
from core.project.linking import with_linked
from core.project.surveys import leaving_out, uses_of_survey
from core.registry import TITLES
from core.survey.losses import loss
from core.survey.rosters import questionnaire_of, rosters_of
from core.survey.survey import Survey
from ui.importing.commands import import_commands
from ui.importing.dialog import ask_file, import_columns, import_survey
from ui.kit.messages import confirm, show_problem
from ui.kit.naming import ask_name
from ui.kit.widgets import action, fill
from ui.project.session import SurveyDocument
from ui.survey.links import some_of
from ui.system.progress import wait_for


class SurveyCommands(QObject):
    announced = Signal(str)
    analysis_wanted = Signal(str)  # by name, for the survey in view

    def __init__(self, document: SurveyDocument, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._parent = document, parent
        self.import_file, self.import_clipboard = import_commands(
            parent, "survey", self.import_from, self.announced.emit
        )
        self.link = action(self, "&Link…", self._link, help="Link another survey, or make households from a roster")
        self.managing = [
            action(self, "&Rename Survey…", self._rename, "Ctrl+Shift+R"),
            self.link,
            action(self, "Add &Columns from Its File…", self._add_columns, help="Those that were left out at import"),
            action(self, "&Delete Survey…", self._delete),
        ]
        tabs = (action(self, f"&{title}", partial(self.analysis_wanted.emit, name)) for name, title in TITLES.items())
        self.analyse = fill(QMenu("&Analyse In", parent), tabs)

    def import_from(self, source: Path | str) -> None:
        if survey := import_survey(self._parent, source):
            history = self._document.history
            history.edit(with_linked(history.project, survey), survey.id, "Import")

    def _add_columns(self) -> None:
        self._document.settling.emit()
        if (survey := self._document.survey) is None or (path := ask_file(self._parent)) is None:
            return
        if wider := import_columns(self._parent, path, survey):
            try:
                self._document.rearrange(wider, "Add Columns")
            except InputError as error:
                show_problem(self._parent, "Add columns", str(error))

    def _rename(self) -> None:
        survey = self._document.survey
        if survey and (name := ask_name(self._parent, "Rename survey", survey.name)) not in ("", survey.name):
            self._document.edit(replace(survey, name=name), "Rename Survey")

    def _link(self) -> None:
        from ui.links.dialog import ask_link  # not until it is needed

        survey, history = self._document.survey, self._document.history
        if survey and (linked := ask_link(self._parent, survey, self._document.surveys)):
            shown = survey if history.project.survey(linked.parent.id) else linked.parent  # which is new
            history.edit(with_linked(history.project, linked.parent, linked.child), shown.id, "Link")

    def _delete(self) -> None:
        survey, history = self._document.survey, self._document.history
        if survey is None:
            return
        text = " ".join((f"Delete {quoted(survey.name)} from this project?", *loss(survey, Survey("", ())).sentences))
        if self._document.open_record.get(questionnaire_of(survey).id):
            text += " It also has an unfinished questionnaire."
        if rosters := [quoted(each.survey.name) for each in rosters_of(survey)]:
            text += f" The lines in {listed(rosters)} will stay, as a survey of their own."
        if tabs := list(dict.fromkeys(TITLES[name] for name, _ in history.project.users(survey.id))):
            text += f" Its tables in {listed(tabs)} will stay, without their roles or the sample design."
        if uses := uses_of_survey(history.project, survey):
            text += (
                f" It is used by {some_of(uses)}. Computed variables will keep their present values. Filters and "
                "rules that use it will show an error."
            )
        if not confirm(self._parent, "Delete survey", text, "&Delete", "&Keep"):
            return
        try:
            project, _ = wait_for(self._parent, "Keeping its tables…", partial(leaving_out, history.project, [survey]))
        except Cancelled:
            return
        history.edit(project, survey.id, "Delete Survey")
        self.announced.emit(f"Deleted {quoted(survey.name)}. Undo brings it back.")
