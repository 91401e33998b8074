"""The finding."""

from core.histories.presenting.finding import with_caution
from core.notation.formats import PERCENT
from core.presenting.estimates import with_limits
from core.presenting.subset import whom
from core.sterilization.forecast import barrier
from core.sterilization.presenting.observed.finding import area_finding
from core.sterilization.study import SterilizationStudy
from core.sterilization.wording import children, group, mothers, years


def finding(study: SterilizationStudy) -> str:
    """A survey's service area leads. Without one, it is the paper's closed group."""
    if study.survey is None:
        return _closed_group(study)
    text = area_finding(study.survey, study.service, study.data.subset) or _closed_group(study)
    return with_caution(text, study.survey.histories)


def _closed_group(study: SterilizationStudy) -> str:
    forecast, chain = study.forecast, study.forecast.chain
    first = forecast.new_upper[0].times(study.cohort)
    opening, threshold = f"Of {whom(group(chain, study.cohort), study.data.subset)},", children(chain.upper)
    when = "next year" if forecast.horizon >= 1 else f"within {years(forecast.horizon)}"
    if barrier(chain) is not None:
        sentence = f"{opening} none can reach {threshold} at these rates, so none becomes eligible."
        if forecast.evidence and mothers(first.high) != "0":
            sentence += f" The counts still allow up to {mothers(first.high)} {when} (95% limit)."
        return sentence
    expected = with_limits(first, mothers)
    sentence = f"{opening} expect {expected} to reach {threshold} {when} and be offered the voluntary service."
    if forecast.horizon <= 1:
        return sentence
    share = forecast.p_upper[-1].value
    return f"{sentence} Within {years(forecast.horizon)}, expect {mothers(share * study.cohort)} ({PERCENT(share)})."
