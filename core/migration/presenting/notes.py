"""The notes: what a reader should know about the data and the fits before trusting them."""

from collections.abc import Iterator

from core.migration.presenting.finding import ENOUGH_DRAWS, has_no_zeros
from core.migration.study import ComparisonStudy, MigrationStudy
from core.notation.formats import COUNT, GENERAL, listed
from core.presenting.design import design_notes
from core.presenting.groups import group_notes
from core.problems import quoted
from core.result import Note
from core.stats.groups import LEVEL
from core.stats.support import FEW_CLUSTERS

_VERY_LARGE = 100_000  # households, beyond which a test finds misfits too small to matter
_SMALL = 30
_NO_CLUSTERS = "Clustering is not accounted for, so intervals may be too narrow."


def notes(study: MigrationStudy) -> tuple[Note, ...]:
    of_data = (*_zero_notes(study), *_open_class_notes(study), *_design_notes(study), *_size_notes(study))
    return (*of_data, *_fit_notes(study))


def _zero_notes(study: MigrationStudy) -> Iterator[Note]:
    if has_no_zeros(study):
        units, counted = study.nouns.units, study.nouns.counted
        text = (
            f"No row has 0 {counted}, so this list cannot give the share of {units} that have any. It may leave out "
            f"the {units} that have none."
        )
        if study.sample.mean <= 2:
            text += " Or the variable may be a yes or no that is coded 1 and 2."
        yield Note("warning", "no_zeros", text)


def _open_class_notes(study: MigrationStudy) -> Iterator[Note]:
    sample, counted = study.sample, study.nouns.counted
    if not sample.has_tail:
        text = (
            f"Every count above 0 is in an open class, so the table cannot say how many {counted} there are. The mean "
            f"is at least {GENERAL(sample.mean)}, and what depends on it is blank. Split that class if you can."
        )
        yield Note("warning", "not_identified", text)
    elif sample.is_censored:
        if not study.focus.determined:
            text = (
                f"The open class hides too much to pin {study.focus.model.phrase} down, so the plans are blank. "
                "Split that class, or choose a simpler model."
            )
            yield Note("warning", "not_identified", text)
        several = sum(bool(households[0]) for households in sample.counts.open_classes.values()) > 1
        text = (
            f"The {'lowest open' if several else 'last'} class is {sample.open_from} or more, so the observed mean, "
            f"{GENERAL(sample.mean)}, is only a lower bound. Fitted means rest on each model's tail."
        )
        yield Note("info", "open_class", text)


def _design_notes(study: MigrationStudy) -> Iterator[Note]:
    sample, records = study.sample, study.records
    if records or not sample.design:
        yield from design_notes(records)
    if sample.design:
        method = "by Rao and Scott's correction" if sample.design.tally.is_clustered else "Kish's effective size"
        text = (
            f"For χ² and AIC, the {COUNT(sample.households)} {study.nouns.units} count as "
            f"{COUNT(sample.effective_size)} ({method})."
        )
        if COUNT(sample.effective_size) == COUNT(sample.households):
            text = f"For χ² and AIC, the design does not reduce the number of {study.nouns.units} ({method})."
        yield Note("info", "weights", text if records else f"Errors allow for the weights. {_NO_CLUSTERS} {text}")
    elif study.comparison and study.comparison.sampling.has_design:
        yield Note("info", "weights", "A compared data set has weights or clusters, and its errors allow for them.")


def _size_notes(study: MigrationStudy) -> Iterator[Note]:
    units, comparison = study.nouns.units, study.comparison
    if study.sample.size < _SMALL:
        text = f"With fewer than {_SMALL} {units}, the ranking, the intervals and the tests are only rough."
        if study.sample.households >= _SMALL:
            text = f"With an effective size under {_SMALL}, the ranking, the intervals and the tests are only rough."
        yield Note("warning", "small_sample", text)
    if comparison and comparison.within:
        clustered = comparison.sampling.tally.is_clustered
        yield from group_notes(comparison.names, comparison.supports, str(units), clustered=clustered)
    elif comparison:
        yield from _data_set_notes(study, comparison)


def _data_set_notes(study: MigrationStudy, comparison: ComparisonStudy) -> Iterator[Note]:
    if not comparison.sampling.testable:
        text = (
            "Some of these data sets come from the same survey. They are not independent samples, so their "
            "differences are not tested. To test parts of one survey, use one data set and choose a group."
        )
        yield Note("warning", "same_survey", text)
    if comparison.undivided:
        text = (
            f"Each data set is compared as a whole, so the groups in {listed(list(map(quoted, comparison.undivided)))} "
            "are not shown. To see the groups, turn off Compare."
        )
        yield Note("warning", "groups_not_used", text)
    for other in comparison.samples[1:]:
        if other.design and other.design.tally.is_clustered and other.support.has_few_clusters:
            text = f"{quoted(other.name)} lies in fewer than {FEW_CLUSTERS} clusters, so its intervals are only rough."
            yield Note("warning", "few_clusters", text)
        elif other.size < _SMALL:
            text = (
                f"{quoted(other.name)} counts as fewer than {_SMALL} {study.nouns.units}, so its intervals and the "
                "tests are only rough."
            )
            yield Note("warning", "small_groups", text)


def _fit_notes(study: MigrationStudy) -> list[Note]:
    sample, best, found = study.sample, study.fits[0], []
    if study.failed:
        text = f"Could not fit {listed([model.phrase for model in study.failed])}. The other results stand."
        found.append(Note("warning", "not_fitted", text))
    if study.wants_moments and sample.is_censored:
        text = "An open class has no moments to match, so every model is fitted by maximum likelihood."
        found.append(Note("warning", "estimator", text))
    if study.pool_from and sample.open_from and study.pool_from > sample.open_from:
        text = f"No cell can split the open class, so χ² pools from {sample.open_from}, not from {study.pool_from}."
        found.append(Note("warning", "pooling", text))
    if 0 < study.draws < ENOUGH_DRAWS:
        text = f"With fewer than {ENOUGH_DRAWS} draws, the bootstrap's p and intervals mean little. Draw 2,000."
        found.append(Note("warning", "few_draws", text))
    if bounded := [fit for fit in study.fits if fit.limits and sample.has_tail]:
        first = bounded[0]
        others = {1: "", 2: ", as does one other model"}.get(len(bounded), f", as do {len(bounded) - 1} other models")
        text = f"{first.model.subject} lies at a boundary ({first.limits[0]}){others}. That simpler form is shown."
        found.append(Note("info", "boundary", text))
    if sample.size >= _VERY_LARGE and best.test.p is not None and best.test.p < LEVEL:
        text = "In so large a sample, even a slight misfit is significant. Judge its size from the rootogram."
        found.append(Note("info", "large_sample", text))
    return found
