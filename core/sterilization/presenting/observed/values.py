"""The named values of a women's survey."""

from collections.abc import Callable
from typing import NamedTuple

from core.histories.presenting.few_records import marked_values
from core.notation.formats import COUNT, P_VALUE, PERCENT, Format, percent
from core.result import Value
from core.stats.estimates import Estimate
from core.sterilization.observed.service import Service
from core.sterilization.observed.survey import Area, SurveyEstimates

YEARLY_SHARE = percent(2)


class AreaQuantity(NamedTuple):
    name: str
    label: str
    of: Callable[[Area], Estimate]
    format: Format
    stated: bool = True  # the planner and the roles have given what it needs


def area_quantities(survey: SurveyEstimates, service: Service) -> list[AreaQuantity]:
    """The shares, and then the numbers of women that they give. Those who are not sterilized lead."""
    sterilized, wishes, sized = survey.knows_sterilized, survey.knows_wishes, service.women is not None
    reached = "at the threshold, sterilized or not" if sterilized else "eligible now"
    free, wanting = "eligible now, and not sterilized", "eligible now, and wanting no more"
    return [
        AreaQuantity("share_unsterilized", f"Share {free}", lambda area: area.unsterilized, PERCENT, sterilized),
        AreaQuantity("share_wanting_no_more", f"Share {wanting}", lambda area: area.wanting_no_more, PERCENT, wishes),
        AreaQuantity("share_at_threshold", f"Share {reached}", lambda area: area.at_threshold, PERCENT),
        AreaQuantity("reaching_rate", "Share newly eligible a year", lambda area: area.reaching, YEARLY_SHARE),
        AreaQuantity(
            "unsterilized_now", f"Women {free}", lambda x: service.number(x.unsterilized), COUNT, sized and sterilized
        ),
        AreaQuantity(
            "wanting_no_more_now",
            f"Women {wanting}",
            lambda area: service.number(area.wanting_no_more),
            COUNT,
            sized and wishes,
        ),
        AreaQuantity("eligible_now", f"Women {reached}", lambda area: service.number(area.at_threshold), COUNT, sized),
        AreaQuantity("yearly_eligible", "Newly eligible a year", service.arrivals, COUNT, sized),
        AreaQuantity("yearly_clients", "Clients a year", service.clients, COUNT, service.gives_clients),
    ]


def survey_values(survey: SurveyEstimates, service: Service) -> list[Value]:
    found = []
    for name, label, of, shown, stated in area_quantities(survey, service):
        estimate = of(survey.everyone) if survey.everyone else Estimate()
        own = [
            Value(name, label, estimate.value, shown, headline=stated),
            Value(f"{name}_se", f"{label}, standard error", estimate.se, shown),
            Value(f"{name}_low", f"{label}, 95% low", estimate.low, shown),
            Value(f"{name}_high", f"{label}, 95% high", estimate.high, shown),
        ]
        found += marked_values(own, estimate.support)
    if groups := survey.groups:
        found += [
            Value("share_at_threshold_p", "Equal shares eligible now, p", groups.at_threshold.test.p, P_VALUE),
            Value("reaching_rate_p", "Equal shares newly eligible, p", groups.reaching.test.p, P_VALUE),
        ]
    return found
