"""The parametric bootstrap. Whole tables are drawn and refitted together, so its cost does not grow with n."""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from functools import partial
from typing import NamedTuple

import numpy as np

from core.migration.counts import Array, Counts
from core.migration.estimators import by_likelihood, by_moments
from core.migration.fitting import Fit, probabilities_until
from core.progress import Progress, unwatched
from core.stats.chi_square import pearson
from core.stats.estimates import Interval

_CELLS_AT_ONCE = 80_000  # bounds the memory, and keeps the arrays in the processor's cache
_BAND_DRAWS = 5_000


@dataclass(frozen=True)
class Bootstrap:
    p: float | None  # of the test of fit; None if the model fits every table exactly
    parameters: dict[str, Interval]  # with percentile intervals
    ends: Array  # the percentile interval of each further quantity, as rows of (low, high)
    band: Array  # 95% of √expected − √observed in each cell that was asked for, as rows of (low, high)


class Extras(NamedTuple):
    """What is wanted of the draws besides the parameters and the test."""

    quantities: Sequence[Callable[[Array], Array]] = ()  # functions of the form's point
    classes: int = 0  # how many classes the quantities work through, which takes memory
    band_starts: tuple[int, ...] = (0,)


_NO_EXTRAS = Extras()


@np.errstate(all="ignore")
def bootstrap(
    fit: Fit, draws: int, seed: int = 1, extras: Extras = _NO_EXTRAS, progress: Progress = unwatched
) -> Bootstrap:
    """Each model has its own stream of random numbers, so its results do not depend on which others are fitted."""
    model, size = fit.model, fit.sample.size
    random = np.random.default_rng([seed, zlib.crc32(model.name.encode())])
    least = max(limit or 0 for limit in fit.sample.strata) + 1
    shares = probabilities_until(model, fit.estimate.point, 1e-6 / size, least)
    if None not in fit.sample.strata:
        shares = np.append(shares[: least - 1], shares[least - 1 :].sum())
    quantities, classes, band_starts = extras
    batch = max(_CELLS_AT_ONCE // max(len(shares), fit.test.starts[-1], classes, band_starts[-1]), 1)
    values, misfits, gaps = [], [], []
    for done in range(0, draws, batch):
        alive = partial(progress, done / draws)
        alive()
        counts = _draw(fit, shares, min(batch, draws - done), random)
        point = model.form.estimate(counts, by_moments if fit.by_moments else by_likelihood(alive)).point
        values.append(np.vstack([model.values(point), *(quantity(point) for quantity in quantities)]))
        misfits.append(_misfit(fit, counts, point))
        if done < _BAND_DRAWS:
            observed, expected = (
                np.add.reduceat(table, band_starts) for table in _tables(fit, counts, point, band_starts[-1] + 1)
            )
            gaps.append(np.sqrt(expected) - np.sqrt(observed))

    misfit, seen = np.concatenate(misfits), _misfit(fit, fit.sample.counts, fit.estimate.point)[0]
    slack = 1e-6 + 1e-13 * size
    p = (1 + int(np.count_nonzero(misfit >= seen - slack))) / (1 + draws) if (misfit > slack).any() else None
    ends = _central_95(np.hstack(values))
    parameters = {
        name: with_ends(interval, pair) for (name, interval), pair in zip(fit.parameters.items(), ends, strict=False)
    }
    return Bootstrap(p, parameters, ends[len(parameters) :], _central_95(np.hstack(gaps)))


def with_ends(interval: Interval, ends: Array) -> Interval:
    """The estimate with a percentile interval, unless every draw was stuck on one boundary."""
    low, high = ends.tolist() if ends[0] < ends[1] else (np.nan, np.nan)
    return interval._replace(low=low, high=high)


def _draw(fit: Fit, shares: Array, tables: int, random: np.random.Generator) -> Counts:
    """Tables like the sample: as many households, recorded with the same open classes."""
    exact = np.zeros((len(shares), tables))
    open_classes: dict[int, Array] = {}
    for limit, size in fit.sample.strata.items():
        least = limit or len(shares) - 1
        classes = np.append(shares[:least], shares[least:].sum())
        drawn = random.multinomial(max(round(size), 1), classes / classes.sum(), tables).T
        exact[:least] += drawn[:-1]
        if drawn[-1].any():
            open_classes[least] = open_classes.get(least, 0) + drawn[-1].astype(float)
    return Counts(exact[: np.flatnonzero(exact.any(axis=1)).max(initial=0) + 1], open_classes)


def _misfit(fit: Fit, counts: Counts, point: Array) -> Array:
    """Pearson's statistic on the fit's own cells. When they are too few for that, the deviance with no pooling."""
    if fit.test.df >= 1:
        return pearson(*_tables(fit, counts, point, fit.test.starts[-1] + 1), fit.test.starts)
    observed, expected = _tables(fit, counts, point, (fit.sample.open_from or counts.highest + 1) + 1)
    return np.asarray(2 * np.where(observed > 0, observed * np.log(observed / expected), 0).sum(axis=0))


def _tables(fit: Fit, counts: Counts, point: Array, classes: int) -> tuple[Array, Array]:
    return counts.classes(classes), counts.size * fit.model.form.probabilities(point, classes)


def _central_95(draws: Array) -> Array:
    """By order statistics, since a draw at a limit may be infinite. Undefined values are left out."""
    ordered = np.sort(draws, axis=1)
    last = np.maximum(np.count_nonzero(~np.isnan(draws), axis=1) - 1, 0)
    outside = (0.025 * last).astype(int)
    return np.take_along_axis(ordered, np.column_stack([outside, last - outside]), axis=1)
