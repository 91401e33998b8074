"""The Result of the paper's model."""

from core.analysis import Inputs
from core.campaign.paper.figures import figures
from core.campaign.paper.finding import finding, notes
from core.campaign.paper.published import published_table
from core.campaign.paper.study import PaperStudy, run_study
from core.campaign.paper.tables import EFFORT_FORMAT, RATE_LABELS, tables
from core.notation.formats import P_VALUE, PERCENT, ROUGH, YEAR
from core.result import Result, Value

_SUMMARY = (
    "Non-adopters of contraception grow logistically and adopters exponentially, at rates fitted to a series of "
    "surveys by least squares. A campaign moves people from the first group to the second. Popdesk finds the "
    "effort that wins the most adopters, and the constant effort that reaches a target share. The results are what "
    "these equations imply, and not a forecast."
)
CITATION = (
    "Ekhosuehi, V. U. and Chete, F. O. (2018). On population dynamics with campaign on contraception as control "
    "strategy. Journal of Mathematics and Applications. DOI 10.7862/rf.2018.6"
)


def papers_result(inputs: Inputs) -> Result:
    study = run_study(inputs)
    return Result(
        "campaign",
        finding(study),
        _values(study),
        (*tables(study), published_table(study.surveys)),
        figures(study),
        notes(study),
        summary=_SUMMARY,
    )


def _values(study: PaperStudy) -> tuple[Value, ...]:
    none, constant, optimal = (study.strategies[name] for name in ("none", "constant", "optimal"))
    values = [
        Value("end_year", "Last year", study.period.end, YEAR, headline=True),
        Value("effort_for_target", "Effort for target", study.effort_for_target, EFFORT_FORMAT, headline=True),
        Value("share_none", "Share, no campaign", none.final("share"), PERCENT, headline=True),
        Value("share_constant", "Share, constant", constant.final("share"), PERCENT, headline=True),
        Value("share_optimal", "Share, optimal", optimal.final("share"), PERCENT, headline=True),
        Value("new_adopters_optimal", "Won, optimal", optimal.final("new_adopters"), ROUGH, headline=True),
    ]
    for (name, estimate), used in zip(study.fit.estimates.items(), study.rates, strict=True):
        values += [
            Value(name, RATE_LABELS[name], used),
            Value(f"{name}_se", f"{RATE_LABELS[name]}: standard error", estimate.se),
            Value(f"{name}_p", f"{RATE_LABELS[name]}: p-value", estimate.p, P_VALUE),
        ]
    for name, group, line in (
        ("non_adopters", "Non-adopters", study.fit.logistic),
        ("adopters", "Adopters", study.fit.exponential),
    ):
        values += [Value(f"{name}_r2", f"{group}: R²", line.r_squared), Value(f"{name}_f", f"{group}: F", line.f)]
    return tuple(values)
