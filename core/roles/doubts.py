"""What may be wrong with a table that can be read: an undeclared code, blanks for zeros, or two countries as one."""

import re

import numpy as np
from numpy.typing import NDArray

from core.notation.formats import COUNT, listed
from core.notation.numbers import written
from core.notation.words import words
from core.problems import question, quoted
from core.roles import clues
from core.roles.cells import RoleColumn
from core.roles.settings import KEEP
from core.survey.variable import Mask, Variable

_USUAL_CODES = (77, 88, 95, 96, 97, 98, 99, 777, 888, 995, 996, 997, 998, 999, 8888, 9997, 9998, 9999)
_LONG_CODES = (99998, 99999, 999998, 999999, 9999998, 9999999, 99999998, 99999999, 999999999)
_NEGATIVE_CODES = (-7, -8, -9)
_MANY_ROWS = 30  # among fewer, a count may well never pass 1
_NOT_PUT = re.compile(r"(?i)[-–—]|n/?a|niu|skip(?:ped)?|not (?:applicable|asked|in universe)\b.*")
_SERIES_WORDS = {"country", "area", "region", "state", "province", "district", "location", "indicator", "series"}
_SERIES_WORDS |= {"variant", "residence", "sex", "characteristic"}
_SOURCE_WORDS = {"type", "source", "programme", "program"}  # one series may come from DHS, MICS and other surveys


def warn_of_codes(cells: RoleColumn, values: NDArray[np.float64]) -> None:
    usual = np.isin(values, _USUAL_CODES)
    highest = values[~usual].max(initial=0)
    if codes := [f"{code:g}" for code in np.unique(values[usual]) if code > 2 * highest]:
        text = (
            f"Values of {listed(codes)} stand far above the rest. If they mean no answer, give them as missing codes."
        )
        cells.warn("missing_codes", text)


def warn_of_codes_beside(cells: RoleColumn, kept: Mask) -> None:
    """For a covariate, a group or a weight. The setting's missing codes may not be theirs."""
    variable = cells.variable
    given = np.bincount(variable.codes[kept] + 1, minlength=len(variable.levels) + 1)[1:] > 0
    values = variable.levels[given & ~cells.missing]
    usual = np.isin(np.abs(values), (*_USUAL_CODES, *_LONG_CODES)) | np.isin(values, _NEGATIVE_CODES)
    if not len(rest := values[~usual]):
        return
    far = (np.abs(values) > 2 * np.abs(rest).max()) | ((values < 0) & (rest.min() >= 0))
    if codes := [code for code in map(written, values[usual & far].tolist()) if code not in variable.value_labels]:
        cells.warn(
            f"missing_codes_in_{variable.name}",
            f"In {cells.name}, values of {listed(codes)} stand far from the rest, and were used as they are. If they "
            "mean no answer, tick them as missing in the Data tab, or leave them out with a condition.",
        )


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
        said = set(words(variable.name).split())
        telling = _SERIES_WORDS & (said - {"series"} if _SOURCE_WORDS & said else said)
        if 1 < len(names) < len(keys) + repeated and not clues.has_numbers(variable) and (telling or repeated):
            raise question(
                KEEP.name,
                f"The table holds several series, which column {quoted(variable.name)} tells apart. Keep one, with a "
                f"condition such as {variable.name}={names[0]}.",
            )
