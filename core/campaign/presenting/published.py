"""The paper's example, and what the paper says of it beside what Popdesk computes."""

from functools import cache

import numpy as np

from core.campaign.control import optimal_plan
from core.campaign.data import SERIES
from core.campaign.estimation import Surveys, fit_surveys
from core.campaign.examples import PAPER
from core.campaign.model import constant_plan, project
from core.campaign.paper.path import paper_path
from core.campaign.paper.study import read_surveys
from core.notation.formats import COUNT, P_VALUE, amount, fixed, significant
from core.presenting.published import Comparison, as_published
from core.result import ResultTable

_HORIZON = 10
_CAPTION = (
    "The paper's example with its own settings: β₁ fitted without year 8, and 10 years. It only plots its "
    "projections, so those given for it are worked out from its equations and its program."
)


def published_table(surveys: Surveys) -> ResultTable:
    return as_published(_CAPTION, _comparisons(), papers_data=is_papers(surveys))


def is_papers(surveys: Surveys) -> bool:
    paper = _papers_surveys()
    return len(surveys) == len(paper) and np.allclose([surveys.total, surveys.share], [paper.total, paper.share])


@cache
def _papers_surveys() -> Surveys:
    return read_surveys(SERIES.check(PAPER.table))


@cache
def _comparisons() -> tuple[Comparison, ...]:
    surveys = _papers_surveys()
    fit = fit_surveys(surveys, use_latest=False)
    rates, start, tests = fit.rates, surveys.latest, fit.estimates
    none = project(rates, start, constant_plan(0), [_HORIZON])
    path = paper_path(rates, start, [0, _HORIZON])
    best, capped = (
        project(rates, start, optimal_plan(rates, start, _HORIZON, cap), [_HORIZON]).new_adopters[-1]
        for cap in (1, path.effort.max())
    )
    return (
        Comparison("γ₁", "0.2893", rates.gamma1),
        Comparison("γ₂", "5.1278 × 10⁻⁸", rates.gamma2, format=significant(5)),
        Comparison("β₁", "0.1593", rates.beta1, "Agrees. Popdesk fits year 8 too unless you turn that off."),
        Comparison(
            "p-value of γ₁",
            "below 0.05",
            tests["gamma1"].p,
            "Agrees, though the paper's program tests γ₁ + 1, not γ₁.",
            P_VALUE,
        ),
        Comparison(
            "p-value of γ₂",
            "below 0.05",
            tests["gamma2"].p,
            f"Not significant: t is {fixed(2)(tests['gamma2'].t)} on {tests['gamma2'].df} degrees of freedom.",
            P_VALUE,
        ),
        Comparison("p-value of β₁", "below 0.05", tests["beta1"].p, format=P_VALUE),
        Comparison(
            "Adopters on its path, by equation 3.15",
            "13.54 million",
            path.adopters[-1],
            "Equation 3.15 does not solve the model's equation 3.2.",
            COUNT,
        ),
        Comparison(
            "Adopters on its path, by its program",
            "3.50 million",
            path.adopters[-1],
            "The program also has γ₂² where equation 3.15 has γ₁².",
            COUNT,
        ),
        Comparison(
            "Total on its path, by its program",
            "6.51 million",
            path.total[-1],
            f"With no campaign it is {amount(none.total[-1])}, so the reported fall comes from that error.",
            COUNT,
        ),
        Comparison(
            "Most new adopters that can be won",
            "5.32 million",
            best,
            f"Its path ignores the end conditions. Held to its peak effort, the optimum still wins {amount(capped)}.",
            COUNT,
        ),
    )
