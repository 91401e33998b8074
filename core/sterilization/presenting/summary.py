"""The method in words, for a report."""

from core.histories.presenting.summary import method, period
from core.sterilization.observed.survey import SurveyEstimates
from core.sterilization.poisson import DRAWS
from core.sterilization.study import SterilizationStudy
from core.sterilization.wording import group, limits, threshold, years


def summary(study: SterilizationStudy) -> str:
    chain = study.forecast.chain
    closed_group = (
        f"A group of {group(chain, study.cohort)} was followed for {years(study.forecast.horizon)}, or until each had "
        f"{limits(chain)}, as a birth and death process at constant rates. {interval_method(study)} "
        "The service is voluntary, and the results describe groups, not people."
    )
    return f"{_survey(study.survey)} {closed_group}" if study.survey else closed_group


def interval_method(study: SterilizationStudy) -> str:
    if study.forecast.evidence is None:
        return "The survey has too little data for intervals." if study.survey else "The rates were taken as known."
    if study.survey:
        return f"Intervals carry the rates' design-based errors through the model, by {DRAWS} seeded draws."
    return f"Intervals carry the rates' exact Poisson limits through the model, by {DRAWS} seeded draws."


def _survey(survey: SurveyEstimates) -> str:
    sentences = [
        "Rates of birth and child death, by a woman's surviving children, are weighted events over weighted "
        f"woman-years at ages 15–49 in {period(survey.histories.window)}."
    ]
    if survey.everyone:
        sentences.append(
            f"Women newly eligible are those who reached {threshold(survey.upper)} for the first time in that period."
        )
    if survey.everyone and survey.knows_sterilized:
        sentences.append("Women who are sterilized already were left out of those who are eligible now.")
    return " ".join([*sentences, method(survey.histories, by_jackknife=survey.by_jackknife)])
