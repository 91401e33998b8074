"""The figures that Singh et al. (2020) print, beside the same figures recomputed from their tables."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache

import numpy as np

from core.dataset import DataSet
from core.migration.data import COUNTS
from core.migration.estimators import by_moments
from core.migration.examples import COMILLA, KOSI, NEPAL, VARANASI
from core.migration.fitting import Fit, fit
from core.migration.models import MODELS, PAPER_MODELS
from core.migration.reading import read_groups
from core.migration.sample import Sample
from core.notation.formats import GENERAL, fixed
from core.presenting.published import Comparison, as_published
from core.result import ResultTable


@dataclass(frozen=True)
class _Printed:
    """The triples are for Models I, II and III."""

    dataset: DataSet
    pool_from: int
    alpha: str
    theta: tuple[str, str, str]
    chi2: tuple[str, str, str]
    p: tuple[str, str, str]


_PRINTED = (
    _Printed(
        KOSI, 5, "0.3961", ("1.1671", "2.3342", "1.6095"), ("1.99", "13.49", "3.38"), ("0.5737", "0.004", "0.3356")
    ),
    _Printed(
        VARANASI, 3, "0.1111", ("2.1864", "4.3728", "2.7669"), ("3.66", "7.13", "4.02"), ("0.056", "0.008", "0.044")
    ),
    _Printed(
        NEPAL, 4, "0.2318", ("2.0215", "4.0430", "2.5853"), ("0.0526", "1.87", "0.11"), ("0.9740", "0.392", "0.9452")
    ),
    _Printed(
        COMILLA, 4, "0.2739", ("2.6143", "5.2286", "3.23203"), ("5.53", "18.495", "6.38"), ("0.063", "0.000", "0.041")
    ),
)
_CAPTION = (
    "The paper's Tables 1 to 4, recomputed. It states no rule for pooling, so χ² is pooled here as it was there: "
    "from 5, 3, 4 and 4 migrants."
)


def published_table(sample: Sample) -> ResultTable:
    papers_data = not sample.counts.open_classes and any(
        np.array_equal(sample.counts.exact, _sample(printed).counts.exact) for printed in _PRINTED
    )
    return as_published(_CAPTION, _comparisons(), papers_data=papers_data)


@cache
def _sample(printed: _Printed) -> Sample:
    return read_groups(COUNTS.check(printed.dataset.table))[0]


@cache
def _comparisons() -> tuple[Comparison, ...]:
    kosi, *others = (list(_table_rows(printed)) for printed in _PRINTED)
    return (
        *kosi,
        *_moment_rows(fit(MODELS["model1"], _sample(_PRINTED[0]))),
        *(row for rows in others for row in rows),
    )


def _table_rows(printed: _Printed) -> Iterator[Comparison]:
    sample, place = _sample(printed), printed.dataset.name
    fits = [fit(MODELS[name], sample, pool_from=printed.pool_from) for name in PAPER_MODELS]
    yield _compared(f"{place}: α", printed.alpha, fits[0].parameters["alpha"].value, "Rounding.")
    for ours, theta, chi2, p in zip(fits, printed.theta, printed.chi2, printed.p, strict=True):
        name = f"{place}, {ours.model.label}"
        estimate = ours.parameters["theta"].value
        inherited = "The paper tests its own θ."
        if abs(float(theta) - estimate) < 10.0 ** -_decimals(theta):
            reason = inherited = "Rounding."
        elif ours.model.name == "model3":
            moment = fit(ours.model, sample, by_moments).parameters["theta"].value
            reason = f"The printed θ is the moment estimate, {moment:.4f}, though called maximum likelihood."
        else:
            reason = "The printed θ does not follow from the paper's own formula and table."
        yield _compared(f"{name}: θ", theta, estimate, reason)
        yield _compared(f"{name}: χ²", chi2, ours.test.statistic, inherited)
        yield _compared(f"{name}: p", p, ours.test.p or 0, inherited)


def _moment_rows(ours: Fit) -> Iterator[Comparison]:
    """For these the paper prints formulas, not numbers."""
    form, point = ours.model.form, ours.estimate.point
    mean, second = (float(form.factorial_moment(point, order)[0]) for order in (1, 2))
    variance = second - mean**2
    reason = "The paper takes its factorial moments for raw moments."
    yield Comparison(
        "Kosi river, Model I: variance",
        "equation 2.1.7",
        ours.moments.variance,
        f"{reason} Its variance lacks the mean, and comes to {GENERAL(variance)}.",
    )
    for label, equation, value in (
        ("CV", "2.1.10", ours.moments.cv),
        ("skewness", "2.1.11", ours.moments.skewness),
        ("kurtosis", "2.1.12", ours.moments.kurtosis),
    ):
        yield Comparison(f"Kosi river, Model I: {label}", f"equation {equation}", value, reason)


def _compared(quantity: str, printed: str, ours: float, reason: str) -> Comparison:
    shown = fixed(_decimals(printed))
    return Comparison(quantity, printed, ours, "Agrees." if shown(ours) == printed else reason, shown)


def _decimals(printed: str) -> int:
    return len(printed.partition(".")[2])
