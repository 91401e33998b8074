"""Which children have died, and at what age, from the columns that go with their birth dates."""

import re
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from core.dataformat import Field
from core.histories.fields import AGE_AT_DEATH, ALIVE, BIRTHS
from core.notation.words import words
from core.problems import question, quoted
from core.records import Records
from core.roles.linked_columns import place
from core.stats.design import Indices
from core.stats.estimates import Array
from core.survey.survey import Survey
from core.survey.variable import BLANK, Mask, Variable

# DHS codes no as 0, and MICS as 2.
_ALIVE = {
    **dict.fromkeys(("1", "yes", "y", "true", "alive", "living", "oui", "si", "sim", "vivant", "vivo"), 1.0),
    **dict.fromkeys(("0", "2", "no", "n", "false", "dead", "died", "non", "nao", "decede", "muerto"), 0.0),
}


class Survival(NamedTuple):
    """Each has an entry for each child."""

    ages_at_death: Array  # NaN for a child who is taken to be alive
    unknown: Mask  # nothing says whether the child is alive
    undated: Mask  # dead at an unknown age, which is taken as 0
    contradicted: Mask  # alive, and yet with an age at death


def read_survival(records: Records, rows: Indices, columns: Indices) -> Survival | None:
    """For the children whose birth dates are in these rows and columns. None if the roles say nothing of deaths."""
    has_alive, has_ages = (field.setting in records.variables for field in (ALIVE, AGE_AT_DEATH))
    if not has_ages:
        if has_alive:
            raise question(AGE_AT_DEATH.setting, "Choose the columns of age at death, in months, such as b7_*.")
        return None

    def of_children(field: Field, cells: NDArray[np.floating]) -> Array:
        places = _places(records, field)[columns]
        return np.where(places == BLANK, np.nan, cells[rows, places]).astype(float)

    ages = of_children(AGE_AT_DEATH, records.numbers[AGE_AT_DEATH.setting])
    has_age = ~np.isnan(ages)
    if not has_alive:
        return Survival(ages, *[np.zeros_like(has_age)] * 3)
    answers = [_answers(records.survey, variable) for variable in records.variables[ALIVE.setting]]
    alive = of_children(ALIVE, np.stack(answers).T)
    undated, contradicted = (alive == 0) & ~has_age, (alive == 1) & has_age
    ages[undated], ages[contradicted] = 0, np.nan
    return Survival(ages, np.isnan(alive) & ~has_age, undated, contradicted)


def _answers(survey: Survey, variable: Variable) -> NDArray[np.floating]:
    """1 for alive, 0 for dead and NaN for no answer. A label counts before its code."""
    meanings = np.full(len(variable.levels), np.nan)
    for level in np.flatnonzero((variable.counts > 0) & ~variable.missing_levels).tolist():
        text = variable.level_text(level)
        meaning = _ALIVE.get(words(variable.value_labels.get(text, "")), _ALIVE.get(words(text)))
        if meaning is None:
            cell = place(survey, int(np.argmax(variable.codes == level)), variable)
            mend = "Use yes or 1 for alive and no, 0 or 2 for dead, or make it a missing code of that variable."
            raise question(ALIVE.setting, f"{cell}: {quoted(text)} does not say whether the child is alive. {mend}")
        meanings[level] = meaning
    return variable.spread(meanings, np.float32(np.nan))


def _places(records: Records, field: Field) -> Indices:
    """The field's column for each column of births: by the numbers that end their names, or else in order."""
    births, own = (_numbers(records.variables[each.setting]) for each in (BIRTHS, field))
    if set(births) & set(own):
        return np.array([own.index(number) if number in own else BLANK for number in births])
    wanted, given = (len(records.variables[each.setting]) for each in (BIRTHS, field))
    if given != wanted:
        text = f"There are {wanted} columns of birth dates, but {given} for {quoted(field.column.label)}."
        raise question(field.setting, f"{text} Choose one for each birth, in the same order.")
    return np.arange(wanted)


def _numbers(variables: tuple[Variable, ...]) -> list[int]:
    """Empty unless each name ends in a number of its own."""
    ends = [int(end[0]) for variable in variables if (end := re.search(r"\d+$", variable.name))]
    return ends if len(set(ends)) == len(variables) else []
