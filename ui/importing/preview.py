"""The two previews of an import: the file as it is, and the table that it gives."""

from collections.abc import Sequence

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem

from core.columns import Layout
from core.notation.numbers import is_number
from core.reading.sheet import Sheet, column_letters
from core.table import Table
from core.tables.reader import Reading
from ui.kit.theme import colours
from ui.kit.widgets import RIGHT

MOST_ROWS = 200

_MOST_CELLS = 6000
_MOST_COLUMN_WIDTH = 180


class Preview(QTableWidget):
    def __init__(self, name: str) -> None:
        super().__init__()
        self.setAccessibleName(name)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setSelectionMode(QAbstractItemView.SelectionMode.NoSelection)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        self.horizontalHeader().setSectionsClickable(False)
        self.horizontalHeader().setMaximumSectionSize(_MOST_COLUMN_WIDTH)
        self.horizontalHeader().setMinimumSectionSize(56)
        self.verticalHeader().setMinimumSectionSize(0)
        self.verticalHeader().setDefaultSectionSize(self.fontMetrics().height() + 4)
        self.verticalHeader().setDefaultAlignment(RIGHT)

    def show_rows(self, headings: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
        rows = rows[: min(MOST_ROWS, max(_MOST_CELLS // max(len(headings), 1), 8))]
        self.clear()
        self.setColumnCount(len(headings))
        self.setRowCount(len(rows))
        self.setHorizontalHeaderLabels(headings)
        for number, texts in enumerate(rows):
            for at, text in enumerate(texts[: len(headings)]):
                item = QTableWidgetItem(text[:200])
                if is_number(text):
                    item.setTextAlignment(RIGHT)
                self.setItem(number, at, item)
        self.resizeColumnsToContents()

    def show_table(self, table: Table, layout: Layout) -> None:
        rows = [[table.cell(row, name) for name in layout.names] for row in range(min(len(table.rows), MOST_ROWS))]
        self.show_rows([column.label for column in layout.columns], rows)

    def show_sheet(self, sheet: Sheet, roles: dict[int, str] | None = None) -> None:
        width = max(map(len, sheet.head[:MOST_ROWS]), default=0)
        self.show_rows([(roles or {}).get(at, column_letters(at)) for at in range(width)], sheet.head)

    def show_reading(self, reading: Reading) -> None:
        """The columns in use are tinted and headed by their roles, and what lies above the table is greyed."""
        grid, found = reading.grid, reading.match
        labels = {field.setting: field.column.label for field in found.shape.fields}
        roles = {at: labels[setting] for setting, at in found.columns.items()}
        self.show_sheet(grid.sheet, roles)
        bold, tint, grey = self.font(), QColor(colours().selection), QColor(colours().muted)
        bold.setBold(True)
        for number in range(self.rowCount()):
            for at in range(self.columnCount()):
                if (item := self.item(number, at)) is None:
                    continue
                if number == grid.header_row:
                    item.setFont(bold)
                elif number >= grid.first_row and at in roles:
                    item.setBackground(tint)
                else:
                    item.setForeground(grey)
        self.resizeColumnsToContents()
        if roles:
            self.scrollTo(self.model().index(0, min(roles)))
