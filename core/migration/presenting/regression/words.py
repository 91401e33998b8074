"""Phrases that the regression's tables, figures and sentences share."""

from core.migration.forms import Hurdle, Inflated
from core.migration.models import PAPER_MODELS
from core.migration.regression.covariates import LONGEST_TITLE, Covariate, Term
from core.migration.regression.fitting import ANY, COUNT, ZERO
from core.migration.regression.ratios import TermRatios
from core.migration.regression.study import Ground, RegressionStudy
from core.notation.formats import listed
from core.problems import quoted

KINDS = {ANY: "Odds ratio", ZERO: "Odds ratio", COUNT: "Rate ratio"}
_MOST_NAMED = 3
_LONGEST_LEVEL = 60


def subject(study: RegressionStudy, part: str) -> str:
    """What a part's ratio is a ratio of."""
    nouns, model = study.ground.nouns, study.focus.model
    if part != COUNT:
        return f"having {nouns.at_least_one}" if part == ANY else f"never having {nouns.at_least_one}"
    if model.name in PAPER_MODELS:
        return f"{nouns.counted} beyond the first"
    if isinstance(model.form, Hurdle):
        return f"{nouns.counted}, before zeros are left out"
    return f"{nouns.counted}, where there can be any" if isinstance(model.form, Inflated) else str(nouns.counted)


def change(row: TermRatios) -> str:
    """What a term's ratios compare."""
    if row.covariate.is_grouping:
        return f"{row.term.change} against {row.covariate.levels[0].name}"
    return row.term.change


def level_label(covariate: Covariate, level: str) -> str:
    """As in "residence = rural". Each side is cut by itself, so that a long title never hides the level."""
    return f"{_short(covariate.title, LONGEST_TITLE)} = {_short(level, _LONGEST_LEVEL)}"


def term_label(covariate: Covariate, term: Term) -> str:
    if covariate.is_category:
        return level_label(covariate, term.change)
    return covariate_label(covariate)


def covariate_label(covariate: Covariate) -> str:
    """A logarithm keeps its name, since the same variable may also stand as a number."""
    return _short(covariate.title if covariate.name == covariate.variable.name else covariate.name, _LONGEST_LEVEL)


def all_alike(ground: Ground, levels: list[str], sending: bool) -> str:
    nouns = ground.nouns
    return f"Of the {nouns.units} with {some(levels)}, {'all have' if sending else 'none has'} {nouns.at_least_one}"


def some(names: list[str]) -> str:
    """The first few of these labels, which are already short."""
    shown = [f"“{name}”" for name in names[:_MOST_NAMED]]
    if len(names) > _MOST_NAMED:
        shown.append(f"{len(names) - _MOST_NAMED} more")
    return listed(shown)


def _short(text: str, most: int) -> str:
    return quoted(text, most)[1:-1]
