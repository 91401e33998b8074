"""Check the intervals and tests of groups that lie in few clusters, on simulated surveys whose groups do not differ.

    python -m benchmarks.groups [ROUNDS]

Clusters differ in their level, their size and their weight. The true values are worked out from the simulation's own
rules, and by none of Popdesk's code. The exit status is 1 if a target is missed.
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial

import numpy as np
import scipy
from numpy.typing import NDArray

from benchmarks.measuring import Measurement, report
from core.registry import ANALYSES
from core.result import Result
from core.roles.deriving import dataset_from
from core.survey.survey import Survey
from core.survey.variable import Variable

Array = NDArray[np.float64]
Outcomes = Iterator[tuple[str, bool]]
"""Whether each interval covers the truth, and whether each test finds a difference."""

GROUPS = 4
_AS_IN_R = "Rao and Scott's test, as R gives it"
_LEVELS = np.array([0.6, 0.85, 1.0, 1.15, 1.4])  # of the clusters, equally likely, with a mean of 1
_MEAN_MIGRANTS = 0.8
_BIRTHS_A_MONTH = 0.01  # at every age from 15 to 49
_INTERVIEW, _FERTILE_MONTHS, _THRESHOLD = 1500, 420, 3


def sample(random: np.random.Generator, clusters: int) -> tuple[dict[str, Array], Array]:
    """The design's columns, and the level of each record's cluster."""
    count = GROUPS * clusters
    cluster = np.repeat(np.arange(count), random.integers(25, 56, count))
    weight = random.lognormal(0, 0.3, count)[cluster]
    return {"cluster": cluster, "group": cluster // clusters, "weight": weight}, random.choice(_LEVELS, count)[cluster]


def women(random: np.random.Generator, clusters: int) -> dict[str, Array]:
    columns, levels = sample(random, clusters)
    months_lived = random.integers(_FERTILE_MONTHS, size=len(levels))  # since her 15th birthday
    ago = np.arange(1, _FERTILE_MONTHS)
    born = (random.random((len(levels), len(ago))) < _BIRTHS_A_MONTH * levels[:, None]) & (ago <= months_lived[:, None])
    dates = np.sort(np.where(born, _INTERVIEW - ago, np.nan), axis=1)[:, : born.sum(axis=1).max()]
    columns |= {"interview": np.full(len(levels), _INTERVIEW), "woman_born": _INTERVIEW - 180 - months_lived}
    return columns | {f"birth_{order + 1:02}": column for order, column in enumerate(dates.T)}


def migration(random: np.random.Generator, clusters: int) -> Outcomes:
    columns, levels = sample(random, clusters)
    means = _MEAN_MIGRANTS * levels
    result = _run("migration", columns | {"migrants": random.geometric(1 / (1 + means)) - 1}, {"models": "model1"})
    true_share = float(np.mean(1 - 1 / (1 + _MEAN_MIGRANTS * _LEVELS)))
    yield from _covering(result, "group_means", "mean_", _MEAN_MIGRANTS, "a group's mean")
    yield from _covering(result, "group_means", "share_", true_share, "a group's share")
    yield "test of equal means", _is_small(result.value("means_p"))
    yield "test of equal shares", _is_small(result.value("shares_p"))
    yield "test of homogeneity", _is_small(result.table("homogeneity").records()[0]["p"])
    yield "test in the finding", _claims_a_difference(result)


def fertility(random: np.random.Generator, clusters: int) -> Outcomes:
    result = _run("fertility", women(random, clusters), {})
    yield from _covering(result, "tfr_by_group", "", _BIRTHS_A_MONTH * _FERTILE_MONTHS, "a group's TFR")
    for row in result.table("tfr_by_group").records()[1:GROUPS]:
        yield "test of a difference", _is_small(row["p"])
    yield "test in the finding", _claims_a_difference(result)


def sterilization(random: np.random.Generator, clusters: int) -> Outcomes:
    result = _run("sterilization", women(random, clusters), {"upper": _THRESHOLD, "simulated": 0})
    chances = scipy.stats.binom.sf(_THRESHOLD - 1, np.arange(_FERTILE_MONTHS)[:, None], _BIRTHS_A_MONTH * _LEVELS)
    yield from _covering(result, "area_by_group", "share_at_threshold_", float(chances.mean()), "a group's share")
    yield "test in the finding", _claims_a_difference(result)


def tables(random: np.random.Generator, clusters: int) -> Outcomes:
    columns, levels = sample(random, clusters)
    migrants = random.geometric(1 / (1 + _MEAN_MIGRANTS * levels)) - 1
    survey = Survey("Simulated", tuple(Variable.of_numbers(*each) for each in (columns | {"n": migrants}).items()))
    true_share = float(np.mean(1 - 1 / (1 + _MEAN_MIGRANTS * _LEVELS)))
    roles = {"column": "n", "by": "group", "cluster": "cluster", "weight": "weight"}
    means = ANALYSES["tables"](dataset_from(survey, ANALYSES["tables"].data, roles))
    yield from _covering(means, "cells", "", _MEAN_MIGRANTS, "a row's mean")
    yield "test of equal means", _is_small(means.table("tests").records()[0]["p"])
    survey = replace(survey, variables=(*survey.variables, Variable.of_numbers("any", migrants > 0)))
    shares = ANALYSES["tables"](
        dataset_from(survey, ANALYSES["tables"].data, roles | {"column": "any", "categories": "any"})
    )
    for row in shares.table("cells").records()[1 : 2 * GROUPS : 2]:
        yield "interval of a row's share", _covers(row["low"], row["high"], true_share)
    yield _AS_IN_R, _is_small(shares.table("tests").records()[0]["p"])
    yield "test in the finding", ", against " in shares.finding


def rates(trial: Callable[[np.random.Generator, int], Outcomes], clusters: int, rounds: int) -> list[Measurement]:
    random, outcomes = np.random.default_rng(clusters), defaultdict(list)
    for _ in range(rounds):
        for label, happened in trial(random, clusters):
            outcomes[label].append(happened)
    return [_with_target(label, float(np.mean(own))) for label, own in outcomes.items()]


def _with_target(label: str, share: float) -> Measurement:
    if label.startswith("interval"):
        return Measurement(label, share, least=0.9)
    if label == _AS_IN_R:  # it must equal R's, so its fault can only be measured and warned of
        return Measurement(label, share)
    return Measurement(label, share, most=0.09)


def _run(name: str, columns: dict[str, Array], options: dict[str, object]) -> Result:
    survey = Survey("Simulated", tuple(Variable.of_numbers(*each) for each in columns.items()))
    roles = {"group": "group", "cluster": "cluster", "weight": "weight"}
    return ANALYSES[name](dataset_from(survey, ANALYSES[name].data, roles), options)


def _covering(result: Result, table: str, prefix: str, truth: float, what: str) -> Outcomes:
    for row in result.table(table).records()[:GROUPS]:
        yield f"interval of {what}", _covers(row[f"{prefix}low"], row[f"{prefix}high"], truth)


def _covers(low: object, high: object, truth: float) -> bool:
    """A blank interval does not."""
    return isinstance(low, int | float) and isinstance(high, int | float) and low <= truth <= high


def _is_small(p: object) -> bool:
    return isinstance(p, int | float) and p < 0.05


def _claims_a_difference(result: Result) -> bool:
    if " differ" not in result.finding and "compared" not in result.finding:
        raise AssertionError(f"The finding says nothing of the groups: {result.finding}")
    return " differ" in result.finding and "not clearly differ" not in result.finding


def main(rounds: int = 400) -> int:
    return report(
        {
            f"{trial.__name__.capitalize()}, {GROUPS} groups of {clusters} clusters": partial(
                rates, trial, clusters, rounds
            )
            for trial in (migration, fertility, sterilization, tables)
            for clusters in (3, 5, 15)
        }
    )


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
