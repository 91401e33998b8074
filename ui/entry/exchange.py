"""Passing work between people: the empty form goes out, their files come back, and the survey is exported."""

from collections.abc import Callable
from contextlib import suppress
from functools import partial
from pathlib import Path

from PySide6.QtCore import QObject, Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QInputDialog, QWidget

from core.entry.form import empty_form
from core.entry.identity import needs_id
from core.entry.pairing import Pairing
from core.entry.reconciling import copies, merged, to_settle, verified
from core.formats import COUNT, listed
from core.problems import InputError, quoted
from core.progress import Cancelled
from core.project import file as project_file
from core.project.project import Project
from core.survey.survey import Survey
from core.survey.trail import verification_notes
from ui.entry.settling import SettleDialog
from ui.kit.files import ask_open_path, ask_save_path
from ui.kit.messages import ask, confirm, show_problem
from ui.kit.widgets import action
from ui.project.session import SurveyDocument
from ui.system.progress import wait_for

_PROJECTS = f"Popdesk project (*{project_file.SUFFIX})"
_EXPORTS = {".xlsx": "Workbook with a codebook", ".csv": "CSV with SPSS syntax and a Stata do-file"}
_MOST_NAMED = 4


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
                    do(survey, title)
            except InputError as error:
                show_problem(self._parent, title, str(error))
            except Cancelled:
                pass

        return action(self, text, run, keys)

    def _save_form(self, survey: Survey, title: str) -> None:
        needs_id(survey)
        forms = [each for each in self._document.surveys if each.identifiers]
        if len(forms) > 1:
            text = f"This project has the forms {listed([quoted(each.name) for each in forms])}."
            if (choice := ask(self._parent, title, text, ["Save &This One", "Save &All"])) == "Cancel":
                return
            forms = forms if choice == "Save All" else [survey]
        if path := ask_save_path(self._parent, title, f"{survey.name} form", {project_file.SUFFIX: "Popdesk project"}):
            if _holds_records(path):
                raise InputError(f"{quoted(path.name)} holds records, which would be lost. Give the form another name.")
            project_file.save(Project(surveys=tuple(map(empty_form, forms))), path)
            self.announced.emit(f"Saved {quoted(path.name)}. Each person opens it, and saves it under their own name.")

    def _merge(self, survey: Survey, title: str) -> None:
        path, pairing = self._paired(survey, title)
        same = pairing.their_rows[pairing.differed == 0].tolist()
        counts = f"{COUNT(len(pairing.new))} new, {COUNT(len(same))} identical"
        counts += f" and {COUNT(len(pairing.their_rows) - len(same))} conflicting"
        dialog = SettleDialog(
            self._parent,
            self._document,
            pairing,
            pairing.differences,
            title=title,
            summary=_with_cautions(f"Records in {quoted(path.name)}: {counts}.", pairing),
            verb="&Merge",
            unsettled="Any that you leave stay as they are here.",
        )
        dialog.offer_all_theirs()
        dialog.list_records("New", pairing.new.tolist())
        dialog.list_records("Identical", same)
        dialog.list_records("Left out", pairing.unmatchable.tolist())
        if (settled := dialog.answers()) is not None:
            self._keep(merged(pairing, settled, path.name), "Merge")
            changed = sum(text != each.ours for each, text in settled.items())
            self.announced.emit(f"Merged. Records added: {COUNT(len(pairing.new))}. Answers changed: {COUNT(changed)}.")

    def _compare(self, survey: Survey, title: str) -> None:
        path, pairing = self._paired(survey, title)
        copied = copies(pairing)
        same = pairing.their_rows[(pairing.differed == 0) & ~copied].tolist()
        twice = int((~copied).sum())
        summary = (
            f"Records keyed both here and in {quoted(path.name)}: {COUNT(twice)}, of which {COUNT(len(same))} agree."
        )
        if copied.any():
            summary += f" Another {COUNT(int(copied.sum()))} are copies of one keying, which verify nothing."
        dialog = SettleDialog(
            self._parent,
            self._document,
            pairing,
            to_settle(pairing),
            title=title,
            summary=_with_cautions(summary, pairing),
            verb="&Verify",
            unsettled="A record with any left is not verified.",
        )
        dialog.list_records("Agreeing", same)
        dialog.list_records("Copies", pairing.their_rows[copied].tolist())
        dialog.list_records("Only in their file", pairing.new.tolist())
        dialog.list_records("Left out", pairing.unmatchable.tolist())
        if (settled := dialog.answers()) is not None:
            self._keep(after := verified(pairing, settled), "Compare")
            self.announced.emit(" ".join(note.text for note in verification_notes(after)))

    def _keep(self, survey: Survey, name: str) -> None:
        self._document.edit(survey, name)
        self._document.flush()

    def _paired(self, survey: Survey, title: str) -> tuple[Path, Pairing]:
        needs_id(survey)
        if (path := ask_open_path(self._parent, title, _PROJECTS)) is None:
            raise Cancelled
        project: Project = wait_for(self._parent, f"Reading {quoted(path.name)}…", partial(project_file.load, path))
        theirs = project.survey(survey.id) or self._chosen(project, path, title)
        return path, Pairing(survey, theirs)

    def _chosen(self, project: Project, path: Path, title: str) -> Survey:
        by_name = {each.name: each for each in project.surveys}
        if not by_name:
            raise InputError(f"{quoted(path.name)} holds no survey. Choose the file in which the records were entered.")
        if len(by_name) == 1:
            return project.surveys[0]
        name, chosen = QInputDialog.getItem(self._parent, title, "Which survey?", list(by_name), editable=False)
        if not chosen:
            raise Cancelled
        return by_name[name]

    def _export(self, survey: Survey, title: str) -> None:
        from core.export.survey import files_of, write_survey

        if (path := ask_save_path(self._parent, title, survey.name, _EXPORTS)) is None:
            return
        names = [quoted(each.name) for each in files_of(path)]
        standing = [quoted(each.name) for each in files_of(path) if each != path and each.exists()]
        if not standing or confirm(self._parent, title, f"Replace {listed(standing)} too?", "&Replace", "Cancel"):
            wait_for(self._parent, f"Writing {names[0]}…", partial(write_survey, survey, path))
            self.announced.emit(f"Saved {listed(names)}.")


def _with_cautions(summary: str, pairing: Pairing) -> str:
    if left_out := len(pairing.unmatchable):
        summary += f" Left out, for a blank or repeated ID: {COUNT(left_out)}."
    if rules := pairing.other_rules():
        more = [f"And {len(rules) - _MOST_NAMED} more."] * (len(rules) > _MOST_NAMED)
        summary = "\n".join(
            [summary, "Their form has other rules, so run the checks afterwards.", *rules[:_MOST_NAMED], *more]
        )
    return summary


def _holds_records(path: Path) -> bool:
    with suppress(InputError):
        return any(survey.size for survey in project_file.load(path).surveys)
    return False
