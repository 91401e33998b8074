"""The notes of a women's survey."""

from collections.abc import Iterator

import numpy as np

from core.campaign.observed.roles import CONDITIONS, MARRIED, MODERN, SURVEY_YEAR, UNMET, USING
from core.campaign.observed.use import PREVALENCE, SurveyUse
from core.campaign.presenting.observed.wording import women_of
from core.histories.companions import COUNTRY
from core.histories.presenting.few_records import WOMEN, few_records_notes
from core.histories.presenting.notes import design_notes_for, unknown_conditions
from core.notation.formats import COUNT, YEAR
from core.presenting.groups import NOT_RANDOM, group_notes
from core.problems import quoted
from core.result import Note

_OWN_CALENDARS = ("NP", "ET", "AF")  # DHS's codes for Nepal, Ethiopia and Afghanistan
_LONGEST_FIELDWORK = 30  # months
_LIKELY_YEARS = (1960, 2045)  # Nepal's calendar had passed the last of these by its first DHS


def survey_notes(survey: SurveyUse) -> list[Note]:
    records, groups = survey.records, survey.groups
    found = [*few_records_notes(survey.prevalence.support, WOMEN), *_marriage(survey), *_contradictions(survey)]
    roles = (role for role in CONDITIONS if role is not MARRIED and role.setting in records.numbers)
    found += unknown_conditions({role: records.numbers[role.setting][survey.rows] for role in roles}, women_of(survey))
    found += _forecast(survey)
    if survey.fieldwork_months > _LONGEST_FIELDWORK:
        text = "The interviews are several years apart. If the file holds several surveys, keep one with a condition."
        found.append(Note("warning", "several_rounds", text))
    if survey.discontinuation and np.isnan(survey.discontinuation.any_reason.value):
        text = "The calendar has too few episodes of use to follow them for 12 months, so discontinuation is blank."
        found.append(Note("info", "few_episodes", text))
    if groups:
        supports = groups.shares[PREVALENCE].supports
        found += group_notes(groups.names, supports, "women", clustered=records.design.clustered)
        found.append(Note("info", "not_random", NOT_RANDOM))
        if ungrouped := len(survey.rows) - sum(groups.women):
            text = f"Women with no answer for the group count among all women, but in no group: {COUNT(ungrouped)}."
            found.append(Note("info", "ungrouped", text))
    return [*found, *design_notes_for(records, survey.rows)]


def _marriage(survey: SurveyUse) -> Iterator[Note]:
    records = survey.records
    if not survey.of_married:
        text = (
            "The shares are of all the women in the data. Reports, and the surveys that the forecast was tested on, "
            f"give them for married women. Give the condition for {quoted(MARRIED.column.label)}, or none if this is "
            "what you want."
        )
        yield Note("info" if MARRIED.setting in records.settings else "warning", "all_women", text)
    elif unknown := int(
        np.sum(np.isnan(records.numbers[MARRIED.setting]) & records.kept & (records.design.weights > 0))
    ):
        text = f"Women who are left out because it is not known whether they are married: {COUNT(unknown)}."
        yield Note("info", "unknown_marriage", text)


def _contradictions(survey: SurveyUse) -> Iterator[Note]:
    numbers = survey.records.numbers
    using = numbers[USING.setting][survey.rows] == 1
    for role, impossible, verb in ((MODERN, ~using, "but not"), (UNMET, using, "and also")):
        if role.setting in numbers and (count := int(np.sum((numbers[role.setting][survey.rows] == 1) & impossible))):
            labels = f"{quoted(role.column.label)} {verb} {quoted(USING.column.label)}"
            text = f"Women who meet {labels}: {COUNT(count)}. This cannot be, so check the two conditions."
            yield Note("warning", "contradictory_conditions", text)


def _forecast(survey: SurveyUse) -> Iterator[Note]:
    advice = f"Enter the {SURVEY_YEAR.label.lower()}, under Data."
    if survey.prevalence.value in (0, 1):
        who = "No woman" if survey.prevalence.value == 0 else "Every woman"
        text = f"{who} meets the condition for using a method, so there is no forecast. Check the conditions."
        yield Note("warning", "no_forecast", text)
    elif survey.year is None:
        text = "The survey has no date, so the forecast takes the pace of the year 2000, which is faster than today's."
        yield Note("warning", "no_year", f"{text} {advice}")
    elif SURVEY_YEAR.name not in survey.records.settings and _may_have_own_calendar(survey, survey.year):
        text = f"The dates of interview give the year {YEAR(survey.year)}, and may be in another calendar. {advice}"
        yield Note("warning", "other_calendar", text)


def _may_have_own_calendar(survey: SurveyUse, year: float) -> bool:
    codes = (each.text(0) for each in survey.records.survey.variables if each.name.lower() == COUNTRY)
    return any(code.startswith(_OWN_CALENDARS) for code in codes) or not _LIKELY_YEARS[0] <= year <= _LIKELY_YEARS[1]
