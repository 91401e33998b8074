"""The dialog in which questions are typed or pasted as the rows of a table."""

import csv
from collections.abc import Callable, Sequence
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QGuiApplication, QKeyEvent, QKeySequence
from PySide6.QtWidgets import QAbstractItemDelegate, QDialog, QDialogButtonBox, QWidget

from core.entry.drafting import HEADINGS, Draft
from core.notation.formats import listed
from core.problems import InputError
from core.survey.browsing import block_cells
from core.survey.types import TYPES
from ui.kit.messages import confirm
from ui.kit.widgets import action, column, label, lay_out, say, size_dialog, styled
from ui.listing.lines import EDITABLE, ENTER, Index, Role
from ui.listing.listing import Listing, ListingHeading, ListingView

_HELP = Draft(
    wording="The question as it is asked.",
    name="A short name for rules and tables, such as age. If it is empty, it is q2, q3 and so on.",
    type=f"{listed(list(TYPES.values()), 'or')}. The first letters are enough. If it is empty, a question with codes "
    "is a category, and any other is a number.",
    answers="Codes, such as 1 = Yes, 2 = No. Or labels alone, such as Yes, No. Or a range, such as 0 to 120.",
    missing="The codes for no answer, such as 98, 99.",
    required="Type yes if it cannot be left blank.",
    only_if="A condition on earlier answers, such as age >= 15. In a roster, questionnaire.size is an answer above it.",
    must="A condition that every answer has to meet, such as sons <= children.",
    roster="For a question that is asked on each line of a roster: the roster's name, such as members.",
)
_DIGITS = (0, 12, 13, 24, 14, 10, 17, 17, 12)
_SPARE_ROWS = 20


class _Drafts(Listing):
    headings = tuple(map(ListingHeading, HEADINGS, _HELP, _DIGITS))

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.rows: list[list[str]] = []
        self.write({})

    def text(self, row: int, title: str) -> str:
        return self.rows[row][HEADINGS.index(title)]

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical and role == Role.DisplayRole:
            return section + 1
        return super().headerData(section, orientation, role)

    def flags(self, index: Index) -> Qt.ItemFlag:
        return EDITABLE

    def enter(self, index: Index, value: Any) -> None:
        self.write({(index.row(), index.column()): value})

    def write(self, cells: dict[tuple[int, int], str]) -> None:
        wanted = max((row for row, _ in cells), default=0) + _SPARE_ROWS
        self.rows += [[""] * len(HEADINGS) for _ in range(wanted - len(self.rows))]
        for (row, place), text in cells.items():
            self.rows[row][place] = text
        self.resize(len(self.rows), len(HEADINGS))


class _DraftsView(ListingView):
    """Tab goes along a row, and Enter to the start of the next."""

    def __init__(self, drafts: _Drafts) -> None:
        super().__init__("Questions", drafts)
        self._drafts = drafts
        styled(self, "")
        self.setSelectionBehavior(self.SelectionBehavior.SelectItems)
        self.setShowGrid(True)
        self.setAlternatingRowColors(False)
        self.setTabKeyNavigation(True)
        self.verticalHeader().show()
        self.go_to(0, 0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() in ENTER:
            self.go_to(self.currentIndex().row() + 1, 0)
        elif event.matches(QKeySequence.StandardKey.Paste):
            self._paste()
        elif event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self._drafts.write({(each.row(), each.column()): "" for each in self.selectedIndexes()})
        else:
            super().keyPressEvent(event)

    def closeEditor(self, editor: QWidget, hint: QAbstractItemDelegate.EndEditHint) -> None:
        super().closeEditor(editor, hint)
        if hint == QAbstractItemDelegate.EndEditHint.SubmitModelCache:
            self.go_to(self.currentIndex().row(), 0)

    def _paste(self) -> None:
        top, left = self.currentIndex().row(), self.currentIndex().column()
        try:
            block = block_cells(QGuiApplication.clipboard().text())
        except csv.Error:
            self._drafts.refused.emit("This text cannot be read as a table. Copy the cells from a spreadsheet.")
            return
        if block and tuple(block[0]) == HEADINGS[left : left + len(block[0])]:
            del block[0]
        cells = {(top + down, left + along): text for down, row in enumerate(block) for along, text in enumerate(row)}
        if any(text.strip() and place >= len(HEADINGS) for (_, place), text in cells.items()):
            self._drafts.refused.emit("There are too many columns to paste here. Start further left, or copy fewer.")
        else:
            self._drafts.write({cell: text for cell, text in cells.items() if cell[1] < len(HEADINGS)})


class DraftingDialog(QDialog):
    def __init__(self, parent: QWidget, form_name: str, add: Callable[[Sequence[Draft]], None]) -> None:
        """It stays open for as long as `add` raises InputError."""
        super().__init__(parent)
        self.setWindowTitle(f"Add questions: {form_name}")
        self._add, self._drafts = add, _Drafts(self)
        self.view, self.help = _DraftsView(self._drafts), label(_HELP[0], "muted", wrap=True)
        self.problem = label("", "error", wrap=True)
        buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        buttons.addButton("&Add Them", QDialogButtonBox.ButtonRole.AcceptRole).setDefault(True)
        self.addAction(action(self, "Add Them", self.accept, "Ctrl+Return"))
        buttons.accepted.connect(self.accept)
        buttons.rejected.connect(self.reject)
        self._drafts.refused.connect(lambda text: say(self.problem, text))
        self.view.selectionModel().currentColumnChanged.connect(lambda index: self.help.setText(_HELP[index.column()]))
        words = "Type a row for each question, or paste the rows from a spreadsheet. Only the question is needed."
        lay_out(self, column(label(words, wrap=True), self.view, self.help, self.problem, buttons, spacing=8), 12)
        self.problem.hide()
        size_dialog(self, 1240, 520)
        self.view.setFocus()

    def accept(self) -> None:
        self.view.enter_open_cell()
        try:
            self._add([Draft(*row) for row in self._drafts.rows])
        except InputError as error:
            say(self.problem, str(error))
            if (problem := error.problems[0]).row is not None and problem.column in HEADINGS:
                self.view.go_to(problem.row, HEADINGS.index(problem.column))
            self.view.setFocus()
        else:
            super().accept()

    def reject(self) -> None:
        self.view.enter_open_cell()
        has_work = any(text.strip() for row in self._drafts.rows for text in row)
        if not has_work or confirm(
            self, "Add questions", "Drop the questions that you typed?", "&Drop Them", "&Keep Them"
        ):
            super().reject()
