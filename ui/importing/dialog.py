"""Importing a file or pasted text, for an analysis or for the project alone."""

from pathlib import Path
from typing import TypeVar

from PySide6.QtWidgets import QWidget

from core.analysis import Analysis
from core.dataset import DataSet
from core.reading.opening import STATISTICAL_SUFFIXES, TEXT_SUFFIXES, WORKBOOK_SUFFIXES, Source
from core.survey.survey import Survey
from ui.importing.columns_import import ColumnsImport
from ui.importing.survey_import import SurveyImport
from ui.importing.table_import import TableImport
from ui.kit.files import ask_open_path

_Dialog = TypeVar("_Dialog", bound=SurveyImport)

_KINDS = {
    "All tables": TEXT_SUFFIXES + WORKBOOK_SUFFIXES + STATISTICAL_SUFFIXES,
    "Text": TEXT_SUFFIXES,
    "Workbooks": WORKBOOK_SUFFIXES,
    "SPSS, Stata and SAS": STATISTICAL_SUFFIXES,
    "All files": ("",),
}


def ask_file(parent: QWidget) -> Path | None:
    filters = (f"{kind} ({' '.join('*' + suffix for suffix in suffixes)})" for kind, suffixes in _KINDS.items())
    return ask_open_path(parent, "Import table", ";;".join(filters))


def import_table(parent: QWidget, analysis: Analysis, source: Source) -> tuple[DataSet | None, bool]:
    """A list comes as a data set that is linked to its survey, and a published table as a plain one.

    With it comes whether the user chose to count members, which needs the whole survey and so is left until now.
    """
    dialog = _answered(TableImport(parent, analysis, source))
    return dialog.dataset, dialog.counting


def import_survey(parent: QWidget, source: Source) -> Survey | None:
    return _answered(SurveyImport(parent, source)).survey


def import_columns(parent: QWidget, source: Path, survey: Survey) -> Survey | None:
    return _answered(ColumnsImport(parent, source, survey)).survey


def _answered(dialog: _Dialog) -> _Dialog:
    dialog.open_source()
    dialog.exec()
    dialog.deleteLater()
    return dialog
