"""The page that shows a survey's rows."""

from collections.abc import Sequence

from PySide6.QtWidgets import QWidget

from ui.project.session import SurveyDocument


class SheetPage(QWidget):
    def __init__(self, document: SurveyDocument) -> None:
        super().__init__()

    def show_rows(self, rows: Sequence[int], variable: str | None) -> None:
        pass
