"""The two previews of an import: the file as it is, and the table that it gives."""

from collections.abc import Collection, Mapping, Sequence
from itertools import product

from PySide6.QtGui import QColor
from PySide6.QtWidgets import QAbstractItemView, QTableWidget, QTableWidgetItem

from core.columns import Layout
from core.notation.numbers import is_number
from core.notation.table import Table
from core.survey.survey import Survey
from core.survey.variable import Variable
from ui.kit.theme import colours
from ui.kit.widgets import RIGHT

_MOST_ROWS = 200
_FIRST_ROWS, _MOST_COLUMNS = 30, 60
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
        rows = [[table.cell(row, name) for name in layout.names] for row in range(min(len(table.rows), _MOST_ROWS))]
        self.show_rows([column.label for column in layout.columns], rows)

    def show_survey(self, survey: Survey, names: Collection[str], roles: Mapping[str, str]) -> None:
        """The first rows of these variables. Those that have a role come first, tinted and headed by it."""
        shown = sorted((each for each in survey.variables if each.name in names), key=lambda x: x.name not in roles)
        shown = shown[:_MOST_COLUMNS]
        headings = [f"{roles[each.name]}\n{each.name}" if each.name in roles else each.name for each in shown]
        rows = range(min(survey.size, _FIRST_ROWS))
        self.show_rows(headings, [[_labelled(each, row) for each in shown] for row in rows])
        self.setVerticalHeaderLabels([str(survey.row_number(row)) for row in rows])
        for at, row in product(range(sum(each.name in roles for each in shown)), rows):
            if item := self.item(row, at):
                item.setBackground(QColor(colours().selection))


def _labelled(variable: Variable, row: int) -> str:
    text = variable.text(row)
    return " ".join(filter(None, [text, variable.value_labels.get(text)]))
