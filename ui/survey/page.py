"""What the Data tab's pages share."""

from PySide6.QtGui import QShowEvent
from PySide6.QtWidgets import (
    QWidget,
)

from core.survey.survey import Survey
from ui.project.session import SurveyDocument


class SurveyPage(QWidget):
    """Follows the survey only while it is in view, so that it costs nothing while questionnaires are entered."""

    def __init__(self, document: SurveyDocument) -> None:
        super().__init__()
        self.document = document
        document.changed.connect(self._follow)

    def show_survey(self, survey: Survey) -> None:
        raise NotImplementedError

    def catch_up(self) -> None:
        self.show_survey(self.document.survey or Survey("", ()))

    def showEvent(self, event: QShowEvent) -> None:
        self.catch_up()

    def _follow(self) -> None:
        if self.isVisible():
            self.catch_up()
