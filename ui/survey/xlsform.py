"""The commands that open an XLSForm, and the list of what was not read from it."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PySide6.QtCore import Qt
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QPlainTextEdit, QWidget

from core.problems import InputError
from core.progress import Cancelled, Progress
from core.project.linking import with_linked
from core.reading.opening import TEXT_SUFFIXES, WORKBOOK_SUFFIXES
from core.survey.survey import Survey
from core.xlsform.form import Form, read_form
from core.xlsform.opening import open_export
from core.xlsform.outcome import account_of
from core.xlsform.paper import empty_form
from ui.kit.files import ask_open_path
from ui.kit.messages import show_problem
from ui.kit.widgets import ComboBox, action, column, label, lay_out, size_dialog
from ui.survey.tab import SurveyTab
from ui.system.progress import wait_for

_TITLE = "XLSForm"
_ADVICE = (
    "A rule that was not read is never taken as met or failed. You can write it yourself in Variables. "
    "To see this list again, choose Data, then What the XLSForm Left Out."
)


def add_commands(tab: SurveyTab) -> None:
    """The last way to a new survey stays last, since it is the one that needs a survey in view."""
    tab.starting[-1:-1] = [
        action(tab, "From an &XLSForm…", partial(_start, tab, _for_paper), help="Key paper questionnaires into it"),
        action(tab, "From an XLSForm and Its &Export…", partial(_start, tab, _with_export), help="From Kobo or ODK"),
    ]
    tab.commands.append(action(tab, "What the &XLSForm Left Out…", partial(_show_again, tab)))


def _start(tab: SurveyTab, make: Callable[[SurveyTab, Path], Survey]) -> None:
    try:
        survey = make(tab, _ask_file(tab, "Choose the XLSForm", "XLSForms", WORKBOOK_SUFFIXES))
    except Cancelled:
        return
    except InputError as error:
        show_problem(tab, _TITLE, str(error))
        return
    history = tab.document.history
    history.edit(with_linked(history.project, survey), survey.id, "Import" if survey.size else "New Form")
    tab.show_page(tab.sheet if survey.size else tab.variables)
    summary, omissions = account_of(survey)
    if omissions:
        _show_account(tab, summary, omissions)
    tab.announced.emit(summary if survey.size else f"{summary} Press Ctrl+T to enter questionnaires.")


def _for_paper(tab: SurveyTab, path: Path) -> Survey:
    form = _read(tab, path)
    survey: Survey = wait_for(tab, "Reading the rules…", lambda _: empty_form(form).noted)
    return survey


def _with_export(tab: SurveyTab, path: Path) -> Survey:
    form = _read(tab, path)
    export = _ask_file(tab, "Choose the export of that form", "Exports", WORKBOOK_SUFFIXES + TEXT_SUFFIXES)

    def work(progress: Progress) -> Survey:
        return open_export(export, form, progress=progress).noted

    survey: Survey = wait_for(tab, "Reading the export…", work)
    return survey


def _ask_file(parent: QWidget, title: str, kind: str, suffixes: tuple[str, ...]) -> Path:
    patterns = " ".join(f"*{suffix}" for suffix in suffixes)
    if path := ask_open_path(parent, title, f"{kind} ({patterns});;All files (*)"):
        return path
    raise Cancelled


def _read(parent: QWidget, path: Path) -> Form:
    form: Form = wait_for(parent, "Reading the form…", lambda _: read_form(path))
    if len(form.languages) > 1 and (language := _ask_language(parent, form)) != form.language:
        form = wait_for(parent, "Reading the form…", lambda _: read_form(path, language))
    return form


def _ask_language(parent: QWidget, form: Form) -> str:
    dialog, languages = QDialog(parent), ComboBox()
    dialog.setWindowTitle(_TITLE)
    languages.offer({name: name for name in form.languages}, form.language)
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok | QDialogButtonBox.StandardButton.Cancel)
    buttons.accepted.connect(dialog.accept)
    buttons.rejected.connect(dialog.reject)
    layout = QFormLayout(dialog)
    layout.addRow(label("This form has several languages. Choose the one for its questions and codes."))
    layout.addRow("&Language", languages)
    layout.addRow(buttons)
    accepted = dialog.exec()
    dialog.deleteLater()
    if not accepted:
        raise Cancelled
    return str(languages.currentData())


def _show_again(tab: SurveyTab) -> None:
    summary, omissions = account_of(tab.document.survey) if tab.document.survey else ("", [])
    if omissions:
        _show_account(tab, summary, omissions)
    else:
        tab.announced.emit(f"{summary} Nothing was left out." if summary else "This survey is not from an XLSForm.")


def _show_account(parent: QWidget, summary: str, omissions: list[str]) -> None:
    dialog, lines = QDialog(parent), QPlainTextEdit("\n\n".join(omissions))
    dialog.setWindowTitle("What the XLSForm left out")
    lines.setReadOnly(True)
    lines.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    lines.setAccessibleName("The rows and cells that were left out")
    buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Ok)
    buttons.accepted.connect(dialog.accept)
    lay_out(dialog, column(label(summary, wrap=True), lines, label(_ADVICE, "muted", wrap=True), buttons), 12)
    size_dialog(dialog, 860, 560)
    dialog.exec()
    dialog.deleteLater()
