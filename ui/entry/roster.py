"""A roster in the form: a grid of its lines, with one box that moves to the answer whose turn it is."""

from typing import Any

from PySide6.QtCore import QAbstractTableModel, QEvent, Qt, Signal
from PySide6.QtGui import QColor, QWheelEvent
from PySide6.QtWidgets import QHeaderView, QSizePolicy, QTableView, QWidget

from core.entry.answers import meaning
from core.entry.lines import Lines
from core.entry.prepared import PreparedRoster
from core.survey.variable import Variable
from ui.entry.box import AnswerBox
from ui.kit.messages import tooltip
from ui.kit.theme import colours
from ui.kit.widgets import column, label, lay_out, row
from ui.listing.lines import Index, Role

_LONGEST_HEADING = 26  # characters. A longer question is headed by its name
_NARROWEST, _WIDEST = 8, 24  # digits

_Cell = tuple[str, bool]  # the answer, and whether it is skipped


class _Cells(QAbstractTableModel):
    def __init__(self, variables: list[Variable], parent: QWidget) -> None:
        super().__init__(parent)
        self.variables = variables
        self.lines: list[list[_Cell]] = []
        self.numbers: list[str] = []

    def show(self, lines: list[list[_Cell]], numbers: list[str]) -> None:
        if numbers != self.numbers:
            self.beginResetModel()
            self.lines, self.numbers = lines, numbers
            self.endResetModel()
        for at in [at for at, line in enumerate(lines) if line != self.lines[at]]:
            self.lines[at] = lines[at]
            self.dataChanged.emit(self.index(at, 0), self.index(at, len(self.variables) - 1))

    def rowCount(self, _: Index | None = None) -> int:
        return len(self.lines)

    def columnCount(self, _: Index | None = None) -> int:
        return len(self.variables)

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role not in (Role.DisplayRole, Role.ForegroundRole):
            return None
        text, skipped = self.lines[index.row()][index.column()]
        if role == Role.ForegroundRole:
            return QColor(colours().muted) if skipped else None
        variable = self.variables[index.column()]
        means = "Skipped" if skipped else meaning(variable, text) if variable.kind in ("number", "text") else ""
        return _shown(text, means)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return self.numbers[section] if role == Role.DisplayRole else None
        variable = self.variables[section]
        if role == Role.ToolTipRole:
            return tooltip(f"{variable.name}: {variable.label}" if variable.label else variable.name)
        return _heading(variable) if role == Role.DisplayRole else None


def _shown(answer: str, means: str) -> str:
    """A code that is a word says no more than its label."""
    return means if means and answer.isidentifier() and len(answer) > 1 else f"{answer}  {means}".strip()


def _heading(variable: Variable) -> str:
    return variable.label if 0 < len(variable.label) <= _LONGEST_HEADING else variable.name


class _Table(QTableView):
    def keyPressEvent(self, event: QEvent) -> None:
        event.ignore()  # the keys that the box leaves are the page's

    def wheelEvent(self, event: QWheelEvent) -> None:
        if event.angleDelta().x():
            super().wheelEvent(event)
        else:
            event.ignore()


class RosterGrid(QWidget):
    chosen = Signal(int, int)  # a line and a column, with the mouse

    def __init__(self, form: PreparedRoster) -> None:
        super().__init__()
        self._form, self._place = form, (-1, -1)
        self.cells = _Cells([form.blank[name] for name in form.names], self)
        self.title, self.question, self.table = label("", "heading"), label(), _Table()
        self.box = AnswerBox(self.table.viewport())
        self.box.pressed.connect(lambda: self.chosen.emit(*self._place))
        self.box.hide()
        self.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        self.question.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)  # the page has it in full
        self._arrange()
        top = row(self.title, self.question, spacing=18)
        top.setStretch(1, 1)
        lay_out(self, column(top, self.table, spacing=4), 0, 6)

    def show_lines(self, lines: Lines, *, skipped: bool, current: bool) -> None:
        shown = lines.lines if current else lines.kept
        cells = [[(line.shown(name), skipped or name in line.skipped) for name in self._form.names] for line in shown]
        self.cells.show(cells, lines.numbers(shown))
        self._fit(len(shown))
        self.title.setText(self._form.blank.name + (" (skipped)" if skipped else ""))
        self.setEnabled(not skipped)
        self.box.setFocusPolicy(Qt.FocusPolicy.StrongFocus if current else Qt.FocusPolicy.NoFocus)
        if current:
            self._show_box(lines)
        else:
            self._place = (-1, -1)
            self.question.setText("")

    def _show_box(self, lines: Lines) -> None:
        line = lines.line
        variable, place = self._form.blank[line.name], (lines.at, self._form.names.index(line.name))
        if (text := line.typed[line.name]) != self.box.text() or place != self._place:
            self.box.setText(text)  # which also forgets what Undo would bring from another cell
        self._place, wording = place, variable.label or variable.name
        self.question.setText(f"Line {self.cells.numbers[lines.at]}: {wording}")
        self.box.setAccessibleName(self.question.text())
        self.table.scrollTo(self.cells.index(*place))
        self._move_box()
        self.box.show()

    def _move_box(self) -> None:
        self.box.setGeometry(self.table.visualRect(self.cells.index(*self._place)))

    def _fit(self, lines: int) -> None:
        """It is as tall as its lines, so that only the form scrolls up and down."""
        table = self.table
        height = table.horizontalHeader().sizeHint().height() + 2 * table.frameWidth()
        height += max(lines, 1) * table.verticalHeader().defaultSectionSize()
        table.setFixedHeight(height + table.horizontalScrollBar().sizeHint().height())

    def _arrange(self) -> None:
        table, metrics = self.table, self.fontMetrics()
        digit = metrics.horizontalAdvance("0")
        table.setModel(self.cells)
        table.setAccessibleName(self._form.blank.name)
        table.setFocusPolicy(Qt.FocusPolicy.NoFocus)
        table.setSelectionMode(QTableView.SelectionMode.NoSelection)
        table.setVerticalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        table.setHorizontalScrollMode(QTableView.ScrollMode.ScrollPerPixel)
        table.setWordWrap(False)
        table.verticalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        table.verticalHeader().setDefaultSectionSize(self.box.sizeHint().height())
        table.verticalHeader().setFixedWidth(5 * digit)
        table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Fixed)
        for at, variable in enumerate(self.cells.variables):
            answers = [_shown(code, label) for code, label in variable.value_labels.items()]
            least = _WIDEST if variable.kind == "text" and not answers else _NARROWEST
            needed = min(max(map(metrics.horizontalAdvance, answers), default=0), _WIDEST * digit)
            table.setColumnWidth(
                at, max(least * digit, needed, metrics.horizontalAdvance(_heading(variable))) + 3 * digit
            )
        table.pressed.connect(lambda index: self.chosen.emit(index.row(), index.column()))
        table.horizontalScrollBar().valueChanged.connect(self._move_box)
