"""The notes of a women's survey."""

from collections.abc import Iterator

from core.histories.fields import AGE_AT_DEATH
from core.histories.presenting.notes import mothers_only, survey_notes, unknown_conditions
from core.histories.presenting.tables import THIN_MARK, THIN_YEARS
from core.histories.women import END_AGE
from core.presenting.groups import group_notes
from core.problems import quoted
from core.result import Note
from core.sterilization.observed.conditions import STERILIZED, WANTS_NO_MORE
from core.sterilization.observed.service import Service
from core.sterilization.observed.survey import SurveyEstimates

_USUAL_WINDOW = 60  # months


def area_notes(survey: SurveyEstimates, service: Service) -> list[Note]:
    histories = survey.histories
    found = []
    if histories.mothers_only:
        found.append(mothers_only("the numbers for a service area, or rates for women with no child"))
    elif service.women is None:
        text = "Numbers of clients need the women in the service area, and the share who choose the service."
        found.append(Note("info", "no_area", text))
    elif service.uptake is None:
        text = "Eligible women are not clients. For those, enter the share whom you expect to choose the service."
        found.append(Note("info", "no_uptake", text))
    if survey.everyone:
        found += _conditions(survey)
    if AGE_AT_DEATH.setting not in histories.records.variables:
        text = (
            "No columns of child deaths are chosen, so every child counts as surviving, and too many women count as "
            "eligible. Choose the columns of age at death if the file has them."
        )
        found.append(Note("warning", "no_deaths", text))
    if histories.window > _USUAL_WINDOW and histories.women.ages.max() <= END_AGE:
        text = (
            "The early years of so long a period lack the older women, who were too old for the survey. So the rates "
            "are those of younger women, and are probably too high. Choose a period of at most 60 months."
        )
        found.append(Note("warning", "long_window", text))
    if survey.between_limits.woman_years.min() < THIN_YEARS:
        text = f"Some rates between the limits, marked {THIN_MARK} in Rates, rest on under {THIN_YEARS} woman-years."
        found.append(Note("warning", "thin_cells", text))
    if groups := survey.groups:
        found += group_notes(groups.names, groups.reaching.supports, "women", clustered=histories.design.clustered)
    return [*survey_notes(histories), *found]


def _conditions(survey: SurveyEstimates) -> Iterator[Note]:
    records, rows = survey.histories.records, survey.histories.rows
    if not survey.knows_sterilized:
        text = (
            "Women who are sterilized already are counted as eligible. If the survey asked about it, give the "
            f"condition for {quoted(STERILIZED.column.label)}."
        )
        yield Note("info", "sterilized_counted", text)
    roles = (role for role in (STERILIZED, WANTS_NO_MORE) if role.setting in records.numbers)
    yield from unknown_conditions({role: records.numbers[role.setting][rows] for role in roles}, "women")
