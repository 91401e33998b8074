"""The tables of the Variables page: a survey's variables, and one variable's frequencies."""

from collections.abc import Callable
from typing import Any

from PySide6.QtCore import Qt
from PySide6.QtGui import QColor
from PySide6.QtWidgets import QWidget

from core.entry.answers import type_of
from core.entry.form import rules_in_words
from core.formulas.editing import errors_of
from core.notation.formats import COUNT, PERCENT
from core.survey.frequencies import Frequencies, Weights, answers
from core.survey.recoding import labelled, marked
from core.survey.survey import Survey
from core.survey.types import TYPES
from core.survey.variable import Variable
from ui.kit.theme import colours
from ui.kit.widgets import RIGHT
from ui.listing.lines import EDITABLE, READ_ONLY, Index, Role
from ui.listing.listing import Listing, ListingHeading


def marked_name(variable: Variable) -> str:
    return f"ƒ {variable.name}" if variable.formula else variable.name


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
        self._errors: dict[str, str] = {}

    def show_variables(self, survey: Survey, variables: list[Variable]) -> None:
        self._survey, self.variables, self._errors = survey, variables, errors_of(survey)
        self.resize(len(variables), len(self.headings))

    def text(self, row: int, title: str) -> str:
        if row >= len(self.variables):
            return ""
        variable = self.variables[row]
        match title:
            case "Name" if variable.formula:
                return marked_name(variable)
            case "Label" if variable.name in self._errors:
                return f"Error: {self._errors[variable.name]}"
            case "Label" if variable.formula:
                return variable.label or variable.formula
            case "Type" if variable.formula:
                return "Computed"
            case "Type":
                return TYPES[type_of(self._survey, variable)]
            case "Missing":
                return COUNT(len(variable) - answers(variable))
            case "Rules":
                return rules_in_words(self._survey, variable.name)
        return variable.name if title == "Name" else variable.label

    def data(self, index: Index, role: int = Role.DisplayRole) -> Any:
        if role == Role.ForegroundRole and index.row() < len(self.variables):
            return QColor(colours().error) if self.variables[index.row()].name in self._errors else None
        return super().data(index, role)


class FrequencyListing(Listing):
    headings = (
        ListingHeading("Code", "The value as it is kept.", 11),
        ListingHeading("Label", "What the code means. Type to change it.", 0),
        ListingHeading("Rows", "How many rows have this code, with no weights.", 9, RIGHT),
        ListingHeading("Share", "Of the rows that have an answer, with no weights.", 8, RIGHT),
        ListingHeading("Weighted", "The share of the answers, with the weight of the survey's design.", 10, RIGHT),
        ListingHeading("Missing", "Tick a code that is no answer. Analyses leave its rows out, and count them.", 8),
    )
    LABEL, WEIGHTED, MISSING = 1, 4, 5

    def __init__(self, edit: Callable[[Variable, str], None], parent: QWidget) -> None:
        super().__init__(parent)
        self._edit = edit
        self.variable = Variable.of_numbers("", [])
        self.frequencies = Frequencies(self.variable)

    def show_variable(self, variable: Variable, weights: Weights | None) -> None:
        if variable is not self.variable or weights is not self.frequencies.weights:
            self.variable, self.frequencies = variable, Frequencies(variable, weights)
        self.resize(len(self.frequencies), len(self.headings))

    def text(self, row: int, title: str) -> str:
        if row >= len(self.frequencies):
            return ""
        code, label, rows, share, _ = self.frequencies[row]
        shares = {"Share": PERCENT(share), "Weighted": PERCENT(self.frequencies.weighted_share(row))}
        return {"Code": code, "Label": label, "Rows": COUNT(rows), **shares}.get(title, "")

    @property
    def copied_titles(self) -> list[str]:
        unused = "" if self.frequencies.weights else self.headings[self.WEIGHTED].title
        return [title for title in super().copied_titles if title != unused]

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
