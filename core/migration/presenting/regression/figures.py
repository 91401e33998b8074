"""The figures of a run with covariates."""

from dataclasses import replace

import numpy as np

from core.figure import NEUTRAL, Axis, Figure, Guide, Points
from core.migration.presenting.figures import rootogram, with_intervals
from core.migration.presenting.regression.words import KINDS, change, subject
from core.migration.regression.covariates import Covariate
from core.migration.regression.study import RegressionStudy
from core.migration.study import MigrationStudy
from core.stats.estimates import Estimate

_APART = 0.3  # between a row's two ratios


def regression_figures(study: RegressionStudy, plain: MigrationStudy) -> tuple[Figure, ...]:
    forest = [_forest(study)] if any(covariate.terms for covariate in study.ground.covariates) else []
    predicted = _predicted(study, study.predicted_by) if study.predicted_by else []
    fit = rootogram(plain, study.focus.model, study.observed, study.expected, bold=study.focus is study.fits[0])
    fit = replace(
        fit,
        name="regression_fit",
        title="Regression fit",
        caption=f"{fit.caption} The model has covariates.",
        place="main",
    )
    return (*forest, *predicted, fit)


def _forest(study: RegressionStudy) -> Figure:
    rows, parts, series = study.ratios[::-1], study.focus.parts, []
    for style, part in enumerate(parts):
        drawn = [_drawn(row.ratios[part]) for row in rows]
        estimates, low, high = np.array([(ratio.value, ratio.low, ratio.high) for ratio in drawn]).T
        places = np.arange(len(rows)) + _APART * ((len(parts) - 1) / 2 - style)
        label = f"{KINDS[part]} of {subject(study, part)}"
        series.append(Points(estimates, places, low, high, level=True, label=label, style=style))
    caption = (
        f"How each covariate is associated with {study.ground.nouns.counted} in {study.focus.model.in_full}, as a "
        "ratio with its 95% interval. An interval that crosses 1 shows no clear association."
    )
    if any(np.isnan(points.x).any() for points in series):
        caption += " A ratio that rests on too little data is not drawn."
    return Figure(
        "forest",
        "Ratios",
        caption,
        Axis("Ratio", log=True),
        Axis("", names=tuple(f"{row.covariate.title}: {change(row)}" for row in rows)),
        (*series, Guide(x=1, style=NEUTRAL)),
    )


def _drawn(ratio: Estimate) -> Estimate:
    """A point with no interval would look exact. A starred ratio has none."""
    return ratio if ratio.low < ratio.high else Estimate()


def _unless_starred(estimate: Estimate) -> Estimate:
    return Estimate() if estimate.support.has_too_few_records else estimate


def _predicted(study: RegressionStudy, by: Covariate) -> list[Figure]:
    nouns, name = study.ground.nouns, by.title
    levels = Axis(name, names=tuple(level.name for level in by.levels))
    how = f"if all {nouns.units} had the same value of {name} and kept their other covariates, with 95% intervals."
    return [
        Figure(
            "predicted_shares",
            "Predicted share",
            f"The share that would have {nouns.at_least_one} {how}",
            levels,
            Axis(f"With {nouns.at_least_one}", percent=True, from_zero=True),
            (with_intervals([_unless_starred(own.share) for own in study.predictions]),),
        ),
        Figure(
            "predicted_means",
            "Predicted mean",
            f"The mean number of {nouns.counted} {how}",
            levels,
            Axis(f"Mean {nouns.counted}", from_zero=True),
            (with_intervals([_unless_starred(own.mean) for own in study.predictions]),),
        ),
    ]
