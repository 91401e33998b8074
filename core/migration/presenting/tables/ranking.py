"""The models ranked by AIC, with a footnote for whatever is unusual about a fit."""

from collections import defaultdict

from core.migration import options
from core.migration.fitting import Fit, akaike_weights
from core.migration.models import MODELS, PAPER_MODELS
from core.migration.presenting.tables.cells import (
    DF,
    MARKS,
    MODEL,
    MOMENTS,
    TOO_FAR,
    decimals_for,
    misfit,
    named,
)
from core.migration.study import MigrationStudy
from core.notation.formats import COUNT, GENERAL, P_VALUE, fixed, p_phrase, percent
from core.result import Cell, Heading, ResultTable, Shown, Ticks


def ranking_table(study: MigrationStudy) -> ResultTable:
    large = decimals_for(study)
    headings = (
        *MODEL,
        Heading("parameters", "Parameters", COUNT, hidden=True),
        Heading("loglik", "Log-lik.", large, "Log-likelihood; higher is better"),
        Heading("aic", "AIC", large, "Akaike's information criterion; lower is better"),
        Heading("delta_aic", "ΔAIC", large, "AIC above the best. Below 2, the data cannot tell the two apart"),
        Heading("weight", "Weight", percent(0), "Akaike weight: the model's share of the support among those fitted"),
        Heading("bic", "BIC", large, "Bayesian information criterion; it charges more for each parameter"),
        Heading("chi2", "χ²", GENERAL, "Pearson's statistic on the pooled cells"),
        DF,
        Heading("p", "p", P_VALUE, "Below 0.05, the model does not fit. Blank with no degree of freedom"),
        Heading("p_bootstrap", "Boot. p", P_VALUE, "The test of fit by bootstrap", hidden=not study.draws),
        *(Heading(name, label, GENERAL, hidden=True) for name, (label, _) in MOMENTS.items()),
    )
    marks, footnotes = _footnotes(study)
    rows: list[tuple[Cell, ...]] = [
        (
            *named(fit.model),
            len(fit.parameters),
            Shown(fit.loglik, large, marks[fit.model.name]),
            fit.aic,
            max(fit.aic - study.fits[0].aic, 0),
            weight,
            fit.bic,
            misfit(fit.test),
            fit.test.df,
            fit.test.p,
            study.p_bootstrap(fit),
            *fit.moments,
        )
        for fit, weight in zip(study.fits, akaike_weights(study.fits).tolist(), strict=True)
    ]
    for model in study.failed:
        row = (*named(model), len(model.parameters), Shown(None, large, marks[model.name]))
        rows.append(row + (None,) * (len(headings) - len(row)))
    return ResultTable(
        "models",
        "Models",
        f"Models for the number of {study.nouns.counted}, ranked by AIC (lower is better), with χ² tests of fit.",
        headings,
        tuple(rows),
        footnotes,
        ticks=_ticks(study),
    )


def _ticks(study: MigrationStudy) -> Ticks:
    """The first row's tick stands for whichever model is best, so that it still serves when the data changes."""
    best = study.fits[0].model.name
    spelling = f"{options.BEST},{best}" if best in PAPER_MODELS else options.BEST
    return Ticks(options.PLOT.name, "model", tuple(fit.model.name for fit in study.ticked), ((best, spelling),))


def _footnotes(study: MigrationStudy) -> tuple[dict[str, str], tuple[str, ...]]:
    """Each model's marks, and the footnotes that they point to."""
    marked: dict[str, list[str]] = defaultdict(list)
    for fit in study.fits:
        for remark in _remarks(fit, study):
            marked[remark].append(fit.model.name)
    for model in study.failed:
        marked[f"Not fitted: {TOO_FAR}."].append(model.name)
    lettered = list(zip(MARKS, marked.items(), strict=False))
    marks = {name: "".join(mark for mark, (_, names) in lettered if name in names) for name in MODELS}
    return marks, tuple(f"{mark} {remark}" for mark, (remark, _) in lettered)


def _remarks(fit: Fit, study: MigrationStudy) -> list[str]:
    remarks = [f"At a boundary: {limit}." for limit in fit.limits]
    twins = [other for other in study.fits if other is fit or other.is_same_law(fit)]
    if twins[0] is not fit:
        remarks.append(f"On this table it gives the very same fit as {twins[0].model.phrase}.")
    if not fit.by_moments and any(other.by_moments for other in study.fits):
        remarks.append("By maximum likelihood: it has no moment estimates here.")
    if fit.model.name == "model_gamma":
        tests = [
            f"{MODELS[name].label} (k = {shape}), χ² = {fixed(2)(test.statistic)}, {p_phrase(test.p)}"
            for shape, (name, test) in enumerate(study.shape_tests.items(), 1)
            if test.p is not None
        ]
        if tests:
            remarks.append(f"Likelihood-ratio tests inside the gamma model, on 1 df: {'; '.join(tests)}.")
    return remarks
