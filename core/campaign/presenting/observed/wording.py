"""The names of what a women's survey gives."""

from core.campaign.observed import use
from core.campaign.observed.use import SurveyUse
from core.presenting.subset import whom

SHARES = {
    use.PREVALENCE: "Use any method",
    use.MODERN_PREVALENCE: "Use a modern method",
    use.UNMET_NEED: "Have unmet need",
    use.DEMAND_SATISFIED: "Demand satisfied",
    use.DEMAND_SATISFIED_MODERN: "Demand satisfied by modern methods",
}


def women_of(survey: SurveyUse, subset: str = "") -> str:
    """Whom the shares are of."""
    return whom("married women" if survey.of_married else interviewed(survey), subset)


def interviewed(survey: SurveyUse) -> str:
    return "ever-married women" if survey.only_ever_married else "women"
