"""A question that takes several answers, as a yes or no for each of them."""

from collections.abc import Sequence

import numpy as np

from core.crosstabs.data import SEVERAL
from core.notation.answers import split_answers
from core.notation.formats import COUNT
from core.problems import question, quoted
from core.records import Records
from core.stats.design import Indices
from core.survey.variable import BLANK, Mask, Variable, natural_order

MOST_ANSWERS = 60


def choices_of(records: Records, variable: Variable, *, declared: bool) -> dict[str, Indices]:
    """For each answer, 1 in the records that gave it, 0 in those that gave only others, and BLANK in the rest.

    It is empty unless the user or the file says that the question takes several answers.
    """
    columns = _choice_columns(records, variable)
    if not (columns or declared):
        return {}
    # An empty cell is a question that was not put, unless the answers' own columns say that it was.
    asked = np.all([~each.absent for each in columns.values()], axis=0) if columns else ~variable.absent
    if not (asked := asked & records.kept).any():
        name = quoted(variable.name)
        raise question(SEVERAL.setting, f"{name} has no answers in the rows that are used. Choose another variable.")
    chosen = {name: each.numbers == 1 for name, each in columns.items()} or _from_text(variable, asked)
    return {name: np.where(asked, given, BLANK) for name, given in chosen.items()}


def seems_to_hold_several(categories: Sequence[str]) -> bool:
    """Whether some category is made of others."""
    alone = set(categories)
    return any(len(answers) > 1 and alone.issuperset(answers) for answers in split_answers(categories))


def _choice_columns(records: Records, variable: Variable) -> dict[str, Variable]:
    """As Kobo and ODK export them: "media/radio" or "media.radio" beside "media", with 0 and 1."""
    columns = _columns_after(records, f"{variable.name}/")
    if not columns:
        # A point is common in other names, such as "job.imputed". So the cells must name these columns.
        columns = _columns_after(records, f"{variable.name}.")
        cells = (variable.level_text(level) for level in np.flatnonzero(~variable.missing_levels).tolist())
        if not all(columns.keys() >= set(cell.split()) for cell in cells):
            return {}
    if not all(set(each.levels.tolist()) <= {0, 1} for each in columns.values()):
        return {}
    return {variable.value_labels.get(name, name): each for name, each in columns.items()}


def _columns_after(records: Records, prefix: str) -> dict[str, Variable]:
    return {each.name.removeprefix(prefix): each for each in records.survey.variables if each.name.startswith(prefix)}


def _from_text(variable: Variable, asked: Mask) -> dict[str, Mask]:
    used = np.flatnonzero(np.bincount(variable.codes[asked])).tolist()
    levels: dict[str, list[int]] = {}  # that hold each answer, whatever its capitals
    spellings: dict[str, str] = {}
    for level, answers in zip(used, split_answers([variable.level_text(level) for level in used]), strict=True):
        for answer in answers:
            levels.setdefault(spellings.setdefault(answer.casefold(), answer), []).append(level)
    if not 0 < len(levels) <= MOST_ANSWERS:
        problem = f"{quoted(variable.name)} has {COUNT(len(levels))} different answers"
        raise question(SEVERAL.setting, f"{problem}, and a table can show {MOST_ANSWERS}. Choose another variable.")
    by_label: dict[str, list[int]] = {}
    for answer in sorted(levels, key=natural_order):
        by_label.setdefault(variable.value_labels.get(answer, answer), []).extend(levels[answer])
    return {label: np.isin(variable.codes, own) for label, own in by_label.items()}
