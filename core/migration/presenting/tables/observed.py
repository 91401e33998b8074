"""What is observed, with no model: the share with a migrant and the mean, for the whole and for each group."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from core.migration.presenting.compared import kind, labels, mark_footnotes, with_filters
from core.migration.presenting.tables.cells import MARKS
from core.migration.sample import Sample
from core.migration.sampling import Observed
from core.migration.study import ComparisonStudy, MigrationStudy
from core.notation.formats import COUNT, GENERAL, PERCENT, fixed, p_phrase, percent, significant
from core.presenting.estimates import EstimateColumns, marked
from core.presenting.subset import whom
from core.result import Cell, Heading, ResultTable
from core.stats.estimates import WaldTest

_DEFT = "Design effect: the standard error over that of a simple random sample of the same size"
_DEFT_FORMAT = fixed(2)


class _ObservedColumns(NamedTuple):
    share: EstimateColumns
    mean: EstimateColumns


def overall_table(study: MigrationStudy) -> ResultTable:
    caption = f"The share of {study.nouns.units} with {study.nouns.at_least_one}, and the mean, with 95% intervals."
    headings, footnotes = _headings(study, "Group", designed=True), _explanations([study.sample], designed=True)
    return ResultTable("overall", "Estimates", caption, headings, (_overall(study),), tuple(footnotes))


def group_means_table(study: MigrationStudy, comparison: ComparisonStudy) -> ResultTable:
    nouns, designed, each = study.nouns, comparison.sampling.has_design, kind(comparison)
    rows = list(_rows(study, labels(comparison), comparison.samples, comparison.shares, comparison.means))
    totals = [_overall(study)] if comparison.within else []
    caption = (
        f"In each {each}, the share of {nouns.units} with {nouns.at_least_one} and the mean number, with 95% intervals."
    )
    return ResultTable(
        "group_means",
        f"{each.capitalize()}s",
        with_filters(caption, study, comparison),
        _headings(study, each.capitalize(), designed),
        (*rows, *totals),
        (*mark_footnotes(study, comparison), *_tests(comparison), *_explanations(comparison.samples, designed)),
        summary_rows=len(totals),
    )


def _columns(study: MigrationStudy) -> _ObservedColumns:
    shares = percent(2) if study.sample.share_with(1) < 0.02 else PERCENT
    return _ObservedColumns(
        EstimateColumns("share", "Share", shares, f"With {study.nouns.at_least_one}"),
        EstimateColumns("mean", "Mean", significant(3), f"The mean number of {study.nouns.counted}"),
    )


def _headings(study: MigrationStudy, first: str, designed: bool) -> tuple[Heading, ...]:
    columns = _columns(study)
    return (
        Heading("group", first),
        Heading("households", study.nouns.units.title, COUNT, "As counted, whatever their weights"),
        *columns.share.headings,
        Heading("share_deft", "DEFT", _DEFT_FORMAT, _DEFT, hidden=not designed),
        *columns.mean.headings,
        Heading("mean_deft", "DEFT", _DEFT_FORMAT, _DEFT, hidden=not designed),
    )


def _overall(study: MigrationStudy) -> tuple[Cell, ...]:
    (row,) = _rows(study, [whom(f"All {study.nouns.units}", study.subset)], [study.sample], study.share, study.mean)
    return row


def _rows(
    study: MigrationStudy, names: Sequence[str], samples: Sequence[Sample], shares: Observed, means: Observed
) -> Iterator[tuple[Cell, ...]]:
    columns, figures = _columns(study), (shares.intervals, shares.defts.tolist(), means.intervals, means.defts.tolist())
    for name, sample, share, share_deft, mean, mean_deft in zip(names, samples, *figures, strict=True):
        yield (
            name,
            sample.households,
            *columns.share.cells(share),
            marked(share_deft or None, _DEFT_FORMAT, share.support),
            *columns.mean.cells(mean, mark=MARKS[0] if sample.is_censored else ""),
            marked(mean_deft, _DEFT_FORMAT, mean.support),
        )


def _tests(comparison: ComparisonStudy) -> Iterator[str]:
    each, shares, means = kind(comparison), comparison.shares, comparison.means
    if not comparison.sampling.testable:
        yield "There is no test, because data sets from the same survey are not independent samples."
        return
    yield f"Wald tests that the {each}s are equal: shares, {_said(shares.test)}; means, {_said(means.test)}."
    if not comparison.within:
        yield "The tests assume that the data sets are independent samples."
    if not all(one.se > 0 or one.support.has_too_few_records for one in (*shares.intervals, *means.intervals)):
        yield f"A {each} with no standard error is left out of that test."


def _said(test: WaldTest) -> str:
    if test.p is None:
        return "cannot be tested"
    return f"χ² = {GENERAL(test.statistic)} on {test.df:,} df, adjusted {p_phrase(test.p)}"


def _explanations(samples: Sequence[Sample], designed: bool) -> Iterator[str]:
    if designed:
        yield "DEFT is the standard error over that of a simple random sample of the same size."
    if any(sample.is_censored for sample in samples):
        yield f"{MARKS[0]} A lower bound, because of the open class."
