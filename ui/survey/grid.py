"""The sheet's grid, and what can be done to the cells that are selected in it."""

import csv
from collections.abc import Callable
from functools import partial
from itertools import product

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QGuiApplication, QKeyEvent

from core.notation.formats import COUNT, counted
from core.problems import InputError, quoted
from core.survey.browsing import block_cells, block_text, shown
from core.survey.editing import appended, without_rows
from core.survey.losses import is_keyed, loss
from core.survey.survey import Survey
from core.survey.wholes import lines_lost
from ui.kit.widgets import SEPARATOR, action, label, restyle, say
from ui.listing.lines import LongTable
from ui.project.session import SurveyDocument
from ui.survey.cells import SheetDelegate, SheetModel
from ui.survey.consent import agreed

_MOST_COPIED, _MOST_WRITTEN = 5_000_000, 100_000  # cells
_MEASURED_ROWS, _MOST_CHARACTERS = 30, 24


class SheetGrid(LongTable):
    announced = Signal(str)

    def __init__(self, cells: SheetModel, document: SurveyDocument) -> None:
        super().__init__("Sheet", cells, document)
        self.cells, self._document = cells, document
        self._measured: object = None
        self.formula = label("", "muted", wrap=True)  # of the column in hand, for the page to place
        self.selectionModel().currentColumnChanged.connect(self._show_formula)
        self.doubleClicked.connect(self._check_typable)
        self.setItemDelegate(SheetDelegate(cells, self))
        self.setTabKeyNavigation(True)
        self.setHorizontalScrollMode(self.ScrollMode.ScrollPerPixel)
        self.horizontalHeader().sectionPressed.disconnect()  # a click sorts, and selects nothing
        self.horizontalHeader().sectionEntered.disconnect()
        self.horizontalHeader().sectionClicked.connect(self._cycle_sorting)
        self.row_commands = [
            action(self, "Add a Ro&w", self._add_row, "Ins"),
            action(self, "Re&move Rows", self._remove_rows, "Ctrl+-"),
        ]
        self.sorting = [
            action(self, "Sort &Upwards", partial(self._sort, False), "Alt+Up"),
            action(self, "Sort &Downwards", partial(self._sort, True), "Alt+Down"),
            action(self, "&Original Order", partial(self._sort, None), "Alt+Home"),
        ]
        for command in (*self.row_commands, *self.sorting):  # elsewhere, these keys mean other things
            command.setShortcutContext(Qt.ShortcutContext.WidgetShortcut)
            self.addAction(command)
        editing = {"Cu&t": self.cut, "&Copy": self.copy, "&Paste": self.paste, "C&lear": self.clear_cells}
        own = [action(self, text, do) for text, do in editing.items()]
        self.commands = [*own, SEPARATOR, *self.row_commands, SEPARATOR, *self.sorting]

    def show_survey(self, survey: Survey) -> None:
        same, row, column = survey.id == self.cells.survey.id, self.currentIndex().row(), self.currentIndex().column()
        self.cells.show_survey(survey)
        self.fit_columns()
        if not same:
            self.go_to(0, 0)
        elif not self.currentIndex().isValid():
            self.go_to(row, column)
        self._show_formula()

    def fit_columns(self) -> None:
        """Qt's own fitting would ask about thousands of cells. A dragged width stays until the columns change."""
        survey, metrics = self.cells.survey, self.fontMetrics()
        digit, last = metrics.horizontalAdvance("0"), survey.row_number(survey.size - 1) if survey.size else 0
        self.verticalHeader().setFixedWidth(digit * (max(len(str(last)), 2) + 4))
        columns = (
            survey.id,
            survey.size > 0,
            self.cells.labels,
            [(self.cells.title(each), each.value_labels) for each in survey.variables],
        )
        if columns == self._measured:
            return
        self._measured = columns
        for at, variable in enumerate(survey.variables):
            levels = {
                *variable.codes[:_MEASURED_ROWS].tolist(),
                *variable.codes[:: survey.size // _MEASURED_ROWS + 1].tolist(),
            }
            longest = max((shown(variable, level, self.cells.labels) for level in levels), key=len, default="")
            texts = (self.cells.title(variable)[:_MOST_CHARACTERS] + " ▾", longest[:_MOST_CHARACTERS], "0000")
            self.setColumnWidth(at, max(map(metrics.horizontalAdvance, texts)) + 2 * digit)

    def copy(self) -> None:
        self._try(self._copy)

    def cut(self) -> None:
        if self._try(self._copy):
            self._try(partial(self._fill, "", "Cut"))

    def clear_cells(self) -> None:
        self._try(partial(self._fill, "", "Clear"))

    def paste(self) -> None:
        self._try(self._paste)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        opens = event.key() == Qt.Key.Key_F2 or (event.text() and event.text().isprintable())
        if event.key() in (Qt.Key.Key_Delete, Qt.Key.Key_Backspace):
            self.clear_cells()
        elif opens and self.cells.is_computed(self.currentIndex().column()):
            self._check_typable()
        else:
            super().keyPressEvent(event)

    def _check_typable(self) -> None:
        self._try(partial(self.cells.check_typable, self.currentIndex().column()))

    def _show_formula(self) -> None:
        cells, column = self.cells, self.currentIndex().column()
        if not cells.is_computed(column):
            say(self.formula, "")
            return
        variable = cells.survey.variables[column]
        say(self.formula, cells.formula_in_words(variable))
        restyle(self.formula, "look", "error" if variable.name in cells.errors else "muted")

    def _try(self, do: Callable[[], None]) -> bool:
        try:
            do()
        except InputError as error:
            self.cells.refused.emit(str(error))
            return False
        self.cells.refused.emit("")
        return True

    def _copy(self) -> None:
        (rows, columns), cells = self.selected(), self.cells
        if len(rows) * len(columns) > _MOST_COPIED:
            raise InputError(
                f"At most {COUNT(_MOST_COPIED)} cells can be copied. Export the survey from the File menu."
            )
        variables = [cells.survey.variables[column] for column in columns]
        whole = len(rows) == len(cells.rows) > 1
        QGuiApplication.clipboard().setText(block_text(variables, cells.rows[rows], cells.labels, headed=whole))

    def _fill(self, text: str, name: str) -> None:
        blocks = [(range(top, bottom), range(left, right)) for top, bottom, left, right in self.blocks()]
        _check_size(sum(len(rows) * len(columns) for rows, columns in blocks))
        self.cells.write({cell: text for block in blocks for cell in product(*block)}, name)

    def _paste(self) -> None:
        """One cell fills the selection. A block goes from its first cell on."""
        try:
            block = block_cells(QGuiApplication.clipboard().text())
        except csv.Error:
            raise InputError("The clipboard does not hold a block of cells.") from None
        rows, columns = self.selected()
        if not (block and len(rows)):
            return
        top, left, width = int(rows[0]), int(columns[0]), max(map(len, block))
        if block[0] == self.cells.survey.names[left : left + width] and len(block) > 1:
            del block[0]
        elif len(block) == width == 1:
            self._fill(block[0][0], "Paste")
            return
        if top + len(block) > self.cells.rowCount() or left + width > self.cells.columnCount():
            size = f"{COUNT(len(block))} by {COUNT(width)} cells"
            raise InputError(f"The copied block, of {size}, does not fit from here. Import it to make a new survey.")
        _check_size(len(block) * width)
        texts = {(row, at): text for row, line in enumerate(block, top) for at, text in enumerate(line, left)}
        self.cells.write(texts, "Paste")

    def _add_row(self) -> None:
        if self.cells.stored.variables:
            self._document.edit(appended(self.cells.stored, [{}]), "Add a Row")
            self.cells.narrow(None)
            self.go_to(int(self.cells.rows.argmax()), 0)

    def _remove_rows(self) -> None:
        (rows, _), column = self.selected(), self.currentIndex().column()
        if not len(rows):
            return
        survey = self.cells.stored
        shorter = without_rows(survey, self.cells.rows[rows])
        said = list(loss(survey, shorter).sentences) if is_keyed(survey) else []
        for name, count in lines_lost(survey, self.cells.rows[rows]).items():
            said.append(f"This also removes {counted(count, 'line', 'lines')} of {quoted(name)}.")
        if agreed(self, "Remove rows", said, "&Remove"):
            self._document.correct(shorter, "Remove Rows")
            self.go_to(int(rows[0]), column)
            self.announced.emit(f"Removed {counted(len(rows), 'row', 'rows')}. Undo brings back what was there.")

    def _cycle_sorting(self, column: int) -> None:
        name = self.cells.survey.names[column]
        steps = {(name, False): True, (name, True): None}
        self.go_to(0, column)
        self._sort(steps.get(self.cells.sorting, False) if self.cells.sorting else False)

    def _sort(self, descending: bool | None) -> None:
        if (column := self.currentIndex().column()) >= 0:
            self.cells.sort_by(None if descending is None else (self.cells.survey.names[column], descending))
            self.go_to(0, column)


def _check_size(cells: int) -> None:
    if cells > _MOST_WRITTEN:
        raise InputError(
            f"At most {COUNT(_MOST_WRITTEN)} cells can be changed at once. "
            "To change a code in every row, merge it under Variables."
        )
