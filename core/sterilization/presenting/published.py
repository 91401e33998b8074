"""The paper's formulas and printed figures. They are for comparison only, and are never a result."""

import math
from dataclasses import dataclass
from functools import cache

import numpy as np

from core.columns import Data
from core.notation.formats import fixed
from core.presenting.published import Comparison, as_published
from core.result import Heading, Note, Result, ResultTable, Value
from core.sterilization.chain import Chain, Outcomes, outcomes
from core.sterilization.rates import rates_at

Rates = tuple[float, float, float, float]
"""b₁, d₁, b₂ and d₂."""

_PRINTED_BETAS = ("1.10517", "1.2214", "1.3499", "1.4918", "1.6487")  # for τ = 1 to 5, in every column
_PRINTED_TIMES: dict[Rates, tuple[str, ...]] = {
    (0.1, 0.1, 0.1, 0.1): ("0.21134", "0.34136", "0.50711", "0.71701", "0.98191"),
    (0.2, 0.2, 0.2, 0.2): ("0.44058", "0.69829", "1.02723", "1.44418", "1.97085"),
    (0.1, 0.1, 0.1, 0.2): ("0.11453", "0.35370", "1.12290", "31.62500", "–"),
    (0.1, 0.1, 0.2, 0.1): ("–", "0.10151", "0.20773", "0.32876", "0.73670"),
}
_FIGURE = fixed(5)


@dataclass(frozen=True)
class Formulas:
    """What the paper's formulas give. NaN stands for a division by zero or an overflow."""

    beta: float
    p_lower: float  # equation 4
    p_upper: float  # equation 5
    mean_time: float  # equation 15


def formulas(rates: Rates, horizon: float, beta: float | None = None) -> Formulas:
    """The formulas for a start of 2 children, by default at the β of equation 6."""
    b1, d1, b2, d2 = np.array(rates)
    with np.errstate(all="ignore"):
        b = np.exp(-(b2 - d2) * horizon) if beta is None else beta
        h2 = 1 + d1 / b1
        h3 = h2 + d1 * d2 / (b1 * b2)
        p_upper = (h2 - 1) / (b * h2 + (1 - b) * h3 - 1)
        mean_time = (
            b2 * d1 * (d2 + b1 * b2)
            - b1 * b2 * ((1 - b) * (b1 * (1 + b) + d1 * b) + b2 * (1 + 2 * b - b * b))
            - d1 * (1 - b) * (b1 * b2 * (b - b2) + b * b2 * (b2 + d2))
        ) / (b2 * d1 + (1 - b) * d1 * d2)
    return Formulas(*(float(x) if np.isfinite(x) else math.nan for x in (b, 1 - p_upper, p_upper, mean_time)))


def papers_rates(data: Data, start: int) -> Rates | None:
    """The rates that the paper's formulas take, if they apply to this table and start."""
    one, two = rates_at(data, 1), rates_at(data, 2)
    return (*one, *two) if start == 2 and one and two else None


def result(rates: Rates | None, horizon: float, beta: float | None) -> Result:
    """The paper's formulas on the user's rates, as far as they apply."""
    found, given = formulas(rates, horizon, beta) if rates else None, beta is not None
    shown = (formula_table(rates, horizon, found, beta_given=given),) if rates and found else ()
    return Result("", "", tuple(values(found)), shown, notes=tuple(notes(found, beta_given=given)))


def values(found: Formulas | None) -> list[Value]:
    return [
        Value("published_beta", "β in the paper's formulas", found.beta if found else None),
        Value("published_p_lower", "The paper's equation 4", found.p_lower if found else None),
        Value("published_p_upper", "The paper's equation 5", found.p_upper if found else None),
        Value("published_mean_time", "The paper's equation 15", found.mean_time if found else None),
    ]


def notes(found: Formulas | None, *, beta_given: bool) -> list[Note]:
    if found:
        text = "The paper's equation 15 is not an expected time: it can be negative or infinite. No result uses it."
    elif beta_given:
        text = "β is not used: the paper's formulas need a start of 2 children, and rates for 1 and 2 children."
    else:
        return []
    return [Note("warning" if beta_given else "info", "published_invalid", text)]


def formula_table(rates: Rates, horizon: float, found: Formulas, *, beta_given: bool) -> ResultTable:
    right = _at_papers_limits(rates, [horizon])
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
    return ResultTable("published_formulas", "Paper's formulas", caption, headings, rows, in_report=beta_given)


def is_papers(rates: Rates | None) -> bool:
    return rates in _PRINTED_TIMES


def table(rates: Rates | None) -> ResultTable:
    caption = (
        "The paper's Table 1 beside the true mean wait in years, E[min(T, τ)]. The paper takes β = exp(0.1τ) in every "
        "column, although β is a probability, and its equation 15 is not an expected time."
    )
    return as_published(caption, _comparisons(), papers_data=is_papers(rates))


@cache
def _comparisons() -> tuple[Comparison, ...]:
    lengths = [1.0, 2.0, 3.0, 4.0, 5.0]
    rows = []
    for rates, column in _PRINTED_TIMES.items():
        right = _at_papers_limits(rates, lengths).mean_time
        for length, beta, printed, ours in zip(lengths, _PRINTED_BETAS, column, right, strict=True):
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


def _at_papers_limits(rates: Rates, lengths: list[float]) -> Outcomes:
    chain = Chain(birth_rates=np.array([rates[2]]), death_rates=np.array([rates[3]]), start=2, lower=1, upper=3)
    return outcomes(chain, lengths)
