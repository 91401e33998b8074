"""The finding and the notes of a women's survey."""

from core.histories.fields import AGE_AT_DEATH
from core.histories.headings import THIN_YEARS, method
from core.histories.notes import limits, mothers_only, period, survey_notes
from core.notation.formats import PERCENT, amount, percent
from core.result import Note
from core.sterilization.observed.service import Service
from core.sterilization.observed.study import SterilizationStudy
from core.sterilization.wording import mothers, percentage, threshold


def finding(study: SterilizationStudy, service: Service) -> str:
    """Blank if the survey says nothing of a service area."""
    area, family = study.everyone, threshold(study.upper)
    if not area.at_threshold.estimate + area.reaching.estimate >= 0:
        return ""
    if service.women is None:
        return (
            f"{PERCENT(area.at_threshold.estimate)} of women aged 15–49 have {family}. Each year, "
            f"{percent(2)(area.reaching.estimate)}{limits(area.reaching, percent(2))} reach that number and become "
            "eligible for the voluntary service."
        )
    arrivals, clients = service.arrivals(area), service.clients(area)
    sentence = (
        f"Of {amount(service.women)} women aged 15–49, about {mothers(service.eligible_now(area).estimate)} have "
        f"{family} now. Each year {mothers(arrivals.estimate)}"
    )
    if service.uptake is None:
        return f"{sentence}{limits(arrivals, mothers)} more become eligible for the voluntary service."
    return (
        f"{sentence} more become eligible for the voluntary service. If {percentage(service.uptake)} of those choose "
        f"it, expect {mothers(clients.estimate)} clients a year{limits(clients, mothers)}."
    )


def summary(study: SterilizationStudy) -> str:
    rates = (
        "Rates of birth and child death, by a woman's surviving children, are weighted events over weighted "
        f"woman-years at ages 15–49 in {period(study.histories.window)}."
    )
    area = f" Women newly eligible are those who reached {threshold(study.upper)} for the first time in that period."
    return (
        f"{rates}{area * (not study.histories.mothers_only)} {method(study.histories, by_jackknife=study.by_jackknife)}"
    )


def notes(study: SterilizationStudy, service: Service) -> list[Note]:
    histories = study.histories
    found = []
    if histories.mothers_only:
        found.append(mothers_only("the figures for a service area, or rates for women with no child"))
    elif service.women is None:
        text = "Numbers of clients need the women in the service area, and the share who choose the service."
        found.append(Note("info", "no_area", text))
    elif service.uptake is None:
        text = "Eligible women are not clients. For those, enter the share whom you expect to choose the service."
        found.append(Note("info", "no_uptake", text))
    if AGE_AT_DEATH.setting not in histories.records.variables:
        text = (
            "No columns of child deaths are chosen, so every child counts as surviving, and too many women count as "
            "eligible. Choose the columns of age at death if the file has them."
        )
        found.append(Note("warning", "no_deaths", text))
    if study.between_limits.woman_years.min() < THIN_YEARS:
        text = f"Some rates between the limits rest on under {THIN_YEARS} woman-years. They are marked * in Rates."
        found.append(Note("warning", "thin_cells", text))
    return [*found, *survey_notes(histories)]
