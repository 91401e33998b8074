"""The tables of a run with covariates."""

from collections.abc import Iterator

import numpy as np

from core.migration.data import EXPOSURE
from core.migration.presenting.regression.words import KINDS, subject
from core.migration.presenting.tables.cells import DF, INTERVAL, MODEL, estimate_headings, named, statistic
from core.migration.regression import fitting, ratios
from core.migration.regression.covariates import Covariate
from core.migration.regression.fitting import Regression
from core.migration.regression.study import RegressionStudy
from core.notation.formats import COUNT, GENERAL, P_VALUE, PERCENT, fixed, percent, significant
from core.result import Cell, Heading, ResultTable

_RATIO = significant(3)
_PARTS = {fitting.ANY: "Any", fitting.ZERO: "Extra zeros", fitting.COUNT: "Count"}
_BLANK = "A blank is a figure that the data cannot pin down."


def regression_tables(study: RegressionStudy) -> tuple[ResultTable, ...]:
    about_covariates = (_ratios(study), _tests(study)) if study.ground.covariates else ()
    predictions = (_predictions(study, study.predicted_by),) if study.predicted_by else ()
    return (*about_covariates[:1], *predictions, *about_covariates[1:], _ranking(study), _coefficients(study))


def _ratios(study: RegressionStudy) -> ResultTable:
    parts, rows = study.focus.parts, list(ratios.rows(study))
    meanings = {part: f"{KINDS[part]}: of {subject(study, part)}." for part in parts}
    headings = [Heading("term", "Term", hidden=True), Heading("covariate", "Covariate"), Heading("change", "Change")]
    for part in parts:
        headings += estimate_headings(part, KINDS[part], _RATIO, meanings[part])
        headings.append(Heading(f"{part}_p", "p", P_VALUE, "Of the test that the ratio is 1"))
    footnotes = [" ".join([*meanings.values(), "A ratio of 1 means no association."]), *_exposure(study)]
    if not all(ratio.interval.se > 0 for row in rows for ratio in row.ratios.values()):
        footnotes.append(_BLANK)
    return ResultTable(
        "ratios",
        "Ratios",
        f"What goes with {study.ground.nouns.counted} in {study.focus.model.in_full}, when the other covariates are "
        "equal, with 95% intervals.",
        tuple(headings),
        tuple(
            (term.name, covariate.title, row.change, *(x for one in own.values() for x in (*one[0], one.p)))
            for row in rows
            for covariate, term, own in [row]
        ),
        tuple(footnotes),
    )


def _predictions(study: RegressionStudy, by: Covariate) -> ResultTable:
    nouns, name = study.ground.nouns, by.title
    shares = percent(2) if any(0 < own.share.estimate < 0.01 for own in study.predictions) else PERCENT
    return ResultTable(
        "predictions",
        "Predicted",
        f"The share of {nouns.units} with {nouns.at_least_one} and the mean number that {study.focus.model.in_full} "
        f"predicts, if all had the same value of {name} and kept their other covariates.",
        (
            Heading("level", name),
            *estimate_headings("share", "Share", shares, f"With {nouns.at_least_one}"),
            *estimate_headings("mean", "Mean", _RATIO, f"The mean number of {nouns.counted}"),
            *estimate_headings("ratio", "Times the first", _RATIO, "The mean, over that in the first row"),
        ),
        tuple((level.name, *own.share, *own.mean, *own.ratio) for level, own in study.levels),
        (_BLANK,) * (not all(own.mean.se > 0 for own in study.predictions)),
    )


def _tests(study: RegressionStudy) -> ResultTable:
    focus = study.focus
    parts = focus.parts if len(focus.parts) > 1 else ()
    return ResultTable(
        "joint_tests",
        "Joint tests",
        f"Wald tests of whether each covariate, with all its terms together, goes with {study.ground.nouns.counted} "
        f"in {focus.model.in_full}.",
        (
            Heading("covariate", "Covariate"),
            Heading("statistic", "χ²", GENERAL, "Wald's statistic for all its terms together"),
            DF,
            Heading("p", "p", P_VALUE, "Below 0.05, the covariate is associated with the count"),
            *(Heading(f"{part}_p", f"p, {KINDS[part].lower()}s alone", P_VALUE) for part in parts),
        ),
        tuple(
            (
                *(covariate.name, statistic(test.statistic), test.df or None, test.p),
                *(study.ground.test(focus, covariate, (part,)).p for part in parts),
            )
            for covariate, test in study.tests.items()
        ),
    )


def _ranking(study: RegressionStudy) -> ResultTable:
    ground, number = study.ground, fixed(2 if study.ground.size < 1e5 else 1)
    aic = np.array([ground.aic(fit) for fit in study.fits])
    gaps = np.maximum(aic - aic[0], 0)
    weights = np.exp(-gaps / 2) / np.exp(-gaps / 2).sum()
    headings = (
        *MODEL,
        Heading("parameters", "Parameters", COUNT),
        Heading("loglik", "Log-lik.", number, "Log-likelihood; higher is better"),
        Heading("aic", "AIC", number, "Akaike's information criterion; lower is better"),
        Heading("delta_aic", "ΔAIC", number, "AIC above the best. Below 2, the data cannot tell the two apart"),
        Heading("weight", "Weight", percent(0), "Akaike weight: the model's share of the support among those fitted"),
        Heading("size", "Size", GENERAL, "Of a negative binomial; lower means more spread. Blank at the Poisson limit"),
    )
    rows: list[tuple[Cell, ...]] = [
        (*named(fit.model), fit.parameter_count, ground.loglik(fit), *figures, fit.size.value if fit.size else None)
        for fit, *figures in zip(study.fits, aic.tolist(), gaps.tolist(), weights.tolist(), strict=True)
    ]
    rows += [(*named(model), *[None] * (len(headings) - len(MODEL))) for model in study.failed]
    used = f"{COUNT(ground.cases.tally.records.sum())} {ground.nouns.units}"
    scaled = f", which count as {COUNT(ground.size)}" * ground.cases.has_design
    caption = f"Regressions of {ground.nouns.counted}, ranked by AIC (lower is better). They use {used}{scaled}."
    return ResultTable("regressions", "Regressions", caption, headings, tuple(rows))


def _coefficients(study: RegressionStudy) -> ResultTable:
    terms = ["intercept", *(term.name for covariate in study.ground.covariates for term in covariate.terms)]

    def rows(fit: Regression) -> Iterator[tuple[Cell, ...]]:
        estimates, names = study.ground.estimates(fit), [(part, term) for part in fit.parts for term in terms]
        for (part, term), interval, p in zip(names, estimates.intervals(), estimates.p.tolist(), strict=True):
            yield *named(fit.model), part, _PARTS[part], term, *interval, p

    return ResultTable(
        "coefficients",
        "Coefficients",
        "Every regression's coefficients, with 95% intervals. Those of a count are logarithms, and the others logits.",
        (
            *MODEL,
            Heading("part", "Part", hidden=True),
            Heading("part_label", "Part"),
            Heading("term", "Term"),
            *INTERVAL,
            Heading("p", "p", P_VALUE, "Of the test that the coefficient is 0"),
        ),
        tuple(row for fit in study.fits for row in rows(fit)),
        (*_exposure(study), *[_BLANK] * any(np.isnan(study.ground.estimates(fit).se).any() for fit in study.fits)),
        in_report=len(study.fits) == 1,
    )


def _exposure(study: RegressionStudy) -> list[str]:
    exposures = study.ground.records.variables.get(EXPOSURE.setting, ())
    return [f"Rates are for each unit of {variable.name}." for variable in exposures]
