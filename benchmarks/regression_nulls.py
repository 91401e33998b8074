"""How often a regression rejects a true null when a few clusters decide it.

    python -m benchmarks.regression_nulls [ROUNDS]

Villages differ in their rates, and no covariate has any effect. The exit status is 1 if a target is missed.
"""

import sys
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import partial
from typing import NamedTuple

import numpy as np

from benchmarks.measuring import Measurement, report
from core.migration.analysis import ANALYSIS
from core.migration.counts import Array
from core.migration.data import DATA
from core.result import Result
from core.roles.deriving import dataset_from
from core.survey.survey import Survey
from core.survey.variable import Variable

MOST = 0.09
_ROLES = {"layout": "records", "column": "migrants", "weight": "weight", "cluster": "village", "stratum": "stratum"}


class Villages(NamedTuple):
    count: int
    households: int = 20
    heavy_weight: float = 1  # of the first three
    heavy_households: int = 0  # of the first three, if they have more
    spread: float = 0  # of the logarithms of the villages' weights
    strata: int = 1
    rare: int = 3  # villages at the last level of “kind”
    covariates: str = "x,own,kind"  # x and kind are constant within villages


DESIGNS = {
    "40 villages of 5, three with weight 15": Villages(40, 5, heavy_weight=15, covariates="x"),
    "40 villages, three with weight 15": Villages(40, heavy_weight=15, rare=13),
    "40 villages, three with 10 times the households": Villages(40, 10, heavy_households=100, rare=13),
    "30 villages with lognormal weights": Villages(30, spread=1, rare=10),
    "5 villages": Villages(5, 30, covariates="x,own"),
    "9 villages": Villages(9),
    "15 villages": Villages(15, rare=5),
    "20 villages in 10 strata": Villages(20, strata=10, rare=6),
    "60 villages, with a level in 2": Villages(60, rare=2),
    "60 villages, with a level in 3": Villages(60),
}


def survey(random: np.random.Generator, villages: Villages) -> dict[str, Array]:
    each = np.arange(villages.count)
    sizes = np.where(each < 3, villages.heavy_households or villages.households, villages.households)
    village = np.repeat(each, sizes)
    weights = np.where(each < 3, villages.heavy_weight, 1) * random.lognormal(0, villages.spread, villages.count)
    kinds = random.permutation(np.where(each < villages.rare, 2, each % 2))
    rates = random.lognormal(0.2, 0.4, villages.count)
    return {
        "migrants": random.poisson(rates[village] * random.gamma(3, 1 / 3, len(village))).astype(float),
        "x": random.normal(size=villages.count)[village],
        "own": random.normal(size=len(village)).round(1),
        "kind": kinds[village],
        "weight": weights[village],
        "village": village,
        "stratum": village % villages.strata,
    }


def run(columns: dict[str, Array], covariates: str, model: str, **roles: str) -> Result:
    variables = tuple(Variable.of_numbers(name, values) for name, values in columns.items())
    roles |= {"covariates": covariates, "categories": "kind" if "kind" in covariates else ""}
    return ANALYSIS(dataset_from(Survey("", variables), DATA, _ROLES | roles), {"models": model, "plot": "none"})


def rejections(villages: Villages, model: str, rounds: int) -> dict[str, float]:
    """The share of seeded surveys in which each test rejects at 5%, of those in which it could be made."""
    random, outcomes = np.random.default_rng(21), defaultdict(list)
    for _ in range(rounds):
        for label, p in _tests(run(survey(random, villages), villages.covariates, model)):
            if isinstance(p, float):
                outcomes[label].append(p < 0.05)
    return {label: float(np.mean(own)) for label, own in outcomes.items()}


def _tests(result: Result) -> Iterator[tuple[str, object]]:
    for row in result.table("coefficients").records():
        if row["term"] != "intercept":
            yield f"{row['term']}, {row['part']}", row["p"]
    for row in result.table("joint_tests").records():
        yield f"{row['covariate']}, joint", row["p"]


def main(rounds: int = 600, models: Sequence[str] = ("poisson", "model1")) -> int:
    def measure(villages: Villages) -> list[Measurement]:
        return [
            Measurement(f"{model}: {label}", share, most=MOST)
            for model in models
            for label, share in rejections(villages, model, rounds).items()
        ]

    return report({name: partial(measure, villages) for name, villages in DESIGNS.items()})


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
