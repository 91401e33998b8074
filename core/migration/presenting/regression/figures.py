"""The figures of a run with covariates."""

from dataclasses import replace

import numpy as np

from core.figure import NEUTRAL, Axis, Figure, Guide, Points
from core.migration.presenting.figures import rootogram, with_intervals
from core.migration.presenting.regression.words import KINDS, subject
from core.migration.regression import ratios
from core.migration.regression.covariates import Covariate
from core.migration.regression.study import RegressionStudy
from core.migration.study import MigrationStudy

_APART = 0.3  # between a row's two ratios


def regression_figures(study: RegressionStudy, plain: MigrationStudy) -> tuple[Figure, ...]:
    forest = [_forest(study)] if any(covariate.terms for covariate in study.ground.covariates) else []
    predicted = _predicted(study, study.predicted_by) if study.predicted_by else []
    fit = rootogram(plain, study.focus.model, study.observed, study.expected, bold=study.focus is study.fits[0])
    fit = replace(
        fit, name="regression_fit", title="Regression fit", caption=f"{fit.caption} The model has covariates."
    )
    return (*forest, *predicted, fit)


def _forest(study: RegressionStudy) -> Figure:
    rows, parts, series = list(ratios.rows(study))[::-1], study.focus.parts, []
    for style, part in enumerate(parts):
        estimates, _, low, high = np.array([row.ratios[part].interval for row in rows]).T
        places = np.arange(len(rows)) + _APART * ((len(parts) - 1) / 2 - style)
        label = f"{KINDS[part]} of {subject(study, part)}"
        series.append(Points(estimates, places, low, high, level=True, label=label, style=style))
    return Figure(
        "forest",
        "Ratios",
        f"How each covariate goes with {study.ground.nouns.counted} in {study.focus.model.in_full}, as a ratio with "
        "its 95% interval. An interval that crosses 1 shows no clear association.",
        Axis("Ratio", log=True),
        Axis("", names=tuple(f"{row.covariate.title}: {row.change}" for row in rows)),
        (*series, Guide(x=1, style=NEUTRAL)),
    )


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
            (with_intervals([own.share for own in study.predictions]),),
        ),
        Figure(
            "predicted_means",
            "Predicted mean",
            f"The mean number of {nouns.counted} {how}",
            levels,
            Axis(f"Mean {nouns.counted}", from_zero=True),
            (with_intervals([own.mean for own in study.predictions]),),
        ),
    ]
