"""The dialog that adds columns to a survey from the file that it came from."""

from collections.abc import Mapping
from pathlib import Path

from PySide6.QtWidgets import QWidget

from core.problems import InputError, quoted
from core.reading.opening import Opened
from core.survey.survey import Survey
from core.survey.widening import with_columns_from
from ui.importing.survey_import import SurveyImport


class ColumnsImport(SurveyImport):
    def __init__(self, parent: QWidget, source: Path, survey: Survey) -> None:
        super().__init__(parent, source)
        self.setWindowTitle(f"Add columns to {quoted(survey.name)}")
        self.import_button.setText("&Add")
        self._narrow = survey

    @property
    def _roles(self) -> Mapping[str, str]:
        """The columns that it has are read again, to show that the rows are the same."""
        return {name: "in the survey" for name in self._names if name in self._narrow.names}

    def _take_suggested(self, opened: Opened, names: list[str]) -> None:
        super()._take_suggested(opened, [])

    def _allow(self) -> None:
        if count := len(set(self._kept) - set(self._narrow.names)):
            self._say(f"Columns that will be added: {count:,}.")
            super()._allow()
        else:
            self._say("Tick the columns to add.")
            self._lead_to(self.columns.search)

    def _finish(self, survey: Survey) -> None:
        try:
            super()._finish(with_columns_from(self._narrow, survey))
        except InputError as error:
            self._refuse(error)
