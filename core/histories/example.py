"""A simulated women's survey. It describes no real population."""

from collections.abc import Callable
from functools import cache
from typing import Any

import numpy as np
from numpy.typing import NDArray

from core.dataset import DataSet
from core.histories.example_use import use_variables
from core.histories.fields import WOMEN
from core.notation.table import Table
from core.stats.estimates import Array
from core.survey.survey import Origin, Survey
from core.survey.variable import Variable

NAME = "Women's survey (simulated)"
SOURCE = (
    "Simulated, not observed: 4,000 women aged 15–49 in 160 clusters. Some husbands work away, and are at home for "
    "two months a year."
)

_STRATA, _CLUSTERS, _WOMEN = 8, 160, 4000
_FIRST_INTERVIEW = 1491  # March 2024
_AT_HOME, _AWAY = 1, 2
_MOST_BIRTHS = 12


def example(layout: str, /, **roles: str) -> dict[str, Callable[[], DataSet]]:
    """For an analysis's `survey_examples`. `layout` is that of the table which the women give."""
    settings = {"layout": WOMEN, "weight": "weight", "cluster": "cluster", "stratum": "stratum", **roles}
    return {NAME: lambda: DataSet(NAME, layout, Table(()), SOURCE, survey=survey(), roles=tuple(settings.items()))}


@cache
def survey() -> Survey:
    random = np.random.default_rng(13)
    cluster = np.arange(_WOMEN) * _CLUSTERS // _WOMEN
    stratum = cluster * _STRATA // _CLUSTERS
    rural = stratum % 2 == 1
    weight = np.where(rural, 1.3, 0.7) * random.uniform(0.8, 1.2, _CLUSTERS)[cluster]
    interview = _FIRST_INTERVIEW + cluster % 4
    born = interview - 180 - (420 * random.beta(1, 1.25, _WOMEN)).astype(int)
    married = born + 12 * (15 + random.gamma(3, np.where(rural, 1.4, 2.1)))
    away = random.random(_WOMEN) < np.where(rural, 0.35, 0.15)
    wanted = 1 + random.poisson(np.where(rural, 2.9, 1.8) * random.lognormal(0, 0.2, _CLUSTERS)[cluster])
    births, ages_at_death = _histories(random, interview, born, married, away, wanted)

    husbands = {str(_AT_HOME): "Husband at home", str(_AWAY): "Husband away"}
    husband = np.where(married < interview, np.where(away, _AWAY, _AT_HOME), np.nan)
    alive = np.where(np.isnan(births), np.nan, np.isnan(ages_at_death))
    number = Variable.of_numbers
    variables = (
        number("woman", np.arange(_WOMEN) + 1, label="Woman's number"),
        number("stratum", stratum + 1, label="Sampling stratum"),
        number("cluster", cluster + 1, label="Sampling cluster"),
        number("weight", (weight / weight.mean()).round(3), label="Sampling weight"),
        number("residence", rural + 1, label="Place of residence", value_labels={"1": "Urban", "2": "Rural"}),
        number("husband", husband, label="Where her husband lives, if she is married", value_labels=husbands),
        number("interview", interview, "month", label="Month of interview"),
        number("woman_born", born, "month", label="Her month of birth"),
        *_numbered("birth", births, "Month of birth", kind="month"),
        *_numbered("alive", alive, "Still alive", value_labels={"0": "No", "1": "Yes"}),
        *_numbered("age_at_death", ages_at_death, "Age at death in months"),
        *use_variables(interview, married, births, wanted, np.where(rural, 0.8, 1.3) * np.where(away, 0.5, 1)),
    )
    # A project may hold the survey of an earlier version, which has fewer variables and so another id.
    return Survey(NAME, variables, Origin(source="a simulation, with no real women"), id="simulated-women-2")


def _histories(
    random: np.random.Generator,
    interview: NDArray[Any],
    born: NDArray[Any],
    married: Array,
    away: NDArray[Any],
    wanted: NDArray[Any],
) -> tuple[Array, Array]:
    """Month by month, a wife may conceive if her husband is there and she is neither pregnant nor amenorrhoeic."""
    births = np.full((_WOMEN, _MOST_BIRTHS), np.nan)
    parity, ready, visit = np.zeros(_WOMEN, int), married.copy(), random.integers(12, size=_WOMEN)
    for age in range(180, 590):
        month = born + age
        together = ~away | ((month + visit) % 12 < 2)
        chance = np.where(away, 0.2, 0.08) * np.interp(age, (180, 240, 360, 570), (0.6, 1, 0.9, 0))
        chance[parity >= wanted] *= 0.06
        able = together & (month >= ready) & (month + 9 <= interview) & (parity < _MOST_BIRTHS)
        mothers = np.flatnonzero(able & (random.random(_WOMEN) < chance))
        births[mothers, parity[mothers]] = month[mothers] + 9
        parity[mothers] += 1
        ready[mothers] = month[mothers] + 10 + random.gamma(3, 3, len(mothers))
    births = births[:, : parity.max()]
    ages = np.floor(random.gamma(0.4, 25, births.shape))
    return births, np.where((random.random(births.shape) < 0.07) & (births + ages < interview[:, None]), ages, np.nan)


def _numbered(name: str, columns: Array, label: str, **details: Any) -> list[Variable]:
    return [
        Variable.of_numbers(f"{name}_{order:02}", column, label=f"{label}, child {order}", **details)
        for order, column in enumerate(columns.T, 1)
    ]
