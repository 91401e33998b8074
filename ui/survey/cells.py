"""A survey's cells as Qt's model. Sorting and narrowing change which rows are shown, and never the survey."""

from typing import Any

import numpy as np
from numpy.typing import NDArray
from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QPalette
from PySide6.QtWidgets import QStyleOptionViewItem, QWidget

from core.formulas.computing import with_computed
from core.formulas.editing import errors_of
from core.problems import InputError, quoted
from core.survey.browsing import Rows, code_of, in_order, shown
from core.survey.editing import row_numbers, with_cells
from core.survey.losses import is_keyed, loss
from core.survey.survey import Survey
from core.survey.variable import BLANK, Variable
from ui.kit.messages import tooltip
from ui.kit.theme import colours
from ui.kit.widgets import LEFT, RIGHT
from ui.listing.lines import EDITABLE, READ_ONLY, Delegate, Index, Lines, Role
from ui.project.session import SurveyDocument
from ui.survey.consent import agreed
from ui.survey.listing import marked_name

# Qt asks for many roles of each heading at every paint, so these are looked up once.
_TEXT = (Role.DisplayRole.value, Role.EditRole.value)
_ALIGNMENT, _TOOLTIP = Role.TextAlignmentRole.value, Role.ToolTipRole.value
_ANSWERED = frozenset((*_TEXT, _ALIGNMENT, _TOOLTIP))
_HAS_TEXT = QStyleOptionViewItem.ViewItemFeature.HasDisplay


class SheetModel(Lines):
    def __init__(self, document: SurveyDocument, parent: QWidget) -> None:
        super().__init__(parent)
        self._document, self._view = document, parent
        self.stored = Survey("", ())  # which edits go to
        self.survey = self.stored  # as it is shown, with its computed variables
        self.errors: dict[str, str] = {}  # of the broken formulas
        self.rows: Rows = np.arange(0)  # of the survey, as they are shown
        self.labels = True
        self.sorting: tuple[str, bool] | None = None  # a variable's name, and whether it descends
        self._only: NDArray[np.integer] | None = None  # row numbers, which outlast a deletion

    @property
    def narrowed(self) -> bool:
        return self._only is not None

    def show_survey(self, survey: Survey) -> None:
        old, self.stored = self.stored, survey
        self.survey, self.errors = with_computed(survey), errors_of(survey)
        if survey.id != old.id:
            self.sorting = self._only = None
        # An edited row stays where it is, so that the next one is still beneath it.
        if survey.id != old.id or not np.array_equal(row_numbers(survey), row_numbers(old)):
            self._arrange()
        self.refresh()

    def sort_by(self, sorting: tuple[str, bool] | None) -> None:
        self.sorting = sorting
        self._arrange()
        self.refresh()

    def narrow(self, rows: Rows | None) -> None:
        self._only = None if rows is None else row_numbers(self.survey)[rows]
        self._arrange()
        self.refresh()

    def refresh(self) -> None:
        self.resize(len(self.rows), len(self.survey.variables))
        self.headerDataChanged.emit(Qt.Orientation.Horizontal, 0, max(self.columnCount() - 1, 0))
        self.headerDataChanged.emit(Qt.Orientation.Vertical, 0, max(self.rowCount() - 1, 0))

    def write(self, texts: dict[tuple[int, int], str], name: str) -> None:
        """Texts by their row and column on screen. Raises InputError.

        One answer is typed over in plain view. To replace several that were keyed, the user has to agree.
        """
        cells = {}
        for (row, column), text in texts.items():
            self.check_typable(column)
            variable = self.survey.variables[column]
            cells[int(self.rows[row]), variable.name] = code_of(variable, text, self.labels)
        changed = with_cells(self.stored, cells)
        if len(cells) > 1 and is_keyed(self.stored):
            lost = loss(self.stored, changed)
            if lost.answers > 1 and not agreed(self._view, name, lost.sentences, "&Change the Answers"):
                return
        self._document.correct(changed, name)

    def check_typable(self, column: int) -> None:
        """Raises InputError for a computed variable."""
        if self.is_computed(column):
            raise InputError(
                f"{quoted(self.survey.variables[column].name)} is computed, so its cells cannot be changed. "
                "Correct the values that it uses, or change its formula under Variables."
            )

    def is_computed(self, column: int) -> bool:
        return len(self.stored.variables) <= column < len(self.survey.variables)

    def formula_in_words(self, variable: Variable) -> str:
        """Blank for a stored variable."""
        if error := self.errors.get(variable.name):
            return f"The formula of {quoted(variable.name)} has an error, so every row is blank. {error}"
        return f"{quoted(variable.name)} is computed as {quoted(variable.formula, 200)}." if variable.formula else ""

    def enter(self, index: Index, value: Any) -> None:
        self.write({(index.row(), index.column()): value}, "Edit Cell")

    def flags(self, index: Index) -> Qt.ItemFlag:
        return READ_ONLY if self.is_computed(index.column()) else EDITABLE

    def cell(self, index: Index) -> tuple[Variable, int]:
        """Its variable and its level."""
        variable = self.survey.variables[index.column()]
        return variable, int(variable.codes[self.rows[index.row()]])

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in _ANSWERED or index.row() >= len(self.rows) or index.column() >= len(self.survey.variables):
            return None
        variable, level = self.cell(index)
        if role == _TOOLTIP:
            both = dict.fromkeys(shown(variable, level, labels) for labels in (False, True))
            text = ": ".join(both)
            return tooltip(f"{text} (counted as missing)" if _is_missing(variable, level) else text)
        return shown(variable, level, self.labels) if role in _TEXT else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if role not in _ANSWERED:
            return None
        if orientation == Qt.Orientation.Vertical:
            return self._row_heading(int(self.rows[section]), role) if section < len(self.rows) else None
        return (
            self._column_heading(self.survey.variables[section], role) if section < len(self.survey.variables) else None
        )

    def _row_heading(self, row: int, role: int) -> Any:
        verified = self.survey.marks["verified"][row]
        if role in _TEXT:
            return f"{'✓ ' if verified else ''}{self.survey.row_number(row)}"
        return RIGHT if role == _ALIGNMENT else "Verified by double entry" if role == _TOOLTIP and verified else None

    def _column_heading(self, variable: Variable, role: int) -> Any:
        if role in _TEXT:
            arrows = {(variable.name, False): " ▴", (variable.name, True): " ▾"}
            return self.title(variable) + (arrows.get(self.sorting, "") if self.sorting else "")
        if role == _TOOLTIP:
            return tooltip(
                f"{variable.label or variable.name}. Click to sort. {self.formula_in_words(variable)}".strip()
            )
        return self.alignment(variable) if role == _ALIGNMENT else None

    def title(self, variable: Variable) -> str:
        return f"{marked_name(variable)} (error)" if variable.name in self.errors else marked_name(variable)

    def alignment(self, variable: Variable) -> Qt.AlignmentFlag:
        mostly_labels = self.labels and 2 * len(variable.value_labels) > len(variable.levels)
        return LEFT if variable.kind == "text" or mostly_labels else RIGHT

    def _arrange(self) -> None:
        survey = self.survey
        self.rows = np.arange(survey.size)
        if self._only is not None:
            self.rows = self.rows[np.isin(row_numbers(survey), self._only)]
        if self.sorting and self.sorting[0] in survey.names:
            self.rows = in_order(self.rows, survey[self.sorting[0]], self.sorting[1])


class SheetDelegate(Delegate):
    """Describes a cell in one step, where Qt would ask the model seven questions."""

    def __init__(self, cells: SheetModel, parent: QWidget) -> None:
        super().__init__(parent)
        self._cells = cells

    def initStyleOption(self, option: QStyleOptionViewItem, index: Index) -> None:
        variable, level = self._cells.cell(index)
        option.text, option.features = shown(variable, level, self._cells.labels), _HAS_TEXT
        option.displayAlignment = self._cells.alignment(variable)
        if variable.formula:
            option.backgroundBrush = option.palette.alternateBase()
        if _is_missing(variable, level):
            palette = QPalette(option.palette)
            palette.setColor(QPalette.ColorRole.Text, QColor(colours().warning))
            option.palette = palette


def _is_missing(variable: Variable, level: int) -> bool:
    """Only a variable with codes of its own is looked into, since an ID's many levels would take time."""
    return level != BLANK and bool((variable.missing or variable.value_labels) and variable.missing_levels[level])
