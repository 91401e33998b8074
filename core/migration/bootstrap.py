"""The bootstrap. Whole tables are drawn and refitted together.

A simple random sample's tables are drawn from the fitted model. A design's are drawn from the sample, which the model
may not fit, so there each draw's misfit is measured from the sample's own.
"""

import zlib
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from core.migration.counts import Array, Counts
from core.migration.estimators import by_likelihood, by_moments
from core.migration.fitting import Fit, probabilities_until
from core.migration.sampling import Sampling
from core.progress import Progress, part, unwatched
from core.stats.chi_square import pearson
from core.stats.estimates import Estimate

_CELLS_AT_ONCE = 80_000  # bounds the memory, and keeps the arrays in the processor's cache
_WEIGHTS_AT_ONCE = 1_000_000
_BAND_DRAWS = 5_000


@dataclass(frozen=True)
class Bootstrap:
    p: float | None  # of the test of fit; None if the model fits every table exactly
    parameters: dict[str, Estimate]  # with percentile intervals
    ends: Array  # the percentile interval of each further quantity, as rows of (low, high)
    band: Array  # 95% of √expected − √observed in each cell that was asked for, as rows of (low, high)


class Extras(NamedTuple):
    """What is wanted of the draws besides the parameters and the test."""

    quantities: Sequence[Callable[[Array], Array]] = ()  # functions of the form's point
    classes: int = 0  # how many classes the quantities work through, which takes memory
    band_starts: tuple[int, ...] = (0,)


_NO_EXTRAS = Extras()


def bootstrap(
    fit: Fit, draws: int, seed: int = 1, extras: Extras = _NO_EXTRAS, progress: Progress = unwatched
) -> Bootstrap:
    """Each model has its own stream of random numbers, so its results do not depend on which others are fitted."""
    design = fit.sample.design
    if not (design and design.tally.is_corrected):
        return _bootstrap(fit, design, draws, seed, extras, progress)
    # A finite population narrows the intervals. It differs from a true model by chance too, so the test stays as it is.
    limits = _bootstrap(fit, design, draws, seed, extras, part(progress, 0, 2))
    test = _bootstrap(fit, design.uncorrected, draws, seed, extras._replace(quantities=()), part(progress, 1, 2))
    return replace(limits, p=test.p, band=test.band)


@np.errstate(all="ignore")
def _bootstrap(
    fit: Fit, design: Sampling | None, draws: int, seed: int, extras: Extras, progress: Progress
) -> Bootstrap:
    model, size = fit.model, fit.sample.size
    random = np.random.default_rng([seed, zlib.crc32(model.name.encode())])
    shares = _shares(fit)
    quantities, classes, band_starts = extras
    batch = max(_CELLS_AT_ONCE // max(len(shares), fit.test.starts[-1], classes, band_starts[-1]), 1)
    if design:
        batch = max(min(batch, _WEIGHTS_AT_ONCE // design.tally.draw_size), 1)
    own_gaps = _gaps(fit, fit.sample.counts, fit.estimate.point, band_starts) if design else 0
    values, misfits, gaps = [], [], []
    for done in range(0, draws, batch):
        alive = partial(progress, done / draws)
        alive()
        tables = min(batch, draws - done)
        counts = _resample(design, size, tables, random) if design else _draw(fit, shares, tables, random)
        point = model.form.estimate(counts, by_moments if fit.by_moments else by_likelihood(alive)).point
        values.append(np.vstack([model.values(point), *(quantity(point) for quantity in quantities)]))
        misfits.append((_further_misfit if design else _misfit)(fit, counts, point))
        if done < _BAND_DRAWS:
            gaps.append(_gaps(fit, counts, point, band_starts) - own_gaps)

    misfit, seen = np.concatenate(misfits), _misfit(fit, fit.sample.counts, fit.estimate.point)[0]
    slack = 1e-6 + 1e-13 * size
    p = (1 + int(np.count_nonzero(misfit >= seen - slack))) / (1 + draws) if (misfit > slack).any() else None
    ends = _central_95(np.hstack(values))
    parameters = {
        name: with_ends(interval, pair) for (name, interval), pair in zip(fit.parameters.items(), ends, strict=False)
    }
    return Bootstrap(p, parameters, ends[len(parameters) :], _central_95(np.hstack(gaps)))


def with_ends(interval: Estimate, ends: Array, only_wider: bool = False) -> Estimate:
    """The estimate with a percentile interval, unless every draw was stuck on one boundary.

    Draws from a few clusters vary too little, so they may only widen the interval.
    """
    low, high = ends.tolist() if ends[0] < ends[1] else (np.nan, np.nan)
    if only_wider or interval.support.has_few_clusters:
        low, high = float(np.fmin(low, interval.low)), float(np.fmax(high, interval.high))
    return replace(interval, low=low, high=high)


def _shares(fit: Fit) -> Array:
    """The model's probabilities, as far as a drawn table can reach."""
    least = max(limit or 0 for limit in fit.sample.strata) + 1
    shares = probabilities_until(fit.model, fit.estimate.point, 1e-6 / fit.sample.size, least)
    return shares if None in fit.sample.strata else np.append(shares[: least - 1], shares[least - 1 :].sum())


def _resample(design: Sampling, size: float, tables: int, random: np.random.Generator) -> Counts:
    """Tables of the sample's size, as its design might have given them."""
    drawn = design.tally.resampled(tables, random)
    drawn[:, ~drawn.any(axis=0)] = design.tally.weights[:, None]  # a draw of nobody cannot be fitted
    drawn *= size / drawn.sum(axis=0)
    counts, opened = design.counts, design.open
    exact = np.zeros((counts[~opened].max(initial=0) + 1, tables))
    np.add.at(exact, counts[~opened], drawn[~opened])
    return Counts(
        exact, {least: drawn[opened & (counts == least)].sum(axis=0) for least in set(counts[opened].tolist())}
    )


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


def _further_misfit(fit: Fit, counts: Counts, point: Array) -> Array:
    """Pearson's statistic of what a draw adds to the sample's own residuals."""
    if fit.test.df < 1:
        return np.zeros(len(counts))
    classes = fit.test.starts[-1] + 1
    observed, expected = _tables(fit, counts, point, classes)
    own_observed, own_expected = _tables(fit, fit.sample.counts, fit.estimate.point, classes)
    return pearson(observed - own_observed + own_expected, expected, fit.test.starts)


def _gaps(fit: Fit, counts: Counts, point: Array, starts: tuple[int, ...]) -> Array:
    observed, expected = (np.add.reduceat(table, starts) for table in _tables(fit, counts, point, starts[-1] + 1))
    return np.asarray(np.sqrt(expected) - np.sqrt(observed))


def _tables(fit: Fit, counts: Counts, point: Array, classes: int) -> tuple[Array, Array]:
    return counts.classes(classes), counts.size * fit.model.form.probabilities(point, classes)


def _central_95(draws: Array) -> Array:
    """By order statistics, since a draw at a limit may be infinite. Undefined values are left out."""
    ordered = np.sort(draws, axis=1)
    last = np.maximum(np.count_nonzero(~np.isnan(draws), axis=1) - 1, 0)
    outside = (0.025 * last).astype(int)
    return np.take_along_axis(ordered, np.column_stack([outside, last - outside]), axis=1)
