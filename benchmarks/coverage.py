"""Check Migration's intervals and tests on simulated surveys, whose truth is known.

    python -m benchmarks.coverage [ROUNDS]

A cluster's households share part of a normal variable, from which each takes its quantile of the true model. So the
model holds exactly for every household, though they are not independent. The exit status is 1 if a target is missed.
"""

import sys
from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from functools import cache, partial
from typing import Any

import numpy as np
import scipy

from benchmarks.measuring import Measurement, report
from core.dataset import DataSet
from core.migration.analysis import ANALYSIS
from core.migration.counts import Array
from core.migration.data import COUNTS
from core.migration.fitting import fit
from core.migration.models import MODELS
from core.migration.regression.fitting import WITH_COVARIATES
from core.migration.sample import Sample
from core.notation.table import Table
from core.result import Result
from core.survey.survey import Survey
from core.survey.variable import Variable

Trial = Callable[[np.random.Generator], Iterator[tuple[str, bool]]]
"""One simulated survey: whether each interval covers, and whether each test rejects."""

ALPHA, ODDS = 0.4, 0.86  # of Model I, as at Kosi
SLOPE = 0.4
_CLUSTERS, _HOUSEHOLDS = 60, 20
_SHARED = 0.15  # the correlation within a cluster
_CLASSES = 80


def survey(random: np.random.Generator, shares: Callable[[Array], Array], clustered: bool) -> DataSet:
    """`shares` gives each household's probabilities from its x. Weights differ tenfold between the three groups."""
    cluster = np.repeat(np.arange(_CLUSTERS), _HOUSEHOLDS)
    shared = _SHARED * clustered

    def normal() -> Array:
        return np.asarray(
            shared**0.5 * random.normal(size=_CLUSTERS)[cluster]
            + (1 - shared) ** 0.5 * random.normal(size=len(cluster))
        )

    x = normal().round(1)
    columns = {
        "migrants": (np.cumsum(shares(x), axis=0) < scipy.special.ndtr(normal())).sum(axis=0),
        "x": x,
        "kind": random.integers(3, size=len(x)),
        "group": cluster % 3,
        "weight": np.array([1, 3, 10])[cluster % 3] * random.lognormal(0, 0.4, len(x)),
        "cluster": cluster,
        "stratum": cluster % 6,
    }
    roles = {"layout": "records", "column": "migrants", "weight": "weight"}
    roles |= {"cluster": "cluster", "stratum": "stratum"} if clustered else {}
    variables = tuple(Variable.of_numbers(name, values) for name, values in columns.items())
    return DataSet("", COUNTS.name, Table(COUNTS.names), survey=Survey("", variables), roles=tuple(roles.items()))


def table_trial(
    random: np.random.Generator, clustered: bool, options: Mapping[str, object]
) -> Iterator[tuple[str, bool]]:
    """Three groups that follow one Model I."""
    shares = MODELS["model1"].form.probabilities(np.array([[ALPHA], [ODDS]]), _CLASSES)
    result = _run(survey(random, lambda x: shares, clustered), {"group": "group"}, {"model": "model1", **options})
    mean, first, whole = ALPHA * (1 + ODDS), *result.table("group_means").records()[::3]
    yield "interval of the mean", _covers(whole, mean, "mean_")
    yield "interval of the share", _covers(whole, ALPHA, "share_")
    yield "interval of a group's mean", _covers(first, mean, "mean_")
    yield "interval of θ", _covers(_row(result, "parameters", model="model1", name="theta"), 1 / ODDS)
    yield "interval of a group's θ", _covers(result.table("groups").records()[0], 1 / ODDS, "theta_")
    yield "interval of the planned share", _covers(_row(result, "planning", name="share"), shares[2:].sum())
    yield "interval of a group's plan", _covers(result.table("group_plans").records()[0], 1000 * mean, "migrants_")
    yield "test of equal means", _rejects(result.value("means_p"))
    yield (
        "test of fit",
        _rejects(_row(result, "models", model="model1")["p_bootstrap" if "bootstrap" in options else "p"]),
    )
    for row in result.table("homogeneity").records():
        yield f"test of homogeneity, {row['model']}", _rejects(row["p"])
        if row["model"] == "model_gamma":
            yield "test of Model I in the gamma model", _rejects(result.value("model1_lr_p"))


def regression_trial(random: np.random.Generator, clustered: bool, name: str) -> Iterator[tuple[str, bool]]:
    """The count goes with x in every part, and not with kind."""
    form = MODELS[name].form

    def shares(x: Array) -> Array:
        first, mean = scipy.special.expit(SLOPE * x - 0.3), np.exp(SLOPE * x + 0.7)
        point = [mean, mean / 2][: form.law.dimension]
        if name not in ("poisson", "negbin"):
            point.insert(0, first)
        return form.probabilities(np.array(point), _CLASSES)

    result = _run(survey(random, shares, clustered), {"covariates": "x,kind", "categories": "kind"}, {"models": name})
    for row in result.table("coefficients").records():
        if row["term"] == "x":
            yield f"interval of a slope, {name}, {row['part']}", _covers(row, SLOPE)
    yield f"test of a category, {name}", _rejects(_row(result, "joint_tests", covariate="kind")["p"])


def kosi_trial(random: np.random.Generator, name: str) -> Iterator[tuple[str, bool]]:
    """A table of 664 households, from a model as it is fitted to Kosi's."""
    shares = _kosi_shares(name)
    table = Table.of(COUNTS.names, ((str(x), str(n)) for x, n in enumerate(random.multinomial(664, shares)) if n))
    result = ANALYSIS(DataSet("", COUNTS.name, table), {"at_least": 7, "plot": "none"})
    yield (
        f"interval of the share with 7 or more, {name}",
        _covers(_row(result, "planning", name="share"), shares[7:].sum()),
    )


@cache
def _kosi_shares(name: str) -> Array:
    point = fit(MODELS[name], Sample.of([401, 147, 57, 29, 16, 8, 5, 1])).estimate.point
    return np.asarray(MODELS[name].form.probabilities(point, _CLASSES)[:, 0])


def rates(trial: Trial, rounds: int, least: float = 0.9) -> list[Measurement]:
    """How often each interval covered and each test rejected, with the targets."""
    random, outcomes = np.random.default_rng(12), defaultdict(list)
    for _ in range(rounds):
        for label, happened in trial(random):
            outcomes[label].append(happened)
    return [
        Measurement(label, float(np.mean(own)), most=0.1)
        if label.startswith("test")
        else Measurement(label, float(np.mean(own)), least)
        for label, own in outcomes.items()
    ]


def _run(dataset: DataSet, roles: Mapping[str, str], options: Mapping[str, object]) -> Result:
    return ANALYSIS(replace(dataset, roles=(*dataset.roles, *roles.items())), {"plot": "none", **options})


def _row(result: Result, table: str, **cells: str) -> dict[str, Any]:
    return next(row for row in result.table(table).records() if cells.items() <= row.items())


def _covers(row: Mapping[str, Any], truth: float, prefix: str = "") -> bool:
    """A blank does not."""
    low, high = row[f"{prefix}low"], row[f"{prefix}high"]
    return low is not None and bool(low <= truth <= high)


def _rejects(p: Any) -> bool:
    return p is not None and bool(p < 0.05)


def main(rounds: int = 300) -> int:
    def measure(trials: list[Trial], least: float = 0.9) -> Callable[[], list[Measurement]]:
        return lambda: [figure for trial in trials for figure in rates(trial, rounds, least)]

    sections, drawing = {}, {"models": "model1", "bootstrap": 400}
    for clustered, design in ((False, "Unequal weights"), (True, "Weights, clusters and strata")):
        table = partial(table_trial, clustered=clustered)
        regressions = [partial(regression_trial, clustered=clustered, name=name) for name in WITH_COVARIATES]
        sections[design] = measure([partial(table, options={}), *regressions])
        sections[f"{design}, by bootstrap"] = measure([partial(table, options=drawing)])
    tables = [partial(kosi_trial, name=name) for name in ("model1", "model3", "negbin", "polya_aeppli")]
    return report({**sections, "Tables like Kosi's, with the model chosen by AIC": measure(tables, 0.88)})


if __name__ == "__main__":
    sys.exit(main(*map(int, sys.argv[1:])))
