"""Which all-women factor serves all the women who are kept, and which serves their groups."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from core.formulas.conditions import variables_in
from core.histories.companions import BREAKDOWNS, WHOLE_SAMPLE_FACTOR, dhs_factors
from core.histories.fields import FACTOR
from core.options import NONE
from core.problems import question
from core.records import Records
from core.roles.headers import named
from core.roles.settings import KEEP
from core.stats.design import Indices
from core.stats.estimates import Array
from core.survey.survey import Survey
from core.survey.variable import Variable

_FACTOR_OF = {variable: factor for factor, breakdown in BREAKDOWNS.items() for variable in breakdown.variables}
_AGES = ("v011", "v012", "v013")  # every factor is for one year of age, so it still fits when the ages are split


@dataclass(frozen=True)
class FactorChoice:
    """A factor fits if it was made for the way in which the filter, and the groups, split the women."""

    overall: Variable | None = None
    of_groups: Variable | None = None
    overall_fits: bool = True
    groups_fit: bool = True
    overruled: Variable | None = None  # it has the role, but others fit better
    declined: Variable | None = None  # it shows that the sample needs a factor, but the user chose none


def choose_factors(records: Records, grouping: Sequence[Variable]) -> FactorChoice:
    """For the groups that these variables make. The first of them that has a factor of its own gives it."""
    if records.settings.get(FACTOR.setting, "").lower() == NONE:
        return FactorChoice(declined=factor_above_100(records.survey))
    (chosen,) = records.variables.get(FACTOR.setting) or (None,)
    known = {name: each for name, each in dhs_factors(records.survey).items() if each.kind == "number"}
    if chosen and chosen.name.lower() not in known:
        return FactorChoice(chosen, chosen)  # nothing says what it was made for

    by_filter = _needed(variables_in(records.settings.get(KEEP.name, ""), records.survey))
    by_group = _needed(grouping)
    special = chosen if chosen and chosen.name.lower() in BREAKDOWNS else None
    if special and grouping:
        by_group = _as_chosen(by_group, special)
    elif special:
        by_filter = _as_chosen(by_filter, special)

    def fitting(needed: list[str]) -> Variable | None:
        return next((known[name] for name in needed if name in known), None)

    overall = fitting(by_filter) or known.get(WHOLE_SAMPLE_FACTOR) or chosen
    of_groups = (special or fitting(by_group) or overall) if grouping else overall
    overruled = None if chosen is overall or chosen is of_groups else chosen
    return FactorChoice(
        overall, of_groups, _fits(overall, by_filter), _fits(of_groups, by_filter + by_group), overruled
    )


def factor_values(records: Records, factor: Variable | None, rows: Indices) -> Array:
    """How many women each of these rows stands for. DHS writes 0 where there is no factor."""
    if factor is None:
        return np.ones(len(rows))
    has_role = factor in records.variables.get(FACTOR.setting, ())
    percents = np.nan_to_num((records.numbers[FACTOR.setting] if has_role else factor.numbers)[rows])
    percents[percents == 0] = 100
    if len(wrong := rows[percents < 100]):
        place = records.survey.place(int(wrong[0]), factor)
        raise question(FACTOR.setting, f"{place}: An all-women factor is in percent. Enter 100 or more, or 0 for none.")
    return percents / 100


def factor_above_100(survey: Survey) -> Variable | None:
    """In a sample of all women, every factor is 100."""
    factors = (*named(survey.variables, FACTOR.column), *dhs_factors(survey).values())
    return next((each for each in factors if each.kind == "number" and np.any(each.numbers > 100)), None)


def _needed(variables: Sequence[Variable]) -> list[str]:
    """The factor that each of these variables needs, or its own name if DHS has none for it."""
    names = (each.name.lower() for each in variables)
    return list(dict.fromkeys(_FACTOR_OF.get(name, name) for name in names if name not in _AGES))


def _as_chosen(needed: list[str], chosen: Variable) -> list[str]:
    """A single column that has no DHS name, such as "residence", is taken to suit the user's factor."""
    return [chosen.name.lower()] if len(needed) == 1 and needed[0] not in BREAKDOWNS else needed


def _fits(factor: Variable | None, needed: list[str]) -> bool:
    return factor is None or set(needed or [WHOLE_SAMPLE_FACTOR]) == {factor.name.lower()}
