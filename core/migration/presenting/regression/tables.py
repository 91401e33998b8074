"""The tables of a run with covariates."""

from collections.abc import Sequence
from itertools import product

import numpy as np

from core.migration.data import EXPOSURE
from core.migration.presenting.regression.words import KINDS, change, subject
from core.migration.presenting.tables.cells import DF, MODEL, named, statistic
from core.migration.regression import fitting
from core.migration.regression.covariates import Covariate
from core.migration.regression.study import RegressionStudy
from core.notation.formats import COUNT, GENERAL, P_VALUE, PERCENT, fixed, percent, significant
from core.presenting.estimates import EstimateColumns, few_records_footnotes
from core.result import Cell, Heading, ResultTable
from core.stats.estimates import Estimate

_RATIO = significant(3)
_PARTS = {fitting.ANY: "Any", fitting.ZERO: "Extra zeros", fitting.COUNT: "Count"}
_BLANK = "A blank is a number that the data cannot determine."


def regression_tables(study: RegressionStudy) -> tuple[ResultTable, ...]:
    tables = []
    if study.ground.covariates:
        tables.append(_ratios(study))
        if study.predicted_by:
            tables.append(_predictions(study, study.predicted_by))
        tables.append(_tests(study))
    return (*tables, _ranking(study), _coefficients(study))


def _ratios(study: RegressionStudy) -> ResultTable:
    meanings = {part: f"{KINDS[part]}: of {subject(study, part)}." for part in study.focus.parts}
    columns = {
        part: EstimateColumns(part, KINDS[part], _RATIO, meaning, se="hidden") for part, meaning in meanings.items()
    }
    headings = [Heading("term", "Term", hidden=True), Heading("covariate", "Covariate"), Heading("change", "Change")]
    for part, own in columns.items():
        headings += [*own.headings, Heading(f"{part}_p", "p", P_VALUE, "The test that the ratio is 1")]
    rows = []
    for row in study.ratios:
        cells: list[Cell] = [row.term.name, row.covariate.title, change(row)]
        for part, own in columns.items():
            cells += [*own.cells(row.ratios[part]), row.p[part]]
        rows.append(tuple(cells))
    return ResultTable(
        "ratios",
        "Ratios",
        f"What is associated with {study.ground.nouns.counted} in {study.focus.model.in_full}, when the other "
        "covariates are equal, with 95% intervals.",
        tuple(headings),
        tuple(rows),
        (
            " ".join([*meanings.values(), "A ratio of 1 means no association."]),
            *_exposure(study),
            *_marks(study, [ratio for row in study.ratios for ratio in row.ratios.values()]),
        ),
        place="main",
    )


def _predictions(study: RegressionStudy, by: Covariate) -> ResultTable:
    nouns, name = study.ground.nouns, by.title
    shown = percent(2) if any(0 < own.share.value < 0.01 for own in study.predictions) else PERCENT
    share = EstimateColumns("share", "Share", shown, f"With {nouns.at_least_one}", se="hidden")
    mean = EstimateColumns("mean", "Mean", _RATIO, f"The mean number of {nouns.counted}", se="hidden")
    ratio = EstimateColumns("ratio", "Times the first", _RATIO, "The mean, over that in the first row", se="hidden")
    return ResultTable(
        "predictions",
        "Predicted",
        f"The share of {nouns.units} with {nouns.at_least_one} and the mean number that {study.focus.model.in_full} "
        f"predicts, if all had the same value of {name} and kept their other covariates.",
        (Heading("level", name), *share.headings, *mean.headings, *ratio.headings),
        tuple(
            (level.name, *share.cells(own.share), *mean.cells(own.mean), *ratio.cells(own.ratio))
            for level, own in study.levels
        ),
        _marks(study, [estimate for own in study.predictions for estimate in (own.share, own.mean)]),
        place="main",
    )


def _tests(study: RegressionStudy) -> ResultTable:
    focus = study.focus
    parts = focus.parts if len(focus.parts) > 1 else ()
    footnotes = []
    if not all(own.can_be_tested for counts in study.ground.inference.level_counts.values() for own in counts):
        footnotes.append("A level that has too little data is left out of its covariate's test.")
    return ResultTable(
        "joint_tests",
        "Joint tests",
        "Wald tests of whether each covariate, with all its terms together, is associated with "
        f"{study.ground.nouns.counted} in {focus.model.in_full}.",
        (
            Heading("covariate", "Covariate"),
            Heading("statistic", "χ²", GENERAL, "Wald's statistic. With a design, p also allows for few clusters"),
            DF,
            Heading("p", "p", P_VALUE, "Below 0.05, the covariate is associated with the count"),
            *(Heading(f"{part}_p", f"p, {KINDS[part].lower()}s alone", P_VALUE) for part in parts),
        ),
        tuple(
            (
                covariate.name,
                statistic(test.statistic),
                test.df or None,
                test.p,
                *(own.p for own in study.part_tests[covariate]),
            )
            for covariate, test in study.tests.items()
        ),
        tuple(footnotes),
        place="main",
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
    scaled = f", which count as {COUNT(ground.size)}" if ground.cases.has_design else ""
    caption = f"Regressions of {ground.nouns.counted}, ranked by AIC (lower is better). They use {used}{scaled}."
    return ResultTable("regressions", "Regressions", caption, headings, tuple(rows), place="main")


def _coefficients(study: RegressionStudy) -> ResultTable:
    terms = ["intercept", *(term.name for covariate in study.ground.covariates for term in covariate.terms)]
    columns = EstimateColumns("estimate", "Estimate", prefix="", p="shown")
    rows: list[tuple[Cell, ...]] = []
    every = []
    for fit in study.fits:
        coefficients = study.ground.inference.coefficients(fit)
        every += coefficients
        for (part, term), coefficient in zip(product(fit.parts, terms), coefficients, strict=True):
            rows.append((*named(fit.model), part, _PARTS[part], term, *columns.cells(coefficient)))
    return ResultTable(
        "coefficients",
        "Coefficients",
        "Every regression's coefficients, with 95% intervals. Those of a count are logarithms, and the others logits.",
        (
            *MODEL,
            Heading("part", "Part", hidden=True),
            Heading("part_label", "Part"),
            Heading("term", "Term"),
            *columns.headings,
        ),
        tuple(rows),
        (*_exposure(study), *_marks(study, every)),
        in_report=len(study.fits) == 1,
        place="further",
    )


def _marks(study: RegressionStudy, estimates: Sequence[Estimate]) -> tuple[str, ...]:
    """The footnotes for brackets, stars and blanks."""
    marks = few_records_footnotes((one.support for one in estimates), str(study.ground.nouns.units))
    return (
        marks if all(one.low < one.high or one.support.has_too_few_records for one in estimates) else (*marks, _BLANK)
    )


def _exposure(study: RegressionStudy) -> list[str]:
    exposures = study.ground.records.variables.get(EXPOSURE.setting, ())
    return [f"Rates are for each unit of {variable.name}." for variable in exposures]
