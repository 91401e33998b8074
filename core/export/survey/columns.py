"""A survey's variables as SPSS and Stata can take them."""

import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from core.formulas.computing import with_computed
from core.notation.formulas import could_run
from core.notation.words import words
from core.survey.editing import Value, with_levels
from core.survey.recoding import missing_codes, value_of
from core.survey.survey import Survey
from core.survey.variable import Variable

GUARD = "'"
"""Stands before a text that a spreadsheet would run as a formula. The syntax takes it off again."""

_LONGEST_NAME = 32
_RESERVED = re.compile(
    "all|and|by|eq|ge|gt|le|lt|ne|not|or|to|with|byte|double|float|if|in|int|long|str[0-9l]+|using", re.IGNORECASE
)


@dataclass(frozen=True)
class ExportedColumn:
    name: str  # that both programs allow
    variable: Variable  # with a level for each code that it declares, even one that no row has

    @property
    def label(self) -> str:
        former_name = self.variable.name if self.name != self.variable.name else ""
        return one_line(self.variable.label or former_name)

    @cached_property
    def cells(self) -> list[str]:
        """Each level, as the CSV file has it."""
        texts = list(map(self.variable.level_text, range(len(self.variable.levels))))
        if self.variable.kind == "month":
            return [f"{text[-2:]}/{text[:-3]}" for text in texts]
        if self.variable.kind == "text":
            return [
                GUARD + text if could_run(text) or text.startswith(GUARD) else text for text in map(one_line, texts)
            ]
        return texts

    @property
    def guarded(self) -> bool:
        return self.variable.kind == "text" and any(cell.startswith(GUARD) for cell in self.cells)

    @cached_property
    def labels(self) -> dict[int, str]:
        """By level."""
        labels, levels = self.variable.value_labels, range(len(self.variable.levels))
        texts = enumerate(map(self.variable.level_text, levels)) if labels else ()
        return {level: one_line(labels[text]) for level, text in texts if text in labels}

    @property
    def missing(self) -> list[int]:
        """The levels that are no answer."""
        return list(np.flatnonzero(self.variable.missing_levels).tolist())


def exported(survey: Survey) -> list[Variable]:
    """Its stored and computed variables and, once any record is verified, one that says which."""
    survey = with_computed(survey)
    if not survey.marks["verified"].any():
        return list(survey.variables)
    name = unused_name("verified", {name.lower() for name in survey.names})
    labels = {"0": "No", "1": "Yes"}
    marks = Variable.of_numbers(name, survey.marks["verified"], label="Verified by double entry", value_labels=labels)
    return [*survey.variables, marks]


def columns_of(survey: Survey) -> list[ExportedColumn]:
    columns, taken = [], set[str]()
    for place, variable in enumerate(exported(survey), 1):
        name = unused_name(_plain_name(variable.name) or f"v{place}", taken)
        taken.add(name.lower())
        columns.append(ExportedColumn(name, with_levels(variable, _declared(variable))))
    return columns


def one_line(text: str) -> str:
    """SPSS cannot read a line break within a value."""
    return re.sub(r"[\x00-\x1f\x85\u2028\u2029]+", " ", text)


def _plain_name(name: str) -> str:
    plain = re.sub(r"[^A-Za-z0-9_]+", "_", name if name.isascii() else words(name)).strip("_")
    return f"v_{plain}" if plain[:1].isdecimal() or _RESERVED.fullmatch(plain) else plain


def unused_name(stem: str, taken: set[str]) -> str:
    """`taken` is in lower case."""
    name, number = stem[:_LONGEST_NAME].rstrip("_"), 1
    while name.lower() in taken:
        number += 1
        name = f"{stem[: _LONGEST_NAME - 1 - len(str(number))]}_{number}"
    return name


def _declared(variable: Variable) -> set[Value]:
    values = set()
    for code in (*variable.value_labels, *missing_codes(variable)):
        with suppress(ValueError):  # such as a span of codes
            values.add(value_of(variable, code))
    return values - {None}
