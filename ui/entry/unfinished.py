"""Keeping each survey's half-typed questionnaire in the project, so that it is saved and recovered."""

from collections.abc import Mapping

from core.entry.keying import Keying
from core.entry.unfinished import following, typed_answers
from core.notation.formats import listed
from core.problems import quoted
from core.survey.survey import Survey
from ui.project.session import SurveyDocument


class UnfinishedKeeper:
    def __init__(self, document: SurveyDocument) -> None:
        self._document = document
        self.shown = ""  # the questionnaire on the page, as it is saved. Blank if none is begun
        self._losses: dict[str, str] = {}  # by survey, to be told when it is next in view

    def saved(self, survey: Survey) -> str:
        return self._document.open_record.get(survey.id, "")

    def keep(self, survey: Survey, keying: Keying) -> None:
        document = self._document
        self.shown = keying.saved(survey) if keying.begun else ""
        records = {**document.open_record, survey.id: self.shown}
        document.keep_open({each.id: records[each.id] for each in document.surveys if records.get(each.id)})

    def follow_form(self, survey: Survey) -> None:
        """Keep the questionnaire in step with its questions' names, at each edit, in view or not."""
        saved = self.saved(survey)
        if (followed := following(saved, survey)) == saved:
            return
        if saved == self.shown:
            self.shown = followed
        self._document.keep_open({**self._document.open_record, survey.id: followed})
        was, now = typed_answers(saved), typed_answers(followed)
        if len(now) < len(was):
            lost = _typed_in_words({name: text for name, text in was.items() if name not in now})
            self._losses[survey.id] = f"A question of this unfinished questionnaire was deleted. {lost}"

    def take_loss(self, survey: Survey) -> str:
        """Return, once, the message about answers that a change to the form has lost."""
        return self._losses.pop(survey.id, "")


def lost_correction(saved: str) -> str:
    gone = "The record that you were correcting is no longer in this survey, so your correction was not made."
    return f"{gone} {_typed_in_words(typed_answers(saved))}".strip()


def _typed_in_words(answers: Mapping[str, str]) -> str:
    typed = [f"{quoted(text)} for {quoted(name)}" for name, text in answers.items()]
    return f"You had typed {listed(typed)}." if typed else ""
