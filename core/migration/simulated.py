"""A simulated household survey with a design and covariates. No real household is in it."""

from dataclasses import replace

import numpy as np
import scipy

from core.dataset import DataSet
from core.links.making import linked
from core.migration.data import DATA
from core.roles.deriving import dataset_from
from core.survey.definitions import Formula
from core.survey.survey import Origin, Survey
from core.survey.variable import Variable

NAME = "Simulated household survey"
ROLES = {
    "layout": "records",
    "column": "migrants",
    "weight": "weight",
    "cluster": "cluster",
    "stratum": "stratum",
    "covariates": "residence,head,land,log(size)",
}

_ORIGIN = Origin(source="Simulated by Popdesk, with no real households")
_MIGRANTS = Formula("migrants", 'count(members, age >= 15 and away = "yes")', "Adult migrants")
_REGIONS = ("Delta", "Hills", "Plains")
_LAND = {"1": "none", "2": "under 1 ha", "3": "1 ha or more"}
_HOUSEHOLDS = 25  # in a cluster


def household_survey(seed: int = 2, clusters: int = 120) -> Survey:
    """Six strata are sampled at different rates. Counts follow Model I, and a cluster's households are alike."""
    random, size = np.random.default_rng(seed), clusters * _HOUSEHOLDS
    cluster = np.repeat(np.arange(clusters), _HOUSEHOLDS)
    stratum = cluster * 6 // clusters
    region, rural = stratum // 2, stratum % 2
    weight = np.array([0.5, 2.0, 0.3, 0.7, 0.8, 1.7])[stratum] * random.lognormal(0, 0.2, clusters)[cluster]
    woman = random.random(size) < 0.14
    land = np.searchsorted([0.45, 0.8], random.random(size) * np.where(rural, 1, 0.85))
    members = 1 + random.poisson(3.6 + 0.5 * rural + 0.3 * land)
    any_logit = -2.6 + 0.8 * rural + 1.1 * woman - 0.35 * land + 0.6 * np.log(members) + np.array([0.3, 0.5, 0])[region]
    sends = random.random(size) < scipy.special.expit(any_logit + random.normal(0, 0.5, clusters)[cluster])
    odds = np.exp(-1.7 + 0.3 * rural + 0.6 * np.log(members))
    variables = (
        Variable.of_numbers("cluster", cluster + 1),
        Variable.of_numbers("stratum", stratum + 1, label="Region and residence"),
        Variable.of_numbers("weight", weight.round(3), label="Sampling weight"),
        Variable.of_texts("region", [_REGIONS[at] for at in region]),
        Variable.of_numbers("residence", rural + 1, value_labels={"1": "urban", "2": "rural"}),
        Variable.of_numbers("head", woman + 1, label="Head of household", value_labels={"1": "man", "2": "woman"}),
        Variable.of_numbers("land", land + 1, label="Land owned", value_labels=_LAND),
        Variable.of_numbers("size", members, label="Members at home"),
        Variable.of_numbers("migrants", sends * random.geometric(1 / (1 + odds)), label="Adult migrants"),
    )
    return Survey(NAME, variables, _ORIGIN)


def with_roster(homes: Survey, seed: int = 3) -> Survey:
    """With a row for each member, from which its migrants are now counted. Some children are away too."""
    random = np.random.default_rng(seed)
    at_home, migrants = (homes[name].numbers.astype(int) for name in ("size", "migrants"))
    sizes = at_home + migrants + (random.random(homes.size) < 0.08)
    home = np.repeat(np.arange(homes.size), sizes)
    line = np.arange(len(home)) - (np.cumsum(sizes) - sizes)[home]
    is_head, away = line == 0, line >= at_home[home]
    age = np.select(
        [is_head, line >= (at_home + migrants)[home], away],
        [random.integers(least, end, len(home)) for least, end in ((25, 76), (8, 15), (15, 50))],
        np.minimum(random.gamma(1.4, 15, len(home)), 90).astype(int),
    )
    sex = np.where(is_head, homes["head"].numbers[home], 1 + (random.random(len(home)) < np.where(away, 0.2, 0.53)))
    cluster, household = homes["cluster"], Variable.of_numbers("household", np.arange(homes.size) % _HOUSEHOLDS + 1)
    members = (
        cluster.taking(home),
        household.taking(home),
        Variable.of_numbers("line", line + 1, label="Line in the roster"),
        Variable.of_numbers("sex", sex, value_labels={"1": "male", "2": "female"}),
        Variable.of_numbers("age", age, label="Age in years"),
        Variable.of_numbers("away", 2 - away, label="Lives elsewhere", value_labels={"1": "yes", "2": "no"}),
    )
    others = (each for each in homes.variables if each.name not in (cluster.name, _MIGRANTS.name))
    counting = replace(homes, variables=(cluster, household, *others), formulas=(replace(_MIGRANTS),))
    keys = [(key.name, key.name) for key in (cluster, household)]
    return linked(counting, Survey("Simulated household members", members, _ORIGIN), keys, "members").parent


def household_example() -> DataSet:
    return dataset_from(with_roster(household_survey()), DATA, ROLES)
