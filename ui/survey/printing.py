"""The command that saves a blank questionnaire, to print for the field."""

from collections.abc import Callable

from PySide6.QtGui import QAction, QPageSize
from PySide6.QtWidgets import QWidget

from core.problems import InputError, quoted
from core.system.files import replacing
from ui.kit.files import ask_save_path
from ui.kit.messages import show_problem
from ui.kit.widgets import action
from ui.project.session import SurveyDocument

_TITLE = "Save blank questionnaire"


def questionnaire_command(parent: QWidget, document: SurveyDocument, announce: Callable[[str], None]) -> QAction:
    def save() -> None:
        from core.export.questionnaire import blank_questionnaire
        from ui.export.dialogs import usual_paper
        from ui.export.paper import PAPERS
        from ui.export.word_questionnaire import word_questionnaire

        document.settling.emit()
        if document.survey is None:
            return
        try:
            blank = blank_questionnaire(document.survey)
            if path := ask_save_path(parent, _TITLE, f"{blank.title} questionnaire", {".docx": "Word document"}):
                with replacing(path) as draft:
                    draft.write_bytes(word_questionnaire(blank, QPageSize(PAPERS[usual_paper()])))
                announce(f"Saved {quoted(path.name)}. Open it in Word to print it.")
        except InputError as error:
            show_problem(parent, _TITLE, str(error))

    return action(parent, "Save &Blank Questionnaire…", save)
