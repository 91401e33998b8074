"""The tables of the Variables page: a survey's variables, and one variable's frequencies."""

from collections.abc import Callable
from typing import Any, NamedTuple

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor, QGuiApplication
from PySide6.QtWidgets import QHeaderView, QWidget

from core.entry.answers import TYPES, type_of
from core.entry.form import rules_in_words
from core.notation.formats import COUNT, PERCENT
from core.survey.browsing import tab_separated
from core.survey.frequencies import Frequencies, answers
from core.survey.recoding import labelled, marked
from core.survey.survey import Survey
from core.survey.variable import Variable
from ui.kit.messages import tooltip
from ui.kit.theme import colours
from ui.kit.widgets import LEFT, RIGHT, styled
from ui.project.session import SurveyDocument
from ui.survey.page import EDITABLE, READ_ONLY, Index, Lines, LongTable, Role

_MOST_CHARACTERS = 22


class ListingHeading(NamedTuple):
    title: str
    help: str
    digits: int  # its width, or 0 for one that shares what is left
    alignment: Qt.AlignmentFlag = LEFT


class Listing(Lines):
    headings: tuple[ListingHeading, ...] = ()

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self.resize(0, len(self.headings))

    def text(self, row: int, title: str) -> str:
        raise NotImplementedError

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        heading = self.headings[index.column()]
        if role in (Role.DisplayRole, Role.EditRole):
            return self.text(index.row(), heading.title)
        if role == Role.ToolTipRole:
            return tooltip(self.text(index.row(), heading.title))
        return heading.alignment if role == Role.TextAlignmentRole else None

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = Role.DisplayRole) -> Any:
        if orientation == Qt.Orientation.Vertical:
            return None
        title, help, _, alignment = self.headings[section]
        return {Role.DisplayRole: title, Role.ToolTipRole: tooltip(help), Role.TextAlignmentRole: alignment}.get(
            Role(role)
        )


class ListingView(LongTable):
    def __init__(self, name: str, listing: Listing, document: SurveyDocument) -> None:
        super().__init__(name, listing, document)
        self._listing = listing
        self.setSelectionBehavior(self.SelectionBehavior.SelectRows)
        styled(self, "listing")
        self.setShowGrid(False)
        self.setAlternatingRowColors(True)
        self.verticalHeader().hide()
        header, digit = self.horizontalHeader(), self.fontMetrics().horizontalAdvance("0")
        header.setSectionsClickable(False)
        header.setMinimumSectionSize(6 * digit)
        for at, heading in enumerate(listing.headings):
            header.resizeSection(at, heading.digits * digit)
            header.setSectionResizeMode(
                at, QHeaderView.ResizeMode.Interactive if heading.digits else QHeaderView.ResizeMode.Stretch
            )

    def fit_column(self, at: int, longest: str) -> None:
        metrics = self.fontMetrics()
        self.setColumnWidth(at, metrics.horizontalAdvance(longest[:_MOST_CHARACTERS].ljust(5, "0") + "000"))

    def copy(self) -> None:
        """All of it, unless several lines are selected."""
        rows = self.selected()[0].tolist()
        titles = [heading.title for heading in self._listing.headings]
        lines = (
            [self._listing.text(row, title) for title in titles]
            for row in (rows if len(rows) > 1 else range(self.lines.rowCount()))
        )
        QGuiApplication.clipboard().setText(tab_separated([titles, *lines]))


class VariableListing(Listing):
    headings = (
        ListingHeading("Name", "What roles and conditions call the variable.", 14),
        ListingHeading("Label", "The question, or what the variable holds.", 0),
        ListingHeading("Type", "The kind of value that it takes.", 15),
        ListingHeading("Missing", "How many rows are blank or have a missing code.", 9, RIGHT),
        ListingHeading("Rules", "What an answer has to meet.", 0),
    )
    TYPE, RULES = 2, 4

    def __init__(self, parent: QWidget) -> None:
        super().__init__(parent)
        self._survey = Survey("", ())
        self.variables: list[Variable] = []

    def show_variables(self, survey: Survey, variables: list[Variable]) -> None:
        self._survey, self.variables = survey, variables
        self.resize(len(variables), len(self.headings))

    def text(self, row: int, title: str) -> str:
        if row >= len(self.variables):
            return ""
        variable = self.variables[row]
        match title:
            case "Type":
                return TYPES[type_of(self._survey, variable)]
            case "Missing":
                return COUNT(len(variable) - answers(variable))
            case "Rules":
                return rules_in_words(self._survey, variable.name)
        return variable.name if title == "Name" else variable.label


class FrequencyListing(Listing):
    headings = (
        ListingHeading("Code", "The value as it is kept.", 11),
        ListingHeading("Label", "What the code means. Type to change it.", 0),
        ListingHeading("Rows", "How many rows have this code, with no weights.", 9, RIGHT),
        ListingHeading("Share", "Of the rows that have an answer.", 8, RIGHT),
        ListingHeading("Missing", "Tick a code that is no answer. Analyses leave its rows out, and count them.", 9),
    )
    LABEL, MISSING = 1, 4

    def __init__(self, edit: Callable[[Variable, str], None], parent: QWidget) -> None:
        super().__init__(parent)
        self._edit = edit
        self.variable = Variable.of_numbers("", [])
        self.frequencies = Frequencies(self.variable)

    def show_variable(self, variable: Variable) -> None:
        if variable is not self.variable:
            self.variable, self.frequencies = variable, Frequencies(variable)
        self.resize(len(self.frequencies), len(self.headings))

    def text(self, row: int, title: str) -> str:
        if row >= len(self.frequencies):
            return ""
        code, label, rows, share, _ = self.frequencies[row]
        return {"Code": code, "Label": label, "Rows": COUNT(rows), "Share": PERCENT(share)}.get(title, "")

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        ticking = role == Role.CheckStateRole and index.column() == self.MISSING
        if not (ticking or role == Role.ForegroundRole) or index.row() >= len(self.frequencies):
            return super().data(index, role)
        missing = self.frequencies[index.row()].missing
        if ticking:
            return Qt.CheckState.Checked if missing else Qt.CheckState.Unchecked
        return QColor(colours().warning) if missing else None

    def flags(self, index: Index) -> Qt.ItemFlag:
        ticked = READ_ONLY | Qt.ItemFlag.ItemIsUserCheckable
        return {self.LABEL: EDITABLE, self.MISSING: ticked}.get(index.column(), READ_ONLY)

    def enter(self, index: Index, value: Any) -> None:
        line = self.frequencies[index.row()]
        if index.column() == self.LABEL:
            self._edit(labelled(self.variable, line.code, value), "Label a Code")
        else:
            self._edit(marked(self.variable, line.code, not line.missing), "Missing Codes")
