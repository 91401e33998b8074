"""The words and marks for what is compared: the groups of one data set, or whole data sets."""

from core.migration.study import ComparisonStudy, MigrationStudy
from core.presenting.estimates import few_records_footnotes
from core.presenting.subset import whom
from core.problems import quoted


def kind(comparison: ComparisonStudy) -> str:
    return "group" if comparison.within else "data set"


def labels(comparison: ComparisonStudy) -> list[str]:
    """For the rows of a table. A data set's has its own filter."""
    if comparison.within:
        return comparison.names
    return [whom(name, subset) for name, subset in zip(comparison.names, comparison.subsets, strict=True)]


def with_filters(text: str, study: MigrationStudy, comparison: ComparisonStudy) -> str:
    """Each data set has its own filter, so a sentence about them all names each."""
    filters = (
        f"{quoted(name)} has only {whom(str(study.nouns.units), subset)}."
        for name, subset in zip(comparison.names, comparison.subsets, strict=False)
        if subset
    )
    return " ".join([text, *filters])


def mark_footnotes(study: MigrationStudy, comparison: ComparisonStudy) -> tuple[str, ...]:
    return few_records_footnotes(comparison.supports, str(study.nouns.units))
