"""What came of reading a form: its surveys, and an account of all that was not taken over."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

from core.notation.formats import COUNT, counted
from core.problems import quoted
from core.result import Note
from core.survey.family import with_families
from core.survey.fieldwork import RULES
from core.survey.survey import Survey
from core.xlsform.form import Form, Row

RULE_HEADERS = ("relevant", "constraint")
SUMMARY, DETAIL = "form", "form_row"
"""The codes of the notes that a survey keeps about its form. The details are hidden until they are asked for."""


def account_of(survey: Survey) -> tuple[str, list[str]]:
    """What it, or a survey linked with it, keeps about its XLSForm: a summary, and a line for each omission."""
    for each in (survey, *survey.related):
        if summary := next((note.text for note in each.origin.notes if note.code == SUMMARY), ""):
            return summary, [note.text for note in each.origin.notes if note.code == DETAIL]
    return "", []


class Omission(NamedTuple):
    """A cell that was not read, or a row that was left out."""

    row: int | None
    name: str
    header: str  # of the cell. A row that is left out has "type"
    text: str
    reason: str

    @classmethod
    def of(cls, row: Row, header: str, text: str, reason: str) -> "Omission":
        return cls(row.number, row.name, header, " ".join(text.split()), reason)

    @property
    def is_rule(self) -> bool:
        return self.header in (*RULE_HEADERS, *RULES)

    @property
    def sentence(self) -> str:
        place = ", ".join(filter(None, (f"Row {self.row}", self.name, self.header)))
        return f"{place}: {quoted(self.text, 200)}. {self.reason}"


@dataclass(frozen=True)
class Outcome:
    form: Form
    survey: Survey  # with its rosters among its `related`
    questions: int
    omissions: tuple[Omission, ...]  # in the order of the rows

    @property
    def rules(self) -> int:
        rows = (row for row in self.form.rows if not row.is_implied)
        return sum(bool(getattr(row, header)) for row in rows for header in RULE_HEADERS)

    @property
    def rules_read(self) -> int:
        return self.rules - sum(each.is_rule for each in self.omissions)

    @property
    def noted(self) -> Survey:
        """The survey, with this account among its notes in place of any earlier one."""
        origin = self.survey.origin
        notes = (*(note for note in origin.notes if note.code not in (SUMMARY, DETAIL)), *self._notes())
        return with_families([replace(self.survey, origin=replace(origin, notes=notes)), *self.survey.related])[0]

    def _notes(self) -> Iterator[Note]:
        text = f"The form {quoted(self.form.source, 80)} gave {counted(self.questions, 'question', 'questions')}."
        if self.rules:
            text += f" Rules that were read: {COUNT(self.rules_read)} of {COUNT(self.rules)}."
        if others := sum(not each.is_rule for each in self.omissions):
            text += f" Other rows and cells that were not used: {COUNT(others)}."
        yield Note("info", SUMMARY, text)
        for each in sorted(self.omissions, key=lambda each: not each.is_rule):
            yield Note("info", DETAIL, each.sentence, hidden=True)
