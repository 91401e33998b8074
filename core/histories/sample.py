"""From a survey's records to the women who are analysed, with their design and groups."""

from dataclasses import dataclass, replace
from functools import cached_property, lru_cache

import numpy as np

from core.histories.blocks import WomenBlock, women_blocks
from core.histories.checks import (
    OF_INTERVALS,
    Check,
    Shortfall,
    heaping,
    shortfall,
    undated_women,
    unusable,
    unusual,
    unusual_deaths,
)
from core.histories.factors import FactorChoice, choose_factors, factor_values
from core.histories.fields import BIRTHS, INTERVIEW, LAST_BIRTH, LAST_BIRTH_MONTHS, WOMAN_BORN
from core.histories.survival import read_survival
from core.histories.women import Women
from core.options import NumberOption
from core.problems import InputError, question, quoted
from core.records import Records
from core.roles.design import GROUP, WEIGHT
from core.roles.linked_columns import LinkedColumn
from core.roles.settings import KEEP
from core.stats.design import Design, Indices
from core.stats.estimates import Array
from core.stats.support import Support
from core.survey.variable import BLANK, Categories, Mask

_USUAL_AGES = range(10, 70)
_MOST_GROUPS = 1000


@dataclass(frozen=True, eq=False)
class Histories:
    records: Records
    rows: Indices  # the survey's row for each woman
    women: Women  # those who are kept, as in the design and the groups
    design: Design
    groups: Categories | None
    window: int  # months
    mothers_only: bool  # so the file lacks the childless women whom a rate must count
    checks: tuple[Check, ...]
    shortfall: Shortfall | None  # None unless the survey has children ever born
    factor_choice: FactorChoice
    group_factors: Array  # in place of `women.factors`, for a group's figures
    blocks: tuple[WomenBlock, ...] = ()  # one for each background variable

    @cached_property
    def women_in_groups(self) -> Women:
        """The same women, each with the all-women factor of her group."""
        return replace(self.women, factors=self.group_factors)

    @property
    def last_birth_only(self) -> bool:
        """Then `women` has at most one birth each, which gives recent rates and nothing else."""
        return LAST_BIRTH.setting in self.records.variables

    @property
    def is_filtered(self) -> bool:
        return bool(self.records.settings.get(KEEP.name))

    @property
    def support(self) -> Support:
        """The women whom a filter keeps are a group, and are marked if they are few."""
        return self.design.support.for_group_of(len(self.women)) if self.is_filtered else self.design.support

    @property
    def ungrouped(self) -> int:
        """How many women have no answer for the group."""
        return int(np.count_nonzero(self.groups.codes == BLANK)) if self.groups else 0


@lru_cache(maxsize=2)  # each tab reads them for its small table, and again whenever an option changes
def read_histories(records: Records, window: NumberOption) -> Histories:
    interview, born = (np.floor(records.numbers[field.setting]) for field in (INTERVIEW, WOMAN_BORN))
    dated = np.isfinite(interview + born)
    rows = np.flatnonzero(records.kept & dated)
    if not len(rows):
        raise InputError("No woman is left who has a date of interview and of birth. Check the columns and conditions.")
    if not records.design.weights[rows].any():
        raise question(WEIGHT.setting, "Every woman has a weight of 0. Choose another weight, or none.")
    interview, born = interview[rows], born[rows]
    check_groups(records)
    _check_ages(records, (interview - born) // 12)

    last_only = LAST_BIRTH.setting in records.variables
    dates, reported = _births(records, (LAST_BIRTH if last_only else BIRTHS).setting)
    mothers, columns = np.nonzero(reported[rows])
    births = np.floor(dates[rows[mothers], columns])
    faults = np.isnan(births), births > interview[mothers], births < born[mothers]
    checks = undated_women(records.kept & ~dated, records.design.weights) + unusable(rows[mothers], *faults)
    usable = ~np.any(faults, axis=0)
    mothers, columns, births = mothers[usable], columns[usable], births[usable]
    survival = read_survival(records, rows[mothers], columns)
    ages_at_death = survival.ages_at_death if survival else np.full(len(births), np.nan)
    choice = choose_factors(records, records.variables.get(GROUP.setting, ()))
    factors = factor_values(records, choice.overall, rows)
    women = Women.of_children(interview, born, mothers, births, ages_at_death, factors)
    checks += unusual(rows, women)
    if survival:
        checks += unusual_deaths(rows[mothers], survival, births + ages_at_death > interview[mothers])
    checks += heaping(rows, women)
    months = int(window.parse(records.settings.get(window.name, "")) or 0)
    return Histories(
        records,
        rows,
        women,
        records.design.within(rows),
        records.groups and Categories(records.groups.names, records.groups.codes[rows]),
        min(months, LAST_BIRTH_MONTHS) if last_only else months,
        bool(np.all(reported.any(axis=1) | ~dated)),
        tuple(check for check in checks if not (last_only and check.name in OF_INTERVALS)),
        shortfall(records.survey, rows, reported[rows].sum(axis=1), last_only=last_only),
        choice,
        factor_values(records, choice.of_groups, rows),
        women_blocks(records, rows),
    )


def _births(records: Records, setting: str) -> tuple[Array, Mask]:
    """A column for each birth: its date, and whether there was such a birth, even if its date is not known."""
    variables, dates = records.variables[setting], records.numbers[setting].reshape(records.survey.size, -1)
    if setting == LAST_BIRTH.setting:  # it may be a month and a year, which are one birth
        filled = np.any([variable.codes != BLANK for variable in variables], axis=0)[:, None]
    else:
        filled = np.stack([variable.codes != BLANK for variable in variables]).T
    # In a file with no blanks, a missing code says that there was no such birth.
    return dates, ~np.isnan(dates) if filled.all() and not isinstance(variables[0], LinkedColumn) else filled


def check_groups(records: Records) -> None:
    if records.groups and (count := len(records.groups.names)) > _MOST_GROUPS:
        text = f"That column makes {count:,} groups. Choose one with at most {_MOST_GROUPS:,}, such as the district."
        raise question(GROUP.setting, text)


def _check_ages(records: Records, ages: Array) -> None:
    """Dates of the wrong kind, or in the wrong role, show as impossible ages."""
    if (age := int(np.median(ages))) not in _USUAL_AGES:
        interview, born = (quoted(records.variables[field.setting][0].name) for field in (INTERVIEW, WOMAN_BORN))
        raise question(
            WOMAN_BORN.setting,
            f"From {born} to {interview}, the women would be about {age:,} years old. Choose the columns of her own "
            "birth and of her interview, both as dates or both as century-month codes.",
        )
