"""What stands across the page: a survey's chosen variables, each as answers or as a number."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from core.crosstabs.data import CATEGORIES, LIST, OUTCOME, SEVERAL
from core.crosstabs.options import AUTOMATIC, MEAN, MEDIAN, PERCENT, STATISTIC, TOTAL
from core.crosstabs.several import choices_of, seems_to_hold_several
from core.notation.formats import listed
from core.notation.lists import terms_of
from core.problems import question, quoted
from core.records import Records
from core.result import Note
from core.roles import doubts
from core.roles.assigning import IN_FUNCTION
from core.roles.background import categories_of, title_of
from core.roles.cells import RoleColumn
from core.roles.resting import without_known_rows
from core.roles.settings import BLANKS, MISSING
from core.stats.design import Indices
from core.stats.estimates import Array
from core.survey.variable import BLANK, Mask, Variable

MOST_OUTCOMES = 20
MOST_CATEGORIES = 60

_MOST_LABELS_NAMED = 5


class Split(NamedTuple):
    """The records divided among categories, of which some are columns of the table."""

    codes: Indices  # BLANK for a record with no answer
    size: int  # how many categories
    shown: range


@dataclass(frozen=True, eq=False)
class Outcome:
    name: str
    title: str
    statistic: str  # never "automatic"
    columns: tuple[str, ...]  # its categories, or for a number the statistic's name
    missing: int = 0  # how many kept records have no answer
    splits: tuple[Split, ...] = ()  # one for categories, and one for each answer of a question that takes several
    values: Array | None = None  # of a number, with NaN for a record that has none
    has_several_answers: bool = False

    @property
    def is_number(self) -> bool:
        return self.values is not None


def read_outcomes(records: Records, statistic: str) -> tuple[list[Outcome], list[Note]]:
    """Raises InputError for a variable that cannot give this statistic."""
    _refuse_functions(records)
    chosen = dict.fromkeys([*records.variables[OUTCOME.setting], *records.variables.get(SEVERAL.setting, ())])
    if not 0 < len(chosen) <= MOST_OUTCOMES:
        raise question(OUTCOME.setting, f"{len(chosen)} outcomes are chosen. Choose from 1 to {MOST_OUTCOMES}.")
    readers = [_Reader(records, variable) for variable in chosen]
    outcomes = [reader.outcome(statistic) for reader in readers]
    return outcomes, [note for reader in readers for note in reader.notes]


class _Reader:
    def __init__(self, records: Records, variable: Variable) -> None:
        self._records, self._chosen, self._name = records, variable, quoted(variable.name)
        self._variable = variable.also_missing(records.settings.get(MISSING.name, ""))
        self.notes: list[Note] = []

    def outcome(self, statistic: str) -> Outcome:
        if statistic == AUTOMATIC:
            statistic = MEAN if self._is_number() else PERCENT
        if statistic in (MEAN, MEDIAN) or (statistic == TOTAL and self._is_number()):
            return self._number(statistic)
        choices, notes = choices_of(self._records, self._variable, declared=self._has_role(SEVERAL.setting))
        if choices:
            self.notes += notes
            splits = tuple(Split(codes, 2, range(1, 2)) for codes in choices.values())
            outcome = self._of(statistic, tuple(choices), splits[0].codes == BLANK)
            return replace(outcome, splits=splits, has_several_answers=True)
        return self._categories(statistic)

    def _is_number(self) -> bool:
        declared = self._has_role(CATEGORIES.setting) or self._has_role(SEVERAL.setting)
        return self._variable.kind == "number" and not (declared or self._variable.is_categorical)

    def _has_role(self, setting: str) -> bool:
        return self._chosen in self._records.variables.get(setting, ())

    def _categories(self, statistic: str) -> Outcome:
        variable = self._with_zeros()
        (names, codes), notes = categories_of(variable, self._records.kept, MOST_CATEGORIES, OUTCOME.setting)
        self.notes += notes
        if variable.kind == "text":
            self.notes += self._doubts_of_text(names)
        split = Split(np.asarray(codes, np.intp), len(names), range(len(names)))
        return replace(self._of(statistic, names, codes == BLANK), splits=(split,))

    def _doubts_of_text(self, names: tuple[str, ...]) -> Iterator[Note]:
        if seems_to_hold_several(names):
            text = (
                f"{self._name} seems to hold several answers in a cell, and each combination is shown as a category. "
                f"For the share who gave each answer, choose it under “{SEVERAL.section}” ({SEVERAL.setting})."
            )
            yield Note("warning", "several_answers", text)

    def _number(self, statistic: str) -> Outcome:
        variable, kept = self._with_zeros(), self._records.kept
        if variable.kind != "number":
            held = "text" if variable.kind == "text" else "dates"
            raise STATISTIC.error(
                f"{self._name} holds {held}, so it has no {statistic}. Choose a percent, or make it a number in the "
                "Data tab."
            )
        values = np.where(kept, variable.numbers, np.nan)
        if (absent := np.isnan(values)).all():
            raise question(OUTCOME.setting, f"{self._name} has no answers in the rows that are used. Choose another.")
        self.notes += self._doubts_of_numbers(variable, values, statistic)
        return replace(self._of(statistic, (statistic,), absent), values=values)

    def _doubts_of_numbers(self, variable: Variable, values: Array, statistic: str) -> Iterator[Note]:
        records = self._records
        cells = RoleColumn(records.survey, LIST, OUTCOME, variable, records.settings, records.kept, {})
        given = np.flatnonzero(np.bincount(variable.codes[~np.isnan(values)]))
        doubts.warn_of_codes(cells, variable.levels[given])
        if BLANKS.name not in records.settings and variable.levels[given[0]] in (0, 1):
            doubts.warn_of_skips(cells, values)
        yield from (replace(note, text=self._naming(note.text)) for note in cells.notes.values())
        answers = set(variable.levels[given].tolist()) if variable.value_labels else set()
        labelled = [
            f"{code} ({quoted(label)})"
            for code, label in variable.value_labels.items()
            if _as_number(code) in answers and _as_number(label) != _as_number(code) and _as_number(code) != 0
        ]
        if labelled:
            text = (
                f"The {statistic} of {self._name} takes these labelled codes as numbers: "
                f"{listed(labelled[:_MOST_LABELS_NAMED])}. If they are not amounts, give them as missing codes, or "
                "choose a percent."
            )
            yield Note("warning", "labelled_code", text)

    def _naming(self, text: str) -> str:
        return text if self._name in text else f"In {self._name}: {text}"

    def _with_zeros(self) -> Variable:
        """In place of blanks, if the user says that a skipped question left them."""
        variable = self._variable
        if self._records.settings.get(BLANKS.name) != "zero" or variable.kind != "number":
            return variable
        skipped = doubts.skipped(variable) & ~without_known_rows(self._records.survey, variable)
        filled = Variable.of_numbers(variable.name, np.where(skipped, 0, variable.spread(variable.levels, np.nan)))
        return replace(variable, codes=filled.codes, levels=filled.levels)

    def _of(self, statistic: str, columns: tuple[str, ...], absent: Mask) -> Outcome:
        missing = int(np.count_nonzero(absent & self._records.kept))
        return Outcome(self._variable.name, title_of(self._variable), statistic, columns, missing)


def _as_number(text: str) -> float | None:
    try:
        return float(text)
    except ValueError:
        return None


def _refuse_functions(records: Records) -> None:
    """A list of variables may hold log(size) for a regression. Here it would be read as size."""
    for part in terms_of(records.settings[OUTCOME.setting], records.survey.names):
        if IN_FUNCTION.fullmatch(part) and part not in records.survey.names:
            raise question(OUTCOME.setting, f"{quoted(part)} is a formula. Compute it as a variable, and choose that.")
