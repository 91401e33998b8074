"""A survey: its variables, and what its file said about them. An edit makes a new one that shares the rest."""

import re
import secrets
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.notation.formats import listed
from core.notation.numbers import DecimalMark
from core.notation.words import words
from core.problems import question, quoted
from core.result import Note
from core.survey.definitions import Formula, Link
from core.survey.fieldwork import MARK, Fieldwork, Marks, Question, packed, unpacked
from core.survey.keys import Keys, Register, imported_keys
from core.survey.variable import Variable

_LONGEST_NAME = 100  # the names in a download often differ only near their ends
_MOST_LISTED = 30


class Total(NamedTuple):
    """A row of the file that adds others up, and so is not one of the survey's."""

    row: int  # in the file
    above: int  # how many of the survey's rows stand above it
    cells: dict[str, str]  # by variable


@dataclass(frozen=True, kw_only=True)
class Origin:
    """What a file says beside its cells."""

    source: str = ""  # its name, and its sheet if it has several
    title: str = ""  # the text above the header, which may give a unit
    headed: bool = True  # if not, the variables are named by their columns' letters
    across: bool = False  # the table ran across, so its rows were the file's columns
    decimal: DecimalMark | None = None  # the mark that the file shows or that the user chose
    separator: str = ""  # of a text file
    weight: str = ""  # the variable that it declares to be the weight
    totals: tuple[Total, ...] = ()
    notes: tuple[Note, ...] = ()  # what reading left out or doubted
    footnotes: str = ""  # the text under the table, which may give a unit too


@dataclass(frozen=True, eq=False)
class Survey:
    name: str
    variables: tuple[Variable, ...]  # of one length, and each with a name of its own
    origin: Origin = field(default_factory=Origin)
    file_rows: NDArray[np.integer] | None = None  # where each row stood in its file, counted as a spreadsheet would
    edited: bool = False  # since it was imported
    id: str = field(default_factory=lambda: secrets.token_hex(8))  # the same through every edit
    fieldwork: Fieldwork = field(default_factory=Fieldwork)
    register: Register = field(default_factory=Register)
    formulas: tuple[Formula, ...] = ()  # its computed variables, which are not among `variables`
    links: tuple[Link, ...] = ()  # to the surveys in which each of its rows has a parent
    design: Mapping[str, str] = field(default_factory=dict)  # the sample design's settings. Empty until it is chosen
    # All that it is linked with, directly or not, each without `related` of its own. A project keeps them up to date.
    related: tuple["Survey", ...] = field(default=(), repr=False, metadata={"saved": False})

    @property
    def size(self) -> int:
        return len(self.variables[0]) if self.variables else 0

    @property
    def names(self) -> list[str]:
        return [variable.name for variable in self.variables]

    def __getitem__(self, name: str) -> Variable:
        return self.variables[self.names.index(name)]

    def question(self, name: str) -> Question:
        return self.fieldwork.questions.get(name) or Question()

    @property
    def identifiers(self) -> list[Variable]:
        """The variables that together make a record's unique ID."""
        return [variable for variable in self.variables if self.question(variable.name).identifies]

    @cached_property
    def marks(self) -> Marks:
        """One for each row, read-only."""
        return unpacked(self.fieldwork.packed_marks, self.size)

    @cached_property
    def record_keys(self) -> Keys:
        """A distinct number for each row, which stays with its record through every edit and merge."""
        stored = self.register.stored
        imported = self.size - len(stored)
        if imported <= 0:
            return stored[-imported:]
        numbers = np.arange(1, imported + 1) if self.file_rows is None else self.file_rows[:imported]
        return np.append(imported_keys(self.id, numbers), stored)

    def record_name(self, row: int) -> str:
        """Its ID, as in "3-17", or else its row."""
        parts = [variable.text(row) for variable in self.identifiers]
        return "-".join(parts) if parts and all(parts) else f"row {self.row_number(row)}"

    def row_number(self, row: int) -> int:
        """What the user calls this row."""
        return row + 1 if self.file_rows is None else int(self.file_rows[row])

    def place(self, row: int, variable: Variable) -> str:
        """A cell, for a message."""
        if self.origin.across:
            return f"{quoted(variable.name)}, column {column_letters(self.row_number(row) - 1)}"
        return f"Row {self.row_number(row)}, column {quoted(variable.name) if self.origin.headed else variable.name}"

    def find(self, name: str, setting: str) -> Variable:
        """The variable with this name, label, letter or number. Raises InputError, as a question about `setting`.

        The last part of a Kobo or ODK name will do.
        """
        said = words(name)
        for matches in (
            (each for each in self.variables if each.name == name),
            (each for each in self.variables if words(each.name) == said != ""),
            (each for each in self.variables if re.split("[/.-]", each.name)[-1].casefold() == name.casefold()),
            (each for each in self.variables if words(each.label) == said != ""),
            (each for at, each in enumerate(self.variables) if name.upper() in (column_letters(at), str(at + 1))),
        ):
            if len(found := list(matches)) > 1:
                raise question(setting, f"Several columns are called {quoted(name)}. Choose {choices(found)}.")
            if found:
                return found[0]
        raise question(setting, f"There is no column {quoted(name)}. Choose {choices(self.variables)}.")

    def with_variable(self, variable: Variable) -> "Survey":
        """In place of the one of its name, or else added at the end. Of a computed one, only the labels are kept."""
        if variable.formula:
            return self._describing(variable)
        by_name = {each.name: each for each in (*self.variables, variable)}
        return replace(self, variables=tuple(by_name.values()), edited=True)

    def _describing(self, computed: Variable) -> "Survey":
        def described(formula: Formula) -> Formula:
            return replace(formula, label=computed.label, value_labels=computed.value_labels, missing=computed.missing)

        formulas = (described(each) if each.name == computed.name else each for each in self.formulas)
        return replace(self, formulas=tuple(formulas))

    def with_fieldwork(self, **changes: Any) -> "Survey":
        return replace(self, fieldwork=replace(self.fieldwork, **changes))

    def with_register(self, **changes: Keys) -> "Survey":
        return replace(self, register=replace(self.register, **changes))

    def with_marks(self, marks: Marks) -> "Survey":
        marked = self.with_fieldwork(packed_marks=packed(marks))
        if len(marks) == self.size:  # then `marks` need not unpack what was just packed
            vars(marked)["marks"] = np.frombuffer(marks.tobytes(), MARK)
        return marked


def choices(variables: Iterable[Variable]) -> str:
    """Their names, for a question."""
    names = [quoted(variable.name, _LONGEST_NAME) for variable in variables]
    if len(names) > _MOST_LISTED:
        names[_MOST_LISTED:] = [f"{len(names) - _MOST_LISTED} more"]
    return listed(names, "or")


def column_letters(index: int) -> str:
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
