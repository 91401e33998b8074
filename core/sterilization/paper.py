"""The paper's formulas and printed numbers. They are for comparison only, and are never a result."""

import math
from dataclasses import dataclass

import numpy as np

from core.columns import Data
from core.sterilization.chain import Chain, Outcomes, outcomes
from core.sterilization.rates import rates_at

PaperRates = tuple[float, float, float, float]
"""b₁, d₁, b₂ and d₂."""

PRINTED_BETAS = ("1.10517", "1.2214", "1.3499", "1.4918", "1.6487")  # for τ = 1 to 5, in every column
PRINTED_TIMES: dict[PaperRates, tuple[str, ...]] = {
    (0.1, 0.1, 0.1, 0.1): ("0.21134", "0.34136", "0.50711", "0.71701", "0.98191"),
    (0.2, 0.2, 0.2, 0.2): ("0.44058", "0.69829", "1.02723", "1.44418", "1.97085"),
    (0.1, 0.1, 0.1, 0.2): ("0.11453", "0.35370", "1.12290", "31.62500", "–"),
    (0.1, 0.1, 0.2, 0.1): ("–", "0.10151", "0.20773", "0.32876", "0.73670"),
}


@dataclass(frozen=True)
class Formulas:
    """What the paper's formulas give. NaN stands for a division by zero or an overflow."""

    beta: float
    p_lower: float  # equation 4
    p_upper: float  # equation 5
    mean_time: float  # equation 15


def formulas(rates: PaperRates, horizon: float, beta: float | None = None) -> Formulas:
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


def papers_rates(data: Data, start: int) -> PaperRates | None:
    """The rates that the paper's formulas take, if they apply to this table and start."""
    one, two = rates_at(data, 1), rates_at(data, 2)
    return (*one, *two) if start == 2 and one and two else None


def is_papers(rates: PaperRates | None) -> bool:
    return rates in PRINTED_TIMES


def at_papers_limits(rates: PaperRates, lengths: list[float]) -> Outcomes:
    chain = Chain(birth_rates=np.array([rates[2]]), death_rates=np.array([rates[3]]), start=2, lower=1, upper=3)
    return outcomes(chain, lengths)
