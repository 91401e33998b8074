"""The finding."""

from core.histories.presenting.few_records import WOMEN, few_records_caution, too_few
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
    survey, subset = study.survey, study.data.subset
    if survey.histories.support.has_too_few_records:
        text = too_few(survey.histories.support, WOMEN, subset)
    else:
        text = area_finding(survey, study.service, subset) or _closed_group_of_survey(study)
    return with_caution(text, survey.histories)


def _closed_group_of_survey(study: SterilizationStudy) -> str:
    support, family = study.forecast_support, children(study.thinnest_state)
    women = (f"woman with {family}", f"women with {family}")
    if support.has_too_few_records:
        return too_few(support, women, study.data.subset)
    return f"{_closed_group(study)} {few_records_caution(support, women)}".strip()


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
