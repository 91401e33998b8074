"""One line of a condition that is built by choosing: a variable, how it is compared, and the answers."""

from PySide6.QtCore import Signal
from PySide6.QtWidgets import QLineEdit, QWidget

from core.formulas.computing import with_computed
from core.roles.choosing import as_answer
from core.roles.counting import SIGNS, comparison, takes_several
from core.survey.survey import Survey
from core.survey.variable import Variable
from ui.kit.widgets import ComboBox, action, flat_button, lay_out, row
from ui.roles.fields import Dropping
from ui.roles.listing import Popup, answer_items, items_of


class ComparisonLine(QWidget):
    changed = Signal()
    removed = Signal()

    def __init__(self, survey: Survey) -> None:
        super().__init__()
        self._survey = with_computed(survey)
        self.variable: Variable | None = None
        self._ticked: list[str] = []  # codes
        self.chooser, self.sign, self.answer = Dropping(), ComboBox(), QLineEdit(placeholderText="Answer")
        self.chooser.offer({"": "Choose a variable…"}, "")
        self.sign.offer(SIGNS, "=")
        self.sign.setMinimumContentsLength(10)
        self.choose = flat_button("Choose…", action(self, "", self._list_answers, help="Choose from the answers"))
        self.remove = flat_button("✕", action(self, "", self.removed.emit, help="Remove this condition"))
        names = {self.chooser: "Variable", self.sign: "Comparison", self.answer: "Answer", self.remove: "Remove"}
        for widget, name in names.items():
            widget.setAccessibleName(name)
        lay_out(self, line := row(self.chooser, self.sign, self.answer, self.choose, self.remove, spacing=4))
        line.setStretchFactor(self.chooser, 3)
        line.setStretchFactor(self.answer, 2)
        self._enable()
        self.chooser.opened.connect(self._list_variables)
        self.sign.activated.connect(lambda: self.changed.emit())
        self.answer.textEdited.connect(self._type)

    @property
    def text(self) -> str:
        """Blank until it is complete."""
        if self.variable is None or not self.answer.text().strip():
            return ""
        return comparison(self.variable.name, self.sign.currentData(), self.answer.text())

    def _enable(self) -> None:
        for widget in (self.sign, self.answer, self.choose):
            widget.setEnabled(self.variable is not None)

    def _list_variables(self, typed: str) -> None:
        popup = Popup(self.chooser, items_of(self._survey), self.variable.name if self.variable else "")
        popup.search.setText(typed)
        popup.picked.connect(self._take_variable)

    def _take_variable(self, name: str) -> None:
        self.variable = variable = self._survey[name]
        self.chooser.offer({"": f"{name}: {variable.label}" if variable.label else name}, "")
        self._enable()
        self._take_answers([])

    def _list_answers(self) -> None:
        assert self.variable
        several = takes_several(self.sign.currentData())
        popup = Popup(self.answer, answer_items(self.variable), next(iter(self._ticked), ""), ticks=several)
        if several:
            popup.show_ticked(self._ticked)
        popup.ticks_changed.connect(popup.show_ticked)
        popup.ticks_changed.connect(self._take_answers)
        popup.picked.connect(lambda code: self._take_answers([code]))

    def _take_answers(self, codes: list[str]) -> None:
        assert self.variable
        self._ticked = codes
        self.answer.setText(", ".join(as_answer(self.variable, code) for code in codes))
        self.changed.emit()

    def _type(self) -> None:
        self._ticked = []
        self.changed.emit()
