"""What is observed, with no model: the share with a migrant and the mean, for the whole and for each group."""

from collections.abc import Iterator, Sequence

from core.migration.presenting.tables.cells import MARKS, estimate_headings
from core.migration.sample import Sample
from core.migration.sampling import Observed
from core.migration.study import Comparison, MigrationStudy
from core.notation.formats import COUNT, GENERAL, PERCENT, fixed, p_phrase, percent, significant
from core.result import Cell, Heading, ResultTable, Shown
from core.stats.estimates import WaldTest

_DEFT = "Design effect: the standard error over that of a simple random sample of the same size"


def overall_table(study: MigrationStudy) -> ResultTable:
    caption = f"The share of {study.nouns.units} with {study.nouns.at_least_one}, and the mean, with 95% intervals."
    footnotes = tuple(_explanations([study.sample], designed=True))
    return ResultTable("overall", "Estimates", caption, _headings(study, True), (_overall(study),), footnotes)


def group_means_table(study: MigrationStudy, comparison: Comparison) -> ResultTable:
    nouns, designed = study.nouns, comparison.sampling.has_design
    rows = [*_rows(comparison.samples, comparison.shares, comparison.means), *[_overall(study)] * comparison.within]
    tests = f"shares, {_said(comparison.shares.test)}; means, {_said(comparison.means.test)}"
    return ResultTable(
        "group_means",
        "Groups",
        f"In each group, the share of {nouns.units} with {nouns.at_least_one} and the mean number, with 95% intervals.",
        _headings(study, designed),
        tuple(rows),
        (f"Wald tests that the groups are equal: {tests}.", *_explanations(comparison.samples, designed)),
        summary_rows=int(comparison.within),
    )


def _headings(study: MigrationStudy, designed: bool) -> tuple[Heading, ...]:
    shares = percent(2) if study.sample.share_with(1) < 0.02 else PERCENT
    return (
        Heading("group", "Group"),
        Heading("households", study.nouns.units.title, COUNT, "As counted, whatever their weights"),
        *estimate_headings("share", "Share", shares, f"With {study.nouns.at_least_one}", se=True),
        Heading("share_deft", "DEFT", fixed(2), _DEFT, hidden=not designed),
        *estimate_headings("mean", "Mean", significant(3), f"The mean number of {study.nouns.counted}", se=True),
        Heading("mean_deft", "DEFT", fixed(2), _DEFT, hidden=not designed),
    )


def _overall(study: MigrationStudy) -> tuple[Cell, ...]:
    ((_, *cells),) = _rows([study.sample], study.share, study.mean)
    return (f"All {study.nouns.units}", *cells)


def _rows(samples: Sequence[Sample], shares: Observed, means: Observed) -> Iterator[tuple[Cell, ...]]:
    figures = shares.intervals, shares.defts.tolist(), means.intervals, means.defts.tolist()
    for sample, share, share_deft, mean, mean_deft in zip(samples, *figures, strict=True):
        marked = Shown(mean.estimate, significant(3), MARKS[0] * sample.is_censored)
        yield sample.name, sample.households, *share, share_deft or None, marked, *mean[1:], mean_deft


def _said(test: WaldTest) -> str:
    if test.p is None:
        return "cannot be tested"
    return f"χ² = {GENERAL(test.statistic)} on {test.df:,} df, {p_phrase(test.p)}"


def _explanations(samples: Sequence[Sample], designed: bool) -> Iterator[str]:
    if designed:
        yield "DEFT is the standard error over that of a simple random sample of the same size."
    if any(sample.is_censored for sample in samples):
        yield f"{MARKS[0]} A lower bound, because of the open class."
