"""Double entry: the table is typed again, blind, and each cell that differs is settled."""

from dataclasses import replace

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHeaderView,
    QPushButton,
    QStackedWidget,
    QTableWidget,
    QTableWidgetItem,
    QWidget,
)

from core.entry.typed.verify import CellDifference, DoubleEntry
from core.notation.table import Table
from core.problems import quoted
from core.project.state import TabState
from ui.editor.editor import Editor
from ui.kit.messages import confirm
from ui.kit.widgets import STRETCH, action, column, label, lay_out, row
from ui.project.session import Document

_FIRST, _SECOND, _RIGHT = 2, 3, 4


class Differences(QWidget):
    answered = Signal()

    def __init__(self) -> None:
        super().__init__()
        self._differences: list[CellDifference] = []
        self.answers: dict[CellDifference, str] = {}
        self.table = QTableWidget(0, 5)
        self.table.setAccessibleName("Cells that differ")
        self.table.setHorizontalHeaderLabels(["Row", "Column", "First entry", "Second entry", "Right value"])
        self.table.horizontalHeader().setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        self.table.horizontalHeader().setHighlightSections(False)
        self.table.verticalHeader().hide()
        self.table.setTabKeyNavigation(False)
        self.table.cellClicked.connect(self._take)
        self.table.cellChanged.connect(self._note_typed)
        self.first, self.second = QPushButton("Keep the &First"), QPushButton("Take the &Second")
        self.first.clicked.connect(lambda: self._take(self.table.currentRow(), _FIRST))
        self.second.clicked.connect(lambda: self._take(self.table.currentRow(), _SECOND))
        lay_out(self, column(self.table, row(self.first, self.second, STRETCH)))

    @property
    def left(self) -> int:
        return len(self._differences) - len(self.answers)

    def ask_about(self, differences: list[CellDifference]) -> None:
        self._differences, self.answers = differences, {}
        self.table.setRowCount(len(differences))
        self.table.blockSignals(True)
        for at, cell in enumerate(differences):
            number = "new" if cell.row is None else str(cell.row + 1)
            for place, text in enumerate([number, cell.column.label, cell.first or "–", cell.second or "–", "?"]):
                item = QTableWidgetItem(text)
                item.setTextAlignment(Qt.AlignmentFlag.AlignCenter)
                if place != _RIGHT:
                    item.setFlags(item.flags() & ~Qt.ItemFlag.ItemIsEditable)
                self.table.setItem(at, place, item)
        self.table.blockSignals(False)
        self.table.setCurrentCell(0, _RIGHT)

    def _take(self, at: int, entry: int) -> None:
        if entry in (_FIRST, _SECOND) and (item := self.table.item(at, _RIGHT)):
            item.setText(self._differences[at].first if entry == _FIRST else self._differences[at].second)
            self._note_typed(at, _RIGHT)  # Qt is silent if the text was the same
            self.table.setCurrentCell(min(at + 1, self.table.rowCount() - 1), _RIGHT)

    def _note_typed(self, at: int, place: int) -> None:
        if item := self.table.item(at, place):
            self.answers[self._differences[at]] = item.text().strip()
            self.answered.emit()


class VerifyDialog(QDialog):
    """Once accepted, it has made its corrections and left its mark as one edit, and `outcome` says what they were.

    The second entry is kept in the data set as it is typed, so that the draft of unsaved work holds it too.
    """

    def __init__(self, document: Document, parent: QWidget) -> None:
        super().__init__(parent)
        self.setWindowTitle(f"Verify {quoted(document.state.dataset.name)}")
        self.outcome = ""
        self._document, self._spell = document, object()
        first = document.state.dataset
        second = replace(first, table=first.second_entry or Table(document.layout.names))
        self._second = Document.apart(document.name, TabState((second,)), self)
        self._second.changed.connect(lambda: self._keep(self._second.table))
        self._entry: DoubleEntry | None = None
        self.editor, self.differences = Editor(self._second), Differences()
        self._pages = QStackedWidget()
        self._pages.addWidget(self.editor)
        self._pages.addWidget(self.differences)
        self.advice = label(wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.back = buttons.addButton("&Back", QDialogButtonBox.ButtonRole.ActionRole)
        self.next = buttons.addButton("", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._go_on)
        buttons.rejected.connect(self.reject)
        self.back.clicked.connect(self._type)
        self.differences.answered.connect(self._count_left)
        history, keys = self._second.history, QKeySequence.StandardKey
        self.editor.addActions(
            [action(self, "Undo", history.undo, keys.Undo), action(self, "Redo", history.redo, keys.Redo)]
        )
        lay_out(self, column(self.advice, self._pages, buttons, spacing=10), 12)
        self.resize(560, min(480, parent.window().height()))
        self._type()
        self.editor.grid.go_to(len(second.table.rows), 0)

    def reject(self) -> None:
        text = "Leave without verifying? The second entry will be lost."
        if not self._second.table.rows or confirm(self, "Verify", text, "&Leave", "&Stay"):
            self._keep(None)
            super().reject()

    def _keep(self, second: Table | None) -> None:
        state = self._document.state
        self._document.edit(state.with_dataset(replace(state.dataset, second_entry=second)), "Verify", self._spell)

    def _type(self) -> None:
        self._entry = None
        self.advice.setText("Type the table again from the paper, in the same order. The first entry is hidden.")
        self._turn_to(self.editor, "C&ompare")

    def _go_on(self) -> None:
        if self._entry is None:
            self._compare(DoubleEntry(self._document.table, self._second.table, self._document.layout))
            return
        answers = self.differences.answers
        corrected = sum(text != cell.first for cell, text in answers.items())
        state = self._document.state.with_table(self._entry.settled(answers) if corrected else self._document.table)
        verified = state.dataset.as_verified(self._entry.cells, len(answers))
        self._document.edit(state.with_dataset(verified), "Verify", self._spell)
        self.outcome = f"Verified. Cells that differed: {len(answers)}. Corrected: {corrected}."
        self.accept()

    def _compare(self, entry: DoubleEntry) -> None:
        self._entry = entry
        self.differences.ask_about(entry.differences())
        self._turn_to(self.differences, "&Done")
        self.differences.setEnabled(bool(self.differences.left))
        self._count_left()

    def _count_left(self) -> None:
        left = self.differences.left
        self.next.setEnabled(not left)
        if left:
            self.advice.setText(f"Check the paper, then click the right entry or type the right value. Left: {left}.")
        else:
            self.advice.setText("All settled." if self.differences.answers else "The two entries agree in every cell.")
            self.next.setFocus()

    def _turn_to(self, page: QWidget, next_text: str) -> None:
        self._pages.setCurrentWidget(page)
        self.next.setText(next_text)
        self.next.setEnabled(True)
        self.back.setVisible(page is self.differences)
        page.setEnabled(True)
        (self.editor.grid if page is self.editor else self.differences.table).setFocus()
