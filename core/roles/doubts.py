"""What may be wrong with a table that can be read: an undeclared code, blanks for zeros, or two countries as one."""

import re

import numpy as np
from numpy.typing import NDArray

from core.notation.formats import COUNT, listed
from core.notation.words import words
from core.problems import question, quoted
from core.roles import clues
from core.roles.cells import RoleColumn
from core.roles.settings import KEEP
from core.survey.variable import Mask, Variable

_USUAL_CODES = (77, 88, 95, 96, 97, 98, 99, 777, 888, 995, 996, 997, 998, 999, 8888, 9997, 9998, 9999)
_MANY_ROWS = 30  # among fewer, a count may well never pass 1
_NOT_PUT = re.compile(r"(?i)[-–—]|n/?a|niu|skip(?:ped)?|not (?:applicable|asked|in universe)\b.*")
_SERIES_WORDS = {"country", "area", "region", "state", "province", "district", "location", "indicator", "series"}
_SERIES_WORDS |= {"variant", "residence", "sex", "characteristic"}


def warn_of_codes(cells: RoleColumn, values: NDArray[np.float64]) -> None:
    usual = np.isin(values, _USUAL_CODES)
    highest = values[~usual].max(initial=0)
    if codes := [f"{code:g}" for code in np.unique(values[usual]) if code > 2 * highest]:
        text = (
            f"Values of {listed(codes)} stand far above the rest. If they mean no answer, give them as missing codes."
        )
        cells.warn("missing_codes", text)


def warn_of_flags(cells: RoleColumn, values: NDArray[np.float64]) -> None:
    if len(values) >= _MANY_ROWS and set(np.unique(values)) == {0, 1}:
        text = f"Column {cells.name} holds only 0 and 1. If it says yes or no, or a row is a person, it is not a count."
        cells.warn("yes_or_no", text)


def skipped(variable: Variable) -> Mask:
    """The rows that are blank, or that say that the question was not put."""
    texts = map(variable.level_text, range(len(variable.levels)))
    said = [_NOT_PUT.fullmatch(variable.value_labels.get(text, text)) is not None for text in texts]
    return variable.spread(np.array(said, bool), True)


def warn_of_skips(cells: RoleColumn, values: NDArray[np.float64]) -> None:
    """A questionnaire may skip "how many?" after "any? no", and so leave a blank for 0."""
    if not np.isnan(values).any():
        return
    blanks = skipped(cells.variable) & cells.among
    if not blanks.any():
        return
    gates = (each for each in cells.survey.variables if each is not cells.variable and 1 < len(each.levels) <= 4)
    if not (values == 0).any():
        reason = "and no zeros"
    elif gate := next((each for each in gates if _skips_to(each, blanks, cells.among)), None):
        reason = f"all with one answer to {quoted(gate.name)}"
    else:
        return
    cells.warn(
        "skip_pattern",
        f"Column {cells.name} has {COUNT(blanks.sum())} cells that are blank or not applicable, {reason}. They were "
        "left out. If a skipped question left them, set blanks to zero.",
    )


def _skips_to(gate: Variable, blanks: Mask, among: Mask) -> bool:
    answer = (gate.codes == gate.codes[np.argmax(blanks)]) & among
    return bool(blanks.sum() >= 3 and (answer == blanks).all())


def ask_of_series(cells: RoleColumn, kept: Mask, spare: list[Variable]) -> None:
    """A table with a row for each year must be of one place and one indicator."""
    keys = cells.variable.codes[kept]
    repeated = (len(keys) - len(np.unique(keys))) * 3 >= len(keys)
    for variable in spare:
        names = variable.categories(kept).names
        telling = _SERIES_WORDS & set(words(variable.name).split())
        if 1 < len(names) < len(keys) + repeated and not clues.has_numbers(variable) and (telling or repeated):
            raise question(
                KEEP.name,
                f"The table holds several series, which column {quoted(variable.name)} tells apart. Keep one, with a "
                f"condition such as {variable.name}={names[0]}.",
            )
