"""The page that lists a survey's variables, and describes the one in hand."""

from PySide6.QtCore import Signal
from PySide6.QtGui import QAction
from PySide6.QtWidgets import QFormLayout, QWidget

from core.survey.variable import Variable
from ui.project.session import SurveyDocument


class VariablesPage(QWidget):
    changed = Signal()  # `variable`, or which one it is

    def __init__(self, document: SurveyDocument) -> None:
        super().__init__()
        self._document, self._name = document, ""
        self.form = QFormLayout(self)
        document.changed.connect(self.changed)

    @property
    def variable(self) -> Variable | None:
        variables = self._document.survey.variables if self._document.survey else ()
        return next((each for each in variables if each.name == self._name), variables[0] if variables else None)

    def choose(self, name: str) -> None:
        self._name = name
        self.changed.emit()

    def add_command(self, text: str, command: QAction) -> None:
        """A button over the list."""
        self.addAction(command)
