"""Checks of birth histories. Each says how many it found, what was done with them, and in which rows they are."""

import math
from dataclasses import dataclass

import numpy as np

from core.histories.companions import children_ever_born
from core.histories.survival import Survival
from core.histories.women import END_AGE, FIRST_AGE, Women
from core.stats.design import Indices
from core.stats.estimates import Array
from core.survey.survey import Survey
from core.survey.variable import Mask

LEFT_OUT, _COUNTED = "Left out", "Counted as they stand"
OF_INTERVALS = ("short_interval", "interval_heaping")  # the checks that need a full history
_ROUGH = 1.25  # times the expected share; the UN calls a Whipple's index from 125 up rough
_MOST_EVER_BORN = 40  # a larger number is a code for no answer
_MANY_SHORT = 0.1  # of mothers. Errors in recording give fewer, so whole columns must be missing


@dataclass(frozen=True, eq=False)
class Check:
    name: str
    label: str
    rows: Indices  # the survey's row for each one found
    among: int
    treatment: str
    expected: float = math.nan  # the share that sound data would show, where that is not 0

    @property
    def is_heaped(self) -> bool:
        due = self.among * self.expected
        return len(self.rows) > max(_ROUGH * due, due + 3 * math.sqrt(due))


@dataclass(frozen=True, eq=False)
class Shortfall:
    """The women whose birth columns hold fewer births than their children ever born."""

    column: str  # of children ever born
    rows: Indices
    mothers: int
    is_serious: bool


def shortfall(survey: Survey, rows: Indices, births: Indices, *, last_only: bool = False) -> Shortfall | None:
    """`births` is how many the columns hold for each of these rows, with or without a date.

    With only the last birth, it is the mothers who have none. Some surveys ask for it only if it was recent.
    """
    column = next((each for each in children_ever_born(survey) if each.kind == "number"), None)
    if column is None:
        return None
    ever_born = column.numbers[rows]
    is_mother = (ever_born > 0) & (ever_born <= _MOST_EVER_BORN)
    short, mothers = rows[is_mother & (births < (1 if last_only else ever_born))], int(is_mother.sum())
    return Shortfall(column.name, short, mothers, not last_only and len(short) > _MANY_SHORT * mothers)


def undated_women(undated: Mask, weights: Array) -> list[Check]:
    """MICS keeps a row, with a weight of 0, for each woman who could not be interviewed."""
    lost, absent = np.flatnonzero(undated & (weights > 0)), np.flatnonzero(undated & (weights == 0))
    checks = [Check("undated_woman", "Women with no date of birth or interview", lost, 0, LEFT_OUT)]
    if len(absent):
        checks.append(Check("not_interviewed", "Women with no dates and a weight of 0", absent, 0, "Not counted"))
    return checks


def unusable(rows: Indices, undated: Mask, late: Mask, early: Mask) -> list[Check]:
    """`rows` and the masks have an entry for each birth."""
    return [
        Check(name, label, rows[found], 0, LEFT_OUT)
        for name, label, found in (
            ("undated_birth", "Births with no date", undated),
            ("after_interview", "Births after the interview", late),
            ("before_mother", "Births before the mother's own", early),
        )
    ]


def unusual(rows: Indices, women: Women) -> list[Check]:
    young = women.births - women.born[women.mothers] < 120
    who, _, _, gaps = women.confinements
    outside = (women.ages < FIRST_AGE) | (women.ages >= END_AGE)
    return [
        Check("before_age_10", "Births before age 10", rows[women.mothers[young]], 0, _COUNTED),
        Check("short_interval", "Intervals under 7 months", rows[who[gaps < 7]], 0, _COUNTED),
        Check("outside_ages", "Women not aged 15–49", rows[outside], 0, "Rates count only their months at 15–49"),
    ]


def unusual_deaths(rows: Indices, survival: Survival, late: Mask) -> list[Check]:
    """`rows` has an entry for each child."""
    return [
        Check(name, label, rows[found], 0, treatment)
        for name, label, found, treatment in (
            ("unknown_survival", "Children not said to be alive or dead", survival.unknown, "Taken as alive"),
            ("undated_death", "Deaths with no age", survival.undated, "Taken as in the first month"),
            ("alive_and_dead", "Living children with an age at death", survival.contradicted, "Taken as alive"),
            ("late_death", "Deaths after the interview", late, "Taken as alive until then"),
        )
    ]


def heaping(rows: Indices, women: Women) -> list[Check]:
    """Each round figure is set against those on both sides of it, so that a steady slope does not look like a heap."""
    ages = np.flatnonzero((women.ages >= 18) & (women.ages <= 47))
    who, _, _, gaps = women.confinements
    spaced = np.flatnonzero((gaps >= 18) & (gaps < 126))
    round_ages, round_gaps = ages[women.ages[ages] % 5 == 0], who[spaced[gaps[spaced] % 12 == 0]]
    return [
        Check("age_heaping", "Ages ending in 0 or 5, among 18–47", rows[round_ages], len(ages), _COUNTED, 1 / 5),
        Check(
            "interval_heaping", "Intervals of exactly 2, 3, … 10 years", rows[round_gaps], len(spaced), _COUNTED, 1 / 12
        ),
    ]
