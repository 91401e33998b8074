"""The finding: the share with a migrant, the best model and its rivals, and whether the groups differ."""

from collections.abc import Callable

from core.migration.data import COUNTED
from core.migration.fitting import Fit
from core.migration.presenting.compared import kind, with_filters
from core.migration.study import ComparisonStudy, MigrationStudy
from core.notation.formats import COUNT, listed, p_phrase, percent, significant
from core.presenting.groups import contrast, not_sampled
from core.presenting.subset import whom
from core.stats.groups import LEVEL
from core.stats.support import TOO_FEW_RECORDS

ENOUGH_DRAWS = 100  # with fewer, a bootstrap p cannot fall far enough to condemn a model
_TIE = 2  # in AIC
_LONGEST = 240  # characters; two lines of the window
_ROOM_FOR_NAMES = 200


def finding(study: MigrationStudy) -> str:
    """The best model's rivals are named if there is room, and else counted. The groups come before either."""
    if _is_starred(study):
        return opening(study)
    start, groups = opening(study), _groups(study, study.comparison) if study.comparison else ""
    if study.sample.has_tail:
        room, verdict = len(study.subset) - len(start) - len(groups) - 2, _verdict(study)
        versions = (
            (f"{verdict}{_rivals(study.fits, _named)}.", _ROOM_FOR_NAMES),
            (f"{verdict}{_rivals(study.fits, _counted)}.", _LONGEST),
            (f"{verdict}.", _LONGEST),
        )
        models = next((text for text, longest in versions if len(text) <= room + longest), "")
    else:
        models = "The open class hides how many they have, so no model can be judged."
    text = " ".join(sentence for sentence in (start, models, groups) if sentence)
    return with_filters(text, study, study.comparison) if study.comparison else text


def opening(study: MigrationStudy) -> str:
    units = whom(str(study.nouns.units), study.subset)
    if _is_starred(study):
        return f"There are only {COUNT(study.sample.households)} {units}. That is too few to give a reliable result."
    if has_no_zeros(study):
        mean = f"{'at least ' if study.sample.is_censored else ''}{significant(3)(study.sample.mean)}"
        return f"The list has only {units} that have {study.nouns.at_least_one}, and their mean is {mean}."
    return f"{_share(study.sample.share_with(1))} of {units} have {study.nouns.at_least_one}."


def _is_starred(study: MigrationStudy) -> bool:
    """The rows that a filter keeps are a group like any other."""
    return bool(study.subset and study.records) and study.sample.households < TOO_FEW_RECORDS


def has_no_zeros(study: MigrationStudy) -> bool:
    """Such a list is one of migrants, or of a yes or no that is coded 1 and 2."""
    return study.records is not None and bool(study.records.numbers[COUNTED][study.records.kept].all())


def _share(share: float) -> str:
    """With enough digits that some is not shown as none, nor most as all."""
    nearest_end = min(share, 1 - share)
    if 0 < nearest_end < 1e-4:
        return "Under 0.01%" if share < 0.5 else "Over 99.99%"
    return percent(2 if 0 < nearest_end < 0.01 else 0)(share)


def _verdict(study: MigrationStudy) -> str:
    best, ranked = study.fits[0], len(study.fits) > 1
    name, p = best.model.subject, _p(study, best)
    if p is None:
        return f"{name} {'ranks first' if ranked else 'was fitted'}, with too few cells to test its fit"
    test = f"({p_phrase(p)})" if _drawn_p(study, best) is None else f"(bootstrap {p_phrase(p)})"
    if p >= LEVEL:
        how = "well" if p >= 2 * LEVEL else "passably"
        return f"{name} ranks first and fits {how} {test}" if ranked else f"{name} fits {how} {test}"
    if passing := sum((_p(study, fit) or 0) >= LEVEL for fit in study.fits):
        return (
            f"{name} ranks first but does not fit {test}, though {_others(passing)} {'do' if passing > 1 else 'does'}"
        )
    return f"Even the best model, {best.model.phrase}, does not fit {test}" if ranked else f"{name} does not fit {test}"


def _drawn_p(study: MigrationStudy, fit: Fit) -> float | None:
    return study.p_bootstrap(fit) if study.draws >= ENOUGH_DRAWS else None


def _p(study: MigrationStudy, fit: Fit) -> float | None:
    drawn = _drawn_p(study, fit)
    return fit.test.p if drawn is None else drawn


def _rivals(fits: list[Fit], words: Callable[[list[Fit]], str]) -> str:
    best, *others = fits
    twins = [fit for fit in others if fit.is_same_law(best)]
    tied = [fit for fit in others if fit not in twins and fit.aic - best.aic < _TIE + 1e-6]
    clauses = ""
    if twins:
        clauses += f"; {words(twins)} {'give' if len(twins) > 1 else 'gives'} the very same fit"
    if tied:
        clauses += f"; {words(tied)} {'tie' if len(tied) > 1 else 'ties'} with it (AIC within {_TIE})"
    return clauses


def _named(fits: list[Fit]) -> str:
    names = [fit.model.phrase for fit in fits]
    short = len(names) == 1 or len(listed(names)) <= 45
    return listed(names) if short else f"{names[0]} and {len(fits) - 1} more"


def _counted(fits: list[Fit]) -> str:
    return _others(len(fits))


def _others(count: int) -> str:
    return f"{count} other models" if count > 1 else "one other model"


def _groups(study: MigrationStudy, comparison: ComparisonStudy) -> str:
    """The means, or the shares if an open class hides those, with their own test from the table of groups."""
    kinds = f"{kind(comparison)}s"
    if not comparison.sampling.testable:
        return "The data sets are not tested, because they are not from different surveys."
    shown: Callable[[float], str]
    if comparison.is_censored:
        observed, quantity, shown = comparison.shares, "the share", percent(1)
    else:
        observed, quantity, shown = comparison.means, "the mean", significant(3)
    if observed.compared is None:
        return f"There are too many {kinds} to test."
    if observed.test.p is not None:
        return contrast(quantity, comparison.names, observed.compared, shown, kinds)
    if any(support.is_census for support in comparison.supports):
        return not_sampled(kinds)
    # A group with no migrant has no error, but a model's likelihood can still compare it.
    model = study.focus.model
    if (p := comparison.tests[model.name].p) is None or comparison.sampling.has_design:
        return f"The {kinds} have too few {study.nouns.units} or clusters, or too little variation, to be compared."
    differ = "differ" if p < LEVEL else "do not clearly differ"
    return f"The {kinds} {differ} under {model.phrase} ({p_phrase(p)}, in the Homogeneity table)."
