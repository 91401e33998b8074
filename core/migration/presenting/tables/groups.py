"""The groups fitted side by side, and the test of whether their parameters differ."""

from collections.abc import Iterator

from core.migration.models import MODELS
from core.migration.presenting.tables.cells import DF, MARKS, MODEL, TOO_FAR, ends, named, statistic
from core.migration.study import Comparison, MigrationStudy
from core.notation.formats import COUNT, GENERAL, P_VALUE
from core.result import Cell, Heading, ResultTable, Shown


def groups_table(study: MigrationStudy, comparison: Comparison) -> ResultTable:
    model = study.focus.model
    headings = [
        Heading("group", "Group"),
        Heading("households", study.nouns.units.title, COUNT),
        Heading("n", "Effective size", COUNT, hidden=True),
        Heading("observed_mean", "Observed mean", GENERAL),
    ]
    for parameter in model.parameters:
        headings += [
            Heading(parameter.name, parameter.symbol, GENERAL, parameter.label),
            Heading(f"{parameter.name}_se", "SE", GENERAL, f"Standard error of {parameter.symbol}"),
            *ends(parameter.name, GENERAL, hidden=True),
        ]
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (
            sample.name,
            sample.households,
            sample.effective_size,
            Shown(sample.mean, GENERAL, MARKS[0] * sample.is_censored),
            *(figure for interval in intervals.values() for figure in interval),
        )
        for sample, intervals in zip(comparison.samples, comparison.parameters, strict=True)
    )
    footnotes = []
    if any(sample.is_censored for sample in comparison.samples):
        footnotes.append(f"{MARKS[0]} A lower bound, because of the open class.")
    if not all(interval.se > 0 for intervals in comparison.parameters for interval in intervals.values()):
        footnotes.append("A blank is a figure that does not exist: the group is at a boundary, or has too few classes.")
    caption = f"Each group fitted on its own by {model.in_full}."
    return ResultTable("groups", "Fits by group", caption, tuple(headings), rows, tuple(footnotes))


def homogeneity_table(comparison: Comparison) -> ResultTable:
    designed, tests = comparison.sampling.has_design, comparison.tests
    meaning = "Wald's χ²" if designed else "Twice the log-likelihood gained by fitting the groups apart"
    return ResultTable(
        "homogeneity",
        "Homogeneity",
        "For each model, the Wald test that all groups have the same parameters, allowing for the survey's design."
        if designed
        else "For each model, the likelihood-ratio test of one fit for all groups against one fit for each.",
        (
            *MODEL,
            Heading("statistic", "Statistic", GENERAL, meaning),
            DF,
            Heading("p", "p", P_VALUE, "Below 0.05, the groups differ. Trust it only for a model that fits"),
        ),
        tuple(
            (*named(MODELS[name]), statistic(test.statistic), test.df or None, test.p) for name, test in tests.items()
        ),
        tuple(_footnotes(comparison)),
    )


def _footnotes(comparison: Comparison) -> Iterator[str]:
    failed = any(test.p is None for test in comparison.tests.values())
    if not comparison.sampling.has_design:
        if failed:
            yield f"A blank means that for some group {TOO_FAR}."
        return
    if failed:
        yield "A blank means that there are too many groups to test, too few clusters, or too little to compare."
    whole = len(comparison.samples) - 1
    if any(0 < test.df < whole * len(MODELS[name].parameters) for name, test in comparison.tests.items()):
        yield "Where a group has a parameter at a boundary, or lies in one cluster, it is left out and df is lower."
