"""A question that takes several answers, as a yes or no for each of them."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from core.crosstabs.data import SEVERAL
from core.notation.answers import split_answers
from core.notation.formats import COUNT, listed
from core.problems import question, quoted
from core.records import Records
from core.result import Note
from core.stats.design import Indices
from core.survey.variable import BLANK, Mask, Variable, natural_order

MOST_ANSWERS = 60

_MOST_NAMED = 4


def choices_of(records: Records, variable: Variable, *, declared: bool) -> tuple[dict[str, Indices], list[Note]]:
    """For each answer, 1 in the records that gave it, 0 in those that gave only others, and BLANK in the rest.

    It is empty unless the user or the file says that the question takes several answers.
    """
    columns = {} if variable.several else _choice_columns(records, variable)
    if not (columns or declared or variable.several):
        return {}, []
    if columns:
        # An empty cell is a question that was not put, unless the answers' own columns say that it was.
        answered = np.any([~each.absent for each in columns.values()], axis=0) & (variable.codes == BLANK)
        asked = (answered | ~variable.absent) & records.kept
        chosen, notes = _from_columns(variable, columns, asked), list(_blank_columns(columns, asked))
    else:
        _refuse_decimals(variable)
        asked = ~variable.absent & records.kept
        cells = _answers_by_level(variable)
        chosen, notes = _from_text(variable, cells, asked), list(_split_words(variable, cells))
        if variable.several:  # its codes are known, so one that nobody gave has its row too
            chosen, notes = dict.fromkeys(variable.value_labels, np.zeros_like(asked)) | chosen, []
    answers = _without_missing_codes(variable, list(chosen))
    if not (asked.any() and answers):
        name = quoted(variable.name)
        raise question(SEVERAL.setting, f"{name} has no answers in the rows that are used. Choose another variable.")
    by_label: dict[str, list[Mask]] = {}
    for answer in answers:
        by_label.setdefault(variable.value_labels.get(answer, answer), []).append(chosen[answer])
    return {label: np.where(asked, np.any(given, axis=0), BLANK) for label, given in by_label.items()}, notes


def seems_to_hold_several(categories: Sequence[str]) -> bool:
    """Whether some category is made of others."""
    alone = set(categories)
    return any(len(answers) > 1 and alone.issuperset(answers) for answers in split_answers(categories))


def _choice_columns(records: Records, variable: Variable) -> dict[str, Variable]:
    """As Kobo and ODK export them: "media/radio" or "media.radio" beside "media", with 0 and 1."""
    columns = _columns_after(records, f"{variable.name}/")
    if not columns and (columns := _columns_after(records, f"{variable.name}.")):
        # A point is common in other names, such as "job.imputed". So the cells must name these columns.
        cells = (variable.level_text(level) for level in np.flatnonzero(~variable.missing_levels).tolist())
        if not all(columns.keys() >= set(cell.split()) for cell in cells):
            return {}
    are_flags = all(set(each.levels.tolist()) <= {0, 1} for each in columns.values())
    return columns if are_flags else {}


def _columns_after(records: Records, prefix: str) -> dict[str, Variable]:
    return {each.name.removeprefix(prefix): each for each in records.survey.variables if each.name.startswith(prefix)}


def _from_columns(variable: Variable, columns: dict[str, Variable], asked: Mask) -> dict[str, Mask]:
    """Where an answer's own column is blank, the question's cell says whether it was given."""
    chosen = {}
    for answer, column in columns.items():
        unknown = asked & column.absent & ~variable.absent
        levels = np.unique(variable.codes[unknown]).tolist()
        naming = [level for level in levels if f" {answer} " in f" {variable.level_text(level)} "]
        chosen[answer] = column.spread(column.levels == 1, False) | (unknown & np.isin(variable.codes, naming))
    return chosen


def _blank_columns(columns: dict[str, Variable], asked: Mask) -> Iterator[Note]:
    if blank := [quoted(each.name) for each in columns.values() if (each.absent & asked).any()]:
        text = (
            f"These answers are blank for some who answered the question: {listed(blank[:_MOST_NAMED])}. A blank is "
            "counted as not given. If the answer was not offered to everyone, its share is too low."
        )
        yield Note("warning", "blank_answers", text)


def _refuse_decimals(variable: Variable) -> None:
    """1,10 and 1,1 have become the same number, so the answers cannot be got back."""
    if variable.kind == "number" and (fractions := np.flatnonzero(variable.levels % 1)).size:
        problem = f"{quoted(variable.name)} was read as numbers, such as {variable.level_text(int(fractions[0]))}"
        mend = "In the file, put spaces between the answers in place of commas, and import it again."
        raise question(SEVERAL.setting, f"{problem}, and not as lists of answers. {mend}")


def _answers_by_level(variable: Variable) -> list[list[str]]:
    """Of every row, so that a filter cannot change what stands between the answers."""
    return split_answers([variable.level_text(level) for level in range(len(variable.levels))])


def _from_text(variable: Variable, cells: list[list[str]], asked: Mask) -> dict[str, Mask]:
    levels: dict[str, list[int]] = {}  # that hold each answer, whatever its capitals
    spellings: dict[str, str] = {}
    for level in np.flatnonzero(np.bincount(variable.codes[asked])).tolist():
        for answer in cells[level]:
            levels.setdefault(spellings.setdefault(answer.casefold(), answer), []).append(level)
    if len(levels) > MOST_ANSWERS:
        problem = f"{quoted(variable.name)} has {COUNT(len(levels))} different answers"
        raise question(SEVERAL.setting, f"{problem}, and a table can show {MOST_ANSWERS}. Choose another variable.")
    return {answer: np.isin(variable.codes, levels[answer]) for answer in sorted(levels, key=natural_order)}


def _split_words(variable: Variable, cells: list[list[str]]) -> Iterator[Note]:
    """Words that never stand alone may be parts of one answer."""
    alone = {answers[0].casefold() for answers in cells if len(answers) == 1}
    for level, answers in enumerate(cells):
        cell = variable.level_text(level)
        lone_words = [each for each in answers if len(each) > 1 and each.isalpha() and each.casefold() not in alone]
        if lone_words and cell.split() == answers and not variable.missing_levels[level]:
            text = (
                f"Spaces are taken to stand between the answers of {quoted(variable.name)}, so {quoted(cell)} is "
                f"{len(answers)} answers. If an answer has several words, put commas between the answers."
            )
            yield Note("warning", "split_at_spaces", text)
            return


def _without_missing_codes(variable: Variable, answers: list[str]) -> list[str]:
    """By the same rule as for a question with one answer."""
    each = replace(Variable.of_texts("", answers), missing=variable.missing, value_labels=variable.value_labels)
    return [answer for answer, is_absent in zip(answers, each.absent, strict=True) if not is_absent]
