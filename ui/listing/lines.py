"""A table of any length, and its model."""

from typing import Any

import numpy as np
from PySide6.QtCore import (
    QAbstractTableModel,
    QEvent,
    QItemSelectionModel,
    QModelIndex,
    QObject,
    QPersistentModelIndex,
    Qt,
    Signal,
)
from PySide6.QtGui import QContextMenuEvent, QKeyEvent, QKeySequence, QMouseEvent, QPaintEvent
from PySide6.QtWidgets import (
    QAbstractItemDelegate,
    QApplication,
    QHeaderView,
    QMenu,
    QStyledItemDelegate,
    QTableView,
    QWidget,
)

from core.problems import InputError
from core.survey.browsing import Rows
from ui.kit.keyboard import commit_pending_text, is_typing
from ui.kit.tab import Entries
from ui.kit.widgets import fill
from ui.project.session import SurveyDocument

Index = QModelIndex | QPersistentModelIndex
Role = Qt.ItemDataRole

ENTER = (Qt.Key.Key_Return, Qt.Key.Key_Enter)
ROOT = QModelIndex()
READ_ONLY = Qt.ItemFlag.ItemIsEnabled | Qt.ItemFlag.ItemIsSelectable
EDITABLE = READ_ONLY | Qt.ItemFlag.ItemIsEditable

_SELECT = QItemSelectionModel.SelectionFlag.ClearAndSelect
_SELECT_ROW = _SELECT | QItemSelectionModel.SelectionFlag.Rows


class Lines(QAbstractTableModel):
    """A table that changes size without a reset, which would lose the user's place."""

    refused = Signal(str)  # why an edit was not made, or blank once one has been

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._rows = self._columns = 0
        self.refusing = False

    def enter(self, index: Index, value: Any) -> None:
        """Make the edit. Raises InputError."""

    def resize(self, rows: int, columns: int) -> None:
        """Also says that any cell may have changed."""
        if columns != self._columns:
            self.beginResetModel()
            self._rows, self._columns = rows, columns
            self.endResetModel()
        elif rows > self._rows:
            self.beginInsertRows(ROOT, self._rows, rows - 1)
            self._rows = rows
            self.endInsertRows()
        elif rows < self._rows:
            self.beginRemoveRows(ROOT, rows, self._rows - 1)
            self._rows = rows
            self.endRemoveRows()
        if rows and columns:
            self.dataChanged.emit(self.index(0, 0), self.index(rows - 1, columns - 1))

    def rowCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._rows

    def columnCount(self, parent: Index = ROOT) -> int:
        return 0 if parent.isValid() else self._columns

    def setData(self, index: Index, value: Any, role: int = Role.EditRole) -> bool:
        reason = ""
        try:
            if role != Role.EditRole or value != self.data(index, role):
                self.enter(index, value)
        except InputError as error:
            reason = str(error)
        self.refusing = bool(reason)
        self.refused.emit(reason)
        return not reason


class Delegate(QStyledItemDelegate):
    def eventFilter(self, editor: QObject, event: QEvent) -> bool:
        """Qt would take Enter's edit later, by when a quick typist's next key has gone into the same cell."""
        if isinstance(event, QKeyEvent) and event.type() == QEvent.Type.KeyPress and event.key() in ENTER:
            self.commitData.emit(editor)
            self.closeEditor.emit(editor, self.EndEditHint.SubmitModelCache)
            return True
        return super().eventFilter(editor, event)


class LongTable(QTableView):
    """A view that never asks about every row, and keeps a refused entry open to be fixed."""

    def __init__(self, name: str, lines: Lines, document: SurveyDocument | None = None) -> None:
        """With a `document`, an open cell is entered before a save, and dropped by Undo."""
        super().__init__()
        self.lines = lines
        self.commands: Entries = ()  # for the context menu
        self.setModel(lines)
        self.setItemDelegate(Delegate(self))
        self.setAccessibleName(name)
        self.setWordWrap(False)
        self.setTabKeyNavigation(False)
        self.setEditTriggers(self.EditTrigger.DoubleClicked | self.EditTrigger.AnyKeyPressed)
        for header in (self.horizontalHeader(), self.verticalHeader()):
            header.setHighlightSections(False)
            header.setSelectionModel(QItemSelectionModel(lines, self))  # the view's own would be searched at each paint
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setMinimumSectionSize(0)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        if document is not None:
            document.settling.connect(self.enter_open_cell)
            document.history.revisited.connect(self._drop_open_cell)

    def go_to(self, row: int, column: int) -> None:
        self._finish_composing()
        lines, by_rows = self.lines, self.selectionBehavior() == self.SelectionBehavior.SelectRows
        index = lines.index(min(max(row, 0), lines.rowCount() - 1), min(max(column, 0), lines.columnCount() - 1))
        self.selectionModel().setCurrentIndex(index, _SELECT_ROW if by_rows else _SELECT)
        self.scrollTo(index)

    def selected(self) -> tuple[Rows, Rows]:
        """The rows and the columns on screen that the selection touches. Its cells may be far too many to list."""
        rows, columns = np.zeros(self.lines.rowCount(), bool), np.zeros(self.lines.columnCount(), bool)
        for top, bottom, left, right in self.blocks():
            rows[top:bottom] = columns[left:right] = True
        return np.flatnonzero(rows), np.flatnonzero(columns)

    def blocks(self) -> list[tuple[int, int, int, int]]:
        selection, here = self.selectionModel().selection(), self.currentIndex()
        blocks = [(each.top(), each.bottom() + 1, each.left(), each.right() + 1) for each in selection]  # type: ignore[attr-defined]
        if not blocks and here.isValid():
            return [(here.row(), here.row() + 1, here.column(), here.column() + 1)]
        return blocks

    def copy(self) -> None:
        raise NotImplementedError

    def paintEvent(self, event: QPaintEvent) -> None:
        """Entered from Python, so that it waits for a busy worker once, and not at each of its questions."""
        super().paintEvent(event)

    def keyboardSearch(self, search: str) -> None:
        pass

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if is_typing(event) and (editor := self._finish_composing()):
            QApplication.sendEvent(editor, event)
        elif event.key() in ENTER:
            self.go_to(self.currentIndex().row() + 1, self.currentIndex().column())
        elif event.key() == Qt.Key.Key_F2:  # on a Mac, Qt's own key for this is Return
            self.edit(self.currentIndex())
        elif event.matches(QKeySequence.StandardKey.Copy):  # Qt would copy one cell
            self.copy()
        else:
            super().keyPressEvent(event)

    def mousePressEvent(self, event: QMouseEvent) -> None:
        self._finish_composing()
        super().mousePressEvent(event)

    def commitData(self, editor: QWidget) -> None:
        if editor.hasFocus():
            commit_pending_text()
        super().commitData(editor)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        refusing, self.lines.refusing = self.lines.refusing, False
        if refusing and editor is QApplication.focusWidget():
            return
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.RevertModelCache:
            self.lines.refused.emit("")
        elif hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self.go_to(self.currentIndex().row() + 1, self.currentIndex().column())

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        if self.commands:
            menu = fill(QMenu(self), self.commands)
            menu.exec(event.globalPos())
            menu.deleteLater()

    def _finish_composing(self) -> QWidget | None:
        """The open cell's editor, if an input method opened it. Qt leaves the focus here until it commits."""
        if not (self.hasFocus() and (editor := self.indexWidget(self.currentIndex()))):
            return None
        commit_pending_text()
        editor.setFocus()
        return editor

    def enter_open_cell(self) -> None:
        self._finish_composing()
        if editor := self.indexWidget(self.currentIndex()):
            self.commitData(editor)
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.NoHint)

    def _drop_open_cell(self) -> None:
        if editor := self.indexWidget(self.currentIndex()):
            self.closeEditor(editor, QAbstractItemDelegate.EndEditHint.RevertModelCache)
