"""The field for a skip or a check."""

from collections.abc import Callable

from core.formulas.conditions import FormulaInputError
from core.formulas.doubts import doubts
from core.problems import InputError
from core.survey.survey import Survey
from ui.kit.widgets import label, say
from ui.survey.field import PropertyField


class RuleField(PropertyField):
    """It selects the place of an error. Beneath it, `warning` says if the rule can never hold."""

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
        say(self.warning, " ".join(doubts(self.text(), survey)))

    def show_error(self, error: InputError) -> None:
        say(self.problem, str(error))
        if isinstance(error, FormulaInputError):
            text = self.text()
            indent = len(text) - len(text.lstrip())  # which the rule was read without
            start, end = (len(text[: indent + at].encode("utf-16-le")) // 2 for at in error.span)  # as Qt counts
            self.setSelection(start, end - start)
