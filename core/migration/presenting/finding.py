"""The finding: the share with a migrant, the best model and its rivals, and whether the groups differ."""

from collections.abc import Callable

from core.migration.fitting import Fit
from core.migration.study import MigrationStudy
from core.notation.formats import listed, p_phrase, percent, significant
from core.problems import quoted

LEVEL = 0.05
ENOUGH_DRAWS = 100  # with fewer, a bootstrap p cannot fall far enough to condemn a model
_TIE = 2  # in AIC
_LONGEST = 240  # characters; two lines of the window
_ROOM_FOR_NAMES = 200


def finding(study: MigrationStudy) -> str:
    """The best model's rivals are named if there is room, and else counted. The groups' means come if they fit."""
    start = opening(study)
    if not study.sample.has_tail:
        return f"{start} The open class hides how many they have, so no model can be judged{_groups(study)}."
    verdict = f"{start} {_verdict(study)}"
    named, counted = (f"{verdict}{_rivals(study.fits, words)}{_groups(study)}" for words in (_named, _counted))
    text = named if len(named) < _ROOM_FOR_NAMES else counted
    means = _means(study)
    return f"{text}{means}." if len(text + means) < _LONGEST else f"{text}."


def opening(study: MigrationStudy) -> str:
    nouns = study.nouns
    return f"{_share(study.sample.share_with(1))} of {nouns.units} have {nouns.at_least_one}."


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
    test = f"({'bootstrap ' * (_drawn_p(study, best) is not None)}{p_phrase(p)})"
    if p >= LEVEL:
        return f"{name} {'ranks first and ' * ranked}fits {'well' if p >= 2 * LEVEL else 'passably'} {test}"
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


def _groups(study: MigrationStudy) -> str:
    """With a design, the test is that of the means, or of the shares if an open class hides those."""
    comparison = study.comparison
    if not comparison:
        return ""
    test, what = comparison.tests[study.focus.model.name], ""
    if comparison.sampling.has_design or not study.sample.has_tail:
        hidden = any(sample.is_censored for sample in comparison.samples)
        test, what = (comparison.shares.test, " in that share") if hidden else (comparison.means.test, "")
    if test.p is None:
        return ""
    differ = "differ" if test.p < LEVEL else "do not clearly differ"
    return f". The {len(comparison.samples):,} groups {differ}{what} ({p_phrase(test.p)})"


def _means(study: MigrationStudy) -> str:
    if not study.comparison or not _groups(study) or any(sample.is_censored for sample in study.comparison.samples):
        return ""
    samples = sorted(study.comparison.samples, key=lambda sample: sample.mean)
    low, high = (f"{significant(3)(end.mean)} in {quoted(end.name, 24)}" for end in (samples[0], samples[-1]))
    return f", with means from {low} to {high}"
