"""Each model's parameters and moments."""

from core.migration.moments import Moments
from core.migration.presenting.tables.cells import ESTIMATE, MARKS, MODEL, MOMENTS, interval_kind, named
from core.migration.study import MigrationStudy
from core.notation.formats import GENERAL
from core.result import Cell, Heading, ResultTable, Shown


def parameters_table(study: MigrationStudy) -> ResultTable:
    headings = (
        *MODEL,
        Heading("name", "Name", hidden=True),
        Heading("parameter", "Parameter"),
        *ESTIMATE.headings,
    )
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (*named(fit.model), parameter.name, parameter.label, *ESTIMATE.cells(estimate))
        for fit in study.fits
        for parameter, estimate in zip(fit.model.parameters, study.parameters(fit).values(), strict=True)
    )
    blanks = "A blank is a number that is infinite or does not exist, because the model is at a boundary."
    return ResultTable(
        "parameters",
        "Parameters",
        f"The parameters of each model for the number of {study.nouns.counted}, with {interval_kind(study)}.",
        headings,
        rows,
        (blanks,) if any(fit.limits for fit in study.fits) else (),
    )


def moments_table(study: MigrationStudy) -> ResultTable:
    sample = study.sample
    observed = Moments.of_table(sample.observed(sample.counts.highest + 1))
    first: tuple[Cell, ...] = tuple(observed)
    footnotes: tuple[str, ...] = ()
    if sample.is_censored:
        first = (Shown(observed.mean, GENERAL, MARKS[0]), *Moments()[1:])
        footnotes = (f"{MARKS[0]} A lower bound. The open class leaves the other observed moments unknown.",)
    return ResultTable(
        "moments",
        "Moments",
        f"The mean, spread and shape of the number of {study.nouns.counted}, as observed and under each model.",
        (*MODEL, *(Heading(name, label, GENERAL, help) for name, (label, help) in MOMENTS.items())),
        (("observed", "Observed", *first), *((*named(fit.model), *fit.moments) for fit in study.fits)),
        footnotes,
    )
