"""The named numbers of the paper's model."""

from core.campaign.paper.study import PaperStudy
from core.campaign.presenting.paper.tables import EFFORT_FORMAT, RATE_LABELS
from core.notation.formats import P_VALUE, PERCENT, ROUGH, YEAR
from core.result import Value


def paper_values(study: PaperStudy) -> tuple[Value, ...]:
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
