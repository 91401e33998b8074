"""The pane with one variable's frequencies, where its codes are labelled, marked as missing and merged."""

from functools import partial
from itertools import islice

from PySide6.QtCore import Qt, Signal
from PySide6.QtGui import QKeyEvent
from PySide6.QtWidgets import QWidget

from core.survey.editing import with_variable_after
from core.survey.losses import is_keyed, logged, loss
from core.survey.variable import Variable
from ui.kit.widgets import STRETCH, action, column, flat_button, label, lay_out, row, say
from ui.listing.listing import ListingView
from ui.project.session import SurveyDocument
from ui.survey.consent import agreed, redefined
from ui.survey.dialogs import ask_bands, ask_merge
from ui.survey.listing import FrequencyListing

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
        self.listing = FrequencyListing(self._edit, self)
        self.view = _CodesView("Frequencies", self.listing, document)
        self.summary, self.problem = label("", "muted", wrap=True), label("", "error", wrap=True)
        self.merge = action(self, "&Merge Codes…", self._merge, "Ctrl+J", "Give the selected codes one code")
        self.band = action(self, "Cut into &Bands…", self._band, "Ctrl+B", "Make a variable of bands, such as 15–19")
        self.view.setMinimumWidth(48 * self.fontMetrics().horizontalAdvance("0"))
        self.view.commands = [self.merge, self.band]
        buttons = flat_button("Merge…", self.merge), flat_button("Cut into bands…", self.band)
        top = row(label("Frequencies", "heading"), STRETCH, *buttons, spacing=2)
        lay_out(self, column(top, self.view, self.problem, self.summary))
        self.listing.refused.connect(partial(say, self.problem))

    def show_variable(self, variable: Variable) -> None:
        other = variable.name != self.listing.variable.name
        self.listing.show_variable(variable)
        if other or not self.view.currentIndex().isValid():
            self.view.go_to(0, 0)
            self.view.fit_column(
                0, max((line.code for line in islice(self.listing.frequencies, 50)), key=len, default="")
            )
        self.summary.setText(self.listing.frequencies.summary)
        say(self.problem, "")

    def _edit(self, variable: Variable, name: str) -> None:
        if (survey := self._document.survey) and (
            changed := redefined(self, survey, survey.with_variable(variable), variable.name, "Changed a label")
        ):
            self._document.edit(changed, name)

    def _merge(self) -> None:
        rows, survey = self.view.selected()[0], self._document.survey
        if not (survey and 2 <= len(rows) <= _MOST_MERGED):
            say(
                self.problem,
                f"Select from 2 to {_MOST_MERGED:,} codes first: click with Ctrl, or use Shift and the arrows.",
            )
            self.view.setFocus()
        elif variable := ask_merge(self, self.listing.variable, [self.listing.frequencies[row] for row in rows]):
            merged = survey.with_variable(variable)
            if is_keyed(survey) and not agreed(self, "Merge codes", loss(survey, merged).sentences, "&Merge"):
                return
            self._document.edit(logged(survey, merged, variable.name, "Merged codes"), "Merge Codes")
            self.view.go_to(int(rows[0]), 0)

    def _band(self) -> None:
        survey, variable = self._document.survey, self.listing.variable
        if not (survey and variable.name and variable.kind == "number"):
            say(self.problem, "Only a number can be cut into bands. To group other codes, merge them.")
        elif bands := ask_bands(self, survey, variable):
            self._document.edit(with_variable_after(survey, bands, variable.name), "Cut into Bands")
            self.made.emit(bands.name)
