"""The notes that say how far to trust the forecast and its plans."""

import math
from collections.abc import Iterator

import numpy as np

from core.campaign.data import LIKELY_ERRORS
from core.campaign.forecast.campaigns import LONGEST
from core.campaign.forecast.outlook import Outlook
from core.campaign.forecast.planning import Planning
from core.campaign.forecast.study import ForecastStudy
from core.campaign.options import GROWTH, START_POPULATION, UNIT_COST
from core.campaign.presenting.wording import (
    about,
    by_the_end,
    own_share_text,
    rate_text,
    share_text,
    span_text,
    year_name,
)
from core.notation.formats import PERCENT, YEAR, fixed
from core.result import Note

_LONGEST_TESTED = 11  # years ahead, in the back-test on countries
_FASTEST_LIKELY_GROWTH = 0.06
_FEWEST_TO_JUDGE = 3  # surveys in a back-test

_LONGEST_LIKELY_GAP = 60  # years
_FAR_APART = 0.05  # for two surveys of one year


def forecast_notes(study: ForecastStudy) -> tuple[Note, ...]:
    """The most pressing first, since only two are in view."""
    outlook, planning, notes = study.outlook, study.planning, []
    if study.cut_short:
        notes.append(Note("warning", "cut_short", f"The forecast and plans stop at {LONGEST} years."))
    if not outlook.flat:
        notes += _doubts(outlook)
    return *notes, *_population(outlook, study.budget_given), *_limits(outlook, planning), *_plans(outlook, planning)


def _doubts(outlook: Outlook) -> Iterator[Note]:
    test, expected = outlook.back_test, outlook.expected_latest
    if expected and not expected[0] <= outlook.latest <= expected[1]:
        yield Note(
            "warning",
            "surprising_survey",
            f"The latest survey's {PERCENT(outlook.latest)} is far from the {' to '.join(map(share_text, expected))} "
            f"that the earlier ones led to expect, so the forecast starts from {share_text(outlook.middle[0])}. "
            "Check that it covers the same women and methods.",
        )
    if (outlook.error > LIKELY_ERRORS.most).any():
        text = (
            f"A standard error of {PERCENT(np.nanmax(outlook.error))} is very large, so that survey counts for little. "
            "In a typed table, write 1.2 points as 1.2% or 0.012."
        )
        yield Note("warning", "large_error", text)
    gaps = np.diff(outlook.year)
    for at in np.flatnonzero(gaps > _LONGEST_LIKELY_GAP)[:1]:
        text = f"No survey is between the years {YEAR(outlook.year[at])} and {YEAR(outlook.year[at + 1])}."
        yield Note("warning", "long_gap", f"{text} Check that all the years are counted in the same way.")
    for at in np.flatnonzero((gaps == 0) & (np.diff(outlook.share) > _FAR_APART))[:1]:
        text = f"Two surveys of {year_name(outlook.period, outlook.year[at])} are far apart, and both are used."
        yield Note("warning", "same_year", f"{text} Check that they cover the same women and methods.")
    if test and len(test.year) >= _FEWEST_TO_JUDGE:
        if test.missed >= max(2, len(test.year) / 4):
            text = f"In the back-test, {test.missed} of {len(test.year)} of your surveys fell outside the 95% band"
            yield Note("warning", "band_too_narrow", f"{text}, so take the band as too narrow here.")
        elif test.error > 1.25 * test.error_of_no_change + 0.005:
            errors = (fixed(1)(100 * error) for error in (test.error, test.error_of_no_change))
            yield Note(
                "warning",
                "no_change_did_better",
                "On your earlier surveys the forecast was {} points out, and assuming no change {}. To plan on no "
                "change, choose “Use stays as it is” under More options.".format(*errors),
            )
    if outlook.period.length > _LONGEST_TESTED:
        text = (
            f"The forecast looks {span_text(outlook.period.length)} past the latest survey. It has been tested up to "
            f"{_LONGEST_TESTED} years ahead, and no further."
        )
        yield Note("warning", "long_horizon", text)
    if outlook.year[0] == outlook.year[-1]:
        text = "One year's surveys show no trend, so the forecast follows the usual pace of countries at this level."
        yield Note("info", "one_survey", text)


def _population(outlook: Outlook, budget_given: bool) -> Iterator[Note]:
    population = outlook.population
    if not population.known:
        how = (
            f"enter the {START_POPULATION.label.lower()} under More options, or give a population in a table of surveys"
        )
        if budget_given:
            yield Note("warning", "no_population", f"To count people and costs and use the budget, {how}.")
        else:
            yield Note("info", "no_population", f"To count people and costs, {how}.")
    elif population.measured_over and abs(population.growth) > _FASTEST_LIKELY_GROWTH:
        first, last = (year_name(outlook.period, year) for year in population.measured_over)
        yield Note(
            "warning",
            "fast_growth",
            f"The population is taken to change by {rate_text(population.growth)} a year, going by {first} and {last}. "
            f"Check those two rows, or enter the {GROWTH.label.lower()} under More options.",
        )
    elif population.growth_unknown:
        text = (
            f"One population shows no growth, so it is held fixed. Enter the {GROWTH.label.lower()} under More options."
        )
        yield Note("info", "no_growth", text)


def _limits(outlook: Outlook, planning: Planning) -> Iterator[Note]:
    ceiling, steady = planning.assumptions.ceiling, planning.plans.get("steady")
    if planning.plans["target"] is None:
        advice = "Lower the target, or change the assumptions under More options."
        reason = (
            f"The target is not below the {own_share_text(ceiling)} who are assumed ever to use."
            if outlook.target >= ceiling
            else f"The greatest effort, {rate_text(planning.max_effort)} a year, reaches "
            f"{PERCENT(math.floor(1000 * planning.highest_share) / 1000)}."
        )
        yield Note("warning", "target_unreachable", f"{reason} {advice}")
    elif not planning.aimed and not steady:
        yield Note("info", "target_met", "To plan a campaign, raise the target or enter a budget.")
    if steady and planning.budget and steady.cost.sum() < 0.999 * planning.budget:
        reason = f"The greatest effort spends only {about(steady.cost.sum())} of the budget."
        if outlook.middle.min() >= ceiling:
            reason = f"Use is already at the {own_share_text(ceiling)} who would ever use, so a budget buys nothing."
        yield Note("warning", "budget_unspent", reason)


def _plans(outlook: Outlook, planning: Planning) -> Iterator[Note]:
    if planning.dropout_source:
        rate = own_share_text(planning.assumptions.dropout)
        yield Note(
            "info", "dropout_measured", f"The dropout of {rate} a year was measured, in {planning.dropout_source}."
        )
    if planning.aimed or planning.budget:
        rest = "The rest of each plan is" if planning.dropout_source else "The plans rest on"
        text = f"{rest} assumptions, not estimates. The Assumptions table shows how much each matters."
        if outlook.population.known and planning.assumptions.unit_cost == UNIT_COST.default:
            text += " No cost of winning a user was given, so it is taken as 1."
        yield Note("info", "assumptions", text)
    if (best := planning.plans.get("best")) and best.effort[-1] < 0.5 * best.effort[0]:
        text = (
            "The best plan spends early and then stops, because years of use after the end do not count. "
            f"It ends at {share_text(best.share[-1])} {by_the_end(outlook.period)}."
        )
        yield Note("info", "best_stops_early", text)
    if not outlook.flat:
        text = "The band was tested on whole countries. A district, with its smaller surveys, is less certain."
        yield Note("info", "tested_on_countries", text)
