"""The grid: moving about in it, and its commands."""

from PySide6.QtCore import QItemSelectionModel, QSize, Qt, Signal
from PySide6.QtGui import QContextMenuEvent, QGuiApplication, QKeyEvent, QKeySequence, QResizeEvent
from PySide6.QtWidgets import QAbstractItemView, QHeaderView, QMenu, QTableView

from core.problems import InputError
from ui.editor import blocks
from ui.editor.cell import CellDelegate, OpenCell
from ui.editor.model import Index, TableModel
from ui.kit.widgets import SEPARATOR, action, fill
from ui.project.session import Document

_Key = Qt.Key
_MEASURED_ROWS = 40
_MOST_CHARACTERS = 18


class EditorGrid(QTableView):
    refused = Signal(str)
    announced = Signal(str)

    def __init__(self, document: Document) -> None:
        super().__init__()
        self._document = document
        self._tabbed_from: int | None = None
        self.cells = TableModel(document.table, document.layout, self)
        self._needs = self._column_needs()
        self.setModel(self.cells)
        self.setItemDelegate(delegate := CellDelegate(document, self))
        delegate.left_by.connect(self._move_by)
        trigger = QAbstractItemView.EditTrigger
        self.setEditTriggers(trigger.DoubleClicked | trigger.AnyKeyPressed)
        self.setWordWrap(False)
        self.setAccessibleName("Data table")
        self.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.horizontalHeader().setHighlightSections(False)
        # With the grid's own selection, a heading would ask about every row of its column at each paint.
        self.horizontalHeader().setSelectionModel(QItemSelectionModel(self.cells, self))
        self.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        self.verticalHeader().setHighlightSections(False)
        self.verticalHeader().setMinimumSectionSize(0)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 5)
        self.verticalHeader().setMinimumWidth(self.fontMetrics().horizontalAdvance("0000"))
        self.row_commands = [
            action(self, "&Insert Row", self.insert_row, "Ctrl++"),
            action(self, "Re&move Rows", self.remove_rows, "Ctrl+-"),
        ]
        self.row_commands[0].setShortcuts([QKeySequence(keys) for keys in ("Ctrl++", "Ctrl+=", "Ins")])
        for command in self.row_commands:  # elsewhere, these keys mean other things
            command.setShortcutContext(Qt.ShortcutContext.WidgetWithChildrenShortcut)
            self.addAction(command)
        self._shown = document.state.current
        document.changed.connect(self._refresh)
        self.go_to(0, 0)

    def go_to(self, row: int, column: int) -> None:
        index = self.cells.index(min(row, self.cells.rowCount() - 1), column)
        self.selectionModel().setCurrentIndex(index, QItemSelectionModel.SelectionFlag.ClearAndSelect)

    def needed_width(self) -> int:
        margins = self.verticalHeader().minimumWidth() + self.verticalScrollBar().sizeHint().width()
        return sum(self._needs) + margins

    def copy(self) -> None:
        QGuiApplication.clipboard().setText(blocks.block_text(self._document, self._selected()))

    def cut(self) -> None:
        self.copy()
        blocks.fill_block(self._document, self._selected(), "", "Cut")

    def paste(self) -> None:
        try:
            if (text := QGuiApplication.clipboard().text()).strip():
                self.announced.emit(blocks.paste_block(self._document, self._selected(), text))
        except InputError as error:
            self.refused.emit(str(error))

    def clear_cells(self) -> None:
        blocks.fill_block(self._document, self._selected(), "", "Clear")

    def insert_row(self) -> None:
        self.setFocus()
        row, _ = min(self._selected())
        self._document.edit_table(self._document.table.with_blank_row(row), "Insert Row")
        self.go_to(row, 0)

    def remove_rows(self) -> None:
        self.setFocus()
        cells = self._selected()
        self._document.edit_table(self._document.table.without_rows({row for row, _ in cells}), "Remove Rows")
        self.go_to(*min(cells))

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in (_Key.Key_Delete, _Key.Key_Backspace):
            self.clear_cells()
        elif event.key() == _Key.Key_F2:  # on a Mac, Qt's own key for this is Return
            self.edit(self.currentIndex())
        elif event.key() in (_Key.Key_Return, _Key.Key_Enter, _Key.Key_Tab, _Key.Key_Backtab):
            event.setAccepted(self._move_by(event))
        else:
            super().keyPressEvent(event)

    def contextMenuEvent(self, event: QContextMenuEvent) -> None:
        menu = QMenu(self)
        commands = {"Cu&t": self.cut, "&Copy": self.copy, "&Paste": self.paste, "C&lear": self.clear_cells}
        fill(menu, [*(action(menu, text, do) for text, do in commands.items()), SEPARATOR, *self.row_commands])
        menu.exec(event.globalPos())
        menu.deleteLater()

    def minimumSizeHint(self) -> QSize:
        return QSize(super().minimumSizeHint().width(), 6 * self.verticalHeader().defaultSectionSize())

    def sizeHint(self) -> QSize:
        """It asks for little, and takes whatever the parameters leave."""
        return self.minimumSizeHint()

    def resizeEvent(self, event: QResizeEvent) -> None:
        super().resizeEvent(event)
        self._share_width()
        if self.isAncestorOf(self.window().focusWidget()):  # a reason that comes or goes must not hide the typing
            self.scrollTo(self.currentIndex())

    def _move_by(self, event: QKeyEvent) -> bool:
        """Whether the key led to a cell. Tab beyond either end leaves the grid."""
        row, column, width = self.currentIndex().row(), self.currentIndex().column(), self.cells.columnCount()
        tabbed_from = None
        match event.key():
            case _Key.Key_Tab:
                tabbed_from = column if self._tabbed_from is None else self._tabbed_from
                row, column = divmod(row * width + column + 1, width)
            case _Key.Key_Backtab:
                row, column = divmod(row * width + column - 1, width)
            case _Key.Key_Up:
                row -= 1
            case _Key.Key_Down:
                row += 1
            case _:
                row, column = self._after_enter(row, column)
        if not 0 <= row < self.cells.rowCount():
            return event.key() in (_Key.Key_Return, _Key.Key_Enter)
        self.go_to(row, column)
        self._tabbed_from = tabbed_from if column else None
        return True

    def _after_enter(self, row: int, column: int) -> tuple[int, int]:
        """Along a row until it is full, then down, so that a new table can be typed on the keypad alone."""
        columns = range(self.cells.columnCount())
        if empty := [at for at in columns if at > column and not self.cells.text(row, at)]:
            return row, empty[0]
        if not any(self.cells.text(row + 1, at) for at in columns[1:]):
            is_given = self._document.layout.usual_classes and self.cells.text(row + 1, 0)
            if is_given or not self.cells.text(row + 1, 0):
                return row + 1, 1 if is_given else 0
        return row + 1, column if self._tabbed_from is None else self._tabbed_from

    def currentChanged(self, current: Index, previous: Index) -> None:
        super().currentChanged(current, previous)
        self._tabbed_from = None

    def _selected(self) -> blocks.Places:
        indexes = self.selectedIndexes() or [self.currentIndex()]
        return [(max(index.row(), 0), max(index.column(), 0)) for index in indexes]

    def _refresh(self) -> None:
        cell = self.indexWidget(self.currentIndex())
        typing = isinstance(cell, OpenCell) and cell.writing
        if cell and not typing:
            self.closeEditor(cell, CellDelegate.EndEditHint.NoHint)
        if self._shown != self._document.state.current:
            self._shown = self._document.state.current
            self.reset()
        least_rows = self.currentIndex().row() + 1 if typing else 0
        self.cells.show_table(self._document.table, self._document.layout, least_rows)
        if not self.currentIndex().isValid():
            self.go_to(0, 0)
        self._needs = self._column_needs()
        self._share_width()

    def _share_width(self) -> None:
        """Give each column what it needs, and an equal part of what is left."""
        needs = self._needs
        spare, odd = divmod(max(self.viewport().width() - sum(needs), 0), len(needs))
        for at, need in enumerate(needs):
            self.setColumnWidth(at, need + spare + (at < odd))

    def _column_needs(self) -> list[int]:
        """Room for the heading and the first cells, in coarse steps, so that columns seldom move under a typist."""
        digit, rows = self.fontMetrics().horizontalAdvance("0"), range(min(_MEASURED_ROWS, self.cells.rowCount()))
        needs = []
        for at, column in enumerate(self.cells.columns):
            longest = min(max(len(self.cells.text(row, at)) for row in rows), _MOST_CHARACTERS)
            heading = self.fontMetrics().horizontalAdvance(column.label[:_MOST_CHARACTERS])
            needs.append(max(heading, digit * (longest + -longest % 3)) + 10)
        return needs
