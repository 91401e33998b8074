"""One column in one role: what its cells are read with, and how a wrong one is named."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.dataformat import Field, Shape
from core.problems import InputError, Problem, quoted
from core.result import Note
from core.roles.linked_columns import place
from core.survey.survey import Survey
from core.survey.variable import Mask, Variable


@dataclass(frozen=True)
class RoleColumn:
    survey: Survey
    shape: Shape
    field: Field
    variable: Variable
    settings: Mapping[str, str]
    among: Mask  # the rows that matter. A wrong cell in any other stops nothing
    notes: dict[str, Note]  # by code, for all the columns

    @property
    def name(self) -> str:
        return quoted(self.variable.name)

    @cached_property
    def missing(self) -> Mask:
        """The levels that are no answer, with the user's own codes."""
        codes = self.settings.get("missing", "") if self.field.coded or self.field.dated else ""
        return self.variable.also_missing(codes).missing_levels

    @property
    def answers(self) -> list[int]:
        """The levels that some row has, and that are not missing."""
        return list(np.flatnonzero((self.variable.counts > 0) & ~self.missing).tolist())

    def error(self, row: int, reason: str, setting: str | None = None) -> InputError:
        text = f"{place(self.survey, row, self.variable)}: {reason}"
        return InputError(Problem(text, row=self.survey.row_number(row) - 1, option=setting))

    def refuse(self, reasons: Mapping[int, str], setting: str | None = None) -> None:
        """Raise the error of the first row that has one of these levels."""
        for row in np.flatnonzero(np.isin(self.variable.codes, list(reasons)) & self.among)[:1].tolist():
            raise self.error(row, reasons[int(self.variable.codes[row])], setting)

    def note(self, code: str, text: str) -> None:
        self.notes.setdefault(code, Note("info", code, text))

    def warn(self, code: str, text: str) -> None:
        self.notes.setdefault(code, Note("warning", code, text))
