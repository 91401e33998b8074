"""Putting a questionnaire's lines into its roster, in place of those that it had."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

import numpy as np

from core.entry.answers import answers_in
from core.survey.editing import appended, with_cells, without_rows
from core.survey.keys import distinct_keys, places
from core.survey.rosters import Roster, lines_of
from core.survey.survey import Survey
from core.survey.trail import corrected, noted


class NewLine(NamedTuple):
    key: int  # of the line that it is, here or in another person's file. NO_KEY if it has just been typed
    answers: Mapping[str, str]


def stored_lines(survey: Survey, roster: Roster, row: int) -> dict[int, dict[str, str]]:
    """In order, by their keys."""
    lines = roster.survey
    return {int(lines.record_keys[at]): answers_in(lines, at) for at in lines_of(survey, roster, [row]).rows.tolist()}


def line_numbers(keys: Sequence[int], old: Mapping[int, str]) -> list[str]:
    """For lines with these keys, given the numbers that the questionnaire's lines had, in order.

    A line that is added or removed above another moves it, as on the paper. Otherwise each keeps its number.
    """
    staying = [key for key in keys if key in old]
    if list(keys[: len(staying)]) != list(old)[: len(staying)]:
        return [str(number) for number in range(1, len(keys) + 1)]
    last = max((int(old[key]) for key in staying if old[key].isdecimal()), default=0)
    return [old[key] for key in staying] + [str(last + more) for more in range(1, len(keys) - len(staying) + 1)]


def relined(lines: Survey, old: Sequence[int], new: Sequence[NewLine], how: str) -> Survey:
    """With the `new` lines in place of those with the `old` keys, and each change in its log."""
    staying = set(old) & {line.key for line in new}
    if gone := [key for key in old if key not in staying]:
        lines = corrected(lines, without_rows(lines, _rows(lines, gone)))
    kept = [line for line in new if line.key in staying]
    cells = {
        (row, name): text
        for row, line in zip(_rows(lines, [line.key for line in kept]), kept, strict=True)
        for name, text in line.answers.items()
        if text != lines[name].text(row)
    }
    if cells:
        lines = corrected(lines, with_cells(lines, cells), how)
    if added := [line for line in new if line.key not in staying]:
        keys = distinct_keys(np.array([line.key for line in added], np.int64), lines.record_keys)
        lines = appended(lines, [line.answers for line in added], keys)
        lines = noted(lines, np.arange(lines.size - len(added), lines.size), f"{how}: line added")
    return lines


def _rows(lines: Survey, keys: Sequence[int]) -> list[int]:
    return list(places(np.array(keys, np.int64), lines.record_keys).tolist())
