"""A computed variable's formula among its details, and the commands that make and change one."""

from PySide6.QtCore import Qt, Signal
from PySide6.QtWidgets import QSizePolicy, QWidget

from core.formulas.computing import Family
from core.formulas.editing import formula_named, with_formula
from core.formulas.grouping import grouping_of
from core.formulas.preview import passed_over
from core.problems import InputError
from core.project.surveys import uses_of
from core.survey.definitions import Formula
from core.survey.survey import Survey
from ui.kit.messages import show_problem
from ui.kit.widgets import STRETCH, action, column, flat_button, label, lay_out, row, say
from ui.project.session import SurveyDocument
from ui.survey.compute import ask_formula
from ui.survey.recode import ask_groups

_LONGEST_SHOWN = 400


def added(parent: QWidget, document: SurveyDocument, longer: Survey, undo: str) -> bool:
    """Keep a survey that has a new variable, unless its name would change what another formula means."""
    try:
        document.rearrange(longer, undo)
    except InputError as error:
        show_problem(parent, undo, str(error))
        return False
    return True


class FormulaPane(QWidget):
    made = Signal(str)  # a new variable, by name

    def __init__(self, document: SurveyDocument) -> None:
        super().__init__()
        self._document, self._name = document, ""
        self.text = label(wrap=True)
        self.text.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
        self.text.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.problem, self.warning = label("", "error", wrap=True), label("", "warning", wrap=True)
        self.compute = action(self, "C&ompute Variable…", self._compute, "Ctrl+U", "Make a variable from a formula")
        self._groups = flat_button(
            "Change groups…", action(self, "Groups", self._regroup, help="Place the codes again")
        )
        rewrite = flat_button("Change formula…", action(self, "Formula", self._rewrite, help="Write the formula again"))
        buttons = row(self._groups, STRETCH), row(rewrite, STRETCH)
        lay_out(self, column(self.text, self.problem, self.warning, *buttons, spacing=2))

    def show_formula(self, survey: Survey, formula: Formula) -> None:
        self._name = formula.name
        computed, grouping = Family(survey).computed(survey, formula), grouping_of(survey, formula)
        self.text.setText(formula.text if len(formula.text) <= _LONGEST_SHOWN else f"{formula.text[:_LONGEST_SHOWN]}…")
        say(
            self.problem, f"The formula has an error, so every row is blank. {computed.error}" if computed.error else ""
        )
        say(self.warning, grouping.warning if grouping else " ".join(passed_over(computed)))
        self._groups.setVisible(grouping is not None)

    def _compute(self) -> None:
        self._document.settling.emit()
        survey = self._document.survey
        formula = ask_formula(self.window(), survey) if survey else None
        if survey and formula and added(self, self._document, with_formula(survey, formula), "Compute Variable"):
            self.made.emit(formula.name)

    def _rewrite(self) -> None:
        if (survey := self._settled()) and (old := formula_named(survey, self._name)):
            self._keep(survey, ask_formula(self.window(), survey, old, self._uses(survey)), "Change the Formula")

    def _regroup(self) -> None:
        survey = self._settled()
        if survey and (old := formula_named(survey, self._name)) and (grouping := grouping_of(survey, old)):
            formula = ask_groups(self.window(), survey, grouping, old=old, uses=self._uses(survey))
            self._keep(survey, formula, "Change the Groups")

    def _settled(self) -> Survey | None:
        self._document.settling.emit()
        return self._document.survey

    def _uses(self, survey: Survey) -> list[str]:
        return uses_of(self._document.history.project, survey, self._name)

    def _keep(self, survey: Survey, formula: Formula | None, undo: str) -> None:
        if formula:
            self._document.edit(with_formula(survey, formula), undo)
