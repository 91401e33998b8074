"""A document's table as Qt's model, with a blank row at its end if it is to be typed in."""

from collections.abc import Sequence
from typing import Any

from PySide6.QtCore import QAbstractTableModel, QModelIndex, QObject, QPersistentModelIndex, Qt
from PySide6.QtGui import QColor

from core.columns import Column, Layout
from core.notation.table import Table
from core.problems import Problem
from ui.kit.messages import tooltip
from ui.kit.theme import colours
from ui.kit.widgets import LEFT, RIGHT

Index = QModelIndex | QPersistentModelIndex

_ROOT = QModelIndex()
_Role = Qt.ItemDataRole
_FLAGS = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable | Qt.ItemFlag.ItemIsEditable
# Qt asks for a dozen roles of each cell at every paint, so these are looked up once.
_TEXT_ROLES = (_Role.DisplayRole, _Role.EditRole)
_ALIGNMENT, _BACKGROUND, _TOOLTIP = _Role.TextAlignmentRole, _Role.BackgroundRole, _Role.ToolTipRole


def alignment(column: Column) -> Qt.AlignmentFlag:
    return RIGHT if column.range else LEFT


class TableModel(QAbstractTableModel):
    def __init__(self, table: Table, layout: Layout, parent: QObject, spare_rows: int = 1) -> None:
        super().__init__(parent)
        self.table, self.columns = table, layout.columns
        self.problems: dict[tuple[int, str | None], str] = {}
        self._spare_rows, self._rows = spare_rows, len(table.rows) + spare_rows

    def show_table(self, table: Table, layout: Layout, least_rows: int = 0) -> None:
        """Rows come and go at the end, without a reset, so that the cell being typed in stays open."""
        rows = max(len(table.rows) + self._spare_rows, least_rows)
        if layout.columns != self.columns:
            self.beginResetModel()
            self.table, self.columns, self._rows = table, layout.columns, rows
            self.endResetModel()
            return
        changed, self.table = table is not self.table, table
        if rows > self._rows:
            self.beginInsertRows(_ROOT, self._rows, rows - 1)
            self._rows = rows
            self.endInsertRows()
        elif rows < self._rows:
            self.beginRemoveRows(_ROOT, rows, self._rows - 1)
            self._rows = rows
            self.endRemoveRows()
        if changed:
            self._all_changed()

    def show_problems(self, problems: Sequence[Problem]) -> None:
        marked = {(problem.row, problem.column): problem.text for problem in problems if problem.row is not None}
        if marked != self.problems:
            self.problems = marked
            self._all_changed()

    def text(self, row: int, column: int) -> str:
        return self.table.cell(row, self.columns[column].name)

    def problem(self, index: Index) -> str:
        return self.problems.get((index.row(), self.columns[index.column()].name), "")

    def rowCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else self._rows

    def columnCount(self, parent: Index = _ROOT) -> int:
        return 0 if parent.isValid() else len(self.columns)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return _FLAGS

    def data(self, index: Index, role: int = _Role.DisplayRole) -> Any:
        if role in _TEXT_ROLES:
            return self.text(index.row(), index.column())
        if role == _ALIGNMENT:
            return alignment(self.columns[index.column()])
        if self.problems and role in (_BACKGROUND, _TOOLTIP) and (problem := self.problem(index)):
            return QColor(colours().error_back) if role == _BACKGROUND else tooltip(problem)
        return None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = _Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return section + 1 if role in _TEXT_ROLES else RIGHT if role == _ALIGNMENT else None
        column = self.columns[section]
        if role in _TEXT_ROLES:
            return column.label
        return alignment(column) if role == _ALIGNMENT else tooltip(column.help) if role == _TOOLTIP else None

    def _all_changed(self) -> None:
        if self._rows:
            self.dataChanged.emit(self.index(0, 0), self.index(self._rows - 1, len(self.columns) - 1))
