"""The finding of a women's survey."""

import math

from core.histories.presenting.few_records import WOMEN, few_records_caution, too_few
from core.notation.formats import PERCENT, amount, percent
from core.presenting.estimates import with_limits
from core.presenting.groups import contrast
from core.presenting.subset import whom
from core.stats.estimates import Estimate
from core.sterilization.observed.service import Service
from core.sterilization.observed.survey import Area, GroupAreas, SurveyEstimates
from core.sterilization.presenting.observed.values import YEARLY_SHARE
from core.sterilization.wording import mothers, percentage, threshold


def area_finding(survey: SurveyEstimates, service: Service, subset: str) -> str:
    """Blank if the survey says nothing of a service area."""
    area = survey.everyone
    if area is None or math.isnan(area.at_threshold.value + area.reaching.value):
        return ""
    if area.reaching.support.has_too_few_records:
        return too_few(area.reaching.support, WOMEN, subset)
    # A filter may have ages of its own, so these ones then get a sentence to themselves.
    women, family = whom("women", subset) if subset else "women aged 15–49", threshold(survey.upper)
    now, free = (area.unsterilized, " and are not sterilized") if survey.knows_sterilized else (area.at_threshold, "")
    if service.women is None:
        sentences = [
            f"{PERCENT(now.value)} of {women} have {family}{free}.",
            _wishes(now, area),
            f"Each year, {with_limits(area.reaching, YEARLY_SHARE)} of women reach that number and become eligible for "
            "the voluntary service.",
        ]
    else:
        sentences = [
            f"Of {amount(service.women)} {women}, about {mothers(service.number(now).value)} now have {family}{free}.",
            _wishes(now, area, service),
            _each_year(area, service),
        ]
        if subset:
            sentences.append(f"The {amount(service.women)} must be only those women in the area who meet the filter.")
    if subset:
        sentences.append("Women under 15 or over 49 are not counted.")
    if survey.groups:
        sentences.append(reaching_contrast(survey.groups))
    sentences.append(few_records_caution(area.reaching.support, WOMEN))
    return " ".join(filter(None, sentences))


def reaching_contrast(groups: GroupAreas) -> str:
    """It holds for the clients too, who are a fixed multiple."""
    return contrast("the share newly eligible a year", groups.names, groups.reaching, YEARLY_SHARE)


def _wishes(now: Estimate, area: Area, service: Service | None = None) -> str:
    wanting = area.wanting_no_more
    if not (now.value > 0 and math.isfinite(wanting.value)):
        return ""
    if service:
        return f"About {mothers(service.number(wanting).value)} of them want no more children."
    return f"Of these, {percent(0)(wanting.value / now.value)} want no more children."


def _each_year(area: Area, service: Service) -> str:
    arrivals = service.arrivals(area)
    if service.uptake is None:
        return f"Each year {with_limits(arrivals, mothers)} more become eligible for the voluntary service."
    clients = with_limits(service.clients(area), mothers, "clients a year")
    return (
        f"Each year {mothers(arrivals.value)} more become eligible for the voluntary service. "
        f"If {percentage(service.uptake)} of those choose it, expect {clients}."
    )
