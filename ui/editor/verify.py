"""Double entry: the table is typed again, blind, and each cell that differs is settled."""

from dataclasses import replace

from PySide6.QtGui import QKeySequence
from PySide6.QtWidgets import QDialog, QDialogButtonBox, QWidget

from core.entry.typed.verify import CellDifference, DoubleEntry
from core.notation.table import Table
from core.problems import quoted
from core.project.state import TabState
from core.tables.paste import settled
from ui.editor.editor import Editor
from ui.kit.messages import confirm
from ui.kit.numbers import system_decimal_mark
from ui.kit.widgets import action, column, label, lay_out
from ui.listing.settling import Dispute, SettleDialog
from ui.project.session import Document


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
        self.editor = Editor(self._second)
        advice = label("Type the table again from the paper, in the same order. The first entry is hidden.", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("C&ompare", QDialogButtonBox.ButtonRole.AcceptRole)
        buttons.accepted.connect(self._compare)
        buttons.rejected.connect(self.reject)
        history, keys = self._second.history, QKeySequence.StandardKey
        self.editor.addActions(
            [action(self, "Undo", history.undo, keys.Undo), action(self, "Redo", history.redo, keys.Redo)]
        )
        lay_out(self, column(advice, self.editor, buttons, spacing=10), 12)
        self.resize(560, min(480, parent.window().height()))
        self.editor.grid.setFocus()
        self.editor.grid.go_to(len(second.table.rows), 0)

    def reject(self) -> None:
        text = "Leave without verifying? The second entry will be lost."
        if not self._second.table.rows or confirm(self, "Verify", text, "&Leave", "&Stay"):
            self._keep(None)
            super().reject()

    def _keep(self, second: Table | None) -> None:
        state = self._document.state
        self._document.edit(state.with_dataset(replace(state.dataset, second_entry=second)), "Verify", self._spell)

    def _compare(self) -> None:
        document = self._document
        entry = DoubleEntry(document.table, self._second.table, document.layout)
        if (answers := self._settle(entry.differences())) is None:
            self.editor.grid.setFocus()
            return
        corrected = sum(text != cell.first for cell, text in answers.items())
        state = document.state.with_table(entry.settled(answers) if corrected else document.table)
        verified = state.dataset.as_verified(entry.cells, len(answers))
        document.edit(state.with_dataset(verified), "Verify", self._spell)
        self.outcome = f"Verified. Cells that differed: {len(answers)}. Corrected: {corrected}."
        self.accept()

    def _settle(self, found: list[CellDifference]) -> dict[CellDifference, str] | None:
        dialog = SettleDialog(
            self,
            found,
            _dispute,
            _third_answer,
            headings=("Row", "Column", "First entry", "Second entry"),
            title=self.windowTitle(),
            summary="The two entries of this table differ." if found else "The two entries agree in every cell.",
            verb="&Done",
        )
        dialog.buttons.button(QDialogButtonBox.StandardButton.Cancel).setText("&Back")
        return dialog.answers()


def _dispute(cell: CellDifference) -> Dispute:
    return Dispute("new" if cell.row is None else str(cell.row + 1), cell.column.label, cell.first, cell.second)


def _third_answer(cell: CellDifference, typed: str) -> str:
    """A blank is allowed, since a row whose cells are all blank is removed."""
    text = settled(typed, cell.column, system_decimal_mark())
    if text:
        cell.column.parse(text)
    return text
