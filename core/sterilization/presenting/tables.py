"""The tables."""

import math
from dataclasses import replace

import numpy as np

from core.histories.presenting.tables import checks_table
from core.notation.formats import COUNT, GENERAL, Format, fixed, percent
from core.presenting.estimates import EstimateColumns, few_records_footnotes, marked
from core.result import Cell, Heading, ResultTable, Shown
from core.sterilization.chain import outcomes, quantiles
from core.sterilization.forecast import SHARES, rate_estimates
from core.sterilization.martingales import Stopped, optional_stopping
from core.sterilization.presenting.observed.followed import followed_table
from core.sterilization.presenting.observed.tables import survey_tables
from core.sterilization.presenting.published import published_tables
from core.sterilization.presenting.summary import interval_method
from core.sterilization.presenting.values import MOTHERS, YEARS, cohort_quantities
from core.sterilization.study import SterilizationStudy
from core.sterilization.wording import children, group, limits, years


def tables(study: SterilizationStudy) -> tuple[ResultTable, ...]:
    details = _waiting_time(study), _cross_check(study), *published_tables(study)
    if survey := study.survey:
        by_year, *further = (_marked(table, study) for table in (_by_year(study), _outcomes(study), *details))
        observed = survey_tables(survey, study.service, study.data.subset)
        followed = [followed_table(survey.followed, study)] if survey.followed else []
        return *observed, by_year, *followed, replace(checks_table(survey.histories), place="further"), *further
    return _by_year(study), _outcomes(study), _rates(study), *details


def _marked(table: ResultTable, study: SterilizationStudy) -> ResultTable:
    """A forecast from a starred rate is for the JSON alone."""
    if study.forecast_support.has_too_few_records:
        return replace(table, place="json")
    women = f"women with {children(study.thinnest_state)}"
    return replace(table, footnotes=(*few_records_footnotes([study.forecast_support], women), *table.footnotes))


def _cell(number: float, shown: Format, study: SterilizationStudy) -> Cell:
    support = study.forecast_support
    return marked(number, shown, support) if support.has_few_records else number


def _by_year(study: SterilizationStudy) -> ResultTable:
    forecast, chain, cohort = study.forecast, study.forecast.chain, study.cohort
    meaning = "Expected mothers newly offered the service in that year"
    expected = _columns(study, "demand", "Reach the threshold", MOTHERS, meaning)
    headings = (
        Heading("year", "Year", COUNT, "Year 1 is the next twelve months"),
        *expected.headings,
        Heading("sd", "Give or take, SD", MOTHERS, "How much the actual number varies even if the rates are right"),
        Heading("reached", "Total so far", MOTHERS, "Have reached the threshold by the year's end"),
        Heading("left", "Have left", MOTHERS, "Have fallen to the lower limit", hidden=chain.lower is None),
        Heading("waiting", "Still waiting", MOTHERS, "Have reached neither limit by the year's end"),
    )
    rows: list[tuple[Cell, ...]] = []
    for at, (end, new) in enumerate(zip(forecast.year_ends, forecast.new_upper, strict=True)):
        year = Shown(at + 1, COUNT, "†" if end % 1 else "")
        spread = math.sqrt(cohort * max(new.value * (1 - new.value), 0))
        standing = (cohort * each[at].value for each in (forecast.p_upper, forecast.p_lower, forecast.p_waiting))
        demand = expected.cells(new.times(cohort).for_group_of(study.forecast_support.records))
        rows.append((year, *demand, *(_cell(number, MOTHERS, study) for number in (spread, *standing))))
    footnotes = ["Not every mother who is offered the service will want it, and nobody joins the group later."]
    if forecast.horizon % 1:
        footnotes.insert(0, f"† Part of a year: the programme ends after {years(forecast.horizon)}.")
    if forecast.evidence:
        footnotes.append(interval_method(study))
    caption = f"Expected numbers reaching {children(chain.upper)} each year, among {group(chain, cohort)}."
    return ResultTable("demand", "By year", caption, headings, tuple(rows), tuple(footnotes))


def _outcomes(study: SterilizationStudy) -> ResultTable:
    forecast = study.forecast
    meaning = "Blank where it does not exist, because some mothers wait for ever"
    columns = _columns(study, "estimate", "Estimate", GENERAL, meaning)
    headings = (Heading("name", "Name", hidden=True), Heading("quantity", "Quantity"), *columns.headings)
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (each.name, each.label, *columns.cells(each.estimate, each.format)) for each in cohort_quantities(study)
    )
    caption = (
        f"Outcomes for {group(forecast.chain, study.cohort)}, followed for {years(forecast.horizon)}. "
        f"The wait ends at {limits(forecast.chain)}."
    )
    footnotes = (interval_method(study),) if forecast.evidence else ()
    return ResultTable(
        "outcomes", "Outcomes", caption, headings, rows, footnotes, place="further" if study.survey else "main"
    )


def _waiting_time(study: SterilizationStudy) -> ResultTable:
    chain, waits = study.forecast.chain, study.forecast.quantiles
    columns = _columns(study, "time", f"Years to {limits(chain)}", YEARS, "Quantiles of the wait T; 50% is its median")
    headings = (
        Heading("share", "Share of mothers", percent(0)),
        *columns.headings,
        Heading(
            "upper_time",
            f"Years to {children(chain.upper)}",
            YEARS,
            "When this share of the whole group has reached the threshold",
            hidden=chain.lower is None,
        ),
    )
    to_upper, records = quantiles(chain, SHARES, upper_only=True), study.forecast_support.records
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (share, *columns.cells(waits[row].for_group_of(records)), _cell(to_upper[row], YEARS, study))
        for row, share in enumerate(SHARES)
    )
    caption = (
        f"The years until each share of mothers with {children(chain.start)} has {limits(chain)}, with no time limit."
    )
    endless = np.isinf(to_upper).any() or any(math.isinf(wait.high) for wait in waits)
    footnotes = ("A blank means that so large a share may never get there.",) if endless else ()
    return ResultTable("quantiles", "Waiting time", caption, headings, rows, footnotes, place="further")


def _rates(study: SterilizationStudy) -> ResultTable:
    birth, death = (
        _columns(study, f"{kind}_rate", f"{kind.title()} rate", fixed(4), "Per mother per year", f"{kind}_")
        for kind in ("birth", "death")
    )
    headings = (Heading("children", "Children", COUNT), *birth.headings, *death.headings)
    rows: tuple[tuple[Cell, ...], ...] = tuple(
        (state, *birth.cells(birth_rate), *death.cells(death_rate))
        for state, birth_rate, death_rate in zip(
            study.forecast.chain.states, *rate_estimates(study.forecast), strict=True
        )
    )
    caption = "Yearly births and child deaths per mother, by her surviving children" + (
        ", with exact Poisson intervals." if study.forecast.evidence else "."
    )
    footnote = "Only mothers between the limits need rates, so any other row of the data is not used."
    return ResultTable("rates", "Rates", caption, headings, rows, (footnote,))


def _cross_check(study: SterilizationStudy) -> ResultTable:
    forecast, chain, simulation = study.forecast, study.forecast.chain, study.simulation
    shown = fixed(4)
    headings = (
        Heading("quantity", "Quantity"),
        Heading("exact", "Exact", shown, "The exact result, from the generator of the process"),
        Heading("martingale", "Martingales", shown, "Optional stopping. Blank if a birth rate is zero or nearly so"),
        Heading("simulated", "Simulated", shown, "The average over the simulated mothers"),
        Heading("se", "Simulation's SE", shown, "The simulation should lie within two or three of these"),
    )
    unknown = Stopped(math.nan, math.nan, math.nan)
    at_horizon = optional_stopping(chain, outcomes(chain, forecast.horizon).p_states[0]) or unknown
    at_last = optional_stopping(chain) or unknown
    simulated: list[tuple[Cell, Cell]] = [(None, None)] * 3
    if simulation and simulation.until == forecast.horizon:
        samples = (np.isfinite(simulation.upper_times), np.isfinite(simulation.lower_times), simulation.waits)
        simulated = [(float(sample.mean()), float(sample.std()) / math.sqrt(sample.size)) for sample in samples]
    rows = (
        ("Share reaching the threshold", forecast.p_upper[-1].value, at_horizon.p_upper, *simulated[0]),
        ("Share leaving", forecast.p_lower[-1].value, at_horizon.p_lower, *simulated[1]),
        ("Mean wait in the programme, years", forecast.mean_time[-1].value, at_horizon.mean_time, *simulated[2]),
        ("Share ever reaching the threshold", forecast.eventual_p_upper.value, at_last.p_upper, None, None),
        ("Mean wait with no time limit, years", forecast.eventual_mean_time.value, at_last.mean_time, None, None),
    )
    caption = "The shares who reach each limit and the mean wait, worked out in three ways as a check."
    return ResultTable("checks", "Cross-check", caption, headings, rows, place="json" if study.survey else "further")


def _columns(
    study: SterilizationStudy, name: str, label: str, shown: Format, meaning: str, prefix: str = ""
) -> EstimateColumns:
    """Limits come from draws, so there is no standard error. Rates that are given as known have no limits."""
    return EstimateColumns(
        name, label, shown, meaning, prefix, se="absent", limits="shown" if study.forecast.evidence else "hidden"
    )
