"""Passing work between people: the empty form goes out, their files come back, and the survey is exported."""

from collections.abc import Callable, Sequence
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QWidget

from core.entry.emptying import empty_forms
from core.entry.identity import needs_id
from core.entry.line_pairing import AnswerDifference
from core.entry.matching import ExchangeOutcome, FormMatch, gone_through, matches
from core.entry.overview import Overview, comparison_overview, merge_overview, merge_report
from core.entry.pairing import Pairing
from core.entry.reconciling import merged, to_settle, verified
from core.notation.formats import COUNT, listed
from core.problems import InputError, quoted
from core.progress import Cancelled
from core.project import file as project_file
from core.project.project import Project
from core.survey.rosters import parts_of_whole, questionnaire_of
from core.survey.survey import Survey
from core.survey.trail import verification_notes
from ui.entry.settling import PairingDialog
from ui.kit.files import ask_open_path, ask_save_path
from ui.kit.messages import ask, confirm, show_problem
from ui.kit.widgets import action
from ui.project.session import SurveyDocument
from ui.system.progress import wait_for

_PROJECTS = f"Popdesk project (*{project_file.SUFFIX})"
_MERGING = ("&Merge", "Any that you leave stay as they are here.")
_VERIFYING = ("&Verify", "A record with any left is not verified.")


class Exchange(QObject):
    announced = Signal(str)

    def __init__(self, document: SurveyDocument, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._parent = document, parent
        self.teamwork = [
            self._command("&Save the Empty Form…", self._save_form),
            self._command("Merge a &Team Member's File…", self._merge, "Ctrl+M"),
            self._command("Com&pare with a Second Keying…", self._compare, "Ctrl+Shift+D"),
        ]
        self.export = self._command("E&xport Survey…", self._export, "Ctrl+Shift+E")

    def _command(self, text: str, do: Callable[[Survey, str], None], keys: str = "") -> QAction:
        title = text.replace("&", "").rstrip("…").capitalize()

        def run() -> None:
            self._document.settling.emit()
            try:
                if survey := self._document.survey:
                    do(self._document.whole or survey, title)
            except InputError as error:
                show_problem(self._parent, title, str(error))
            except Cancelled:
                pass

        return action(self, text, run, keys)

    def _save_form(self, survey: Survey, title: str) -> None:
        needs_id(survey)
        forms = [each for each in self._document.surveys if each.identifiers and questionnaire_of(each) is each]
        if len(forms) > 1:
            text = f"This project has the forms {listed([quoted(each.name) for each in forms])}."
            if self._asked(title, text, "Save &This One", "Save &All") != "Save All":
                forms = [survey]
        if path := ask_save_path(self._parent, title, f"{survey.name} form", {project_file.SUFFIX: "Popdesk project"}):
            if path.exists():
                self._refuse_to_lose(path)
            project_file.save(Project(surveys=tuple(empty_forms(forms))), path)
            self.announced.emit(f"Saved {quoted(path.name)}. Each person opens it, and saves it under their own name.")

    def _refuse_to_lose(self, path: Path) -> None:
        try:
            project = self._read(path)
        except InputError as error:
            text = f"{quoted(path.name)} cannot be read, and it may hold records. Give the form another name."
            raise InputError(text) from error
        if project.open_record or any(survey.size for survey in project.surveys):
            raise InputError(f"{quoted(path.name)} holds records, which would be lost. Give the form another name.")

    def _merge(self, survey: Survey, title: str) -> None:
        path, project = self._their_file(title)
        found = [self._confirmed(each, title) for each in matches(self._document.surveys, project.surveys, survey)]

        def settle(pairing: Pairing) -> Survey | None:
            dialog = self._dialog(pairing, pairing.differences, merge_overview(pairing, path.name), title, _MERGING)
            dialog.offer_all_theirs()
            return dialog.outcome(lambda settled: merged(pairing, settled, path.name, dialog.taken), len(found) > 1)

        def add(theirs: Survey) -> bool:
            text = f"Only their file has the form {quoted(theirs.name)}. Records in it: {COUNT(theirs.size)}."
            return self._asked(title, text, "&Add It", "&Skip It") == "Add It"

        outcome = gone_through(found, project.open_record, settle, add)
        self._keep(outcome, survey, title, "Merge", merge_report(outcome))

    def _compare(self, survey: Survey, title: str) -> None:
        path, project = self._their_file(title)
        found = matches(self._document.surveys, project.surveys, survey)

        def settle(pairing: Pairing) -> Survey | None:
            overview = comparison_overview(pairing, path.name)
            dialog = self._dialog(pairing, to_settle(pairing), overview, title, _VERIFYING)
            return dialog.outcome(partial(verified, pairing), len(found) > 1)

        outcome = gone_through(found, project.open_record, settle)
        notes = (f"{each.name}: {note.text}" for each in outcome.surveys for note in verification_notes(each))
        self._keep(outcome, survey, title, "Compare", " ".join(notes))

    def _their_file(self, title: str) -> tuple[Path, Project]:
        if (path := ask_open_path(self._parent, title, _PROJECTS)) is None:
            raise Cancelled
        project = self._read(path)
        if not project.surveys:
            raise InputError(f"{quoted(path.name)} holds no survey. Choose the file in which the records were entered.")
        return path, project

    def _read(self, path: Path) -> Project:
        project: Project = wait_for(self._parent, f"Reading {quoted(path.name)}…", partial(project_file.load, path))
        return project

    def _confirmed(self, match: FormMatch, title: str) -> FormMatch:
        if match.certain or match.ours is None:
            return match
        theirs, ours = quoted(match.theirs.name), quoted(match.ours.name)
        text = f"Their form {theirs} has the same variables as {ours} here. Are they one form?"
        return match if self._asked(title, text, "&One Form", "&Two Forms") == "One Form" else FormMatch(match.theirs)

    def _asked(self, title: str, text: str, *choices: str) -> str:
        if (choice := ask(self._parent, title, text, choices)) == "Cancel":
            raise Cancelled
        return choice

    def _dialog(
        self,
        pairing: Pairing,
        found: Sequence[AnswerDifference],
        overview: Overview,
        title: str,
        words: tuple[str, str],
    ) -> PairingDialog:
        verb, unsettled = words
        dialog = PairingDialog(
            self._parent,
            pairing,
            found,
            title=f"{title}: {pairing.ours.name}",
            summary=overview.summary,
            verb=verb,
            unsettled=unsettled,
        )
        dialog.list_records(overview.groups)
        return dialog

    def _keep(self, outcome: ExchangeOutcome, in_view: Survey, title: str, name: str, report: str) -> None:
        """All the forms change in one step of Undo."""
        if outcome.surveys:
            history = self._document.history
            history.edit(history.project.with_surveys(outcome.surveys), in_view.id, name)
            self._document.flush()
            self.announced.emit(report)
        if outcome.remarks:
            show_problem(self._parent, title, "\n\n".join(outcome.remarks))

    def _export(self, survey: Survey, title: str) -> None:
        from core.export.survey import FORMATS, files_of, roster_files, write_survey

        if (path := ask_save_path(self._parent, title, survey.name, FORMATS)) is None:
            return
        files = [*files_of(path), *roster_files(survey, path)]
        names = [quoted(each.name) for each in files]
        standing = [quoted(each.name) for each in files if each != path and each.exists()]
        if not standing or confirm(self._parent, title, f"Replace {listed(standing)} too?", "&Replace", "Cancel"):
            wait_for(self._parent, f"Writing {names[0]}…", partial(write_survey, survey, path, replace_rosters=True))
            self.announced.emit(f"Saved {listed(names)}.")
            whole = {each.id for each in parts_of_whole(survey)}
            below = (x for x in survey.related if x.id not in whole and any(link.parent in whole for link in x.links))
            if others := [quoted(each.name) for each in below]:
                text = f"Saved {listed(names)}. To keep the linked rows of {listed(others)}, export them separately."
                self.announced.emit(text)
