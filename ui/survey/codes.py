"""The pane with one variable's frequencies, where its codes are labelled, marked as missing and grouped."""

from functools import partial
from itertools import islice

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from core.formulas.editing import errors_of, with_description, with_formula
from core.formulas.grouping import MOST_CODES, Grouping, can_be_grouped
from core.problems import InputError, quoted
from core.roles.weights import weights_of
from core.survey.definitions import Formula
from core.survey.frequencies import Weights
from core.survey.losses import is_keyed, logged, loss
from core.survey.survey import Survey
from core.survey.variable import Variable
from ui.kit.widgets import STRETCH, action, column, flat_button, label, lay_out, row, say
from ui.listing.listing import ListingView
from ui.project.session import SurveyDocument
from ui.survey.computed import added
from ui.survey.consent import agreed, redefined
from ui.survey.dialogs import ask_bands, ask_merge
from ui.survey.listing import FrequencyListing
from ui.survey.recode import ask_groups

_MOST_MERGED = 1000


class _CodesView(ListingView):
    def keyPressEvent(self, event: QKeyEvent) -> None:
        """In any column, Space ticks the code, and typing labels it."""
        row = self.currentIndex().row()
        if event.key() == Qt.Key.Key_Space and event.modifiers() == Qt.KeyboardModifier.NoModifier and row >= 0:
            self.lines.setData(self.lines.index(row, FrequencyListing.MISSING), None, Qt.ItemDataRole.CheckStateRole)
            return
        if event.key() == Qt.Key.Key_F2 or (event.text().strip() and event.text().isprintable()):
            self.go_to(row, FrequencyListing.LABEL)
        super().keyPressEvent(event)


class CodesPane(QWidget):
    made = Signal(str)  # a new variable, by name

    def __init__(self, document: SurveyDocument) -> None:
        super().__init__()
        self._document = document
        self._weighed: Survey | None = None
        self._weights: Weights | None = None
        self.weight_problem = label("", "warning", wrap=True)
        self.listing = FrequencyListing(self._edit, self)
        self.view = _CodesView("Frequencies", self.listing, document)
        self.summary, self.problem = label("", "muted", wrap=True), label("", "error", wrap=True)
        self.recode = action(self, "Re&code into Groups…", self._recode, "Ctrl+Shift+B", "Make a variable of groups")
        self.merge = action(self, "&Merge Codes…", self._merge, "Ctrl+J", "Give the selected codes one code")
        self.band = action(self, "Cut into &Bands…", self._band, "Ctrl+B", "Make a variable of bands, such as 15–19")
        self.view.setMinimumWidth(48 * self.fontMetrics().horizontalAdvance("0"))
        self.view.commands = [self.recode, self.band, self.merge]  # Merge loses codes, so it has no button
        buttons = flat_button("Recode…", self.recode), flat_button("Cut into bands…", self.band)
        top = row(label("Frequencies", "heading"), STRETCH, *buttons, spacing=2)
        lay_out(self, column(top, self.view, self.problem, self.weight_problem, self.summary))
        self.listing.refused.connect(partial(say, self.problem))

    def show_variable(self, variable: Variable) -> None:
        other = variable.name != self.listing.variable.name
        self._read_weights()
        self.listing.show_variable(variable, self._weights)
        self.view.setColumnHidden(FrequencyListing.WEIGHTED, self._weights is None)
        if other or not self.view.currentIndex().isValid():
            self.view.go_to(0, 0)
            self.view.fit_column(
                0, max((line.code for line in islice(self.listing.frequencies, 50)), key=len, default="")
            )
        self.summary.setText(self.listing.frequencies.summary)
        say(self.problem, "")

    def _read_weights(self) -> None:
        """Once for each version of the survey. If they cannot be read, all the rest is still shown."""
        if (survey := self._document.survey) is self._weighed:
            return
        self._weighed, self._weights, reason = survey, None, ""
        try:
            self._weights = weights_of(survey) if survey else None
        except InputError as error:
            reason = f"There are no weighted shares, because the survey's weight cannot be used. {error}"
        say(self.weight_problem, reason)

    def _edit(self, variable: Variable, name: str) -> None:
        if (survey := self._document.survey) is None:
            return
        changed = with_description(survey, variable)
        if variable.formula:  # it holds no answers that could be lost
            self._document.edit(changed, name)
        elif kept := redefined(self, survey, changed, variable.name, "Changed a label"):
            self._keep(kept, name)

    def _keep(self, survey: Survey, name: str) -> None:
        try:
            self._document.edit(survey, name)
        except InputError as error:  # two questionnaires would share an ID, and so their lines
            say(self.problem, str(error))

    def _merge(self) -> None:
        rows, survey = self.view.selected()[0], self._document.survey
        if self.listing.variable.formula:
            say(
                self.problem, "The codes of a computed variable cannot be merged. Choose Recode, or change its formula."
            )
        elif not (survey and 2 <= len(rows) <= _MOST_MERGED):
            say(
                self.problem,
                f"Select from 2 to {_MOST_MERGED:,} codes first: click with Ctrl, or use Shift and the arrows.",
            )
            self.view.setFocus()
        elif variable := ask_merge(self, self.listing.variable, [self.listing.frequencies[row] for row in rows]):
            merged = survey.with_variable(variable)
            if is_keyed(survey) and not agreed(self, "Merge codes", loss(survey, merged).sentences, "&Merge"):
                return
            self._keep(logged(survey, merged, variable.name, "Merged codes"), "Merge Codes")
            self.view.go_to(int(rows[0]), 0)

    def _band(self) -> None:
        if (survey := self._ready()) is None:
            return
        if self.listing.variable.kind == "number":
            self._add(survey, ask_bands(self, survey, self.listing.variable), "Cut into Bands")
        else:
            say(self.problem, "Only a number can be cut into bands. To group other codes, choose Recode.")

    def _recode(self) -> None:
        if (survey := self._ready()) is None:
            return
        if can_be_grouped(variable := self.listing.variable):
            selected = {self.listing.frequencies[row].code for row in self.view.selected()[0]}
            self._add(survey, ask_groups(self, survey, Grouping(variable, {}), selected), "Recode")
        else:
            say(self.problem, f"At most {MOST_CODES:,} codes can be recoded. Cut it into bands, or choose Compute.")

    def _ready(self) -> Survey | None:
        """The survey, if a variable can be made from the one in hand."""
        self._document.settling.emit()
        survey, name = self._document.survey, self.listing.variable.name
        if survey and name in errors_of(survey):
            say(self.problem, f"The formula of {quoted(name)} has an error. Fix it first.")
            return None
        return survey if name else None

    def _add(self, survey: Survey, formula: Formula | None, undo: str) -> None:
        if formula and added(self, self._document, with_formula(survey, formula), undo):
            self.made.emit(formula.name)
