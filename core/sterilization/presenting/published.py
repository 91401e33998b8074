"""The paper's formulas and printed numbers, laid out for comparison."""

import math
from dataclasses import replace
from functools import cache

from core.notation.formats import fixed
from core.presenting.published import Comparison, as_published
from core.result import Heading, Note, ResultTable, Value
from core.sterilization.paper import (
    PRINTED_BETAS,
    PRINTED_TIMES,
    Formulas,
    PaperRates,
    at_papers_limits,
    formulas,
    is_papers,
)
from core.sterilization.study import SterilizationStudy

_FIGURE = fixed(5)


def formula_values(study: SterilizationStudy) -> list[Value]:
    found = study.formulas or Formulas(math.nan, math.nan, math.nan, math.nan)
    numbers = (
        ("published_beta", "β in the paper's formulas", found.beta),
        ("published_p_lower", "The paper's equation 4", found.p_lower),
        ("published_p_upper", "The paper's equation 5", found.p_upper),
        ("published_mean_time", "The paper's equation 15", found.mean_time),
    )
    return [Value(*each, hidden=study.survey is not None) for each in numbers]


def formula_notes(study: SterilizationStudy) -> list[Note]:
    if study.formulas:
        text = "The paper's equation 15 is not an expected time: it can be negative or infinite. No result uses it."
    elif study.beta is not None:
        text = "β is not used: the paper's formulas need a start of 2 children, and rates for 1 and 2 children."
    else:
        return []
    return [Note("info" if study.beta is None else "warning", "published_invalid", text, not _shows_formulas(study))]


def published_tables(study: SterilizationStudy) -> list[ResultTable]:
    caption = (
        "The paper's Table 1 beside the true mean wait in years, E[min(T, τ)]. The paper takes β = exp(0.1τ) in every "
        "column, although β is a probability, and its equation 15 is not an expected time."
    )
    printed = as_published(caption, _comparisons(), papers_data=is_papers(study.paper_rates))
    if study.survey:
        printed = replace(printed, place="json")
    if study.paper_rates and study.formulas:
        return [_formula_table(study, study.paper_rates, study.formulas), printed]
    return [printed]


def _shows_formulas(study: SterilizationStudy) -> bool:
    """The paper's errors are in view only with its own rates, or when its β is asked for."""
    return study.survey is None and (study.beta is not None or is_papers(study.paper_rates))


def _formula_table(study: SterilizationStudy, rates: PaperRates, found: Formulas) -> ResultTable:
    right, beta_given = at_papers_limits(rates, [study.forecast.horizon]), study.beta is not None
    headings = (
        Heading("quantity", "Quantity"),
        Heading("formula", "Paper's formula", _FIGURE, "Blank where the formula divides by zero or overflows"),
        Heading("correct", "Correct value", _FIGURE, "For the paper's limits of 1 and 3 children"),
    )
    rows = (
        (f"Still waiting, β ({'as entered' if beta_given else 'equation 6'})", found.beta, right.p_waiting[0]),
        ("Leave the group, α₀ (equation 4)", found.p_lower, right.p_lower[0]),
        ("Reach the threshold, 1 − α₀ (equation 5)", found.p_upper, right.p_upper[0]),
        ("Mean wait, years (equation 15)", found.mean_time, right.mean_time[0]),
    )
    caption = "The paper's formulas on your rates, for comparison only. They misweight the three outcomes."
    return ResultTable(
        "published_formulas",
        "Paper's formulas",
        caption,
        headings,
        rows,
        in_report=beta_given,
        place="further" if _shows_formulas(study) else "json",
    )


@cache
def _comparisons() -> tuple[Comparison, ...]:
    lengths = [1.0, 2.0, 3.0, 4.0, 5.0]
    rows = []
    for rates, column in PRINTED_TIMES.items():
        right = at_papers_limits(rates, lengths).mean_time
        for length, beta, printed, ours in zip(lengths, PRINTED_BETAS, column, right, strict=True):
            quantity = "b₁ = {}, d₁ = {}, b₂ = {}, d₂ = {}, τ = {:g}".format(*rates, length)
            reason = _reason(printed, formulas(rates, length, float(beta)).mean_time)
            rows.append(Comparison(quantity, printed, float(ours), reason, _FIGURE))
    return tuple(rows)


def _reason(printed: str, equation: float) -> str:
    if printed == "–":
        return f"Left blank in the paper. Its equation 15 gives a negative time, {_FIGURE(equation)}."
    if math.isclose(float(printed), equation, rel_tol=0.004):
        return f"Follows equation 15 ({_FIGURE(equation)}), which is not an expected time."
    return f"Does not follow even from equation 15, which gives {_FIGURE(equation)}."
