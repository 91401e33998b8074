"""The page that shows a survey's rows, and finds among them."""

import re
from collections.abc import Sequence
from functools import partial

import numpy as np
from PySide6.QtCore import Qt
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QLineEdit

from core.formulas.conditions import meeting
from core.formulas.doubts import doubts
from core.notation.formats import COUNT
from core.problems import InputError, quoted
from core.survey.browsing import Rows, find
from core.survey.survey import Survey
from ui.kit.messages import tooltip
from ui.kit.notes import Notes
from ui.kit.widgets import STRETCH, action, column, flat_button, label, lay_out, row, say
from ui.listing.lines import ENTER
from ui.project.session import SurveyDocument
from ui.survey.cells import SheetModel
from ui.survey.grid import SheetGrid
from ui.survey.links import LinkLines
from ui.survey.page import SurveyPage

_WORDED_CONDITION = re.compile(r"\(|\b(?:and|or|not)\b", re.IGNORECASE)  # such as missing(age)
_FIND_HELP = "Enter finds the next cell that holds this, or a variable of this name. A condition shows only its rows."


class SheetPage(SurveyPage):
    def __init__(self, document: SurveyDocument) -> None:
        super().__init__(document)
        self.cells = SheetModel(document, self)
        self.grid = SheetGrid(self.cells, document)
        self.find_next = action(self, "Find &Next", partial(self._find, False), "F3")
        self.find_previous = action(self, "Find Pre&vious", partial(self._find, True), "Shift+F3")
        self.labels = action(self, "Show &Labels", self._switch_labels, "Ctrl+L", "Show labels in place of codes")
        self.labels.setCheckable(True)
        self.labels.setChecked(self.cells.labels)
        self.links = LinkLines(document, lambda: self.cells.rows[self.grid.selected()[0]])
        self.linked_rows = action(self, "Show Lin&ked Rows", self.links.follow_first, "Ctrl+Shift+L")
        self.search = QLineEdit(placeholderText="Find a value, or give a condition such as age > 49")
        self.search.setAccessibleName("Find")
        self.search.setToolTip(tooltip(_FIND_HELP))
        self.search.setFixedWidth(46 * self.fontMetrics().horizontalAdvance("0"))
        self.narrowing, self.problem = label("", "accent"), label("", "error", wrap=True)
        self.notes = Notes()  # what the import left out or doubted
        self._all = flat_button("Show all", action(self, "Show all", self._show_all, help="Show every row (Esc)"))
        top = row(self.search, self.narrowing, self._all, STRETCH, flat_button("Show labels", self.labels))
        lay_out(self, column(top, self.grid, self.grid.formula, self.problem, self.links, self.notes))
        self.setFocusProxy(self.grid)
        self.cells.refused.connect(partial(say, self.problem))
        self.links.rows_wanted.connect(self._turn_to)

    def show_survey(self, survey: Survey) -> None:
        self.grid.show_survey(survey)
        self.links.refresh()
        self.notes.show_notes([note for note in survey.origin.notes if not note.hidden])
        self._describe()

    def show_rows(self, rows: Sequence[int], variable: str | None, *, alone: bool = False) -> None:
        """Several rows are shown on their own. One is shown where it stands, unless it is wanted `alone`."""
        self.catch_up()
        survey = self.cells.survey
        found = np.array([row for row in rows if row < survey.size], np.intp)
        self._narrow(found if len(found) > 1 or alone else None)
        place = int(np.argmax(self.cells.rows == found[0])) if len(found) == 1 else 0
        self.grid.go_to(place, survey.names.index(variable) if variable in survey.names else 0)

    def keyPressEvent(self, event: QKeyEvent) -> None:
        if event.key() == Qt.Key.Key_Escape:
            self._show_all() if self.grid.hasFocus() else self.grid.setFocus()
        elif event.key() in ENTER and self.search.hasFocus():
            self._find(bool(event.modifiers() & Qt.KeyboardModifier.ShiftModifier))
        else:
            super().keyPressEvent(event)

    def _turn_to(self, survey_id: str, rows: Rows, alone: bool) -> None:
        self.document.choose(survey_id)
        self.show_rows(rows.tolist(), None, alone=alone)
        self.grid.setFocus()

    def _find(self, backwards: bool) -> None:
        survey, text, here = self.cells.survey, self.search.text().strip(), self.grid.currentIndex()
        start = max(here.row(), 0), max(here.column(), 0)
        say(self.problem, "")
        if not text:
            self._show_all()
        elif text in survey.names:
            self.grid.go_to(start[0], survey.names.index(text))
        elif any(sign in text[1:] for sign in "=<>≤≥≠"):
            self._show_meeting(text)
        elif found := find(survey, self.cells.rows, text, start, backwards):
            self.grid.go_to(*found)
        elif _WORDED_CONDITION.search(text):  # after the cells, since a label may be "Not working"
            self._show_meeting(text, f"No cell holds {quoted(text)}, and as a condition it has an error. ")
        elif self.cells.narrowed:
            say(self.problem, f"No cell in these rows holds {quoted(text)}.")
        else:
            say(self.problem, f"No cell holds {quoted(text)}.")

    def _show_meeting(self, condition: str, before_error: str = "") -> None:
        try:
            self._narrow(np.flatnonzero(meeting(condition, self.cells.survey)))
            say(self.problem, " ".join(doubts(condition, self.cells.survey)))
        except InputError as error:
            say(self.problem, f"{before_error}{error}")

    def _show_all(self) -> None:
        if self.cells.narrowed:
            here = self.grid.currentIndex()
            self.show_rows(self.cells.rows[here.row() :][:1].tolist(), self.cells.survey.names[here.column()])

    def _narrow(self, rows: Rows | None) -> None:
        column = self.grid.currentIndex().column()
        self.cells.narrow(rows)
        self.grid.go_to(0, column)
        self._describe()

    def _describe(self) -> None:
        narrowed = self.cells.narrowed
        showing = f"Showing {COUNT(len(self.cells.rows))} of {COUNT(self.cells.survey.size)} rows"
        say(self.narrowing, showing if narrowed else "")
        say(self.problem, "")
        self._all.setVisible(narrowed)

    def _switch_labels(self) -> None:
        self.cells.labels = self.labels.isChecked()
        self.cells.refresh()
        self.grid.fit_columns()
