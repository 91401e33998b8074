"""A table's first column, kept in view while the others scroll sideways."""

from PySide6.QtCore import QModelIndex, Qt
from PySide6.QtWidgets import QAbstractItemView, QTableView

from ui.kit.widgets import styled


class FirstColumn(QTableView):
    """A second view of the same items, laid over the table. Clicks go through it."""

    def __init__(self, table: QTableView) -> None:
        super().__init__(table)
        self._table = table
        styled(self, "bare")
        self.setModel(table.model())
        self.setSelectionModel(table.selectionModel())
        self.setAttribute(Qt.WidgetAttribute.WA_TransparentForMouseEvents)
        self.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        self.setAutoScroll(False)
        self.setShowGrid(False)
        self.setVerticalScrollMode(QAbstractItemView.ScrollMode.ScrollPerPixel)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.verticalHeader().hide()
        self.verticalHeader().setMinimumSectionSize(0)
        self.horizontalHeader().setHighlightSections(False)
        self.hide()
        table.horizontalScrollBar().valueChanged.connect(self._place)
        table.verticalScrollBar().valueChanged.connect(self._place)
        table.selectionModel().currentColumnChanged.connect(self._uncover)

    def fit(self) -> None:
        """Call it when the table's rows or columns have new sizes."""
        for row in range(self.model().rowCount()):
            self.setRowHeight(row, self._table.rowHeight(row))
        self._place()

    def _place(self) -> None:
        table, room = self._table, self._table.viewport().geometry()
        self.setVisible(table.horizontalScrollBar().value() > 0 and table.columnWidth(0) < room.width() / 2)
        if not self.isHidden():
            above_footer = min(max(table.rowViewportPosition(self.model().rowCount() - 1), 0), room.height())
            self.horizontalHeader().setFixedHeight(table.horizontalHeader().height())
            # It covers whole columns, since 10.5 with its first digit hidden would be read as 0.5.
            edges = map(table.columnViewportPosition, range(self.model().columnCount()))
            width = next((edge for edge in edges if edge >= table.columnWidth(0)), table.columnWidth(0))
            self.setColumnWidth(0, width)
            self.setGeometry(room.left(), 0, width, room.top() + above_footer)
            self.updateGeometries()
            self.verticalScrollBar().setValue(table.verticalScrollBar().value())

    def _uncover(self, current: QModelIndex) -> None:
        """The arrow keys must not lead to a cell that lies under it."""
        covered = self._table.columnWidth(0) - self._table.columnViewportPosition(current.column())
        if self.isVisible() and covered > 0:
            bar = self._table.horizontalScrollBar()
            bar.setValue(bar.value() - covered)
