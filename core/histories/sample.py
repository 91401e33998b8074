"""From a survey's records to the women who are analysed, with their design and groups."""

from dataclasses import dataclass

import numpy as np

from core.histories.checks import Check, heaping, unusable, unusual, unusual_deaths
from core.histories.fields import BIRTHS, FACTOR, INTERVIEW, WOMAN_BORN
from core.histories.survival import read_survival
from core.histories.women import Women
from core.options import NumberOption
from core.problems import InputError, question, quoted
from core.records import Records
from core.stats.design import Design
from core.stats.estimates import Array
from core.survey.variable import BLANK, Categories

_USUAL_AGES = range(10, 70)


@dataclass(frozen=True, eq=False)
class Histories:
    records: Records
    women: Women  # those who are kept, as in the design and the groups
    design: Design
    groups: Categories | None
    window: int  # months
    mothers_only: bool  # so the file lacks the childless women whom a rate must count
    checks: tuple[Check, ...]


def read_histories(records: Records, window: NumberOption) -> Histories:
    interview, born = (np.floor(records.numbers[field.setting]) for field in (INTERVIEW, WOMAN_BORN))
    dates = records.numbers[BIRTHS.setting].reshape(records.survey.size, -1)
    reported = np.stack([variable.codes != BLANK for variable in records.variables[BIRTHS.setting]], 1)
    if reported.all():  # then a missing code is how this file says that there was no such birth
        reported = ~np.isnan(dates)
    dated = np.isfinite(interview + born)
    rows = np.flatnonzero(records.kept & dated)
    if not len(rows):
        raise InputError("No woman is left who has a date of interview and of birth. Check the columns and conditions.")
    interview, born, births = interview[rows], born[rows], np.floor(dates[rows])
    _check_ages(records, (interview - born) // 12)

    late, early = births > interview[:, None], births < born[:, None]
    checks = unusable(np.flatnonzero(records.kept & ~dated), rows, reported[rows] & np.isnan(births), late, early)
    births[late | early] = np.nan
    survival = read_survival(records)
    ages_at_death = survival.ages_at_death[rows] if survival else np.inf
    factors = records.numbers[FACTOR.setting][rows] / 100 if FACTOR.setting in records.numbers else 1
    women = Women.of(interview, born, births, ages_at_death, np.nan_to_num(factors, nan=1))
    checks += unusual(rows, women)
    if survival:
        checks += unusual_deaths(rows, women, survival, np.isfinite(births))
    return Histories(
        records,
        women,
        records.design.within(rows),
        records.groups and Categories(records.groups.names, records.groups.codes[rows]),
        int(window.parse(records.settings.get(window.name, "")) or 0),
        bool(reported[dated].any(axis=1).all()),
        (*checks, *heaping(rows, women)),
    )


def _check_ages(records: Records, ages: Array) -> None:
    """Dates of the wrong kind, or in the wrong role, show as impossible ages."""
    if (age := int(np.median(ages))) not in _USUAL_AGES:
        interview, born = (quoted(records.variables[field.setting][0].name) for field in (INTERVIEW, WOMAN_BORN))
        raise question(
            WOMAN_BORN.setting,
            f"From {born} to {interview}, the women would be about {age:,} years old. Choose the columns of her own "
            "birth and of her interview, both as dates or both as century-month codes.",
        )
