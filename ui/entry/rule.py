"""The field for a skip or a check."""

from collections.abc import Callable

from core.formulas.conditions import doubts
from core.problems import InputError
from core.survey.survey import Survey
from ui.kit.formula import FormulaBox
from ui.kit.widgets import label, say
from ui.survey.field import PropertyField


class RuleField(PropertyField, FormulaBox):
    """It completes names and marks an error at its place. Beneath it, `warning` says if the rule can never hold."""

    def __init__(self, help: str, enter: Callable[[str], None]) -> None:
        def entered(text: str) -> None:
            try:
                enter(text)
            except InputError as error:
                self.show_error(error)
                raise

        super().__init__(help, entered)
        self.warning = label("", "warning", wrap=True)
        self.textEdited.connect(lambda: say(self.warning, ""))

    def show_doubts(self, survey: Survey) -> None:
        self.survey = survey
        self.show_error(None)
        say(self.warning, " ".join(doubts(self.text(), survey)))
