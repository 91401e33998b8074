"""The likelihood of a law on frequency tables, and its maximum, which may lie at a limit of the law."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from core.migration.counts import Array, CountCells, Counts
from core.migration.laws import FAR, Law
from core.migration.newton import Maxima, maximise_each

_SMALL_TAIL = 1e-3  # below this share of P(X ≥ 1), subtraction loses too many digits and the tail is summed


def _unknown(cells: CountCells) -> Array:
    return np.asarray(np.nan * cells.counts[None])


@dataclass(frozen=True)
class Solution:
    """The last axis of each array runs over the tables."""

    point: Array
    loglik: Array
    covariance: Array
    # How far the point moves for one more household in each cell. A design needs it, and nothing else calls it.
    influence: Callable[[CountCells], Array] = _unknown


@np.errstate(all="ignore")
def class_probabilities(law: Law, parameters: Array, classes: int) -> Array:
    """P(0), P(1), … in each column, where the last class takes the whole tail."""
    if classes == 1:
        return np.ones((1, parameters.shape[1]))
    log_head, log_rest, _ = _split(law, parameters, classes - 1)
    return np.asarray(np.exp(np.concatenate([log_head, log_rest[None]])))


def log_likelihood(law: Law, points: Array, counts: Counts) -> tuple[Array, Array]:
    """Values and gradients at `points`, whose axes are parameter, copy and table."""
    return _log_likelihood(law, points, _reaching(counts), dict(counts.open_classes))


def log_tail(law: Law, parameters: Array, least: int) -> tuple[Array, Array]:
    """log P(X ≥ least) in each column, and its gradient."""
    return _split(law, parameters, least, with_slope=True)[1:]


def maximum_likelihood(law: Law, counts: Counts, alive: Callable[[], None], odds: Array | None = None) -> Solution:
    """The maximum for each table, with the last parameter held at `odds` if given. `alive` is called at every step."""
    reaching = _reaching(counts)

    def search(start: Array, free: list[int], tables: NDArray[np.intp]) -> Maxima:
        def objective(points: Array, problems: NDArray[np.intp]) -> tuple[Array, Array]:
            alive()
            chosen = tables[problems]
            open_classes = {least: households[chosen] for least, households in counts.open_classes.items()}
            return _log_likelihood(law, points, reaching.take(chosen, axis=1), open_classes)

        return maximise_each(objective, start, free)

    guess = law.guess(counts)
    if odds is not None:
        start = np.vstack([np.fmax(guess[:-1], guess.sum(axis=0) / 20), odds])
        maxima = search(start, list(range(law.dimension - 1)), np.arange(len(counts)))
        return Solution(maxima.point, maxima.value, maxima.covariance)

    best, tables = _without_search(law, counts)

    def keep(maxima: Maxima, found: NDArray[np.bool_]) -> NDArray[np.intp]:
        best.point[:, tables[found]], best.loglik[tables[found]] = maxima.point[:, found], maxima.value[found]
        best.covariance[..., tables[found]] = maxima.covariance[..., found]
        return tables[~found]

    for zero in law.limits:
        if tables.size:
            start = np.zeros((2, tables.size))
            start[1 - zero] = counts.mean_and_variance[0][tables]
            maxima = search(start, [1 - zero], tables)
            # The limit is the maximum if the likelihood falls on leaving it, to within rounding.
            rise = maxima.gradient[zero] * (1 + maxima.point[1 - zero])
            tables = keep(maxima, rise <= 1e-10 * counts.senders[tables])
    if tables.size:
        start = guess[:, tables]
        start = np.where(start > 1e-6 * start.max(axis=0), start, np.minimum(start.max(axis=0), 10) / 20)
        keep(search(start, list(range(law.dimension)), tables), np.ones(tables.size, dtype=bool))
    return replace(best, influence=partial(_influence, law, best))


@np.errstate(all="ignore")
def _influence(law: Law, best: Solution, cells: CountCells) -> Array:
    """The inverse information times each cell's score."""
    slopes = law.steps(best.point, int(cells.counts.max()) + 1)[1]
    scores = np.where(cells.open, 0, np.cumsum(slopes, axis=1)[:, cells.counts, cells.tables])
    for least in set(cells.counts[cells.open].tolist()) - {0}:
        chosen = cells.open & (cells.counts == least)
        scores[:, chosen] = log_tail(law, best.point[:, cells.tables[chosen]], least)[1]
    scores[~np.isfinite(scores)] = 0  # of a parameter at a limit, or of an empty cell that the law rules out
    return np.asarray(np.einsum("pqc,qc->pc", best.covariance[..., cells.tables], scores))


def _without_search(law: Law, counts: Counts) -> tuple[Solution, NDArray[np.intp]]:
    """The estimates for tables that pull the law to 0 or to infinity, and the numbers of the other tables."""
    shape = (law.dimension, len(counts))
    best = Solution(np.zeros(shape), np.zeros(len(counts)), np.zeros((law.dimension, *shape)))
    settled = counts.senders == 0
    escapes = ~settled & ~counts.exact[1:].any(axis=0)  # every count above 0 is in an open class
    if escapes.any():
        zeros, rest = counts.exact[0], counts.senders
        two_points = law.escaping(zeros / counts.size)
        if two_points is None:
            escapes &= zeros == 0
        else:
            split = escapes & (zeros > 0)
            best.point[:, split], best.loglik[split] = two_points[:, split], binomial_loglik(zeros, rest)[split]
        everyone = escapes & (zeros == 0)
        best.point[:, everyone] = FAR
        best.point[0, everyone] *= 1e3  # a mean far above the odds leaves nothing at 0
    return best, np.flatnonzero(~(settled | escapes))


def binomial_loglik(zeros: Array, rest: Array) -> Array:
    """The most that the split between 0 and more can contribute."""
    return -np.nan_to_num(zeros * np.log1p(rest / zeros)) - np.nan_to_num(rest * np.log1p(zeros / rest))


def _reaching(counts: Counts) -> Array:
    """How many exact counts reach each class. Their log-likelihood is this times the law's steps."""
    return np.ascontiguousarray(np.cumsum(counts.exact[::-1], axis=0)[::-1])


def _log_likelihood(law: Law, points: Array, reaching: Array, open_classes: dict[int, Array]) -> tuple[Array, Array]:
    dimension, copies, tables = points.shape
    steps, slopes = law.steps(points.reshape(dimension, -1), len(reaching))
    if not points.all():
        steps = np.maximum(steps, -FAR)  # an impossible class adds nothing if no household reaches it
    values = np.einsum("xct,xt->ct", steps.reshape(-1, copies, tables), reaching)
    gradients = np.einsum("pxct,xt->pct", slopes.reshape(dimension, -1, copies, tables), reaching)
    for least, households in open_classes.items():
        if (filled := np.flatnonzero(households)).size:
            beyond, slope = log_tail(law, points[..., filled].reshape(dimension, -1), least)
            values[:, filled] += households[filled] * beyond.reshape(copies, -1)
            gradients[..., filled] += households[filled] * slope.reshape(dimension, copies, -1)
    return values, gradients


def _split(law: Law, parameters: Array, least: int, with_slope: bool = False) -> tuple[Array, Array, Array]:
    """log P(x) below `least`, then log P(X ≥ least) and, if asked for, its gradient."""
    steps, slopes = law.steps(parameters, least + 2)
    log_head = np.cumsum(steps[:least], axis=0)
    head = np.exp(log_head)
    above_zero = -np.expm1(log_head[0])
    tail = above_zero - head[1:].sum(axis=0)
    log_rest, slope = np.log(np.maximum(tail, 0)), np.zeros_like(parameters)
    if with_slope:
        slope = -np.einsum("pxt,xt->pt", np.cumsum(slopes[:, :least], axis=1), head) / tail
    if (small := np.flatnonzero((tail < _SMALL_TAIL * above_zero) & (steps[-1] > -np.inf))).size:
        # Terms fall about geometrically, and so small a tail has died away by eight times its start.
        further = int(min(36 / max(-steps[-1, small].max(), 1e-9), 8 * least + 30)) + 2
        steps, slopes = law.steps(parameters[:, small], least + further)
        log_terms = np.cumsum(steps, axis=0)[least:]
        terms = np.exp(log_terms - log_terms[0])
        total = terms.sum(axis=0)
        log_rest[small] = log_terms[0] + np.log(total)
        if with_slope:
            slope[:, small] = np.einsum("pxt,xt->pt", np.cumsum(slopes, axis=1)[:, least:], terms) / total
    return log_head, log_rest, slope
