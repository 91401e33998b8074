"""The groups fitted side by side, and the test of whether their parameters differ."""

from collections.abc import Iterator

from core.migration.models import MODELS
from core.migration.presenting.compared import kind, labels, mark_footnotes, with_filters
from core.migration.presenting.tables.cells import DF, MARKS, MODEL, TOO_FAR, named, statistic
from core.migration.study import ComparisonStudy, MigrationStudy
from core.notation.formats import COUNT, GENERAL, P_VALUE
from core.presenting.estimates import EstimateColumns, marked
from core.result import Cell, Heading, ResultTable
from core.stats.support import TOO_FEW_RECORDS


def groups_table(study: MigrationStudy, comparison: ComparisonStudy) -> ResultTable:
    model, each = study.focus.model, kind(comparison)
    columns = [EstimateColumns(one.name, one.symbol, GENERAL, one.label, limits="hidden") for one in model.parameters]
    headings = (
        Heading("group", each.capitalize()),
        Heading("households", study.nouns.units.title, COUNT),
        Heading("n", "Effective size", COUNT, hidden=True),
        Heading("observed_mean", "Observed mean", GENERAL),
        *(heading for column in columns for heading in column.headings),
    )
    groups = zip(labels(comparison), comparison.samples, comparison.means.intervals, comparison.parameters, strict=True)
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (
            label,
            sample.households,
            sample.effective_size,
            marked(mean.value, GENERAL, mean.support, MARKS[0] if sample.is_censored else ""),
            *(cell for column in columns for cell in column.cells(parameters[column.name])),
        )
        for label, sample, mean, parameters in groups
    )
    footnotes = list(mark_footnotes(study, comparison))
    if comparison.is_censored:
        footnotes.append(f"{MARKS[0]} A lower bound, because of the open class.")
    estimates = (estimate for parameters in comparison.parameters for estimate in parameters.values())
    if not all(estimate.se > 0 or estimate.support.is_census for estimate in estimates):
        footnotes.append(
            f"A blank is a number that does not exist: the {each} is at a boundary, or has too few classes or clusters."
        )
    caption = with_filters(f"Each {each} fitted on its own by {model.in_full}.", study, comparison)
    return ResultTable("groups", f"Fits by {each}", caption, headings, rows, tuple(footnotes))


def homogeneity_table(study: MigrationStudy, comparison: ComparisonStudy) -> ResultTable:
    kinds = f"{kind(comparison)}s"
    if comparison.sampling.has_design:
        meaning = "Wald's χ²"
        caption = f"For each model, the Wald test that all {kinds} have the same parameters, allowing for the design."
    else:
        meaning = f"Twice the log-likelihood gained by fitting the {kinds} apart"
        caption = f"For each model, the likelihood-ratio test of one fit for all {kinds} against one fit for each."
    return ResultTable(
        "homogeneity",
        "Homogeneity",
        with_filters(caption, study, comparison),
        (
            *MODEL,
            Heading("statistic", "Statistic", GENERAL, meaning),
            DF,
            Heading("p", "p", P_VALUE, f"Below 0.05, the {kinds} differ. Trust it only for a model that fits"),
        ),
        tuple(
            (*named(MODELS[name]), statistic(test.statistic), test.df or None, test.p)
            for name, test in comparison.tests.items()
        ),
        tuple(_footnotes(study, comparison)),
    )


def _footnotes(study: MigrationStudy, comparison: ComparisonStudy) -> Iterator[str]:
    each, tests = kind(comparison), comparison.tests
    enough = sum(not support.has_too_few_records for support in comparison.supports)
    if enough < len(comparison.samples):
        yield f"Groups with fewer than {TOO_FEW_RECORDS} {study.nouns.units} are left out."
    failed = enough > 1 and any(test.p is None for test in tests.values())
    if not comparison.sampling.has_design:
        if failed:
            yield f"A blank means that for some {each} {TOO_FAR}."
        return
    yield f"Each p allows for the degrees of freedom of each {each}, so it is above that of χ² alone."
    if any(support.is_census for support in comparison.supports):
        yield f"A {each} that is wholly in the sample has no sampling error, and is left out."
    if failed:
        yield f"A blank means that there are too many {each}s to test, too few clusters, or too little to compare."
    if any(0 < test.df < (enough - 1) * len(MODELS[name].parameters) for name, test in tests.items()):
        yield f"Where a {each} has a parameter at a boundary, or lies in one cluster, it is left out and df is lower."
